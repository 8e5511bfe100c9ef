//! What all the runs of one tool share.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use ampersat_engine::internal::forget_content;
use ampersat_engine::{Dialect, LibraryCache};
use rayon::prelude::*;

use crate::archives::Shelf;
use crate::inputs::Inputs;
use crate::overlay::Overlay;
use crate::patterns::Patterns;
use crate::revision::Revision;
use crate::{Failure, Settings, config, locked};

/// The user's settings, and what has been read under them. Threads may share it.
#[derive(Default)]
pub struct Project {
    /// The first is the one for typed statements that do not tell their own.
    pub dialects: Vec<Dialect>,
    pub given: Settings,
    pub inputs: Inputs,
    /// Hears how many of how many files are done, from none to all.
    pub progress: Option<fn(usize, usize)>,
    pub(crate) libraries: LibraryCache,
    pub(crate) archives: Shelf,
    pub(crate) patterns: Patterns,
    /// Where the files come from that differ from those on disk.
    pub(crate) overlay: Option<Arc<dyn Overlay>>,
    /// The overlay, if it is a git revision.
    pub(crate) revision: Option<Arc<Revision>>,
    configurations: Mutex<HashMap<PathBuf, Arc<Settings>>>,
}

impl Project {
    pub fn new(dialects: &[Dialect], given: Settings) -> Project {
        Project { dialects: dialects.to_vec(), given, ..Project::default() }
    }

    /// The project with its files as a revision has them.
    pub(crate) fn as_of(&self, revision: &Arc<Revision>) -> Project {
        let overlaid = Project::overlaid(&self.dialects, self.given.clone(), revision.clone());
        Project { archives: Shelf::as_of(revision), revision: Some(revision.clone()), ..overlaid }
    }

    /// A project in which some files have other content than on disk.
    pub fn overlaid(dialects: &[Dialect], given: Settings, overlay: Arc<dyn Overlay>) -> Project {
        Project { overlay: Some(overlay), ..Project::new(dialects, given) }
    }

    /// Has later runs read a file again, whose content in the overlay has changed.
    pub fn forget(&self, file: &Path) {
        forget_content(&self.libraries, file);
    }

    /// What a file holds in the project's overlay, unless it holds the same on disk.
    pub(crate) fn as_it_was(&self, file: &Path, limit: usize) -> Option<std::io::Result<Vec<u8>>> {
        self.overlay.as_ref()?.read(file, limit)
    }

    /// The configuration that holds in a folder, if there is one, and its settings.
    pub(crate) fn configuration(
        &self,
        folder: &Path,
    ) -> Result<(Option<PathBuf>, Arc<Settings>), Failure> {
        let nearest = || config::find(folder).or_else(|| config::find(Path::new("")));
        let file = self.given.config.clone().or_else(|| (!self.given.no_config).then(nearest)?);
        let stored = file.as_ref().map(|file| self.stored(file)).transpose()?;
        Ok((file, stored.unwrap_or_default()))
    }

    /// The settings in a file, which is read once.
    fn stored(&self, file: &Path) -> Result<Arc<Settings>, Failure> {
        let mut known = locked(&self.configurations);
        if !known.contains_key(file) {
            let bytes = match &self.revision {
                Some(revision) if revision.lacks(file) => Ok(Vec::new()),
                _ => self.as_it_was(file, usize::MAX).unwrap_or_else(|| std::fs::read(file)),
            };
            let bytes = bytes.map_err(Failure::file("read", file))?;
            known.insert(file.to_owned(), Arc::new(config::read(file, &bytes, &self.dialects)?));
        }
        Ok(known[file].clone())
    }

    /// Works on all cores, and gives the results in the order of the files.
    pub(crate) fn in_parallel<F: Sync, T: Send>(
        &self,
        files: &[F],
        work: impl Fn(&F) -> T + Sync,
    ) -> Vec<T> {
        let (done, progress) = (AtomicUsize::new(0), self.progress.unwrap_or(|_, _| {}));
        let count = |_: &T| progress(done.fetch_add(1, Ordering::Relaxed) + 1, files.len());
        progress(0, files.len());
        files.par_iter().with_max_len(1).map(&work).inspect(count).collect()
    }
}
