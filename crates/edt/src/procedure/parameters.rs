//! The parameters of a procedure: `@PARAMS`, binding and substitution.

use ampersat_bs2000::{after_escape, unquote};
use ampersat_core::{Context, Footprint, Message, Span, footprint};

use crate::problem::Problem;
use crate::rules::LONGEST;
use crate::syntax::names::Statement;
use crate::syntax::parts::{Origin, Pair, Parts};
use crate::syntax::{Kind, Rule, Syntax, names};

pub(crate) const LONGEST_FORMAL: usize = 7;

/// Whether a parameter can have a name, which is given without its ampersand.
pub(crate) fn is_formal_name(name: &str) -> bool {
    name.len() <= LONGEST_FORMAL
        && name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

struct Formal {
    name: String,
    /// A keyword parameter has one.
    default: Option<String>,
}

/// A parameter of a call, with its keyword if it has one.
#[derive(Debug)]
pub(crate) struct Argument(Option<String>, String);

/// The parameters that `@PARAMS` declares.
pub(super) struct Formals(Vec<Formal>);

footprint!(Formal { name, default });

impl Footprint for Formals {
    fn footprint(&self) -> usize {
        self.0.footprint()
    }
}

impl Formals {
    /// Reads `@PARAMS`, if the line is that.
    pub(super) fn read(
        line: &str,
        span: Span,
        syntax: &Syntax,
    ) -> Result<Option<Formals>, Message> {
        let Kind::Statement(start) = syntax.classify(line) else { return Ok(None) };
        let Some((Statement::Params, _, length)) = names::find(&line[start..]) else {
            return Ok(None);
        };
        let origin = Origin { span, is_exact: true }.from(start + length);
        let operands = line[start + length..].trim_end_matches(' ');
        let prepared = syntax.prepare(operands);
        let invalid = |text: &str| Problem::InvalidFormal(text.trim().to_owned());
        let mut formals: Vec<Formal> = Vec::new();
        for formal in Parts::parse(Rule::params, &prepared, origin)
            .map_err(|_| invalid(operands).at(origin.span))?
        {
            let mut parts = Parts::of(formal.clone());
            let (name, default) =
                (parts.need()?.as_str().to_owned(), parts.next().map(|value| value_of(&value)));
            let is_valid = is_formal_name(&name)
                && formals.iter().all(|earlier| {
                    earlier.name != name && (default.is_some() || earlier.default.is_none())
                });
            if !is_valid {
                return Err(invalid(formal.as_str()).at(origin.of(&formal).span));
            }
            formals.push(Formal { name, default });
        }
        Ok(Some(Formals(formals)))
    }

    /// The value of each.
    pub(super) fn bind(&self, arguments: Option<&[Argument]>) -> Result<Vec<String>, Problem> {
        let formals = &self.0;
        let positionals = formals.iter().filter(|formal| formal.default.is_none()).count();
        let mut given: Vec<Option<&String>> = vec![None; formals.len()];
        let mut after_keyword = false;
        for (position, Argument(keyword, value)) in arguments.unwrap_or_default().iter().enumerate()
        {
            let index = match keyword {
                None if after_keyword => return Err(Problem::PositionalAfterKeyword),
                // `()` passes nothing to a procedure that has only keywords.
                None if position == 0 && positionals == 0 && value.is_empty() => continue,
                None if position >= positionals => {
                    return Err(Problem::TooManyPositionals(positionals));
                }
                None => position,
                Some(keyword) => {
                    let index = formals
                        .iter()
                        .position(|formal| formal.name == *keyword && formal.default.is_some());
                    index
                        .filter(|&index| given[index].is_none())
                        .ok_or_else(|| Problem::BadKeyword(keyword.clone()))?
                }
            };
            after_keyword |= keyword.is_some();
            given[index] = Some(value);
        }
        Ok(formals
            .iter()
            .zip(given)
            .map(|(formal, value)| value.or(formal.default.as_ref()).cloned().unwrap_or_default())
            .collect())
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|formal| formal.name.as_str())
    }

    /// A line with the values put in. Inserted text is not scanned again.
    pub(super) fn substitute(&self, line: &str, values: &[String]) -> String {
        let (mut out, mut rest) = (String::new(), line);
        while let Some((before, after)) = rest.split_once('&').filter(|_| out.len() <= 4 * LONGEST)
        {
            let length = after.bytes().take_while(u8::is_ascii_alphanumeric).count();
            let index = self.names().position(|name| *name == after[..length]);
            out.extend([before, index.map_or("&", |index| &values[index])]);
            rest = after_escape(after, '&', index.map_or(0, |_| length)).1;
        }
        out + rest
    }
}

fn value_of(value: &Pair<'_>) -> String {
    if value.as_rule() == Rule::quoted_value {
        unquote(value.as_str())
    } else {
        value.as_str().to_owned()
    }
}

pub(crate) fn arguments(list: Pair<'_>) -> Vec<Argument> {
    let argument = |argument| {
        let mut parts = Parts::of(argument);
        let keyword = parts.accept(Rule::formal_name).map(|name| name.as_str().to_owned());
        Argument(keyword, parts.next().map(|value| value_of(&value)).unwrap_or_default())
    };
    Parts::of(list).map(argument).collect()
}

/// The parameters that `--params` gives.
pub(super) fn given_arguments(
    syntax: &Syntax,
    cx: &Context,
) -> Result<Option<Vec<Argument>>, Message> {
    let Some(list) = cx.options().value("params") else { return Ok(None) };
    let list = syntax.prepare(&format!("({list})"));
    let nowhere = Origin { span: Span::default(), is_exact: false };
    let parsed =
        Parts::parse(Rule::argument_list, &list, nowhere).and_then(|mut parts| parts.need());
    parsed.map(|list| Some(arguments(list))).map_err(|_| {
        let text = "--params takes values parted by commas; put one with `,` or `)` in apostrophes";
        Message::new(ampersat_core::codes::AMP0010, text)
    })
}
