//! The diff of `--dry-run`, as people, `git apply` and `patch` read it.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use proptest::prelude::*;

use crate::support::{Folder, PROGRAM, files_below, finish};

type Files<'a> = [(&'a str, &'a [u8])];

const TOOLS: [(&str, &[&str]); 2] =
    [("git", &["apply", "../diff"]), ("patch", &["-p1", "--batch", "-i", "../diff"])];

/// A procedure beside the folder `root` with its data.
fn project(files: &Files<'_>, procedure: &str) -> Folder {
    let folder = Folder::new().with("p.edt", procedure).with("root/untouched", "");
    files.iter().fold(folder, |folder, (name, bytes)| folder.with(format!("root/{name}"), bytes))
}

fn data(folder: &Folder) -> BTreeMap<PathBuf, String> {
    let root = folder.path("root");
    let content = |file: &PathBuf| fs::read(file).unwrap().escape_ascii().to_string();
    let entry = |file: PathBuf| (file.strip_prefix(&root).unwrap().to_owned(), content(&file));
    let is_data = |file: &PathBuf| !file.starts_with(root.join(".ampersat"));
    files_below(&root).into_iter().filter(is_data).map(entry).collect()
}

fn run(folder: &Folder, options: &[&str]) -> Vec<u8> {
    let mut command = folder.program();
    let done = command.args(["run", "p.edt", "--root", "root"]).args(options).output().unwrap();
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
    done.stdout
}

/// For each tool, whether it took the diff, what it said, and the files that it left.
fn applied(files: &Files<'_>, diff: &[u8]) -> [(bool, String, BTreeMap<PathBuf, String>); 2] {
    TOOLS.map(|(tool, arguments)| {
        let folder = project(files, "").with("diff", diff);
        let mut command = folder.command(tool);
        command.current_dir(folder.path("root")).env("GIT_CEILING_DIRECTORIES", folder.path(""));
        command.envs([("GIT_CONFIG_GLOBAL", "/dev/null"), ("GIT_CONFIG_NOSYSTEM", "1")]);
        command.args(arguments);
        let done = finish(command, &[]);
        (done.status == 0, format!("{tool}: {}", done.text), data(&folder))
    })
}

fn assert_applies(files: &Files<'_>, procedure: &str) {
    let folder = project(files, procedure);
    let before = data(&folder);
    let diff = run(&folder, &["--dry-run"]);
    run(&folder, &[]);
    assert_ne!(data(&folder), before, "{procedure}");
    for (is_taken, said, left) in applied(files, &diff) {
        assert!(is_taken, "{said}\n{}", diff.escape_ascii());
        assert_eq!(left, data(&folder), "{said}\n{}", diff.escape_ascii());
    }
}

fn recolour(name: &str) -> String {
    format!("@READ '{name}'\n@ON & CHANGE 'red' TO 'blue'\n@WRITE '{name}' O\n@DELETE\n")
}

#[test]
fn the_tools_make_of_any_text_what_the_run_makes() {
    let texts: [&[u8]; 13] = [
        b"one\nred\nthree\n",
        b"one\r\nred\r\nthree\r\n",
        b"one\r\nred\nthree\r\n",
        b"one\rred\rthree\r",
        b"\tone\t\nred\t \n\n",
        b"\xEF\xBB\xBFred\r\ntwo\r\n",
        b"one\nred",
        b"red\r\ntwo",
        b"K\xF6ln\nred \xE4\n",
        b"red \x80\r\n\x1A",
        b"red \xC2\x82 \x1B[0m \0 \x0C\nand a line long enough to be text\n",
        b"-- a/D\n++ b/D\nred\n\\ No newline at end of file\n",
        b"red\xC2\x85two\xC2\x85",
    ];
    for text in texts {
        assert_applies(&[("D", text)], &recolour("D"));
    }
}

#[cfg(unix)]
#[test]
fn the_tools_find_a_file_by_any_name() {
    for name in ["my file", "two  blanks", "a\"b", "a\tb", "a\\b", "Köln", "sub folder/-x"] {
        let posix = format!("POSIX-FILE='{name}'");
        let edit =
            format!("@COPY {posix}\n@ON & CHANGE 'red' TO 'blue'\n@WRITE {posix},MODE=REPLACE\n");
        assert_applies(&[(name, b"red\n")], &edit);
        let create = format!("@WRITE POSIX-FILE='{name}.0'\nline\n@WRITE POSIX-FILE='{name}.1'\n");
        assert_applies(&[(name, b"red\n")], &create);
    }
}

