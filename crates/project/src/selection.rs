//! Patterns that select files, for `exclude` and for the `files` of an override.

use std::path::{Component, Path, PathBuf};

use ampersat_reports::slashed;
use glob::Pattern;

use crate::archives;
use crate::patterns::MATCHING;

/// A path from the root, without `.` and `..`. Links are not followed.
pub(crate) fn whole(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in std::path::absolute(Path::new(".").join(path)).unwrap_or_default().components() {
        match part {
            Component::ParentDir => drop(plain.pop()),
            part => plain.push(part),
        }
    }
    plain
}

/// As in `.gitignore`, a pattern with a slash is a path from its folder, and any other is a name.
#[derive(Clone)]
pub struct Selection {
    folder: PathBuf,
    pattern: Pattern,
    is_path: bool,
}

impl Selection {
    pub fn new(text: &str, folder: &Path) -> Result<Selection, String> {
        let (folder, spelled) = (whole(folder), slashed(text.as_ref()));
        let trimmed = spelled.trim_end_matches('/');
        let is_path = trimmed.contains('/');
        let own = trimmed.strip_suffix("/**").unwrap_or(trimmed);
        let full = match is_path {
            true => slashed(&whole(&Path::new(&Pattern::escape(&slashed(&folder))).join(own))),
            false => own.to_owned(),
        };
        let pattern = Pattern::new(&full)
            .map_err(|error| format!("`{text}` is no pattern: {}", error.msg))?;
        Ok(Selection { folder, pattern, is_path })
    }

    /// Whether it fits this very file or folder.
    pub(crate) fn fits(&self, path: &Path) -> bool {
        let text = match self.is_path {
            true => slashed(&whole(path)),
            false => path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        };
        self.pattern.matches_with(&text, MATCHING)
    }

    /// Whether it fits a source, its archive, or a folder that holds it.
    pub(crate) fn covers(&self, source: &Path) -> bool {
        let file = whole(archives::file_of(source));
        let mut above = file.ancestors().take_while(|path| !self.folder.starts_with(path));
        self.fits(source) || above.any(|path| self.fits(path))
    }

    /// Its text in the configuration of a folder.
    pub(crate) fn text_in(&self, folder: &Path) -> String {
        let start = Pattern::escape(&slashed(&whole(folder))) + "/";
        match self.pattern.as_str().strip_prefix(&start) {
            Some(below) if below.contains('/') => below.to_owned(),
            Some(below) => format!("./{below}"),
            None => self.pattern.as_str().to_owned(),
        }
    }
}
