//! `run` and `ir`.

use std::io::{self, Write};
use std::path::Path;

use ampersat_engine::{Dialect, Listed, Report, Session, SystemHost, printable};

use crate::arguments::{Format, View};
use crate::setup::{Plan, Setup};
use crate::terminal::{self, Diagnostics, Output};
use crate::trace::Tracer;
use crate::{Failure, Outcome, changes, json};

fn refuse_overwriting(source: &Path, target: Option<&Path>) -> Result<(), Failure> {
    let real = |path: &Path| path.canonicalize().ok().filter(|real| real.is_file());
    match target.filter(|target| real(target).is_some_and(|target| Some(target) == real(source))) {
        Some(target) => Err(Failure::Usage(format!(
            "{} is the source; write to another file",
            target.display()
        ))),
        None => Ok(()),
    }
}

/// A session that shows what it does as the view says.
pub(crate) fn start(
    plan: &Plan<'_>,
    dialect: Dialect,
    view: &View,
    output: &Output,
) -> Result<Session, Failure> {
    let mut host = plan.host()?.with_input(io::stdin().lock());
    if view.format == Format::Text {
        host = host.with_output(output.clone());
    }
    let mut session = plan.session(dialect, if view.dry_run { host.dry_run() } else { host })?;
    if view.format == Format::Text {
        listen(&mut session, output);
    }
    Ok(session)
}

/// From now on diagnostics are shown as they arise; those from before are shown at once.
pub(crate) fn listen(session: &mut Session, output: &Output) {
    let mut listener = terminal::listener(output.clone());
    session.pending().iter().for_each(&mut listener);
    if let Some(host) = session.host::<SystemHost>() {
        host.listen(listener);
    }
}

pub(crate) fn write_variables(session: &Session, out: &mut impl Write) -> io::Result<()> {
    session.variables().iter().try_for_each(|(name, value)| writeln!(out, "{name} = {value}"))?;
    session.environment().iter().try_for_each(|(group, name, value)| {
        writeln!(out, "{group}: {} = {value}", printable(name))
    })
}

/// Writes what comes after the output.
pub(crate) fn finish(
    plan: &Plan<'_>,
    mut session: Session,
    report: &Report,
    view: &View,
    mut output: Output,
) -> Outcome {
    if let Some(path) = &view.punch {
        let records: String = report.punched.iter().flat_map(|record| [record, "\n"]).collect();
        std::fs::write(path, records).map_err(Failure::file("write", path))?;
    }
    let changed = session.host::<SystemHost>().map(|host| host.changes()).unwrap_or_default();
    let diff = view.dry_run.then(|| changes::diff_all(&changed, session.dialect(), &plan.options));
    let written = match view.format {
        Format::Json => json::write_run(&session, report, diff.as_deref(), &mut output),
        Format::Text => {
            let variables = if view.vars { write_variables(&session, &mut output) } else { Ok(()) };
            variables.and_then(|()| output.write_all(diff.unwrap_or_default().as_bytes()))
        }
    };
    // The process is about to end, which frees a large work file much faster than dropping it.
    std::mem::forget(session);
    match written.and_then(|()| output.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe && !report.failed => {
            Err(error.into())
        }
        _ => Ok(report.failed),
    }
}

pub(crate) fn run(setup: &Setup<'_>, file: &Path, view: &View) -> Outcome {
    let plan = setup.plan(Some(file))?;
    let source = plan.read(file)?;
    let dialect = plan.dialect(&source)?;
    refuse_overwriting(file, view.output.as_deref())?;
    refuse_overwriting(file, view.punch.as_deref())?;
    let output = Output::open(view.output.as_deref())?;
    let mut session = start(&plan, dialect, view, &output)?;
    if let Some(tracer) = Tracer::new(&view.tracing, &output) {
        session.observe(tracer);
    }
    let report = session.run(&source.name, source.bytes)?;
    finish(&plan, session, &report, view, output)
}

pub(crate) fn write_listing(listing: &[Listed], out: &mut impl Write) -> io::Result<()> {
    for listed in listing.iter().filter(|listed| !listed.is_comment) {
        writeln!(out, "; {}: {}", listed.line, printable(listed.text.trim()))?;
        listed
            .instructions
            .iter()
            .try_for_each(|instruction| writeln!(out, "    {}", printable(instruction)))?;
    }
    out.flush()
}

pub(crate) fn ir(setup: &Setup<'_>, file: &Path, target: Option<&Path>) -> Outcome {
    let plan = setup.plan(Some(file))?;
    let source = plan.read(file)?;
    refuse_overwriting(file, target)?;
    let session = plan.session(plan.dialect(&source)?, plan.host()?.dry_run())?;
    let (listing, report) = session.list(&source.name, source.bytes)?;
    write_listing(&listing, &mut Output::open(target)?)?;
    let mut diagnostics = Diagnostics::default();
    report.diagnostics.iter().for_each(|diagnostic| diagnostics.show(diagnostic));
    Ok(report.failed)
}
