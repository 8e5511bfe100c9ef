//! Lowering the parsed text of a field: precedence and types for the grammar's flat chains.

mod function;
pub(super) mod variable;

use std::ops::Range;

use ampersat_core::ir::{Bool, Comparison, Int, IntOp, Mark, Operand, Text};
use ampersat_core::{Message, Span, inner, self_defining_term};

use super::effect::{Action, Effect};
use super::names::Names;
use super::{Build, Lowered};
use crate::problem::Problem;
use crate::source::alphabet::upper;
use crate::source::located::Located;
use crate::source::syntax::{self, Pair, Pairs, Rule};

/// Lowers the parsed text of one field.
pub(super) struct Lowering<'a, 'b> {
    pub(super) names: Names<'a>,
    pub(super) b: &'a mut Build<'b>,
    source: &'a Located<'a>,
    /// Whether AND, OR, XOR and NOT are logical rather than bitwise, and relations exist.
    pub(super) is_logical: bool,
    depth: usize,
}

impl<'a, 'b> Lowering<'a, 'b> {
    pub(super) fn new(
        names: &'a mut Names<'_>,
        source: &'a Located<'a>,
        b: &'a mut Build<'b>,
    ) -> Self {
        Lowering { names: names.reborrow(), b, source, is_logical: false, depth: 0 }
    }

    pub(super) fn span(&self, pair: Pair<'_>) -> Span {
        self.source.span(pair.range())
    }

    pub(super) fn act(&mut self, action: Action) {
        self.b.effect(Effect(action));
    }
}

/// Parses a field and lowers it. `kind` says what a syntax error is an error in.
pub(super) fn with_parsed<T>(
    names: &mut Names<'_>,
    source: &Located<'_>,
    rule: Rule,
    kind: fn(String) -> Problem,
    b: &mut Build<'_>,
    lower: impl FnOnce(&mut Lowering<'_, '_>, Pairs<'_>) -> Lowered<T>,
) -> Lowered<T> {
    let tree = syntax::parse(rule, source, names.alphabet, &b.options().limits)
        .map_err(|failure| failure.message(source, kind))?;
    lower(&mut Lowering::new(names, source, b), tree.pairs())
}

/// The operands of an expression that are still to come.
#[derive(Clone)]
struct Chain<'a> {
    upcoming: Option<Pair<'a>>,
    later: Pairs<'a>,
    /// Where the last operand that was taken ends.
    end: usize,
}

impl<'a> Chain<'a> {
    fn of(expression: Pair<'a>) -> Chain<'a> {
        let mut later = expression.into_inner();
        Chain { upcoming: later.next(), later, end: 0 }
    }

    fn next(&mut self) -> Option<Pair<'a>> {
        let pair = std::mem::replace(&mut self.upcoming, self.later.next())?;
        self.end = pair.range().end;
        Some(pair)
    }

