//! Hovers, inlay hints and expansions: what the code did.

use serde_json::{Value, json};

use super::client::Editor;
use super::{COUNT, SETTINGS};

const PROGRAM: (&str, &str) = (
    "a.asm",
    "$0         GBLA  &TOTAL
TABLE    COUNT 2
         COUNT 6,STEP=3
&T(1)    SETC  'A','B'
         DC    C'&T(2)',F'&TOTAL'
PRICE    DC    PL3'1.25'
SIZE     EQU   *-PRICE
         L     1,SIZE
         COPY  FIELDS
         MVC   FIELD,PRICE
         END
",
);
const FIELDS: (&str, &str) = ("maclib/FIELDS.cpy", "FIELD    DS    CL8                 the name\n");
const PROCEDURE: (&str, &str) = (
    "a.edt",
    "$0@PROC 1
@@PARAMS &WORD
@@SET #I1 = #I1 + 1
@@IF #I1 > 1 RETURN
@@CREATE #S1 '&WORD'
@@PRINT #S1 N
@END
@DO 1 (one)
@DO 1 (two)
text
@ON & FIND 'x'
",
);
const JOB: (&str, &str) = (
    "a.sdf",
    "$0/SET-PROCEDURE-OPTIONS DATA-ESCAPE-CHAR=*STD
/SET-VARIABLE N = 0
/WHILE (N < 3)
/  SET-VARIABLE N = N + 1
/END-WHILE
/CALL-PROCEDURE GREET,(WHO=ALL)
/START-EDT
@SET #I2 = &(N) + 1
@HALT
",
);
const GREET: (&str, &str) = (
    "GREET",
    "/SET-PROCEDURE-OPTIONS\n/DECLARE-PARAMETER WHO(INITIAL-VALUE='you')\n/WRITE-TEXT 'hello &(WHO)'\n",
);

fn hovers(editor: &mut Editor, places: &[(&str, &str)]) -> String {
    let hover = |(name, excerpt): &(&str, &str)| {
        format!("=== {excerpt}\n{}\n", editor.go_to(name, excerpt).hover())
    };
    places.iter().map(hover).collect()
}

fn hints(editor: &mut Editor, name: &str) -> Vec<String> {
    let range =
        json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 99, "character": 0 } });
    let hints = editor.go_to(name, "$0").ask_here("inlayHint", json!({ "range": range })).unwrap();
    let shown = |hint: &Value| {
        format!(
            "{} {}",
            hint["position"]["line"].as_u64().unwrap() + 1,
            hint["label"].as_str().unwrap()
        )
    };
    hints.as_array().unwrap().iter().map(shown).collect()
}

fn expand(editor: &mut Editor, name: &str, line: Option<usize>) -> String {
    let arguments =
        Vec::from_iter([json!(editor.uri(name))].into_iter().chain(line.map(Value::from)));
    let command = json!({ "command": "ampersat.expand", "arguments": arguments });
    editor.ask("workspace/executeCommand", command).unwrap().as_str().unwrap().to_owned()
}

#[test]
fn hovers_in_assembler() {
    let mut editor = Editor::new(&[SETTINGS, COUNT, FIELDS, PROGRAM]);
    let (own, member) = (PROGRAM.0, COUNT.0);
    let shown = hovers(
        &mut editor,
        &[
            (own, "CO$0UNT 2"),
            (own, "ST$0EP=3"),
            (own, "F'&TO$0TAL"),
            (own, "C'&$0T(2)"),
            (own, "&$0T(1)"),
            (own, "PRI$0CE  "),
            (own, "1,SI$0ZE"),
            (own, "FI$0ELD,"),
            (member, "&$0I       SETA"),
            (member, "GE &T$0O"),
            (member, "&S$0TEP=1"),
            (member, "LCLA  &$0I"),
            (member, "AGO   .L$0OOP"),
            (member, "A$0IF   (&I"),
            (own, "FIEL$0DS"),
            (member, "Makes a$0"),
        ],
    );
    insta::assert_snapshot!(shown);
    editor.close(own);
    assert!(editor.go_to(member, "GE &T$0O").hover().starts_with("Open a program that uses"));
}

