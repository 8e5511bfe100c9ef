//! What puts a run in doubt, what lifts the doubt, and what the user is told.

use super::undo::tree;
use crate::support::{Done, Folder};

/// Runs lines that are parted by semicolons beside the files M and OTHER, and gives M afterwards.
fn run(name: &str, options: &str, lines: &str) -> (Done, Option<String>, Folder) {
    let source = lines.replace("; ", "\n") + "\n";
    let folder = Folder::new().with("M", "only\n").with("OTHER", "other\n").with(name, source);
    let done = folder.ampersat(&format!("run {name} {options}"));
    (done, std::fs::read_to_string(folder.path("M")).ok(), folder)
}

const SORT: &str = "--skip-program SORT";
const EMPTIES: &str =
    "/CREATE-FILE SORTED; /START-SORT; /START-EDT; @READ 'SORTED'; @WRITE 'M' O; @HALT";

/// The source's name, the options, the lines, and the line of the cause.
const ROUTES: &[(&str, &str, &str, usize)] = &[
    ("j.sdf", SORT, EMPTIES, 2),
    ("job", "", EMPTIES, 2),
    ("j.sdf", SORT, "/START-SORT; /START-EDT; @RESET; @UNSAVE 'M'", 1),
    ("j.sdf", SORT, "/CREATE-FILE S; /START-SORT; /COPY-FILE S,NEW; /COPY-FILE NEW,M", 2),
    ("j.sdf", SORT, "/START-SORT; /SET-JOB-STEP; /MOD-FILE-ATTR M,NEW-NAME=M.OLD", 1),
    ("j.sdf", "--skip-command SHOW-X", "/SHOW-X; /DELETE-FILE M", 1),
    ("j.edt", "", "/SEND-FILE M; /DELETE-FILE M; /START-EDT; @HALT", 1),
    ("j.sdf", "", "/PRINT-DOCUMENT M; /DELETE-FILE M", 1),
    ("j.sdf", "", "/SHOW-FILE M; /DELETE-FILE M", 1),
    ("j.sdf", "", "/BEGIN-PROCEDURE; /START-EDT; @HALT; /DELETE-FILE M; /END-PROCEDURE", 3),
    ("p.edt", "", "@RAED 'M'; @WRITE 'M' O", 1),
    ("p.edt", "", "@RAED 'M'; @IF DMS ERRORS:@HALT; @WRITE 'M' O", 1),
    ("p.edt", "", "@READ 'M'; @WRTIE 'N'; @UNSAVE 'M'", 2),
    ("p.edt", "", "a; b; @PROC 1; @COPY & (0) TO 9999; @WRITE 'M' O", 4),
    ("p.edt", "", "@RAED 'X'; @WRITE 'OTHER' O; @RESET; @UNSAVE 'M'", 2),
    // A later step or a later failure is told nothing of it.
    ("j.sdf", "", "/START-EDT; @RAED 'M'; /START-EDT; @RESET; @WRITE 'M' O", 2),
    ("j.sdf", "", "/START-EDT; @WRTIE 'N'; /DELETE-FILE X; /SET-JOB-STEP; /DELETE-FILE M", 2),
    ("j.sdf", "", "/FILE IN,LINK=EDTSAM; /START-EDT; @READ '/'; @WRITE 'M' O", 3),
];

#[test]
fn a_run_in_doubt_keeps_the_file_and_names_the_cause() {
    for &(name, options, lines, line) in ROUTES {
        let (done, left, _) = run(name, options, lines);
        assert_eq!(left.as_deref(), Some("only\n"), "{lines}\n{}", done.text);
        for said in [&format!("M: the run is in doubt since {name}:{line} ("), "--no-guard"] {
            assert!(done.text.contains(said), "{lines}\n{}", done.text);
        }
        let dry = run(name, &format!("{options} --dry-run"), lines).0;
        assert!(dry.status == done.status && dry.text.contains("in doubt since"), "{lines}");
    }
}

#[test]
fn without_the_guard_the_file_changes_and_undo_takes_that_back() {
    for &(name, options, lines, _) in ROUTES.iter().filter(|route| !route.2.contains("'X'")) {
        let (done, left, folder) = run(name, &format!("{options} --no-guard"), lines);
        assert_ne!(left.as_deref(), Some("only\n"), "{lines}\n{}", done.text);
        for said in ["ended in doubt since", "\n  M\n", "`ampersat undo` takes"] {
            assert!(done.text.contains(said), "{lines}\n{}", done.text);
        }
        assert_eq!((folder.ampersat("undo").status, tree(&folder).len()), (0, 3), "{lines}");
        assert_eq!(folder.read("M"), "only\n");
    }
    let (done, left, _) = run("p.edt", "--no-guard --no-undo", "@UNSAVE 'M'");
    assert_eq!((done.status, left.is_some()), (2, true));
}

