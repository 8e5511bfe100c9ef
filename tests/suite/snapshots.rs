//! What `test` can tell apart, in each format of its snapshots.

use std::io;

use crate::support::{Folder, PROGRAM};

/// The snapshot of the first source passes it, and fails the second.
fn assert_told_apart(name: &str, first: &str, second: &str) {
    let folder = Folder::new().with(name, first);
    assert_eq!(folder.ampersat("test . --update").status, 0);
    let stored = folder.read(&format!("{name}.snap"));
    assert!(stored.contains("status 0"), "{stored}");
    assert_eq!(folder.ampersat("test .").status, 0, "{stored}");
    let done = folder.with(name, second).ampersat("test .");
    assert!(done.status == 1 && done.text.contains("differs"), "{second}: {}", done.text);
}

#[test]
fn a_run_that_a_limit_stops_fails_and_is_not_stored() {
    let folder =
        Folder::new().with("a.asm", " DC F'0'\n").with("b.edt", "@PARAMS\n@PRINT #S1\n@GOTO 2\n");
    for limit in ["--max-steps 1000", "--max-memory 1"] {
        let done = folder.ampersat(&format!("test . --update {limit}"));
        assert!(
            done.status == 1 && done.text.contains("b.edt: was stopped by a limit"),
            "{done:?}"
        );
        assert!(folder.path("a.asm.snap").exists() && !folder.path("b.edt.snap").exists());
    }
    let (good, folder) = (folder.read("a.asm.snap"), folder.with("a.asm", ".L ACTR 9\n AGO .L\n"));
    assert_eq!(folder.ampersat("test a.asm --update --max-steps 1000").status, 1);
    assert_eq!(folder.read("a.asm.snap"), good);
    // Earlier releases stored such runs.
    let stored =
        "ampersat snapshot 2\ndialect hlasm\nstatus 1\n[diagnostics]\nAMP0001 16 at a.asm:2\n";
    let done = folder.with("a.asm.snap", stored).ampersat("test a.asm --max-steps 1000");
    assert_eq!(done.status, 0, "{done:?}");
}

#[test]
fn every_character_of_a_text_counts() {
    let pairs = [
        ("BYTE(34)", "BYTE(35)"),
        ("BYTE(34)", r"'\u{82}'"),
        ("BYTE(5)", "'\u{2409}'"),
        ("BYTE(65)", "' '"),
        ("'A |'", "'A '"),
    ];
    for usage in ["&V SETC '&C'", " DC C'&C'", " PUNCH '&C'", " MNOTE 0,'&C'"] {
        let source = |text| format!("&C SETC {text}\n{usage}\n&C SETC ''\n");
        for (first, second) in pairs {
            assert_told_apart("a.asm", &source(first), &source(second));
        }
    }
}

#[test]
fn every_byte_of_a_file_counts() {
    let card = |byte| [&b"\x99\x85\x84\x40\xD9\xC5\xC4"[..], &[byte], &[0x40; 72]].concat();
    let files: [&[u8]; 14] = [
        &card(0x22),
        &card(0x23),
        b"\x99\x85\x84\x15",
        b"\x99\x85\x84\x25",
        b"\0\x07\0\0\x99\x85\x84",
        b"red\n",
        b"red\r\n",
        b"red",
        b"red\n\x1A",
        b"\xEF\xBB\xBFred\n",
        b"\xFF\xFEr\0e\0d\0\n\0",
        b"\xFE\xFF\0r\0e\0d\0\n",
        b"red \xE4\n",
        b"red \xC3\xA4\n",
    ];
    let procedure = "@READ 'D'\n@ON & CHANGE 'red' TO 'tan'\n@WRITE 'D' O\n";
    let mut folder = Folder::new();
    for (stored, bytes) in files.iter().enumerate() {
        folder =
            folder.with(format!("{stored}/D"), bytes).with(format!("{stored}/p.edt"), procedure);
    }
    assert_eq!(folder.ampersat("test . --update").status, 0);
    assert!(folder.read("0/p.edt.snap").ends_with("form EDF041 fixed:80\n|tan RED\\x22\n"));
    for bytes in files {
        folder = (0..files.len()).fold(folder, |folder, at| folder.with(format!("{at}/D"), bytes));
        let done = folder.ampersat("test .");
        assert!(done.text.ends_with("\n1 passed, 13 failed\n"), "{}", done.text);
    }
}

#[test]
fn a_file_passes_in_any_layout_that_has_its_bytes() {
    for (lines, status) in [
        ("form bytes\n|410A", 0),
        ("form bytes\n|420A", 1),
        ("form ISO646 fixed:1\n|A\n|\\x0A", 0),
        ("form UTF8 variable:0000\n|A", 1),
        ("form unknown\n|A", 1),
    ] {
        let stored = format!("ampersat snapshot 2\ndialect edt\nstatus 0\n[file D]\n{lines}\n");
        let folder = Folder::new().with("p.edt", "A\n@WRITE 'D'\n").with("p.edt.snap", stored);
        assert_eq!(folder.ampersat("test .").status, status, "{lines}");
    }
}

