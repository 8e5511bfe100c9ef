//! The prototype of a macro, and the comments around it.

use ampersat_core::index::editing::{Heading, Passing, leading_comment};
use ampersat_core::index::{Index, Piece};

use super::reading::{Reading, Role, Row};
use crate::source::fields::Head;
use crate::source::scan::{self, Syntax};

/// How many rows of comments are looked at in one place.
const MOST_COMMENTS: usize = 200;

pub(super) fn of(reading: &Reading, index: &Index, block: usize) -> Option<Heading> {
    let name = &index.mentions[index.blocks[block].name?];
    let number = |line| reading.rows.partition_point(|row| row.lines().end <= line);
    let (opening, own) = (number(index.blocks[block].lines.start), number(name.start.line));
    let text = reading.rows.get(own)?.text(index);
    let head = Head::of(&text);
    let mut heading = Heading::default();
    if !head.name.is_empty() {
        let label = &text[head.name.clone()];
        heading.push(label, label.to_ascii_uppercase(), Passing::NameField, None);
        heading.text.push(' ');
    }
    heading.text += &text[head.operation.clone()];
    let operands = Role::Prototype.operands(&text, &head).text;
    let parameters = scan::split(&operands, Syntax::Value).map(|range| &operands[range]);
    for (number, written) in parameters.filter(|written| !written.is_empty()).enumerate() {
        heading.text.push(if number == 0 { ' ' } else { ',' });
        let (name, passing, default) = match written.split_once('=') {
            Some((name, default)) => (name, Passing::Keyword, Some(default)),
            None => (written, Passing::Position, None),
        };
        heading.push(written, name.to_ascii_uppercase(), passing, default);
    }
    let is_comment = |row: &&Row| matches!(row.role, Role::Comment | Role::Blank);
    let after = |number: usize| {
        let rows = reading.rows[number + 1..].iter().take(MOST_COMMENTS).take_while(is_comment);
        Vec::from_iter(rows)
    };
    // A blank line parts a comment from the definition below it.
    let above = reading.rows[..opening].iter().rev().take(MOST_COMMENTS);
    let mut above = Vec::from_iter(above.take_while(|row| row.role == Role::Comment));
    above.reverse();
    let runs = [above, after(opening), after(own)];
    let lines = |rows: Vec<&Row>| rows.into_iter().flat_map(|&row| comment(index, row)).collect();
    Some(Heading { comment: leading_comment(runs.map(lines)), ..heading })
}

/// The lines of a comment, without its sign and its sequence fields.
fn comment(index: &Index, row: Row) -> impl Iterator<Item = &str> {
    let (first, last, _) = row.columns();
    row.lines().map(move |line| {
        let text = index.text(&Piece { line, columns: first..last + 1 });
        text.strip_prefix(".*").or(text.strip_prefix('*')).unwrap_or(text)
    })
}
