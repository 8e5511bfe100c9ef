//! What is published, where it stands, and when it is brought up to date.

use std::fs;

use serde_json::json;

use super::client::Editor;
use super::{COUNT, SETTINGS};

#[test]
fn each_dialect_gets_exact_ranges_and_its_lints_as_hints() {
    let mut editor = Editor::new(&[
        SETTINGS,
        COUNT,
        ("a.asm", "$0\tDC\tC'\u{1F600}ä',C'&NONE'\n.IDLE ANOP\n END\n"),
        ("a.edt", "$0@SET #I1 = 1\n@FROB\n"),
        ("a.sdf", "$0/SET-VARIABLE A = 1\n/WRITE-TEXT '&(A)'\n/WRITE-TEXT '&(B)'\n"),
    ]);
    editor.expect("a.asm", &["error ASMA003E 1 &NONE", "hint AMP0022 2 .IDLE"]);
    editor.expect("a.edt", &["error AMP0201 2 FROB"]);
    editor.expect("a.sdf", &["error SDP0141 3 WRITE-TEXT '&(B)'"]);
    editor.close("a.edt");
    editor.published("a.edt", |_, all| all.is_empty());
}

#[test]
fn a_fault_in_a_macro_stands_at_the_call_with_the_chain() {
    let outer = ("maclib/OUTER.mac", " MACRO\n OUTER &N\n COUNT &N\n MEND\n");
    let mut editor =
        Editor::new(&[SETTINGS, COUNT, outer, ("a.asm", "$0 COUNT 2\nX OUTER 10\n END\n")]);
    let all = editor.expect("a.asm", &["error MNOTE 2 OUTER"]);
    let related = all[0]["relatedInformation"].as_array().unwrap();
    assert_eq!(
        editor.places(&related.iter().map(|it| it["location"].clone()).collect()),
        ["maclib/COUNT.mac:12 MNOTE 8,'too many'", "maclib/OUTER.mac:3 COUNT"]
    );
}

#[test]
fn a_fault_in_a_called_procedure_stands_at_the_call() {
    let mut editor = Editor::new(&[
        ("a.edt", "$0@INPUT 'SUB'\n@PROC 1\n@@FROB\n@END\n@DO 1\n"),
        ("SUB", "@SET #I1 = 1\n"),
        ("a.sdf", "$0/CALL-PROCEDURE INNER\n"),
        ("INNER", "/WRITE-TEXT '&(B)'\n"),
    ]);
    editor.expect("a.edt", &["error AMP0201 3 FROB"]);
    editor.expect("a.sdf", &["error SDP0141 1 INNER"]);
    editor.open("SUB", "@SET #I1 = 1\n");
    editor.replace("SUB", "@SET", "@SAT");
    editor.expect("a.edt", &["error AMP0201 1 SUB", "error AMP0201 3 FROB"]);
}

#[test]
fn an_unsaved_macro_updates_its_callers_until_it_is_closed() {
    let mut editor = Editor::new(&[SETTINGS, COUNT, ("a.asm", "$0 COUNT 5\n END\n")]);
    editor.expect("a.asm", &[]);
    editor.open(COUNT.0, COUNT.1);
    editor.replace(COUNT.0, "LE 9", "LE 4");
    editor.expect("a.asm", &["error MNOTE 1 COUNT"]);
    editor.close(COUNT.0);
    editor.expect("a.asm", &[]);

    editor.replace("a.asm", "COUNT 5", "FRESH");
    editor.expect("a.asm", &["error ASMA057E 1 FRESH"]);
    editor.open("maclib/FRESH.mac", " MACRO\n FRESH\n MEND\n");
    editor.expect("a.asm", &[]);
}

#[test]
fn changes_on_disk_and_of_the_settings_are_noticed_without_a_word_from_the_editor() {
    let mut editor = Editor::new(&[SETTINGS, COUNT, ("a.asm", "$0 COUNT 5\n LATER\n END\n")]);
    editor.expect("a.asm", &["error ASMA057E 2 LATER"]);
    fs::write(editor.folder.path("maclib/LATER"), " MACRO\n LATER\n MEND\n").unwrap();
    editor.expect("a.asm", &[]);
    fs::write(editor.folder.path(COUNT.0), COUNT.1.replace("LE 9", "LE 4")).unwrap();
    editor.expect("a.asm", &["error MNOTE 1 COUNT"]);
    fs::write(editor.folder.path(SETTINGS.0), "colour = 1\n").unwrap();
    let all = editor.expect("a.asm", &["error - 1 COUNT 5"]);
    assert!(all[0]["message"].as_str().unwrap().ends_with("unknown key `colour`"));
    fs::write(editor.folder.path(SETTINGS.0), "[hlasm]\nexternal = [\"*\"]\n").unwrap();
    editor.published("a.asm", |_, all| all.iter().all(|one| one["severity"] != 1));
}

#[test]
fn a_copy_member_is_judged_by_the_open_programs_that_copy_it() {
    let member = ("maclib/PART.cpy", "$0 DC F'&A'\n DC F'&B'\n");
    let mut editor = Editor::new(&[SETTINGS, member]);
    editor.expect(member.0, &["warning ASMA003E 1 &A", "warning ASMA003E 2 &B"]);
    editor.open("a.asm", "&A SETA 1\n COPY PART\n END\n");
    editor.expect(member.0, &["error ASMA003E 2 &B"]);
    editor.expect("a.asm", &["error ASMA003E 2 PART"]);
}

#[test]
fn a_data_file_beside_its_procedure_is_found() {
    let mut editor =
        Editor::new(&[("jobs/a.edt", "$0@READ 'DATA'\n@READ 'NONE'\n"), ("jobs/DATA", "a\n")]);
    editor
        .published("jobs/a.edt", |_, all| all.len() == 1 && all[0]["range"]["start"]["line"] == 1);
}

#[test]
fn the_lints_of_a_long_document_move_with_their_lines_while_it_is_typed_in() {
    let text = format!("$0{}.IDLE ANOP\n END\n", " DS 0H\n".repeat(400));
    let mut editor = Editor::new(&[SETTINGS, COUNT, ("a.asm", &text)]);
    editor.expect("a.asm", &["hint AMP0022 401 .IDLE"]);
    editor.replace("a.asm", " DS", " FOO\n DS");
    let first = editor.published("a.asm", |_, _| true);
    assert_eq!(first[1]["range"]["start"], json!({ "line": 401, "character": 0 }));
    editor.replace("a.asm", " FOO", " AIF (0).IDLE");
    editor.expect("a.asm", &[]);
}

#[test]
fn a_flood_of_messages_is_cut_and_says_so() {
    let text = "$0 ACTR 9999\n.L ANOP\n&I SETA &I+1\n MNOTE 8,'&I'\n MNOTE 4,'same'\n AIF (&I LT 1200).L\n END\n";
    let all = Editor::new(&[("a.asm", text)]).published("a.asm", |_, _| true);
    assert_eq!(all.len(), 1001);
    assert!(all[1000]["message"].as_str().unwrap().starts_with("201 more messages are left out"));
}

#[test]
fn a_file_of_another_language_gets_a_hint_and_no_errors() {
    let jcl = "$0//COMPILE PROC\n//STEP EXEC PGM=IGYCRCTL\n//SYSIN DD DUMMY\n";
    let mut editor = Editor::new(&[]);
    editor.open("a.proc", jcl);
    editor.expect("a.proc", &["hint - 1 //COMPILE PROC"]);
}
