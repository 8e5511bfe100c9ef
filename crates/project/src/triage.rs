//! Whether a file is a source, of which dialect, and if not, why not.

use std::path::Path;
use std::sync::Arc;

use ampersat_archive::Refusal;
use ampersat_engine::internal::{Role, tso_member};
use ampersat_engine::{Dialect, printable};
use ampersat_reports::portable;

use crate::sources::Found;
use crate::{Failure, Plan, Project, Source};

/// In a folder, a file with one of these extensions is checked if its content tells a dialect.
pub(crate) const NEUTRAL_EXTENSIONS: [&str; 6] = ["", "txt", "jcl", "job", "proc", "s"];

pub(crate) struct Triaged {
    pub plan: Plan,
    pub dialect: Dialect,
    pub role: Role,
    /// Whether only its extension makes it a program, so that it may be a COPY member after all.
    pub is_fragment: bool,
    pub source: Source,
}

/// Why a file is not run.
#[derive(Default)]
pub struct Skip {
    pub reason: String,
    /// Whether sources may lie behind it, so that the user must hear of it.
    pub hides_sources: bool,
}

impl Skip {
    pub(crate) fn because(reason: impl Into<String>) -> Skip {
        Skip { reason: reason.into(), hides_sources: false }
    }

    pub(crate) fn of_dead_end(link: &Found) -> Skip {
        let reason = match link.path.is_dir() {
            true => "it is a link to a folder, which is searched only if you name it",
            false => "it is a link that leads nowhere",
        };
        Skip { reason: reason.to_owned(), hides_sources: true }
    }

    pub fn line(&self, file: &Found) -> String {
        format!("skipped {}: {}", portable(&file.path), printable(&self.reason))
    }

    /// An archive that was only met is skipped, unless it is damaged.
    fn of_archive(failure: Failure, file: &Found) -> Result<Skip, Failure> {
        match failure {
            Failure::Archive { reason, .. } if !file.is_named => {
                Ok(Skip::because(format!("it {reason}")))
            }
            Failure::Refused { refusal, .. }
                if file.is_document()
                    || !file.is_named && !matches!(refusal, Refusal::Damaged(..)) =>
            {
                let is_foreign =
                    file.is_document() || matches!(refusal, Refusal::Unsupported { .. });
                Ok(Skip { reason: format!("it {refusal}"), hides_sources: !is_foreign })
            }
            other => Err(other),
        }
    }
}

/// Why a file that was found in a folder is no source, if it is none.
fn objection(
    plan: &Plan,
    owner: Option<Dialect>,
    source: &Source,
) -> Result<Option<String>, Failure> {
    // Its commands start with @, as statements of EDT do.
    if Path::new(&source.name).file_name().is_some_and(|name| name.eq_ignore_ascii_case("makefile"))
    {
        return Ok(Some("it is a makefile".to_owned()));
    }
    let dialect = match (owner, plan.chosen_dialect()?) {
        (Some(owner), Some(chosen)) if chosen != owner => {
            return Ok(Some(format!("its extension is one of {}", owner.name())));
        }
        (Some(owner), _) => {
            let lines = source.lines(owner.codepage(), &plan.options);
            let other = lines.and_then(|lines| owner.detection().other_language(&lines));
            return Ok(other.map(str::to_owned));
        }
        (None, Some(_)) if plan.project.given.dialect.is_some() => return Ok(None),
        // A configuration holds for a whole tree, with the data files in it.
        (None, Some(chosen)) => plan.detect(&[chosen], source),
        (None, None) => plan.detected_dialect(source),
    };
    let codepage = dialect.unwrap_or(plan.project.dialects[0]).codepage();
    let reason = match (source.lines(codepage, &plan.options), dialect) {
        (None, _) => Some("it is not text"),
        (Some(lines), Some(dialect)) => dialect.detection().objection(&lines),
        (Some(lines), None) => tso_member(&plan.project.dialects, &lines)
            .or(Some("its content is not clearly that of a dialect")),
    };
    Ok(reason.map(str::to_owned))
}

/// The source in a file, or why it is skipped. It fails if the file should run and cannot.
pub(crate) fn triage(
    project: &Arc<Project>,
    file: &Found,
) -> Result<Result<Triaged, Skip>, Failure> {
    let owner = project.dialects.iter().copied().find(|dialect| {
        file.has_extension(dialect.extensions()) || file.has_extension(dialect.member_extensions())
    });
    let is_candidate = file.is_named || owner.is_some() || file.has_extension(&NEUTRAL_EXTENSIONS);
    let plan = Plan::of(project, Some(&file.path))?;
    if file.is_dead_end {
        return Ok(Err(Skip::of_dead_end(file)));
    }
    if !is_candidate {
        return match plan.refusal(&file.path) {
            Some(failure) => Skip::of_archive(failure, file).map(Err),
            None => Ok(Err(Skip::because("its extension is not that of a source"))),
        };
    }
    let source = match plan.read(&file.path) {
        Ok(source) => source,
        Err(failure) => return Skip::of_archive(failure, file).map(Err),
    };
    if !file.is_named
        && let Some(reason) =
            objection(&plan, owner.filter(|owner| !owner.detection().is_outer()), &source)?
    {
        return Ok(Err(Skip::because(reason)));
    }
    let dialect = plan.dialect(&source)?;
    Ok(Ok(with_role(plan, dialect, file, source)))
}

/// Tells what a source is there for.
pub(crate) fn with_role(plan: Plan, dialect: Dialect, file: &Found, source: Source) -> Triaged {
    let member = (!file.is_named).then(|| file.member_name());
    let by_content = source
        .lines(dialect.codepage(), &plan.options)
        .map_or(Role::Program, |lines| dialect.detection().role(&lines, member.as_deref()));
    source.forget_lines();
    let role = match by_content {
        Role::Program if file.has_extension(dialect.member_extensions()) => Role::Text,
        Role::Text | Role::DefinitionAndText if file.has_extension(dialect.extensions()) => {
            Role::Program
        }
        role => role,
    };
    let is_fragment = !file.is_named && role == Role::Program && by_content != Role::Program;
    Triaged { plan, dialect, role, is_fragment, source }
}

/// The source in a file that may be run many times, and is looked into only the first time.
pub(crate) fn triage_once(
    project: &Arc<Project>,
    file: &Found,
) -> Result<Result<Triaged, Skip>, Failure> {
    let Some(&(dialect, role, is_fragment)) = file.verdict.get() else {
        let note = |one: &Triaged| _ = file.verdict.set((one.dialect, one.role, one.is_fragment));
        return Ok(triage(project, file)?.inspect(note));
    };
    let plan = Plan::of(project, Some(&file.path))?;
    let source = plan.read(&file.path)?;
    Ok(Ok(Triaged { plan, dialect, role, is_fragment, source }))
}
