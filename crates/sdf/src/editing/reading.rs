//! The commands of a file, and where they are written.

use std::ops::Range;

use ampersat_core::index::Index;

use crate::syntax::lines::{Cut, Item, LAST_COLUMN, Written};
use crate::syntax::origin::Origin;

/// A file as the index has read it.
pub(crate) struct Reading {
    pub(crate) cut: Cut,
    pub(crate) written: Written,
    /// The character after which variables are put into data lines, if the file names one.
    pub(crate) escape: Option<char>,
    pub(crate) nesting: usize,
}

impl Reading {
    /// The items that have a part in some lines, which count from 1.
    pub(super) fn items_in(&self, lines: Range<usize>) -> impl Iterator<Item = (&Item, &Origin)> {
        let origins = &self.written.origins;
        let first = origins.partition_point(|origin| origin.lines().end < lines.start);
        let all = self.cut.items[first..].iter().zip(&origins[first..]);
        all.take_while(move |(_, origin)| origin.lines().start + 1 < lines.end)
    }

    pub(super) fn is_data(&self, line: usize) -> bool {
        self.items_in(line..line + 1).any(|(item, _)| item.is_data)
    }

    /// Whether a hyphen continues a line.
    pub(super) fn is_continued(&self, line: usize) -> bool {
        self.written.continued.binary_search(&line.wrapping_sub(1)).is_ok()
    }

    /// Whether the place before a column lies beyond the end that a command line has.
    pub(super) fn is_in_margin(&self, index: &Index, line: usize, column: usize) -> bool {
        let is_cut = index.line(line).trim_end().len() > self.command_part(index, line).len();
        column > LAST_COLUMN && is_cut && !self.is_data(line)
    }

    /// The part of a line that is read as a command.
    pub(super) fn command_part<'a>(&self, index: &'a Index, line: usize) -> &'a str {
        self.written.width.of(index.line(line), line.saturating_sub(1))
    }
}