    fn next_if(&mut self, wanted: impl FnOnce(Pair<'a>) -> bool) -> Option<Pair<'a>> {
        if self.upcoming.is_some_and(wanted) { self.next() } else { None }
    }

    /// The operator before the next operand.
    #[inline(always)]
    fn operator(&self) -> Option<&'a str> {
        let gap = self.upcoming?.gap_from(self.end);
        Some(if gap.len() == 1 && gap != " " { gap } else { gap.trim_ascii() })
    }
}

/// Whether an expression has a relation anywhere outside its strings.
pub(super) fn has_relation(expression: Pair<'_>) -> bool {
    let mut chain = Chain::of(expression);
    while let Some(operand) = chain.next() {
        let is_inside = operand.as_rule() == Rule::group && has_relation(operand);
        if is_inside || chain.operator().and_then(relation).is_some() {
            return true;
        }
    }
    false
}

/// A value with its place in the field.
#[derive(Clone)]
pub(super) struct Term {
    pub(super) value: Operand,
    pub(super) range: Range<usize>,
    /// Whether it starts with a call of a character function.
    is_call: bool,
}

#[derive(Clone, Copy)]
enum Infix {
    Arithmetic(IntOp),
    Logical(IntOp),
    Relation(Comparison),
    Search { any_character: bool },
    Join,
}

/// How tightly operators bind; higher is tighter.
mod binding {
    pub(super) const LOOSEST: u8 = 0;
    pub(super) const NOT: u8 = 4;
    pub(super) const RELATION: u8 = 5;
    pub(super) const SUM: u8 = 7;
    pub(super) const JOIN: u8 = 10;
}

fn relation(word: &str) -> Option<Comparison> {
    Some(match &*upper(word) {
        "EQ" => Comparison::Equal,
        "NE" => Comparison::NotEqual,
        "LT" => Comparison::Less,
        "LE" => Comparison::LessOrEqual,
        "GT" => Comparison::Greater,
        "GE" => Comparison::GreaterOrEqual,
        _ => return None,
    })
}

fn infix(word: &str, is_logical: bool) -> (Infix, u8) {
    let shift = |op| (Infix::Arithmetic(op), if is_logical { 6 } else { 1 });
    let bits = |op, logical_level| {
        if is_logical { (Infix::Logical(op), logical_level) } else { (Infix::Arithmetic(op), 2) }
    };
    match word.as_bytes() {
        b"+" => return (Infix::Arithmetic(IntOp::Add), binding::SUM),
        b"-" => return (Infix::Arithmetic(IntOp::Subtract), binding::SUM),
        b"*" => return (Infix::Arithmetic(IntOp::Multiply), 8),
        b"/" => return (Infix::Arithmetic(IntOp::Divide), 8),
        b"." | b"" => return (Infix::Join, binding::JOIN),
        _ => {}
    }
    match &*upper(word) {
        "XOR" => bits(IntOp::Xor, 1),
        "OR" => bits(IntOp::Or, 2),
        "AND" => bits(IntOp::And, 3),
        "SLA" => shift(IntOp::ShiftLeftSigned),
        "SLL" => shift(IntOp::ShiftLeft),
        "SRA" => shift(IntOp::ShiftRightSigned),
        "SRL" => shift(IntOp::ShiftRight),
        "FIND" => (Infix::Search { any_character: true }, 9),
        "INDEX" => (Infix::Search { any_character: false }, 9),
        other => relation(other).map_or((Infix::Join, binding::JOIN), |when| {
            (Infix::Relation(when), binding::RELATION)
        }),
    }
}

impl Lowering<'_, '_> {
    fn chain(&mut self, expression: Pair<'_>) -> Lowered<Term> {
        let range = expression.range();
        let term = self.operators(&mut Chain::of(expression), binding::LOOSEST)?;
        Ok(Term { range, ..term })
    }

    /// An `expression` or `group` of whatever type it has.
    pub(super) fn any(&mut self, expression: Pair<'_>) -> Lowered<Operand> {
        let start = self.b.mark();
        Ok(match self.chain(expression)?.value {
            Operand::Int(int) => self.b.end_expression(start, int).into(),
            other => other,
        })
    }

    pub(super) fn int(&mut self, expression: Pair<'_>) -> Lowered<Int> {
        let start = self.b.mark();
        let term = self.chain(expression)?;
        let int = self.as_int(&term)?;
        Ok(self.b.end_expression(start, int))
    }

    pub(super) fn truth(&mut self, expression: Pair<'_>) -> Lowered<Bool> {
        let start = self.b.mark();
        let term = self.chain(expression)?;
        self.as_truth(&term, start)
    }

    pub(super) fn text(&mut self, expression: Pair<'_>) -> Lowered<Text> {
        let term = self.chain(expression)?;
        self.as_text(&term)
    }

    fn fault_in(&self, term: &Term, problem: fn(String) -> Problem, what: &str) -> Message {
        problem(what.to_owned()).at(self.source.span(term.range.clone()))
    }

