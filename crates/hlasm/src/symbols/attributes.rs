//! What conditional assembly can ask of ordinary symbols.

use ampersat_core::{Context, inner};

use super::constant::Constant;
use super::lookahead::Lookahead;
use super::settle::evaluating;
use super::{Attributes, Symbols};
use crate::problem::Problem;
use crate::source::key::Key;
use crate::source::sublist;
use crate::source::syntax::Rule;

/// The attributes that are numbers and describe an ordinary symbol.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Measure {
    Length,
    Scale,
    Integer,
    Defined,
}

impl Measure {
    pub(crate) fn letter(self) -> char {
        match self {
            Measure::Length => 'L',
            Measure::Scale => 'S',
            Measure::Integer => 'I',
            Measure::Defined => 'D',
        }
    }
}

/// What a value stands for when an attribute is asked of it.
enum Subject<'a> {
    Null,
    Term,
    Literal(&'a str),
    Symbol(&'a str),
    Other,
}

fn may_follow_term(rest: &str) -> bool {
    rest.is_empty() || rest.starts_with(['+', '-', '*', '/', '('])
}

/// What follows may be wrong for want of the member that defines a symbol. That is not so where
/// a statement only asks whether an operand is omitted or a number, as checks of a call do.
fn note_unknown_symbol(cx: &mut Context) {
    inner::note_reliance(cx);
    if inner::has_met_external(cx) {
        let mut letters =
            cx.line_at(cx.span()).as_bytes().windows(3).filter_map(|three| {
                matches!(three, [b'\'', b'A'..=b'Z', b'\'']).then_some(three[1])
            });
        let is_of_form = |letter| matches!(letter, b'O' | b'N');
        if !(letters.next().is_some_and(is_of_form) && letters.all(is_of_form)) {
            inner::note_unknown(cx);
        }
    }
}

impl Symbols {
    fn subject<'a>(&self, mut value: &'a str, cx: &Context) -> Subject<'a> {
        // Sublists are no deeper than expressions may be; beyond that the value is no symbol.
        for _ in 0..cx.options().limits.nesting {
            let first = sublist::first_entry(value);
            if first.len() == std::mem::replace(&mut value, first).len() {
                break;
            }
        }
        let first_symbol = |text: &'a str| text.split_at(self.alphabet.symbol_length(text));
        let (mut symbol, mut rest) = first_symbol(value);
        // A qualifier bears only on the base register.
        if let Some(qualified) = rest.strip_prefix('.').filter(|_| !symbol.is_empty()) {
            (symbol, rest) = first_symbol(qualified);
        }
        match () {
            () if value.is_empty() => Subject::Null,
            () if cx.rules().term(value, cx.codepage()).is_some() => Subject::Term,
            () if value.starts_with('=') => Subject::Literal(value),
            () if !self.alphabet.is_symbol(symbol) => Subject::Other,
            () if may_follow_term(rest) => Subject::Symbol(symbol),
            () => Subject::Other,
        }
    }

    /// The type of a defined symbol, or U if its statement is only noted. An EQU that gives the type
    /// O is worked through at once.
    fn type_so_far(&self, name: &str) -> Option<char> {
        let symbol = self.layout.named(&Key::of(name)).filter(|_| self.is_defined(name))?;
        Some(if symbol.is_settled { symbol.attributes.ty } else { 'U' })
    }

    fn literal_attributes(&mut self, literal: &str, cx: &mut Context) -> Attributes {
        self.settle(cx);
        // A limit met here stops the run by itself.
        let _ = cx.spend(evaluating(literal));
        let constant = self.layout.first_constant(literal, Rule::literal_head, cx);
        let is_whole = |(constant, end): &(Constant, usize)| {
            constant.has_value && may_follow_term(&literal[*end..])
        };
        constant.filter(is_whole).map_or(Attributes::UNKNOWN, |(constant, _)| constant.attributes)
    }
}

impl Lookahead<'_> {
    /// The attributes of a symbol, looking ahead for it if need be and allowed.
    fn attributes(&mut self, name: &str, look_ahead: bool, cx: &mut Context) -> Attributes {
        let name = Key::of(name);
        self.symbols.settle(cx);
        if look_ahead {
            self.find_symbol(&name, cx);
        }
        let Some(symbol) = self.symbols.layout.named(&name) else {
            note_unknown_symbol(cx);
            return Attributes::UNKNOWN;
        };
        symbol.attributes
    }

    /// The attributes of any text; only a symbol is looked ahead for.
    pub(crate) fn attributes_if_symbol(&mut self, text: &str, cx: &mut Context) -> Attributes {
        self.attributes(text, self.symbols.alphabet.is_symbol(text), cx)
    }

    /// T'. Without `look_ahead` it is only compared with O, and any other letter will do for a symbol
    /// that does not have that type.
    pub(crate) fn type_of(&mut self, value: &str, look_ahead: bool, cx: &mut Context) -> char {
        match self.symbols.subject(value, cx) {
            Subject::Null => 'O',
            Subject::Term => 'N',
            Subject::Literal(literal) => self.symbols.literal_attributes(literal, cx).ty,
            Subject::Symbol(name) if look_ahead => self.attributes(name, true, cx).ty,
            Subject::Symbol(name) => self.symbols.type_so_far(name).unwrap_or_else(|| {
                note_unknown_symbol(cx);
                'U'
            }),
            Subject::Other => 'U',
        }
    }

    /// The attribute, or else what is wrong and the value to go on with.
    pub(crate) fn measure(
        &mut self,
        measure: Measure,
        value: &str,
        cx: &mut Context,
    ) -> Result<i32, (Problem, i32)> {
        let letter = measure.letter();
        let (attributes, name) = match (self.symbols.subject(value, cx), measure) {
            (Subject::Symbol(name), Measure::Defined) => {
                let is_defined = self.symbols.is_defined(name);
                if !is_defined {
                    note_unknown_symbol(cx);
                }
                return Ok(is_defined.into());
            }
            (Subject::Literal(literal), Measure::Defined) => {
                self.symbols.settle(cx);
                return Ok(self.symbols.layout.counters.has_literal(literal).into());
            }
            (Subject::Symbol(name), _) => (self.attributes(name, true, cx), name),
            (Subject::Literal(literal), _) => {
                (self.symbols.literal_attributes(literal, cx), literal)
            }
            _ => return Err((Problem::AttributeOfNoSymbol { letter, value: value.into() }, 0)),
        };
        let missing = || match attributes.length {
            Some(_) => (Problem::NotANumber(letter, name.to_owned()), 0),
            None => (Problem::NoAttribute(letter, name.to_owned()), 0),
        };
        match measure {
            Measure::Scale => attributes.digits.map(|digits| digits.0).ok_or_else(missing),
            Measure::Integer => attributes.digits.map(|digits| digits.1).ok_or_else(missing),
            _ => attributes.length.ok_or_else(|| (Problem::NoLength(name.to_owned()), 1)),
        }
    }
}
