//! The change that `diff` is asked about, and which programs it may affect.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use ampersat_engine::{Member, OptionKind, Options};
use ampersat_reports::slashed;
use ampersat_reports::uses::has_libraries;

use super::members::{Offered, offered_by};
use crate::overlay::Overlay;
use crate::revision::Revision;
use crate::triage::Triaged;
use crate::{Failure, Found, Plan, Project, archives, config, locked, patterns, sources};

/// What the run with the change has taken from outside its source.
pub(super) struct Reads<'a> {
    /// Those that it has without the change.
    pub(super) libraries: Vec<String>,
    pub(super) members: &'a [Member],
    pub(super) files: &'a [PathBuf],
    /// The members of which it only asked whether they exist.
    pub(super) asked: &'a BTreeSet<String>,
}

/// The files of each member that differs from the one that it hides, or that hides none.
type Differing = BTreeMap<String, Vec<PathBuf>>;

pub(super) enum Change {
    With {
        libraries: Vec<String>,
        /// For each list of libraries that programs have.
        differing: Mutex<HashMap<Vec<String>, Arc<Differing>>>,
    },
    Since {
        revision: Arc<Revision>,
        old: Arc<Project>,
    },
}

/// The files of each member, from the first library that has it. One that cannot be read has none.
fn members_of(libraries: &[String], limit: usize, is_wanted: impl Fn(&str) -> bool) -> Differing {
    let mut all = Differing::new();
    for library in libraries.iter().rev() {
        let mut own = Differing::new();
        for Offered { name, path } in
            offered_by(library.as_ref(), limit, &is_wanted).unwrap_or_default()
        {
            own.entry(name).or_default().push(path);
        }
        all.extend(own);
    }
    all
}

fn differing(added: &[String], usual: &[String], plan: &Plan) -> Differing {
    let limit = plan.options.limits.file_size;
    let mut new = members_of(added, limit, |_| true);
    let old = members_of(usual, limit, |name| new.contains_key(name));
    // Of several files for a member, the extensions decide.
    let content = |files: &[PathBuf]| {
        let read = |file: &PathBuf| {
            Some((file.extension().map(|it| it.to_owned()), plan.read(file).ok()?.bytes.to_vec()))
        };
        files.iter().map(read).collect::<Option<Vec<_>>>()
    };
    new.retain(|name, files| {
        old.get(name).and_then(|old| content(old)).is_none_or(|old| Some(old) != content(files))
    });
    new
}

impl Change {
    pub(super) fn with(project: &Arc<Project>, given: &[String]) -> Result<Change, Failure> {
        let limit = Plan::of(project, None)?.options.limits.file_size;
        let libraries =
            Vec::from_iter(given.iter().flat_map(|one| project.patterns.libraries(one, limit)));
        for library in &libraries {
            let problem = match Path::new(library) {
                path if !path.exists() => "does not exist",
                path if offered_by(path, limit, |_| true)?.is_empty() => {
                    "has no members; name a folder or an archive"
                }
                _ => continue,
            };
            return Err(Failure::Usage(format!("--with {library} {problem}")));
        }
        Ok(Change::With { libraries, differing: Mutex::default() })
    }

    pub(super) fn since(
        project: &Project,
        name: &str,
        paths: &[PathBuf],
    ) -> Result<Change, Failure> {
        let revision = Arc::new(Revision::open(name, paths)?);
        Ok(Change::Since { old: Arc::new(project.as_of(&revision)), revision })
    }

    pub(super) fn old_project<'a>(&'a self, project: &'a Arc<Project>) -> &'a Arc<Project> {
        if let Change::Since { old, .. } = self { old } else { project }
    }

    /// Whether it has changed a source, or the archive that holds it.
    pub(super) fn has_touched(&self, source: &Path) -> bool {
        matches!(self, Change::Since { revision, .. } if revision.has_changed(archives::file_of(source)))
    }

    /// Puts its libraries before those of a program.
    pub(super) fn add_libraries(&self, Triaged { plan, dialect, .. }: &mut Triaged) {
        let option = dialect.options().iter().find(|option| option.kind == OptionKind::Libraries);
        if let (Change::With { libraries, .. }, Some(option)) = (self, option) {
            let add = |options: Options, library| options.with(option.name, library);
            plan.options = libraries.iter().fold(std::mem::take(&mut plan.options), add);
        }
    }

