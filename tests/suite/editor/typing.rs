//! Completion, signature help, and the quick fix for the last columns.

use proptest::prelude::*;
use serde_json::{Value, json};

use super::client::{Editor, edited};
use super::{COUNT, SETTINGS};
use crate::properties::seeded;
use crate::questions::editing::cards;
use crate::questions::editing::damage::damaged_texts;

const REGISTERS: (&str, &str) =
    ("maclib/REGS.cpy", " GBLC &SHARED\nR14 EQU 14\n MACRO\n COPIED\n MEND\n");
const GREET: (&str, &str) =
    ("GREET", "/REMARK Says hello\n/DECLARE-PARAMETER (WHO,TIMES(INIT=1))\n");

fn editor() -> Editor {
    Editor::new(&[SETTINGS, COUNT, REGISTERS, GREET])
}

/// A buffer that is named for its dialect.
fn open(editor: &mut Editor, text: &str) -> &'static str {
    let name = [("/", "a.sdf"), ("@", "a.edt")].into_iter().find(|it| text.starts_with(it.0));
    let name = name.map_or("a.asm", |it| it.1);
    editor.close(name);
    editor.open(name, &cards(text));
    name
}

fn items(editor: &mut Editor) -> Vec<Value> {
    editor.here("completion")["items"].as_array().unwrap().clone()
}

/// Each text has a cursor at which the first words are offered, and the second are not.
#[track_caller]
fn assert_offers(cases: &[(&str, &str, &str)]) {
    let mut editor = editor();
    for &(text, wanted, unwanted) in cases {
        open(&mut editor, text);
        let items = items(&mut editor);
        let has = |word: &&str| items.iter().any(|item| item["label"] == **word);
        let missing = wanted.split_whitespace().filter(|word| !has(word));
        let wrong = Vec::from_iter(missing.chain(unwanted.split_whitespace().filter(has)));
        assert_eq!(wrong, [""; 0], "{text}");
        assert_eq!(items.is_empty(), wanted.is_empty(), "{text}");
    }
}

#[test]
fn operations_are_those_of_the_table_in_force_and_of_the_libraries() {
    assert_offers(&[
        (" MACRO\n OWN\n MEND\n COPY REGS\n $0", "MVC LGR AIF OWN COUNT COPIED", "R14 *PROCESS"),
        ("*PROCESS OPTABLE(370)\nL M$0", "MVC", "LGR"),
        (" PUSH ACONTROL\n ACONTROL OPTABLE(370)\n L$0", "MVC", "LGR"),
        (" PUSH ACONTROL\n ACONTROL OPTABLE(370)\n POP ACONTROL\n L$0", "LGR", ""),
        ("MOVE OPSYN MVC\nMVC OPSYN ,\n M$0", "MOVE MVI", "MVC"),
        (" COPY R$0", "REGS", "MVC"),
    ]);
    let settings = ("ampersat.toml", "[hlasm]\noption = [\"OPTABLE(370)\"]\n");
    let items = items(&mut Editor::new(&[settings, ("a.asm", " L$0")]));
    let has = |label: &str| items.iter().any(|item| item["label"] == label);
    assert_eq!((has("LR"), has("LGR")), (true, false));
}

#[test]
fn operands_are_completed_with_what_is_in_scope() {
    let within = |body: &str| {
        format!(
            "&OPEN SETA 1\n.OPEN ANOP\n MACRO\n OWN &P\n COPY REGS\n.IN ANOP\n{body}\n&L SETA 1\n MEND"
        )
    };
    assert_offers(&[
        (&within(" DC C'&$0'"), "&P &L &SHARED &SYSNDX", "&OPEN MVC"),
        (&within(" AIF (&P EQ 1).$0"), ".IN", ".OPEN &P"),
        (&within(" AGO $0"), ".IN", ".OPEN"),
        (&within("&X SETA 1+IN$0"), "INDEX &P L'", "MVC .IN"),
        ("&OPEN SETA 1\n DC F'&O$0'", "&OPEN &SYSDATE", "&SYSNDX &O"),
        (" COPY REGS\nFIELD DS F\n L R$0", "R14 FIELD", "MVC STEP="),
        (" COUNT 3,$0", "STEP=", "TO= NAME="),
        (" COUNT 3,  remark|X\n               $0", "STEP=", ""),
        ("A COUNT STEP=1,$0", "A", "STEP="),
        ("A COUNT STEP=$0", "A", "STEP="),
        ("A LR 1,2 remark &$0", "", ""),
        ("* &$0", "", ""),
        ("A DC C'A$0'", "", ""),
        ("A DC C'&&$0'", "", ""),
    ]);
}

