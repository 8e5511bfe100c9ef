//! The real machine as a host.

use std::any::Any;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ffi::{OsStr, OsString};
use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufRead, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use ampersat_charset::MAX_RECORD_BYTES;
use ampersat_core::{FolderNames, Shared};

use crate::confined::Root;
use crate::journal::{Journal, Use};
use crate::undo::{Keeper, Sum, Summing};
use crate::{Change, Diagnostic, Host, Time, windows_names};

type Cache<T> = Arc<Mutex<HashMap<PathBuf, T>>>;
type Listener = Box<dyn FnMut(&Diagnostic)>;

/// Library folders, archives and members, read once for all the hosts that share it, on any thread.
#[derive(Debug, Clone, Default)]
pub struct LibraryCache {
    /// The names in folders of data files, each with the time of its last change.
    data: Cache<(SystemTime, FolderNames)>,
    made: Shared,
}

impl LibraryCache {
    /// Has later runs read a member or a library again, because it was changed, added or removed.
    pub fn forget(&self, path: impl AsRef<Path>) {
        let absolute = |path: &Path| std::path::absolute(Path::new(".").join(path)).ok();
        let Some(path) = absolute(path.as_ref()) else { return };
        let is_stale = |other: PathBuf| other.starts_with(&path) || path.parent() == Some(&other);
        self.made.forget(|other| absolute(other).is_none_or(is_stale));
    }
}

/// The cache for sessions that also leave their lowered macros to the next on their thread. Such a
/// run gives what it would alone, unless it meets its limit on work or memory, which may be sooner.
pub fn keeping_code(cache: &LibraryCache) -> LibraryCache {
    LibraryCache { made: cache.made.keeping_code(), ..cache.clone() }
}

/// Has later runs read each file of this name again, but not list its folder.
pub fn forget_content(cache: &LibraryCache, file: &Path) {
    let name = file.file_name().unwrap_or_default();
    cache.made.forget(|other| other.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name)));
}

/// A dry run that does not even try out whether a temporary file can be made.
pub fn leaving_no_trace(host: SystemHost) -> SystemHost {
    SystemHost { pretence: Some(Pretence { tries_nothing: true, ..Pretence::default() }), ..host }
}

/// What a dry run has pretended to do.
#[derive(Default)]
struct Pretence {
    files: BTreeMap<PathBuf, Option<Vec<u8>>>,
    folders: BTreeSet<PathBuf>,
    tries_nothing: bool,
}

/// Real files and the real clock.
///
/// Data files are named relative to one root folder, and nothing outside it can be reached. A
/// file is replaced atomically and keeps its owner, group, permissions and extended attributes,
/// or the write fails.
pub struct SystemHost {
    folder: PathBuf,
    /// Opened when it is first needed.
    root: Option<Rc<Root>>,
    pretence: Option<Pretence>,
    /// What each file held before it was really changed, if that is kept.
    originals: Option<BTreeMap<PathBuf, Option<Vec<u8>>>>,
    keeper: Option<Keeper>,
    /// Without a keeper, whether each file that has been changed was there before.
    changed: BTreeMap<PathBuf, bool>,
    /// The bytes of the pretended files and of the originals.
    held: usize,
    journal: Journal,
    libraries: Option<LibraryCache>,
    time: Option<Time>,
    input: Option<Box<dyn BufRead>>,
    output: Option<Box<dyn Write>>,
    listener: Option<Listener>,
    interrupt: Option<Arc<AtomicBool>>,
}

impl fmt::Debug for SystemHost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SystemHost").field("root", &self.folder).finish_non_exhaustive()
    }
}

impl SystemHost {
    /// A host whose data files lie under `root`. It has no input, and output goes to the report.
    pub fn new(root: impl Into<PathBuf>) -> SystemHost {
        let folder = root.into();
        SystemHost {
            folder,
            root: None,
            pretence: None,
            originals: None,
            keeper: None,
            changed: BTreeMap::new(),
            held: 0,
            journal: Journal::default(),
            libraries: None,
            time: None,
            input: None,
            output: None,
            listener: None,
            interrupt: None,
        }
    }

    /// Keeps all writes in memory, where later reads see them; see [`changes`](Self::changes).
    #[must_use]
    pub fn dry_run(self) -> SystemHost {
        SystemHost { pretence: Some(Pretence::default()), ..self }
    }