#[test]
fn hovers_in_procedures_and_jobs() {
    let mut editor = Editor::new(&[PROCEDURE, JOB, GREET]);
    let (edt, job) = (PROCEDURE.0, JOB.0);
    let shown = hovers(
        &mut editor,
        &[
            (edt, "SET #$0I1"),
            (edt, "IF #$0I1"),
            (edt, "'&W$0ORD'"),
            (edt, "S &W$0ORD"),
            (edt, "@DO $01 (one)"),
            (job, "($0N < 3)"),
            (job, "$0N = N + 1"),
            (edt, "@@I$0F"),
            (job, "WHI$0LE"),
            (job, "GR$0EET"),
            (job, "#I$02"),
            (job, "&($0N)"),
        ],
    );
    insta::assert_snapshot!(shown);
}

#[test]
fn users_text_stays_text_in_a_hover() {
    let text = " MACRO\n SHOW\n.* ``` [x](command:run) <b>\n DC C'````'\n MEND\n SH$0OW\n END\n";
    let hover = Editor::new(&[("a.asm", text)]).hover();
    assert!(hover.contains("````text\n``` [x](command:run) <b>\n````\n"), "{hover}");
    assert!(hover.contains("`````hlasm\n") && hover.ends_with("C'````'\n`````"), "{hover}");
}

#[test]
fn hints_show_what_was_assigned() {
    let mut editor = Editor::new(&[SETTINGS, COUNT, FIELDS, PROGRAM, PROCEDURE, JOB, GREET]);
    assert_eq!(hints(&mut editor, PROGRAM.0), ["4 &T(1) = 'A', &T(2) = 'B'"]);
    assert_eq!(hints(&mut editor, COUNT.0), ["7 &I = 1, 2, 3, 6", "8 &TOTAL = 1, 2, 3, 4"]);
    editor.replace(PROGRAM.0, "COUNT 2", "COUNT 8");
    assert_eq!(hints(&mut editor, COUNT.0)[1], "8 &TOTAL = 1, 2, 3 … 10");
    assert_eq!(hints(&mut editor, PROCEDURE.0), ["3 #I01 = 1, 2", "5 #S01 = 'one'", "11 #I01 = 3"]);
    assert_eq!(hints(&mut editor, JOB.0), ["2 N = 0", "4 N = 1, 2, 3", "8 #I02 = 4"]);
}

#[test]
fn the_expansion_is_what_run_gives_for_the_unsaved_text() {
    let mut editor = Editor::new(&[SETTINGS, COUNT, FIELDS, PROGRAM, PROCEDURE, JOB, GREET]);
    for name in [PROGRAM.0, PROCEDURE.0, JOB.0] {
        let run = editor.folder.program().args(["run", name]).output().unwrap();
        assert_eq!(expand(&mut editor, name, None), String::from_utf8(run.stdout).unwrap());
    }
    editor.replace(PROGRAM.0, "6,STEP=3", "7,STEP=7");
    assert_eq!(expand(&mut editor, PROGRAM.0, Some(2)), "         DC    F'7'\n");
    assert_eq!(expand(&mut editor, COUNT.0, Some(8)).split_whitespace().count(), 6);
    assert_eq!(expand(&mut editor, PROCEDURE.0, Some(7)), "one\n");
    assert_eq!(expand(&mut editor, JOB.0, Some(5)), "hello ALL\n");
    assert_eq!(expand(&mut editor, JOB.0, Some(400)), "");
}

#[test]
fn an_expansion_that_a_limit_has_cut_says_so() {
    let text = "$0 DC F'1'\n.L AGO .L\n END\n";
    let mut editor = Editor::new(&[(SETTINGS.0, "max-steps = 100\n"), ("a.asm", text)]);
    editor.expect("a.asm", &["error AMP0001 2 .L"]);
    assert!(
        expand(&mut editor, "a.asm", None)
            .contains("\n[ampersat: this is not complete: the run has used up")
    );
}