#[test]
fn the_tools_create_empty_and_remove_files() {
    let files: &Files<'_> = &[("A", b""), ("B", b"x"), ("C", b"x\n"), ("D", b""), ("Z", b"red\n")];
    let steps = [
        "@UNSAVE 'A'\n",
        "@UNSAVE 'B'\n",
        "@WRITE 'C' O\n",
        "line\n@WRITE 'D' O\n@DELETE\n",
        "@WRITE 'E'\n",
        "line\n@WRITE 'F'\n@DELETE\n",
        "line\n@WRITE LIBRARY=LIB(ELEMENT=NEW)\n@DELETE\n",
        &recolour("Z"),
    ];
    steps.iter().for_each(|step| assert_applies(files, step));
    assert_applies(files, &steps.concat());
}

#[test]
fn other_files_are_shown_by_their_records_and_stop_the_tools() {
    let card = [&b"\x99\x85\x84\x40\x22"[..], &[0x40; 75]].concat();
    let others: [(&[u8], &str); 5] = [
        (b"\0\x0B\0\0\0\x07@@\x99\x85\x84", "blocked:0000:4040\n \\ block\n-red\n+blue\n"),
        (&card, " \\ form EDF041 fixed:80\n-red \\x22\n+blue \\x22\n"),
        (b"\x99\x85\x84\x15", " \\ form EDF041 lines:15\n-red\n+blue\n"),
        (b"\0\x08\0\0red\\", " \\ form UTF8 variable:0000\n-red\\\\\n+blue\\\\\n"),
        (b"\xFF\xFEr\0e\0d\0\n\0", "lines:0A00\n-\\xFF\\xFEred\n+\\xFF\\xFEblue\n"),
    ];
    for (bytes, expected) in others {
        let files: &Files<'_> = &[("A", b"red\n"), ("D", bytes)];
        let folder = project(files, &(recolour("A") + &recolour("D")));
        let diff = String::from_utf8(run(&folder, &["--dry-run"])).unwrap();
        assert!(diff.contains(expected), "{diff}");
        for (is_taken, said, left) in applied(files, diff.as_bytes()) {
            assert!(!is_taken && left == data(&folder), "{said}");
        }
    }
    let folder = project(&[], "line\n@WRITE 'NEW'\n");
    let diff = run(&folder, &["--dry-run", "--encoding", "1047"]);
    for (is_taken, said, left) in applied(&[], &diff) {
        assert!(!is_taken && left == data(&folder), "{said}");
    }
}

#[test]
fn json_has_latin_1_by_its_records() {
    let folder =
        project(&[("D", b"red \xE4\n"), ("E", b"red\r\n")], &["D", "E"].map(recolour).concat());
    let report = run(&folder, &["--dry-run", "--format", "json"]);
    let report: serde_json::Value = serde_json::from_slice(&report).unwrap();
    let expected = "--- a/D\n+++ b/D\n@@ -1,2 +1,2 records @@\n \\ form ISO88591 lines:0A\n\
                    -red ä\n+blue ä\n--- a/E\n+++ b/E\n@@ -1 +1 @@\n-red\r\n+blue\r\n";
    assert_eq!(report["diff"], expected);
}

/// `script` gives the program a terminal.
#[cfg(target_os = "linux")]
#[test]
fn a_terminal_gets_control_characters_as_escapes() {
    let folder = project(&[("D", b"red \xC2\x82\n")], &recolour("D"));
    let mut command = folder.command("script");
    command.env("PROGRAM", PROGRAM);
    command.args(["-qc", "\"$PROGRAM\" run p.edt --root root --dry-run", "log"]);
    let text = finish(command, &[]).text;
    assert!(text.contains(r"+blue \xC2\x82"), "{text}");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, failure_persistence: None, ..Default::default() })]

    /// Few different lines match in many ways, and long texts are not compared like short ones.
    #[test]
    fn the_tools_take_any_edit(
        lines in prop::collection::vec(("[abc]?", 0..12u8), 1..60),
        copies in prop::sample::select(vec![1, 150]),
    ) {
        let side = |without: u8| {
            let kept = lines.iter().filter(|(_, fate)| *fate != without);
            kept.map(|(line, _)| format!("{line}\n")).collect::<String>().repeat(copies)
        };
        let (old, new) = (side(0), side(1));
        prop_assume!(old != new);
        assert_applies(&[("D", old.as_bytes()), ("N", new.as_bytes())], "@READ 'N'\n@WRITE 'D' O\n");
    }
}
