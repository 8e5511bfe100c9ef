//! Replacing and removing one file. Data files and the commands' own outputs both go this way.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

use cap_std::fs::{Metadata, OpenOptions};

use crate::dir::{Dir, TempFile};
use system::Attributes;

/// A name in a folder. The file need not exist.
#[derive(Debug)]
pub struct Entry {
    folder: Dir,
    name: OsString,
}

/// The next content of an [`Entry`]. Unless it is committed, it vanishes and the old file stays.
pub struct Replacement<'a> {
    new: TempFile<'a>,
    file: File,
    name: &'a OsStr,
    old: Option<Attributes>,
}

impl Entry {
    pub(crate) fn new(folder: Dir, name: &OsStr) -> Entry {
        Entry { folder, name: name.to_owned() }
    }

    /// The entry at a path that does not end in a symbolic link, wherever that is.
    pub fn at(path: &Path) -> io::Result<Entry> {
        let folder = Path::new(".").join(path.parent().unwrap_or(Path::new("")));
        let folder = Dir::open_ambient_dir(folder, cap_std::ambient_authority())?;
        Ok(Entry::new(folder, path.file_name().ok_or(ErrorKind::IsADirectory)?))
    }

    /// The file's metadata, if it exists. Renaming and removing ask only for the right to change
    /// the folder, so the right to write the file is checked here.
    pub(crate) fn changeable(&self) -> io::Result<Option<Metadata>> {
        let old = match self.folder.symlink_metadata(&self.name) {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            found => Some(found?),
        };
        match &old {
            Some(old) if old.is_symlink() => {}
            Some(old) if !old.is_file() => {
                return Err(io::Error::other("it is not an ordinary file"));
            }
            // The system would let the superuser pass.
            Some(old) if old.permissions().readonly() => {
                return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
            }
            Some(_) => may_write(&self.folder, &self.name, "it")?,
            None => {}
        }
        may_write(&self.folder, OsStr::new("."), "its folder")?;
        Ok(old)
    }

    /// Starts a new file beside the old one, with all of its attributes. What would keep it from
    /// taking the old one's place fails here, so a dry run calls this too.
    pub fn replacement(&self) -> io::Result<Replacement<'_>> {
        let old = self.changeable()?.map(|_| self.attributes()).transpose()?;
        let new = TempFile::new(&self.folder)?;
        let file = new.as_file().try_clone()?.into_std();
        old.iter().try_for_each(|old| old.give_to(&file))?;
        Ok(Replacement { new, file, name: &self.name, old })
    }

    fn attributes(&self) -> io::Result<Attributes> {
        let opened = self.folder.open(&self.name);
        let opened =
            opened.or_else(|_| self.folder.open_with(&self.name, OpenOptions::new().write(true)));
        Attributes::of(&opened?.into_std())
    }

    /// Puts a copy of the file in another place, with as many of its attributes as can be given.
    pub(crate) fn copy_to(&self, target: &Entry) -> io::Result<()> {
        if self.folder.symlink_metadata(&self.name)?.is_symlink() {
            return Err(io::Error::other("a symbolic link cannot be copied"));
        }
        let (mut old, new) =
            (self.folder.open(&self.name)?.into_std(), TempFile::new(&target.folder)?);
        let mut file = new.as_file().try_clone()?.into_std();
        file.set_permissions(old.metadata()?.permissions())?;
        io::copy(&mut old, &mut file)?;
        let _ = Attributes::of(&old).and_then(|attributes| attributes.give_to(&file));
        file.sync_data()?;
        drop(file);
        new.replace(&target.name)
    }

    /// Fails where [`remove`](Self::remove) would.
    pub(crate) fn check_removal(&self) -> io::Result<()> {
        match self.changeable()? {
            Some(old) if system::is_held_by_folder(&old, &self.folder.dir_metadata()?) => {
                let text = "it is another user's, in a folder where only owners may remove files";
                Err(io::Error::new(ErrorKind::PermissionDenied, text))
            }
            _ => Ok(()),
        }
    }

    /// Removes the file; of a symbolic link, the link. Check that first.
    pub(crate) fn remove(&self) -> io::Result<()> {
        self.folder.remove_file(&self.name)
    }
}

/// Whether a name is of the kind that a replacement has just before it takes its place.
pub(crate) fn is_temporary(name: &str) -> bool {
    name.split('-').map(str::len).eq([8, 4, 4, 4, 12])
}

/// Asks the system, which knows of groups, ACLs and read-only mounts.
pub(crate) fn may_write(folder: &Dir, name: &OsStr, subject: &str) -> io::Result<()> {
    system::access_for_writing(folder, name).map_err(|error| {
        io::Error::new(error.kind(), format!("{subject} may not be written: {error}"))
    })
}

impl Replacement<'_> {
    /// Where the content is to be written.
    pub fn file(&self) -> &File {
        &self.file
    }

    /// Puts the new file in the place of the old one, in one step.
    pub fn commit(self) -> io::Result<()> {
        if let Some(old) = &self.old {
            // Writing clears the set-user-ID bit and capabilities.
            old.give_to(&self.file)?;
            // The old content must not be given up for one that a power cut could still lose.
            self.file.sync_data()?;
        }
        drop(self.file);
        self.new.replace(self.name)
    }
}

#[cfg(unix)]
mod system {
    use cap_std::fs::MetadataExt;
    use rustix::fs::{Access, AtFlags, accessat};

    use super::*;
    pub(super) use crate::attributes::Attributes;

    pub(super) fn access_for_writing(folder: &Dir, name: &OsStr) -> io::Result<()> {
        Ok(accessat(folder, name, Access::WRITE_OK, AtFlags::EACCESS)?)
    }

    pub(super) fn is_held_by_folder(file: &Metadata, folder: &Metadata) -> bool {
        const STICKY: u32 = 0o1000;
        let user = rustix::process::geteuid().as_raw();
        folder.mode() & STICKY != 0 && ![0, file.uid(), folder.uid()].contains(&user)
    }
}

#[cfg(windows)]
mod system {
    use super::*;

    pub(super) struct Attributes(std::fs::Permissions);

    impl Attributes {
        pub(super) fn of(file: &File) -> io::Result<Attributes> {
            Ok(Attributes(file.metadata()?.permissions()))
        }

        pub(super) fn give_to(&self, file: &File) -> io::Result<()> {
            file.set_permissions(self.0.clone())
        }
    }

    pub(super) fn access_for_writing(folder: &Dir, name: &OsStr) -> io::Result<()> {
        if name == "." { Ok(()) } else { folder.check_change(name) }
    }

    pub(super) fn is_held_by_folder(_: &Metadata, _: &Metadata) -> bool {
        false
    }
}
