//! Small pieces of text that reports and messages share.

use std::path::Path;

use ampersat_engine::internal::decoded;
pub use ampersat_engine::internal::slashed;
use ampersat_engine::{Charset, Options, Records, printable};

/// `1 file`, `2 files`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A path with forward slashes and without control characters.
pub fn portable(path: &Path) -> String {
    printable(&slashed(path)).into_owned()
}

/// A file of our own formats, in UTF-8 or marked as UTF-16, with LF after each line. A legacy
/// encoding is not guessed, for it would garble names without a word.
pub fn unicode_text(bytes: &[u8]) -> Option<String> {
    let mut options = Options::default();
    options.records = Some(Records::Text);
    let is_unicode =
        matches!(bytes, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]) || str::from_utf8(bytes).is_ok();
    let lines = decoded(bytes, Charset::UTF8, &options).filter(|_| is_unicode)?;
    Some(lines.iter().flat_map(|line| [line, "\n"]).collect())
}
