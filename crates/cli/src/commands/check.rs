//! `check`: the diagnostics of many files.

use std::collections::HashSet;
use std::io::{self, Write};
use std::sync::Arc;

use ampersat_engine::{Diagnostic, printable};
use ampersat_project::findings::write_json;
use ampersat_project::{Estate, Fate, Found, Project, is_folded};
use ampersat_reports::{counted, portable, slashed};

use crate::Outcome;
use crate::arguments::{CheckFormat, Checking};
use crate::summary;
use crate::terminal::{self, Diagnostics, Output};

/// The diagnostics to show of one file, and how many are folded away. Those that have no place,
/// such as a library's warning, would recur for every file and are shown once.
fn to_show<'a>(
    all: &'a [Diagnostic],
    checking: &Checking,
    placeless: &mut HashSet<&'a str>,
) -> (Vec<&'a Diagnostic>, usize) {
    let (folded, mut shown): (Vec<_>, Vec<_>) =
        all.iter().partition(|one| is_folded(one) && !checking.show_consequences);
    shown.retain(|one| !one.file.is_empty() || one.is_error() || placeless.insert(&one.message));
    (shown, folded.len())
}

fn show_in_full(estate: &Estate, checking: &Checking) {
    let (mut terminal, mut placeless) = (Diagnostics::default(), HashSet::new());
    for (file, fate) in &estate.files {
        if let Fate::Failed(failure) = fate {
            terminal::complain(failure);
        }
        let Some(checked) = fate.checked() else { continue };
        let (shown, folded) = to_show(&checked.diagnostics, checking, &mut placeless);
        shown.into_iter().for_each(|diagnostic| terminal.show(diagnostic));
        if folded > 0 {
            let (folded, file) = (counted(folded, "more message"), portable(&file.path));
            let lack = if checked.missing().next().is_some() { "missing" } else { "external" };
            terminal::say(&format!(
                "note: {folded} of {file} may only follow from what is {lack}; \
                 see --show-consequences\n"
            ));
        }
        checked.note.iter().for_each(|note| terminal::say(note));
    }
}

fn short_line(diagnostic: &Diagnostic, checked: &str) -> String {
    let Diagnostic { code, message, line, column, .. } = diagnostic;
    let level = match diagnostic.severity {
        _ if diagnostic.is_error() => "error",
        4.. => "warning",
        _ => "note",
    };
    let file = if diagnostic.file.is_empty() { checked } else { &diagnostic.file };
    // A line in a member must say which of many programs led there.
    let from = match diagnostic.calls.last() {
        Some(call) => format!(" (called at {}:{})", call.file, call.line),
        None if file != checked => format!(" (read by {checked})"),
        None => String::new(),
    };
    format!("{file}:{}:{}: {level}[{code}]: {message}{from}", line.max(&1), column.max(&1))
}

fn write_short(estate: &Estate, checking: &Checking, out: &mut impl Write) -> io::Result<()> {
    let mut placeless = HashSet::new();
    for (file, fate) in &estate.files {
        let name = slashed(&file.path);
        let lines = match fate {
            Fate::Skipped(_) => continue,
            Fate::Failed(failure) => vec![format!("{name}:1:1: error[AMP0006]: {failure}")],
            Fate::Checked(checked) => {
                let (shown, _) = to_show(&checked.diagnostics, checking, &mut placeless);
                shown.into_iter().map(|diagnostic| short_line(diagnostic, &name)).collect()
            }
        };
        lines.iter().try_for_each(|line| writeln!(out, "{}", printable(line)))?;
    }
    out.flush()
}

fn write_summary(estate: &Estate, checking: &Checking, out: &mut impl Write) -> io::Result<()> {
    for (file, skip) in estate.skipped() {
        if checking.show_skipped || skip.hides_sources {
            writeln!(out, "{}", skip.line(file))?;
        }
    }
    let is_flawless = |(_, fate): &(Found, Fate)| {
        !fate.has_failed()
            && fate
                .checked()
                .is_none_or(|one| one.diagnostics.is_empty() && one.external.is_empty())
    };
    match !checking.summary && estate.files.iter().all(is_flawless) {
        true => summary::write_totals(estate, out),
        false => summary::write(estate, out),
    }
}

pub(crate) fn check(project: &Arc<Project>, checking: &Checking) -> Outcome {
    let estate = Estate::check(project, &checking.paths)?;
    let mut out = Output::standard();
    match checking.format {
        CheckFormat::Json => write_json(&estate, &mut out)?,
        _ if checking.summary => write_summary(&estate, checking, &mut out)?,
        CheckFormat::Text => {
            show_in_full(&estate, checking);
            write_summary(&estate, checking, &mut out)?;
        }
        CheckFormat::Short => {
            write_short(&estate, checking, &mut out)?;
            // Standard output has nothing but the lines that an editor reads.
            let mut summary = Vec::new();
            write_summary(&estate, checking, &mut summary)?;
            terminal::say(String::from_utf8_lossy(&summary).trim_end());
        }
    }
    out.flush()?;
    Ok(estate.files.iter().any(|(_, fate)| fate.has_failed()))
}
