//! Location counters.
//!
//! An address is an offset in a stretch: storage whose inner distances are all known. Where a
//! length or an alignment cannot be known, a new stretch starts, so a difference of addresses is
//! either exact or has no value at all.

use ampersat_core::footprint;
use foldhash::HashSet;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Stretch {
    number: u32,
    /// The boundary that its start is known to be on.
    alignment: i32,
}

/// A value of ordinary assembly. Without a stretch it is absolute.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Address {
    pub(super) stretch: Option<Stretch>,
    pub(super) offset: i32,
}

const SECTION_ALIGNMENT: i32 = 8;

#[derive(Clone, Copy)]
struct Counter {
    stretch: Stretch,
    offset: i32,
    /// The highest offset reached, while it is known to lie in the given stretch.
    highest: Option<(Stretch, i32)>,
}

#[derive(Default)]
pub(super) struct Counters {
    all: Vec<Option<Counter>>,
    current: usize,
    stretches: u32,
    literals: HashSet<Box<str>>,
    pool_size: i64,
    pool_is_unknown: bool,
    pending_literals: u64,
    pooled_literals: u64,
    has_unknown_padding: bool,
}

footprint!(Counters {
    all,
    current,
    stretches,
    literals,
    pool_size,
    pool_is_unknown,
    pending_literals,
    pooled_literals,
    has_unknown_padding
});
footprint!(copy: Counter);

impl Counters {
    pub(super) fn new_stretch(&mut self, alignment: i32) -> Stretch {
        self.stretches = self.stretches.wrapping_add(1);
        Stretch { number: self.stretches, alignment }
    }

    /// Makes a counter the current one.
    pub(super) fn select(&mut self, counter: usize, is_first: bool) {
        self.current = counter;
        self.start(is_first);
    }

    /// Starts the current counter, if it is new. Only a section's first is known to be aligned.
    #[inline]
    fn start(&mut self, is_first: bool) {
        if !matches!(self.all.get(self.current), Some(Some(_))) {
            self.add(if is_first { SECTION_ALIGNMENT } else { 1 });
        }
    }

    #[cold]
    fn add(&mut self, alignment: i32) {
        self.all.resize(self.all.len().max(self.current + 1), None);
        let stretch = self.new_stretch(alignment);
        self.all[self.current] = Some(Counter { stretch, offset: 0, highest: Some((stretch, 0)) });
    }

    #[inline]
    fn counter(&mut self) -> &mut Counter {
        self.start(true);
        self.all[self.current].as_mut().expect("it has just been started")
    }

    pub(super) fn here(&mut self) -> Address {
        let counter = self.counter();
        Address { stretch: Some(counter.stretch), offset: counter.offset }
    }

    /// Goes on at an unknown distance further, on a known boundary.
    fn jump(&mut self, alignment: i32) {
        let stretch = self.new_stretch(alignment);
        let counter = self.counter();
        let was_highest = counter.highest == Some((counter.stretch, counter.offset));
        *counter = Counter { stretch, offset: 0, highest: was_highest.then_some((stretch, 0)) };
    }

    pub(super) fn advance(&mut self, bytes: Option<i64>) {
        let counter = self.counter();
        let offset = bytes.and_then(|bytes| i32::try_from(i64::from(counter.offset) + bytes).ok());
        let Some(offset) = offset else { return self.jump(1) };
        let highest = counter.highest.filter(|highest| highest.0 == counter.stretch);
        counter.offset = offset;
        counter.highest = highest.map(|(stretch, highest)| (stretch, highest.max(offset)));
    }

    /// Advances to `remainder` bytes after a multiple of `boundary`.
    pub(super) fn align(&mut self, boundary: i32, remainder: i32) {
        let Counter { stretch, offset, .. } = *self.counter();
        if boundary > stretch.alignment {
            self.has_unknown_padding = true;
            self.jump(boundary);
            return self.counter().offset = remainder;
        }
        self.advance(Some((i64::from(remainder) - i64::from(offset)).rem_euclid(boundary.into())));
    }

    /// ORG to an address; one that is unknown or absolute leaves nothing known.
    pub(super) fn move_to(&mut self, address: Option<Address>) {
        let Some(Address { stretch: Some(stretch), offset }) = address else {
            self.jump(1);
            return self.counter().highest = None;
        };
        let counter = self.counter();
        (counter.stretch, counter.offset) = (stretch, offset);
        self.advance(Some(0));
    }

    /// ORG without an operand.
    pub(super) fn move_to_highest(&mut self) {
        let known = self.counter().highest;
        let (stretch, offset) = known.unwrap_or_else(|| (self.new_stretch(1), 0));
        *self.counter() = Counter { stretch, offset, highest: Some((stretch, offset)) };
    }

    /// Adds a literal to the next pool. Equal ones share their place unless they refer to `*`.
    pub(super) fn add_literal(&mut self, text: &str, is_shared: bool, bytes: Option<i64>) {
        if !is_shared || self.literals.insert(text.into()) {
            self.pool_size = self.pool_size.saturating_add(bytes.unwrap_or(0));
            self.pending_literals += 1;
            self.pool_is_unknown |= bytes.is_none();
        }
    }

    pub(super) fn has_literal(&self, text: &str) -> bool {
        self.literals.contains(text)
    }

    /// Places the pool. It is sorted by alignment, so there are no gaps.
    pub(super) fn place_literals(&mut self) {
        let size = std::mem::take(&mut self.pool_size);
        let is_unknown = std::mem::take(&mut self.pool_is_unknown);
        self.advance(Some(size.min(1 << 40)).filter(|_| !is_unknown));
        self.literals.clear();
        self.pooled_literals += std::mem::take(&mut self.pending_literals);
    }

    pub(super) fn pooled_literals(&self) -> u64 {
        self.pooled_literals
    }

    /// Whether some alignment has skipped a number of bytes that is not known.
    pub(super) fn has_unknown_padding(&self) -> bool {
        self.has_unknown_padding
    }
}
