//! The files that the commands write themselves: each appears whole, and none costs the user one.
//!
//! A command [claims](Outputs::claim) its outputs before it starts, so that a wrong name is refused
//! while nothing has happened, and [writes](Outputs::write) them when the runs have told what they
//! used.

mod earlier;
mod expansion;
mod place;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};

use ampersat_engine::internal::{Entry, IGNORES_CASE};
use ampersat_engine::{Dialect, Session, SystemHost};
use ampersat_project::{Failure, Input, Project, locked};
use ampersat_reports::{portable, slashed};

use crate::terminal::{self, Output};
use earlier::Content;
use place::{Identity, Place, open_stream};

/// What an output holds, which says how an earlier one is recognised.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// What a run generates or prints. It may look like a source, and be named like one.
    Printed(Dialect),
    /// What else goes to `-o`: a page, a JSON report or the IR.
    Document,
    /// The records of PUNCH, which may be any text.
    Punched,
    Listing,
    JUnit,
    Coverage,
    Depfile,
    /// The caller has seen that the old file is a snapshot.
    Snapshot,
}

/// An output that was found safe to write.
pub(crate) struct Claim {
    path: PathBuf,
    kind: Kind,
    place: Place,
    /// What the new file must hold to be allowed in the old one's place.
    likeness: Option<Content>,
}

#[derive(Default)]
struct Known {
    /// Files that must stay, each with the reason.
    protected: HashMap<Identity, &'static str>,
    sources: Vec<PathBuf>,
    libraries: BTreeSet<PathBuf>,
    /// Folders that hold more than members, even if they serve as libraries.
    mixed_folders: HashSet<Identity>,
    claimed: HashSet<PathBuf>,
}

/// The outputs of a command, which replace none of its project's inputs. Threads may share it.
pub(crate) struct Outputs<'a> {
    project: &'a Project,
    known: Mutex<Known>,
}

fn refusal(path: &Path, reason: &str) -> Failure {
    Failure::Usage(format!("{} is {reason}; write to another file", slashed(path)))
}

fn no_output(path: &Path, what: &str) -> Failure {
    let path = slashed(path);
    Failure::Usage(format!("{path} is {what}; write to another file, or remove it first"))
}