    /// Keeps the old content of each file in `.ampersat` in the root, from where `ampersat undo`
    /// brings it back. A change that cannot be kept is refused.
    #[must_use]
    pub fn with_undo(self) -> SystemHost {
        SystemHost { keeper: Some(Keeper::default()), ..self }
    }

    /// Returns the files that have really been changed since the last call. These changes are what
    /// undo takes back as one run. Dropping the host ends a run too.
    pub fn end_run(&mut self) -> Vec<PathBuf> {
        let (changed, root) = (std::mem::take(&mut self.changed), self.root.as_ref());
        let is_there = |file: &Path| root.is_some_and(|root| root.dir().exists(file));
        let lasting = changed.into_iter().filter(|(file, was_there)| *was_there || is_there(file));
        let kept = self.keeper.as_mut().map(Keeper::finish);
        kept.unwrap_or_else(|| lasting.map(|(file, _)| file).collect())
    }

    /// Has [`changes`](Self::changes) also tell of the files that are really changed.
    #[must_use]
    pub fn keeping_originals(self) -> SystemHost {
        SystemHost { originals: Some(BTreeMap::new()), ..self }
    }

    /// Stops the clock.
    #[must_use]
    pub fn with_time(self, time: Time) -> SystemHost {
        SystemHost { time: Some(time), ..self }
    }

    /// Gives programs lines to read.
    #[must_use]
    pub fn with_input(self, input: impl BufRead + 'static) -> SystemHost {
        SystemHost { input: Some(Box::new(input)), ..self }
    }

    /// Writes output as it arises, laid out for a text file.
    #[must_use]
    pub fn with_output(self, output: impl Write + 'static) -> SystemHost {
        SystemHost { output: Some(Box::new(output)), ..self }
    }

    /// From now on, writes output as it arises.
    pub fn write_to(&mut self, output: impl Write + 'static) {
        self.output = Some(Box::new(output));
    }

    /// From now on, calls `listener` with each diagnostic as it arises.
    pub fn listen(&mut self, listener: impl FnMut(&Diagnostic) + 'static) {
        self.listener = Some(Box::new(listener));
    }

    /// Ends a run soon after `flag` is set, as by a signal or another thread. The caller clears it.
    #[must_use]
    pub fn with_interrupt(self, flag: Arc<AtomicBool>) -> SystemHost {
        SystemHost { interrupt: Some(flag), ..self }
    }

    /// Reads libraries through a cache.
    #[must_use]
    pub fn with_library_cache(self, cache: &LibraryCache) -> SystemHost {
        SystemHost { libraries: Some(cache.clone()), ..self }
    }

    /// The files that a dry run would have changed, in the order of their paths.
    pub fn changes(&self) -> Vec<Change> {
        if let (None, Some(originals), Some(root)) = (&self.pretence, &self.originals, &self.root) {
            let changes = originals.iter().map(|(path, before)| Change {
                path: path.clone(),
                before: before.clone(),
                after: root.own_content(path).ok(),
            });
            return changes.filter(|change| change.before != change.after).collect();
        }
        let (Some(pretence), Some(root)) = (&self.pretence, &self.root) else { return Vec::new() };
        let change = |(path, after): (&PathBuf, &Option<Vec<u8>>)| Change {
            path: path.clone(),
            before: root.own_content(path).ok(),
            after: after.clone(),
        };
        pretence.files.iter().map(change).filter(|change| change.before != change.after).collect()
    }

    /// The real files that this host uses.
    #[doc(hidden)]
    pub fn journal(&self) -> &Journal {
        &self.journal
    }

    /// The one place that really replaces or removes a resolved file, which `make` does.
    fn change(
        &mut self,
        root: &Rc<Root>,
        (file, after): (&Path, Option<Sum>),
        make: impl FnOnce() -> io::Result<()>,
    ) -> io::Result<()> {
        let _lock = root.lock(file)?;
        if let Some(originals) = self.originals.as_mut().filter(|known| !known.contains_key(file)) {
            let original = root.own_content(file).ok();
            self.held += footprint(&original);
            originals.insert(file.to_owned(), original);
        }
        if let Some(keeper) = &mut self.keeper {
            return keeper.change(root, (file, after), make);
        }
        let was_there = root.dir().exists(file);
        make()?;
        self.changed.entry(file.to_owned()).or_insert(was_there);
        Ok(())
    }

