//! Numbers for new lines.

use ampersat_core::LineNumber;

/// Line numbers from a first one on, a step apart, for as long as they are valid.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Numbering {
    next: i64,
    step: i64,
}

impl Numbering {
    /// The numbers after `lower`, so many ten-thousandths apart.
    pub(super) fn after(lower: LineNumber, step: i64) -> Numbering {
        Numbering { next: lower.units() + step, step }
    }

    pub(crate) fn new(first: LineNumber, step: LineNumber) -> Numbering {
        Numbering { next: first.units(), step: step.units().max(1) }
    }

    /// How many numbers are left.
    pub(crate) fn room(self) -> usize {
        ((LineNumber::MAX.units() - self.next).div_euclid(self.step) + 1).max(0) as usize
    }
}

impl Iterator for Numbering {
    type Item = LineNumber;

    fn next(&mut self) -> Option<LineNumber> {
        let number = LineNumber::new(self.next)?;
        self.next += self.step;
        Some(number)
    }

    fn nth(&mut self, skipped: usize) -> Option<LineNumber> {
        self.next += self.step * skipped.min(self.room()) as i64;
        self.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.room()))
    }
}
