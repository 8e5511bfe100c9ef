//! Definitions, references, highlights and outlines.

use std::io::Write;

use serde_json::{Value, json};

use super::client::Editor;
use super::{COUNT, SETTINGS};
use crate::support::Folder;

const PROGRAM: (&str, &str) = (
    "a.asm",
    "$0         COPY  GLOBALS
         MACRO
         LOCAL &P
&A       SETA  &P
         MEND
&A       SETA  &TOTAL
         COUNT 2,STEP=&A
         LOCAL 1
         MAKE  IN
         AGO   .NEXT
.NEXT    L     1,WORD
WORD     DS    F
         MVC   INAREA,SAVE
         FROB  (
         END
",
);
const GLOBALS: (&str, &str) = ("maclib/GLOBALS.cpy", "         GBLA  &TOTAL\nSAVE     DS    18F\n");
const MAKE: (&str, &str) = ("maclib/MAKE.mac", " MACRO\n MAKE &P\n&P.AREA DS F\n MEND\n");
const UNCALLED: (&str, &str) = ("maclib/IDLE.mac", " MACRO\n IDLE &N\n COUNT &N,STEP=2\n MEND\n");
const PROCEDURE: (&str, &str) = (
    "a.edt",
    "$0@PROC 1\n@@PARAMS &BY=1\n@@SET #I1 = #I01 + &BY\n@@IF #I1 < 5 GOTO 2\n@END\n@DO 1 (BY=2)\n@INPUT 'SUB.EDT'\n",
);
const SUB: (&str, &str) = ("sub.edt", "@PRINT #I1\n");
const JOB: (&str, &str) = (
    "a.sdf",
    "$0/DECLARE-VARIABLE N(INITIAL-VALUE=1)\n/GOTO LATER\n/LATER: WRITE-TEXT '&(N)'\n/CALL-PROCEDURE GREET.SDF,(WHO=ALL)\n/START-EDT\n@SET #I2 = 1\n@HALT\n",
);
const GREET: (&str, &str) =
    ("greet.sdf", "/SET-PROCEDURE-OPTIONS\n/DECLARE-PARAMETER WHO\n/WRITE-TEXT '&(WHO)'\n");

fn editor() -> Editor {
    Editor::new(&[SETTINGS, COUNT, GLOBALS, MAKE, UNCALLED, PROGRAM, PROCEDURE, SUB, JOB, GREET])
}

fn found(editor: &mut Editor, method: &str, name: &str, excerpt: &str) -> String {
    let locations = editor.go_to(name, excerpt).here(method);
    editor.places(&locations).join(", ")
}

#[test]
fn a_name_leads_to_its_definition() {
    let mut editor = editor();
    for (name, excerpt, wanted) in [
        ("a.asm", "GLO$0BALS", "maclib/GLOBALS.cpy:1"),
        ("a.asm", "SETA  &$0P", "a.asm:3 &P"),
        ("a.asm", "=&$0A", "a.asm:6 &A"),
        ("a.asm", "&TO$0TAL", "maclib/GLOBALS.cpy:1 &TOTAL"),
        ("a.asm", "CO$0UNT", "maclib/COUNT.mac:2 COUNT"),
        ("a.asm", "ST$0EP", "maclib/COUNT.mac:2 &STEP"),
        ("a.asm", "LO$0CAL 1", "a.asm:3 LOCAL"),
        ("a.asm", "AGO   .N$0EXT", "a.asm:11 .NEXT"),
        ("a.asm", "1,WORD$0", "a.asm:12 WORD"),
        ("a.asm", ",SA$0VE", "maclib/GLOBALS.cpy:2 SAVE"),
        ("a.asm", "INA$0REA", "maclib/MAKE.mac:3 &P.AREA DS F"),
        ("a.asm", "FR$0OB", ""),
        (UNCALLED.0, "CO$0UNT", "maclib/COUNT.mac:2 COUNT"),
        (UNCALLED.0, "COUNT &$0N", "maclib/IDLE.mac:2 &N"),
        ("a.edt", "#I$001", "a.edt:3 #I1"),
        ("a.edt", "+ &B$0Y", "a.edt:2 &BY"),
        ("a.edt", "(B$0Y", "a.edt:2 &BY"),
        ("a.edt", "GOTO $02", "a.edt:3"),
        ("a.edt", "@DO $01", "a.edt:1 1"),
        ("a.edt", "SU$0B", "sub.edt:1"),
        ("a.sdf", "&($0N)", "a.sdf:1 N"),
        ("a.sdf", "GOTO LA$0TER", "a.sdf:3 LATER"),
        ("a.sdf", "GRE$0ET", "greet.sdf:1"),
        ("a.sdf", "W$0HO", "greet.sdf:2 WHO"),
    ] {
        assert_eq!(found(&mut editor, "definition", name, excerpt), wanted, "{excerpt}");
    }
}

#[test]
fn references_reach_as_far_as_the_name_does() {
    let mut editor = editor();
    for (name, excerpt, wanted) in [
        ("a.asm", "=&$0A", "a.asm:6 &A, a.asm:7 &A"),
        ("a.asm", "CO$0UNT", "a.asm:7 COUNT, maclib/COUNT.mac:2 COUNT, maclib/IDLE.mac:3 COUNT"),
        (
            "a.asm",
            "ST$0EP",
            "a.asm:7 STEP, maclib/COUNT.mac:2 &STEP, maclib/COUNT.mac:7 &STEP, maclib/IDLE.mac:3 STEP",
        ),
        (
            "a.asm",
            "&TO$0TAL",
            "a.asm:6 &TOTAL, maclib/GLOBALS.cpy:1 &TOTAL, maclib/COUNT.mac:4 &TOTAL, maclib/COUNT.mac:8 &TOTAL, maclib/COUNT.mac:8 &TOTAL",
        ),
        (GLOBALS.0, "SA$0VE", "maclib/GLOBALS.cpy:2 SAVE, a.asm:13 SAVE"),
        ("a.edt", "SET #$0I1", "a.edt:3 #I1, a.edt:3 #I01, a.edt:4 #I1, sub.edt:1 #I1"),
        ("a.sdf", "/LA$0TER", "a.sdf:2 LATER, a.sdf:3 LATER"),
        (GREET.0, "&(W$0HO", "greet.sdf:2 WHO, greet.sdf:3 WHO, a.sdf:4 WHO"),
    ] {
        assert_eq!(found(&mut editor, "references", name, excerpt), wanted, "{excerpt}");
    }
    let without = json!({ "context": { "includeDeclaration": false } });
    let locations = editor.go_to("a.asm", "1,W$0ORD").ask_here("references", without).unwrap();
    assert_eq!(editor.places(&locations), ["a.asm:11 WORD"]);
}

#[test]
fn highlights_tell_writing_from_reading() {
    let mut editor = editor();
    for (name, excerpt, wanted) in [
        ("a.asm", "=&$0A", &["3: 6 &A", "2: 7 &A"][..]),
        ("a.edt", "+ &B$0Y", &["3: 2 &BY", "2: 3 &BY", "3: 6 BY"]),
        ("a.sdf", "&($0N)", &["3: 1 N", "2: 3 N"]),
    ] {
        let all = editor.go_to(name, excerpt).here("documentHighlight");
        let shown = |one: &Value| format!("{}: {}", one["kind"], editor.shown(name, &one["range"]));
        assert_eq!(Vec::from_iter(all.as_array().unwrap().iter().map(shown)), wanted);
    }
}

fn outline(symbols: &Value) -> String {
    let shown = |symbol: &Value| match symbol["children"].as_array() {
        Some(_) => {
            format!("{}[{}]", symbol["name"].as_str().unwrap(), outline(&symbol["children"]))
        }
        None => symbol["name"].as_str().unwrap().to_owned(),
    };
    Vec::from_iter(symbols.as_array().unwrap().iter().map(shown)).join(" ")
}

#[test]
fn the_outline_has_each_definition_in_its_block() {
    let mut editor = editor();
    for (name, wanted) in [
        ("a.asm", "LOCAL[&P &A] &A .NEXT WORD"),
        ("a.edt", "1[&BY #I01]"),
        ("a.sdf", "N LATER /START-EDT[#I02]"),
    ] {
        assert_eq!(outline(&editor.go_to(name, "$0").here("documentSymbol")), wanted);
    }
}

#[test]
fn the_symbols_of_the_workspace_are_found_in_files_that_are_not_open() {
    let mut editor = editor();
    editor.replace("a.asm", "WORD     DS", "COUNTER  DS");
    for (query, wanted) in [
        ("coun", &["maclib/COUNT.mac:2 COUNT", "a.asm:12 COUNTER"][..]),
        ("who", &["greet.sdf:2 WHO"]),
        ("#I01", &["a.edt:3 #I1"]),
    ] {
        let all = editor.ask("workspace/symbol", json!({ "query": query })).unwrap();
        let locations = all.as_array().unwrap().iter().map(|one| one["location"].clone());
        assert_eq!(editor.places(&locations.collect()), wanted);
    }
}

#[test]
fn a_call_leads_into_an_archive_and_on_from_there() {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    zip.start_file("IDLE.mac", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(UNCALLED.1.as_bytes()).unwrap();
    let deck = format!("./ ADD NAME=MAKE\n{}./ ADD NAME=COUNT\n{}", MAKE.1, COUNT.1);
    let folder =
        Folder::new().with("lib.zip", zip.finish().unwrap().into_inner()).with("site.deck", deck);
    let settings = (SETTINGS.0, "[hlasm]\nlibrary = [\"lib.zip\", \"site.deck\"]\n");
    let mut editor = Editor::in_folder(folder, &[settings, ("a.asm", " ID$0LE 4\n END\n")]);

    let uri = editor.here("definition")[0]["uri"].take();
    assert_eq!(editor.name(&uri), "ampersat:lib.zip(IDLE.mac)");
    let content = editor.ask("workspace/textDocumentContent", json!({ "uri": uri })).unwrap();
    assert_eq!(content["text"], UNCALLED.1);
    let uri = uri.as_str().unwrap();
    editor.open(uri, UNCALLED.1);
    assert_eq!(found(&mut editor, "definition", uri, "CO$0UNT"), "site.deck:8 COUNT");
    assert!(editor.go_to(uri, "COUNT &$0N").hover().contains("&N = '4'  (IDLE at a.asm:1)"));
    editor.open("site.deck", &editor.folder.read("site.deck"));
    editor.expect("site.deck", &["hint - 1 ./ ADD NAME=MAKE"]);
}
