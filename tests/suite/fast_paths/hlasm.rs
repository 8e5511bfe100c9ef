//! HLASM's short cuts. Most tests write a statement a second time, in a way that no short cut takes.

use std::collections::BTreeMap;
use std::thread;

use ampersat::{HLASM, MemoryHost, Options, Report, Session, Value};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::properties::seeded;
use crate::support::{codes, run};

fn expanded(source: &str) -> (Session, Report) {
    run(HLASM, Options::default(), MemoryHost::new(), source)
}

/// The variables that typed statements leave, and the code and line of each diagnostic.
fn outcome(statements: &str) -> (Vec<(String, Value)>, Vec<String>) {
    let mut session = Session::new(HLASM).unwrap();
    let diagnostics = session.eval(statements).diagnostics;
    let places = diagnostics.iter().map(|found| format!("{} in line {}", found.code, found.line));
    (session.variables(), places.collect())
}

/// Few shapes with many numbers, so that most have been met before. Some are faulty.
fn expression() -> impl Strategy<Value = String> {
    let term = "[0-9]{1,2}|[0-9]{10}|X'[09AF]'|B'[012]'|C'[17A]'|&N[12]|'[17A]'|K'&N[12]";
    let operator = select(&["+", "*", "/", " LT ", " EQ ", " AND ", " SLL ", ""][..]);
    (term, vec((operator, term), 0..3)).prop_map(|(first, later)| {
        later.iter().fold(first, |text, (operator, term)| text + operator + term)
    })
}

fn sublist_entry() -> impl Strategy<Value = &'static str> {
    let flat = select(&["", "A", "b1", "*+4", "-1", "ä", "A.B", "#$"][..]);
    let nested = select(&["(X,Y)", "()", "0(4,5)", "'a,b'", "C')'", "L'A", "''''"][..]);
    prop_oneof![8 => flat, 1 => nested]
}

