//! Random jobs on real files, with steps that are skipped, refused, misspelt, failing or killed.

use std::cell::{Cell, RefCell};
use std::process::Stdio;
use std::rc::Rc;
use std::time::{Duration, Instant};

use ampersat::{EDT, Options, SDF, Session, SystemHost};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{RngSeed, TestRunner};

use super::MIXED;
use super::faults::Failing;
use super::undo::{Tree, tree};
use crate::common::program::is_under_wine;
use crate::support::Folder;

const OLD: [(&str, &[u8]); 4] = [("A", b"a\n"), ("B", b"b\n"), ("C", b"c\n"), ("MIXED", MIXED)];
const NAMES: [&str; 9] = ["A", "B", "C", "A", "B", "MIXED", "NEW", "MORE", "#T"];

/// `<` and `>` take the names of files.
const SOUND: [&str; 11] = [
    "/COPY-FILE <,>",
    "/DELETE-FILE <",
    "/MODIFY-FILE-ATTRIBUTES <,NEW-NAME=>",
    "/CREATE-FILE <",
    "/ASSIGN-SYSLST <; /WRITE-TEXT 'x',OUTPUT=*SYSLST; /ASSIGN-SYSLST *PRIMARY",
    "/START-EDT; @READ '<'; @WRITE '>' O; @HALT",
    "/START-EDT; @READ '<'; @RESET; @WRITE '>' UPDATE; @UNSAVE '<'; @HALT",
    "/START-EDT; @READ '<'; @WRITE L=LIB(E,J); @UNSAVE '<'; @HALT",
    "/START-EDT; @OPEN FILE=<; more; @CLOSE; @HALT",
    "/START-EDT; @RESET; @UNSAVE '<'; @HALT",
    "/START-EDT; @SYSTEM 'DELETE-FILE <'; @RESET; @HALT",
];
const FAULTY: [&str; 8] = [
    "/START-SORT",
    "/SEND-FILE <",
    "/TRANSFER-FILE <",
    "/ASSIGN-SYSLST <; /START-SORT; /ASSIGN-SYSLST *PRIMARY",
    "/COPY-FILE <",
    "/START-EDT; @RAED '<'; @WRITE '>' O; @HALT",
    "/START-EDT; @READ '<'; @WRTIE '>'; @UNSAVE '<'; @HALT ABNORMAL",
    "/START-EDT; @SYSTEM 'TRANSFER-FILE <'; @RESET; @UNSAVE '<'; @HALT",
];

fn job() -> impl Strategy<Value = String> {
    let form = prop_oneof![3 => select(&SOUND[..]), 1 => select(&FAULTY[..])];
    let part = (form, select(&NAMES[..]), select(&NAMES[..])).prop_map(|(form, one, other)| {
        format!("{form}; /SET-JOB-STEP; ").replace('<', one).replace('>', other).replace("; ", "\n")
    });
    prop::collection::vec(part, 1..10).prop_map(|parts| parts.concat() + "/START-EDT\n@HALT\n")
}

fn data() -> Folder {
    OLD.iter().fold(Folder::new(), |folder, (name, bytes)| folder.with(name, bytes))
}

fn check<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value)) {
    let rng_seed = RngSeed::Fixed(19);
    let config =
        ProptestConfig { cases, rng_seed, failure_persistence: None, ..Default::default() };
    let passes = |value| {
        test(value);
        Ok(())
    };
    TestRunner::new(config).run(&strategy, passes).unwrap();
}

/// Whether a message says that something was skipped or refused, told without the guard's help.
fn is_ours(message: &str) -> bool {
    let signs =
        ["is skipped, and", "not known here", "other than EDT", "in doubt", "disk has failed"];
    signs.iter().any(|sign| message.contains(sign))
}

/// Every old file is as it was at the first skip or refusal, and no old records have gone since.
fn assert_nothing_lost_since(then: &Tree, now: &Tree) {
    for (name, bytes) in OLD {
        let name = std::path::Path::new(name);
        assert!(then.get(name).is_none_or(|old| now.get(name) == Some(old)), "{name:?} changed");
        let has = |tree: &Tree| {
            tree.values().flatten().any(|all| all.windows(bytes.len()).any(|part| part == bytes))
        };
        assert!(has(now) || !has(then), "the records of {name:?} are gone");
    }
}

