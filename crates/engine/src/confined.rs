//! Files under one folder, and nothing outside it.

use std::borrow::Cow;
use std::cell::RefCell;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};
use std::rc::{Rc, Weak};

use ampersat_core::{digest, slashed};
use cap_std::fs::Metadata;

use crate::dir::{Dir, DirEntry, UNFINISHED};
use crate::entry::{Entry, may_write};
use crate::lock::lock_folder;
use crate::spellings::Spellings;
use crate::windows_names;

/// Holds the old content of changed files. No path of a program leads into one, at any depth.
pub(crate) const UNDO_FOLDER: &str = ".ampersat";
const MOST_LINKS: usize = 40;
const LARGEST_DIGESTED: u64 = 1 << 20;

pub(crate) struct Root {
    dir: Dir,
    /// The folder as it was given, made absolute, and with its links resolved.
    paths: [PathBuf; 2],
    spellings: Spellings,
    /// The folders that this run has locked, so that it never waits for itself.
    locks: RefCell<Vec<(PathBuf, Weak<File>)>>,
}

/// Some systems take a name in any case, and Windows drops periods and blanks at its end.
fn is_undo_folder(name: &OsStr) -> bool {
    name.to_str()
        .is_some_and(|name| name.trim_end_matches(['.', ' ']).eq_ignore_ascii_case(UNDO_FOLDER))
}

fn is_unfinished(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(UNFINISHED.as_bytes())
}

fn unless_kept(path: PathBuf) -> io::Result<PathBuf> {
    if path.iter().any(is_undo_folder) {
        let text = format!("{UNDO_FOLDER} is kept for undo, and is out of a procedure's reach");
        return Err(io::Error::new(ErrorKind::PermissionDenied, text));
    }
    Ok(path)
}

fn outside() -> io::Error {
    io::Error::new(ErrorKind::PermissionDenied, "it lies outside the folder that --root allows")
}

/// cap-std refuses a way out with an error that is not the system's.
fn name_the_option(error: io::Error) -> io::Error {
    let escapes = error.kind() == ErrorKind::PermissionDenied && error.raw_os_error().is_none();
    if escapes { outside() } else { error }
}

/// What is left of a path below a folder. Windows has many spellings for each.
fn below<'a>(folder: &Path, path: &'a Path) -> Option<&'a Path> {
    let plain = |part: Component| slashed(part.as_ref()).to_uppercase();
    let is_same = |one, other| one == other || cfg!(windows) && plain(one) == plain(other);
    let mut parts = path.components();
    let is_below = folder.components().all(|own| parts.next().is_some_and(|it| is_same(it, own)));
    is_below.then_some(parts.as_path())
}

impl Root {
    pub(crate) fn open(folder: &Path) -> io::Result<Root> {
        let dir = Dir::open_ambient_dir(folder, cap_std::ambient_authority())?;
        let paths = [std::path::absolute(folder)?, folder.canonicalize()?];
        Ok(Root { dir, paths, spellings: Spellings::default(), locks: RefCell::default() })
    }

    /// The folder itself, in which the undo folder can be reached too.
    pub(crate) fn dir(&self) -> &Dir {
        &self.dir
    }

    /// Keeps other runs from changing a resolved file until the result is dropped.
    pub(crate) fn lock(&self, file: &Path) -> io::Result<Rc<File>> {
        let folder = file.ancestors().skip(1).find(|above| self.has_folder(above));
        let (folder, mut locks) = (folder.unwrap_or(Path::new("")), self.locks.borrow_mut());
        locks.retain(|(_, lock)| lock.strong_count() > 0);
        let held = locks.iter().find(|(other, _)| other == folder);
        if let Some(lock) = held.and_then(|(_, lock)| lock.upgrade()) {
            return Ok(lock);
        }
        let lock = Rc::new(lock_folder(&self.real_path(folder))?);
        locks.push((folder.to_owned(), Rc::downgrade(&lock)));
        Ok(lock)
    }

