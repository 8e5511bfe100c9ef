//! Running the files of an estate without changing any, as `check`, `uses` and `init` do.

pub mod draft;
pub mod findings;
mod fragments;

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ampersat_engine::internal::{Content, Inspection, Purpose, Role, keeping_code};
use ampersat_engine::{Diagnostic, Dialect, LibraryCache, Member, Missing, Report};
use ampersat_reports::slashed;
use ampersat_reports::uses::{Use, Uses, has_libraries};
use serde::Serialize;

use crate::runaway::{self, Share};
use crate::sources::{self, Found, has_extension};
use crate::triage::{Skip, Triaged, triage_once};
use crate::{Failure, Plan, Project};

/// How far a run got. Later is worse.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Standing {
    Clean,
    /// It has no error, but part of it was not run.
    Partial,
    /// Every error is a missing member, or may only follow from one.
    Lacking,
    Faulty,
}

/// What the run of a file gave.
pub struct Checked {
    pub dialect: Dialect,
    pub role: Role,
    /// A missing member is there once.
    pub diagnostics: Vec<Diagnostic>,
    pub members: Vec<Member>,
    pub external: Vec<String>,
    /// The statements that answer the question of `uses`, if the run was watched for one.
    pub uses: Vec<Use>,
    pub failed: bool,
    pub is_partial: bool,
    /// See [`Triaged::is_fragment`].
    pub(crate) is_fragment: bool,
    pub note: Option<String>,
}

impl Checked {
    /// `None` is a run that needs more than its share of the memory.
    fn run(
        file: &Found,
        Triaged { mut plan, dialect, role, is_fragment, source }: Triaged,
        files: usize,
        share: Share,
    ) -> Result<Option<Checked>, Failure> {
        let memory = plan.options.limits.memory;
        share.apply_to(&mut plan.options.limits);
        let inspection = inspection(dialect, role, &source.name);
        let is_trial = matches!(plan.options.purpose, Purpose::Trial(_));
        plan.options.purpose = match plan.wants_lints() && plan.question.is_none() {
            true => Purpose::Lint(inspection, if is_fragment { Role::Text } else { role }),
            false if is_trial => Purpose::Trial(inspection),
            false => Purpose::Check(inspection),
        };
        let run = |libraries: &LibraryCache, bytes: Content| -> Result<_, Failure> {
            let host = plan.host()?.dry_run().with_output(io::sink());
            let mut session =
                plan.session_among_many(dialect, host.with_library_cache(libraries))?;
            if let Some((question, is_always_watched)) = &plan.question
                && role == Role::Program
                && (*is_always_watched || !has_libraries(dialect))
            {
                session.observe(Uses::new(question, dialect, &plan.options));
            }
            Ok((bytes.run(&source.name, &mut session)?, session))
        };
        let libraries = &plan.project.libraries;
        let after_others = (files > 1 && has_libraries(dialect))
            .then(|| run(&keeping_code(libraries), source.bytes.clone()))
            .transpose()?;
        // Where a limit stops a run must not depend on what ran before it.
        let stands = |(report, _): &(Report, _)| {
            !report.diagnostics.iter().any(runaway::is_runaway) || share.was_too_small(report)
        };
        let (report, mut session) =
            after_others.filter(stands).map_or_else(|| run(libraries, source.bytes), Ok)?;
        if share.was_too_small(&report) {
            return Ok(None);
        }
        let note = report.failed.then(|| plan.root_note(&mut session, &file.path)).flatten();
        let diagnostics = runaway::shortened(each_lack_once(report.diagnostics), memory, files);
        let diagnostics = if is_trial { decisive(diagnostics) } else { diagnostics };
        let Report { members, external, failed, partial: is_partial, .. } = report;
        Ok(Some(Checked {
            dialect,
            role,
            diagnostics,
            members,
            external,
            uses: session.take_observer::<Uses>().map(|uses| uses.found).unwrap_or_default(),
            failed,
            is_partial,
            is_fragment,
            note,
        }))
    }

    pub fn missing(&self) -> impl Iterator<Item = &Missing> {
        self.diagnostics.iter().filter_map(|diagnostic| diagnostic.missing.as_ref())
    }

    /// Whether it has read a member, which a user names by its name or by its file.
    pub fn reads(&self, member: &str) -> bool {
        let is_meant = |one: &Member| {
            one.name.eq_ignore_ascii_case(member) || Path::new(&*one.file).ends_with(member)
        };
        self.members.iter().any(is_meant)
    }

    pub fn standing(&self) -> Standing {
        let has_fault = || self.diagnostics.iter().any(is_fault);
        match self.failed {
            true if self.missing().next().is_none() || has_fault() => Standing::Faulty,
            true => Standing::Lacking,
            false if self.is_partial => Standing::Partial,
            false => Standing::Clean,
        }
    }
}

/// Whether it is an error that no missing member explains.
fn is_fault(diagnostic: &Diagnostic) -> bool {
    diagnostic.is_error() && diagnostic.missing.is_none() && !diagnostic.is_consequence
}

/// What decides how a program stands, without its texts. A trial keeps no more of each program.
fn decisive(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut has_fault = false;
    diagnostics.retain(|one| {
        one.missing.is_some() || is_fault(one) && !std::mem::replace(&mut has_fault, true)
    });
    for one in &mut diagnostics {
        (one.message, one.source_line, one.hints, one.calls, one.comments) = Default::default();
    }
    diagnostics.shrink_to_fit();
    diagnostics
}