#[test]
fn a_procedure_is_completed_with_statements_and_its_own_names() {
    let within = |line: &str| format!("@PROC 1\n@@PARAMS &FILE,&N=1\n@10\n{line}\n@END");
    assert_offers(&[
        ("@RE$0", "READ RENUMBER", "#I01"),
        ("@IF ERRORS : @$0", "GOTO", ""),
        ("@SET #$0", "#I01 #S20", "READ"),
        ("@ON & F$0", "FIND CHANGE", "READ"),
        (&within("@@READ '&$0'"), "&FILE &N", "READ"),
        (&within("@@GOTO $0"), "10", "READ"),
        (&(within("@@PRINT") + "\n@DO $0"), "1", "N="),
        (&(within("@@PRINT") + "\n@DO 1(A,$0"), "N=", "FILE="),
        ("@PRINT\ndata $0", "", ""),
        ("@NOTE #$0", "", ""),
    ]);
}

#[test]
fn a_job_is_completed_with_commands_their_operands_and_its_own_names() {
    assert_offers(&[
        ("/TOTAL = 1\n/L: COPY-F$0", "COPY-FILE TOTAL", "LENGTH"),
        ("/COP-F A,-\n/$0", "TO-FILE=", "COPY-FILE"),
        ("/WRITE-TEXT 'a',OUT=$0", "*SYSLST", "TEXT="),
        ("/TOTAL = 1\n/WRITE-TEXT '&T$0'", "TOTAL", "LENGTH"),
        ("/TOTAL = 1\n/WRITE-TEXT '&(1 + $0", "TOTAL LENGTH", "TEXT="),
        ("/TOTAL = 1\n/IF (TRIM('a',$0", "TOTAL LENGTH SIDE= *LEFT", "CONDITION="),
        ("/AGAIN: X = 1\n/GOTO $0", "AGAIN", "X"),
        ("/CALL-PROC GREET,(WHO=A,$0", "TIMES=", "WHO= FROM-FILE="),
        ("/START-EDT\n@RE$0", "READ", "REMARK"),
        ("/SET-PROC-OPT DATA-ESC=*STD\n/TOTAL = 1\n/START-EDT\n@READ '&$0", "TOTAL", "READ"),
        ("/X = 1 \"a $0\"", "", ""),
        ("/REMARK $0", "", ""),
        ("/WRITE-TEXT 'a $0", "", ""),
    ]);
}

#[test]
fn a_macro_of_a_library_is_read_when_its_item_is_looked_at() {
    let mut editor = editor();
    open(&mut editor, " CO$0");
    let item = items(&mut editor).into_iter().find(|item| item["label"] == "COUNT").unwrap();
    let text =
        editor.ask("completionItem/resolve", item).unwrap()["documentation"]["value"].to_string();
    assert!(text.contains("&NAME COUNT &TO,&STEP=1") && text.contains("Makes a table"), "{text}");
}

/// A buffer after a suggestion at its cursor has been accepted.
fn accepted(editor: &mut Editor, name: &str, label: &str) -> String {
    let item = items(editor).into_iter().find(|item| item["label"] == label).expect(label);
    with_item(&editor.text(name), &item)
}

fn with_item(text: &str, item: &Value) -> String {
    let others = item["additionalTextEdits"].as_array().into_iter().flatten().cloned();
    edited(text, &Vec::from_iter([item["textEdit"].clone()].into_iter().chain(others)))
}

