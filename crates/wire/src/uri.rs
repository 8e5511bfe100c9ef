//! Paths as URIs.

use std::path::{MAIN_SEPARATOR, MAIN_SEPARATOR_STR, Path, PathBuf};

/// A part of a URI without its escapes.
pub fn unescaped(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&piece.as_bytes()[2..])),
            None => bytes.extend([b"%", piece.as_bytes()].concat()),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// The path in a URI, if that has this scheme. A host is the server of a Windows share.
pub fn path(scheme: &str, uri: &str) -> Option<PathBuf> {
    let rest = uri.strip_prefix(scheme)?.strip_prefix(':')?;
    let mut local = ["//", "//localhost"].into_iter().filter_map(|host| rest.strip_prefix(host));
    let path = unescaped(local.find(|path| path.starts_with('/')).unwrap_or(rest));
    let has_drive = cfg!(windows) && matches!(path.as_bytes(), [b'/', _, b':', ..]);
    Some(path[usize::from(has_drive)..].replace('/', MAIN_SEPARATOR_STR).into())
}

/// The URI of an absolute path.
pub fn of(scheme: &str, path: &Path) -> String {
    let escape = |byte: u8| match byte.is_ascii_alphanumeric() || b"/:-._~".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    let path = path.to_string_lossy().replace(MAIN_SEPARATOR, "/");
    let (start, rest) = match path.strip_prefix("//").filter(|_| cfg!(windows)) {
        Some(verbatim) if verbatim.starts_with("?/UNC/") => ("//", &verbatim[6..]),
        Some(verbatim) if verbatim.starts_with("?/") => ("///", &verbatim[2..]),
        Some(share) => ("//", share),
        None => ("///", path.trim_start_matches('/')),
    };
    format!("{scheme}:{start}{}", rest.bytes().map(escape).collect::<String>())
}
