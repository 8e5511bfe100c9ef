//! A host that changes nothing, and may show other content than the files on disk have.

use std::any::Any;
use std::collections::BTreeMap;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ampersat_engine::internal::{FolderNames, Shared};
use ampersat_engine::{Diagnostic, Host, SystemHost, Time};

/// Content that stands in for that of some files, as a git revision or an editor has it.
pub trait Overlay: Send + Sync {
    /// What a file holds, unless it holds the same on disk.
    fn read(&self, path: &Path, limit: usize) -> Option<io::Result<Vec<u8>>>;

    /// The files below a folder that differ, relative to it, and whether each is there.
    fn below(&self, folder: &Path) -> Vec<(PathBuf, bool)>;
}

/// A path without links or detours, as far as it exists.
pub fn real_path(path: &Path) -> PathBuf {
    let path = Path::new(".").join(path);
    let mut existing = path.ancestors().filter_map(|part| Some((part, part.canonicalize().ok()?)));
    let joined =
        existing.next().and_then(|(part, real)| Some(real.join(path.strip_prefix(part).ok()?)));
    joined.map_or(path, |joined| joined.components().collect())
}

pub(crate) struct Overlaid {
    /// It makes a dry run.
    pub(crate) real: SystemHost,
    overlay: Option<Arc<dyn Overlay>>,
    root: PathBuf,
    limit: usize,
    /// What the data files that differ held, once the dry run has been made to pretend so.
    pretended: Option<BTreeMap<PathBuf, Option<Vec<u8>>>>,
}

impl Overlaid {
    pub(crate) fn new(
        real: SystemHost,
        overlay: Option<Arc<dyn Overlay>>,
        root: &Path,
        limit: usize,
    ) -> Overlaid {
        Overlaid { real, overlay, root: root.to_owned(), limit, pretended: None }
    }

    /// The real host, which from now on has the overlay's data files.
    fn data(&mut self) -> &mut SystemHost {
        let Some(overlay) = self.overlay.as_ref().filter(|_| self.pretended.is_none()) else {
            return &mut self.real;
        };
        let (pretended, real) = (self.pretended.insert(BTreeMap::new()), &mut self.real);
        for (path, _) in overlay.below(&self.root) {
            let content = overlay.read(&self.root.join(&path), self.limit).and_then(Result::ok);
            let done = match &content {
                None => real.remove(&path),
                Some(content) => {
                    let folder = path.parent().filter(|folder| !self.root.join(folder).is_dir());
                    let made = folder.map_or(Ok(()), |folder| real.create_folder(folder));
                    made.and_then(|()| real.write(&path, &mut |out| out.write_all(content)))
                }
            };
            // What this host refuses, a procedure cannot reach either.
            pretended.extend(done.is_ok().then_some((path, content)));
        }
        real
    }

    /// What each file that the run would change holds before and after.
    pub(crate) fn changes(&mut self) -> BTreeMap<PathBuf, [Option<Vec<u8>>; 2]> {
        let changes = self.real.changes().into_iter();
        let mut all: BTreeMap<_, _> =
            changes.map(|one| (one.path, [one.before, one.after])).collect();
        for (path, before) in self.pretended.take().unwrap_or_default() {
            let after = self.real.read(&path, usize::MAX).ok();
            all.insert(path, [before, after]);
        }
        all.retain(|_, [before, after]| before != after);
        all
    }

    fn replaced(&self, path: &Path, limit: usize) -> Option<io::Result<Vec<u8>>> {
        self.overlay.as_ref()?.read(path, limit)
    }
}

macro_rules! pass_on {
    ($self:ident => $host:expr; $($name:ident($($argument:ident: $ty:ty),*) -> $result:ty;)*) => {$(
        fn $name(&mut $self, $($argument: $ty),*) -> $result {
            $host.$name($($argument),*)
        }
    )*};
}

#[deny(clippy::missing_trait_methods, reason = "a default would hide the real host's answer")]
impl Host for Overlaid {
    fn list_library(&mut self, folder: &Path) -> io::Result<Vec<String>> {
        let now = self.real.list_library(folder);
        let below = self.overlay.iter().flat_map(|overlay| overlay.below(folder));
        let is_member = |path: &Path| path.parent() == Some(Path::new(""));
        let changed: BTreeMap<_, _> = below.filter(|(path, _)| is_member(path)).collect();
        if changed.is_empty() {
            return now;
        }
        let same = now.into_iter().flatten().filter(|file| !changed.contains_key(Path::new(file)));
        let there = changed.iter().filter(|(_, is_there)| **is_there);
        Ok(same.chain(there.map(|(path, _)| path.to_string_lossy().into_owned())).collect())
    }

    fn read_library(&mut self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        self.replaced(path, limit).unwrap_or_else(|| self.real.read_library(path, limit))
    }

    fn peek_library(&mut self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        self.replaced(path, limit).unwrap_or_else(|| self.real.peek_library(path, limit))
    }

    fn peek_library_part(
        &mut self,
        path: &Path,
        from: SeekFrom,
        length: usize,
    ) -> io::Result<Vec<u8>> {
        let Some(content) = self.replaced(path, self.limit) else {
            return self.real.peek_library_part(path, from, length);
        };
        let (mut content, mut part) = (Cursor::new(content?), Vec::new());
        content.seek(from)?;
        content.take(length as u64).read_to_end(&mut part).map(|_| part)
    }

    pass_on! {
        self => self.data();
        read(path: &Path, limit: usize) -> io::Result<Vec<u8>>;
        exists(path: &Path) -> io::Result<bool>;
        list(folder: &Path) -> io::Result<Vec<String>>;
        names(folder: &Path) -> io::Result<FolderNames>;
        list_folders(folder: &Path) -> io::Result<Vec<String>>;
        identity(path: &Path) -> io::Result<PathBuf>;
        fingerprint(path: &Path) -> io::Result<u64>;
        lock(path: &Path) -> io::Result<Box<dyn Any>>;
        write(path: &Path, content: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>) -> io::Result<()>;
        write_copy(path: &Path, original: &Path, content: &[u8]) -> io::Result<()>;
        create_folder(folder: &Path) -> io::Result<()>;
        remove(path: &Path) -> io::Result<()>;
    }

    pass_on! {
        self => self.real;
        shared() -> Option<Shared>;
        note_library(path: &Path) -> ();
        read_line() -> io::Result<Option<String>>;
        output() -> Option<&mut dyn Write>;
        diagnostic(diagnostic: &Diagnostic) -> ();
        is_interrupted() -> bool;
        now() -> Time;
    }

    fn held(&self) -> usize {
        self.real.held()
    }
}
