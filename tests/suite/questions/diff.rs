//! `diff` names the programs whose results differ, and no others.

use super::defining;
use crate::support::{Done, Folder, PROGRAM, finish};

const LABEL: &str = "L&SYSNDX DC F'1'";

/// The review of a program that calls MAC twice, when the body of MAC changes.
fn changing(old: &str, new: &str) -> Done {
    let folder = Folder::new()
        .with("a.asm", " MAC\n TAG\n MAC\n END\n")
        .with("old/TAG.mac", defining(" TAG", LABEL))
        .with("old/MAC.mac", defining(" MAC", old))
        .with("new/MAC.mac", defining(" MAC", new))
        .with("new/IDLE.mac", defining(" IDLE", "&N SETC '&SYSNDX'"));
    folder.ampersat("diff a.asm -I old --with new --max-steps 100000")
}

#[test]
fn remarks_comments_lines_and_renumbering_are_no_difference() {
    let derived = "&N SETA &SYSNDX*3\n&C SETC '&SYSNDX'(3,2)\nA&N DC C'&C'";
    for (old, new) in [
        (" DC F'1'\n MNOTE 4,'A'", "* NEW\n\n     DC    F'1'  REMARK\n MNOTE 4,'A'"),
        (LABEL, &format!(" IDLE\n{LABEL}")),
        (derived, &format!(" IDLE\n{derived}\n IDLE")),
        (LABEL, " TAG"),
    ] {
        let done = changing(old, new);
        assert_eq!((done.status, &*done.text), (0, "1 program: 0 changed\n"), "{new}");
    }
}

#[test]
fn a_constant_that_looks_like_a_call_number_is_a_difference() {
    let done = changing(&format!("{LABEL}\n DC X'0001'"), &format!(" IDLE\n{LABEL}\n DC X'0002'"));
    let review = "a.asm: 2 hunks, -2 +2\n\na.asm:1: MAC\na.asm:3: MAC\n- DC X'0001'\n+ DC X'0002'\n\n1 program: 1 changed\n";
    assert_eq!((done.status, &*done.text), (1, review));
}

#[test]
fn messages_punched_records_and_endless_loops_are_differences() {
    for (new, shown) in [
        (" MNOTE 8,'NO'", "+MNOTE 8: NO"),
        (" PUNCH 'CARD'", "+punched: CARD"),
        (".L ACTR 9\n DC F'1'\n AGO .L", "+AMP0001 16"),
    ] {
        let done = changing("", new);
        assert!(done.status == 1 && done.text.contains(shown) && done.text.len() < 600, "{done:?}");
    }
    let endless = ".L ACTR 9\n AGO .L";
    assert_eq!(changing(endless, &format!("{endless} REMARK")).status, 2);
}

#[test]
fn a_new_member_affects_a_program_that_only_asks_for_it() {
    let folder = Folder::new()
        .with("a.asm", "&O SETC O'EXTRA\n DC C'&O'\n")
        .with("new/EXTRA.mac", defining(" EXTRA", ""));
    assert!(folder.ampersat("diff a.asm --with new").text.contains("- DC C'U'\n+ DC C'S'\n"));
}

fn git(folder: &Folder, arguments: &str) {
    let mut command = folder.command("git");
    command.args([
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.invalid",
        "-c",
        "commit.gpgsign=false",
    ]);
    let done = finish(command, &shlex::split(arguments).unwrap());
    assert_eq!(done.status, 0, "{done:?}");
}

fn committed(folder: Folder) -> Folder {
    ["init -q", "add .", "commit -qm first"].iter().for_each(|command| git(&folder, command));
    folder
}

#[test]
fn since_compares_sources_members_and_settings_with_the_revision() {
    let folder = Folder::new()
        .with("ampersat.toml", "[hlasm]\nlibrary = ['lib']\nsysparm = 'A'\n")
        .with("lib/MAC.mac", defining(" MAC", " DC F'1'"))
        .with("lib/GONE.mac", defining(" GONE", ""))
        .with("src/calls.asm", " MAC\n")
        .with("src/lacks.asm", " GONE\n")
        .with("src/moved.asm", " DC F'5'\n")
        .with("src/parm.asm", " DC C'&SYSPARM'\n")
        .with("src/removed.asm", " DC F'6'\n");
    let folder = committed(folder);
    assert_eq!(folder.ampersat("diff --since HEAD").text, "5 programs: 0 changed\n");
    let folder = folder
        .with("lib/MAC.mac", defining(" MAC", " DC F'2'"))
        .with("src/moved.asm", "* NEW\n DC F'5' REMARK\n")
        .with("src/new.asm", " DC F'7'\n");
    git(&folder, "rm -q lib/GONE.mac src/removed.asm");
    let named = |done: Done| {
        assert_eq!(done.status, 1, "{done:?}");
        Vec::from_iter(done.text.lines().take_while(|line| !line.is_empty()).map(str::to_owned))
    };
    assert_eq!(
        named(folder.ampersat("diff --since HEAD")),
        [
            "src/calls.asm: 1 hunk, -1 +1",
            "src/lacks.asm: 2 hunks, -0 +2",
            "src/new.asm: new, -0 +1",
            "src/removed.asm: removed, -1 +0"
        ]
    );
    let folder = folder.with("ampersat.toml", "[hlasm]\nlibrary = ['lib']\nsysparm = 'B'\n");
    assert_eq!(
        named(folder.ampersat("diff src/parm.asm --since HEAD")),
        ["src/parm.asm: 1 hunk, -1 +1"]
    );
}

