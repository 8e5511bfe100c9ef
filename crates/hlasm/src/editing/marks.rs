//! Putting back a continuation mark or a sequence field that typing has moved.

use ampersat_core::index::Index;
use ampersat_core::index::editing::{
    SEQUENCE_FIELD, displaced_field, realigned_field, with_tail_at,
};

use super::reading::{Reading, Role, Row};
use crate::source::record::{USUAL_MARKS, offset_after};

/// How far to the left a lone character is still taken for a mark, unless a comma asks for one.
const FURTHEST: usize = 16;
/// A longer statement is not read anew for each of its lines.
const MOST_RECORDS: usize = 100;

pub(super) fn realigned(
    reading: &Reading,
    index: &Index,
    line: usize,
) -> Option<(&'static str, String)> {
    let (row, text) = (reading.row_at(line)?, index.line(line));
    let to = row.columns().1 + 1;
    let mut around = text.chars().skip(to - 2);
    let is_marked = matches!(std::array::from_fn(|_| around.next()), [Some(' '), Some(mark), Some(' ')] if USUAL_MARKS.contains(&mark));
    let (what, from) = match displaced_field(index, line).filter(|_| to <= SEQUENCE_FIELD.start) {
        Some(_) if is_marked => return realigned_field(index, line),
        Some(field) => {
            let from = field.checked_sub(SEQUENCE_FIELD.start - to)?;
            let has_mark =
                to < SEQUENCE_FIELD.start && text.chars().nth(from.checked_sub(1)?)? != ' ';
            (if has_mark { "continuation mark and sequence field" } else { "sequence field" }, from)
        }
        None => ("continuation mark", displaced_mark(index, row, line)?),
    };
    // Blanks would part an operand that goes on in the next record.
    let (before, tail) = text.split_at(offset_after(text, from - 1));
    if from < to && !tail.starts_with(' ') && !before.ends_with([' ', ',']) {
        return None;
    }
    let moved = with_tail_at(text, from, to).or_else(|| {
        // The remarks make room.
        let text_of_row = (row.records <= MOST_RECORDS).then(|| row.text(index))?;
        let record = row.layout(index, &text_of_row).swap_remove(line - row.lines().start);
        let remarks = record.remarks(index, to - 1);
        let start = record.code.end + remarks.len() - remarks.trim_start_matches(' ').len();
        let excess = before.trim_end_matches(' ').chars().count() + 1 - to;
        let earlier = start.checked_sub(excess).filter(|&it| it > record.code.end)?;
        with_tail_at(&with_tail_at(text, start, earlier)?, from - excess, to)
    });
    Some((what, moved?))
}

/// The column of the character that ends a line, if it is meant as a mark but is none.
fn displaced_mark(index: &Index, row: Row, line: usize) -> Option<usize> {
    let (first, last, resume) = row.columns();
    let next = index.line(line + 1).chars().skip(first - 1);
    let indent = first + next.take(last + 1 - first).position(|character| character != ' ')?;
    let text = index.line(line).trim_end_matches(' ');
    let (at, mark) = text.char_indices().next_back()?;
    let (before, column) = (&text[..at], text.chars().count());
    let is_usual = USUAL_MARKS.contains(&mark);
    let is_asked_for =
        before.trim_end_matches(' ').ends_with(',') && (is_usual || before.ends_with("  "));
    let is_alone =
        before.ends_with(' ') && column + FURTHEST > last && (is_usual || before.ends_with("  "));
    let is_mark = column > last && is_usual || is_alone || is_asked_for && before.ends_with(' ');
    // A mark in its own column may have other text after it.
    let is_in_place =
        column == last + 1 || column == SEQUENCE_FIELD.end - 1 && !before.ends_with("  ");
    (is_mark && !is_in_place && indent >= resume? && row.role != Role::Comment).then_some(column)
}