#[test]
fn accepting_a_suggestion_keeps_the_last_columns() {
    let (mut editor, filler) = (editor(), "T".repeat(58));
    for (text, label, expected) in [
        ("A\tmv$0", "MVCL", "A\tMVCL"),
        (
            "         CO$0    3       größe| 00000010",
            "COUNT",
            "         COUNT 3       größe| 00000010",
        ),
        (
            " COUNT S$0,|X00000010\n               3",
            "STEP=",
            " COUNT STEP=,|X00000010\n               3",
        ),
        (" $0| 00000010", "MVC", " MVC| 00000010"),
        (
            &format!(" DC C'{filler}&S$0'| 00000010"),
            "&SYSDATE",
            &format!(" DC C'{filler}&SYSDATX00000010\n               E'"),
        ),
        (
            &format!(" COUNT {filler},S$0,B| 00000010"),
            "STEP=",
            &format!(" COUNT {filler},|X00000010\n               STEP=,B"),
        ),
        ("@RE$0| 00000010\n@HALT| 00000020", "READ", "@READ| 00000010\n@HALT| 00000020"),
        (
            "/LOGON\n/COPY-FILE F$0|-00000010\n/A,B",
            "FROM-FILE=",
            "/LOGON\n/COPY-FILE FROM-FILE= |-00000010\n/A,B",
        ),
    ] {
        let name = open(&mut editor, text);
        assert_eq!(accepted(&mut editor, name, label), cards(expected));
    }
}

#[test]
fn a_statement_that_a_suggestion_continues_gets_the_line_ends_of_its_file() {
    let (mut editor, filler) = (editor(), "T".repeat(58));
    editor.open("a.asm", &format!(" DC C'{filler}&S$0'\r\n END\r\n"));
    let expected = format!(" DC C'{filler}&SYSDATX\r\n               E'\r\n END\r\n");
    assert_eq!(accepted(&mut editor, "a.asm", "&SYSDATE"), expected);
}

/// The first signature at the cursor, with its active parameter in braces.
fn signature(editor: &mut Editor, text: &str) -> Option<String> {
    open(editor, text);
    let help = editor.here("signatureHelp");
    let first = &help["signatures"][0];
    let mut label = Vec::from_iter(first["label"].as_str()?.encode_utf16());
    let active = &first["parameters"][help["activeParameter"].as_u64()? as usize]["label"];
    for (end, brace) in [(1, b'}'), (0, b'{')] {
        active[end].as_u64().inspect(|&at| label.insert(at as usize, brace.into()));
    }
    String::from_utf16(&label).ok()
}

#[test]
fn signature_help_marks_the_operand_that_is_being_typed() {
    let mut editor = editor();
    for (text, expected) in [
        (" COUNT $0", Some("&NAME COUNT {&TO},&STEP=1")),
        (" COUNT (1,'a, $0", Some("&NAME COUNT {&TO},&STEP=1")),
        (" COUNT STEP=2,  remark|X\n               $0", Some("&NAME COUNT {&TO},&STEP=1")),
        (" COUNT 1,|X\n               step=$0", Some("&NAME COUNT &TO,{&STEP=1}")),
        (" COUNT 1,$0", Some("&NAME COUNT &TO,&STEP=1")),
        (" MACRO\n OWN &K='𝔸',&P\n MEND\n OWN $0", Some("OWN &K='𝔸',{&P}")),
        ("&A SETA INDEX(UPPER('a,'),$0", Some("INDEX('text',{'part'})")),
        (" MNOTE 8,$0", Some("MNOTE severity,{'message'}")),
        (" GBLA &A,&B,$0", Some("GBLA {&name[(dimension)]},...")),
        (" COUNT 1 remark$0", None),
        (" COU$0NT 1", None),
        (" MISSING $0", None),
        ("@PROC 1\n@@PARAMS &A,&B,&K=1\n@END\n@DO 1('a,b',$0", Some("@DO 1(&A,{&B},&K=1)")),
        ("@PROC 1\n@@PARAMS &A,&B,&K=1\n@END\n@DO 1(K=$0)", Some("@DO 1(&A,&B,{&K=1})")),
        ("@SUF $0", Some("@SUFFIX ranges WITH string")),
        ("/COPY-FILE A,-\n/$0", Some("/COPY-FILE FROM-FILE=file,{TO-FILE=file}")),
        ("/COPY-FILE T-F=$0", Some("/COPY-FILE FROM-FILE=file,{TO-FILE=file}")),
        ("/CALL-PROC GREET,(A,$0", Some("PROCEDURE-PARAMETERS=(WHO,{TIMES=1})")),
        ("/WRITE-TEXT '&(SUBLIST('(a,b)',$0", Some("SUBLIST(LIST='(a,b,...)',{POSITION=number})")),
        ("/COPY-FI$0", None),
    ] {
        assert_eq!(signature(&mut editor, text).as_deref(), expected, "{text}");
    }
}