    pub(super) fn as_int(&mut self, term: &Term) -> Lowered<Int> {
        match term.value {
            Operand::Text(_) => {
                let kind = if self.is_logical { Problem::Logical } else { Problem::Arithmetic };
                Err(self.fault_in(term, kind, "a string stands where a number is needed"))
            }
            number => Ok(self.b.to_int(number)),
        }
    }

    /// `start` is where the term's instructions begin.
    fn as_truth(&mut self, term: &Term, start: Mark) -> Lowered<Bool> {
        if let Operand::Bool(truth) = term.value {
            return Ok(truth);
        }
        let int = self.as_int(term)?;
        let int = self.b.end_expression(start, int);
        Ok(self.b.to_bool(int))
    }

    pub(super) fn as_text(&mut self, term: &Term) -> Lowered<Text> {
        let Operand::Text(text) = term.value else {
            let problem = self.fault_in(term, Problem::Character, "a string is needed here");
            return Err(
                problem.hint("a string stands in apostrophes, also if it is only a variable")
            );
        };
        Ok(text)
    }

    /// An operand and all the operators after it that bind tighter than `floor`.
    fn operators(&mut self, chain: &mut Chain<'_>, floor: u8) -> Lowered<Term> {
        let start = self.b.mark();
        let mut left = self.operand(chain)?;
        while let Some(operator) = chain.operator() {
            let (operator, level) = infix(operator, self.is_logical);
            if level <= floor {
                break;
            }
            let (value, end) = self.apply(operator, &left, start, chain, level)?;
            left = Term { value, range: left.range.start..end, ..left };
        }
        Ok(left)
    }

    /// Lowers the right operand and the operator; returns the value and where the operand ends.
    fn apply(
        &mut self,
        operator: Infix,
        left: &Term,
        start: Mark,
        chain: &mut Chain<'_>,
        level: u8,
    ) -> Lowered<(Operand, usize)> {
        // The left operand is made ready first, so that faults are reported from left to right.
        let ready: Operand = match (operator, left.value) {
            (Infix::Relation(_), _) if !self.is_logical => {
                let rule = "a relation needs SETB or AIF";
                return Err(self.fault_in(left, Problem::Arithmetic, rule));
            }
            (Infix::Relation(_), Operand::Text(_)) if left.is_call => {
                let rule = "a character function cannot be the first comparand";
                return Err(self
                    .fault_in(left, Problem::Logical, rule)
                    .hint("swap the comparands"));
            }
            (Infix::Search { .. } | Infix::Join, _) | (Infix::Relation(_), Operand::Text(_)) => {
                self.as_text(left)?.into()
            }
            (Infix::Logical(_), _) => self.as_truth(left, start)?.into(),
            (Infix::Arithmetic(_), _) => self.as_int(left)?.into(),
            (Infix::Relation(_), _) => {
                let int = self.as_int(left)?;
                self.b.end_expression(start, int).into()
            }
        };
        let right_start = self.b.mark();
        let mut right = self.operators(chain, level)?;
        let span = self.source.span(left.range.start..right.range.end);
        let value = match (operator, ready) {
            (Infix::Join, Operand::Text(first)) => {
                let mut parts = vec![first, self.as_text(&right)?];
                while matches!(chain.operator(), Some("." | "")) {
                    right = self.operand(chain)?;
                    parts.push(self.as_text(&right)?);
                }
                self.b.at(self.source.span(left.range.start..right.range.end));
                self.b.join(&parts).into()
            }
            (Infix::Search { any_character }, Operand::Text(text)) => {
                self.search(text, &right, any_character)?
            }
            (Infix::Relation(when), Operand::Text(text)) => {
                let Operand::Text(other) = right.value else {
                    let fault = "a string is compared with a number";
                    return Err(self.fault_in(&right, Problem::Logical, fault));
                };
                self.b.compare_texts(when, text, other).into()
            }
            (Infix::Relation(when), ready) => {
                let (int, other) = (self.b.to_int(ready), self.as_int(&right)?);
                let other = self.b.end_expression(right_start, other);
                self.b.compare(when, int, other).into()
            }
            (Infix::Logical(op), ready) => {
                let (truth, other) = (self.b.to_bool(ready), self.as_truth(&right, right_start)?);
                match op {
                    IntOp::And => self.b.and(truth, other).into(),
                    IntOp::Or => self.b.or(truth, other).into(),
                    _ => self.b.xor(truth, other).into(),
                }
            }
            (operator, ready) => {
                let op = if let Infix::Arithmetic(op) = operator { op } else { IntOp::Add };
                let (int, other) = (self.b.to_int(ready), self.as_int(&right)?);
                self.b.at(span);
                self.b.arithmetic(op, int, other).into()
            }
        };
        Ok((value, right.range.end))
    }

