//! The snapshot format. Users keep these files, so every version must stay readable.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use ampersat_engine::internal::decoded;
use ampersat_engine::{Change, Diagnostic, Dialect, Options, Report, Session, Value, printable};

use crate::changes::escape::escaped;
use crate::changes::layout::{Layout, Row};
use crate::text::{slashed, unicode_text};

const HEADER: &str = "ampersat snapshot ";
/// Starts a line that is for the reader only, and is not compared.
const REMARK: &str = "; ";
/// Starts the line that names a file's layout.
const FORM: &str = "form ";
const FORM_WITH_CRLF: &str = "form UTF8 lines:0D0A";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// Shows many control characters alike, and of a file only the records.
    One = 1,
    /// Loses nothing.
    Two = 2,
}

impl Format {
    pub const NEWEST: Format = Format::Two;

    fn text(self, text: &str) -> Cow<'_, str> {
        match self {
            Format::One => printable(text),
            Format::Two => escaped(text).into(),
        }
    }

    fn path(self, path: &Path) -> String {
        self.text(&slashed(path)).into()
    }

    fn value(self, value: &Value) -> String {
        match (self, value) {
            (Format::Two, Value::Text(text)) => format!("'{}'", escaped(text).replace('\'', "''")),
            _ => value.to_string(),
        }
    }
}

/// A snapshot that a user has kept.
pub struct Stored {
    pub format: Format,
    /// As it was written, whatever an editor or git did to its encoding and line ends.
    pub text: String,
    /// Whether it has CRLF, as after a checkout that has converted the data files too.
    is_converted: bool,
}

impl Stored {
    pub fn parse(bytes: &[u8]) -> Result<Stored, String> {
        let text = unicode_text(bytes).unwrap_or_else(|| String::from_utf8_lossy(bytes).into());
        let lines = text.lines().map(|line| printable(line.trim_end_matches(' ')));
        let text: String = lines.flat_map(|line| [line, "\n".into()]).collect();
        let format = match text.lines().next().and_then(|line| line.strip_prefix(HEADER)) {
            Some("1") => Format::One,
            Some("2") => Format::Two,
            Some(other) => {
                return Err(format!("it has the format {other}, which needs a later release"));
            }
            None => {
                return Err("it is no snapshot of this program; remove it or move it away".into());
            }
        };
        Ok(Stored { format, text, is_converted: bytes.ends_with(b"\r\n") })
    }

    /// Whether it has characters that its format cannot tell apart.
    pub fn is_blind(&self) -> bool {
        self.format == Format::One && self.text.contains(char::REPLACEMENT_CHARACTER)
    }

    pub fn dialect(&self) -> Option<&str> {
        self.text.lines().nth(1)?.strip_prefix("dialect ")
    }

    pub fn has_failed(&self) -> bool {
        self.text.lines().nth(2) == Some("status 1")
    }

    /// The code, severity and line of each diagnostic.
    pub fn diagnostics(&self) -> impl Iterator<Item = (String, u8, usize)> {
        let section = self.text.lines().skip_while(|line| *line != "[diagnostics]").skip(1);
        let heads = section.take_while(|line| !line.starts_with('['));
        heads.filter(|line| !line.starts_with(['|', ';'])).filter_map(|head| {
            let (message, places) = head.split_once(" at ")?;
            let (code, severity) = message.split_once(' ')?;
            let (_, line) = places.split(" < ").next()?.rsplit_once(':')?;
            Some((code.to_owned(), severity.parse().ok()?, line.parse().ok()?))
        })
    }

    /// Files are looked at in the layouts that the snapshot names. So only their bytes decide, and
    /// not what a release guesses of them.
    pub fn agrees_with(&self, run: &Run<'_>) -> bool {
        let titles = self.text.lines().zip(self.text.lines().skip(1));
        let layouts = titles.filter(|(line, _)| line.starts_with('[')).map(|(title, first)| {
            (title, first.strip_prefix(FORM).and_then(Layout::parse).unwrap_or_default())
        });
        let mut layouts: HashMap<_, _> = layouts.collect();
        let own = run.place(run.source, 0, self.format);
        let agrees = |layouts: &_, ignored: &str| {
            let (actual, own) = (run.in_layouts(self.format, layouts), own.trim_end_matches('0'));
            let lines = |text| compared(text, own).filter(|line| line != ignored);
            lines(&self.text).eq(lines(&actual))
        };
        if agrees(&layouts, "") {
            return true;
        }
        layouts.retain(|_, layout| *layout != Layout::default());
        self.is_converted && agrees(&layouts, FORM_WITH_CRLF)
    }
}

