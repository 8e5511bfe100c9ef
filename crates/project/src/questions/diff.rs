//! What a change does: each program runs with it and without it.
//!
//! The run with the change comes first. It tells whether the other is needed, and that one is then
//! numbered after it, so that the lines which are added are shown as they really are.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ampersat_engine::internal::{Comparison, Matching, Notes, Purpose, Role, Use, keeping_code};
use ampersat_engine::{LibraryCache, Report, Time};
use ampersat_reports::changes::results::{self, Hunk, Outcome};
use ampersat_reports::changes::review::Reviewed;
use ampersat_reports::uses::has_libraries;
use ampersat_reports::{counted, portable, slashed};

use super::change::{Change, Reads};
use crate::overlay::Overlaid;
use crate::runaway::{self, Share, is_runaway};
use crate::triage::{Triaged, triage};
use crate::{Failure, Found, Project, archives, sources};

/// The columns of a statement that head a hunk, which leaves out a card's mark and sequence field.
const STATEMENT_SHOWN: usize = 71;

/// What is compared with the project as it is.
pub enum Against<'a> {
    /// The project with these libraries searched first.
    With(&'a [String]),
    /// The project as this git revision has it.
    Since(&'a str),
}

pub struct Review {
    pub programs: Vec<Reviewed>,
    /// What was left out, of which the user must hear.
    pub notes: Vec<String>,
}

struct Run {
    outcome: Outcome,
    notes: Notes,
    files_read: Vec<PathBuf>,
}

/// Why a run has no result.
enum Setback {
    Failure(Failure),
    /// It needs more than its share of the memory.
    NoRoom,
}

impl<F: Into<Failure>> From<F> for Setback {
    fn from(failure: F) -> Setback {
        Setback::Failure(failure.into())
    }
}

struct Comparer<'a> {
    project: &'a Arc<Project>,
    change: Change,
    /// The time of all runs, unless the user has fixed one.
    now: Time,
}

pub fn compare(
    project: &Arc<Project>,
    paths: &[PathBuf],
    against: Against<'_>,
) -> Result<Review, Failure> {
    let mut files =
        Vec::from_iter(sources::find(project, paths)?.into_iter().map(|file| (file, true)));
    let change = match against {
        Against::With(libraries) => Change::with(project, libraries)?,
        Against::Since(revision) => Change::since(project, revision, paths)?,
    };
    let removed = change.removed_files(paths, files.iter().map(|(file, _)| file));
    files.extend(removed.into_iter().map(|file| (file, false)));
    let comparer = Comparer { project, change, now: Time::now() };
    let results =
        runaway::sharing_memory(project, &files, |(file, is_there), share| {
            match comparer.file(file, *is_there, share) {
                Ok(result) => Some(result),
                Err(Setback::NoRoom) => None,
                Err(Setback::Failure(failure)) => {
                    Some(Ok(Reviewed { error: Some(failure.to_string()), ..unchanged(file) }))
                }
            }
        });
    let mut review = Review { programs: Vec::new(), notes: comparer.change.finish()? };
    for result in results {
        match result {
            Ok(program) => review.programs.push(program),
            Err(note) => review.notes.extend(note),
        }
    }
    if review.programs.is_empty() {
        return Err(Failure::Usage("no programs were found; name files, or give --dialect".into()));
    }
    let partial = review.programs.iter().filter(|program| program.partial).count();
    if partial > 0 {
        let programs = counted(partial, "program");
        review.notes.push(format!(
            "{programs} did not run whole, which may hide a difference; see `check`"
        ));
    }
    Ok(review)
}

fn unchanged(file: &Found) -> Reviewed {
    Reviewed {
        file: slashed(&file.path),
        changed: false,
        hunks: Vec::new(),
        error: None,
        partial: false,
        only: None,
    }
}

fn has_run_away(run: &Run) -> bool {
    run.outcome.report.diagnostics.iter().any(is_runaway)
}

