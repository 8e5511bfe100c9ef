//! Differences between texts, and what a dry run would have changed.

use std::time::Duration;

use ampersat_engine::internal::decoded;
use ampersat_engine::{Change, Dialect, Options, printable};
use similar::TextDiff;

use crate::portable;

/// After this long, a diff settles for being right without being the shortest.
const DIFF_TIME: Duration = Duration::from_secs(2);

pub(crate) fn diff(before: &str, after: &str, names: (&str, &str)) -> String {
    let diff = TextDiff::configure().timeout(DIFF_TIME).diff_lines(before, after);
    diff.unified_diff().header(names.0, names.1).to_string()
}

/// A file's records as printable lines, whatever its encoding.
pub(crate) fn readable(bytes: &[u8], dialect: Dialect, options: &Options) -> String {
    match decoded(bytes, dialect.codepage(), options) {
        Some(lines) => lines.iter().flat_map(|line| [printable(line), "\n".into()]).collect(),
        None => bytes.chunks(32).map(|row| format!("{row:02X?}\n")).collect(),
    }
}

pub(crate) fn diff_all(changes: &[Change], dialect: Dialect, options: &Options) -> String {
    let one = |change: &Change| {
        let path = portable(&change.path);
        let side = |content: &Option<Vec<u8>>, prefix| match content {
            Some(bytes) => (format!("{prefix}/{path}"), readable(bytes, dialect, options)),
            None => ("/dev/null".to_owned(), String::new()),
        };
        let ((old_name, old), (new_name, new)) =
            (side(&change.before, "a"), side(&change.after, "b"));
        match (old == new, old.is_empty()) {
            (false, _) => diff(&old, &new, (&old_name, &new_name)),
            (true, true) => format!("--- {old_name}\n+++ {new_name}\n"),
            (true, false) => {
                format!("--- {old_name}\n+++ {new_name}\nThe same records, in another encoding.\n")
            }
        }
    };
    changes.iter().map(one).collect()
}
