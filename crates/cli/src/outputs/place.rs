//! Where a path leads.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use ampersat_engine::internal::check_file_name;
use ampersat_reports::slashed;

const MOST_LINKS: usize = 40;

/// What all names of one file have in common.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Identity(#[cfg(unix)] (u64, u64), #[cfg(not(unix))] PathBuf);

impl Identity {
    #[cfg(unix)]
    pub(super) fn of(path: &Path) -> Option<Identity> {
        use std::os::unix::fs::MetadataExt;
        fs::metadata(path).ok().map(|found| Identity((found.dev(), found.ino())))
    }

    #[cfg(not(unix))]
    pub(super) fn of(path: &Path) -> Option<Identity> {
        path.canonicalize().ok().map(Identity)
    }

    /// Only an ordinary file has content to lose.
    pub(super) fn of_file(path: &Path) -> Option<Identity> {
        Identity::of(path).filter(|_| path.is_file())
    }
}

pub(super) enum Place {
    /// An ordinary file or none yet, by its path without links.
    File(PathBuf),
    /// A device, a pipe, or a file that the shell has opened for us. It cannot be replaced.
    Stream,
    /// Standard output, which was not named.
    Standard,
}

impl Place {
    pub(super) fn of(path: &Path) -> io::Result<Place> {
        if is_windows_device(path) {
            return Ok(Place::Stream);
        }
        path.file_name().map_or(Ok(()), check_file_name)?;
        match fs::metadata(path) {
            Ok(found) if found.is_dir() => return Err(ErrorKind::IsADirectory.into()),
            Ok(found) if !found.is_file() || own_stream(path).is_some() => {
                return Ok(Place::Stream);
            }
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
            _ if path.to_string_lossy().ends_with(std::path::is_separator) => {
                return Err(ErrorKind::IsADirectory.into());
            }
            _ => {}
        }
        let mut path = Path::new(".").join(path);
        for _ in 0..MOST_LINKS {
            let (folder, name) = path.parent().zip(path.file_name()).ok_or(ErrorKind::NotFound)?;
            let folder = folder.canonicalize()?;
            if folder.starts_with("/proc") || folder == Path::new("/dev/fd") {
                return Ok(Place::Stream);
            }
            let file = folder.join(name);
            match fs::read_link(&file) {
                Ok(target) => path = folder.join(target),
                Err(_) => return Ok(Place::File(file)),
            }
        }
        Err(io::Error::other("its symbolic links go round in a circle"))
    }
}

/// Windows has no metadata for these. A name such as `aux.lst` is not meant as one.
fn is_windows_device(path: &Path) -> bool {
    let name = slashed(path).to_ascii_uppercase();
    cfg!(windows) && (name == "NUL" || name == "CON" || name.starts_with("//./"))
}

/// Standard output or standard error, if the path leads to the same file. Opened anew, it would
/// have a position of its own, and the two would write over each other.
#[cfg(unix)]
fn own_stream(path: &Path) -> Option<File> {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;
    let wanted = Identity::of(path)?;
    let streams = [io::stdout().as_fd(), io::stderr().as_fd()].map(|fd| fd.try_clone_to_owned());
    streams.into_iter().flatten().map(File::from).find(|stream| {
        stream.metadata().is_ok_and(|found| Identity((found.dev(), found.ino())) == wanted)
    })
}

#[cfg(not(unix))]
fn own_stream(_: &Path) -> Option<File> {
    None
}

pub(super) fn open_stream(path: &Path) -> io::Result<File> {
    own_stream(path).map_or_else(|| File::options().append(true).open(path), Ok)
}
