//! `uses`: the programs that use a member or a global, and the members that none uses.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use ampersat_engine::printable;
use ampersat_project::questions::uses::{self, Answer};
use ampersat_project::{Estate, Project};
use ampersat_reports::uses::MOST_USES;
use ampersat_reports::{counted, portable};

use crate::Outcome;
use crate::arguments::{AnswerFormat, Using};
use crate::terminal::{self, Output};

pub(crate) fn uses(project: &Arc<Project>, using: &Using) -> Outcome {
    let paths = if using.paths.is_empty() { vec![".".into()] } else { using.paths.clone() };
    match &using.name {
        Some(name) => users(project, name, &paths, using),
        None => unused(project, &paths, using.format),
    }
}

fn note_skipped(estate: &Estate) {
    for (file, skip) in estate.skipped().filter(|(_, skip)| skip.hides_sources) {
        terminal::note(&skip.line(file));
    }
}

fn users(project: &Arc<Project>, name: &str, paths: &[PathBuf], using: &Using) -> Outcome {
    let wants_calls = using.calls || using.format == AnswerFormat::Json;
    let (answer, mut out) = (Answer::of(project, name, paths, wants_calls)?, Output::standard());
    match using.format {
        AnswerFormat::Json => answer.write_json(&mut out)?,
        AnswerFormat::Text if using.calls => answer.calls().try_for_each(|(_, call)| {
            writeln!(out, "{}:{}: {}", printable(&call.file), call.line, printable(&call.text))
        })?,
        AnswerFormat::Text => {
            answer.programs().try_for_each(|file| writeln!(out, "{}", portable(&file.path)))?
        }
    }
    out.flush()?;

    note_skipped(&answer.estate);
    if answer.lacking() > 0 {
        let (name, programs) = (printable(name), counted(answer.lacking(), "file"));
        terminal::note(&format!("no library has {name}, which is asked for by {programs}"));
    }
    for (file, _) in
        answer.estate.checked().filter(|(_, it)| wants_calls && it.uses.len() == MOST_USES)
    {
        terminal::note(&format!(
            "only the first {MOST_USES} calls of {} are shown",
            portable(&file.path)
        ));
    }
    match uses::unsure(&answer.estate, |checked| !wants_calls && answer.is_user(checked)) {
        0 => {}
        unsure if wants_calls => terminal::note(&format!(
            "{} did not run whole and may have more; see `check`",
            counted(unsure, "program")
        )),
        unsure => terminal::note(&format!(
            "{} did not run whole and may use it too; see `check`",
            counted(unsure, "other program")
        )),
    }
    note_external(&answer.estate, |checked| !answer.is_user(checked));
    Ok(false)
}

fn note_external(estate: &Estate, is_open: impl Fn(&ampersat_project::Checked) -> bool) {
    let open =
        estate.checked().filter(|(_, checked)| !checked.external.is_empty() && is_open(checked));
    match open.count() {
        0 => {}
        count => terminal::note(&format!(
            "what external members use is not seen, in {}",
            counted(count, "file")
        )),
    }
}

fn unused(project: &Arc<Project>, paths: &[PathBuf], format: AnswerFormat) -> Outcome {
    let (estate, mut out) = (Estate::check(project, paths)?, Output::standard());
    let unused = uses::unused(project, &estate)?;
    match format {
        AnswerFormat::Json => uses::write_unused_json(&unused, &estate, &mut out)?,
        AnswerFormat::Text => {
            unused.iter().try_for_each(|path| writeln!(out, "{}", portable(path)))?
        }
    }
    out.flush()?;
    note_skipped(&estate);
    if let unsure @ 1.. = uses::unsure(&estate, |_| false) {
        let programs = counted(unsure, "program");
        terminal::note(&format!(
            "{programs} did not run whole and may use some of these; see `check`"
        ));
    }
    note_external(&estate, |_| true);
    Ok(false)
}
