//! Patterns among the paths of a command, which the program expands where no shell has.

use crate::support::Folder;

fn sources() -> Folder {
    let names = ["a.asm", "b.asm", "[x].asm", "x.asm", "src/c.asm", "src/deep/d.asm", ".old.asm"];
    let folder =
        Folder::new().with("lib/SAY.mac", " MACRO\n SAY\n MEND\n").with("p.edt", "@PRINT\n");
    let folder = folder.with("lib/IDLE.mac", " MACRO\n IDLE\n MEND\n");
    names.iter().fold(folder, |folder, name| folder.with(name, " SAY\n"))
}

#[test]
fn a_pattern_stands_for_the_files_that_fit_it() {
    let folder = sources();
    for (paths, files) in [
        ("*.asm", "[x].asm a.asm b.asm x.asm"),
        ("?.asm a.*", "a.asm b.asm x.asm"),
        ("[x].asm", "[x].asm"),
        ("s*", "src/c.asm src/deep/d.asm"),
        ("src/*/*.asm src/*.asm", "src/deep/d.asm src/c.asm"),
        ("**/d.asm", "src/deep/d.asm"),
    ] {
        let done = folder.ampersat(&format!("uses SAY -I lib {paths}"));
        assert_eq!((done.status, done.text.trim_end().replace('\n', " ")), (0, files.to_owned()));
    }
}

#[test]
fn each_command_that_takes_paths_takes_patterns() {
    let folder = sources();
    for (command, result) in [
        ("check ?.asm -I lib", "3 files checked"),
        ("test ?.asm -I lib --update", "3 "),
        ("diff ?.asm -I lib --with lib", "3 programs"),
        ("uses --unused ?.asm -I lib", "lib/IDLE.mac"),
        ("run a*m -I lib", ""),
        ("ir *.edt", "@PRINT"),
    ] {
        let done = folder.ampersat(command);
        assert!(done.status == 0 && done.text.contains(result), "{command}: {done:?}");
    }
}

#[test]
fn a_pattern_that_fits_too_few_or_too_many_is_a_wrong_call() {
    for (command, cause) in [
        ("check a.asm *.mlc", "error: no file fits *.mlc\n"),
        ("run ?.asm", "error: ?.asm fits 3 files; name one\n"),
    ] {
        let done = sources().ampersat(command);
        assert_eq!((done.status, done.text.as_str()), (2, cause));
    }
}

#[test]
fn other_arguments_are_never_expanded() {
    let folder = sources().with("2x3", "");
    assert_eq!(folder.ampersat("eval 2*3").text, "6\n");
    let done = folder.ampersat("uses SAY -I lib --exclude *.asm");
    assert_eq!((done.status, done.text.contains(".asm")), (0, false), "{}", done.text);
}
