//! Finding files and folders by names that have no case.

use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

use ampersat_core::{Context, FolderNames, cost, footprint, slashed};
use foldhash::HashMap;

use super::file::Cause;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Entry {
    File,
    Folder,
}

/// A path as it is spelled on the host. What does not exist of it is spelled as it was typed.
pub(super) struct Found {
    pub(super) path: PathBuf,
    pub(super) exists: bool,
}

/// Each folder is listed once a run, so that making many files does not take quadratic time.
#[derive(Default)]
pub(super) struct Folders {
    entries: HashMap<(PathBuf, Entry), FolderNames>,
}

footprint!(copy: Entry);
footprint!(Folders { entries });

/// Errors that only say that nothing can be seen there. A host need not allow a look at all.
fn hides_nothing(error: &std::io::Error) -> bool {
    use ErrorKind::{NotADirectory, NotFound, PermissionDenied, Unsupported};
    matches!(error.kind(), NotFound | NotADirectory | PermissionDenied | Unsupported)
}

/// Whether a file exists, as far as the host lets that be seen.
pub(super) fn is_visible(path: &Path, cx: &mut Context) -> Result<bool, Cause> {
    cx.spend(cost::FILE_ACCESS)?;
    match cx.host().exists(path) {
        Err(error) if hides_nothing(&error) => Ok(false),
        known => Ok(known?),
    }
}

pub(super) fn differ_only_in_case(one: &Path, other: &Path) -> bool {
    one != other && slashed(one).to_uppercase() == slashed(other).to_uppercase()
}

impl Folders {
    fn names_in(
        &mut self,
        at: &Path,
        entry: Entry,
        cx: &mut Context,
    ) -> Result<&FolderNames, Cause> {
        let key = (at.to_owned(), entry);
        if !self.entries.contains_key(&key) {
            let folder = if at.as_os_str().is_empty() { Path::new(".") } else { at };
            let names = match entry {
                Entry::File => cx.host().names(folder),
                Entry::Folder => cx.host().list_folders(folder).map(FolderNames::new),
            };
            let names = match names {
                Err(error) if hides_nothing(&error) => FolderNames::default(),
                names => names?,
            };
            cx.spend(cost::FILE_ACCESS + cost::LISTED_NAME * names.unshared())?;
            self.entries.insert(key.clone(), names);
        }
        Ok(&self.entries[&key])
    }

    /// The names in a folder that start so, in any case.
    pub(super) fn starting_with(
        &mut self,
        at: &Path,
        entry: Entry,
        start: &str,
        cx: &mut Context,
    ) -> Result<Vec<String>, Cause> {
        let names = self.names_in(at, entry, cx)?.starting_with(start);
        cx.spend(cost::LISTED_NAME * names.len())?;
        Ok(names)
    }

    /// What is spelled exactly so, or else the only one that differs in case.
    pub(super) fn find(
        &mut self,
        typed: &Path,
        entry: Entry,
        cx: &mut Context,
    ) -> Result<Found, Cause> {
        let mut parts = typed.components().filter(|part| *part != Component::CurDir).peekable();
        if entry == Entry::File && is_visible(typed, cx)? {
            let path: PathBuf = parts.clone().collect();
            if !cx.host().identity(&path).is_ok_and(|real| differ_only_in_case(&real, &path)) {
                return Ok(Found { path, exists: true });
            }
        }
        let mut found = Found { path: PathBuf::new(), exists: false };
        while let Some(part) = parts.next() {
            let entry = if parts.peek().is_some() { Entry::Folder } else { entry };
            let name = part.as_os_str().to_string_lossy();
            let spelling = self.spelling(&found.path, entry, &name, cx)?;
            found.exists = spelling.is_some();
            found.path.push(spelling.as_deref().unwrap_or(&name));
        }
        Ok(found)
    }

    fn spelling(
        &mut self,
        at: &Path,
        entry: Entry,
        name: &str,
        cx: &mut Context,
    ) -> Result<Option<String>, Cause> {
        cx.spend(cost::LISTED_NAME)?;
        let mut spellings = self.names_in(at, entry, cx)?.spellings(name).to_vec();
        if spellings.iter().any(|spelling| spelling == name) {
            return Ok(Some(name.to_owned()));
        }
        if spellings.len() > 1 {
            spellings.sort_unstable();
            let paths: Vec<String> = spellings.iter().map(|one| slashed(&at.join(one))).collect();
            let paths = paths.join(" and ");
            return Err(format!("{paths} differ only in case; spell it as one of them").into());
        }
        Ok(spellings.pop())
    }

    /// Keeps the entries true after the run itself has made or removed a file.
    pub(super) fn update(&mut self, file: &Path, exists: bool) {
        for (level, path) in file.ancestors().enumerate().take(if exists { usize::MAX } else { 1 })
        {
            let entry = if level == 0 { Entry::File } else { Entry::Folder };
            let (Some(at), Some(name)) = (path.parent(), path.file_name()) else { continue };
            let Some(names) = self.entries.get_mut(&(at.to_owned(), entry)) else { continue };
            names.set(&name.to_string_lossy(), exists);
        }
    }
}
