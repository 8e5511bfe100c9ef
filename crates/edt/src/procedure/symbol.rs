//! The statement symbol of a procedure file.

use ampersat_bs2000::Margin;
use ampersat_core::{Context, Message, SourceId, Span};

use crate::editor::charsets::charset_of_bytes;
use crate::problem::Problem;

pub(crate) const STATEMENT_BYTE: u8 = 0x7C;

/// The statement symbol of a procedure file. If no line starts with `usual`, it is what the code
/// page has for that byte, as in compatibility mode; and if none starts with that, there is a warning.
pub(super) fn statement_symbol(
    source: SourceId,
    range: std::ops::Range<usize>,
    (usual, is_job): (char, bool),
    cx: &mut Context,
) -> char {
    let lines = cx.lines(source).clone();
    let first_with = |symbol: char| {
        range
            .clone()
            .find(|&at| lines.get(at).is_some_and(|line| line.trim_start().starts_with(symbol)))
    };
    let national = charset_of_bytes(cx).character(STATEMENT_BYTE);
    let found = [usual].into_iter().chain(national).find(|&symbol| first_with(symbol).is_some());
    let german = found.is_none().then(|| first_with('§')).flatten();
    // A job may have its statements in other files.
    if found.is_none() && !range.is_empty() && (!is_job || german.is_some()) {
        let message =
            Problem::NoStatements(usual).at(Span::line(source, german.unwrap_or(range.start)));
        let is_keyed = lines.iter().all(|line| Margin::split(line).0 == Some(Margin::Key));
        let hint = (german.map(|_| "if § stands for @, give --codepage EDF03DRV"))
            .or(is_keyed.then_some("the lines start with ISAM keys; remove the first 8 columns"));
        cx.report(hint.into_iter().fold(message, Message::hint));
    }
    found.unwrap_or(usual)
}
