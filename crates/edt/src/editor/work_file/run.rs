//! A few lines in order. Those of a file that was only read take a sixth of the usual room.

use std::ops::Range;

use ampersat_core::LineNumber;

/// A value that can often be told by how it differs from an earlier one.
pub(super) trait Packs: Copy {
    fn pack(self, first: Self) -> Option<u32>;
    fn unpack(packed: u32, first: Self) -> Self;
}

pub(super) enum Run<V> {
    Listed(Vec<(LineNumber, V)>),
    /// Numbers that are a step apart, and their values as they differ from the first.
    Packed {
        first: (LineNumber, V),
        step: u32,
        values: Box<[u32]>,
    },
}

#[inline(always)]
fn unpacked<V: Packs>(
    first: &(LineNumber, V),
    step: u32,
    at: usize,
    packed: u32,
) -> (LineNumber, V) {
    let number = LineNumber::new(first.0.units() + at as i64 * i64::from(step));
    (number.unwrap_or_default(), V::unpack(packed, first.1))
}

impl<V: Packs> Run<V> {
    /// Entries whose numbers ascend.
    pub(super) fn of(entries: &[(LineNumber, V)]) -> Run<V> {
        Run::packed(entries).unwrap_or_else(|| Run::Listed(entries.to_vec()))
    }

    fn packed(entries: &[(LineNumber, V)]) -> Option<Run<V>> {
        let &[first, second, ..] = entries else { return None };
        let step = second.0.units() - first.0.units();
        let (mut fits, mut expected) = (true, first.0.units());
        let values = entries.iter().map(|&(number, value)| {
            let packed = value.pack(first.1);
            fits &= packed.is_some() & (number.units() == expected);
            expected += step;
            packed.unwrap_or(0)
        });
        let values = values.collect();
        fits.then_some(Run::Packed { first, step: step as u32, values })
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        match self {
            Run::Listed(entries) => entries.len(),
            Run::Packed { values, .. } => values.len(),
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, at: usize) -> Option<(LineNumber, V)> {
        match self {
            Run::Listed(entries) => entries.get(at).copied(),
            Run::Packed { first, step, values } => {
                Some(unpacked(first, *step, at, *values.get(at)?))
            }
        }
    }

    #[inline]
    pub(super) fn part(
        &self,
        part: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = (LineNumber, V)> + Clone {
        let (listed, packed, origin) = match self {
            Run::Listed(entries) => (&entries[part.clone()], &[][..], None),
            Run::Packed { first, step, values } => {
                (&[][..], &values[part.clone()], Some((first, *step)))
            }
        };
        let packed = packed.iter().enumerate().filter_map(move |(index, &packed)| {
            origin.map(|(first, step)| unpacked(first, step, part.start + index, packed))
        });
        listed.iter().copied().chain(packed)
    }

    /// Shows the values that a walk is about to meet. The lines of a packed run lie one after
    /// another, which the processor foresees by itself.
    #[inline]
    pub(super) fn foresee(&self, foresee: impl Fn(V)) {
        if let Run::Listed(entries) = self {
            entries.iter().for_each(|&(_, value)| foresee(value));
        }
    }

    /// How many entries have a number below so many units.
    pub(super) fn below(&self, units: i64) -> usize {
        match self {
            // A search would fetch the lines of each run out of order.
            Run::Listed(entries)
                if entries.first().is_none_or(|first| first.0.units() >= units) =>
            {
                0
            }
            Run::Listed(entries) if entries[entries.len() - 1].0.units() < units => entries.len(),
            Run::Listed(entries) => entries.partition_point(|entry| entry.0.units() < units),
            Run::Packed { first, step, values } => {
                let distance = usize::try_from(units - first.0.units()).unwrap_or(0);
                distance.div_ceil(*step as usize).min(values.len())
            }
        }
    }

    /// The entries, in the form in which they can be changed.
    #[inline]
    pub(super) fn listed(&mut self) -> &mut Vec<(LineNumber, V)> {
        if let Run::Packed { .. } = self {
            let mut entries = Vec::with_capacity(self.len());
            self.part(0..self.len()).for_each(|entry| entries.push(entry));
            *self = Run::Listed(entries);
        }
        let Run::Listed(entries) = self else { unreachable!("it has just been unpacked") };
        entries
    }
}
