//! The parameters of a procedure, and the notes at its start.

use ampersat_core::index::Index;
use ampersat_core::index::editing::{Heading, Passing, leading_comment};

use super::reading::{Found, Reading, parts};
use crate::syntax::Rule;
use crate::syntax::names::Statement;
use crate::syntax::parts::Parts;

/// How many statements are looked at for notes, on either side of the start.
const MOST_NOTES: usize = 200;

pub(super) fn of(reading: &Reading, index: &Index, block: usize) -> Option<Heading> {
    let (lines, name) = (&index.blocks[block].lines, index.blocks[block].name);
    let is = |found: &Found, statement| found.statement == Some(statement);
    let written = |found: &Found| &index.line(found.line)[found.name.end..found.end];
    let all = reading.statements_in(lines.clone()).iter().take(MOST_NOTES);
    let own = all.filter(|found| found.block == block);
    let head =
        own.take_while(|found| is(found, Statement::Params) || is(found, Statement::Comment));
    let (formals, notes): (Vec<_>, Vec<_>) = head.partition(|found| is(found, Statement::Params));
    let mut heading = Heading::default();
    let (opening, closing) = match name.map(|name| &index.mentions[name].name) {
        Some(name) if formals.is_empty() => (format!("@DO {name}"), ""),
        Some(name) => (format!("@DO {name}("), ")"),
        None if formals.is_empty() && (notes.is_empty() || block > 0) => return None,
        None => ("@PARAMS ".to_owned(), ""),
    };
    heading.text = opening;
    if let Some(found) = formals.first() {
        let prepared = found.syntax.prepare(written(found).trim_end_matches(' '));
        parts(Rule::params, &prepared).into_iter().flatten().for_each(|formal| {
            let (text, mut parts) = (formal.as_str(), Parts::of(formal));
            let name = format!("&{}", parts.next().map_or("", |word| word.as_str()));
            let default = parts.next().map(|value| value.as_str());
            heading.text.extend(heading.parameters.first().map(|_| ','));
            let passing = if default.is_some() { Passing::Keyword } else { Passing::Position };
            heading.push(text, name, passing, default);
        });
    }
    heading.text = heading.text.trim_end().to_owned() + closing;
    let before = reading.statements_in(1..lines.start).iter().rev().zip((1..lines.start).rev());
    let above =
        before.take_while(|&(found, line)| found.line == line && is(found, Statement::Comment));
    let mut above = Vec::from_iter(above.take(MOST_NOTES).map(|(found, _)| written(found)));
    above.reverse();
    let opener = reading.statements_in(lines.start..lines.start + 1).iter();
    let remark = opener.filter(|found| name.is_some() && is(found, Statement::Proc));
    let remark =
        remark.map(|found| written(found).trim_start().trim_start_matches(char::is_numeric));
    let runs = [above, remark.collect(), notes.into_iter().map(written).collect()];
    Some(Heading { comment: leading_comment(runs), ..heading })
}
