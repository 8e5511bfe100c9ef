//! An open folder that no path leads out of, and a new file in it.

#[cfg(windows)]
mod windows;

#[cfg(windows)]
pub(crate) use self::windows::{Dir, DirEntry, TempFile};
#[cfg(unix)]
pub(crate) use {
    cap_std::fs::{Dir, DirEntry},
    cap_tempfile::TempFile,
};
