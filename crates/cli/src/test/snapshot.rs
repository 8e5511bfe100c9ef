//! The snapshot format. Users keep these files, so every version must stay readable.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::Path;

use ampersat_engine::{Diagnostic, Options, Report, Session, SystemHost, Value, printable};

use crate::{changes, portable, sources};

const HEADER: &str = "ampersat snapshot ";
const VERSION: &str = "1";
/// Starts a line that is for the reader only, and is not compared.
const REMARK: &str = "; ";

/// The text as it was written, whatever an editor or git did to its encoding and line ends.
pub(super) fn normalised(bytes: &[u8]) -> String {
    let text =
        sources::unicode_text(bytes).unwrap_or_else(|| String::from_utf8_lossy(bytes).into());
    text.lines().flat_map(|line| [printable(line.trim_end_matches(' ')), "\n".into()]).collect()
}

pub(super) fn check_version(snapshot: &str) -> Result<(), String> {
    match snapshot.lines().next().and_then(|line| line.strip_prefix(HEADER)) {
        Some(VERSION) => Ok(()),
        Some(other) => Err(format!("it has the format {other}, which needs a later release")),
        None => Err("it is no snapshot of this program; remove it or move it away".to_owned()),
    }
}

pub(super) fn agree(stored: &str, actual: &str) -> bool {
    let matters = |line: &&str| !line.is_empty() && !line.starts_with(REMARK);
    stored.lines().filter(matters).eq(actual.lines().filter(matters))
}

fn section(out: &mut String, title: &str, lines: impl IntoIterator<Item = String>) {
    for (index, line) in lines.into_iter().enumerate() {
        if index == 0 {
            let _ = writeln!(out, "\n[{title}]");
        }
        let _ = writeln!(out, "{}", printable(line.trim_end_matches(' ')));
    }
}

/// A line between bars, which keep its blanks visible and safe from editors.
fn quoted(line: impl AsRef<str>) -> String {
    let line = line.as_ref();
    if line.ends_with([' ', '|']) { format!("|{line}|") } else { format!("|{line}") }
}

/// A file by its path below the source's folder, or else by its name alone.
fn place(file: &str, line: usize, folder: &Path) -> String {
    let below = Path::new(file).canonicalize().ok().zip(folder.canonicalize().ok());
    let below = below.and_then(|(file, folder)| Some(portable(file.strip_prefix(folder).ok()?)));
    format!(
        "{}:{line}",
        below.as_deref().unwrap_or(file.rsplit(['/', '\\']).next().unwrap_or_default())
    )
}

fn diagnostic_lines(diagnostic: &Diagnostic, folder: &Path) -> Vec<String> {
    let mut head = format!(
        "{} {} at {}",
        diagnostic.code,
        diagnostic.severity,
        place(&diagnostic.file, diagnostic.line, folder)
    );
    for call in &diagnostic.calls {
        let _ = write!(head, " < {}", place(&call.file, call.line, folder));
    }
    // Our own wording may improve with a release, and that must not fail anyone's tests.
    let text = if diagnostic.is_programs_own {
        quoted(&diagnostic.message)
    } else {
        format!("{REMARK}{}", diagnostic.message)
    };
    vec![head, text]
}

pub(super) fn describe(
    session: &mut Session,
    report: &Report,
    folder: &Path,
    options: &Options,
) -> String {
    let dialect = session.dialect();
    let mut out = format!(
        "{HEADER}{VERSION}\ndialect {}\nstatus {}\n",
        dialect.name(),
        u8::from(report.failed)
    );
    section(&mut out, "output", report.output.iter().map(quoted));
    section(&mut out, "punched", report.punched.iter().map(quoted));

    // Variables that exist from the start are left out while they have their first value.
    let untouched: HashMap<String, Value> =
        Session::new(dialect).map(|new| new.variables()).unwrap_or_default().into_iter().collect();
    let mut variables = session.variables();
    variables.retain(|(name, value)| untouched.get(name) != Some(value));
    section(
        &mut out,
        "variables",
        variables.iter().map(|(name, value)| format!("{name} = {value}")),
    );
    section(
        &mut out,
        "environment",
        session
            .environment()
            .iter()
            .map(|(group, name, value)| format!("{group}: {name} = {value}")),
    );
    section(
        &mut out,
        "diagnostics",
        report.diagnostics.iter().flat_map(|diagnostic| diagnostic_lines(diagnostic, folder)),
    );

    for change in session.host::<SystemHost>().map(|host| host.changes()).unwrap_or_default() {
        let content = change.after.map(|bytes| changes::readable(&bytes, dialect, options));
        let lines = match content.as_deref() {
            None => vec!["removed".to_owned()],
            Some("") => vec!["empty".to_owned()],
            Some(text) => text.lines().map(quoted).collect(),
        };
        section(&mut out, &format!("file {}", portable(&change.path)), lines);
    }
    out
}
