//! Writing a statement as fixed-format records.

use std::iter::successors;

use ampersat_charset::seek;
use ampersat_core::Span;

use super::fields::{self, Head, Operands, Slip};
use super::located::Located;
use super::record::{RECORD_LENGTH, offset_after};
use super::scan::Syntax;

pub(crate) const END_COLUMN: usize = 71;
const INDENT: &str = "               ";
const CONTINUATION_WIDTH: usize = END_COLUMN - INDENT.len();
/// How many records a statement may have, unless it is a macro call or conditional assembly.
pub(crate) const MOST_RECORDS: usize = 10;
/// The characters that fit into these.
pub(crate) const LONGEST_STATEMENT: usize = END_COLUMN + (MOST_RECORDS - 1) * CONTINUATION_WIDTH;

/// Any text as a comment, which no line end in it breaks.
pub(crate) fn as_comment(text: &str) -> String {
    format!("*{}", text.replace(['\n', '\r'], " ").trim_end_matches(' '))
}

/// Appends a statement, continued in column 72 as often as its length needs.
#[inline]
pub(crate) fn lay_out(statement: &str, out: &mut String) {
    if statement.len() <= END_COLUMN && !seek::has(statement, b'\t') {
        out.push_str(statement);
        return out.push('\n');
    }
    lay_out_records(statement, out);
}

/// A statement's part of each record.
fn pieces(statement: &str) -> impl Iterator<Item = &str> {
    let (mut rest, mut width) = (statement, END_COLUMN);
    std::iter::from_fn(move || {
        let piece;
        (piece, rest) = rest.split_at(offset_after(rest, width));
        width = CONTINUATION_WIDTH;
        Some(piece).filter(|piece| !piece.is_empty())
    })
}

#[cold]
fn lay_out_records(statement: &str, out: &mut String) {
    if statement.starts_with('*') {
        return lay_out_comment(statement, out);
    }
    let whole = Located::new(statement, Span::default());
    let Operands { text, remarks, .. } =
        fields::operands(&whole, Head::of(statement).operands, Syntax::Value);
    let (instruction, remarks) = statement.split_at(remarks.start);
    if remarks.is_empty() {
        return push_records(statement, out);
    }
    // Past the first record, remarks have no column to keep.
    let is_late = instruction.chars().count() >= END_COLUMN;
    let instruction = instruction.trim_end_matches(' ');
    let statement = if is_late { &format!("{instruction} {remarks}") } else { statement };
    let is_continued = statement.chars().count() > END_COLUMN;
    // After a comma, a continuation would be read as more operands.
    if is_continued && (text.ends_with(',') || has_misleading_remarks(statement, instruction.len()))
    {
        push_records(instruction, out);
        return lay_out_comment(&format!("* {remarks}"), out);
    }
    push_records(statement, out);
}

/// A comment that is too long for one statement becomes several.
fn lay_out_comment(comment: &str, out: &mut String) {
    let (first, mut rest) = comment.split_at(offset_after(comment, LONGEST_STATEMENT));
    push_records(first.trim_end_matches(' '), out);
    while !rest.is_empty() {
        let next;
        (next, rest) = rest.split_at(offset_after(rest, LONGEST_STATEMENT - 2));
        push_records(format!("* {next}").trim_end_matches(' '), out);
    }
}

/// The mark that continues a record. Under DBCS, an X before the mark X would be a part of it.
pub(crate) fn mark_after(text: &str) -> char {
    if text.ends_with('X') { '+' } else { 'X' }
}

fn push_records(statement: &str, out: &mut String) {
    let (mut pieces, mut indent) = (pieces(statement).peekable(), "");
    while let Some(piece) = pieces.next() {
        let mark = pieces.peek().map(|_| mark_after(piece));
        out.extend([indent, piece]);
        out.extend(mark);
        if piece.contains('\t') {
            // Only in a whole card is a tab read as one column.
            let used = indent.len() + piece.chars().count() + usize::from(mark.is_some());
            out.extend(std::iter::repeat_n(' ', RECORD_LENGTH - used));
        }
        out.push('\n');
        indent = INDENT;
    }
}

/// Whether continuing the remarks after `end` would make a record that is empty, or that looks
/// like operands.
fn has_misleading_remarks(statement: &str, end: usize) -> bool {
    let mut located = pieces(statement).map(|piece| Located::new(piece, Span::default()));
    let Some(mut records) = located.next() else { return false };
    located.for_each(|piece| records.push(&piece));
    let mut starts =
        successors(records.next_record(end.saturating_sub(1)), |&at| records.next_record(at));
    let slip = fields::operands(&records, Head::of(statement).operands, Syntax::Value).slip;
    matches!(slip, Some((Slip::CommaMissing(true), _)))
        || starts.any(|at| seek::non_blank(statement, at) - at >= CONTINUATION_WIDTH)
}