#[test]
fn format_1_keeps_its_rules_until_it_is_updated() {
    let source = |byte| format!("&C SETC BYTE({byte})\n DC C'\\&C'\n&C SETC BYTE(34)\n");
    let stored = "ampersat snapshot 1\ndialect hlasm\nstatus 0\n\n[output]\n| DC C'\\\u{FFFD}'\n\n\
                  [variables]\n&C = '\\u{82}'\n";
    let folder = Folder::new().with("a.asm", source(34)).with("b.asm", source(35));
    let folder = folder.with("a.asm.snap", stored).with("b.asm.snap", stored);
    let done = folder.ampersat("test .");
    assert!(done.status == 0 && done.text.contains("--update writes format 2"), "{}", done.text);
    assert_eq!(folder.read("a.asm.snap"), stored);

    let folder = folder.with("b.asm", source(193));
    let text = folder.ampersat("test b.asm").text;
    assert!(text.contains("+| DC C'\\A'\n") && !text.contains("snapshot 2"), "{text}");

    assert!(folder.ampersat("test . --update").text.ends_with("2 updated\n"));
    let expected = stored.replace("snapshot 1", "snapshot 2").replace('\u{FFFD}', r"\\u{82}");
    assert_eq!(folder.read("a.asm.snap"), expected);
    assert!(folder.ampersat("test . --update").text.ends_with("2 passed, 0 failed\n"));
}

#[test]
fn a_later_format_is_not_replaced() {
    let folder = Folder::new().with("a.asm", "").with("a.asm.snap", "ampersat snapshot 3\n");
    let done = folder.ampersat("test . --update");
    assert!(done.status == 1 && done.text.contains("later release"), "{}", done.text);
    assert_eq!(folder.read("a.asm.snap"), "ampersat snapshot 3\n");
}

#[test]
fn coverage_adds_up_the_tests_that_share_a_macro() {
    let body = " AIF (&N EQ 1).ONE\n MEXIT\n.ONE ANOP\n MEXIT\n NEVER\n";
    let library = Folder::new().with("lib/PICK.mac", format!(" MACRO\n PICK &N\n{body} MEND\n"));
    let folder =
        (0..20).fold(library, |folder, n| folder.with(format!("{n}.asm"), format!(" PICK {n}\n")));
    assert_eq!(folder.ampersat("test . -I lib --update --coverage lcov.info").status, 0);
    let expected =
        "BRDA:3,0,0,1\nBRDA:3,0,1,19\nBRF:2\nBRH:2\nDA:3,20\nDA:4,19\nDA:5,1\nDA:6,1\nDA:7,0\n";
    assert!(folder.read("lcov.info").contains(expected), "{}", folder.read("lcov.info"));
}

#[test]
fn a_report_replaces_nothing_that_the_tests_need() {
    let files = [
        ("a.asm", " DC C'A'\n"),
        ("b.asm", " COPY PART\n"),
        ("lib/PART", " DC C'B'\n"),
        ("lib/UNUSED", " DC C'C'\n"),
        ("p.edt", "@READ 'DATA'\n"),
        ("p.edt.stdin", "typed\n"),
        ("DATA", "record\n"),
        ("ampersat.toml", "version = 1\n"),
    ];
    let folder = files.iter().fold(Folder::new(), |folder, (name, text)| folder.with(name, text));
    assert_eq!(folder.ampersat("test . -I lib --update").status, 0);
    for name in files.map(|(name, _)| name).into_iter().chain(["a.asm.snap", "b.asm.snap"]) {
        let before = folder.read(name);
        for option in ["--junit", "--coverage", "--update --coverage"] {
            let done = folder.ampersat(&format!("test {option} {name} b.asm p.edt -I lib"));
            assert!(done.status == 2 && done.text.contains("another file"), "{name}: {done:?}");
            assert_eq!(folder.read(name), before);
        }
    }
    for _ in 0..2 {
        assert_eq!(folder.ampersat("test . -I lib --junit j.xml --coverage lcov").status, 0);
    }
}

#[test]
fn a_closed_pipe_changes_neither_verdict_nor_reports() {
    let folder = Folder::new().with("a.asm", " DC C'A'\n");
    let (reader, writer) = io::pipe().unwrap();
    drop(reader);
    let mut command = folder.program();
    command.args(["test", ".", "--junit", "j.xml", "--coverage", "lcov"]).stdout(writer);
    assert_eq!(command.status().unwrap().code(), Some(1));
    assert!(folder.read("j.xml").contains("<failure") && folder.read("lcov").contains("DA:1,1"));
}

/// A reader that has the old file open sees the old content only if the file was replaced as a whole.
#[test]
fn a_snapshot_is_replaced_and_not_rewritten() {
    let old = "ampersat snapshot 2\n";
    let folder = Folder::new().with("a.asm", " DC C'A'\n").with("a.asm.snap", old);
    let opened = std::fs::File::open(folder.path("a.asm.snap")).unwrap();
    assert_eq!(folder.ampersat("test . --update").status, 0);
    assert_eq!(io::read_to_string(opened).unwrap(), old);
    assert!(folder.read("a.asm.snap").contains("DC C'A'"));
}

/// The shell's `times` gives CPU time, which other work on the machine hardly changes.
#[cfg(unix)]
#[test]
fn coverage_of_a_shared_macro_costs_little_more_than_the_tests() {
    let body = "&A SETA &A+1\n".repeat(5000);
    let library = format!(" MACRO\n BIG\n AGO .END\n{body}.END MEND\n");
    let library = Folder::new().with("lib/BIG.mac", library);
    let folder = (0..500).fold(library, |folder, n| folder.with(format!("{n}.asm"), " BIG\n"));
    let seconds = |options: &str| {
        let line = format!("\"$0\" test . -I lib {options} >/dev/null && times");
        let done = folder.command("sh").args(["-c", &line, PROGRAM]).output().unwrap();
        let times = String::from_utf8(done.stdout).unwrap();
        let of_children = times.split_whitespace().nth(2).unwrap().replace(',', ".");
        let (minutes, seconds) = of_children.trim_end_matches('s').split_once('m').unwrap();
        60.0 * minutes.parse::<f64>().unwrap() + seconds.parse::<f64>().unwrap()
    };
    let (plain, covered) = (seconds("--update"), seconds("--coverage lcov.info"));
    assert!(covered < 4.0 * plain + 0.5, "{covered} s against {plain} s");
}
