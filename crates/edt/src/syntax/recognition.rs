//! Telling EDT from other languages.

use ampersat_charset::seek;

use crate::syntax::{Kind, Syntax, names};

/// Whether a line is @NOTE or @CONTINUE, to run now or later.
pub(crate) fn is_comment(line: &str) -> bool {
    let (Kind::Statement(start) | Kind::Stored(start)) = Syntax::default().classify(line) else {
        return false;
    };
    let found = names::find(line[start..].trim_start_matches(['@', ' ']));
    matches!(found, Some((names::Statement::Comment, ..)))
}

/// Whether a line is typical of a procedure.
pub(crate) fn recognises(line: &str) -> bool {
    // Only a blank of some kind may come before the statement symbol.
    if matches!(line.as_bytes().get(seek::non_blank(line, 0)), Some(b'!'..=b'?' | b'A'..=b'~')) {
        return false;
    }
    match Syntax::default().classify(line) {
        Kind::Statement(start) | Kind::Stored(start) => {
            let text = line[start..].trim_start_matches(['@', ' ']);
            // A word between two @ is a placeholder, as in the notes of an installation.
            if text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_').starts_with('@') {
                return false;
            }
            let is_name = |(_, name, length): (_, &str, usize)| {
                // In assembler, @ is a letter, and such a name is followed by more blanks.
                length == name.len() && !text[length..].starts_with(char::is_alphanumeric)
                    || !text.contains("  ")
            };
            let is_assignment =
                matches!(text.as_bytes(), [b'#', kind, ..] if b"ILSils".contains(kind));
            let word = &text[..names::name_length(text)];
            let near = || ampersat_core::near_names(&word.to_ascii_uppercase(), names::all());
            let is_misspelt = || word.len() > 3 && !near().is_empty();
            is_assignment && text.contains('=')
                || names::find(text).map_or_else(is_misspelt, is_name)
        }
        Kind::Data(_) => false,
    }
}
