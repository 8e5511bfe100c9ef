//! Expressions as trees.

use ampersat_core::Footprint;

use super::parser::{Pair, Rule, excerpt, parse, too_deep, unquote};
use crate::failure::Failure;

pub(crate) const LONGEST_NAME: usize = 20;
pub(crate) const RESERVED: &[&str] = &[
    "AND", "DIV", "EQ", "FALSE", "GE", "GT", "LE", "LT", "MOD", "NE", "NO", "NOT", "OFF", "ON",
    "OR", "TRUE", "XOR", "YES",
];

#[derive(Debug, Clone)]
pub(crate) enum Expression {
    Integer(i32),
    String(String),
    Hex(String),
    Truth(bool),
    Variable(Reference),
    /// Without its `*`. It is only ever an argument.
    Keyword(String),
    Call(String, Vec<(Option<String>, Option<Expression>)>),
    Prefix(Rule, Box<Expression>),
    /// Operators of one level, which are applied from the left.
    Chain(Box<Expression>, Vec<(Rule, Expression)>),
}

/// A variable, or one of its elements.
#[derive(Debug, Clone)]
pub(crate) struct Reference {
    pub(crate) name: String,
    pub(crate) path: Vec<Selector>,
}

/// What picks an element.
#[derive(Debug, Clone)]
pub(crate) enum Selector {
    Number(i32),
    /// The variable that holds the number.
    Variable(String),
    Member(String),
}

impl Footprint for Expression {
    fn footprint(&self) -> usize {
        size_of::<Expression>()
            + match self {
                Expression::Integer(_) | Expression::Truth(_) => 0,
                Expression::String(text) | Expression::Hex(text) | Expression::Keyword(text) => {
                    text.footprint()
                }
                Expression::Variable(reference) => {
                    reference.name.footprint() + reference.path.len() * size_of::<Selector>()
                }
                Expression::Call(_, arguments) => arguments.footprint(),
                Expression::Prefix(_, operand) => operand.footprint(),
                Expression::Chain(first, rest) => {
                    first.footprint() + rest.iter().map(|(_, one)| one.footprint()).sum::<usize>()
                }
            }
    }
}

fn integer(digits: &str) -> Result<i32, Failure> {
    digits.parse().map_err(|_| Failure::syntax(format!("{} does not fit 32 bits", excerpt(digits))))
}

impl Reference {
    pub(crate) fn whole(name: &str) -> Reference {
        Reference { name: name.to_owned(), path: Vec::new() }
    }

    pub(crate) fn parse(text: &str) -> Result<Reference, Failure> {
        let wrong = || Failure::syntax(format!("{} is no name of a variable", excerpt(text)));
        let variable = parse(Rule::whole_variable, text, 0).ok().and_then(|mut all| all.next());
        Reference::of(variable.ok_or_else(wrong)?)
    }

    /// The name in a text that is to be no element.
    pub(crate) fn simple(text: &str) -> Result<String, Failure> {
        match Reference::parse(text)? {
            Reference { name, path } if path.is_empty() && name.len() <= LONGEST_NAME => Ok(name),
            Reference { name, path } if path.is_empty() => Err(Failure::syntax(format!(
                "the name {} has more than {LONGEST_NAME} characters",
                excerpt(&name)
            ))),
            _ => Err(Failure::syntax(format!("{} is an element, not a variable", excerpt(text)))),
        }
    }

    fn of(pair: Pair) -> Result<Reference, Failure> {
        let mut parts = pair.into_inner();
        let name = parts.next().map(|name| name.as_str().to_owned()).unwrap_or_default();
        if RESERVED.contains(&name.as_str()) {
            return Err(Failure::syntax(format!("{name} is reserved, and no name of a variable")));
        }
        let selector = |part: Pair| {
            Ok(match (part.as_rule(), part.into_inner().next()) {
                (_, None) => Selector::Number(1),
                (Rule::member, Some(name)) => Selector::Member(name.as_str().to_owned()),
                (_, Some(index)) if index.as_rule() == Rule::index => {
                    Selector::Number(integer(index.as_str())?)
                }
                (_, Some(name)) => Selector::Variable(name.as_str().to_owned()),
            })
        };
        Ok(Reference { name, path: parts.map(selector).collect::<Result<_, Failure>>()? })
    }
}

/// How loosely an operator binds.
fn level(operator: Rule) -> u8 {
    match operator {
        Rule::times | Rule::divide | Rule::modulo => 2,
        Rule::plus | Rule::minus => 3,
        Rule::join => 4,
        Rule::and => 6,
        Rule::or | Rule::xor => 7,
        _ => 5,
    }
}

type Parts<'a> = std::iter::Peekable<pest::iterators::Pairs<'a, Rule>>;

impl Expression {
    /// Reads text that is in upper case outside its strings.
    pub(crate) fn parse(text: &str, nesting: usize) -> Result<Expression, Failure> {
        let mut parts = parse(Rule::whole_expression, text, nesting)?.peekable();
        Expression::term(&mut parts, (0, nesting))
    }

    /// Reads operands for as long as their operators bind more tightly than `looser`.
    fn chain(parts: &mut Parts, looser: u8, depth: (usize, usize)) -> Result<Expression, Failure> {
        let mut left = Expression::term(parts, depth)?;
        let next_level = |parts: &mut Parts| parts.peek().map(|pair| level(pair.as_rule()));
        while let Some(own) = next_level(parts).filter(|&own| own < looser) {
            let mut rest = Vec::new();
            while let Some(operator) = parts.next_if(|pair| level(pair.as_rule()) == own) {
                rest.push((operator.as_rule(), Expression::chain(parts, own, depth)?));
            }
            left = Expression::Chain(Box::new(left), rest);
        }
        Ok(left)
    }

    fn term(parts: &mut Parts, (depth, limit): (usize, usize)) -> Result<Expression, Failure> {
        let pair = parts.next().ok_or_else(|| Failure::syntax("a value is missing"))?;
        if depth > limit {
            return Err(too_deep(limit));
        }
        let (text, deeper) = (pair.as_str(), (depth + 1, limit));
        Ok(match pair.as_rule() {
            Rule::integer => Expression::Integer(integer(text)?),
            Rule::string => Expression::String(unquote(text)),
            Rule::hex => Expression::Hex(unquote(&text[1..])),
            Rule::truth => Expression::Truth(matches!(text, "TRUE" | "YES" | "ON")),
            Rule::keyword => Expression::Keyword(text[1..].to_owned()),
            Rule::variable => Expression::Variable(Reference::of(pair)?),
            Rule::expression => {
                Expression::chain(&mut pair.into_inner().peekable(), u8::MAX, deeper)?
            }
            Rule::call => {
                let mut parts = pair.into_inner();
                let name = parts.next().map(|name| name.as_str().to_owned()).unwrap_or_default();
                let argument = |argument: Pair| {
                    let mut parts = argument.into_inner().peekable();
                    let name = parts.next_if(|part| part.as_rule() == Rule::name);
                    let value =
                        parts.peek().is_some().then(|| Expression::term(&mut parts, deeper));
                    Ok((name.map(|name| name.as_str().to_owned()), value.transpose()?))
                };
                Expression::Call(name, parts.map(argument).collect::<Result<_, Failure>>()?)
            }
            sign => Expression::Prefix(sign, Box::new(Expression::term(parts, deeper)?)),
        })
    }
}
