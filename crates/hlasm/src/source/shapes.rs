//! Parsing each shape of operand once.
//!
//! Most operands differ from an earlier one only in their names and numbers, which the grammar does
//! not tell apart. So pest is given a shape, with one character for each of these, and a thread
//! remembers the answer. That depends on nothing but the rule and the shape, so no run can tell what
//! ran before it.

use std::cell::RefCell;

use ampersat_charset::seek::packed;
use ampersat_grammars::hlasm::{Parser, Rule};
use foldhash::HashMap;
use pest::Parser as _;
use pest::error::InputLocation;

use super::alphabet::is_ascii_symbol_character;
use super::tree::{Nodes, moved, nodes};

/// A longer operand is hardly met again.
const LONGEST_SHAPE: usize = u8::MAX as usize;
/// When a thread holds more than this, it forgets all. No run's limit counts these bytes.
const MOST_BYTES: usize = 2 << 20;
/// What an entry takes besides its shape and its nodes.
const ENTRY_BYTES: usize = 128;

/// The words that the grammar tells from other names, in upper case.
const KEYWORDS: [u64; 23] = {
    let words = [
        "EQ", "NE", "AND", "OR", "GT", "LT", "LE", "GE", "XOR", "SLA", "SLL", "SRA", "SRL", "FIND",
        "INDEX", "NOT", "BYTE", "DOUBLE", "LOWER", "SIGNED", "UPPER", "SYSPARM", "SYSPARMQ",
    ];
    let (mut numbers, mut index) = ([0; 23], 0);
    while index < words.len() {
        let mut bytes = [0; 8];
        bytes.split_at_mut(words[index].len()).0.copy_from_slice(words[index].as_bytes());
        numbers[index] = u64::from_le_bytes(bytes);
        index += 1;
    }
    numbers
};

/// The nodes, or where the text stops fitting the rule.
type Parsed = Result<Nodes, usize>;

/// The shape of one text.
struct Shape {
    text: [u8; LONGEST_SHAPE + 1],
    /// The rule's number, and then the shape.
    key: [u8; LONGEST_SHAPE + 1],
    /// For each offset in the shape, that in the text.
    offsets: [u8; LONGEST_SHAPE + 1],
}

impl Default for Shape {
    fn default() -> Shape {
        Shape { text: [0; _], key: [0; _], offsets: [0; _] }
    }
}

#[derive(Default)]
struct Shapes {
    known: HashMap<Box<[u8]>, Parsed>,
    bytes: usize,
    last: Shape,
}

thread_local! {
    static SHAPES: RefCell<Shapes> = RefCell::default();
}

fn parse_anew(rule: Rule, text: &str) -> Parsed {
    Parser::parse(rule, text).map(nodes).map_err(|error| match error.location {
        InputLocation::Pos(at) | InputLocation::Span((at, _)) => at,
    })
}

fn is_keyword(word: &[u8]) -> bool {
    const CASE_BITS: u64 = u64::from_le_bytes([b'a' ^ b'A'; 8]);
    (2..=8).contains(&word.len()) && KEYWORDS.contains(&(packed(word) & !CASE_BITS))
}

/// Whether the grammar may look at the letters of a word, which has these bytes around it.
#[inline]
fn is_spelt_out(rule: Rule, before: u8, word: &[u8], after: u8) -> bool {
    match before {
        // It may be an attribute, or the type of a term.
        _ if after == b'\'' && word.len() <= 2 => true,
        b'&' => false,
        // It may start a constant.
        b'=' | b')' => true,
        b',' if matches!(rule, Rule::constants | Rule::constant_head) => true,
        _ => is_keyword(word),
    }
}

const DIGIT: u8 = 1;
const LETTER: u8 = 2;

/// What each byte is, or 0 if it is no part of a word.
const CLASSES: [u8; 256] = {
    let (mut classes, mut byte) = ([0; 256], 0);
    while byte < 128 {
        let class = if u8::is_ascii_digit(&byte) { DIGIT } else { LETTER };
        classes[byte as usize] = if is_ascii_symbol_character(byte) { class } else { 0 };
        byte += 1;
    }
    classes
};

impl Shape {
    /// Takes the shape of a text, and returns its length.
    #[inline(never)]
    fn take(&mut self, rule: Rule, text: &[u8]) -> usize {
        // Offsets of one byte need no check of their bounds, and the zero ends the last word.
        let end = text.len() as u8;
        self.text[..text.len()].copy_from_slice(text);
        (self.text[text.len()], self.key[0]) = (0, rule as u8);
        let byte_at = |offset: u8| self.text[usize::from(offset)];
        let class_at = |offset: u8| CLASSES[usize::from(byte_at(offset))];
        let mut length = 0_u8;
        let mut put = |byte: u8, offset: u8| {
            self.offsets[usize::from(length)] = offset;
            length += 1;
            self.key[usize::from(length)] = byte;
        };
        let (mut before, mut next) = (b',', 0);
        while next < end {
            let (start, first) = (next, class_at(next));
            next += 1;
            if first == 0 {
                before = byte_at(start);
                put(before, start);
                continue;
            }
            let mut classes = first;
            while let class @ 1.. = class_at(next) {
                (classes, next) = (classes | class, next + 1);
            }
            let word = || &text[start.into()..next.into()];
            match (first, classes) {
                (_, DIGIT) => put(b'0', start),
                (LETTER, _) if !is_spelt_out(rule, before, word(), byte_at(next)) => {
                    put(b'$', start)
                }
                _ => (start..next)
                    .for_each(|at| put(if class_at(at) == DIGIT { b'0' } else { byte_at(at) }, at)),
            }
        }
        self.offsets[usize::from(length)] = end;
        length.into()
    }
}

