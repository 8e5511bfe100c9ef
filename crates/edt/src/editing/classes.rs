//! The classes of the words in a statement.

use std::ops::Range;

use ampersat_core::index::Index;
use ampersat_core::index::editing::Class;
use ampersat_core::{SourceId, Span};

use super::reading::{Found, Reading, parts};
use crate::syntax::Rule;
use crate::syntax::names::Statement;
use crate::syntax::parts::{Pair, range_of};

pub(super) fn words(reading: &Reading, index: &Index, lines: Range<usize>) -> Vec<(Span, Class)> {
    let mut words = Vec::new();
    for found in reading.statements_in(lines.clone()) {
        let (operands, start) = (reading.operands(index, found), found.name.end);
        let mut add = |bytes: Range<usize>, class| {
            words.push((found.span(start + bytes.start..start + bytes.end), class))
        };
        let prepared = found.syntax.prepare(operands);
        match parts(found.rule, &prepared) {
            Some(parts) => {
                let within = |part: Pair<'_>| {
                    let all = std::iter::once(part.clone()).chain(part.into_inner().flatten());
                    Vec::from_iter(all.filter_map(|part| classified(&part, found)))
                };
                parts.flat_map(within).for_each(|(bytes, class)| add(bytes, class))
            }
            None => strings(operands, found).for_each(|bytes| add(bytes, Class::String)),
        }
        let is_note = found.statement == Some(Statement::Comment);
        if found.statement.is_some()
            || !index.line(found.line)[found.name.clone()].starts_with(char::is_alphabetic)
        {
            words.push((
                found.span(found.start..start),
                if is_note { Class::Note } else { Class::Statement },
            ));
        }
    }
    if let Some(width) = reading.card_width {
        words.extend(lines.map(|line| {
            let field = index.before(line, width + 1).len()..usize::MAX;
            (Span::new(SourceId::default(), line - 1, field), Class::Margin)
        }));
    }
    words
}

fn classified(pair: &Pair<'_>, found: &Found) -> Option<(Range<usize>, Class)> {
    use Rule::*;
    let takes_comment = matches!(
        found.statement,
        Some(
            Statement::Comment
                | Statement::Proc
                | Statement::End
                | Statement::Return
                | Statement::Halt
        )
    );
    let class = match pair.as_rule() {
        characters | hex | bits | search | quoted_value => Class::String,
        number | lnum | count => Class::Number,
        relation => Class::Operator,
        rest if takes_comment => Class::Comment,
        setting => return Some((range_of(&pair.clone().into_inner().next()?), Class::Operand)),
        missed | empty | print_option | reverse | counted | descending => Class::Keyword,
        hit => {
            let at = range_of(pair).start;
            return Some((at..at + ".TRUE.".len(), Class::Keyword));
        }
        // The grammar has a rule of such a name for each keyword.
        other if format!("{other:?}").starts_with("k_") => Class::Keyword,
        _ => return None,
    };
    Some((range_of(pair), class))
}

/// What stands between apostrophes in operands that are not right, or not yet.
fn strings(operands: &str, found: &Found) -> impl Iterator<Item = Range<usize>> {
    let mut apostrophes = operands.match_indices(found.syntax.apostrophe);
    std::iter::from_fn(move || {
        let (start, _) = apostrophes.next()?;
        Some(start..apostrophes.next().map_or(operands.len(), |(at, last)| at + last.len()))
    })
}
