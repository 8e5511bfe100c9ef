//! cap-std's types, with our own way to list, make, rename and remove.
//!
//! Windows does these by path, and cap-std spells a path on a network share wrongly. Here they
//! also wait for a program that has a file open for a moment, as virus scanners do.

use std::ffi::OsStr;
use std::fs;
pub(crate) use std::fs::DirEntry;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::ops::Deref;
use std::os::windows::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use cap_std::AmbientAuthority;
use cap_std::fs::{DirBuilder, File, OpenOptions};

use super::UNFINISHED;
use crate::windows_names;

const PATIENCE: Duration = Duration::from_secs(1);
const NAP: Duration = Duration::from_millis(20);
const ERROR_SHARING_VIOLATION: i32 = 32;
const GENERIC_WRITE: u32 = 0x4000_0000;
const DELETE: u32 = 0x0001_0000;
const FILE_FLAG_OPEN_REPARSE_POINT: u32 = 0x0020_0000;

fn patiently<T>(mut action: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    let start = Instant::now();
    loop {
        match action() {
            Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION) => {}
            done => return done,
        }
        if start.elapsed() > PATIENCE {
            return Err(io::Error::new(ErrorKind::ResourceBusy, "another program has it open"));
        }
        std::thread::sleep(NAP);
    }
}

fn access(file: &Path, rights: u32) -> io::Result<()> {
    let mut options = fs::OpenOptions::new();
    options.access_mode(rights).custom_flags(FILE_FLAG_OPEN_REPARSE_POINT).open(file).map(drop)
}

#[derive(Debug)]
pub(crate) struct Dir {
    dir: cap_std::fs::Dir,
    path: PathBuf,
}

impl Deref for Dir {
    type Target = cap_std::fs::Dir;

    fn deref(&self) -> &cap_std::fs::Dir {
        &self.dir
    }
}

impl Dir {
    pub(crate) fn open_ambient_dir(
        path: impl AsRef<Path>,
        by: AmbientAuthority,
    ) -> io::Result<Dir> {
        let dir = cap_std::fs::Dir::open_ambient_dir(&path, by)?;
        Ok(Dir { dir, path: fs::canonicalize(path)? })
    }

    pub(crate) fn open_dir(&self, folder: impl AsRef<Path>) -> io::Result<Dir> {
        let dir = self.dir.open_dir(&folder)?;
        Ok(Dir { dir, path: self.path.join(self.dir.canonicalize(folder)?) })
    }

    pub(crate) fn try_clone(&self) -> io::Result<Dir> {
        Ok(Dir { dir: self.dir.try_clone()?, path: self.path.clone() })
    }

    /// The whole path of an entry, once cap-std has found its folder to lie within this one.
    fn path_of(&self, entry: impl AsRef<Path>) -> io::Result<PathBuf> {
        let entry = Path::new(".").join(entry);
        let (folder, name) = entry.parent().zip(entry.file_name()).ok_or(ErrorKind::NotFound)?;
        windows_names::check(name)?;
        Ok(self.path.join(self.dir.canonicalize(folder)?).join(name))
    }

    /// Fails unless a file can be written, replaced and removed now.
    pub(crate) fn check_change(&self, file: &OsStr) -> io::Result<()> {
        let file = self.path_of(file)?;
        patiently(|| access(&file, GENERIC_WRITE | DELETE))
    }

    pub(crate) fn entries(&self) -> io::Result<fs::ReadDir> {
        fs::read_dir(&self.path)
    }

    pub(crate) fn create_dir(&self, folder: impl AsRef<Path>) -> io::Result<()> {
        fs::create_dir(self.path_of(folder)?)
    }

    pub(crate) fn create_dir_with(&self, folder: &str, _: &DirBuilder) -> io::Result<()> {
        self.create_dir(folder)
    }

    pub(crate) fn create_dir_all(&self, folder: &Path) -> io::Result<()> {
        if self.is_dir(Path::new(".").join(folder)) {
            return Ok(());
        }
        folder.parent().map_or(Ok(()), |above| self.create_dir_all(above))?;
        self.create_dir(folder)
            .or_else(|error| if self.is_dir(folder) { Ok(()) } else { Err(error) })
    }

    pub(crate) fn hard_link(&self, file: &Path, folder: &Dir, name: &str) -> io::Result<()> {
        fs::hard_link(self.path_of(file)?, folder.path_of(name)?)
    }

    pub(crate) fn rename(&self, old: &str, folder: &Dir, new: impl AsRef<Path>) -> io::Result<()> {
        let (old, new) = (self.path_of(old)?, folder.path_of(new)?);
        patiently(|| match fs::rename(&old, &new) {
            // Windows says this too of an open file in the way. Only opening it tells which it is.
            Err(error) if error.kind() == ErrorKind::PermissionDenied && new.is_file() => {
                access(&new, GENERIC_WRITE | DELETE)?;
                Err(io::Error::from_raw_os_error(ERROR_SHARING_VIOLATION))
            }
            renamed => renamed,
        })
    }

    pub(crate) fn remove_file(&self, file: impl AsRef<Path>) -> io::Result<()> {
        let file = self.path_of(file)?;
        patiently(|| fs::remove_file(&file))
    }

    pub(crate) fn remove_dir(&self, folder: &Path) -> io::Result<()> {
        fs::remove_dir(self.path_of(folder)?)
    }

    pub(crate) fn remove_dir_all(&self, folder: impl AsRef<Path>) -> io::Result<()> {
        let folder = self.path_of(folder)?;
        patiently(|| fs::remove_dir_all(&folder))
    }
}

/// A new file, which vanishes unless it takes another's place.
pub(crate) struct TempFile<'a> {
    folder: &'a Dir,
    file: File,
    name: Option<String>,
}

impl<'a> TempFile<'a> {
    pub(crate) fn new(folder: &'a Dir) -> io::Result<TempFile<'a>> {
        let name = format!("{UNFINISHED}{:016x}", RandomState::new().hash_one(0));
        let file =
            folder.open_with(&name, OpenOptions::new().read(true).write(true).create_new(true))?;
        Ok(TempFile { folder, file, name: Some(name) })
    }

    pub(crate) fn as_file(&self) -> &File {
        &self.file
    }

    pub(crate) fn replace(mut self, name: &OsStr) -> io::Result<()> {
        self.name.iter().try_for_each(|own| self.folder.rename(own, self.folder, name))?;
        self.name = None;
        Ok(())
    }
}

impl Drop for TempFile<'_> {
    fn drop(&mut self) {
        self.name.iter().for_each(|name| drop(self.folder.remove_file(name)));
    }
}
