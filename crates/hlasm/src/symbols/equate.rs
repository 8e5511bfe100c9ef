//! The operands of EQU.

use std::ops::RangeInclusive;

use ampersat_charset::seek;
use ampersat_core::{Context, cost, self_defining_term};

use super::counter::Address;
use super::expression::Environment;
use super::{ASSEMBLER_TYPES, Attributes, Layout, State, Symbols};
use crate::operations::Operations;
use crate::problem::Problem;
use crate::source::key::Key;
use crate::source::scan::{self, Syntax};
use crate::source::syntax::{Rule, Tree};

const LENGTHS: RangeInclusive<i32> = 0..=65535;

/// The operands of EQU, with the first that cannot be used.
pub(super) struct Equate {
    pub(super) value: Option<Address>,
    pub(super) attributes: Attributes,
    pub(super) problem: Option<Problem>,
}

/// An operand that must be absolute.
enum Number {
    Omitted,
    Known(i32),
    /// The assembler may well know it.
    Unknown,
    Wrong,
}

/// Whether the operands after the first are right whatever the symbols are, and do not give the
/// type of an omitted operand.
fn is_plainly_right(operands: &str, cx: &Context) -> bool {
    let mut later = scan::split(operands, Syntax::Value).skip(1).map(|at| &operands[at]);
    let mut number = || match later.next() {
        None | Some("") => Some(0),
        Some(text) => self_defining_term(text, cx.codepage(), false),
    };
    number().is_some_and(|length| LENGTHS.contains(&length))
        && number()
            .and_then(|code| type_of_code(code, cx))
            .is_some_and(|ty| !matches!(ty, 'O' | 'o'))
        && later.next().is_none()
}

fn type_of_code(code: i32, cx: &Context) -> Option<char> {
    cx.codepage().character(code.try_into().ok()?)
}

impl Symbols {
    /// Checks the EQU that was noted last. Only its later operands can be wrong for us, and most
    /// need no look at the statements before.
    #[inline]
    pub(crate) fn check_equate(&mut self, operands: &str, cx: &mut Context) -> Result<(), Problem> {
        if !seek::has(operands, b',') || is_plainly_right(operands, cx) {
            return Ok(());
        }
        self.settle(cx).map_or(Ok(()), Err)
    }

    /// The operands with a term for each O', which may change before the notes are worked through.
    pub(crate) fn with_operation_kinds(
        &self,
        operands: &str,
        operations: &Operations,
        cx: &mut Context,
    ) -> String {
        // A limit met here stops the run by itself.
        let _ = cx.spend(cost::PARSER + cost::parsing(operands.len()));
        let (mut replaced, mut from) = (String::new(), 0);
        for operand in scan::split(operands, Syntax::Value) {
            let text = &operands[operand.clone()];
            let Some(tree) = self.layout.parse(Rule::ordinary_only, text, cx) else { continue };
            for pair in tree.pairs().at_any_depth().filter(|pair| pair.as_rule() == Rule::attribute)
            {
                let (letter, name) = pair.as_str().split_at(2);
                if letter.eq_ignore_ascii_case("O'") && self.alphabet.is_symbol(name) {
                    replaced += &operands[from..operand.start + pair.range().start];
                    replaced += &format!("C'{}'", operations.kind(name));
                    from = operand.start + pair.range().end;
                }
            }
        }
        replaced + &operands[from..]
    }
}

impl Layout {
    /// Reads the operands of EQU. Lookahead, which has no `here`, takes only self-defining terms.
    pub(super) fn equate(&self, operands: &str, here: Option<Address>, cx: &mut Context) -> Equate {
        let mut parts = scan::split(operands, Syntax::Value).map(|at| &operands[at]);
        let tree = self.parse(Rule::ordinary_only, parts.next().unwrap_or_default(), cx);
        let environment = Environment { layout: self, here };
        let expression = tree.as_ref().and_then(Tree::first);
        let length = expression.and_then(|expression| environment.length(expression));
        let value = expression
            .filter(|_| here.is_some())
            .and_then(|expression| environment.value(expression, cx));
        let mut equate = Equate {
            value,
            attributes: Attributes { length, ..Attributes::UNKNOWN },
            problem: None,
        };

        match self.number(parts.next(), here, cx) {
            Number::Known(length) if LENGTHS.contains(&length) => {
                equate.attributes.length = Some(length)
            }
            Number::Omitted => {}
            Number::Unknown => equate.attributes.length = None,
            _ => equate.problem = Some(Problem::EquLength),
        }
        let ty = match self.number(parts.next(), here, cx) {
            Number::Known(code) => type_of_code(code, cx),
            Number::Omitted | Number::Unknown => Some('U'),
            Number::Wrong => None,
        };
        match ty {
            Some(ty) => equate.attributes.ty = ty,
            None => equate.problem = equate.problem.or(Some(Problem::EquType)),
        }
        if let Number::Known(program_type) = self.number(parts.next(), here, cx) {
            equate.attributes.program_type = Some(program_type);
        }
        if let Some(text) = parts.next().filter(|text| !text.is_empty()) {
            let known = ASSEMBLER_TYPES.iter().position(|name| name.eq_ignore_ascii_case(text));
            equate.attributes.assembler_type = known.map(|index| index as u8);
            let unknown = Problem::Operand(format!(
                "the assembler type must be one of {}",
                ASSEMBLER_TYPES.join(", ")
            ));
            equate.problem = equate.problem.or(known.is_none().then_some(unknown));
        }
        equate
    }

    fn number(&self, operand: Option<&str>, here: Option<Address>, cx: &mut Context) -> Number {
        let Some(text) = operand.filter(|text| !text.is_empty()) else { return Number::Omitted };
        if here.is_none() {
            let term = self_defining_term(text, cx.codepage(), false);
            return term.map_or(Number::Unknown, Number::Known);
        }
        match self.value(text, here, cx) {
            Some(Address { stretch: None, offset }) => Number::Known(offset),
            None if self.may_be_known_to_assembler(text, cx) => Number::Unknown,
            _ => Number::Wrong,
        }
    }

    /// An absent macro may define any symbol and take any room. An alignment that is not known
    /// hides only the distances between symbols.
    fn may_be_known_to_assembler(&self, expression: &str, cx: &Context) -> bool {
        let Some(tree) = self.parse(Rule::ordinary_only, expression, cx) else { return false };
        let is_defined = |name: &str| self.table.get(&Key::of(name)) == Some(&State::Defined);
        let mut symbols = tree.pairs().at_any_depth().filter(|pair| pair.as_rule() == Rule::symbol);
        self.lacks_statements
            || self.counters.has_unknown_padding()
                && symbols.all(|symbol| is_defined(symbol.as_str()))
    }
}