fn each_lack_once(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut reported = HashSet::new();
    diagnostics.retain(|one| one.missing.as_ref().is_none_or(|m| reported.insert(m.clone())));
    diagnostics
}

/// Whether a diagnostic is left out unless it is asked for.
pub fn is_folded(diagnostic: &Diagnostic) -> bool {
    diagnostic.is_consequence && diagnostic.missing.is_none()
}

/// Text after a definition runs, unless the file is named as the members of macro libraries are.
fn inspection(dialect: Dialect, role: Role, name: &str) -> Inspection {
    let member = name.strip_suffix(')').and_then(|name| name.rsplit('(').next()).unwrap_or(name);
    let member = Path::new(member);
    let is_member =
        member.extension().is_none() || has_extension(member, dialect.member_extensions());
    match role {
        Role::Definition | Role::DefinitionAndText if is_member => Inspection::Member,
        Role::Definition | Role::DefinitionAndText => Inspection::Definitions,
        _ => Inspection::Off,
    }
}

/// What became of a file.
#[allow(clippy::large_enum_variant, reason = "nearly every file is checked")]
pub enum Fate {
    Skipped(Skip),
    /// It could not run at all.
    Failed(Failure),
    Checked(Checked),
}

impl Fate {
    /// Runs the files on all cores, each with what `adjust` makes of its plan.
    pub(crate) fn of_all(
        project: &Arc<Project>,
        files: &[&Found],
        adjust: impl Fn(&mut Plan) + Sync,
    ) -> Vec<Fate> {
        Fate::of_some(project, files, |_| true, adjust)
    }

    /// Runs those of the files whose role is wanted, and skips the others without a reason.
    pub(crate) fn of_some(
        project: &Arc<Project>,
        files: &[&Found],
        is_wanted: fn(Role) -> bool,
        adjust: impl Fn(&mut Plan) + Sync,
    ) -> Vec<Fate> {
        let fate = |file: &Found, share| match triage_once(project, file)? {
            Err(skip) => Ok(Some(Fate::Skipped(skip))),
            Ok(triaged) if !is_wanted(triaged.role) => Ok(Some(Fate::Skipped(Skip::default()))),
            Ok(mut triaged) => {
                adjust(&mut triaged.plan);
                Ok(Checked::run(file, triaged, files.len(), share)?.map(Fate::Checked))
            }
        };
        runaway::sharing_memory(project, files, |file, share| {
            fate(file, share).unwrap_or_else(|failure| Some(Fate::Failed(failure)))
        })
    }

    pub fn checked(&self) -> Option<&Checked> {
        if let Fate::Checked(checked) = self { Some(checked) } else { None }
    }

    /// How a program stands; `None` for what is skipped, and for a member.
    pub fn standing(&self) -> Option<Standing> {
        match self {
            Fate::Skipped(_) => None,
            Fate::Failed(_) => Some(Standing::Faulty),
            Fate::Checked(checked) => (checked.role == Role::Program).then(|| checked.standing()),
        }
    }

    pub fn has_failed(&self) -> bool {
        matches!(self, Fate::Failed(_) | Fate::Checked(Checked { failed: true, .. }))
    }
}

/// The files under some paths, each with what became of it.
pub struct Estate {
    pub files: Vec<(Found, Fate)>,
}

impl Estate {
    /// It fails if the settings let some source not run.
    pub(crate) fn of(files: Vec<Found>, fates: Vec<Fate>) -> Result<Estate, Failure> {
        let pair = |(file, fate)| match fate {
            Fate::Failed(failure @ Failure::Settings(_)) => Err(failure),
            fate => Ok((file, fate)),
        };
        let mut files = files.into_iter().zip(fates).map(pair).collect::<Result<Vec<_>, _>>()?;
        fragments::sort_out(&mut files);
        Ok(Estate { files })
    }

    /// Runs the files on all cores. It fails if none is a source.
    pub fn check(project: &Arc<Project>, paths: &[PathBuf]) -> Result<Estate, Failure> {
        Estate::check_with(project, paths, |_| {})
    }

    /// Checks the files, each with what `adjust` makes of its plan.
    pub(crate) fn check_with(
        project: &Arc<Project>,
        paths: &[PathBuf],
        adjust: impl Fn(&mut Plan) + Sync,
    ) -> Result<Estate, Failure> {
        let files = sources::find(project, paths)?;
        let fates = Fate::of_all(project, &Vec::from_iter(&files), adjust);
        let estate = Estate::of(files, fates)?;
        if estate.skipped().count() < estate.files.len() {
            return Ok(estate);
        }
        let tell = |(file, skip): (&Found, &Skip)| {
            format!(" ({} is skipped: {})", slashed(&file.path), skip.reason)
        };
        let example = estate.skipped().next().map(tell).unwrap_or_default();
        Err(Failure::Usage(format!(
            "no sources were found{example}; name files, or give --dialect"
        )))
    }

    pub fn skipped(&self) -> impl Iterator<Item = (&Found, &Skip)> {
        self.files.iter().filter_map(|(file, fate)| match fate {
            Fate::Skipped(skip) => Some((file, skip)),
            _ => None,
        })
    }

    pub fn checked(&self) -> impl Iterator<Item = (&Found, &Checked)> {
        self.files.iter().filter_map(|(file, fate)| Some((file, fate.checked()?)))
    }
}
