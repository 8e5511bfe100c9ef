//! What the programs of one command share must not show in the result of any.

use serde_json::Value;

use crate::support::{Folder, finish};

const SHOW: &str = " MACRO\n SHOW\n LEAVE\n&O SETC O'MVCLE\n&A SETA C'['\n \
                    MNOTE 4,'&O &A &SYSPARM'\n STOP\n MNOTE 4,'after the stop'\n MEND\n";

/// Each gives the macro SHOW another meaning.
const PROGRAMS: [(&str, &str); 6] = [
    ("plain.asm", " SHOW\n END\n"),
    ("exit.asm", "LEAVE OPSYN MEXIT\n SHOW\n END\n"),
    ("short.asm", "STOP OPSYN MEND\n SHOW\n END\n"),
    ("table.asm", "*PROCESS OPTABLE(370)\n SHOW\n END\n"),
    ("other/page.asm", " SHOW\n END\n"),
    ("other/exit.asm", "STOP OPSYN MEXIT\n SHOW\n END\n"),
];

fn estate() -> Folder {
    let folder = Folder::new()
        .with("lib/SHOW.mac", SHOW)
        .with("lib/LEAVE.mac", " MACRO\n LEAVE\n MEND\n")
        .with("lib/STOP.mac", " MACRO\n STOP\n MEND\n")
        .with("ampersat.toml", "[hlasm]\nlibrary = ['lib']\n")
        .with("other/ampersat.toml", "codepage = '500'\n[hlasm]\nlibrary = ['../lib']\n");
    PROGRAMS.iter().fold(folder, |folder, (name, text)| folder.with(name, text))
}

/// The code and text of each diagnostic, for each file in the order given.
fn checked(folder: &Folder, files: &[&str], threads: usize) -> Vec<Vec<String>> {
    let mut command = folder.program();
    command.env("RAYON_NUM_THREADS", threads.to_string()).args(["check", "--format", "json"]);
    let done = finish(command, &files.iter().map(|&file| file.to_owned()).collect::<Vec<_>>());
    let report: Value = serde_json::from_str(&done.text).expect(&done.text);
    let of_file = |name: &&str| {
        let runs = report["files"].as_array().expect(&done.text);
        let run = runs.iter().find(|run| run["file"] == *name).expect(&done.text);
        let diagnostics = run["diagnostics"].as_array().unwrap().iter();
        diagnostics.map(|found| format!("{} {}", found["code"], found["message"])).collect()
    };
    files.iter().map(of_file).collect()
}

#[test]
fn a_program_gives_the_same_alone_and_after_any_other() {
    let (folder, mut files) = (estate(), PROGRAMS.map(|(name, _)| name));
    let mut alone = files.map(|file| checked(&folder, &[file], 1).remove(0));
    for (index, result) in alone.iter().enumerate() {
        assert!(!alone[..index].contains(result), "{} shows nothing: {result:?}", files[index]);
    }
    for threads in [1, 4].repeat(files.len() / 2) {
        assert_eq!(checked(&folder, &files, threads), alone);
        files.rotate_left(1);
        alone.rotate_left(1);
    }
}
