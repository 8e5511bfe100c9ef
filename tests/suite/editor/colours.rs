//! Semantic tokens and folding.

use serde_json::{Value, json};

use super::client::Editor;
use crate::questions::editing::cards;

/// The tokens that a request gives, as `TEXT:TYPE` in a line for each line that has some.
fn tokens(name: &str, text: &str, method: &str, range: Value) -> Vec<String> {
    let mut editor = Editor::uninitialized(crate::support::Folder::new());
    let server = editor.ask("initialize", json!({ "capabilities": {} })).unwrap();
    let types = &server["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"];
    editor.open(name, &format!("$0{text}"));
    let answer = editor.ask_here(&format!("semanticTokens/{method}"), json!({ "range": range }));
    let data: Vec<usize> = serde_json::from_value(answer.unwrap()["data"].take()).unwrap();
    let (mut shown, mut line, mut start) = (Vec::<Vec<String>>::new(), 0, 0);
    for &[down, right, length, number, _] in data.as_chunks().0 {
        (line, start) = (line + down, if down > 0 { right } else { start + right });
        shown.extend((down > 0 || shown.is_empty()).then(Vec::new));
        let units = Vec::from_iter(text.lines().nth(line).unwrap().encode_utf16());
        let word = String::from_utf16(&units[start..start + length]).unwrap();
        shown.last_mut().unwrap().push(format!("{word}:{}", types[number].as_str().unwrap()));
    }
    shown.into_iter().map(|line| line.join(" ")).collect()
}

fn all_tokens(name: &str, text: &str) -> Vec<String> {
    tokens(name, &cards(text), "full", Value::Null)
}

#[test]
fn assembler_is_coloured_by_its_fields_also_beyond_ascii() {
    let text = " MACRO\n&$L #MAC &A@,  größe 𝔸 &NO|X00000010\n               &K='x'| 00000020\n\
                .* note\n.L$ AIF (L'A#1 GT 5 AND UPPER('&K') EQ '𝔸').L$ it's\n\
                \tMVC\tA#1,=C'a&&&SYSNDX b'\tremark\n MEND done\n COPY REGS";
    assert_eq!(
        all_tokens("a.asm", text),
        [
            "MACRO:keyword",
            "&$L:parameter #MAC:macro &A@:parameter größe 𝔸 &NO:comment X:operator 00000010:comment",
            "&K:parameter 'x':string 00000020:comment",
            ".* note:comment",
            ".L$:label AIF:keyword L':operator A#1:property GT:operator 5:number AND:operator \
             UPPER:function ':string &K:parameter ':string EQ:operator '𝔸':string .L$:label it's:comment",
            "MVC:function A#1:property C:string 'a&&:string &SYSNDX:variable  b':string remark:comment",
            "MEND:keyword done:comment",
            "COPY:keyword REGS:namespace",
        ]
    );
}

#[test]
fn ictl_moves_the_columns_that_are_coloured() {
    let text = format!(" ICTL 5,41,7\n0001 LR 1,{:31}+rest\n      2", "");
    assert_eq!(
        all_tokens("a.asm", &text)[1..],
        ["0001:comment LR:function 1:number +:operator rest:comment", "2:number"]
    );
}

#[test]
fn a_procedure_is_coloured_by_its_grammar_and_its_data_is_not() {
    let text = "@PROC 1 größe\n@@PARAMS &A\n@@IF #I1 < &A : @@ON & FIND '𝔸#S1' MARK\n@END\n\
                PRINT #I1\n@NOTE it's\n@CREATE #S1 'open";
    assert_eq!(
        all_tokens("a.edt", text),
        [
            "@PROC:keyword 1:macro größe:comment",
            "@@PARAMS:keyword &A:parameter",
            "@@IF:keyword #I1:variable <:operator &A:parameter @@ON:keyword FIND:enumMember \
             '𝔸#S1':string MARK:enumMember",
            "@END:keyword",
            "@NOTE:comment it's:comment",
            "@CREATE:keyword #S1:variable 'open:string",
        ]
    );
}

#[test]
fn a_job_and_its_step_are_each_coloured_in_their_own_way() {
    let text = "/PROC N,(&A)| 00000010\n/.L WRITE-TEXT '𝔸 &A', \"größe\"|-00000020\n/OUTPUT=*SYSLST\n\
                /REMARK it's\n/START-EDT\n@PRINT 5";
    assert_eq!(
        all_tokens("a.sdf", text),
        [
            "PROC:keyword A:parameter 00000010:comment",
            ".L:label WRITE-TEXT:keyword '𝔸 &:string A:parameter ':string \"größe\":comment \
             -:operator 00000020:comment",
            "OUTPUT:property *SYSLST:enumMember",
            "REMARK:comment it's:comment",
            "START-EDT:keyword",
            "@PRINT:keyword 5:number",
        ]
    );
    assert_eq!(
        all_tokens("a.sdf", "/X = LENGTH('a') MOD 2 &* why"),
        ["X:variable LENGTH:function 'a':string MOD:operator 2:number &* why:comment"]
    );
}

#[test]
fn a_range_has_only_the_tokens_of_its_lines() {
    let text = cards(" LR 1,2\n DC A(1),|X\n               A(&B)\n LR 3,4");
    let position = json!({ "line": 2, "character": 0 });
    let range = json!({ "start": position, "end": position });
    assert_eq!(tokens("a.asm", &text, "range", range), ["&B:variable"]);
}

/// Each fold as its first and last line, counted from 1, with a `c` for comments.
fn folds(name: &str, text: &str) -> String {
    let folds = Editor::new(&[(name, &format!("$0{}", cards(text)))]).here("foldingRange");
    let shown = folds.as_array().unwrap().iter().map(|fold| {
        let [start, end] = ["startLine", "endLine"].map(|key| fold[key].as_u64().unwrap() + 1);
        format!("{start}-{end}{}", if fold["kind"] == "comment" { "c" } else { "" })
    });
    Vec::from_iter(shown).join(" ")
}

#[test]
fn routines_blocks_steps_comments_and_continued_statements_fold() {
    let program = "* a| 00000010\n* b\n MACRO\n OUTER &A,|X\n               &B\n MACRO\n INNER\n MEND\n.* c\n MEND\n LR 1,2 d\n* e";
    assert_eq!(folds("a.asm", program), "1-2c 3-10 4-5 6-8");
    assert_eq!(folds("a.edt", "@NOTE a\n@NOTE b\n@PROC 1\n@@PRINT\n@END\n@DO 1"), "1-2c 3-5");
    let job = "/REMARK a\n/\"b\"\n/IF (TRUE)\n/WHILE (FALSE)\n/X = -\n/1\n/END-WHILE\n/ELSE\n/START-EDT\n@PROC 1\n@END\n@HALT\n/END-IF";
    assert_eq!(folds("a.sdf", job), "1-2c 3-7 4-7 5-6 8-13 9-12 10-11");
}
