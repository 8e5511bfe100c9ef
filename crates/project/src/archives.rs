//! Archives as folders: `ARCHIVE(MEMBER)`, and opening each archive once.

use std::collections::VecDeque;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex};

use ampersat_archive::{Archive, HEAD_BYTES, Refusal, may_be_archive};
use ampersat_engine::internal::read_limited;
use ampersat_reports::slashed;

use crate::overlay::Overlay;
use crate::revision::Revision;
use crate::{Failure, locked};

const NAMES_SHOWN: usize = 8;

/// The archive and the member in `ARCHIVE(MEMBER)`. A path that exists as written is neither.
pub fn split(path: &Path) -> Option<(&Path, &str)> {
    let text = path.to_str()?.strip_suffix(')').filter(|_| !path.exists())?;
    let mut splits =
        text.match_indices('(').map(|(at, _)| (Path::new(&text[..at]), &text[at + 1..]));
    splits.find(|(archive, _)| archive.is_file())
}

pub fn joined(archive: &Path, member: &str) -> PathBuf {
    let mut path = archive.as_os_str().to_owned();
    path.push(format!("({member})"));
    path.into()
}

/// The real file that holds a source.
pub fn file_of(source: &Path) -> &Path {
    split(source).map_or(source, |(archive, _)| archive)
}

fn refused(path: &Path, refusal: Refusal) -> Failure {
    Failure::Refused { path: path.to_owned(), refusal }
}

/// `None` is a file that is no archive. A pipe is not touched, for it can be read only once.
pub(crate) fn open(path: &Path, limit: usize) -> Result<Option<Archive>, Failure> {
    let read = || {
        let (mut file, mut head) = (File::open(path)?, Vec::with_capacity(HEAD_BYTES));
        file.by_ref().take(HEAD_BYTES as u64).read_to_end(&mut head)?;
        let size = file.metadata()?.len();
        may_be_archive(&head).then(|| read_limited(head.chain(file), size, limit)).transpose()
    };
    let bytes = if path.is_file() { read().map_err(Failure::file("read", path))? } else { None };
    let Some(bytes) = bytes else { return Ok(None) };
    Archive::open(&bytes, limit).map_err(|refusal| refused(path, refusal))
}

fn some_of<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let names: Vec<&str> = names.collect();
    match names.split_at_checked(NAMES_SHOWN) {
        Some((shown, rest @ [_, ..])) => format!("{} and {} more", shown.join(", "), rest.len()),
        _ => names.join(", "),
    }
}

fn offer(archive: &Archive) -> String {
    match some_of(archive.members().map(|(name, _)| name)) {
        names if names.is_empty() => "it has no members".to_owned(),
        names => format!("it has {names}"),
    }
}

/// Fails if the bytes of what was given as a source are an archive.
pub(crate) fn demand_source(path: &Path, bytes: &[u8], limit: usize) -> Result<(), Failure> {
    let opened = Archive::open(bytes, limit).map_err(|refusal| refused(path, refusal))?;
    let Some(archive) = opened else { return Ok(()) };
    let (form, offer) = (joined(path, "MEMBER"), offer(&archive));
    let reason = format!("is an archive; name a member, as '{}'; {offer}", slashed(&form));
    Err(Failure::Archive { path: path.to_owned(), reason })
}

/// The archives that were opened last: enough for each thread to stay with its own.
#[derive(Default)]
pub(crate) struct Shelf {
    opened: Mutex<VecDeque<(PathBuf, Arc<Archive>)>>,
    revision: Option<Arc<Revision>>,
}

impl Shelf {
    /// For the archives as a revision has them.
    pub(crate) fn as_of(revision: &Arc<Revision>) -> Shelf {
        Shelf { revision: Some(revision.clone()), ..Shelf::default() }
    }

    fn open(&self, path: &Path, limit: usize) -> Result<Option<Archive>, Failure> {
        let Some(old) = self.revision.as_ref().and_then(|revision| revision.read(path, limit))
        else {
            return open(path, limit);
        };
        let old = old.map_err(Failure::file("read", path))?;
        Archive::open(&old, limit).map_err(|refusal| refused(path, refusal))
    }

    pub(crate) fn archive(&self, path: &Path, limit: usize) -> Result<Arc<Archive>, Failure> {
        let mut shelf = locked(&self.opened);
        let known = shelf.iter().position(|(known, _)| known == path);
        let archive = match known.and_then(|index| shelf.remove(index)) {
            Some((_, archive)) => archive,
            None => Arc::new(self.open(path, limit)?.ok_or_else(|| {
                Failure::Usage(format!("{} is no archive, and has no members", slashed(path)))
            })?),
        };
        shelf.push_front((path.to_owned(), archive.clone()));
        // Asking reads several of the system's files.
        static CORES: LazyLock<usize> =
            LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
        shelf.truncate(2 * *CORES);
        Ok(archive)
    }

    /// The whole name and the bytes of a member.
    pub(crate) fn read(
        &self,
        path: &Path,
        typed: &str,
        limit: usize,
    ) -> Result<(String, Vec<u8>), Failure> {
        let archive = self.archive(path, limit)?;
        // Windows turns the slashes of a whole path round, even those within the parentheses.
        let typed = slashed(typed.as_ref());
        let names = archive.meant_by(&typed);
        let usage = |text: String| Err(Failure::Usage(format!("{} has {text}", slashed(path))));
        match names.first().and_then(|&name| Some((name, archive.get(name)?))) {
            None => usage(format!("no member {typed}; {}", offer(&archive))),
            Some(_) if names.len() > 1 => {
                usage(format!("several members {typed}: {}", some_of(names.into_iter())))
            }
            Some((name, member)) => {
                let whole = joined(path, name);
                let bytes = member.content().map_err(|refusal| refused(&whole, refusal))?;
                Ok((name.to_owned(), bytes.to_vec()))
            }
        }
    }
}