/// The lines of a snapshot that must agree. A diagnostic's line counts only at a place that starts
/// with `own`, the source's, or a line added to a macro would fail the tests of all its callers.
fn compared<'a>(text: &'a str, own: &'a str) -> impl Iterator<Item = Cow<'a, str>> {
    let mut is_diagnostic = false;
    text.lines().filter(|line| !line.is_empty() && !line.starts_with(REMARK)).map(move |line| {
        is_diagnostic = if line.starts_with('[') { line == "[diagnostics]" } else { is_diagnostic };
        let head = line.split_once(" at ").filter(|_| is_diagnostic && !line.starts_with('|'));
        let Some((message, places)) = head else { return line.into() };
        let places = places.split(" < ").map(|place| match place.starts_with(own) {
            true => place,
            false => place.trim_end_matches(|last: char| last.is_ascii_digit()),
        });
        format!("{message} at {}", Vec::from_iter(places).join(" < ")).into()
    })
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

/// The lines of a file's section, if its bytes fit the layout.
fn laid_out(bytes: &[u8], layout: &Layout) -> Option<String> {
    let mut out = String::new();
    if *layout != Layout::default() {
        let _ = writeln!(out, "{FORM}{layout}");
    }
    layout.rows(bytes, &mut |row| match row {
        Row::Record(record) => out.extend([&quoted(record), "\n"]),
        Row::Mark(mark) => out.extend([mark, "\n"]),
    })?;
    Some(out)
}

/// What a source did.
pub struct Run<'a> {
    /// The name under which it ran.
    pub source: &'a str,
    pub session: Session,
    pub report: Report,
    pub changes: Vec<Change>,
    /// The path of a file below the source's folder, if it lies there.
    pub below_folder: &'a dyn Fn(&str) -> Option<PathBuf>,
    pub options: &'a Options,
}

impl Run<'_> {
    pub fn snapshot(&self, format: Format) -> String {
        self.in_layouts(format, &HashMap::new())
    }

    /// The snapshot, with the layouts given for the files whose sections have these first lines.
    fn in_layouts(&self, format: Format, layouts: &HashMap<&str, Layout>) -> String {
        let Run { session, report, .. } = self;
        let dialect = session.dialect();
        let mut out = format!(
            "{HEADER}{}\ndialect {}\nstatus {}\n",
            format as u8,
            dialect.name(),
            u8::from(report.failed)
        );
        let line = |text: &String| quoted(format.text(text));
        section(&mut out, "output", report.output.iter().map(line));
        section(&mut out, "punched", report.punched.iter().map(line));

        // Variables that exist from the start are left out while they have their first value.
        let untouched: HashMap<String, Value> =
            Session::new(dialect).iter().flat_map(Session::variables).collect();
        let mut variables = session.variables();
        variables.retain(|(name, value)| untouched.get(name) != Some(value));
        let assigned =
            |name: &str, value: &Value| format!("{} = {}", format.text(name), format.value(value));
        section(&mut out, "variables", variables.iter().map(|(name, value)| assigned(name, value)));
        let environment = session.environment().into_iter();
        section(
            &mut out,
            "environment",
            environment.map(|(group, name, value)| format!("{group}: {}", assigned(&name, &value))),
        );
        let diagnostics = report.diagnostics.iter();
        section(
            &mut out,
            "diagnostics",
            diagnostics.flat_map(|diagnostic| self.diagnostic_lines(diagnostic, format)),
        );

        for change in &self.changes {
            let title = format!("[file {}]", format.path(&change.path));
            let lines = match (change.after.as_deref(), format) {
                (None, _) => "removed\n".to_owned(),
                (Some([]), _) => String::new(),
                (Some(bytes), Format::One) => records_in_format_1(bytes, dialect, self.options),
                (Some(bytes), Format::Two) => (layouts.get(title.as_str()))
                    .and_then(|stored| laid_out(bytes, stored))
                    .or_else(|| laid_out(bytes, &Layout::of(bytes, dialect, self.options)))
                    .expect("a file fits its own layout"),
            };
            let _ = write!(out, "\n{title}\n{}", if lines.is_empty() { "empty\n" } else { &lines });
        }
        out
    }

    /// A file by its path below the source's folder, or else by its name alone.
    fn place(&self, file: &str, line: usize, format: Format) -> String {
        let name = || file.rsplit(['/', '\\']).next().unwrap_or_default().into();
        format!("{}:{line}", format.path(&(self.below_folder)(file).unwrap_or_else(name)))
    }

    fn diagnostic_lines(&self, diagnostic: &Diagnostic, format: Format) -> [String; 2] {
        let place = self.place(&diagnostic.file, diagnostic.line, format);
        let mut head = format!("{} {} at {place}", diagnostic.code, diagnostic.severity);
        for call in &diagnostic.calls {
            let _ = write!(head, " < {}", self.place(&call.file, call.line, format));
        }
        // Our own wording may improve with a release, and that must not fail anyone's tests.
        let text = if diagnostic.is_programs_own {
            quoted(format.text(&diagnostic.message))
        } else {
            format!("{REMARK}{}", diagnostic.message)
        };
        [head, text]
    }
}

fn records_in_format_1(bytes: &[u8], dialect: Dialect, options: &Options) -> String {
    match decoded(bytes, dialect.codepage(), options) {
        Some(lines) => lines.iter().map(|line| quoted(printable(line)) + "\n").collect(),
        None => bytes.chunks(32).map(|row| format!("|{row:02X?}\n")).collect(),
    }
}
