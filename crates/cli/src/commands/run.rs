//! `run`: one source.

use std::path::Path;
use std::sync::Arc;

use ampersat_engine::{Report, Session};
use ampersat_project::{Failure, Plan, Project, Source, is_ambiguous};
use ampersat_reports::page::Recorder;
use ampersat_reports::{Lister, Observers, Origins, depfile};

use super::show::{is_cut_short, show};
use crate::arguments::{Format, Run};
use crate::outputs::{Kind, Outputs};
use crate::trace::Tracer;
use crate::{Outcome, terminal};

/// Runs a source while its listing is written.
fn run_listed(
    outputs: &Outputs<'_>,
    path: &Path,
    session: &mut Session,
    mut observers: Observers,
    source: Source,
) -> Result<Report, Failure> {
    let mut report = Report::default();
    outputs.stream(&outputs.claim(path, Kind::Listing)?, |output| {
        observers.add(Some(Lister::new(output, session.pending())));
        observers.watch(session);
        report = source.run(session)?;
        outputs.protect_used(session);
        let written = Observers::take(session).map_or(Ok(()), Lister::finish);
        written.map_err(Failure::file("write", path))?;
        Ok(!is_cut_short(&report))
    })?;
    Ok(report)
}

pub(crate) fn run(project: &Arc<Project>, Run { file, extras, view }: &Run) -> Outcome {
    if extras.origins && view.format != Format::Json {
        return Err(Failure::Usage("--origins needs --format json".to_owned()));
    }
    if view.vars && view.format == Format::Html {
        return Err(Failure::Usage("--vars needs --format text or json".to_owned()));
    }
    let depfile = extras.depfile.as_deref();
    let (plan, outputs) = (Plan::of(project, Some(file))?, &Outputs::new(project));
    let source = plan.read(file)?;
    let target = view.output.as_deref().filter(|&path| path != Path::new("-"));
    if depfile.is_some() && target.is_none() {
        return Err(Failure::Usage("--depfile needs a file after -o".to_owned()));
    }
    let depfile = depfile.map(|path| outputs.claim(path, Kind::Depfile)).transpose()?;
    let dialect = plan.dialect(&source)?;
    show(
        outputs,
        &plan,
        (dialect, plan.output_form(dialect, &source.bytes)),
        view,
        |session, output| {
            let mut observers = Observers::default();
            observers.add(Tracer::new(&view.tracing, output));
            observers.add(extras.origins.then(Origins::default));
            let is_page = view.format == Format::Html;
            observers.add(is_page.then(|| Recorder::new(&source.name, &source.bytes)));
            let report = match &extras.listing {
                Some(path) => run_listed(outputs, path, session, observers, source)?,
                None => {
                    observers.watch(session);
                    source.run(session)?
                }
            };
            if report.failed
                && view.format == Format::Text
                && let Some(note) = plan.root_note(session, file)
            {
                terminal::say(&note);
            }
            // The rule comes first: a new output with an old rule would look up to date for ever.
            if let Some((depfile, target)) = depfile.zip(target).filter(|_| !is_cut_short(&report))
            {
                outputs.protect_used(session);
                let is_make = std::env::var_os("MAKELEVEL").is_some();
                let reader = depfile::Reader { is_make, is_ambiguous: &is_ambiguous };
                let rule = reader.rule(target, &plan.dependencies(session, file));
                outputs.write(&depfile, &rule.map_err(Failure::Usage)?)?;
            }
            Ok(report)
        },
    )
}
