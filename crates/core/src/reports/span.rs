//! Places in sources.

use std::ops::Range;

/// A source that a [`Context`](crate::Context) holds.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct SourceId(pub(crate) u32);

/// Part of one line of a source. The default is no place at all.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub(crate) source: SourceId,
    pub(crate) line: u32,
    start: u32,
    end: u32,
}

impl Span {
    /// These bytes of a line, which is counted from 0. The range may pass the end of the line.
    pub fn new(source: SourceId, line: usize, bytes: Range<usize>) -> Span {
        let end = u32::try_from(bytes.end).unwrap_or(u32::MAX);
        Span { source, line: line as u32, start: bytes.start as u32, end }
    }

    /// A whole line, which is counted from 0.
    pub fn line(source: SourceId, line: usize) -> Span {
        Span::new(source, line, 0..usize::MAX)
    }

    /// These bytes, counted from the start of this span.
    pub fn part(self, bytes: Range<usize>) -> Span {
        let start = self.start as usize;
        let bytes = start + bytes.start..start.saturating_add(bytes.end);
        Span::new(self.source, self.line as usize, bytes)
    }

    pub(crate) fn bytes(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The columns of `text` that the span covers, from 1.
    pub(crate) fn exact_columns(self, text: &str) -> Range<usize> {
        let column =
            |offset: u32| 1 + text[..text.floor_char_boundary(offset as usize)].chars().count();
        column(self.start)..column(self.end)
    }

    /// The columns of `text` that the span covers, from 1, without the blanks around them.
    pub(crate) fn columns(self, text: &str) -> Range<usize> {
        let start = text.floor_char_boundary(self.start as usize);
        let covered = &text[start..text.ceil_char_boundary(self.end as usize).max(start)];
        let blanks = covered.trim_end().len() - covered.trim().len();
        let first = 1 + text[..start + blanks].chars().count();
        first..first + covered.trim().chars().count().max(1)
    }
}

crate::footprint!(copy: SourceId, Span);
