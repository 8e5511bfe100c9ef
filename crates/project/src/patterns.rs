//! Patterns for libraries and sources, such as `apps/*/mac` and `src/**/*.asm`.

use std::collections::{BTreeSet, HashMap};
use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use ampersat_reports::slashed;
use glob::{MatchOptions, Pattern};

use crate::{Failure, archives, locked};

/// Case counts where it does for the system's own shell.
pub(crate) const MATCHING: MatchOptions = MatchOptions {
    case_sensitive: !cfg!(windows),
    require_literal_separator: true,
    require_literal_leading_dot: false,
};

/// The patterns that have been expanded.
#[derive(Default)]
pub(crate) struct Patterns(Mutex<HashMap<String, Vec<String>>>);

impl Patterns {
    /// The libraries that a value stands for. One that matches nothing stands for itself, and so
    /// gets the warning of a library that does not exist.
    pub(crate) fn libraries(&self, value: &str, limit: usize) -> Vec<String> {
        let value = &slashed(value.as_ref());
        if !is_pattern(value) {
            return vec![value.to_owned()];
        }
        let expand = || {
            let mut found = matches(Path::new(value));
            found.retain(|path| has_members(path, limit));
            match found.is_empty() || Path::new(value).exists() {
                true => vec![value.to_owned()],
                false => found.iter().map(|path| slashed(path)).collect(),
            }
        };
        locked(&self.0).entry(value.to_owned()).or_insert_with(expand).clone()
    }
}

/// The files and folders that a path from the command line stands for. One that exists, or names
/// a member of an archive, is no pattern.
pub fn fitting(path: &Path) -> Result<Vec<PathBuf>, Failure> {
    let text = slashed(path);
    if !is_pattern(&text) || archives::file_of(path).symlink_metadata().is_ok() {
        return Ok(vec![path.to_owned()]);
    }
    let found = Vec::from_iter(matches(path));
    if found.is_empty() { Err(Failure::Usage(format!("no file fits {text}"))) } else { Ok(found) }
}

/// Whether a file's name, taken as a pattern, fits some other file.
pub fn is_ambiguous(file: &Path) -> bool {
    let mut fitting = glob::glob(&file.to_string_lossy()).into_iter().flatten().flatten();
    fitting.any(|other| other != file)
}

pub(crate) fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
}

/// The names in a folder that are not hidden, in order.
pub(crate) fn entries(folder: &Path) -> impl Iterator<Item = OsString> + use<> {
    let all = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    BTreeSet::from_iter(all.map(|entry| entry.file_name()).filter(|name| !is_hidden(name)))
        .into_iter()
}

fn is_pattern(text: &str) -> bool {
    text.contains(['*', '?', '['])
}

/// An archive that is refused counts, so that the user hears of it.
fn has_members(path: &Path, limit: usize) -> bool {
    entries(path).any(|name| path.join(name).is_file())
        || !matches!(archives::open(path, limit), Ok(None))
}

/// A folder and all below it. Links are not followed, for they may lead in a circle.
fn add_tree(folder: PathBuf, found: &mut BTreeSet<PathBuf>) {
    let inner = entries(&folder).map(|name| folder.join(name));
    inner.filter(|path| path.is_dir() && !path.is_symlink()).for_each(|path| add_tree(path, found));
    found.insert(folder);
}

/// A part that exists as written is no pattern, as the folders above a configuration do.
fn matches(pattern: &Path) -> BTreeSet<PathBuf> {
    let start = pattern.ancestors().last().unwrap_or(pattern);
    let mut found = BTreeSet::from([start.to_owned()]);
    for part in pattern.strip_prefix(start).unwrap_or(pattern) {
        let text = part.to_string_lossy();
        for folder in std::mem::take(&mut found) {
            if folder.join(part).exists() {
                found.insert(folder.join(part));
            } else if text == "**" {
                add_tree(folder, &mut found);
            } else if is_pattern(&text)
                && let Ok(pattern) = Pattern::new(&text)
            {
                let names = entries(&folder)
                    .filter(|name| pattern.matches_with(&name.to_string_lossy(), MATCHING));
                found.extend(names.map(|name| folder.join(name)));
            }
        }
    }
    if found.remove(Path::new("")) {
        found.insert(".".into());
    }
    found
}
