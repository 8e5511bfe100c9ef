//! Noticing that a file has changed on disk.
//!
//! The files that runs have read are looked at in turn. An editor's own watching would not do: many
//! have none, and it ends at the workspace, while libraries may lie anywhere.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// File systems keep times no finer than this.
const GRAIN: Duration = Duration::from_millis(20);

#[derive(PartialEq)]
enum Stamp {
    Absent,
    Seen {
        changed: Option<SystemTime>,
        length: u64,
    },
    /// It changed so lately that it may have been read before the change.
    Unsure,
}

impl Stamp {
    fn of(path: &Path) -> Stamp {
        let seen = |it: fs::Metadata| Stamp::Seen { changed: it.modified().ok(), length: it.len() };
        fs::metadata(path).map_or(Stamp::Absent, seen)
    }
}

/// The paths are looked up for each run, and a text is hashed faster than a path.
#[derive(Default)]
pub(crate) struct Stamps(HashMap<OsString, Stamp>);

impl Stamps {
    /// Notes a file or folder that was read after `start`.
    pub(crate) fn note(&mut self, path: &Path, start: SystemTime) {
        if !self.0.contains_key(path.as_os_str()) {
            let stamp = match Stamp::of(path) {
                Stamp::Seen { changed: Some(changed), .. }
                    if (start - GRAIN..=SystemTime::now()).contains(&changed) =>
                {
                    Stamp::Unsure
                }
                stamp => stamp,
            };
            self.0.insert(path.into(), stamp);
        }
    }

    /// Those that have changed since they were noted. They are then forgotten.
    pub(crate) fn take_changed(&mut self) -> Vec<PathBuf> {
        let changed = self.0.extract_if(|path, stamp| Stamp::of(path.as_ref()) != *stamp);
        changed.map(|(path, _)| path.into()).collect()
    }
}