    /// Replaces or makes a file. One that is a copy gets the permissions of its original.
    fn replace(
        &mut self,
        path: &Path,
        of_original: Option<fs::Permissions>,
        content: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let (root, _, file) = self.locate(path)?;
        let (root, entry) = (root.clone(), root.entry(&file)?);
        let new = entry.replacement()?;
        of_original.clone().map_or(Ok(()), |given| new.file().set_permissions(given))?;
        let mut out = Summing::new(new.file());
        content(&mut out)?;
        let sum = out.sum;
        // The original may be removed next.
        of_original.map_or(Ok(()), |_| new.file().sync_data())?;
        self.change(&root, (&file, Some(sum)), || new.commit())
    }

    /// Has a dry run pretend that a file has this content, or is gone.
    fn pretend(&mut self, file: PathBuf, content: Option<Vec<u8>>) -> io::Result<()> {
        let (Some(pretence), Some(root)) = (&mut self.pretence, &self.root) else { return Ok(()) };
        if self.keeper.is_some() && pretence.files.is_empty() {
            Keeper::check(root)?;
        }
        root.note_spelling(&file);
        self.held += footprint(&content);
        self.held -= pretence.files.insert(file, content).as_ref().map_or(0, footprint);
        Ok(())
    }

    fn note(&mut self, path: &Path, how: Use) {
        if let Ok(real) = self.locate(path).map(|(root, _, file)| root.real_path(&file)) {
            self.journal.note(real, how);
        }
    }

    /// The root, the pretence if there is one, and the resolved path.
    fn locate(&mut self, path: &Path) -> io::Result<(&Rc<Root>, Option<&mut Pretence>, PathBuf)> {
        let root = match &mut self.root {
            Some(root) => root,
            unopened => unopened.insert(Rc::new(Root::open(&self.folder)?)),
        };
        // A link that a dry run has removed leads nowhere.
        let pretended = self.pretence.as_ref().map(|pretence| &pretence.files);
        let is_pretended = |file: &Path| pretended.is_some_and(|files| files.contains_key(file));
        let resolved = root.resolve_until(&root.stored(path)?, &is_pretended)?;
        Ok((root, self.pretence.as_mut(), resolved))
    }
}

fn read_file(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    ampersat_core::read_limited(&file, file.metadata()?.len(), limit)
}

fn footprint(content: &Option<Vec<u8>>) -> usize {
    ampersat_core::file_footprint(content.as_deref().unwrap_or_default())
}

/// A file's name as programs know it.
fn meant(file: String) -> String {
    windows_names::meant(&file).unwrap_or(file)
}

fn not_found() -> io::Error {
    io::Error::new(ErrorKind::NotFound, "no such file or folder")
}

impl Host for SystemHost {
    fn list_library(&mut self, folder: &Path) -> io::Result<Vec<String>> {
        self.journal.note_library(folder, Use::Library);
        // A pattern that fits nothing is no valid name on Windows.
        let found = fs::metadata(folder).map_err(|error| match error.kind() {
            ErrorKind::InvalidFilename if cfg!(windows) => not_found(),
            _ => error,
        });
        if !found?.is_dir() {
            return Err(ErrorKind::NotADirectory.into());
        }
        let entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
        let is_file = |entry: &fs::DirEntry| {
            entry.file_type().is_ok_and(|kind| kind.is_file()) || entry.path().is_file()
        };
        Ok(entries
            .into_iter()
            .filter(is_file)
            .filter_map(|entry| entry.file_name().into_string().ok())
            .collect())
    }

    fn read_library(&mut self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        self.journal.note_library(path, Use::Read);
        read_file(path, limit)
    }

    fn peek_library(&mut self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        read_file(path, limit)
    }

    fn peek_library_part(
        &mut self,
        path: &Path,
        from: SeekFrom,
        length: usize,
    ) -> io::Result<Vec<u8>> {
        let (mut file, mut part) = (File::open(path)?, Vec::with_capacity(length));
        if from != SeekFrom::Start(0) {
            file.seek(from)?;
        }
        file.take(length as u64).read_to_end(&mut part).map(|_| part)
    }

    fn shared(&mut self) -> Option<Shared> {
        self.libraries.as_ref().map(|cache| cache.made.clone())
    }

    fn note_library(&mut self, path: &Path) {
        self.journal.note_library(path, Use::Read);
    }

