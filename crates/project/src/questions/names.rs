//! Looking for names in all sources of some folders, without running any.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ampersat_engine::Dialect;
use ampersat_engine::internal::index::Index;
use ampersat_engine::internal::{Text, index_of};

use crate::sources::{self, Found};
use crate::triage::{Triaged, triage};
use crate::{Failure, Plan, Project, real_path};

/// Which sources are indexed.
pub struct Search<'a> {
    pub folders: &'a [PathBuf],
    /// A source is passed over unless a line has this text in any case. That is fast, but misses
    /// a name that is split over two records.
    pub word: &'a str,
    /// Libraries whose files are all of this dialect, though their content may not tell.
    pub libraries: Option<(Dialect, Vec<String>)>,
    /// Once it is set, the rest is passed over.
    pub interrupt: &'a AtomicBool,
}

impl Search<'_> {
    /// The sources whose index is wanted. Without a word, it fails if one cannot be read.
    pub fn run(
        &self,
        project: &Arc<Project>,
        is_wanted: impl Fn(&Index) -> bool + Sync,
    ) -> Result<Vec<(PathBuf, Dialect)>, Failure> {
        let (files, word) = (sources::find(project, self.folders)?, self.word.to_ascii_uppercase());
        let libraries = self.libraries.iter().flat_map(|(_, all)| all);
        let libraries = Vec::from_iter(libraries.map(|one| real_path(Path::new(one))));
        let member = |file: &Found| {
            let (dialect, _) = self.libraries.as_ref()?;
            libraries.contains(&real_path(file.library())).then_some(())?;
            let plan = Plan::of(project, Some(&file.path)).ok()?;
            Some((plan.read(&file.path).ok()?, plan, *dialect))
        };
        let found = project.in_parallel(&files, |file| {
            if self.interrupt.load(Ordering::Relaxed) {
                return None;
            }
            let (source, plan, dialect) = match triage(project, file) {
                Ok(Ok(Triaged { source, plan, dialect, .. })) => (source, plan, dialect),
                Ok(Err(_)) => member(file)?,
                Err(failure) => return word.is_empty().then_some(Err(failure)),
            };
            let lines = source.lines(dialect.codepage(), &plan.options)?;
            lines.buffer().to_ascii_uppercase().contains(&word).then_some(())?;
            let text = Text::File(source.bytes.into());
            let index = index_of(dialect, &project.dialects, &plan.options, text).ok()?;
            is_wanted(&index).then(|| Ok((file.path.clone(), dialect)))
        });
        project.inputs.take();
        found.into_iter().flatten().collect()
    }
}
