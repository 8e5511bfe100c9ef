//! Numbered lines in order. Finding, inserting and removing one take logarithmic time.

use std::ops::{ControlFlow, Range};

use ampersat_core::LineNumber;

use super::heap::{Heap, Stored};
use super::journal::{Event, Journal};
use super::number_map::NumberMap;
pub(crate) use super::number_map::Numbers;
use super::run::Packs;

pub(crate) const ALL: Numbers = LineNumber::MIN..=LineNumber::MAX;

/// What travels with a line's text.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Tags {
    /// Bit n is mark n.
    pub(crate) marks: u16,
    /// Where in a source the line was written, as an index; 0 if it was read or changed.
    pub(crate) origin: u32,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    text: Stored,
    tags: Tags,
}

impl Packs for Entry {
    #[inline]
    fn pack(self, first: Entry) -> Option<u32> {
        self.text.pack(first.text).filter(|_| self.tags == first.tags)
    }

    #[inline]
    fn unpack(packed: u32, first: Entry) -> Entry {
        Entry { text: Stored::unpack(packed, first.text), ..first }
    }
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

#[derive(Default)]
pub(crate) struct NumberedLines {
    entries: NumberMap<Entry>,
    heap: Heap,
    /// Counts changes, so that a procedure knows when to be read again.
    version: u64,
    journal: Option<Box<Journal>>,
}

impl NumberedLines {
    pub(crate) fn version(&self) -> u64 {
        self.version
    }

    /// From now on each change is noted, until the journal is taken.
    pub(crate) fn keep_journal(&mut self) {
        self.journal = Some(Box::default());
    }

    pub(crate) fn take_journal(&mut self) -> Option<Box<Journal>> {
        self.journal.take()
    }

    #[inline]
    fn note(&mut self, event: Event) {
        if let Some(journal) = &mut self.journal {
            journal.note(event);
        }
    }

    /// Comes before a line is made, replaced or removed.
    #[inline]
    fn note_edit(&mut self, number: LineNumber, text: Option<&str>) {
        if let Some(journal) = &mut self.journal {
            let old = self.entries.get(number, |_| ()).map(|entry| self.heap.get(entry.text));
            journal.edited(number, old, text);
        }
    }

    /// Counts as a change, although the texts are the same.
    pub(super) fn touch(&mut self) {
        self.version += 1;
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn first(&self) -> Option<LineNumber> {
        self.entries.first()
    }

    pub(crate) fn last(&self) -> Option<LineNumber> {
        self.entries.last()
    }

    #[inline(always)]
    pub(crate) fn get(&self, number: LineNumber) -> Option<&str> {
        self.entries
            .get(number, |entry| self.heap.fetch(entry.text))
            .map(|entry| self.heap.get(entry.text))
    }

    /// Each number with its text. After a sort, this is much faster than a [range](Self::range).
    pub(crate) fn walk(&self) -> impl Iterator<Item = (LineNumber, &str)> + Clone {
        let entries = self.entries.walk(|entry| self.heap.fetch(entry.text));
        entries.map(|(number, entry)| (number, self.heap.get(entry.text)))
    }

    pub(crate) fn range(
        &self,
        numbers: Numbers,
    ) -> impl DoubleEndedIterator<Item = Line<'_>> + Clone {
        self.entries.range(numbers).map(|(number, entry)| Line {
            number,
            text: self.heap.get(entry.text),
            tags: entry.tags,
        })
    }

    /// How many lines a range has.
    pub(crate) fn count(&self, numbers: &Numbers) -> usize {
        self.entries.count(numbers)
    }

    /// The number of the line that is so many lines after `from`, or before it if negative.
    pub(crate) fn step(&self, from: LineNumber, steps: i64) -> Option<LineNumber> {
        let skipped = steps.unsigned_abs().saturating_sub(1) as usize;
        let is_other = |entry: &(LineNumber, Entry)| entry.0 != from;
        let found = match steps {
            0 => return Some(from),
            1.. => self.entries.range(from..=LineNumber::MAX).filter(is_other).nth(skipped),
            _ => self.entries.range(LineNumber::ZERO..=from).rev().filter(is_other).nth(skipped),
        };
        found.map(|entry| entry.0)
    }

    fn insert(&mut self, number: LineNumber, entry: Entry) {
        if let Some(old) = self.entries.insert(number, entry) {
            self.heap.release(old.text);
        }
    }

