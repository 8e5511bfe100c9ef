//! Keeping the old content while a run changes files.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use cap_std::fs::Metadata;
use cap_std::time::SystemTime;

use super::log::{Step, Sum};
use super::store::{Run, Store};
use crate::confined::{Root, UNDO_FOLDER};
use crate::entry::Entry;

/// Enough to notice that another program has changed a file.
type Stamp = Option<(u64, Option<SystemTime>)>;

/// The run that is being logged. The undo folder is not touched before the first change.
#[derive(Default)]
pub(crate) struct Keeper(Option<Keeping>);

struct Keeping {
    root: Rc<Root>,
    store: Store,
    run: Run,
    /// How the run left each file that it has come to.
    left: HashMap<PathBuf, Stamp>,
    /// The numbers that have been given to old contents.
    kept: usize,
}

fn cannot_keep(error: io::Error) -> io::Error {
    io::Error::other(format!(
        "the change cannot be kept for undo in {UNDO_FOLDER} ({error}); --no-undo keeps nothing"
    ))
}

fn stamp(file: &Path, root: &Root) -> Stamp {
    root.dir().symlink_metadata(file).ok().map(|file| (file.len(), file.modified().ok()))
}

/// A write through another name would change what a hard link has kept.
fn has_other_names(file: &Metadata) -> bool {
    file.is_file() && cap_fs_ext::MetadataExt::nlink(file) > 1
}

impl Keeper {
    /// Fails where a first change would, for a dry run.
    pub(crate) fn check(root: &Root) -> io::Result<()> {
        Store::check_creation(root).map_err(cannot_keep)
    }

    fn keeping(&mut self, root: &Rc<Root>) -> io::Result<&mut Keeping> {
        Ok(match &mut self.0 {
            Some(keeping) => keeping,
            none => {
                let store = Store::create(root)?;
                let (root, run) = (root.clone(), store.begin_run()?);
                none.insert(Keeping { root, store, run, left: HashMap::new(), kept: 0 })
            }
        })
    }

    /// Keeps a file's old content and logs its change, and only then has `make` change it.
    pub(crate) fn change(
        &mut self,
        root: &Rc<Root>,
        (file, after): (&Path, Option<Sum>),
        make: impl FnOnce() -> io::Result<()>,
    ) -> io::Result<()> {
        // What another program has put there since is old content too, so a new run begins.
        let left = self.0.as_ref().and_then(|keeping| keeping.left.get(file));
        if left.is_some_and(|left| *left != stamp(file, root)) {
            self.finish();
        }
        let keeping = self.keeping(root).map_err(cannot_keep)?;
        keeping.announce(file, after).map_err(cannot_keep)?;
        let made = make();
        keeping.left.insert(file.to_owned(), stamp(file, root));
        // Without this line, undo expects the file either changed or not.
        made.inspect(|()| drop(Step::Done.append_to(&keeping.run.log)))
    }

    /// Logs a folder that is about to be made.
    pub(crate) fn note_folder(&mut self, root: &Rc<Root>, folder: &Path) -> io::Result<()> {
        let step = Step::Folder(folder.to_owned());
        self.keeping(root).and_then(|keeping| step.append_to(&keeping.run.log)).map_err(cannot_keep)
    }

    /// Ends the run, and returns the files that it has changed. One that changed none is dropped.
    pub(crate) fn finish(&mut self) -> Vec<PathBuf> {
        let Some(Keeping { root, store, run, left, .. }) = self.0.take() else { return Vec::new() };
        let changed: Vec<PathBuf> = match run.read(&root) {
            Ok(log) => log.files.into_keys().collect(),
            Err(_) => left.into_keys().collect(),
        };
        // If tidying up fails, more is kept than need be, and the next run tries again.
        let _ = if changed.is_empty() { store.remove(run) } else { store.prune() };
        changed
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        self.finish();
    }
}

impl Keeping {
    fn announce(&mut self, file: &Path, after: Option<Sum>) -> io::Result<()> {
        let kept = if self.left.contains_key(file) { None } else { self.keep(file)? };
        Step::Change { file: file.to_owned(), kept, after }.append_to(&self.run.log)
    }

    /// Gives a file's content a number in the run's folder, if the file exists.
    fn keep(&mut self, file: &Path) -> io::Result<Option<usize>> {
        let (root, folder) = (self.root.dir(), &self.run.folder);
        let old = match root.symlink_metadata(file) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            old => old?,
        };
        self.kept += 1;
        let name = self.kept.to_string();
        if has_other_names(&old) || root.hard_link(file, folder, &name).is_err() {
            self.root.entry(file)?.copy_to(&Entry::new(folder.try_clone()?, name.as_ref()))?;
        }
        Ok(Some(self.kept))
    }
}
