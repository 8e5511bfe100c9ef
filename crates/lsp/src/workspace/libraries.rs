//! The libraries of a folder that has no `ampersat.toml`, found as `init` finds them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ampersat_engine::{Dialect, Missing};
use ampersat_project::libraries::{self, Choice, Spares};
use ampersat_project::{Estate, Project, Settings, config};

/// What a search has found.
pub(crate) struct Found {
    pub(crate) folder: PathBuf,
    project: Arc<Project>,
    choice: Choice,
    spares: Spares,
}

impl Found {
    /// Runs the programs of a folder as they are on disk, which may take a while. The `known`
    /// libraries of an earlier search are kept, and only the files are listed again.
    pub(crate) fn search(
        dialects: &[Dialect],
        folder: PathBuf,
        known: Option<Vec<(PathBuf, usize)>>,
    ) -> Found {
        let settings = Settings {
            root: Some(folder.clone()),
            no_config: true,
            no_undo: true,
            ..Settings::default()
        };
        let project = || Arc::new(Project::new(dialects, settings.clone()));
        // A folder without programs has no libraries yet.
        let chosen = || libraries::choose(&project(), &folder, false, |_| {}).ok();
        let libraries = known.or_else(|| Some(chosen()?.libraries)).unwrap_or_default();
        let choice =
            Choice { libraries, external: Vec::new(), estate: Estate { files: Vec::new() } };
        let project = project();
        Found { spares: Spares::of(&project, &folder), folder, project, choice }
    }

    /// In their order, each with the number of programs that read from it.
    pub(crate) fn libraries(&self) -> &[(PathBuf, usize)] {
        &self.choice.libraries
    }

    /// Adds a library that has a member, and says whether there is a new one.
    pub(crate) fn supply(&mut self, missing: &Missing) -> bool {
        let found = self.spares.library_with(&self.project, missing);
        self.project.inputs.take();
        let is_new = |library: &PathBuf| self.libraries().iter().all(|(own, _)| own != library);
        found.filter(is_new).map(|library| self.choice.libraries.push((library, 1))).is_some()
    }

    pub(crate) fn configuration_path(&self) -> PathBuf {
        Path::join(&self.folder, config::FILE_NAME)
    }

    /// The `ampersat.toml` that names the libraries.
    pub(crate) fn configuration(&self) -> String {
        config::text::of(&self.project, &|_| None, &self.folder, &self.choice)
    }
}
