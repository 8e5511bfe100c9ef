//! A reader that closes the pipe changes no verdict.

use std::{fs, io};

use crate::support::{Done, Folder, is_windows};

/// Runs a command whose standard output nobody reads, with the file `input` if there is one.
fn unread(folder: &Folder, arguments: &str) -> Done {
    let mut command = folder.program();
    if let Ok(input) = fs::File::open(folder.path("input")) {
        command.stdin(input);
    }
    let (_, writer) = io::pipe().unwrap();
    let done = command.args(shlex::split(arguments).unwrap()).stdout(writer).output().unwrap();
    Done { status: done.status.code().unwrap(), text: String::from_utf8(done.stderr).unwrap() }
}

#[test]
fn each_command_has_the_status_that_it_has_with_a_reader() {
    let long = " DC C'MORE THAN ANY BUFFER HOLDS'\n".repeat(5000);
    let folder = Folder::new().with("good.asm", &long).with("bad.asm", long + "&A SETA (\n");
    let named = if is_windows() { "run -o -" } else { "run -o /dev/stdout" };
    for command in ["run", "run --format json", named, "ir", "check --format json"] {
        let done = unread(&folder, &format!("{command} good.asm"));
        assert_eq!((done.status, &*done.text), (0, ""), "{command}");
        // `ir` lists a wrong statement and does not run it.
        let status = i32::from(command != "ir");
        assert_eq!(unread(&folder, &format!("{command} bad.asm")).status, status, "{command}");
    }
    assert_eq!(unread(&folder, "check bad.asm").status, 1);
    assert_eq!(unread(&folder, "eval '&A SETA 1' '&A SETA ('").status, 1);
    for command in ["eval 1", "explain", "man", "completions bash"] {
        let done = unread(&folder, command);
        assert_eq!((done.status, &*done.text), (0, ""), "{command}");
    }
}

#[test]
fn a_procedure_makes_all_its_changes() {
    let start = "@CREATE 1: 'x'*30000\n@PRINT 1,1,1,1\n@WRITE 'FIRST'\n";
    let folder = Folder::new()
        .with("p.edt", format!("{start}@CREATE 1 READ 'name?'\n@WRITE 'LAST'\n"))
        .with("input", "answer\n");
    assert_eq!(unread(&folder, "run p.edt").status, 0);
    assert_eq!(folder.read("LAST"), "answer\n");

    let folder = Folder::new().with("input", format!("{start}@CREATE 1: 'y'\n@WRITE 'LAST'\n"));
    assert_eq!(unread(&folder, "repl").status, 0);
    assert_eq!(folder.read("LAST"), "y\n");
}

#[test]
fn what_has_no_end_is_ended_as_a_failure() {
    let endless = "@CREATE #S1: 'x'*30000\n@PROC 1\n@@PRINT #S1\n@@GOTO 1\n@END\n@DO 1\n";
    let folder =
        Folder::new().with("loop.edt", endless).with("input", ":dialect\n".repeat(100_010));
    for (command, status, cause) in [
        ("run loop.edt", 1, "AMP0001"),
        ("run loop.edt --max-steps 0", 1, "the output was closed"),
        ("repl", 2, "cannot write the output"),
    ] {
        let done = unread(&folder, command);
        assert!(done.status == status && done.text.contains(cause), "{command}: {done:?}");
    }
}
