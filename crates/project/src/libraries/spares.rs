//! Finding a library for a member that no program needed when the libraries were chosen.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ampersat_engine::Missing;
use ampersat_engine::internal::Role;

use crate::Project;
use crate::sources::{self, Found};
use crate::triage::triage;

/// The files below a folder, by the names that they would have as members.
#[derive(Default)]
pub struct Spares(HashMap<String, Vec<Found>>);

impl Spares {
    pub fn of(project: &Project, folder: &Path) -> Spares {
        let mut spares = Spares::default();
        for file in sources::find(project, &[folder.to_owned()]).unwrap_or_default() {
            spares.0.entry(file.member_name()).or_default().push(file);
        }
        spares
    }

    /// The first library that would supply a member.
    pub fn library_with(&self, project: &Arc<Project>, missing: &Missing) -> Option<PathBuf> {
        let supplies = |file: &&Found| {
            let role = triage(project, file).ok().and_then(Result::ok).map(|source| source.role);
            Role::supplies(role, missing.is_called)
        };
        Some(self.0.get(&missing.name)?.iter().find(supplies)?.library().to_owned())
    }
}