impl Outputs<'_> {
    pub(crate) fn new(project: &Project) -> Outputs<'_> {
        project.inputs.note(Path::new("/dev/stdin"), Input::Other("the standard input"));
        let mixed_folders = HashSet::from_iter(Identity::of(Path::new(".")));
        Outputs { project, known: Mutex::new(Known { mixed_folders, ..Known::default() }) }
    }

    /// What is known, with the inputs that the runs have met by now.
    fn known(&self) -> MutexGuard<'_, Known> {
        let mut known = locked(&self.known);
        for (path, input) in self.project.inputs.take() {
            let reason = match input {
                Input::Library => {
                    known.libraries.insert(path);
                    continue;
                }
                Input::Source => {
                    let folder = Path::new(".").join(path.parent().unwrap_or(&path));
                    known.mixed_folders.extend(Identity::of(&folder));
                    known.sources.push(path.clone());
                    "the source"
                }
                Input::Other(reason) => reason,
            };
            Identity::of_file(&path).map(|file| known.protected.entry(file).or_insert(reason));
        }
        known
    }

    /// Protects the libraries of a session, and each file that it has read or written so far.
    pub(crate) fn protect_used(&self, session: &mut Session) {
        session
            .host::<SystemHost>()
            .iter()
            .for_each(|host| self.project.inputs.note_used(host.journal()));
    }

    /// Reserves the file of `-o`, or without one standard output.
    pub(crate) fn claim_main(&self, path: Option<&Path>, kind: Kind) -> Result<Claim, Failure> {
        match path.filter(|path| *path != Path::new("-")) {
            Some(path) => self.claim(path, kind),
            None => {
                Ok(Claim { path: PathBuf::new(), kind, place: Place::Standard, likeness: None })
            }
        }
    }

    /// Reserves a path for one output. It fails if the file there must stay or cannot be replaced.
    pub(crate) fn claim(&self, path: &Path, kind: Kind) -> Result<Claim, Failure> {
        let place = Place::of(path).map_err(Failure::file("write", path))?;
        let mut claim = Claim { path: path.to_owned(), kind, place, likeness: None };
        self.check(&claim)?;
        if let Place::File(file) = &claim.place {
            let tried = Entry::at(file).and_then(|entry| entry.replacement().map(drop));
            tried.map_err(Failure::file("write", path))?;
            let judged = earlier::judge(path, kind, &self.project.dialects, &self.known());
            claim.likeness = judged.map_err(|what| no_output(path, what))?;
            let name =
                if IGNORES_CASE { slashed(file).to_uppercase().into() } else { file.clone() };
            if !self.known().claimed.insert(name) {
                return Err(refusal(path, "named for two outputs"));
            }
        }
        Ok(claim)
    }

    /// Fails if the file is protected, as it may have become since it was claimed.
    pub(crate) fn check(&self, claim: &Claim) -> Result<(), Failure> {
        let Some(file) = Identity::of_file(&claim.path) else { return Ok(()) };
        let known = self.known();
        if let Some(reason) = known.protected.get(&file) {
            return Err(refusal(&claim.path, reason));
        }
        let has_it = |library: &&PathBuf| {
            let is_mixed =
                Identity::of(library).is_some_and(|id| known.mixed_folders.contains(&id));
            let mut members = fs::read_dir(library).into_iter().flatten().flatten();
            !is_mixed && members.any(|member| Identity::of(&member.path()).as_ref() == Some(&file))
        };
        let may_be_member = claim.kind != Kind::Snapshot && matches!(claim.place, Place::File(_));
        match may_be_member.then(|| known.libraries.iter().find(has_it)).flatten() {
            Some(library) => {
                Err(refusal(&claim.path, &format!("a member of the library {}", slashed(library))))
            }
            None => Ok(()),
        }
    }

    /// Writes an output whole, or leaves the old file as it is. A closed pipe is no failure.
    pub(crate) fn write(&self, claim: &Claim, content: &str) -> Result<(), Failure> {
        self.stream(claim, |mut output| {
            let written = output.write_all(content.as_bytes()).and_then(|()| output.flush());
            written.map_err(Failure::file("write", &claim.path)).map(|()| true)
        })
    }

    /// Writes an output that arises piece by piece. `fill` says whether it is complete; one that
    /// is not replaces no old file.
    pub(crate) fn stream(
        &self,
        claim: &Claim,
        fill: impl FnOnce(Output) -> Result<bool, Failure>,
    ) -> Result<(), Failure> {
        let failed = |error: io::Error| Failure::file("write", &claim.path)(error);
        let file = match &claim.place {
            Place::File(file) => file,
            Place::Standard => return fill(Output::standard()).map(drop),
            Place::Stream => {
                return fill(Output::new(open_stream(&claim.path).map_err(failed)?)).map(drop);
            }
        };
        let entry = Entry::at(file).map_err(failed)?;
        let new = entry.replacement().map_err(failed)?;
        let is_complete = fill(Output::new(new.file().try_clone().map_err(failed)?))?;
        self.check(claim)?;
        if !is_complete {
            let is_kept = file.exists();
            let state = if is_kept { "keeps its old content" } else { "is incomplete" };
            terminal::note(&format!("the run was cut short, so {} {state}", portable(&claim.path)));
            if is_kept {
                return Ok(());
            }
        }
        if let Some(content) = claim.likeness
            && !content.is_in(new.file()).map_err(failed)?
        {
            return Err(no_output(&claim.path, content.description()));
        }
        new.commit().map_err(failed)
    }
}