    /// FIND, which takes any character of `wanted`, or INDEX.
    fn search(&mut self, text: Text, wanted: &Term, any_character: bool) -> Lowered<Operand> {
        let wanted = self.as_text(wanted)?;
        let find = if any_character { Build::find_any } else { Build::find };
        Ok(find(self.b, text, wanted).into())
    }

    /// A term with its prefix operators.
    fn operand(&mut self, chain: &mut Chain<'_>) -> Lowered<Term> {
        let is_sign =
            |pair: Pair<'_>| pair.as_rule() == Rule::prefix && matches!(pair.as_str(), "+" | "-");
        let (mut first_sign, mut minuses) = (None, 0);
        while let Some(sign) = chain.next_if(is_sign) {
            first_sign.get_or_insert(sign.range().start);
            minuses += usize::from(sign.as_str() == "-");
        }
        let pair = chain.next().ok_or_else(|| Problem::Operand("a term is missing".to_owned()))?;
        let Some(start) = first_sign else { return self.term(pair, chain) };

        // The least integer can be written although its digits alone are no term.
        let negative =
            (minuses == 1 && pair.as_rule() == Rule::simple && pair.as_str().len() <= 10)
                .then(|| i32::try_from(-pair.as_str().parse::<i64>().ok()?).ok());
        if let Some(negative) = negative.flatten() {
            let value = self.b.int(negative).into();
            return Ok(Term { value, range: start..pair.range().end, is_call: false });
        }
        let term = self.term(pair, chain)?;
        let int = self.as_int(&term)?;
        self.b.at(self.source.span(start..term.range.end));
        let value = (0..minuses).fold(int, |int, _| self.b.negate(int)).into();
        Ok(Term { value, range: start..term.range.end, is_call: false })
    }

    fn term(&mut self, pair: Pair<'_>, chain: &mut Chain<'_>) -> Lowered<Term> {
        let mut range = pair.range();
        let mut is_call = false;
        let value = match pair.as_rule() {
            Rule::simple if self.source.as_bytes()[range.start] == b'&' => self.number(pair)?,
            Rule::simple | Rule::self_defining => self.self_defining(pair)?.into(),
            Rule::string => {
                let substring = chain.next_if(|next| next.as_rule() == Rule::substring);
                range.end = substring.map_or(range.end, |substring| substring.range().end);
                self.piece(pair, substring)?.into()
            }
            Rule::group => match chain.next_if(|next| next.as_rule() == Rule::repeated) {
                None => self.chain(pair)?.value,
                Some(repeated) => {
                    range.end = repeated.range().end;
                    let (count, text) = (self.int(pair)?, self.text(repeated)?);
                    self.b.at(self.source.span(range.clone()));
                    self.b.repeat(text, count).into()
                }
            },
            Rule::attribute => {
                // Whether an operand was omitted can be told without looking ahead.
                let asks_if_omitted = || {
                    let other = chain.upcoming.map(Pair::as_str);
                    let relation = chain.operator().and_then(relation);
                    matches!(relation, Some(Comparison::Equal | Comparison::NotEqual))
                        && other == Some("'O'")
                };
                let look_ahead = !(pair.as_str().starts_with(['T', 't']) && asks_if_omitted());
                self.attribute(pair, look_ahead)?
            }
            Rule::prefix => return self.word_operator(pair, chain),
            _ => {
                let mut parts = pair.into_inner();
                let name = parts.next().map_or("", |name| name.as_str());
                is_call = parts.peek().is_some();
                match parts.next() {
                    Some(arguments) => self.function(name, range.clone(), arguments)?,
                    None => self.symbol(name, range.clone()).into(),
                }
            }
        };
        Ok(Term { value, range, is_call })
    }

