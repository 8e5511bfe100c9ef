//! An open folder that no path leads out of, and a new file in it.

#[cfg(windows)]
mod windows;

/// Starts the name of a new file on Windows until it takes its place. A kill leaves it behind.
pub(crate) const UNFINISHED: &str = ".ampersat-unfinished-";

#[cfg(windows)]
pub(crate) use self::windows::{Dir, DirEntry, TempFile};
#[cfg(unix)]
pub(crate) use {
    cap_std::fs::{Dir, DirEntry},
    cap_tempfile::TempFile,
};
