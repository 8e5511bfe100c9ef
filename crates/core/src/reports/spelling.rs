//! Suggestions for a name that was not found.

use std::cell::Cell;

/// The work of one run's suggestions, in names looked at.
const ALLOWANCE: usize = 5_000_000;
/// Working out a distance takes as long as looking at so many names.
const DISTANCE_WORK: usize = 20;

const NEAR_NAMES: &str = "near names: ";

/// Whether a hint is one that [`Speller::hint`] gives.
pub(crate) fn is_of_near_names(hint: &str) -> bool {
    hint.starts_with(NEAR_NAMES)
}

/// A bit for each ASCII character of a name. Some share one, which only lets more names through.
fn characters(name: &str) -> u64 {
    name.bytes().fold(0, |set, byte| set | u64::from(byte.is_ascii()) << (byte % 64))
}

/// The most edits by which a near name differs from this one.
fn allowed_edits(name: &str) -> usize {
    if name.len() > 5 { 2 } else { 1 }
}

/// The fewest edits that make one text the other, unless that is more than `most`. An edit adds,
/// drops or replaces a character, or swaps two.
fn edits<'a>(mut one: &'a str, mut other: &'a str, most: usize) -> Option<usize> {
    let split = |text| {
        let mut characters = str::chars(text);
        characters.next().map(|first| (first, characters.as_str()))
    };
    let ((own, rest), (others, other_rest)) = loop {
        match (split(one), split(other)) {
            (Some(own), Some(others)) if own.0 == others.0 => (one, other) = (own.1, others.1),
            (Some(own), Some(others)) => break (own, others),
            _ => {
                return Some(one.chars().chain(other.chars()).count()).filter(|&left| left <= most);
            }
        }
    };
    let most = most.checked_sub(1)?;
    let swapped = rest.strip_prefix(others).zip(other_rest.strip_prefix(own));
    let ways = [(rest, other_rest), (rest, other), (one, other_rest)].into_iter().chain(swapped);
    ways.filter_map(|(one, other)| edits(one, other, most)).min().map(|later| 1 + later)
}

/// Many names that are searched again and again.
#[derive(Default)]
pub struct Lexicon {
    text: String,
    /// The characters of each name.
    characters: Vec<u64>,
    /// Where each name starts in the text, and where the last one ends.
    bounds: Vec<usize>,
}

crate::footprint!(Lexicon { text, characters, bounds });

impl<'a> FromIterator<&'a str> for Lexicon {
    fn from_iter<I: IntoIterator<Item = &'a str>>(names: I) -> Lexicon {
        let mut lexicon = Lexicon { bounds: vec![0], ..Lexicon::default() };
        for name in names {
            lexicon.text.push_str(name);
            lexicon.characters.push(characters(name));
            lexicon.bounds.push(lexicon.text.len());
        }
        lexicon
    }
}

impl Lexicon {
    /// A few names, among which are all that are near this one.
    pub fn candidates<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a str> + use<'a> {
        let (own, second_edit) = (characters(name), allowed_edits(name) as u64 - 1);
        // Clearing the lowest bits is quicker than counting all.
        let are_few = move |bits: u64| {
            let later = bits & bits.wrapping_sub(1);
            later & later.wrapping_sub(second_edit) == 0
        };
        let is_close = move |other: u64| are_few(own & !other) && are_few(other & !own);
        let close = self.characters.iter().enumerate().filter(move |(_, other)| is_close(**other));
        close.map(|(index, _)| &self.text[self.bounds[index]..self.bounds[index + 1]])
    }
}

/// Up to three of the `known` names that differ from `name` by a slip of the hand, nearest first.
pub fn near_names<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    Speller::default().near_names(name, known)
}

/// Suggests among names of which a source can have any number. Each search looks at them all, so
/// it falls silent before thousands of errors beside thousands of names take long.
#[derive(Default)]
pub struct Speller {
    work: Cell<usize>,
}

impl Speller {
    /// A speller for one run, which is silent if nobody will read its hints.
    pub fn new(wants_hints: bool) -> Speller {
        Speller { work: Cell::new(if wants_hints { 0 } else { ALLOWANCE }) }
    }

    /// As [`near_names`], or none once the allowance is used up.
    pub fn near_names<'a>(
        &self,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Vec<&'a str> {
        if name.len() > 64 || self.work.get() >= ALLOWANCE {
            return Vec::new();
        }
        let spend = |units| self.work.set(self.work.get() + units);
        let allowed = allowed_edits(name);
        let own = characters(name);
        let mut near: Vec<_> = known
            .into_iter()
            .inspect(|_| spend(1))
            .filter(|other| other.len().abs_diff(name.len()) <= allowed)
            // Each character that the other lacks takes an edit, and this is far quicker to see.
            .filter(|other| (own & !characters(other)).count_ones() as usize <= allowed)
            .inspect(|_| spend(DISTANCE_WORK.max(name.len().pow(2) / 4)))
            .filter_map(|other| Some((edits(name, other, allowed)?, other)))
            .filter(|&(distance, _)| distance > 0)
            .collect();
        near.sort_unstable();
        near.dedup();
        near.into_iter().take(3).map(|(_, other)| other).collect()
    }

    /// A hint that gives the known names which are near a name.
    pub fn hint<'a>(&self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
        let near = self.near_names(name, known);
        (!near.is_empty()).then(|| format!("{NEAR_NAMES}{}", near.join(", ")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edits_are_counted_as_by_the_whole_table_of_distances() {
        let spell = |number: usize| format!("{number:o}").replace(['4', '5', '6', '7'], "");
        let names = Vec::from_iter((0..400).map(|n| spell(n * n * n % 262_139).replace('3', "ä")));
        for (one, other) in names.iter().flat_map(|one| names.iter().map(move |other| (one, other)))
        {
            let plain = Some(strsim::osa_distance(one, other)).filter(|&edits| edits <= 2);
            assert_eq!(edits(one, other, 2), plain, "{one} {other}");
        }
    }

    #[test]
    fn a_lexicon_leaves_out_no_near_name() {
        let spell = |number: usize| number.to_string().replace('7', "").replace('3', "ä");
        let names: Vec<String> = (0..1500).map(|n| spell(n * n % 4_000_037)).collect();
        let lexicon: Lexicon = names.iter().map(String::as_str).collect();
        for name in names.iter().step_by(10) {
            let all = names.iter().map(String::as_str);
            assert_eq!(near_names(name, lexicon.candidates(name)), near_names(name, all));
        }
    }

    #[test]
    fn the_work_of_many_searches_is_bounded() {
        let (speller, looked_at) = (Speller::default(), Cell::new(0));
        let known = || {
            let names = std::iter::repeat_n("A", 15_000).chain(["MOVE"]);
            names.inspect(|_| looked_at.set(looked_at.get() + 1))
        };
        let hints = (0..15_000).filter_map(|_| speller.hint("MVOE", known())).count();
        assert!(hints > 100 && looked_at.get() < 2 * ALLOWANCE);
    }
}