#[test]
fn a_procedure_lifts_what_bs2000_would_have_told_it() {
    for (name, lines) in [
        ("p.edt", "@RAED 'M'; @RESET; @UNSAVE 'M'"),
        ("p.edt", "@READ 'NONE'; @IF NO DMS ERRORS:@HALT; @UNSAVE 'M'"),
        ("p.edt", "@SYSTEM 'DELETE-FILE NONE'; @IF NO ERRORS:@HALT; @UNSAVE 'M'"),
        ("j.sdf", "/DELETE-FILE NONE; /SET-JOB-STEP; /DELETE-FILE M"),
        ("j.edt", "/DELETE-FILE NONE; /SET-JOB-STEP; /START-EDT; @UNSAVE 'M'"),
        ("j.sdf", "/SHOW-JOB-STATUS; /DELETE-FILE M"),
        ("j.sdf", "/START-EDT; @RAED; @HALT ABNORMAL; /SET-JOB-STEP; /DELETE-FILE M"),
        ("j.sdf", "/START-EDT; @RAED; @HALT; /SAVE-RETURNCODE; /C = SUBCODE2(); /DELETE-FILE M"),
    ] {
        let (done, left, _) = run(name, "", lines);
        assert!(left.is_none() && !done.text.contains("doubt"), "{lines}\n{}", done.text);
    }
}

#[test]
fn nothing_clears_our_own_refusals_and_limits() {
    let deep =
        format!("/A = {}1{}; /SET-JOB-STEP; /DELETE-FILE M", "(".repeat(999), ")".repeat(999));
    for (name, lines) in [
        ("p.edt", "@SYSTEM 'TRANSFER-FILE M'; @RESET; @UNSAVE 'M'"),
        ("p.edt", "@SYSTEM 'TRANSFER-FILE M'; @RESET"),
        ("p.edt", "@XCOPY FILE=../X; @RESET"),
        ("j.sdf", "/START-EDT; @SYSTEM 'TRANSFER-FILE M'; @HALT ABNORMAL; /SET-JOB-STEP"),
        ("j.sdf", "/COPY-FILE M,../X; /SET-JOB-STEP"),
        ("j.sdf", &deep),
    ] {
        let (done, left, _) = run(name, "", lines);
        assert!(done.status == 1 && left.is_some(), "{lines}\n{}", done.text);
    }
}

#[test]
fn a_temporary_file_that_may_be_the_only_copy_outlasts_the_job() {
    for (options, ending) in [
        ("--skip-command MODIFY-FILE-ATTRIBUTES", "/MOD-FILE-ATTR #OLD,NEW-NAME=N"),
        ("", "/START-EDT; @READ '#OLD'; @WRTIE 'N'; @HALT"),
    ] {
        let lines = format!("/COPY-FILE M,#OLD; /DELETE-FILE M; {ending}");
        let (done, _, folder) = run("j.sdf", options, &lines);
        assert_eq!(folder.read("#OLD"), "only\n");
        assert!(done.text.contains("\n  #OLD\n  M\nhelp: `ampersat undo`"), "{}", done.text);
    }
}

#[test]
fn a_lenient_job_ends_by_saying_what_it_skipped() {
    let (done, ..) = run("job", "", "/SEND-FILE M; /START-EDT; @READ 'M'; @HALT; /START-SORT");
    let ending = "skipped 2 parts:\n  job:1: the command SEND-FILE is not known here\n  \
                  job:5: START-SORT is a program other than EDT\n";
    assert!(done.status == 0 && done.text.ends_with(ending), "{}", done.text);
}

#[test]
fn a_test_can_lose_nothing_and_so_is_not_guarded() {
    let (.., folder) = run("j.sdf", SORT, EMPTIES);
    std::fs::remove_file(folder.path("SORTED")).unwrap();
    assert_eq!(folder.ampersat(&format!("test j.sdf --update {SORT}")).status, 0);
    assert!(folder.read("j.sdf.snap").contains("[file M]\nempty\n"));
    assert_eq!(folder.read("M"), "only\n");
}

#[cfg(unix)]
#[test]
fn a_link_to_a_file_is_no_copy_of_it() {
    for lines in [
        "/COPY-FILE M,SAVE; /DELETE-FILE M",
        "/COPY-FILE M,SAVE; /SET-JOB-STEP; /COPY-FILE j.sdf,M",
        "/START-EDT; @READ 'M'; @WRITE 'SAVE' O; @UNSAVE 'M'",
    ] {
        let folder = Folder::new().with("M", "only\n").with("j.sdf", lines.replace("; ", "\n"));
        std::os::unix::fs::symlink("M", folder.path("SAVE")).unwrap();
        let done = folder.ampersat("run j.sdf");
        assert!(done.status == 1 && done.text.contains("SAVE is a link"), "{}", done.text);
        assert_eq!(folder.read("M"), "only\n");
    }
}

#[test]
fn runs_that_extend_one_file_at_once_lose_no_record() {
    const RUNS: usize = 8;
    let folder = Folder::new();
    std::thread::scope(|scope| {
        for number in 0..RUNS {
            let appends = " \"@WRITE 'LOG' UPDATE\"".repeat(10);
            let (folder, arguments) = (&folder, format!("eval {number}{appends} --dialect edt"));
            scope.spawn(move || {
                let done = folder.ampersat(&arguments);
                assert_eq!(done.status, 0, "{}", done.text);
            });
        }
    });
    assert_eq!(folder.read("LOG").lines().count(), 10 * RUNS);
}
