//! Numbered lines in order. Finding, inserting and removing one take logarithmic time.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::{Bound, Range, RangeInclusive};

use ampersat_core::LineNumber;

use super::heap::{Heap, Stored};

pub(crate) type Numbers = RangeInclusive<LineNumber>;

pub(crate) const ALL: Numbers = LineNumber::MIN..=LineNumber::MAX;

/// What travels with a line's text.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Tags {
    /// Bit n is mark n.
    pub(crate) marks: u16,
    /// Where in a source the line was written, as an index; 0 if it was read or changed.
    pub(crate) origin: u32,
}

#[derive(Clone, Copy)]
struct Entry {
    text: Stored,
    tags: Tags,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Line<'a> {
    pub(crate) number: LineNumber,
    pub(crate) text: &'a str,
    pub(crate) tags: Tags,
}

/// What becomes of a line that is visited.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Edit {
    Keep,
    /// Its text is what was written to the buffer.
    Replace,
    Remove,
    Mark(u16),
    /// It is kept, and the rest of the range is not visited.
    Stop,
}

/// The lines after the one that was asked for last. A loop asks for one after another, and each
/// then costs no search of the tree.
#[derive(Default)]
struct Ahead {
    /// In descending order, so that the next is last.
    lines: Vec<(LineNumber, Stored)>,
    asked: LineNumber,
    version: u64,
}

const LINES_AHEAD: usize = 32;

#[derive(Default)]
pub(crate) struct NumberedLines {
    ahead: RefCell<Ahead>,
    entries: BTreeMap<LineNumber, Entry>,
    heap: Heap,
    /// Counts changes, so that a procedure knows when to be read again.
    pub(crate) version: u64,
}

impl NumberedLines {
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub(crate) fn first(&self) -> Option<LineNumber> {
        self.entries.first_key_value().map(|(&number, _)| number)
    }

    pub(crate) fn last(&self) -> Option<LineNumber> {
        self.entries.last_key_value().map(|(&number, _)| number)
    }

    #[inline]
    pub(crate) fn get(&self, number: LineNumber) -> Option<&str> {
        let ahead = &mut *self.ahead.borrow_mut();
        let goes_on = ahead.version == self.version && ahead.asked <= number;
        (ahead.asked, ahead.version) = (number, self.version);
        if !goes_on {
            ahead.lines.clear();
            return self.entries.get(&number).map(|entry| self.heap.get(entry.text));
        }
        while ahead.lines.pop_if(|line| line.0 < number).is_some() {}
        if ahead.lines.is_empty() {
            let following = self.entries.range(number..).take(LINES_AHEAD);
            ahead.lines.extend(following.map(|(&number, entry)| (number, entry.text)));
            ahead.lines.reverse();
        }
        ahead.lines.last().filter(|line| line.0 == number).map(|line| self.heap.get(line.1))
    }

