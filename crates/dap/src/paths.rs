//! Paths as the client writes them.

use std::path::{Path, PathBuf};

use ampersat_project::archives;
use ampersat_wire::uri;

#[derive(Clone, Copy)]
pub(crate) enum PathFormat {
    Native,
    Uri,
}

impl PathFormat {
    /// What is no `file:` URI is taken as a path.
    pub(crate) fn read(self, text: &str) -> PathBuf {
        uri::path("file", text).filter(|_| matches!(self, PathFormat::Uri)).unwrap_or(text.into())
    }

    /// `path` is absolute.
    pub(crate) fn write(self, path: &Path) -> String {
        let PathFormat::Uri = self else { return path.to_string_lossy().into_owned() };
        uri::of("file", path)
    }
}

/// Whether a path names a file or a member of an archive. Reading anything else might never end.
pub(crate) fn is_source(path: &Path) -> bool {
    archives::file_of(path).is_file()
}

/// One spelling for all the paths of a file, or of a member.
pub(crate) fn identity(path: &Path) -> Option<PathBuf> {
    match archives::split(path) {
        Some((archive, member)) => Some(archives::joined(&archive.canonicalize().ok()?, member)),
        None => path.canonicalize().ok(),
    }
}