#[test]
fn nothing_is_lost_after_a_skip_or_refusal_and_undo_gives_back_every_byte() {
    let (guarded, undone) = (Cell::new(0), Cell::new(0));
    let failing = prop_oneof![Just(0..0), (1..120usize, 1..3usize).prop_map(|(n, k)| n..n + k)];
    check(500, (job(), select(&[SDF, EDT][..]), failing), |(job, dialect, failing)| {
        let folder = Rc::new(data());
        let (first, at_first_cause) = (tree(&folder), Rc::new(RefCell::new(None)));
        let mut host = SystemHost::new(folder.path("")).with_undo();
        let (watched, then) = (folder.clone(), at_first_cause.clone());
        host.listen(move |diagnostic| {
            if is_ours(&diagnostic.message) {
                then.borrow_mut().get_or_insert_with(|| tree(&watched));
            }
        });
        let options = Options::default().with("skip-program", "SORT");
        let options = options.with("skip-command", "SEND-FILE");
        let report = Session::with(dialect, options, Failing::new(host, failing))
            .map(|mut session| session.run("job", job).unwrap());

        let last = tree(&folder);
        at_first_cause.borrow().iter().for_each(|then| assert_nothing_lost_since(then, &last));
        let mut diagnostics = report.iter().flat_map(|report| &report.diagnostics);
        guarded.update(|n| n + usize::from(diagnostics.any(|it| it.message.contains("in doubt"))));
        if last != first {
            assert_eq!((folder.ampersat("undo").status, tree(&folder)), (0, first));
            undone.update(|count| count + 1);
        }
    });
    assert!(guarded.get() > 100 && undone.get() > 100, "{guarded:?} {undone:?}");
}

/// Kills the program a moment after something has come to hold. Says whether it was still running.
fn kill(folder: &Folder, arguments: &[&str], when: impl Fn() -> bool, delay: u64) -> bool {
    let mut command = folder.program();
    let quiet = command.args(arguments).stdout(Stdio::null()).stderr(Stdio::null());
    let (mut child, start) = (quiet.spawn().unwrap(), Instant::now());
    while !when() && child.try_wait().unwrap().is_none() {
        assert!(start.elapsed() < Duration::from_secs(60));
        std::thread::sleep(Duration::from_micros(100));
    }
    std::thread::sleep(Duration::from_micros(delay));
    let was_running = child.try_wait().unwrap().is_none();
    child.kill().and_then(|()| child.wait()).map(|_| was_running).unwrap()
}

#[test]
fn undo_gives_back_every_byte_after_a_kill_and_after_a_kill_of_its_own() {
    const FILES: usize = 150;
    let (runs, undos) = (Cell::new(0), Cell::new(0));
    // Wine takes far longer for each file.
    let cases = if is_under_wine() { 6 } else { 30 };
    check(cases, (job(), 0..30_000u64, 0..2000u64), |(job, run_delay, undo_delay)| {
        let each = "/COPY-FILE F&I,G&I\n/COPY-FILE GO,F&I\n/DELETE-FILE E&I";
        let job = format!("/FOR I = *COUNTER(1,{FILES})\n{each}\n/END-FOR\n{job}");
        let numbered = (1..=FILES).flat_map(|n| [format!("E{n}"), format!("F{n}")]);
        let folder = numbered.fold(data(), |folder, name| folder.with(&name, &name));
        let folder = folder.with("job.sdf", job).with("GO", "go\n");
        let first = tree(&folder);

        let arguments = ["run", "job.sdf", "--no-guard", "--skip-program", "SORT"];
        let has_begun = || folder.path("G40").exists();
        runs.update(|n| n + usize::from(kill(&folder, &arguments, has_begun, run_delay)));
        let is_undoing = || folder.path("E1").exists();
        if kill(&folder, &["undo"], is_undoing, undo_delay) {
            undos.update(|count| count + usize::from(tree(&folder) != first));
            folder.ampersat("undo");
        }
        assert_eq!(tree(&folder), first);
    });
    assert!(runs.get() > 0 && undos.get() > 0, "{runs:?} {undos:?}");
}
