//! A few lines on each statement.

use ampersat_core::index::editing::{Entry, Heading, Manual};

use crate::syntax::names;

pub(super) const STATEMENTS: Manual = Manual(include_str!("statements.txt"));

/// `word` is a statement's symbols and its name as they are written.
pub(super) fn on(word: &str) -> Option<Heading> {
    let name = match word.find(|character: char| character.is_ascii_alphabetic()) {
        Some(start) => names::find(&word[start..])?.1,
        None => {
            let sign = word.char_indices().skip(1).last().map_or("", |(at, _)| &word[at..]);
            STATEMENTS.find(sign).map_or("SET", |entry| entry.name)
        }
    };
    STATEMENTS.find(name).map(heading)
}

pub(super) fn heading(entry: Entry) -> Heading {
    let (mut heading, name) = (entry.heading(), entry.name);
    let is_meant = |short: &&str| names::find(short).is_some_and(|found| found.1 == name);
    if let Some(shortest) = (1..name.len()).map(|length| &name[..length]).find(is_meant) {
        heading.comment += &format!(" Its shortest form is @{shortest}.");
    }
    heading
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_statements_and_their_texts_match() {
        let mut known = Vec::from_iter(names::all().chain(["+", "-", ":", "<", ">"]));
        known.sort_unstable();
        assert_eq!(STATEMENTS.names(), known);
        for heading in STATEMENTS.entries().map(Entry::heading) {
            assert!(heading.text.starts_with('@') && heading.comment.ends_with('.'), "{heading:?}");
        }
    }
}
