//! The headings of routines, and the help on words.

use ampersat::internal::index::editing::{Heading, Passing};
use ampersat::{Dialect, EDT, HLASM, SDF};

use super::{at_cursor, cards, index};

fn parameters(heading: &Heading) -> Vec<(&str, &str, Passing, Option<&str>)> {
    let all = heading.parameters.iter();
    all.map(|it| (&*it.name, &heading.text[it.place.clone()], it.passing, it.default.as_deref()))
        .collect()
}

#[test]
fn a_macro_has_its_prototype_in_one_line_and_its_comment_without_boxes() {
    let text = cards(
        "* Copyright 1999 Somebody| 00000010\n MACRO| 00000020\n\
         &L Save &Area,  where|X00000030\n               &Regs=(14,12)| 00000040\n\
         .*******************| 00000050\n.*  Saves registers.  *| 00000060\n.*  *| 00000070\n\
         .*    Area: at R13  *| 00000080\n.*******************\n STM &Regs(1),&Regs(2),&Area\n.* Later\n MEND",
    );
    let heading = index(HLASM, &text).heading(1).unwrap();
    assert_eq!(heading.text, "&L Save &Area,&Regs=(14,12)");
    assert_eq!(heading.comment, "Saves registers.\n\n  Area: at R13");
    assert_eq!(
        parameters(&heading),
        [
            ("&L", "&L", Passing::NameField, None),
            ("&AREA", "&Area", Passing::Position, None),
            ("&REGS", "&Regs=(14,12)", Passing::Keyword, Some("(14,12)")),
        ]
    );
    assert_eq!(index(HLASM, &text).heading(0), None);
}

#[test]
fn a_long_comment_is_cut_and_says_so() {
    let text = format!(" MACRO\n M\n{} MEND\n", ".* Words\n".repeat(5000));
    let comment = index(HLASM, &text).heading(1).unwrap().comment;
    assert_eq!(comment, "Words\n".repeat(24) + "...");
}

#[test]
fn a_procedure_of_edt_has_its_parameters_and_notes() {
    let text = "@NOTE Above\n@PROC 3 Beside\n@@PARAMS &FILE,&N='a,b'\n@@NOTE Inside\n@@READ '&FILE'\n@@NOTE Later\n@END\n";
    for (dialect, text, block) in
        [(EDT, text.to_owned(), 1), (SDF, format!("/START-EDT\n{text}"), 2)]
    {
        let heading = index(dialect, &text).heading(block).unwrap();
        assert_eq!(
            (&*heading.text, &*heading.comment),
            ("@DO 3(&FILE,&N='a,b')", "Above\n\nBeside\n\nInside")
        );
        assert_eq!(parameters(&heading)[1], ("&N", "&N='a,b'", Passing::Keyword, Some("'a,b'")));
    }
    assert_eq!(index(EDT, "@PARAMS &A\n@PRINT\n").heading(0).unwrap().text, "@PARAMS &A");
}

#[test]
fn a_procedure_of_commands_has_its_parameters_and_remarks() {
    let s = "/REMARK Sorts a file\n/\"  in place\"\n/DECLARE-PARAMETER (FILE,N(INIT=3))\n/X = N \"no more\"\n";
    let non_s = "/BEGIN-PROC PAR=*YES(PROC-PAR=(&FILE,&N=3))\n/REMARK Sorts a file\n/REMARK in place\n/ENDP\n";
    for text in [s, non_s] {
        let heading = index(SDF, text).heading(0).unwrap();
        assert_eq!(heading.text, "PROCEDURE-PARAMETERS=(FILE,N=3)");
        assert_eq!(
            Vec::from_iter(heading.comment.lines().map(str::trim)),
            ["Sorts a file", "in place"]
        );
        assert_eq!(parameters(&heading)[1], ("N", "N=3", Passing::Either, Some("3")));
    }
}

/// The word at the cursor, and the first line of its syntax.
fn help(dialect: Dialect, text: &str) -> Option<String> {
    let (index, line, column) = at_cursor(dialect, text);
    let (piece, help) = index.help(line, column)?;
    Some(format!("{}: {}", index.text(&piece), help.text.lines().next()?))
}

#[test]
fn each_sort_of_word_has_its_help() {
    for (dialect, text, expected) in [
        (HLASM, " act$0r 5", "actr: ACTR count"),
        (HLASM, " MVC$0 A,B", "MVC: MVC operands"),
        (HLASM, "&A SETA 1+$0INDEX('A','B')", "INDEX: INDEX('text','part')"),
        (HLASM, " AIF ('Ä' E$0Q 'B').X", "EQ: (a EQ b)"),
        (HLASM, " LA 1,$0L'FIELD", "L': L'symbol"),
        (HLASM, " DC C'&SYSDATE&SYS$0TIME'", "&SYSTIME: &SYSTIME"),
        (HLASM, "*PROC$0ESS RENT", "*PROCESS: *PROCESS option,..."),
        (EDT, "@@pre$0 & WITH 'A'", "@@pre: @PREFIX ranges WITH string"),
        (EDT, "@IF ERRORS : @$0GO 5", "@GO: @GOTO line"),
        (EDT, "$0@+", "@+: @+ [: line]"),
        (EDT, "@NO$0TE x", "@NOTE: @NOTE [comment]"),
        (SDF, "/L: cop-f$0 A,B", "cop-f: /COPY-FILE FROM-FILE=file,TO-FILE=file"),
        (SDF, "/WRITE-TEXT '&($0LENGTH(A))'", "LENGTH: LENGTH(STRING=string)"),
        (SDF, "/X = 7 M$0OD 2", "MOD: a MOD b"),
        (SDF, "/START-EDT\n@LIM$0", "@LIM: @LIMITS"),
    ] {
        assert_eq!(help(dialect, text).as_deref(), Some(expected), "{text}");
    }
    let (index, line, column) = at_cursor(EDT, "@$0RENUMBER");
    assert!(index.help(line, column).unwrap().1.comment.ends_with("Its shortest form is @R."));
}

#[test]
fn a_word_that_only_looks_like_one_has_none() {
    for (dialect, text) in [
        (HLASM, "* $0AIF"),
        (HLASM, " DC C'$0AIF'"),
        (HLASM, " LR 1,2 $0AIF"),
        (HLASM, " LA 1,$0INDEX(2)"),
        (HLASM, " MACRO\n MVC\n MEND\n $0MVC"),
        (EDT, "$0PRINT"),
        (EDT, "@NOTE see $0@PRINT"),
        (SDF, "/WRITE-TEXT '$0LENGTH(A)'"),
        (SDF, "/$0COPY = 1"),
    ] {
        assert_eq!(help(dialect, text), None, "{text}");
    }
}
