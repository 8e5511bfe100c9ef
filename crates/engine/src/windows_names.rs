//! The names that no file can have on Windows, and the files that stand for them there.
//!
//! Users keep these files, so the spelling must stay. On other systems every name is its own.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::io;

const FORBIDDEN: [char; 7] = ['<', '>', ':', '"', '|', '?', '*'];
/// Windows drops these at the end of a name.
const DROPPED: [char; 2] = ['.', ' '];

/// A device's name is one with any extension too.
fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_ascii_uppercase();
    let port = stem.strip_prefix("COM").or(stem.strip_prefix("LPT"));
    ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&stem.as_str())
        || port.is_some_and(|port| port.chars().count() == 1 && "0123456789¹²³".contains(port))
}

fn is_forbidden(character: char) -> bool {
    character < ' ' || FORBIDDEN.contains(&character)
}

/// Whether a name has a character that no program can give a file on Windows.
pub(crate) fn is_impossible(name: &str) -> bool {
    name.contains(is_forbidden)
}

/// Why Windows would refuse a name, or take it for something else.
fn fault(name: &str) -> Option<String> {
    match name.chars().find(|&character| is_forbidden(character)) {
        _ if !cfg!(windows) => None,
        Some(character) => Some(format!("Windows allows no {character:?} in a name")),
        None if name.ends_with(DROPPED) => {
            Some("Windows drops a period or a blank at the end of a name".to_owned())
        }
        None => is_device(name).then(|| "Windows keeps this name for a device".to_owned()),
    }
}

/// Fails if a file cannot have this name.
pub fn check(name: &OsStr) -> io::Result<()> {
    fault(&name.to_string_lossy()).map_or(Ok(()), |fault| Err(io::Error::other(fault)))
}

/// The name of the file that stands for a name: `%AUX` for `AUX`, and `A%2E` for `A.`.
pub(crate) fn stored(name: &str) -> Cow<'_, str> {
    if fault(name).is_none() {
        return name.into();
    }
    let escaped = name.char_indices().map(|(at, character)| {
        let is_dropped = at + 1 == name.len() && DROPPED.contains(&character);
        match is_dropped || is_forbidden(character) || character == '%' {
            true => format!("%{:02X}", u32::from(character)),
            false => character.to_string(),
        }
    });
    let escaped: String = escaped.collect();
    if is_device(&escaped) { format!("%{escaped}") } else { escaped }.into()
}

/// The name that a file stands for, unless that is its own.
pub(crate) fn meant(file: &str) -> Option<String> {
    if !cfg!(windows) || !file.contains('%') {
        return None;
    }
    let mut pieces =
        file.strip_prefix('%').filter(|rest| is_device(rest)).unwrap_or(file).split('%');
    let mut name = pieces.next()?.to_owned();
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(2)?;
        name.push(u8::from_str_radix(digits, 16).ok()?.into());
        name += rest;
    }
    stored(&name).eq_ignore_ascii_case(file).then_some(name)
}
