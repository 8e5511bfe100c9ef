//! What belongs in the last columns of a card, and has been moved by typing.

use std::ops::Range;

use crate::index::Index;

/// The columns that number a card.
pub const SEQUENCE_FIELD: Range<usize> = 73..81;
/// How many lines before and after one show what its sequence field looks like.
const NEIGHBOURS: usize = 3;

/// The column at which a line's sequence field starts, if it has one that is out of place.
pub fn displaced_field(index: &Index, line: usize) -> Option<usize> {
    let (start, own) = last_field(index.line(line))?;
    let mut neighbours = (line.saturating_sub(NEIGHBOURS)..=line + NEIGHBOURS)
        .filter_map(|other| last_field(index.line(other)));
    let is_usual = neighbours.any(|other| other == (SEQUENCE_FIELD.start, own));
    let is_plain = own.ends_with(&['0'; 5]) && start + own.len() > SEQUENCE_FIELD.start + 1;
    (start != SEQUENCE_FIELD.start && (is_usual || is_plain)).then_some(start)
}

/// If a line ends in what may be a sequence field, its column and its shape.
fn last_field(text: &str) -> Option<(usize, [char; 8])> {
    let text = text.trim_end_matches(' ');
    let start = text.chars().count().checked_sub(SEQUENCE_FIELD.len())?;
    let mut shapes = text.chars().skip(start).map(|character| match character {
        '0'..='9' => '0',
        _ if character.is_alphabetic() => 'A',
        other => other,
    });
    let shape = std::array::from_fn(|_| shapes.next().unwrap_or(' '));
    (shape.contains(&'0') && !shape.contains(&' ')).then_some((start + 1, shape))
}

/// A line in which what starts in column `from` starts in column `to`, if blanks make that possible.
pub fn with_tail_at(text: &str, from: usize, to: usize) -> Option<String> {
    let (before, tail) = text.split_at(text.char_indices().nth(from.checked_sub(1)?)?.0);
    let (before, width) = (before.trim_end_matches(' '), to.checked_sub(1)?);
    (before.chars().count() <= width).then(|| format!("{before:width$}{tail}"))
}

/// A line with its displaced sequence field back in place, and what to call that.
pub fn realigned_field(index: &Index, line: usize) -> Option<(&'static str, String)> {
    let from = displaced_field(index, line)?;
    Some(("sequence field", with_tail_at(index.line(line), from, SEQUENCE_FIELD.start)?))
}