proptest! {
    #![proptest_config(seeded(300))]

    /// `T'X EQ 'O'` needs no layout of the statements so far, and a comparison with a variable does.
    #[test]
    fn whether_a_symbol_is_omitted_is_told_as_by_its_type(
        definitions in vec("DS F|LR 1,2|CSECT|EQU 1|EQU 1,2,(C'[OFo]'|214|X'D6'|S0|T'S0)|USING \\*,1", 1..5),
    ) {
        let [quick, plain] = ["'O'", "'&O'"].map(|omitted| {
            let ask = |(at, definition)| format!("S{at} {definition}\n&B({at}+1) SETB (T'S{at} EQ {omitted})\n");
            outcome(&format!("&O SETC 'O'\n{}", definitions.iter().enumerate().map(ask).collect::<String>()))
        });
        prop_assert_eq!(quick, plain);
    }

    /// The parse of an operand of more than 255 bytes is not remembered.
    #[test]
    fn a_remembered_shape_gives_what_a_fresh_parse_gives(expression in expression()) {
        let [remembered, fresh] = [" ".to_owned(), " ".repeat(300)].map(|padding| {
            let sets = ["A", "B", "C"].map(|ty| format!("&{ty} SET{ty} ({padding}{expression})\n"));
            outcome(&format!("&N1 SETA 3\n&N2 SETA 40\n{}", sets.concat()))
        });
        prop_assert_eq!(remembered, fresh);
    }

    /// A new thread remembers no shape, and each of these statements has a syntax of its own.
    #[test]
    fn an_operand_gives_the_same_after_other_statements_had_it(operand in "[0-9]{1,2}[FH]?|[1-9][+*][0-9]|[CX]'[1A]'") {
        for statement in ["&A SETA", "X EQU", "X DS", " ACTR", " LCLA"] {
            let statements = format!("{statement} {operand}\n&T SETC T'X\n&V SETA X");
            let alone = thread::scope(|scope| scope.spawn(|| outcome(&statements)).join().unwrap());
            prop_assert_eq!(outcome(&statements), alone);
        }
    }

    /// A flat list is cut in one pass, a nested one by the scanner, and a long one only once.
    #[test]
    fn a_sublist_has_the_entries_that_it_was_made_of(entries in vec(sublist_entry(), 1..6)) {
        let long = "L".repeat(130);
        for last in ["Z", "(Z)", &long] {
            let entries = [&entries[..], &[last]].concat();
            let mut session = Session::new(HLASM).unwrap();
            let report = session.eval(&format!(
                "GBLA &N\nGBLC &E(9)\nMACRO\nCUT &P\nGBLA &N\nGBLC &E(9)\n&N SETA N'&P\n\
                 &E(1) SETC '&P(1)','&P(2)','&P(3)','&P(4)','&P(5)','&P(6)','&P(7)'\nMEND\n CUT ({})",
                entries.join(",")
            ));
            prop_assert_eq!(codes(&report), [""; 0]);
            prop_assert_eq!(session.get("&N"), Some(Value::Int(entries.len() as i32)));
            for index in 0..7 {
                let expected = entries.get(index).copied().unwrap_or_default();
                prop_assert_eq!(session.get(&format!("&E({})", index + 1)), Some(expected.into()));
            }
        }
    }

    /// A term in parentheses is not plain.
    #[test]
    fn an_equ_of_plain_terms_is_checked_as_any_other(
        terms in vec("|[0-9]{1,3}|6553[56]|25[56]|C'[AF]{1,2}'|X'F{2,5}'|C'[ARG]'", 1..5),
    ) {
        let [plain, enclosed] = [("", ""), ("(", ")")].map(|(open, close)| {
            let written = |term: &String| match term.is_empty() {
                true => ",".to_owned(),
                false => format!(",{open}{term}{close}"),
            };
            let later: String = terms.iter().map(written).collect();
            outcome(&format!("X EQU 1{later}\n DS F\n&L SETA L'X\n&T SETC T'X"))
        });
        prop_assert_eq!(plain, enclosed);
    }

    /// Symbols are only noted until conditional assembly asks about one.
    #[test]
    fn symbols_worked_out_late_are_those_worked_out_at_once(
        statements in vec("DS [CHFD]|DC [1-3]CL[1-9]'A'|LR 1,2|L 1,=F'[12]'|LTORG|CNOP 2,8|EQU \\*|ORG \\*\\+3", 1..9),
    ) {
        let [late, at_once] = ["&ASKED SETA 1", "&ASKED SETA L'FIRST"].map(|between| {
            let named = |(text, number)| format!("S{number} {text}\n{between}\n");
            let probe = |number| format!("D{number} EQU S{number}-FIRST\n&D({number}) SETA D{number},L'S{number}\n");
            let (named, probes) = (statements.iter().zip(1..).map(named), (1..=statements.len()).map(probe));
            outcome(&format!("FIRST DS C\n{}", named.chain(probes).collect::<String>()))
        });
        prop_assert_eq!(late, at_once);
    }

    /// The bounds of the fields are found at once if the first sixteen columns show them all.
    #[test]
    fn fields_in_the_usual_columns_are_cut_as_any_others(
        name in "|[A-D]{1,14}|&V|&V\\(1\\)|&V\\(1 OR 2\\)",
        operation in "SETA|LR|DC|LARL|&OP",
        operands in "|1|1,2 a remark|\\(1 OR 2\\)|C' '",
        (before, after) in (1..12usize, 1..10usize),
    ) {
        let wide_name = name.replacen(' ', &" ".repeat(16), 1);
        let [usual, far] = [(name, before), (wide_name, 17)].map(|(name, before)| {
            let line = format!("{name}{:before$}{operation}{:after$}{operands}", "", "");
            let (session, report) = expanded(&format!("&OP SETC 'LR'\n{line:40}\n"));
            (session.variables(), codes(&report), report.output)
        });
        let words = |lines: &[String]| lines.concat().split_whitespace().collect::<Vec<_>>().join(" ");
        prop_assert_eq!((&usual.0, &usual.1, words(&usual.2)), (&far.0, &far.1, words(&far.2)));
    }

    /// A name of up to 15 bytes is packed into two words, and put in upper case there.
    #[test]
    fn names_differ_only_as_their_upper_case_does(
        stem in "[aAzZ$#@_][aAzZ$#@_09]{0,17}",
        endings in vec(("[aAzZ0]{0,2}", any::<bool>()), 1..12),
    ) {
        let (mut statements, mut expected) = (String::new(), BTreeMap::new());
        for ((ending, in_lower_case), value) in endings.iter().zip(1..) {
            let name = format!("&{}{ending}", if *in_lower_case { stem.to_lowercase() } else { stem.clone() });
            statements += &format!("{name} SETA {value}\n");
            expected.insert(name.to_uppercase(), Value::Int(value));
        }
        prop_assert_eq!(BTreeMap::from_iter(outcome(&statements).0), expected);
    }

    #[test]
    fn index_and_find_give_what_a_loop_over_characters_gives(
        text in "[a-f]{0,40}|[a-fä]{0,40}",
        wanted in "[a-f]|[a-fä]{1,3}|[f-z]{15,18}",
    ) {
        let characters: Vec<char> = text.chars().collect();
        let column = |is_hit: &dyn Fn(&[char]) -> bool| {
            let hit = (0..characters.len()).find(|&at| is_hit(&characters[at..]));
            Value::Int(hit.map_or(0, |at| at as i32 + 1))
        };
        let index = column(&|rest| rest.starts_with(&wanted.chars().collect::<Vec<_>>()));
        let find = column(&|rest| wanted.contains(rest[0]));
        let (found, _) = outcome(&format!("&F SETA FIND('{text}','{wanted}')\n&I SETA INDEX('{text}','{wanted}')"));
        prop_assert_eq!(found, [("&F".to_owned(), find), ("&I".to_owned(), index)]);
    }
}
