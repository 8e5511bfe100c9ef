//! What the front ends tell an editor of a text that is not run.

pub(crate) mod damage;
mod help;
mod names;
mod renaming;

use ampersat::internal::index::Index;
use ampersat::internal::index::editing::LineEdit;
use ampersat::internal::{Text, index_of};
use ampersat::{DIALECTS, Dialect, Options};

fn index(dialect: Dialect, text: &str) -> Index {
    index_of(dialect, DIALECTS, &Options::default(), Text::File(text.into())).unwrap()
}

/// The index of a text, and the line and the column of its `$0`.
fn at_cursor(dialect: Dialect, text: &str) -> (Index, usize, usize) {
    let (before, after) = text.split_once("$0").unwrap();
    let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
    (index(dialect, &[before, after].concat()), before.matches('\n').count() + 1, column)
}

fn applied(index: &Index, edits: Vec<LineEdit>) -> String {
    let mut lines = Vec::from_iter(index.lines.iter().map(str::to_owned));
    for LineEdit { lines: old, text } in edits.into_iter().rev() {
        lines.splice(old.start - 1..old.end - 1, text);
    }
    lines.join("\n") + "\n"
}

/// Lines in which `|` stands for the blanks up to column 72.
pub(crate) fn cards(text: &str) -> String {
    let card = |line: &str| match line.split_once('|') {
        Some((text, rest)) => {
            let width = if text.contains("$0") { 73 } else { 71 };
            format!("{text:width$}{rest}\n")
        }
        None => format!("{line}\n"),
    };
    text.lines().map(card).collect()
}
