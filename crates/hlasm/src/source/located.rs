//! Text that knows where in the source each of its bytes came from.

use std::borrow::Cow;
use std::ops::{Deref, Range};

use ampersat_core::Span;

/// A statement or a part of one. It borrows its record unless it was joined from several.
#[derive(Debug, Clone)]
pub(crate) struct Located<'a> {
    text: Cow<'a, str>,
    first: Span,
    /// The offset and the place of each later piece.
    later: Vec<(usize, Span)>,
}

impl Deref for Located<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

impl<'a> Located<'a> {
    pub(crate) fn new(text: impl Into<Cow<'a, str>>, start: Span) -> Located<'a> {
        Located { text: text.into(), first: start, later: Vec::new() }
    }

    pub(crate) fn push(&mut self, other: &Located<'_>) {
        let base = self.text.len();
        self.later.push((base, other.first));
        self.later.extend(other.later.iter().map(|&(offset, span)| (base + offset, span)));
        self.text.to_mut().push_str(other);
    }

    /// Drops the last bytes.
    pub(crate) fn shorten(&mut self, bytes: usize) {
        let length = self.text.len() - bytes;
        self.text.to_mut().truncate(length);
        let emptied = self.later.iter_mut().rev().take_while(|piece| piece.0 > length);
        emptied.for_each(|piece| piece.0 = length);
    }

    pub(crate) fn pad(&mut self, blanks: usize) {
        self.text.to_mut().extend(std::iter::repeat_n(' ', blanks));
    }

    /// How many later pieces start at or before an offset.
    fn pieces_to(&self, offset: usize) -> usize {
        self.later.partition_point(|&(start, _)| start <= offset)
    }

    /// The place of a range, as far as it lies in its first record.
    #[inline]
    pub(crate) fn span(&self, range: Range<usize>) -> Span {
        if self.later.is_empty() { self.first.part(range) } else { self.span_in_pieces(range) }
    }

    #[inline(never)]
    fn span_in_pieces(&self, range: Range<usize>) -> Span {
        let index = self.pieces_to(range.start);
        let (base, span) = index.checked_sub(1).map_or((0, self.first), |last| self.later[last]);
        let end = self.later.get(index).map_or(range.end, |next| next.0.min(range.end));
        span.part(range.start - base..end - base)
    }

    /// The places of a range, one for each record that has a part of it.
    pub(crate) fn spans(&self, range: Range<usize>) -> impl Iterator<Item = Span> {
        let end = range.end;
        let next = move |&start: &usize| self.next_record(start).filter(|&next| next < end);
        std::iter::successors(Some(range.start), next).map(move |start| self.span(start..end))
    }

    pub(crate) fn whole(&self) -> Span {
        self.span(0..self.len())
    }

    #[inline(always)]
    pub(crate) fn slice(&self, range: Range<usize>) -> Located<'_> {
        match self.later.is_empty() {
            true => Located::new(&self.text[range.clone()], self.first.part(range)),
            false => self.slice_pieces(range),
        }
    }

    #[inline(never)]
    fn slice_pieces(&self, range: Range<usize>) -> Located<'_> {
        let inside = &self.later[self.pieces_to(range.start)..self.pieces_to(range.end)];
        let later = inside.iter().map(|&(offset, span)| (offset - range.start, span)).collect();
        Located { first: self.span(range.clone()), text: self.text[range].into(), later }
    }

    /// Where the record after the one that holds this offset starts.
    pub(crate) fn next_record(&self, offset: usize) -> Option<usize> {
        self.later.get(self.pieces_to(offset)).map(|next| next.0)
    }

    pub(crate) fn records(&self) -> usize {
        1 + self.later.len()
    }
}
