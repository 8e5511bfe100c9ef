//! A map from line numbers to values, as a tree of sorted runs.
//!
//! Unlike a plain tree it is filled from a file at the speed of a copy, and it finds the line after
//! the one last asked for without a search.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range, RangeInclusive};

use ampersat_core::LineNumber;

use super::run::{Packs, Run};

pub(crate) type Numbers = RangeInclusive<LineNumber>;

/// The tests have few lines, and should still meet many runs.
const LONGEST_RUN: usize = if cfg!(test) { 4 } else { 128 };

#[derive(Default)]
pub(super) struct NumberMap<V> {
    /// Each run that is not empty, by a number that is above all earlier runs and not above its own.
    order: BTreeMap<LineNumber, usize>,
    runs: Vec<Run<V>>,
    unused: Vec<usize>,
    len: usize,
    /// The run and the index in it that were found last.
    last_found: Cell<(usize, usize)>,
}

/// The index of a number in a run, or else the index that it would get.
fn search<V: Packs>(run: &Run<V>, number: LineNumber) -> Result<usize, usize> {
    let at = run.below(number.units());
    if run.get(at).is_some_and(|entry| entry.0 == number) { Ok(at) } else { Err(at) }
}

fn within<V: Packs>(run: &Run<V>, numbers: &Numbers) -> Range<usize> {
    let end = run.below(numbers.end().units() + 1);
    run.below(numbers.start().units()).min(end)..end
}

impl<V: Packs> NumberMap<V> {
    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// The key and the index of the run that would hold a number.
    fn run_for(&self, number: LineNumber) -> Option<(LineNumber, usize)> {
        self.order.range(..=number).next_back().map(|(&key, &run)| (key, run))
    }

    /// The keys of the runs that may hold some of these numbers.
    fn keys_for(&self, numbers: &Numbers) -> Numbers {
        let first = *numbers.start().min(numbers.end());
        self.run_for(first).map_or(first, |(key, _)| key)..=*numbers.end()
    }

    /// When a walk from line to line enters a run, `foresee` is shown the values that will follow.
    #[inline(always)]
    pub(super) fn get(&self, number: LineNumber, foresee: impl Fn(V)) -> Option<V> {
        let (run, last) = self.last_found.get();
        let recent = self.runs.get(run)?;
        for at in [last + 1, last] {
            if let Some((_, value)) = recent.get(at).filter(|entry| entry.0 == number) {
                self.last_found.set((run, at));
                return Some(value);
            }
        }
        self.get_elsewhere(number, last + 1 == recent.len(), foresee)
    }

    #[inline(never)]
    fn get_elsewhere(&self, number: LineNumber, was_last: bool, foresee: impl Fn(V)) -> Option<V> {
        let index = self.run_for(number)?.1;
        let run = &self.runs[index];
        let at = search(run, number).ok()?;
        if at == 0 && was_last {
            run.foresee(foresee);
        }
        self.last_found.set((index, at));
        Some(run.get(at)?.1)
    }

    pub(super) fn first(&self) -> Option<LineNumber> {
        Some(self.runs[*self.order.first_key_value()?.1].get(0)?.0)
    }

    pub(super) fn last(&self) -> Option<LineNumber> {
        let run = &self.runs[*self.order.last_key_value()?.1];
        Some(run.get(run.len() - 1)?.0)
    }

    pub(super) fn range(
        &self,
        numbers: Numbers,
    ) -> impl DoubleEndedIterator<Item = (LineNumber, V)> + Clone {
        let runs = self.order.range(self.keys_for(&numbers)).map(|(_, &run)| &self.runs[run]);
        runs.flat_map(move |run| run.part(within(run, &numbers)))
    }

    /// All entries. Before those of each run, `foresee` is shown its values.
    pub(super) fn walk(
        &self,
        foresee: impl Fn(V) + Copy,
    ) -> impl Iterator<Item = (LineNumber, V)> + Clone {
        self.order.values().map(|&run| &self.runs[run]).flat_map(move |run| {
            run.foresee(foresee);
            run.part(0..run.len())
        })
    }

    /// How many entries a range has.
    pub(super) fn count(&self, numbers: &Numbers) -> usize {
        let runs = self.order.range(self.keys_for(numbers));
        runs.map(|(_, &run)| within(&self.runs[run], numbers).len()).sum()
    }

    /// Visits a range in order, until the visitor breaks.
    pub(super) fn visit<B>(
        &mut self,
        numbers: Numbers,
        mut visitor: impl FnMut(LineNumber, &mut V) -> ControlFlow<B>,
    ) -> Option<B> {
        let mut runs = self.order.range(self.keys_for(&numbers));
        let flow = runs.try_for_each(|(_, &run)| {
            let part = within(&self.runs[run], &numbers);
            let entries = &mut self.runs[run].listed()[part];
            entries.iter_mut().try_for_each(|(number, value)| visitor(*number, value))
        });
        flow.break_value()
    }

    /// Replaces each value of a range, in order.
    pub(super) fn update(&mut self, numbers: Numbers, mut change: impl FnMut(&mut V)) {
        self.visit::<()>(numbers, |_, value| {
            change(value);
            ControlFlow::Continue(())
        });
    }

    fn add_run(&mut self, first: LineNumber, run: Run<V>) {
        let index = self.unused.pop().unwrap_or_else(|| {
            self.runs.push(Run::Listed(Vec::new()));
            self.runs.len() - 1
        });
        self.order.insert(first, index);
        self.runs[index] = run;
    }

    /// Adds entries whose numbers ascend from above the last.
    pub(super) fn append(&mut self, mut entries: impl Iterator<Item = (LineNumber, V)>) {
        let mut run = Vec::new();
        loop {
            run.clear();
            run.extend(entries.by_ref().take(LONGEST_RUN));
            let Some(&(first, _)) = run.first() else { return };
            self.len += run.len();
            self.add_run(first, Run::of(&run));
        }
    }

    /// Returns the value that the number had.
    pub(super) fn insert(&mut self, number: LineNumber, value: V) -> Option<V> {
        let found = self.run_for(number).map(|(_, run)| run).or_else(|| {
            // The first run takes every number below it from now on.
            let (_, first) = self.order.pop_first()?;
            self.order.insert(LineNumber::ZERO, first);
            Some(first)
        });
        let Some(index) = found else {
            self.append([(number, value)].into_iter());
            return None;
        };
        let is_last = self.order.last_key_value().is_some_and(|(_, &last)| last == index);
        let (found, run) = (search(&self.runs[index], number), self.runs[index].listed());
        let at = match found {
            Ok(at) => return Some(std::mem::replace(&mut run[at].1, value)),
            Err(at) => at,
        };
        if run.len() < LONGEST_RUN {
            run.insert(at, (number, value));
            self.len += 1;
        } else if is_last && at == run.len() {
            // Lines that are added in order leave full runs behind.
            self.append([(number, value)].into_iter());
        } else {
            let upper = run.split_off(LONGEST_RUN / 2);
            self.add_run(upper[0].0, Run::Listed(upper));
            return self.insert(number, value);
        }
        None
    }

    pub(super) fn remove(&mut self, number: LineNumber) -> Option<V> {
        let (key, index) = self.run_for(number)?;
        let (at, run) = (search(&self.runs[index], number).ok()?, self.runs[index].listed());
        let (_, value) = run.remove(at);
        if run.len() * 4 < run.capacity() {
            run.shrink_to_fit();
        }
        if run.is_empty() {
            self.order.remove(&key);
            self.unused.push(index);
        }
        self.len -= 1;
        Some(value)
    }
}
