//! The edits that put a suggestion in the place of what was typed, and keep the last columns.

use std::collections::HashMap;

use ampersat_engine::internal::index::Piece;
use ampersat_engine::internal::index::editing::{Change, LineEdit};

use crate::file::File;
use crate::protocol::{Json, Position, Range, json};
use crate::text::{common_end, common_start};

/// How many suggestions are laid out one by one because they do not fit where they start.
const MOST_MOVED: usize = 200;

pub(super) struct Accepting<'a> {
    file: &'a File,
    typed: Piece,
    range: Range,
    /// For each length of a suggestion that stays where it starts, the edits after it.
    by_length: HashMap<usize, Vec<Json>>,
    moved: usize,
}

impl<'a> Accepting<'a> {
    pub(super) fn new(file: &'a File, typed: Piece) -> Accepting<'a> {
        Accepting { file, range: file.range(&typed), typed, by_length: HashMap::new(), moved: 0 }
    }

    /// Whether a further letter would make the edits wrong, so that the editor must ask again.
    pub(super) fn depends_on_typing(&self) -> bool {
        self.moved > 0 || self.by_length.values().any(|edits| !edits.is_empty())
    }

    /// The edit of the typed word, and those around it. There are none if it cannot be made to fit.
    pub(super) fn edits(&mut self, text: &str) -> Option<(Json, Vec<Json>)> {
        let (length, own) =
            (text.chars().count(), |new: &str| json!({ "range": self.range, "newText": new }));
        if let Some(others) = self.by_length.get(&length) {
            return Some((own(text), others.clone()));
        }
        let start = self.file.index().text(&self.typed);
        let fits = text.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start));
        if self.moved >= MOST_MOVED || self.moved > 0 && !fits {
            return None;
        }
        let change = Change { piece: self.typed.clone(), text: text.to_owned() };
        let edit = self.file.index().rewrite(vec![change]).ok().and_then(|mut edits| edits.pop());
        let Some(LineEdit { lines, text: new }) = edit else {
            self.moved += 1;
            return None;
        };
        let (file, whole) = (self.file, self.file.range_of_lines(&lines));
        let new = new.join(file.text.line_end());
        let [before, after] = [(whole.start, self.range.start), (self.range.end, whole.end)]
            .map(|(start, end)| file.text.slice(Range { start, end }));
        let replacing = |from: Position, skipped: &str, old: &str, new: &str| {
            let start = file.text.offset(from) + skipped.len();
            let [start, end] = [start, start + old.len()].map(|at| file.text.position(at));
            (old != new).then(|| json!({ "range": Range { start, end }, "newText": new }))
        };
        // The index has the line with its tabs expanded, and those before the word may stay.
        let earlier = before.rfind(['\n', '\r']).map_or("", |at| &before[..=at]);
        let expanded = file.index().before(self.typed.line, self.typed.columns.start);
        if let Some(rest) = new.strip_prefix(&[earlier, expanded, text].concat()) {
            let same = common_start(after, rest);
            let (old, rest) = (&after[same..], &rest[same..]);
            let end = common_end(old, rest);
            let (old, rest) = (&old[..old.len() - end], &rest[..rest.len() - end]);
            let others = Vec::from_iter(replacing(self.range.end, &after[..same], old, rest));
            self.by_length.insert(length, others.clone());
            return Some((own(text), others));
        }
        // The word's own edit brings all that is new, and the others only take away.
        let same = common_start(before, &new);
        let end = common_end(after, &new[same..]);
        let others = [
            replacing(whole.start, &before[..same], &before[same..], ""),
            replacing(self.range.end, "", &after[..after.len() - end], ""),
        ];
        let edits = (own(&new[same..new.len() - end]), others.into_iter().flatten().collect());
        self.moved += 1;
        Some(edits)
    }
}