impl Comparer<'_> {
    /// A file that is no program gives an `Err`, with a note if programs may lie behind it.
    fn file(
        &self,
        file: &Found,
        is_there: bool,
        share: Share,
    ) -> Result<Result<Reviewed, Option<String>>, Setback> {
        let mut new = match is_there.then(|| triage(self.project, file)).transpose()? {
            Some(Err(skip)) => return Ok(Err(skip.hides_sources.then(|| skip.line(file)))),
            Some(Ok(new)) => Some(new).filter(|new| new.role == Role::Program),
            None => None,
        };
        if new.is_none() && !self.change.has_touched(&file.path) {
            return Ok(Err(None));
        }
        let mut reviewed = unchanged(file);
        let mut after = None;
        if let Some(new) = &mut new {
            let libraries = new.plan.libraries(new.dialect);
            self.change.add_libraries(new);
            let run = after.insert(self.run(new, Comparison::default, share)?);
            let Report { members, diagnostics, partial, .. } = &run.outcome.report;
            reviewed.partial = *partial
                || diagnostics.iter().any(|one| one.missing.is_some())
                || has_run_away(run);
            let reads =
                Reads { libraries, members, files: &run.files_read, asked: &run.notes.asked };
            if !self.change.may_affect(&file.path, new, &reads) {
                return Ok(Ok(reviewed));
            }
        }
        let mut old = self.old_side(file)?;
        let hunks = match (&mut old, new.as_ref().zip(after.as_mut())) {
            (None, None) => return Ok(Err(None)),
            (Some(old), Some((_, after))) => self.hunks(old, after, share)?,
            (Some(old), None) => {
                reviewed.only = Some("removed");
                let before = self.run(old, Comparison::default, share)?;
                hunks_of(old, [&before.outcome, &Outcome::default()])
            }
            (None, Some((new, after))) => {
                reviewed.only = Some("new");
                hunks_of(new, [&Outcome::default(), &after.outcome])
            }
        };
        reviewed.changed = !hunks.is_empty() || reviewed.only.is_some();
        reviewed.hunks = hunks;
        add_statements(&mut reviewed, [new.as_ref().or(old.as_ref()), old.as_ref()]);
        Ok(Ok(reviewed))
    }

    /// The program without the change, if there is one.
    fn old_side(&self, file: &Found) -> Result<Option<Triaged>, Failure> {
        let (project, holder) =
            (self.change.old_project(self.project), archives::file_of(&file.path));
        if project.revision.as_ref().is_some_and(|revision| revision.lacks(holder)) {
            return Ok(None);
        }
        match triage(project, file) {
            // The archive had no such member.
            Err(Failure::Usage(_)) if holder != file.path && self.change.has_touched(holder) => {
                Ok(None)
            }
            triaged => Ok(triaged?.ok().filter(|old| old.role == Role::Program)),
        }
    }

    fn hunks(
        &self,
        old: &mut Triaged,
        after: &mut Run,
        share: Share,
    ) -> Result<Vec<Hunk>, Setback> {
        let mut before =
            self.run(old, || Comparison::numbered_as(&after.notes, Matching::ByStatement), share)?;
        if has_run_away(&before) && has_run_away(after) {
            let text = format!(
                "{} meets a limit on both sides; see `check`",
                portable(old.source.name.as_ref())
            );
            return Err(Failure::Usage(text).into());
        }
        // What an endless loop has printed depends only on the limit.
        if has_run_away(&before) || has_run_away(after) {
            for Run { outcome, .. } in [&mut before, after] {
                let mut limit = Outcome::default();
                limit
                    .report
                    .diagnostics
                    .extend(outcome.report.diagnostics.pop().filter(is_runaway));
                *outcome = limit;
            }
        }
        let hunks = hunks_of(old, [&before.outcome, &after.outcome]);
        if before.notes.has_calls_of(&after.notes) || !hunks.iter().any(Hunk::may_be_renumbering) {
            return Ok(hunks);
        }
        // A label may now come from another macro, or from a call that is written otherwise.
        drop(before);
        let before =
            self.run(old, || Comparison::numbered_as(&after.notes, Matching::ByOrder), share)?;
        let others = hunks_of(old, [&before.outcome, &after.outcome]);
        let size = |hunks: &[Hunk]| {
            hunks.iter().map(|it| it.removed.len() + it.added.len()).sum::<usize>()
        };
        Ok(if size(&others) < size(&hunks) { others } else { hunks })
    }

    /// Runs a program, with the macros that earlier runs have compiled if they cannot matter.
    fn run(
        &self,
        program: &mut Triaged,
        comparison: impl Fn() -> Comparison,
        share: Share,
    ) -> Result<Run, Setback> {
        let project = program.plan.project.clone();
        // A revision has other content under the same names.
        if has_libraries(program.dialect) && project.revision.is_none() {
            let run =
                self.run_with(program, &keeping_code(&project.libraries), comparison(), share)?;
            // Where a limit stops a run must not depend on what ran before it.
            if !has_run_away(&run) {
                return Ok(run);
            }
        }
        self.run_with(program, &project.libraries, comparison(), share)
    }

    fn run_with(
        &self,
        Triaged { plan, dialect, source, .. }: &mut Triaged,
        libraries: &LibraryCache,
        comparison: Comparison,
        share: Share,
    ) -> Result<Run, Setback> {
        let (comparison, limits) = (Arc::new(comparison), plan.options.limits);
        let real = plan.host()?.dry_run().with_library_cache(libraries);
        let real = real.with_time(plan.fixed_time()?.unwrap_or(self.now));
        let root = plan.project.given.root.as_deref().unwrap_or(Path::new("."));
        let host = Overlaid::new(real, plan.project.overlay.clone(), root, limits.file_size);
        share.apply_to(&mut plan.options.limits);
        plan.options.purpose = Purpose::Compare(comparison.clone());
        let session = plan.session_among_many(*dialect, host);
        plan.options.limits = limits;
        let mut session = session?;
        let report = source.bytes.clone().run(&source.name, &mut session)?;
        if share.was_too_small(&report) {
            return Err(Setback::NoRoom);
        }
        let host = session.host::<Overlaid>().expect("the session was made with it");
        let used = host.real.journal().entries().into_iter();
        let files_read = used.filter(|(_, how)| *how == Use::Read).map(|(path, _)| path).collect();
        let files = if report.diagnostics.iter().any(is_runaway) {
            Default::default()
        } else {
            host.changes()
        };
        let mut notes = comparison.take();
        Ok(Run {
            outcome: Outcome { report, sites: std::mem::take(&mut notes.sites), files },
            notes,
            files_read,
        })
    }
}

fn hunks_of(program: &Triaged, sides: [&Outcome; 2]) -> Vec<Hunk> {
    results::hunks(&program.source.name, sides, program.dialect, &program.plan.options)
}

/// Gives each hunk in the program's own file its statement. One that only removes has its place in
/// the second of the `sides`.
fn add_statements(reviewed: &mut Reviewed, sides: [Option<&Triaged>; 2]) {
    for hunk in reviewed.hunks.iter_mut().filter(|hunk| hunk.file == reviewed.file) {
        let Some(Triaged { plan, dialect, source, .. }) = sides[usize::from(hunk.added.is_empty())]
        else {
            continue;
        };
        let lines =
            source.lines(plan.options.codepage.unwrap_or(dialect.codepage()), &plan.options);
        let line = lines.as_ref().and_then(|lines| lines.get(hunk.line.checked_sub(1)?));
        let shown: String = line.unwrap_or_default().chars().take(STATEMENT_SHOWN).collect();
        hunk.statement = shown.split_whitespace().collect::<Vec<_>>().join(" ");
    }
}