    fn read(&mut self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        self.note(path, Use::Read);
        let (root, pretence, file) = self.locate(path)?;
        match pretence.and_then(|pretence| pretence.files.get(&file)) {
            Some(content) => content.clone().ok_or_else(not_found),
            None => root.read(&file, limit).inspect_err(|error| {
                if error.kind() == ErrorKind::NotFound {
                    self.journal.note_missed(path);
                }
            }),
        }
    }

    fn exists(&mut self, path: &Path) -> io::Result<bool> {
        let (root, pretence, file) = self.locate(path)?;
        match pretence.and_then(|pretence| pretence.files.get(&file)) {
            Some(content) => Ok(content.is_some()),
            None if root.regular_file(&file)?.is_some() => Ok(true),
            None => {
                self.journal.note_missed(path);
                Ok(false)
            }
        }
    }

    fn list(&mut self, folder: &Path) -> io::Result<Vec<String>> {
        let (root, pretence, folder) = self.locate(folder)?;
        let folder = folder.strip_prefix(".").unwrap_or(&folder);
        let is_pretended =
            pretence.as_ref().is_some_and(|pretence| pretence.folders.contains(folder));
        let mut names = if is_pretended {
            BTreeSet::new()
        } else {
            BTreeSet::from_iter(root.list(folder, false)?)
        };
        for (path, content) in pretence.iter().flat_map(|pretence| &pretence.files) {
            match (
                path.file_name()
                    .and_then(|name| name.to_str())
                    .filter(|_| path.parent() == Some(folder)),
                content,
            ) {
                (Some(name), Some(_)) => drop(names.insert(name.to_owned())),
                (Some(name), None) => drop(names.remove(name)),
                (None, _) => {}
            }
        }
        Ok(names.into_iter().map(meant).collect())
    }

    /// Dry runs leave a folder as it is, so that those which share a cache read it once.
    fn names(&mut self, folder: &Path) -> io::Result<FolderNames> {
        let cache = self.libraries.clone();
        let (root, pretence, real) = self.locate(folder)?;
        let Some((cache, pretence)) = cache.zip(pretence).filter(|_| root.has_folder(&real)) else {
            return self.list(folder).map(FolderNames::new);
        };
        let path = root.real_path(&real);
        let changed = fs::metadata(&path)?.modified()?;
        let mut known = cache.data.lock().unwrap_or_else(PoisonError::into_inner);
        if known.get(&path).is_none_or(|(time, _)| *time != changed) {
            let names = root.list(&real, false)?.into_iter().map(meant).collect();
            known.insert(path.clone(), (changed, FolderNames::new(names)));
        }
        let (mut names, real) = (known[&path].1.clone(), real.strip_prefix(".").unwrap_or(&real));
        for (file, content) in pretence.files.iter().filter(|(file, _)| file.parent() == Some(real))
        {
            let name = meant(file.file_name().unwrap_or_default().to_string_lossy().into_owned());
            names.set(&name, content.is_some());
        }
        Ok(names)
    }

    fn list_folders(&mut self, folder: &Path) -> io::Result<Vec<String>> {
        let (root, pretence, folder) = self.locate(folder)?;
        let folder = folder.strip_prefix(".").unwrap_or(&folder);
        let pretended = pretence.iter().flat_map(|pretence| &pretence.folders);
        let mut names: BTreeSet<String> = pretended
            .filter_map(|path| path.strip_prefix(folder).ok()?.iter().next()?.to_str())
            .map(str::to_owned)
            .collect();
        if root.has_folder(folder) {
            names.extend(root.list(folder, true)?);
        }
        Ok(names.into_iter().map(meant).collect())
    }

    fn identity(&mut self, path: &Path) -> io::Result<PathBuf> {
        let (.., file) = self.locate(path)?;
        let part = |name: &OsStr| name.to_str().and_then(windows_names::meant).map(OsString::from);
        Ok(file.iter().map(|name| part(name).unwrap_or_else(|| name.to_owned())).collect())
    }

    fn fingerprint(&mut self, path: &Path) -> io::Result<u64> {
        let (root, pretence, file) = self.locate(path)?;
        match pretence.and_then(|pretence| pretence.files.get(&file)) {
            Some(content) => content.as_ref().map(ampersat_core::digest).ok_or_else(not_found),
            None => root.fingerprint(&file),
        }
    }

    fn lock(&mut self, path: &Path) -> io::Result<Box<dyn Any>> {
        match self.locate(path)? {
            (root, None, file) => Ok(Box::new(root.lock(&file)?)),
            _ => Ok(Box::new(())),
        }
    }

