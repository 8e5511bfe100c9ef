//! One spelling for each file, on the systems that take a name in any case.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

/// Whether the usual file system takes two names that differ only in case for one.
pub const IGNORES_CASE: bool = cfg!(any(windows, target_os = "macos"));

/// How the files that a run has met are spelled, by their paths in upper case. A file that is
/// removed and made again keeps its spelling, so that the guard and undo know it as one file.
#[derive(Default)]
pub(crate) struct Spellings(RefCell<HashMap<String, PathBuf>>);

fn key(file: &Path) -> String {
    file.to_string_lossy().to_uppercase()
}

impl Spellings {
    /// Settles the spelling of a file that is not on disk.
    pub(crate) fn note(&self, file: &Path) {
        if IGNORES_CASE {
            self.0.borrow_mut().insert(key(file), file.to_owned());
        }
    }

    /// A path below `root`, whose folders are no links, as the files are spelled. On Windows that
    /// also replaces a short name such as `AMPERS~1`.
    pub(crate) fn of(&self, root: &Path, typed: PathBuf) -> PathBuf {
        if !IGNORES_CASE || typed == Path::new(".") {
            return typed;
        }
        typed.iter().fold(PathBuf::new(), |folder, name| {
            let (file, real) = (folder.join(name), root.join(&folder).join(name));
            let real = real.canonicalize().ok().filter(|_| !real.is_symlink());
            let is_short = name.as_encoded_bytes().contains(&b'~');
            let is_same = |real: &&OsStr| is_short || key(real.as_ref()) == key(name.as_ref());
            let Some(name) = real.as_deref().and_then(Path::file_name).filter(is_same) else {
                return self.0.borrow().get(&key(&file)).cloned().unwrap_or(file);
            };
            let file = folder.join(name);
            self.note(&file);
            file
        })
    }
}