    /// NOT, or a function in the form `(UPPER 'a')`.
    fn word_operator(&mut self, word: Pair<'_>, chain: &mut Chain<'_>) -> Lowered<Term> {
        let limit = self.b.options().limits.nesting;
        if self.depth >= limit {
            return Err(Problem::TooComplex(limit, "levels of operators").at(self.span(word)));
        }
        let name = upper(word.as_str());
        let floor = match &*name {
            "NOT" => binding::NOT,
            "BYTE" | "SIGNED" => binding::SUM - 1,
            _ => binding::JOIN - 1,
        };
        let start = self.b.mark();
        self.depth += 1;
        let operand = self.operators(chain, floor)?;
        self.depth -= 1;
        let range = word.range().start..operand.range.end;
        let value = match &*name {
            "NOT" if self.is_logical => (!self.as_truth(&operand, start)?).into(),
            "NOT" => {
                let (int, all_bits) = (self.as_int(&operand)?, self.b.int(-1));
                self.b.arithmetic(IntOp::Xor, int, all_bits).into()
            }
            _ => self.apply_function(&name, range.clone(), &[operand])?,
        };
        Ok(Term { value, range, is_call: false })
    }

    fn function(
        &mut self,
        name: &str,
        range: Range<usize>,
        arguments: Pair<'_>,
    ) -> Lowered<Operand> {
        let argument = |pair: Pair<'_>| {
            Ok(Term { range: pair.range(), value: self.any(pair)?, is_call: false })
        };
        let arguments: Vec<Term> = arguments.into_inner().map(argument).collect::<Lowered<_>>()?;
        self.apply_function(&upper(name), range, &arguments)
    }

    fn self_defining(&mut self, term: Pair<'_>) -> Lowered<Int> {
        let (text, codepage) = (term.as_str(), self.b.codepage());
        if let Some(value) = self_defining_term(text, codepage, self.b.rules().graphic_terms) {
            return Ok(self.b.int(value));
        }
        let problem = match (text.as_bytes()[0].to_ascii_uppercase(), codepage.first_missing(text))
        {
            (b'C', Some(missing)) => Problem::NoByte(missing, codepage.name()),
            (b'B' | b'X' | b'G', _) => Problem::TermDigits(text.to_owned()),
            _ => Problem::Term(text.to_owned()),
        };
        Err(problem.at(self.span(term)))
    }

    /// An ordinary symbol as a term. Once it has a value, it has that for the whole module.
    fn symbol(&mut self, name: &str, range: Range<usize>) -> Int {
        self.b.at(self.source.span(range));
        if !inner::is_aside(self.b)
            && !self.names.scopes.is_lasting()
            && let Ok(value) = self.names.symbols.value(name, self.b)
        {
            return self.b.int(value);
        }
        let (name, result) = (self.b.text(name), self.b.int_result());
        self.act(Action::SymbolValue(name, result));
        result.get()
    }

    /// A string, and its substring if it has one.
    fn piece(&mut self, string: Pair<'_>, substring: Option<Pair<'_>>) -> Lowered<Text> {
        let outer = string.range();
        let text = self.between_delimiters(string, true)?;
        let Some(substring) = substring else { return Ok(text) };
        let span = self.source.span(outer.start..substring.range().end);
        let mut bounds = substring.into_inner().filter(|bound| bound.as_rule() == Rule::expression);
        let start = bounds.next().map(|start| self.int(start)).transpose()?;
        let length = bounds.next().map(|length| self.int(length)).transpose()?;
        self.b.at(span);
        Ok(start.map_or(text, |start| self.b.slice(text, start, length)))
    }
}
