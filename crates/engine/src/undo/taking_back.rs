//! Taking a run back.

use std::collections::BTreeSet;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use ampersat_core::slashed;

use super::log::{Fate, Log, Step, Sum};
use super::store::{Run, Store};
use crate::Change;
use crate::confined::{Root, UNDO_FOLDER};
use crate::entry::{Entry, is_temporary};

/// Why a run cannot be taken back.
#[derive(Debug, thiserror::Error)]
pub enum UndoError {
    /// No run that changed a file is kept.
    #[error("there is nothing to undo")]
    Nothing,
    /// The run, or another undo of it, has not ended.
    #[error("nothing is undone, because the last run is still under way")]
    UnderWay,
    /// Files are not as the run left them. Each has the place of its old content, if it had any.
    #[error("nothing is undone, because files have changed since the last run")]
    Changed(Vec<(PathBuf, Option<PathBuf>)>),
    /// A file or the undo folder cannot be used.
    #[error("cannot undo: {}: {}", slashed(.0), .1)]
    File(PathBuf, io::Error),
}

fn at(path: impl AsRef<Path>) -> impl FnOnce(io::Error) -> UndoError {
    move |error| UndoError::File(path.as_ref().to_owned(), error)
}

/// A run that can be taken back.
#[derive(Debug)]
pub struct PastRun {
    /// When it made its first change, in local time.
    pub time: String,
    /// The files that it changed, each with `made`, `replaced` or `removed`.
    pub files: Vec<(PathBuf, &'static str)>,
}

impl PastRun {
    fn of(log: &Log) -> PastRun {
        let deed = |fate: &Fate| match (fate.kept, fate.left.last()) {
            (None, _) => "made",
            (_, Some(None)) => "removed",
            _ => "replaced",
        };
        let files = log.files.iter().map(|(file, fate)| (file.clone(), deed(fate))).collect();
        PastRun { time: log.time.clone(), files }
    }
}

/// The runs that a root has kept.
pub struct Undo {
    root: Root,
    store: Store,
}

impl Undo {
    /// Opens the undo folder of a root.
    pub fn open(folder: &Path) -> Result<Undo, UndoError> {
        let root = Root::open(folder).map_err(at(folder))?;
        let store = Store::open(&root).map_err(at(UNDO_FOLDER))?.ok_or(UndoError::Nothing)?;
        Ok(Undo { root, store })
    }

    /// The runs that changed a file, the last first.
    fn changing_runs(
        &self,
    ) -> Result<impl Iterator<Item = Result<(Run, Log), UndoError>>, UndoError> {
        let read = |number| {
            let Some(run) = self.store.run(number).map_err(at(place(number)))? else {
                return Ok(None);
            };
            // Windows lets no other program read a log that is locked.
            let log = run.read(&self.root).map_err(|error| match run.claim() {
                true => at(place(number))(error),
                false => UndoError::UnderWay,
            })?;
            let is_open = log.is_being_undone || self.stray_file(&log).is_some();
            Ok((is_open || !log.files.is_empty()).then_some((run, log)))
        };
        let numbers = self.store.numbers().map_err(at(UNDO_FOLDER))?.into_iter();
        Ok(numbers.filter_map(move |number| read(number).transpose()))
    }

    /// The runs that can be taken back, the last first.
    pub fn runs(&self) -> Result<Vec<PastRun>, UndoError> {
        self.changing_runs()?.map(|found| Ok(PastRun::of(&found?.1))).collect()
    }

    /// The last run, if all its files are as it left them.
    fn last(&self) -> Result<(Run, Log), UndoError> {
        let (run, _) = self.changing_runs()?.next().ok_or(UndoError::Nothing)??;
        if !run.claim() {
            return Err(UndoError::UnderWay);
        }
        // It may have logged more before it ended.
        let log = run.read(&self.root).map_err(at(place(run.number)))?;
        let mut changed = Vec::new();
        for (file, fate) in &log.files {
            let kept = fate.kept.map(|kept| place(run.number).join(kept.to_string()));
            if fate.kept.is_some_and(|kept| !run.has(kept)) {
                return Err(at(file)(io::Error::other("its old content is gone")));
            }
            if !self.is_as_left(file, fate, &run, &log).map_err(at(file))? {
                changed.push((file.clone(), kept));
            }
        }
        if changed.is_empty() { Ok((run, log)) } else { Err(UndoError::Changed(changed)) }
    }