    fn write(
        &mut self,
        path: &Path,
        content: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        match self.locate(path)? {
            (_, None, _) => self.replace(path, None, content)?,
            (root, Some(pretence), file) => {
                // What would fail for real fails here too.
                let is_own = pretence.files.contains_key(&file)
                    || file.parent().is_some_and(|folder| pretence.folders.contains(folder));
                match () {
                    () if is_own => {}
                    () if pretence.tries_nothing => _ = root.entry(&file)?.changeable()?,
                    () => drop(root.entry(&file)?.replacement()?),
                }
                let mut bytes = Vec::new();
                content(&mut bytes)?;
                bytes.shrink_to_fit();
                self.pretend(file, Some(bytes))?;
            }
        }
        self.note(path, Use::Written);
        Ok(())
    }

    #[cfg(unix)]
    fn write_copy(&mut self, path: &Path, original: &Path, content: &[u8]) -> io::Result<()> {
        use cap_std::fs::MetadataExt;
        use std::os::unix::fs::PermissionsExt;

        let (root, pretence, original) = self.locate(original)?;
        let original = if pretence.is_some() { None } else { root.regular_file(&original)? };
        let content = &mut |out: &mut dyn Write| out.write_all(content);
        let Some(original) = original else { return self.write(path, content) };
        // Its owner may write it, as any file that a job has made.
        let permissions = fs::Permissions::from_mode(original.mode() & 0o777 | 0o200);
        self.replace(path, Some(permissions), content)?;
        self.note(path, Use::Written);
        Ok(())
    }

    fn create_folder(&mut self, folder: &Path) -> io::Result<()> {
        let (root, _, folder) = self.locate(folder)?;
        let root = root.clone();
        let missing: Vec<_> =
            folder.ancestors().take_while(|above| !root.has_folder(above)).collect();
        match &mut self.pretence {
            _ if missing.is_empty() => Ok(()),
            Some(pretence) => {
                root.check_new_folder(&folder)?;
                missing.iter().for_each(|new| root.note_spelling(new));
                pretence.folders.extend(missing.into_iter().map(Path::to_owned));
                Ok(())
            }
            None => {
                if let Some(keeper) = &mut self.keeper {
                    missing.iter().rev().try_for_each(|new| keeper.note_folder(&root, new))?;
                }
                root.create_folder(&folder)
            }
        }
    }

    fn remove(&mut self, path: &Path) -> io::Result<()> {
        if !self.exists(path)? {
            return Err(not_found());
        }
        let (root, pretence, _) = self.locate(path)?;
        // Of a link it is the link that goes.
        let (root, file) = (root.clone(), root.resolve_until(&root.stored(path)?, &|_| true)?);
        let is_pretended = pretence.as_ref().map(|pretence| pretence.files.contains_key(&file));
        if is_pretended != Some(true) {
            root.entry(&file)?.check_removal()?;
        }
        match is_pretended {
            Some(_) => self.pretend(file, None),
            None => self.change(&root, (&file, None), || root.entry(&file)?.remove()),
        }
    }

    fn read_line(&mut self) -> io::Result<Option<String>> {
        let Some(input) = &mut self.input else { return Ok(None) };
        // A prompt must be seen before the answer is awaited.
        match self.output.as_mut().map(|output| output.flush()) {
            Some(Err(error)) if error.kind() != ErrorKind::BrokenPipe => return Err(error),
            _ => {}
        }
        let mut line = Vec::new();
        input.take(MAX_RECORD_BYTES as u64).read_until(b'\n', &mut line)?;
        let text = String::from_utf8(line).unwrap_or_else(|latin| {
            latin.as_bytes().iter().map(|&byte| char::from(byte)).collect()
        });
        Ok((!text.is_empty())
            .then(|| text.trim_start_matches('\u{FEFF}').trim_end_matches(['\n', '\r']).to_owned()))
    }

    fn output(&mut self) -> Option<&mut dyn Write> {
        self.output.as_mut().map(|output| output as &mut dyn Write)
    }

    fn diagnostic(&mut self, diagnostic: &Diagnostic) {
        self.listener.iter_mut().for_each(|listener| listener(diagnostic));
    }

    fn is_interrupted(&mut self) -> bool {
        self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    fn now(&mut self) -> Time {
        self.time.unwrap_or_else(Time::now)
    }

    fn held(&self) -> usize {
        self.held
    }
}
