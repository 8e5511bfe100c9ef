//! Every question at every place of texts that are broken.

use ampersat::internal::index::editing::Change;
use ampersat::{Dialect, EDT, HLASM, Options, SDF};
use proptest::prelude::*;
use proptest::sample::Index as Choice;

use super::{applied, cards, index};
use crate::properties::seeded;

const PROGRAM: &str = "*PROCESS OPTABLE(DOS)\n ICTL 1,71,16\n MACRO\n&L M &A,  größe|X00000010\n               &K='x'| 00000020\n\
    .* note\n AIF (INDEX('&A(1)','ä') GT L'F).E,|X\n               (1).E\n&L DC C'&K&&'\n.E MEND\nF M 1,|X\n               K=F\n\
    \x20EXEC CICS X(F)|X\n  Y(F)\nX OPSYN ,\n COPY C\n REPRO\n&D";
const PROCEDURE: &str = "@PROC 1 größe\n@@PARAMS &A,&K='x'\n@@NOTE n\n@@IF #I1 < &A : @@GOTO 2\n@@ON & FIND 'ä' MARK\n@END\n\
    @DO 1('a,b',K=2)\n@QUOTE !\n@:§\n§SET #S1=!a!\n§+: §PRINT";
const JOB: &str = "/SET-PROC-OPT DATA-ESC='$',INPUT-FORMAT=*BY-SDF\n/DECL-PAR (A,B(INIT='ä'))  \"größe\"| 00000010\n/L: IF (LENGTH(A) > 1); GOTO L\n\
    /END-IF &* no\n/CALL P,(A='&(SUBSTR(B,1))',|-00000020\n/B=2)\n/START-EDT\n@GETVAR 'A'=#S1\n@READ '$B'\n/REMARK r";
const PIECES: [&str; 20] = [
    "\n",
    " ",
    "'",
    "\"",
    "(",
    ")",
    ",",
    "&",
    "&(",
    ".",
    "=",
    "-",
    "/",
    "@",
    "#",
    "\t",
    "ä",
    "𝔸",
    "\u{E}",
    "                              ",
];

fn ask_everything(dialect: Dialect, text: &str) {
    let index = index(dialect, text);
    let tokens = index.tokens(0..usize::MAX);
    let start = |at: usize| (tokens[at].piece.line, tokens[at].piece.columns.start);
    for (number, token) in tokens.iter().enumerate() {
        let (line, columns) = (token.piece.line, &token.piece.columns);
        assert_eq!(index.text(&token.piece).chars().count(), columns.len().max(1), "{token:?}");
        assert!(number + 1 == tokens.len() || (line, columns.end) <= start(number + 1));
    }
    assert!(index.folds().iter().all(|fold| fold.lines.end <= index.lines.len() + 1));
    for heading in (0..=index.blocks.len()).filter_map(|block| index.heading(block)) {
        assert!(heading.parameters.iter().all(|one| heading.text.get(one.place.clone()).is_some()));
    }
    for mention in &index.mentions {
        for new in ["Q", "#I9", "Q2345678901234567890"] {
            let _ = index
                .rename(&Vec::from_iter(index.alike(mention)), new)
                .map(|it| applied(&index, it));
        }
    }
    for line in 0..index.lines.len() + 3 {
        let of_line = tokens.iter().filter(|token| token.piece.line == line);
        assert!(of_line.eq(&index.tokens(line..line + 1)), "line {line}");
        let squeezed = |text: &str| text.replace(' ', "").trim_end().to_owned();
        index
            .realigned(line)
            .inspect(|new| assert_eq!(squeezed(&new.1), squeezed(index.line(line))));
        for column in 0..index.line(line).chars().count() + 3 {
            index.help(line, column);
            index.call_at(line, column);
            if let Some(offer) = index.offer(line, column, &Options::default()) {
                let change = Change { piece: offer.typed, text: "A_SUGGESTION".to_owned() };
                let _ = index.rewrite(vec![change]).map(|edits| applied(&index, edits));
            }
        }
    }
}

/// A text of each dialect, into which pieces were put in the place of some characters.
pub(crate) fn damaged_texts() -> impl Strategy<Value = [(Dialect, String); 3]> {
    let harms = prop::collection::vec((any::<Choice>(), any::<Choice>(), 0..6_usize), 0..12);
    harms.prop_map(|harms| {
        [(HLASM, PROGRAM), (EDT, PROCEDURE), (SDF, JOB)].map(|(dialect, text)| {
            let mut text = Vec::from_iter(cards(text).chars());
            for (place, piece, length) in &harms {
                let start = place.index(text.len());
                text.splice(start..text.len().min(start + length), piece.get(&PIECES).chars());
            }
            (dialect, String::from_iter(text))
        })
    })
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn no_question_fails_on_a_damaged_text(texts in damaged_texts()) {
        texts.iter().for_each(|(dialect, text)| ask_everything(*dialect, text));
    }
}

#[test]
fn a_line_of_any_width_can_be_rewritten() {
    let index = index(HLASM, &format!("&A SETA 1{:1$}\n", "", 60_000).replace("  ", "    "));
    let edits = index.rename(&[&index.mentions[0]], "B").unwrap();
    assert_eq!(applied(&index, edits).trim_end(), "&B SETA 1");
    assert!(index.offer(usize::MAX, usize::MAX, &Options::default()).is_none());
}

#[test]
fn no_question_fails_on_a_text_of_nothing_or_of_another_dialect() {
    for dialect in [HLASM, EDT, SDF] {
        for text in ["", "\n", "/", "@", " ", "/-", PROGRAM, PROCEDURE, JOB] {
            ask_everything(dialect, &cards(text));
        }
    }
}