    fn is_as_left(&self, file: &Path, fate: &Fate, run: &Run, log: &Log) -> io::Result<bool> {
        // A folder on the way may have become a link since.
        if self.root.resolve_until(file, &|_| true)? != file || self.root.dir().is_dir(file) {
            return Ok(false);
        }
        let now = Sum::of(self.root.dir(), file)?;
        let old = |kept: usize| Sum::of(&run.folder, kept.to_string().as_ref());
        Ok(fate.left.contains(&now)
            || log.is_being_undone && fate.kept.map_or(Ok(None), old)? == now)
    }

    /// What taking back the last run would change.
    pub fn preview(&self) -> Result<Vec<Change>, UndoError> {
        let (run, log) = self.last()?;
        let old = |kept: usize| self.root.own_content(&place(run.number).join(kept.to_string()));
        let change = |(path, fate): (PathBuf, Fate)| {
            let after = fate.kept.map(old).transpose().map_err(at(&path))?;
            Ok(Change { before: self.root.own_content(&path).ok(), after, path })
        };
        log.files.into_iter().map(change).collect()
    }

    /// Takes back the last run. If that fails or is killed half way, the next call goes on with it.
    pub fn take_back(&self) -> Result<PastRun, UndoError> {
        let (run, log) = self.last()?;
        let own = place(run.number);
        Step::Undoing.append_to(&run.log).map_err(at(&own))?;
        for (file, fate) in &log.files {
            self.restore(file, fate, &run, &log).map_err(at(file))?;
        }
        if let Some(stray) = self.stray_file(&log) {
            self.root.dir().remove_file(&stray).map_err(at(&stray))?;
        }
        let used = log.files.keys().chain(&log.folders).flat_map(|path| path.ancestors());
        BTreeSet::from_iter(used).into_iter().for_each(|folder| drop(self.root.sweep(folder)));
        // A folder that has been given other files since stays.
        log.folders.iter().rev().for_each(|folder| drop(self.root.dir().remove_dir(folder)));
        self.store.remove(run).map_err(at(own))?;
        Ok(PastRun::of(&log))
    }

    /// A kill in the middle of a change can leave the new content under its temporary name.
    fn stray_file(&self, log: &Log) -> Option<PathBuf> {
        let (file, content) = log.unfinished.as_ref().filter(|(_, content)| content.is_some())?;
        let folder = file.parent()?;
        let names = self.root.list(folder, false).ok()?.into_iter();
        let mut paths = names.filter(|name| is_temporary(name)).map(|name| folder.join(name));
        paths.find(|path| Sum::of(self.root.dir(), path).is_ok_and(|sum| sum == *content))
    }

    fn restore(&self, file: &Path, fate: &Fate, run: &Run, log: &Log) -> io::Result<()> {
        let (root, folder) = (self.root.dir(), file.parent().unwrap_or(Path::new("")));
        let _lock = self.root.lock(file)?;
        if !self.is_as_left(file, fate, run, log)? {
            return Err(io::Error::other("it has changed while the run was being taken back"));
        }
        let Some(kept) = fate.kept.map(|kept| kept.to_string()) else {
            return match root.remove_file(file) {
                Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
                removed => removed,
            };
        };
        self.root.create_folder(&Path::new(".").join(folder))?;
        match run.folder.rename(&kept, root, file) {
            Err(error) if error.kind() == ErrorKind::CrossesDevices => {
                Entry::new(run.folder.try_clone()?, kept.as_ref()).copy_to(&self.root.entry(file)?)
            }
            moved => moved,
        }
    }
}

/// A run's folder within the root.
fn place(number: u64) -> PathBuf {
    Path::new(UNDO_FOLDER).join(number.to_string())
}