/// The title of the quick fix at the cursor, and the text after it.
fn fixed(editor: &mut Editor, text: &str) -> Option<(String, String)> {
    let name = open(editor, text);
    let actions =
        editor.ask_here("codeAction", json!({ "context": { "diagnostics": [] } })).unwrap();
    let action = actions.as_array()?.iter().find(|action| action["isPreferred"] == true)?;
    let edits = action["edit"]["changes"][editor.uri(name)].as_array()?;
    Some((action["title"].as_str()?.to_owned(), edited(&editor.text(name), edits)))
}

#[test]
fn a_quick_fix_puts_back_what_typing_has_pushed_or_pulled() {
    let mut editor = editor();
    let remark = "r".repeat(51);
    for (right, word, what) in [
        (" COUNT ÄBCDEF,|X\n               STEP=1", "ÄBCDEF", "continuation mark"),
        (
            " COUNT ABCDEF,|+00000010\n               STEP=1| 00000020",
            "ABCDEF",
            "continuation mark and sequence field",
        ),
        (" L 1,ABCDEF| PROG0010\n END| PROG0020", "ABCDEF", "sequence field"),
        ("@PRINT 123456| 00000010\n@HALT| 00000020", "123456", "sequence field"),
        (
            "/PROC N,(&ABCDEF,|-00000010\n/&B)| 00000020",
            "ABCDEF",
            "continuation hyphen and sequence field",
        ),
    ] {
        for typed in ["$01", "$0123456789"] {
            let expected = (
                format!("Put the {what} of line 1 back in place"),
                cards(&right.replace(word, &typed[2..])),
            );
            assert_eq!(fixed(&mut editor, &cards(right).replace(word, typed)), Some(expected));
        }
        assert_eq!(fixed(&mut editor, &cards(right).replace(word, &format!("$0{word}"))), None);
    }
    // The remarks make room, and the fix is offered where the error shows.
    let pushed = format!(" COUNT ABCDE,          {remark}X\n               $0STEP=1");
    let expected = format!(" COUNT ABCDE,       {remark}X\n               STEP=1\n");
    assert_eq!(fixed(&mut editor, &pushed).unwrap().1, expected);
    let only_field =
        fixed(&mut editor, " COUNT $0A,  r|X 00000010\n               STEP=1").unwrap().1;
    assert_eq!(only_field, cards(" COUNT A,  r|X00000010\n               STEP=1"));
    assert_eq!(fixed(&mut editor, " B X$0\n                LR 1,2"), None);
}

proptest! {
    #![proptest_config(seeded(3))]

    #[test]
    fn each_request_is_answered_at_each_place_of_a_damaged_text(texts in damaged_texts()) {
        let mut editor = editor();
        for (dialect, text) in texts {
            let name = format!("a.{}", dialect.name());
            editor.open(&name, &format!("$0{text}"));
            editor.here("semanticTokens/full");
            editor.here("foldingRange");
            for (line, written) in text.lines().chain(["", ""]).enumerate() {
                // A place may also be inside a character, or beyond its line.
                for character in 0..written.encode_utf16().count() + 2 {
                    editor.cursor.1 = json!({ "line": line, "character": character });
                    editor.here("signatureHelp");
                    if let Some(item) = items(&mut editor).last() {
                        let start = &item["textEdit"]["range"]["start"];
                        prop_assert_eq!(&start["line"], line);
                        prop_assert!(start["character"].as_u64() <= Some(character as u64));
                        prop_assert!(with_item(&text, item).ends_with('\n'));
                    }
                }
                editor.here("codeAction");
            }
        }
    }
}