    pub(crate) fn range(
        &self,
        numbers: Numbers,
    ) -> impl DoubleEndedIterator<Item = Line<'_>> + Clone {
        self.entries.range(numbers).map(|(&number, entry)| Line {
            number,
            text: self.heap.get(entry.text),
            tags: entry.tags,
        })
    }

    /// The number of the line that is so many lines after `from`, or before it if negative.
    pub(crate) fn step(&self, from: LineNumber, steps: i64) -> Option<LineNumber> {
        let skipped = steps.unsigned_abs().saturating_sub(1) as usize;
        let found = match steps {
            0 => return Some(from),
            1.. => self.entries.range((Bound::Excluded(from), Bound::Unbounded)).nth(skipped),
            _ => self.entries.range(..from).nth_back(skipped),
        };
        found.map(|(&number, _)| number)
    }

    fn insert(&mut self, number: LineNumber, entry: Entry) {
        if let Some(old) = self.entries.insert(number, entry) {
            self.heap.release(old.text);
        }
    }

    pub(crate) fn put(&mut self, number: LineNumber, text: &str, tags: Tags) {
        let text = self.heap.add(text);
        self.insert(number, Entry { text, tags });
        self.changed();
    }

    /// Adds parts of one buffer as lines, without copying them.
    pub(crate) fn adopt(
        &mut self,
        buffer: String,
        lines: impl Iterator<Item = (LineNumber, Range<usize>)>,
    ) {
        let block = self.heap.adopt(buffer);
        let entry = |(number, range)| {
            (number, Entry { text: self.heap.refer(block, range), tags: Tags::default() })
        };
        let new: Vec<(LineNumber, Entry)> = lines.map(entry).collect();
        self.heap.free_if_unused(block);
        if self.entries.is_empty() && new.is_sorted_by(|a, b| a.0 < b.0) {
            // Built at once, the tree's nodes are full.
            self.entries = new.into_iter().collect();
        } else {
            new.into_iter().for_each(|(number, entry)| self.insert(number, entry));
        }
        self.changed();
    }

    pub(crate) fn remove(&mut self, number: LineNumber) {
        if let Some(old) = self.entries.remove(&number) {
            self.heap.release(old.text);
            self.changed();
        }
    }

    pub(crate) fn clear(&mut self) {
        *self = NumberedLines { version: self.version + 1, ..NumberedLines::default() };
    }

    /// Visits a range in order. After an error, the edits so far stay. The visitor is also told
    /// how many bytes the lines hold.
    pub(crate) fn edit<E>(
        &mut self,
        numbers: Numbers,
        mut visit: impl FnMut(Line<'_>, &mut String, usize) -> Result<Edit, E>,
    ) -> Result<(), E> {
        let (mut buffer, mut removed, mut outcome) = (String::new(), Vec::new(), Ok(()));
        let (tree, version) = (self.footprint() - self.heap.allocated, self.version);
        for (&number, entry) in self.entries.range_mut(numbers) {
            buffer.clear();
            let line = Line { number, text: self.heap.get(entry.text), tags: entry.tags };
            match visit(line, &mut buffer, tree + self.heap.allocated) {
                Ok(Edit::Keep) => {}
                Ok(Edit::Mark(marks)) => entry.tags.marks = marks,
                Ok(Edit::Remove) => removed.push(number),
                Ok(Edit::Replace) => {
                    let old = std::mem::replace(&mut entry.text, self.heap.add(&buffer));
                    self.heap.release(old);
                    entry.tags.origin = 0;
                    self.version = version + 1;
                }
                stop => {
                    outcome = stop.map(drop);
                    break;
                }
            }
        }
        removed.into_iter().for_each(|number| self.remove(number));
        if self.version != version {
            self.changed();
        }
        outcome
    }

    /// Gives the lines of a range the texts that they have in the order of `indices`.
    pub(crate) fn permute(&mut self, numbers: Numbers, indices: impl Iterator<Item = usize>) {
        let old: Vec<Entry> =
            self.entries.range(numbers.clone()).map(|(_, &entry)| entry).collect();
        self.entries
            .range_mut(numbers)
            .zip(indices)
            .for_each(|((_, entry), index)| *entry = old[index]);
        self.changed();
    }

    /// Gives all lines new numbers, which must ascend.
    pub(crate) fn renumber(&mut self, numbers: impl Iterator<Item = LineNumber>) {
        self.entries = numbers.zip(std::mem::take(&mut self.entries).into_values()).collect();
        self.changed();
    }

    /// Gives a line a number that is free and keeps the order.
    pub(crate) fn shift(&mut self, from: LineNumber, to: LineNumber) {
        if let Some(entry) = self.entries.remove(&from) {
            self.insert(to, entry);
            self.changed();
        }
    }

    fn changed(&mut self) {
        self.version += 1;
        if self.heap.is_fragmented(self.entries.len()) {
            let mut spare = String::new();
            self.entries
                .values_mut()
                .for_each(|entry| self.heap.evacuate(&mut entry.text, &mut spare));
        }
    }

    pub(crate) fn footprint(&self) -> usize {
        self.heap.allocated + self.entries.len() * 2 * size_of::<(LineNumber, Entry)>()
    }
}

#[cfg(test)]
mod tests;
