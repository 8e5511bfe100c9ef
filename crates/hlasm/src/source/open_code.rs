//! Open code as one range of positions.
//!
//! The source, each COPY member and each batch of AINSERT records is a segment of positions that
//! says where to go on after its last record. So a branch, a lookahead and AREAD all simply walk
//! positions, however the three are nested, and what was lowered for a position stays true.

use std::rc::Rc;

use ampersat_core::Position;

use super::record::{Format, Place};

/// The position after the last statement.
pub(crate) const END: Position = 0;

struct Segment {
    base: Position,
    first: Place,
    exit: Position,
    /// For a COPY member, its name and the position of the COPY.
    copy: Option<(Rc<str>, Position)>,
}

pub(crate) struct OpenCode {
    segments: Vec<Segment>,
    unused: Position,
    copies: foldhash::HashMap<(Position, Rc<str>), Position>,
}

impl OpenCode {
    pub(crate) fn new() -> OpenCode {
        OpenCode { segments: Vec::new(), unused: END + 1, copies: Default::default() }
    }

    /// Adds the records from `first` on, to be followed by `exit`, and returns where they start.
    pub(crate) fn add(&mut self, first: Place, exit: Position) -> Position {
        self.add_segment(first, exit, None)
    }

    fn add_segment(
        &mut self,
        first: Place,
        exit: Position,
        copy: Option<(Rc<str>, Position)>,
    ) -> Position {
        if first.line >= first.limit {
            return exit;
        }
        let base = self.unused;
        self.unused += first.limit - first.line;
        self.segments.push(Segment { base, first, exit, copy });
        base
    }

    /// Adds a member for the COPY at `at`. Each COPY gets one segment, however often it is met.
    pub(crate) fn add_copy(
        &mut self,
        at: Position,
        name: &str,
        first: Place,
        exit: Position,
    ) -> Position {
        let key = (at, Rc::from(name));
        if let Some(&start) = self.copies.get(&key) {
            return start;
        }
        let start = self.add_segment(first, exit, Some((key.1.clone(), at)));
        self.copies.insert(key, start);
        start
    }

    fn index(&self, position: Position) -> Option<usize> {
        self.segments.partition_point(|segment| segment.base <= position).checked_sub(1)
    }

    fn segment(&self, position: Position) -> Option<&Segment> {
        Some(&self.segments[self.index(position)?])
    }

    pub(crate) fn place(&self, position: Position) -> Option<Place> {
        let segment = self.segment(position)?;
        Some(Place { line: segment.first.line + position - segment.base, ..segment.first })
    }

    /// The position so many records of the same statement further on.
    pub(crate) fn advance(&self, position: Position, records: usize) -> Position {
        let Some(segment) = self.segment(position) else { return END };
        let within = segment.first.after((position - segment.base) as usize + records);
        within.map_or(segment.exit, |_| position + records as Position)
    }

    /// The members that are being copied at a position, innermost first.
    pub(crate) fn copying(&self, position: Position) -> impl Iterator<Item = &str> {
        let copy_at = |position| self.segment(position)?.copy.as_ref();
        std::iter::successors(copy_at(position), move |(_, at)| copy_at(*at))
            .map(|(name, _)| &**name)
    }

    /// Changes the columns of the segment that holds a position.
    pub(crate) fn set_format(&mut self, position: Position, format: Format) {
        if let Some(index) = self.index(position) {
            self.segments[index].first.format = format;
        }
    }

    pub(crate) fn footprint(&self) -> usize {
        self.segments.len() * 2 * size_of::<Segment>()
            + self.copies.len() * 96
            + self.unused as usize * 8
    }
}