    pub(crate) fn put(&mut self, number: LineNumber, text: &str, tags: Tags) {
        self.note_edit(number, Some(text));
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
        let mut block = self.heap.begin_adoption(buffer);
        let entry =
            |(number, range)| (number, Entry { text: block.refer(range), tags: Tags::default() });
        // What ascends from above the last line is appended at once.
        let (mut highest, mut others) = (self.entries.last().unwrap_or_default(), Vec::new());
        self.entries.append(lines.map(entry).filter(|&(number, entry)| {
            let ascends = number > highest;
            if ascends {
                highest = number
            } else {
                others.push((number, entry))
            }
            ascends
        }));
        self.heap.end_adoption(block);
        others.into_iter().for_each(|(number, entry)| self.insert(number, entry));
        self.changed();
    }

    pub(crate) fn remove(&mut self, number: LineNumber) {
        self.note_edit(number, None);
        if let Some(old) = self.entries.remove(number) {
            self.heap.release(old.text);
            self.changed();
        }
    }

    pub(crate) fn clear(&mut self) {
        if !self.is_empty() {
            self.note(Event::Emptied(self.len()));
        }
        let (version, journal) = (self.version + 1, self.journal.take());
        *self = NumberedLines { version, journal, ..NumberedLines::default() };
    }

    /// Visits a range in order. After an error, the edits so far stay. The visitor is also told
    /// how many bytes the lines hold.
    pub(crate) fn edit<E>(
        &mut self,
        numbers: Numbers,
        mut visit: impl FnMut(Line<'_>, &mut String, usize) -> Result<Edit, E>,
    ) -> Result<(), E> {
        let (mut buffer, mut removed) = (String::new(), Vec::new());
        let (tree, version) = (self.footprint() - self.heap.allocated(), self.version);
        let stopped = self.entries.visit(numbers, |number, entry| {
            buffer.clear();
            let line = Line { number, text: self.heap.get(entry.text), tags: entry.tags };
            match visit(line, &mut buffer, tree + self.heap.allocated()) {
                Ok(Edit::Keep) => {}
                Ok(Edit::Mark(marks)) => entry.tags.marks = marks,
                Ok(Edit::Remove) => removed.push(number),
                Ok(Edit::Replace) => {
                    if let Some(journal) = &mut self.journal {
                        journal.edited(number, Some(line.text), Some(&buffer));
                    }
                    entry.text = self.heap.replace(entry.text, &buffer);
                    entry.tags.origin = 0;
                    self.version = version + 1;
                }
                stop => return ControlFlow::Break(stop.map(drop)),
            }
            ControlFlow::Continue(())
        });
        removed.into_iter().for_each(|number| self.remove(number));
        if self.version != version {
            self.changed();
        }
        stopped.unwrap_or(Ok(()))
    }

    /// Gives the lines of a range the texts that they have in the order of `indices`.
    pub(crate) fn permute(&mut self, numbers: Numbers, mut indices: impl Iterator<Item = usize>) {
        let mut old = Vec::with_capacity(self.count(&numbers));
        self.entries.update(numbers.clone(), |entry| old.push(*entry));
        self.entries.update(numbers, |entry| *entry = indices.next().map_or(*entry, |at| old[at]));
        self.note(Event::Sorted(old.len()));
        self.changed();
    }

    /// Gives all lines new numbers, which must ascend.
    pub(crate) fn renumber(&mut self, numbers: impl Iterator<Item = LineNumber>) {
        let old = std::mem::take(&mut self.entries);
        self.entries.append(numbers.zip(old.range(ALL).map(|(_, entry)| entry)));
        self.note(Event::Renumbered);
        self.changed();
    }

    /// Gives a line a number that is free and keeps the order.
    pub(crate) fn shift(&mut self, from: LineNumber, to: LineNumber) {
        if let Some(entry) = self.entries.remove(from) {
            self.insert(to, entry);
            self.note(Event::Renumbered);
            self.changed();
        }
    }

    fn changed(&mut self) {
        self.version += 1;
        if self.heap.is_fragmented(self.entries.len()) {
            let mut spare = String::new();
            self.entries.update(ALL, |entry| self.heap.evacuate(&mut entry.text, &mut spare));
        }
    }

    pub(crate) fn footprint(&self) -> usize {
        self.heap.allocated() + self.entries.len() * 2 * size_of::<(LineNumber, Entry)>()
    }
}

#[cfg(test)]
mod tests;