    /// The files below some paths that only the old side has, given those that are `there` now.
    pub(super) fn removed_files<'a>(
        &self,
        paths: &[PathBuf],
        there: impl Iterator<Item = &'a Found>,
    ) -> Vec<Found> {
        let Change::Since { revision, old } = self else { return Vec::new() };
        let there: HashSet<&Path> = there.map(|file| &*file.path).collect();
        let mut removed = BTreeMap::new();
        for folder in paths.iter().filter(|path| path.is_dir()) {
            let is_hidden = |path: &Path| path.iter().any(patterns::is_hidden);
            let below =
                revision.below(folder).into_iter().filter(|(path, had)| *had && !is_hidden(path));
            for path in below.map(|(path, _)| folder.join(path)).filter(|path| !path.exists()) {
                let path = path.strip_prefix(".").unwrap_or(&path);
                removed.insert(path.to_owned(), Found::file(path, false));
            }
        }
        let limit = Options::default().limits.file_size;
        let holders = there.iter().filter_map(|path| Some(archives::split(path)?.0));
        // Of an archive whose members are named one by one, no other is meant.
        let named =
            BTreeSet::from_iter(paths.iter().filter_map(|path| Some(archives::split(path)?.0)));
        for &holder in BTreeSet::from_iter(holders).difference(&named) {
            let changed = revision.has_changed(holder).then(|| old.archives.archive(holder, limit));
            let Some(Ok(archive)) = changed else { continue };
            let members = archive.members().filter(|(_, member)| !member.is_repeat());
            let found = members.map(|(name, _)| Found::member(holder, name, false));
            removed.extend(
                found.filter(|it| !there.contains(&*it.path)).map(|it| (it.path.clone(), it)),
            );
        }
        removed.into_values().filter(|file| !sources::is_excluded(old, &file.path)).collect()
    }

    /// Whether the run without the change could give anything else than the one with it has.
    pub(super) fn may_affect(&self, source: &Path, program: &Triaged, reads: &Reads<'_>) -> bool {
        match self {
            Change::With { .. } if !has_libraries(program.dialect) => false,
            Change::With { libraries, differing: known } => {
                let find = || Arc::new(differing(libraries, &reads.libraries, &program.plan));
                let differing =
                    locked(known).entry(reads.libraries.clone()).or_insert_with(find).clone();
                let mut names = reads.members.iter().map(|member| &member.name).chain(reads.asked);
                // A lookahead reads members that the run may never come to.
                let is_read = |file: &PathBuf| reads.files.binary_search(file).is_ok();
                names.any(|name| differing.contains_key(&name.to_ascii_uppercase()))
                    || differing.values().flatten().any(is_read)
            }
            // A job also learns of files by their names alone.
            Change::Since { revision, .. } if !has_libraries(program.dialect) => {
                !revision.is_as_now()
            }
            Change::Since { revision, .. } => {
                let has_other_members =
                    |library: &String| revision.has_other_files(library.as_ref());
                let mut files =
                    reads.files.iter().map(|file| &**file).chain(program.plan.config_file());
                self.has_touched(source)
                    || files.any(|file| revision.has_changed(file))
                    || reads.libraries.iter().any(has_other_members)
            }
        }
    }

    /// The notes on what was left out. It fails if the old side could not be had whole.
    pub(super) fn finish(&self) -> Result<Vec<String>, Failure> {
        let Change::Since { revision, .. } = self else { return Ok(Vec::new()) };
        revision.verdict()?;
        let note = |file: &String| {
            format!("{file} is a link or a submodule, and counts as it is now on both sides")
        };
        let is_gone = |file: &&PathBuf| file.ends_with(config::FILE_NAME) && !file.exists();
        let gone = revision.come_or_gone.iter().filter(is_gone);
        let unread = gone
            .map(|file| format!("{} has been removed, and holds on neither side", slashed(file)));
        Ok(revision.passed_over.iter().map(note).chain(unread).collect())
    }
}