    fn relative<'a>(&self, path: &'a Path) -> io::Result<&'a Path> {
        match path.is_absolute() {
            true => self.paths.iter().find_map(|root| below(root, path)).ok_or_else(outside),
            false => Ok(path),
        }
    }

    /// The path of the file that stands for a program's path. It differs only on Windows.
    pub(crate) fn stored<'a>(&self, path: &'a Path) -> io::Result<Cow<'a, Path>> {
        if !cfg!(windows) {
            return Ok(path.into());
        }
        let mut stored = PathBuf::new();
        for part in self.relative(path)?.components() {
            match (part, part.as_os_str().to_string_lossy()) {
                (Component::Normal(_), name) => stored.push(&*self.stored_name(&stored, &name)?),
                (Component::Prefix(_), drive) => {
                    return Err(io::Error::other(format!("Windows takes {drive} for a drive")));
                }
                _ => stored.push(part),
            }
        }
        Ok(stored.into())
    }

    fn stored_name<'a>(&self, folder: &Path, name: &'a str) -> io::Result<Cow<'a, str>> {
        let stored = windows_names::stored(name);
        // Other systems, and Windows 11 for some of these names, can put such a file there.
        let is_there = || self.real_path(folder).join(name).is_file();
        let cause = match windows_names::meant(name) {
            Some(other) => format!("on Windows, {name} is the file that stands for {other}"),
            None if stored != name && !windows_names::is_impossible(name) && is_there() => {
                format!("Windows reserves the name {name}; rename the file to {stored}")
            }
            None => return Ok(stored),
        };
        Err(io::Error::other(cause))
    }

    /// Settles the spelling of a resolved file that only a dry run has.
    pub(crate) fn note_spelling(&self, file: &Path) {
        self.spellings.note(file);
    }

    /// The one name of a file within the root, with all links followed. It need not exist.
    pub(crate) fn resolve(&self, path: &Path) -> io::Result<PathBuf> {
        self.resolve_until(path, &|_| false)
    }

    /// Resolves a path, but does not follow a link to a file where `is_final` says so.
    pub(crate) fn resolve_until(
        &self,
        path: &Path,
        is_final: &dyn Fn(&Path) -> bool,
    ) -> io::Result<PathBuf> {
        let mut path = self.relative(path)?.to_owned();
        for _ in 0..MOST_LINKS {
            let Some(name) = path.file_name() else {
                let folder = self.dir.canonicalize(Path::new(".").join(path));
                let folder = folder.map_err(name_the_option)?;
                return unless_kept(self.spellings.of(&self.paths[1], folder));
            };
            let folder = path.parent().filter(|folder| *folder != Path::new(""));
            let folder = match folder.map(|folder| self.dir.canonicalize(folder)) {
                None => PathBuf::new(),
                Some(Err(error)) if error.kind() == ErrorKind::NotFound => {
                    self.resolve(folder.unwrap_or(&path))?
                }
                Some(found) => found.map_err(name_the_option)?,
            };
            let file: PathBuf =
                folder.join(name).components().filter(|part| part.as_os_str() != ".").collect();
            let file = self.spellings.of(&self.paths[1], file);
            if is_final(&file) || !self.is_link(&file) {
                return unless_kept(file);
            }
            let target = self.dir.read_link_contents(&file)?;
            path = if target.is_absolute() {
                self.relative(&target)?.to_owned()
            } else {
                folder.join(target)
            };
        }
        Err(io::Error::other("its symbolic links go round in a circle"))
    }

    fn is_link(&self, file: &Path) -> bool {
        self.dir.symlink_metadata(file).is_ok_and(|metadata| metadata.is_symlink())
    }

    /// What a file holds itself. A link holds the name that it leads to.
    pub(crate) fn own_content(&self, file: &Path) -> io::Result<Vec<u8>> {
        match self.is_link(file) {
            true => Ok(self.dir.read_link_contents(file)?.into_os_string().into_encoded_bytes()),
            false => self.read(file, usize::MAX),
        }
    }

    /// The metadata of a resolved file, if it exists. A pipe or device could block or never end.
    pub(crate) fn regular_file(&self, file: &Path) -> io::Result<Option<Metadata>> {
        match self.dir.metadata(file) {
            Ok(metadata) if metadata.is_file() => Ok(Some(metadata)),
            Ok(_) => Err(io::Error::other("it is not an ordinary file")),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(error) => Err(name_the_option(error)),
        }
    }

    pub(crate) fn read(&self, file: &Path, limit: usize) -> io::Result<Vec<u8>> {
        let size = self.regular_file(file)?.map_or(0, |metadata| metadata.len());
        ampersat_core::read_limited(
            self.dir.open(file).map_err(name_the_option)?.into_std(),
            size,
            limit,
        )
    }

    fn folder(&self, folder: &Path) -> io::Result<Dir> {
        self.dir.open_dir(Path::new(".").join(folder)).map_err(name_the_option)
    }

    pub(crate) fn has_folder(&self, folder: &Path) -> bool {
        self.folder(folder).is_ok()
    }

    /// The names of the folders in a folder, or of everything else.
    pub(crate) fn list(&self, folder: &Path, folders: bool) -> io::Result<Vec<String>> {
        let mut entries = self.folder(folder)?.entries()?.collect::<io::Result<Vec<_>>>()?;
        let is_folder = |entry: &DirEntry| match entry.file_type() {
            Ok(kind) if kind.is_symlink() => self.has_folder(&folder.join(entry.file_name())),
            kind => kind.is_ok_and(|kind| kind.is_dir()),
        };
        let is_ours = |name: &OsStr| is_undo_folder(name) || is_unfinished(name);
        entries.retain(|entry| is_folder(entry) == folders && !is_ours(&entry.file_name()));
        Ok(entries.iter().filter_map(|entry| entry.file_name().into_string().ok()).collect())
    }

    /// Removes the new files that killed runs have left in a folder.
    pub(crate) fn sweep(&self, folder: &Path) -> io::Result<()> {
        let folder = self.folder(folder)?;
        let names = folder.entries()?.flatten().map(|entry| entry.file_name());
        names.filter(|name| is_unfinished(name)).try_for_each(|name| folder.remove_file(name))
    }

    /// A small file can change twice within one tick of the clock, so its content counts.
    pub(crate) fn fingerprint(&self, file: &Path) -> io::Result<u64> {
        match self.regular_file(file)? {
            Some(large) if large.len() > LARGEST_DIGESTED => {
                Ok(digest(&(large.len(), large.modified()?.into_std(), change_time(&large))))
            }
            _ => self.read(file, usize::MAX).map(|content| digest(&content)),
        }
    }

    pub(crate) fn create_folder(&self, folder: &Path) -> io::Result<()> {
        self.dir.create_dir_all(folder).map_err(name_the_option)
    }

    /// Fails where making a folder would.
    pub(crate) fn check_new_folder(&self, folder: &Path) -> io::Result<()> {
        let mut existing = folder.ancestors().map(|above| Path::new(".").join(above));
        let nearest = existing.find(|above| self.dir.exists(above)).unwrap_or_default();
        may_write(&self.folder(&nearest)?, OsStr::new("."), "its folder")
    }

    pub(crate) fn entry(&self, file: &Path) -> io::Result<Entry> {
        let name =
            file.file_name().ok_or_else(|| io::Error::other("it is not an ordinary file"))?;
        Ok(Entry::new(self.folder(file.parent().unwrap_or(Path::new("")))?, name))
    }

    /// Where a resolved file lies on the machine.
    pub(crate) fn real_path(&self, file: &Path) -> PathBuf {
        self.paths[1].join(file)
    }
}

/// Unlike the time of modification, no program can set this back.
#[cfg(unix)]
fn change_time(file: &Metadata) -> (i64, i64) {
    use cap_std::fs::MetadataExt;
    (file.ctime(), file.ctime_nsec())
}

#[cfg(not(unix))]
fn change_time(_: &Metadata) -> (i64, i64) {
    (0, 0)
}
