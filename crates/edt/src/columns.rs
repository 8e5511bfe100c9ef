//! Columns, which count characters from 1.

use std::ops::Range;

use crate::problem::Problem;
use crate::rules::LONGEST;

#[inline]
pub(crate) fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.chars().count() }
}

/// The byte offset after so many characters, or the end.
#[inline]
pub(crate) fn offset_after(text: &str, characters: usize) -> usize {
    if characters >= text.len() {
        return text.len();
    }
    match text.as_bytes()[..characters].is_ascii() {
        true => characters,
        false => text.char_indices().nth(characters).map_or(text.len(), |(offset, _)| offset),
    }
}

pub(crate) fn pad(text: &mut String, blanks: usize) {
    text.extend(std::iter::repeat_n(' ', blanks));
}

/// A range of columns, both ends included.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Columns {
    pub(crate) first: usize,
    pub(crate) last: usize,
}

impl Columns {
    pub(crate) const ALL: Columns = Columns { first: 1, last: LONGEST };

    pub(crate) fn new(first: i32, last: i32) -> Result<Columns, Problem> {
        match 1 <= first && first <= last && last as usize <= LONGEST {
            true => Ok(Columns { first: first as usize, last: last as usize }),
            false => Err(Problem::Columns(first, last)),
        }
    }

    /// The bytes of a text that lie in these columns.
    #[inline]
    pub(crate) fn within(self, text: &str) -> Range<usize> {
        offset_after(text, self.first - 1)..offset_after(text, self.last)
    }

    /// Appends these columns of a text, with blanks for what lies beyond its end.
    pub(crate) fn append_padded(self, text: &str, out: &mut String) {
        let part = &text[self.within(text)];
        out.push_str(part);
        pad(out, self.last + 1 - self.first - width(part));
    }
}

/// Appends `text` with `new` written over it, or inserted, at a column. A gap is filled with blanks.
pub(crate) fn put_at(text: &str, column: usize, new: &str, insert: bool, out: &mut String) {
    let (before, after) = text.split_at(offset_after(text, column - 1));
    out.push_str(before);
    pad(out, column - 1 - width(before));
    out.push_str(new);
    out.push_str(if insert { after } else { &after[offset_after(after, width(new))..] });
}

/// A character in upper or lower case, where that is one character too.
pub(crate) fn in_case(character: char, upper: bool) -> char {
    fn only(mut mapped: impl ExactSizeIterator<Item = char>) -> Option<char> {
        if mapped.len() == 1 { mapped.next() } else { None }
    }
    if upper { only(character.to_uppercase()) } else { only(character.to_lowercase()) }
        .unwrap_or(character)
}