impl Shapes {
    fn parse(&mut self, rule: Rule, text: &str) -> Parsed {
        let length = self.last.take(rule, text.as_bytes());
        let (key, offsets) = (&self.last.key[..=length], &self.last.offsets);
        let in_text = |parsed: &Parsed| match parsed {
            Ok(nodes) if length == text.len() => Ok(nodes.clone()),
            Ok(nodes) => Ok(moved(nodes, |offset| offsets[usize::from(offset as u8)].into())),
            Err(offset) => Err(offsets[*offset].into()),
        };
        if let Some(parsed) = self.known.get(key) {
            return in_text(parsed);
        }
        let parsed = parse_anew(rule, &String::from_utf8_lossy(&key[1..]));
        if self.bytes > MOST_BYTES {
            (self.known, self.bytes) = Default::default();
        }
        self.bytes += ENTRY_BYTES + length + parsed.as_deref().map_or(0, size_of_val);
        in_text(self.known.entry(key.into()).or_insert(parsed))
    }
}

pub(super) fn parse(rule: Rule, text: &str) -> Parsed {
    match text.len() > LONGEST_SHAPE {
        true => parse_anew(rule, text),
        false => SHAPES.with_borrow_mut(|shapes| shapes.parse(rule, text)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GRAMMAR: &str = include_str!("../../../../grammars/hlasm.pest");

    /// The words in the grammar's strings.
    fn words() -> impl Iterator<Item = &'static str> {
        let rules = GRAMMAR.lines().filter(|line| !line.trim_start().starts_with("//"));
        let strings = rules.flat_map(|rule| rule.split('"').skip(1).step_by(2));
        strings
            .map(|text| text.trim_end_matches('('))
            .filter(|text| text.starts_with(char::is_alphabetic))
    }

    #[test]
    fn every_word_of_the_grammar_is_a_keyword() {
        assert!(words().filter(|word| word.len() > 1).all(|word| is_keyword(word.as_bytes())));
    }

    #[test]
    fn a_shape_is_parsed_as_its_text_is() {
        use Rule::*;
        let examples = [
            (set_operands, "&A1(2,&B)+12*K'&LIST,'AB&C.D'(1,*).(3)'XY',X2A('0F'),L'=CL12'A B'"),
            (one_operand, "(NOT T'&SYSLIST(10) EQ 'O' AND &(X&I) GT 255 OR UPPER 'A' LT C'AB')"),
            (aif_operands, "(L'USE.FIELD NE 10 XOR (&A SLL 2)).NEXT,(D'NAME).L2"),
            (ago_operands, "(&INDEX).ONE,.TWO"),
            (declaration, "&TABLE(100)"),
            (set_target, "&(P&N)(&I+1)"),
            (parameter, "&KEY=(ABC,12)"),
            (model, "=A(&NAME.+12),&&X,L'&SYM(1)"),
            (constants, "12CL80'IT''S',AL2(END-START,L'FIELD),(N+1)FDS(2)E-3'1.5',XL.12'0A'"),
            (constant_head, "2CAP(TYPE)L(LEN*2)'TEXT',REST"),
            (literal_head, "=3AL3(BUFFER+16,C'AB')+4"),
            (ordinary_only, "-(TOP-*+L'AREA)/X'10'*CA'AB'+T'=F'10'"),
            (mnote, "LEVEL+12,'NO SUCH NAME'"),
            (ainsert, "' DC F''10'' ',BACK"),
            (parm, "OBJECT,SYSPARM(AB(12)),XREF(SHORT)"),
            (options, "COMPAT(SYSLIST,NOCASE),SYSPARMQ('A,B')"),
        ];
        let marks = "' ' ( ) , . & = + - * 1 23 AB NAME x9 $ _ CL8 CA eq Not é".split(' ');
        let pieces = Vec::from_iter(words().chain(marks).chain([" "; 3]));
        let mut state = 1_u64;
        let mut below = |limit: usize| {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (state >> 33) as usize % limit
        };
        let mut fitting = 0;
        for round in 0..60_000 {
            let (rule, example) = examples[round % examples.len()];
            let mut parts = Vec::from_iter(example.split_inclusive(|c: char| !c.is_alphanumeric()));
            for _ in 0..below(4) {
                let at = below(parts.len());
                match below(3) {
                    0 if parts.len() > 1 => drop(parts.remove(at)),
                    1 => {
                        parts[at] = &parts[at][parts[at].floor_char_boundary(parts[at].len() - 1)..]
                    }
                    _ => parts.insert(at, pieces[below(pieces.len())]),
                }
            }
            let text = parts.concat();
            let whole = parse_anew(rule, &text);
            fitting += usize::from(whole.is_ok());
            assert_eq!(parse(rule, &text), whole, "{rule:?} {text}");
        }
        assert!((20_000..50_000).contains(&fitting), "{fitting}");
    }

    #[test]
    fn the_grammar_names_digits_only_as_a_whole() {
        let grammar = GRAMMAR.replace("'0'..'9'", "");
        let rules = grammar.lines().filter(|line| !line.trim_start().starts_with("//"));
        for rule in rules {
            let literals = rule.split('"').skip(1).step_by(2);
            let has_digit = |text: &str| text.contains(|c: char| c.is_ascii_digit());
            assert!(!literals.chain(rule.split("..").skip(1)).any(has_digit), "{rule}");
            assert!(!rule.contains("_DIGIT"), "{rule}");
        }
    }
}