#[test]
fn since_compares_what_procedures_print_and_write_and_changes_no_file() {
    let edit = |to: &str| format!("@READ 'DATA'\n@ON & CHANGE 'b' TO '{to}'\n@WRITE 'OUT'\n");
    let folder = Folder::new()
        .with("edit.edt", edit("x"))
        .with("job.sdf", "/CALL-PROCEDURE SUB.PART\n")
        .with("SUB.PART", "/WRITE-TEXT 'OLD'\n")
        .with("DATA", "a\nb\nc\n");
    let folder = committed(folder)
        .with("edit.edt", edit("y"))
        .with("DATA", "a\nb\nc\nd\n")
        .with("SUB.PART", "/WRITE-TEXT 'NEW'\n");
    let done = folder.ampersat("diff --since HEAD");
    for hunk in
        ["OUT:2:\n-x\n+y\n", "OUT:4:\n+d\n", "job.sdf:1: /CALL-PROCEDURE SUB.PART\n-OLD\n+NEW\n"]
    {
        assert!(done.status == 1 && done.text.contains(hunk), "{done:?}");
    }
    assert!(!folder.path("OUT").exists() && !folder.path(".ampersat").exists());
    assert_eq!(folder.read("DATA"), "a\nb\nc\nd\n");
}

#[test]
fn since_says_why_it_cannot_compare() {
    let folder = committed(Folder::new().with("a.asm", " END\n"));
    for revision in ["nowhere", "--output=x"] {
        let done = folder.ampersat(&format!("diff --since={revision}"));
        assert!(done.status == 2 && done.text.contains("no such revision"), "{done:?}");
    }
    let mut command = folder.program();
    command.env("PATH", "");
    let done = finish(command, &["diff", "--since", "HEAD"].map(String::from));
    assert!(done.status == 2 && done.text.contains("cannot run git"), "{done:?}");
}

#[test]
fn since_opens_a_deck_as_it_was_and_passes_over_what_is_excluded() {
    let deck = |body: &str, last: &str| {
        let member = defining(" MAC", body);
        format!(
            "./ ADD NAME=MAC\n{member}./ ADD NAME=ONE\n MAC\n END\n./ ADD NAME={last}\n DC F'1'\n END\n"
        )
    };
    let folder =
        Folder::new().with("all.deck", deck(" DC F'1'", "OLD")).with("attic/a.asm", " END\n");
    let folder = committed(folder).with("all.deck", deck(" DC F'2'", "NEW"));
    git(&folder, "rm -q attic/a.asm");
    let done = folder.ampersat("diff --since HEAD -I all.deck --exclude attic");
    let named = "all.deck(NEW): new, -0 +2\nall.deck(ONE): 1 hunk, -1 +1\nall.deck(OLD): removed, -2 +0\n\n";
    assert!(done.status == 1 && done.text.starts_with(named), "{done:?}");
}

#[test]
fn many_calls_with_one_hunk_make_a_short_review() {
    let folder = Folder::new()
        .with("a.asm", " MAC\n DC F'0'\n".repeat(5000))
        .with("old/MAC.mac", defining(" MAC", " DC F'1'"))
        .with("new/MAC.mac", defining(" MAC", " DC F'2'"));
    let done = folder.ampersat("diff a.asm -I old --with new");
    assert!(
        done.text.starts_with("a.asm: 5000 hunks, -5000 +5000\n\na.asm:1: MAC\na.asm:3: MAC\n"),
        "{done:?}"
    );
    assert!(done.text.contains("and 4995 more places\n- DC F'1'\n+ DC F'2'\n\n1 program"));
}

/// `script` gives the program a terminal.
#[cfg(target_os = "linux")]
#[test]
fn a_terminal_gets_our_colours_and_none_of_the_sources() {
    let folder = Folder::new()
        .with("a.asm", " MAC\n")
        .with("new/MAC.mac", defining(" MAC", " MNOTE 4,'\x1B[5mX'"));
    let mut command = folder.command("script");
    command.envs([("TERM", "xterm"), ("PROGRAM", PROGRAM)]);
    let done =
        finish(command, &["-qc", "\"$PROGRAM\" diff a.asm --with new", "log"].map(String::from));
    assert!(done.text.contains("\x1B[32m+MNOTE 4: ") && !done.text.contains("\x1B[5m"), "{done:?}");
}

#[test]
fn a_macro_that_an_earlier_program_has_compiled_still_counts_as_read() {
    let outer = defining(" OUTER", " MAC\n COPY PART");
    let folder =
        (0..9).fold(Folder::new(), |folder, n| folder.with(format!("src/{n}.asm"), " OUTER\n"));
    let folder = folder
        .with("lib/OUTER.mac", outer)
        .with("lib/MAC.mac", defining(" MAC", " DC F'1'"))
        .with("lib/PART.cpy", " DC F'2'\n");
    let folder = committed(folder);
    for (member, text) in
        [("MAC.mac", defining(" MAC", " DC F'3'")), ("PART.cpy", " DC F'4'\n".into())]
    {
        let (old, new) = (format!("lib/{member}"), format!("new/{member}"));
        git(&folder, "clean -qfd");
        git(&folder, "checkout -q .");
        std::fs::create_dir(folder.path("new")).unwrap();
        for (file, against) in [(new, "--with new"), (old, "--since HEAD")] {
            std::fs::write(folder.path(file), &text).unwrap();
            let done = folder.ampersat(&format!("diff src -I lib {against}"));
            assert!(done.text.ends_with("9 programs: 9 changed\n"), "{member} {against}: {done:?}");
        }
    }
}
