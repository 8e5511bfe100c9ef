//! What is to be done about an estate, on one screen.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use ampersat_engine::internal::Role;
use ampersat_engine::{Diagnostic, printable};
use ampersat_project::findings::{Wanted, wanted};
use ampersat_project::{Checked, Estate, Fate, Standing};
use ampersat_reports::counted;

const MISSING_SHOWN: usize = 8;
const CODES_SHOWN: usize = 5;
const LONGEST_EXAMPLE: usize = 52;

pub(crate) fn write_standings(estate: &Estate, out: &mut impl Write) -> io::Result<()> {
    let standings: Vec<_> = estate.files.iter().filter_map(|(_, fate)| fate.standing()).collect();
    let count = |wanted| standings.iter().filter(|&&standing| standing == wanted).count();
    write!(out, "{}: {} clean, ", counted(standings.len(), "program"), count(Standing::Clean))?;
    if count(Standing::Partial) > 0 {
        write!(out, "{} only partly checked, ", count(Standing::Partial))?;
    }
    let (lacking, faulty) = (count(Standing::Lacking), count(Standing::Faulty));
    let lack = if lacking == 1 { "lacks" } else { "lack" };
    writeln!(out, "{lacking} only {lack} members, {faulty} faulty")?;
    let calls_external = |one: &Checked| one.role == Role::Program && !one.external.is_empty();
    match estate.checked().filter(|(_, checked)| calls_external(checked)).count() {
        0 => Ok(()),
        1 => writeln!(out, "1 program calls external members; those calls were not checked"),
        many => {
            writeln!(out, "{many} programs call external members; those calls were not checked")
        }
    }
}

pub(crate) fn write_wanted(estate: &Estate, out: &mut impl Write) -> io::Result<()> {
    let wanted = wanted(estate);
    if wanted.is_empty() {
        return Ok(());
    }
    writeln!(out, "Missing members, by the programs that need them:")?;
    for Wanted { name, programs, found } in wanted.iter().take(MISSING_SHOWN) {
        let place = match &found[..] {
            [] => String::new(),
            [only] => format!("lies at {only}"),
            [first, others @ ..] => format!("lies at {first} and {} more", others.len()),
        };
        writeln!(out, "{}", format!("{programs:7}  {:8}  {place}", printable(name)).trim_end())?;
    }
    if wanted.len() > MISSING_SHOWN {
        let more = wanted.len() - MISSING_SHOWN;
        writeln!(out, "{:9}and {more} more; `check --format json` has them all", "")?;
    }
    match wanted.iter().filter(|wanted| !wanted.found.is_empty()).count() {
        0 => Ok(()),
        found => writeln!(out, "{:9}{found} can be had here: give -I, or run `init`", ""),
    }
}

/// The warnings and errors that owe nothing to a missing member, by the files that have them.
fn write_codes(estate: &Estate, out: &mut impl Write) -> io::Result<()> {
    let mut codes = BTreeMap::<&str, (usize, &Diagnostic)>::new();
    for (_, checked) in estate.checked() {
        let mut counted = BTreeSet::new();
        let counts =
            |one: &&Diagnostic| one.severity >= 4 && one.missing.is_none() && !one.is_consequence;
        for one in checked.diagnostics.iter().filter(counts) {
            codes.entry(one.code).or_insert((0, one)).0 += usize::from(counted.insert(one.code));
        }
    }
    let mut codes: Vec<_> = codes.into_values().collect();
    codes.sort_by_key(|&(files, _)| Reverse(files));
    if !codes.is_empty() {
        writeln!(out, "Commonest codes, by the files that have them:")?;
    }
    for (files, first) in codes.into_iter().take(CODES_SHOWN) {
        let mut example: String = first.message.trim().chars().take(LONGEST_EXAMPLE).collect();
        if example.len() < first.message.trim().len() {
            example.push_str("...");
        }
        writeln!(out, "{files:7}  {:8}  as in: {}", first.code, printable(&example))?;
    }
    Ok(())
}

/// The last line, which scripts read.
pub(crate) fn write_totals(estate: &Estate, out: &mut impl Write) -> io::Result<()> {
    let all = || estate.checked().flat_map(|(_, checked)| &checked.diagnostics);
    let fates = || estate.files.iter().map(|(_, fate)| fate);
    let not_run = fates().filter(|fate| matches!(fate, Fate::Failed(_))).count();
    let errors = not_run + all().filter(|one| one.is_error()).count();
    let warnings = all().filter(|one| !one.is_error() && one.severity >= 4).count();
    let skipped = estate.skipped().count();
    write!(
        out,
        "{} checked, {} failed: {}, {}",
        counted(estate.files.len() - skipped, "file"),
        fates().filter(|fate| fate.has_failed()).count(),
        counted(errors, "error"),
        counted(warnings, "warning")
    )?;
    if skipped > 0 {
        write!(out, "; {} skipped", counted(skipped, "other file"))?;
    }
    match estate.checked().filter(|(_, checked)| checked.is_partial).count() {
        0 => writeln!(out),
        partial => writeln!(out, "; {partial} only partly checked"),
    }
}

pub(crate) fn write(estate: &Estate, out: &mut impl Write) -> io::Result<()> {
    write_standings(estate, out)?;
    let members = || estate.checked().filter(|(_, checked)| checked.role != Role::Program);
    if members().next().is_some() {
        let failed = members().filter(|(_, checked)| checked.failed).count();
        writeln!(
            out,
            "{}, each on its own: {failed} failed",
            counted(members().count(), "member")
        )?;
    }
    write_wanted(estate, out)?;
    write_codes(estate, out)?;
    write_totals(estate, out)
}
