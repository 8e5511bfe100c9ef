//! Reading a file within the limit on its size, and spelling its path.

use std::io::{self, Read};
use std::path::Path;

use ampersat_charset::ReadError;

/// Why a file gave no records.
#[derive(Debug, thiserror::Error)]
pub enum FileError {
    /// The host could not read it.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// Its bytes are not text in any known form.
    #[error(transparent)]
    Form(#[from] ReadError),
}

pub(crate) fn too_large(limit: usize) -> io::Error {
    let text = format!("it is larger than the limit of {} MiB (--max-file-size)", limit >> 20);
    io::Error::new(io::ErrorKind::FileTooLarge, text)
}

/// Reads to the end, unless there are more than `limit` bytes. `size` is the size, if it is known.
pub fn read_limited(reader: impl Read, size: u64, limit: usize) -> io::Result<Vec<u8>> {
    if size > limit as u64 {
        return Err(too_large(limit));
    }
    let mut bytes = Vec::with_capacity(size as usize);
    reader.take((limit as u64).saturating_add(1)).read_to_end(&mut bytes)?;
    if bytes.len() > limit { Err(too_large(limit)) } else { Ok(bytes) }
}

/// A path with forward slashes, so that reports are the same on every system. Windows takes it too.
pub fn slashed(path: &Path) -> String {
    let text = path.to_string_lossy();
    if !cfg!(windows) {
        return text.into_owned();
    }
    // A resolved path starts with `\\?\`, which few other programs take.
    let text = text.replace('\\', "/");
    match text.strip_prefix("//?/") {
        Some(rest) if let Some(share) = rest.strip_prefix("UNC/") => format!("//{share}"),
        Some(rest) if rest.get(1..2) == Some(":") => rest.to_owned(),
        _ => text,
    }
}
