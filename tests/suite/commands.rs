//! The commands from end to end. Each `tests/commands/NAME.txt` lists lines to run in a copy of
//! `tests/commands/project`, and its snapshot is what a terminal would show.

use std::fs;

use crate::support::{Folder, PROGRAM, files_below, finish, in_project, snapshot};

/// Without the times of a JUnit report, which must be numbers.
fn timeless(text: &str) -> String {
    let mut pieces = text.split(" time=\"");
    let first = pieces.next().unwrap().to_owned();
    pieces.fold(first, |text, piece| {
        let (seconds, rest) = piece.split_once('"').unwrap();
        assert!(seconds.parse::<f64>().unwrap() >= 0.0);
        format!("{text} time=\"SECONDS\"{rest}")
    })
}

#[test]
fn transcripts_match_their_snapshots() {
    let scripts = files_below(&in_project("tests/commands"));
    for script in scripts.iter().filter(|file| file.parent().unwrap().ends_with("commands")) {
        let folder = Folder::new().with_copy("tests/commands/project", "");
        let mut transcript = String::new();
        for line in fs::read_to_string(script).unwrap().lines() {
            let done = folder.shell(line);
            transcript += &format!("$ {line}\n{}", done.text);
            if done.status != 0 {
                transcript += &format!("[status {}]\n", done.status);
            }
            transcript += "\n";
        }
        snapshot("commands", script.file_stem().unwrap().to_str().unwrap(), &timeless(&transcript));
    }
}

#[test]
fn the_examples_match_the_snapshots_beside_them() {
    let done = Folder::new().with_copy("examples", "").ampersat("test edt hlasm sdf");
    assert!(done.status == 0 && done.text.ends_with("7 passed, 0 failed\n"), "{}", done.text);
}

#[test]
fn completions_and_the_man_page_know_the_options() {
    for command in ["completions bash", "completions zsh", "completions powershell", "man"] {
        let done = Folder::new().ampersat(command);
        assert!(done.status == 0 && done.text.contains("sysparm") && done.text.contains("junit"));
    }
}

/// `script` gives the program a terminal.
#[cfg(target_os = "linux")]
#[test]
fn colour_is_only_for_a_terminal_without_no_color() {
    let folder = Folder::new();
    let on_terminal = |no_color: &str| {
        let mut command = folder.command("script");
        command.envs([("TERM", "xterm"), ("NO_COLOR", no_color), ("PROGRAM", PROGRAM)]);
        finish(command, &["-qc", "\"$PROGRAM\" eval @PRIMT", "log"].map(String::from)).text
    };
    let texts = [on_terminal(""), on_terminal("1"), folder.ampersat("eval @PRIMT").text];
    assert!(texts.iter().all(|text| text.contains("AMP0201")));
    assert_eq!(texts.map(|text| text.contains('\x1B')), [true, false, false]);
}

#[test]
fn source_date_epoch_fixes_the_clock() {
    let folder = Folder::new();
    let mut command = folder.program();
    command.env("SOURCE_DATE_EPOCH", "1104705224");
    let done = finish(command, &["eval".into(), "&C SETC '&SYSDATC &SYSTIME'".into()]);
    assert_eq!(done.text, "&C = '20050102 22.33'\n");
}

#[test]
fn source_text_stays_text_in_json_xml_and_on_the_terminal() {
    let text = "\x1B[31m\"\\<b>]]>\u{9B}\x07";
    let folder = Folder::new()
        .with("a.asm", format!(" MNOTE 8,'{text}'\n"))
        .with("a.asm.snap", "ampersat snapshot 1\n");
    let report = folder.ampersat("run a.asm --format json").text;
    let report: serde_json::Value = serde_json::from_str(&report).unwrap();
    assert_eq!(report["diagnostics"][0]["message"], text);

    let is_harmless = |text: &str| !text.contains(|c: char| c.is_control() && c != '\n');
    for command in ["run a.asm --trace", "check a.asm", "ir a.asm", "test a.asm --junit j.xml"] {
        assert!(is_harmless(&folder.ampersat(command).text), "{command}");
    }
    let xml = folder.read("j.xml");
    assert!(is_harmless(&xml) && xml.contains("&lt;b&gt;]]&gt;"), "{xml}");
}

#[test]
fn a_code_page_in_the_configuration_needs_no_quotes() {
    for (page, value) in [("1141", "74"), ("37", "99"), ("'1141'", "74")] {
        let folder = Folder::new().with("ampersat.toml", format!("codepage = {page}\n"));
        assert_eq!(folder.ampersat("eval \"&A SETA C'Ä'\"").text, format!("&A = {value}\n"));
    }
}

#[test]
fn a_configured_dialect_makes_no_source_of_a_data_file() {
    let folder = Folder::new()
        .with("ampersat.toml", "dialect = 'hlasm'\n")
        .with("PROGRAM", " DC C'A'\n")
        .with("data.txt", "4711 MUELLER 12.50\n");
    let done = folder.ampersat("check .");
    assert!(done.status == 0 && done.text.starts_with("1 file checked"), "{}", done.text);
    assert!(folder.ampersat("check . --dialect hlasm").text.contains("2 files checked, 1 failed"));
}

#[test]
fn a_data_file_beside_the_source_gets_a_note_on_the_root() {
    let folder = Folder::new().with("sub/p.edt", "@READ 'D'\n").with("sub/D", "data\n");
    for command in ["check sub", "run sub/p.edt"] {
        let done = folder.ampersat(command);
        assert!(done.status == 1 && done.text.contains("give --root sub"), "{}", done.text);
        assert_eq!(folder.ampersat(&format!("{command} --root sub")).status, 0);
    }
}

#[test]
fn negative_terms_and_fixed_functions_can_be_configured() {
    let folder = Folder::new()
        .with("ampersat.toml", "[hlasm]\nnegative-terms = true\nfunction = ['STEP=-4']\n")
        .with("a.asm", "&C SETCF 'STEP'\n&A SETA 10+&C\n DC F'&A'\n");
    assert_eq!(folder.ampersat("run a.asm").text, " DC F'6'\n");
    assert_eq!(folder.ampersat("run a.asm --function STEP=-9").text, " DC F'1'\n");
    let done = folder.ampersat("run a.asm --function STEP");
    assert!(done.status != 0 && done.text.contains("takes NAME=VALUE"), "{}", done.text);
}

#[test]
fn a_wrong_argument_is_quoted_without_its_control_characters() {
    let folder = Folder::new().with("a.asm", " END\n");
    let options = "--codepage --encoding --records --now --format --dialect --max-steps --set --option --root --config";
    let wrong = options.split(' ').map(|option| format!("run a.asm {option} "));
    for start in wrong.chain(["".into(), "run --".into(), "run a.asm ".into(), "explain ".into()]) {
        let done = folder.ampersat(&format!("{start}x\u{9B}31m\u{202E}y"));
        assert!(
            done.status == 2 && done.text.to_lowercase().contains("x\u{FFFD}31m\u{FFFD}y"),
            "{start}: {done:?}"
        );
    }
}
