//! Cutting a file into commands and data lines.

use std::ops::Range;

use ampersat_bs2000::{Margin, card_width, is_sequence_number};
use ampersat_charset::Lines;
use ampersat_core::{SourceId, Span, Step, footprint};

use super::commands::Command;
use super::operands::Operands;
use super::origin::Origin;
use super::words::{self, Words};
use crate::failure::Failure;

/// The dialect that runs the steps.
pub(crate) const EDT: &str = "edt";
/// Where the command lines of a job or a non-S procedure end.
pub(crate) const LAST_COLUMN: usize = 72;
const SEQUENCE_FIELD: usize = 8;

/// The operands of SET-PROCEDURE-OPTIONS, in their order.
pub(crate) const OPTIONS: [&str; 12] = [
    "CALLER",
    "IMPLICIT-DECLARATION",
    "LOGGING-ALLOWED",
    "INTERRUPT-ALLOWED",
    "INPUT-FORMAT",
    "DATA-ESCAPE-CHARACTER",
    "SYSTEM-FILE-CONTEXT",
    "DATA-ERROR-HANDLING",
    "JV-REPLACEMENT",
    "ERROR-MECHANISM",
    "SUPPRESS-SDP-MSG",
    "TRANSLATION-CCS",
];
pub(crate) const INPUT_FORMATS: &[&str] = &["FREE-RECORD-LENGTH", "BY-SDF-OPTION"];

/// What a file is, which its first command decides.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Job,
    NonS,
    S,
}

/// A command without its label and its comments, or a data line.
pub(crate) struct Item {
    pub(crate) span: Span,
    /// Counted from 0.
    pub(crate) line: usize,
    pub(crate) text: String,
    pub(crate) is_data: bool,
    /// A non-S label has its period.
    pub(crate) label: Option<String>,
    /// The command, if its name says so without substitution.
    pub(crate) command: Option<Command>,
}

footprint!(Item { text, label } except { span, line, is_data, command });

impl Item {
    pub(crate) fn is(&self, command: Command) -> bool {
        self.command == Some(command)
    }

    /// Its operands as they are written, without substitution.
    pub(crate) fn operands(&self, nesting: usize) -> Result<Operands, Failure> {
        Operands::parse(&words::fold(words::split(&self.text).operands), nesting)
    }

    /// The label that a GOTO, EXIT-BLOCK or CYCLE names, if that shows without substitution.
    pub(crate) fn named_label(&self, nesting: usize) -> Option<String> {
        let operand = match self.command? {
            Command::Goto => "LABEL",
            Command::ExitBlock | Command::Cycle => "BLOCK",
            _ => return None,
        };
        let operands = self.operands(nesting).ok()?;
        let label = operands.bind_some([operand]).ok()?[0]?.word().ok()?;
        (!label.contains(['*', '&'])).then(|| label.to_owned())
    }

    /// Whether it is meant to start EDT, however malformed it is.
    pub(crate) fn starts_edt(&self) -> bool {
        match self.command {
            Some(Command::StartEdt | Command::StartEdtu) => true,
            Some(command) if command.starts_program() => {
                words::fold(&self.text).split([' ', '=', ',', '(', ')']).any(may_be_edt)
            }
            _ => false,
        }
    }

    /// Whether it may be a record for a program.
    pub(crate) fn is_input(&self) -> bool {
        self.is_data || self.is(Command::SendData)
    }
}

/// Whether a program's file is EDT, or a copy of it under some prefix.
pub(crate) fn may_be_edt(file: &str) -> bool {
    matches!(file.rsplit(['$', '.', ':']).next(), Some("EDT" | "EDTU"))
}

/// Blanks out the comments of a command line, and gives the places of its commands.
fn separate(line: &mut String, mut on_comment: impl FnMut(Range<usize>)) -> Vec<Range<usize>> {
    let mut bytes = std::mem::take(line).into_bytes();
    // A string may hold `&(`, and that strings of its own.
    let mut open = Vec::new();
    let (mut commands, mut start, mut at) = (Vec::new(), 0, 0);
    while let Some(&byte) = bytes.get(at) {
        let (next, is_quoted) = (bytes.get(at + 1), open.last() == Some(&b'\''));
        match byte {
            b'&' if next == Some(&b'&') => at += 1,
            b'&' if next == Some(&b'(') => {
                open.push(b'(');
                at += 1;
            }
            b'\'' if is_quoted => drop(open.pop()),
            _ if is_quoted => {}
            b'\'' | b'(' => open.push(byte),
            b')' => drop(open.pop()),
            b'&' if next == Some(&b'*') && open.is_empty() => {
                on_comment(at..bytes.len());
                bytes.truncate(at);
            }
            b'"' => {
                let length = bytes[at + 1..].iter().position(|&other| other == b'"');
                let end = length.map_or(bytes.len(), |length| at + length + 2);
                on_comment(at..end);
                bytes[at..end].fill(b' ');
            }
            b';' if open.is_empty() => {
                commands.push(start..at);
                start = at + 1;
            }
            _ => {}
        }
        at += 1;
    }
    commands.push(start..bytes.len());
    *line = String::from_utf8_lossy(&bytes).into_owned();
    commands
}

pub(crate) fn is_label_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || "-$#@".contains(character)
}

fn split_label(text: &str) -> (Option<String>, &str) {
    let body = text.strip_prefix('.').unwrap_or(text);
    let rest = body.trim_start_matches(is_label_character);
    let label = &text[..text.len() - rest.len()];
    match rest.strip_prefix(':') {
        _ if rest.len() == body.len() => (None, text),
        _ if label.starts_with('.') => (Some(label.to_ascii_uppercase()), rest.trim_start()),
        Some(rest) => (Some(label.to_ascii_uppercase()), rest.trim_start()),
        None => (None, text),
    }
}

/// The text after the slash of a command line.
pub(crate) fn command_text(line: &str) -> Option<&str> {
    line.strip_prefix('/').filter(|rest| !rest.starts_with('/'))
}

/// The first command line from a line on.
fn next_command(lines: &Lines, from: usize) -> Option<usize> {
    (from..lines.len()).find(|&at| lines.get(at).and_then(command_text).is_some())
}

/// Whether a line is a known command or an assignment.
pub(crate) fn is_typical(line: &str) -> bool {
    let Some(text) = command_text(line) else { return false };
    let Words { name, operands, is_assignment } = words::split(split_label(text.trim_start()).1);
    let is_whole_word = name.len() > 2 || Command::spelt(&name).is_some();
    match is_assignment {
        true => name.starts_with(|c: char| c.is_ascii_alphabetic()) && operands.len() > name.len(),
        false => is_whole_word && matches!(Command::named(&name), Ok(Some(_))),
    }
}

/// A line without what stands beyond the last column. A command that plainly runs on through that
/// column was not written for it, and is read in full.
fn narrowed(line: &str) -> &str {
    let Some((end, _)) = line.char_indices().nth(LAST_COLUMN) else { return line };
    let (command, field) = line.split_at(end);
    let has_ended = command.ends_with(' ') && command.matches('\'').count().is_multiple_of(2);
    let is_continued = command.ends_with('-') && field.len() <= SEQUENCE_FIELD;
    if is_sequence_number(field) || has_ended || is_continued { command } else { line }
}

/// Whether a line of a command ends in a hyphen, in a file of any kind.
pub(crate) fn is_continued(line: &str) -> bool {
    let line = line.trim_end();
    command_text(line).is_some()
        && [line, narrowed(line).trim_end()].iter().any(|it| it.ends_with('-'))
}

/// Where the command lines of a file end.
#[derive(Clone, Copy, Default)]
pub(crate) struct Width {
    /// The line from which on each is cut at the last column.
    cut_from: usize,
    /// Whether each is [`narrowed`].
    is_narrow: bool,
}

impl Width {
    /// The part of a line that is read. `index` counts from 0.
    pub(crate) fn of(self, mut line: &str, index: usize) -> &str {
        if index >= self.cut_from {
            line = line.char_indices().nth(LAST_COLUMN).map_or(line, |(end, _)| &line[..end]);
        }
        if self.is_narrow { narrowed(line.trim_end()) } else { line }.trim_end()
    }

    /// Whether a line should end at the last column.
    pub(crate) fn is_limited(self, index: usize) -> bool {
        self.is_narrow || index >= self.cut_from
    }
}

/// Where the parts of a file are written. Lines count from 0.
#[derive(Default)]
pub(crate) struct Written {
    /// One for each item.
    pub(crate) origins: Vec<Origin>,
    /// The part of each comment in each of its lines.
    pub(crate) comments: Vec<(usize, Span)>,
    /// The lines that a hyphen continues.
    pub(crate) continued: Vec<usize>,
    pub(crate) width: Width,
}

struct Reader<'a> {
    lines: &'a Lines,
    source: SourceId,
    is_typed: bool,
    kind: Option<Kind>,
    /// The line from which on INPUT-FORMAT ends each command line at the last column.
    cut_from: usize,
    /// Whether typed lines without a slash are data.
    is_in_step: bool,
    is_cut_short: bool,
    items: Vec<Item>,
    /// If it is wanted.
    written: Option<Written>,
}

impl<'a> Reader<'a> {
    fn new(lines: &'a Lines, source: SourceId, is_typed: bool) -> Reader<'a> {
        // The first command is itself cut at the last column, so its name is looked at beforehand.
        let first =
            lines.iter().find_map(command_text).map(|text| split_label(text.trim_start()).1);
        let kind = first.map(|text| kind_of(words::split(text).command().ok().flatten()));
        let (kind, items) = (kind.filter(|&kind| kind != Kind::S), Vec::new());
        let (cut_from, is_in_step, is_cut_short) = (usize::MAX, false, false);
        let mut reader = Reader {
            lines,
            source,
            is_typed,
            kind,
            cut_from,
            is_in_step,
            is_cut_short,
            items,
            written: None,
        };
        if !is_typed && kind.is_none() {
            // The command that asks for it may itself have sequence numbers, or be too long.
            let cut_from =
                reader.end_of_request(0).map(|_| 0).or_else(|| reader.end_of_request(usize::MAX));
            reader = Reader {
                kind,
                cut_from: cut_from.unwrap_or(usize::MAX),
                is_in_step,
                is_cut_short,
                ..reader
            };
        }
        reader
    }

    /// The line after the first command, if that asks for command lines to be cut.
    fn end_of_request(&mut self, cut_from: usize) -> Option<usize> {
        /// Options have hardly any parentheses.
        const NESTING: usize = 8;
        let mut next = 0;
        self.cut_from = cut_from;
        let first = loop {
            next = self.commands(next_command(self.lines, next)?);
            if let Some(first) = self.items.drain(..).find(|item| !item.is(Command::Remark)) {
                break first;
            }
        };
        let operands =
            first.operands(NESTING).ok().filter(|_| first.is(Command::SetProcedureOptions))?;
        let [_, _, _, _, format, ..] = operands.bind(OPTIONS).ok()?;
        (format?.keyword(INPUT_FORMATS).ok()? == "BY-SDF-OPTION").then_some(next)
    }

    fn width(&self) -> Width {
        let is_narrow = !self.is_typed && matches!(self.kind, Some(Kind::Job | Kind::NonS));
        Width { cut_from: self.cut_from, is_narrow }
    }

    fn line(&self, index: usize) -> Option<&'a str> {
        Some(self.width().of(self.lines.get(index)?, index))
    }

    fn data(&mut self, index: usize, line: &str) {
        let statement = line.trim().strip_prefix('@').unwrap_or_default().to_ascii_uppercase();
        let name = statement.split_whitespace().next();
        self.is_in_step &= !name.is_some_and(|name| "HALT".starts_with(name));
        self.written.iter_mut().for_each(|written| written.origins.push(Origin::of_data(index)));
        let (span, text) = (Span::line(self.source, index), line.to_owned());
        self.items.push(Item {
            span,
            line: index,
            text,
            is_data: true,
            label: None,
            command: None,
        });
    }

    /// Reads the commands that start in a line, and gives the index of the line after them.
    fn commands(&mut self, first: usize) -> usize {
        let (mut joined, mut next) = (String::new(), first);
        // For each line, where its text starts in `joined` and in the line itself.
        let mut starts = Vec::new();
        while let Some(line) = self.line(next) {
            let text = match line.trim_start().strip_prefix('/') {
                Some(text) => text,
                None if self.is_typed => line,
                None => break,
            };
            starts.push((joined.len(), line.len() - text.len()));
            next += 1;
            // A remark is often a row of hyphens, and must not swallow the next command.
            let is_remark = starts.len() == 1 && is_remark(text);
            let continued = text.strip_suffix('-').filter(|text| !(is_remark && is_rule(text)));
            joined.push_str(continued.unwrap_or(text));
            self.is_cut_short = continued.is_some();
            if !self.is_cut_short {
                break;
            }
            self.written.iter_mut().for_each(|written| written.continued.push(next - 1));
        }
        let is_old_remark = matches!(self.kind, Some(Kind::Job | Kind::NonS)) && is_remark(&joined);
        let places = separate(&mut joined, |comment| {
            if let Some(written) = &mut self.written {
                let origin = Origin::of_command((first, &starts), comment.start, comment.clone());
                written.comments.extend(origin.lines().zip(origin.of_text(0..comment.len())));
            }
        });
        for place in places.into_iter().take(if is_old_remark { 1 } else { usize::MAX }) {
            let text = joined[place.clone()].trim_start();
            let start = place.end - text.len();
            let line = starts.partition_point(|&(offset, _)| offset <= start).saturating_sub(1);
            let column = starts.get(line).map_or(0, |&(offset, column)| start - offset + column);
            let span = Span::new(self.source, first + line, column..column + text.len());
            self.command(text.trim_end(), span, first + line);
            if let (Some(Written { origins, .. }), Some(item)) =
                (&mut self.written, self.items.last())
                && origins.len() < self.items.len()
            {
                let end = start + text.trim_end().len();
                origins.push(Origin::of_command(
                    (first, &starts),
                    start,
                    end - item.text.len()..end,
                ));
            }
        }
        next.max(first + 1)
    }

    fn command(&mut self, text: &str, span: Span, line: usize) {
        let (label, text) = split_label(text);
        if text.is_empty() && label.is_none() {
            return;
        }
        let command = words::split(text).command().ok().flatten();
        self.kind.get_or_insert(kind_of(command));
        self.is_in_step = command.is_some_and(|command| {
            command.starts_program()
                || command == Command::ResumeProgram
                || self.is_in_step && command == Command::SendData
        });
        self.items.push(Item { span, line, text: text.to_owned(), is_data: false, label, command });
    }
}

/// Whether a line is a remark, or has nothing but a comment in quotes.
pub(crate) fn is_comment(line: &str) -> bool {
    let is_quoted = |text: &str| {
        text.starts_with('"') && text[1..].find('"') == Some(text.len().saturating_sub(2))
    };
    command_text(line).is_some_and(|text| is_remark(text) || is_quoted(text.trim()))
}

fn is_remark(text: &str) -> bool {
    let text = split_label(text.trim_start()).1;
    text.starts_with("&*") || words::split(text).command().is_ok_and(|c| c == Some(Command::Remark))
}

/// Whether a hyphen after this remark is only part of its text.
fn is_rule(text: &str) -> bool {
    text.ends_with('-') || text.trim_start().starts_with("&*")
}

fn kind_of(first: Option<Command>) -> Kind {
    match first {
        Some(Command::SetLogonParameters) => Kind::Job,
        Some(Command::BeginProcedure | Command::Procedure) => Kind::NonS,
        _ => Kind::S,
    }
}

/// A file, cut up.
pub(crate) struct Cut {
    pub(crate) kind: Kind,
    pub(crate) items: Vec<Item>,
    /// Whether it ends within a command or, if it is typed, within a step.
    pub(crate) is_open: bool,
}

/// Typed commands may lack their slash, and are as wide as they like.
pub(crate) fn cut(lines: &Lines, source: SourceId, is_typed: bool) -> Cut {
    cut_by(&mut Reader::new(lines, source, is_typed))
}

/// A file, cut up, and where its parts are written.
pub(crate) fn cut_with_origins(lines: &Lines) -> (Cut, Written) {
    let mut reader = Reader::new(lines, SourceId::default(), false);
    reader.written = Some(Written::default());
    // A run has taken off the sequence numbers before it cuts the file.
    if card_width(lines) == Some(LAST_COLUMN) {
        reader.cut_from = 0;
    }
    let (cut, width) = (cut_by(&mut reader), reader.width());
    (cut, Written { width, ..reader.written.unwrap_or_default() })
}

fn cut_by(reader: &mut Reader<'_>) -> Cut {
    let (lines, is_typed, mut index) = (reader.lines, reader.is_typed, 0);
    while let Some(line) = lines.get(index) {
        if command_text(line).is_some() || is_typed && !reader.is_in_step {
            index = reader.commands(index);
        } else {
            reader.data(index, line);
            index += 1;
        }
    }
    let is_open = reader.is_cut_short || reader.is_in_step;
    Cut { kind: reader.kind.unwrap_or(Kind::S), items: std::mem::take(&mut reader.items), is_open }
}

/// The EDT steps of a file that is a job. One with a margin before its first slash cannot run, so
/// it has none.
pub(crate) fn steps(lines: &Lines) -> Option<Vec<Step>> {
    let (margin, first) = Margin::split(lines.iter().find(|line| !line.trim().is_empty())?);
    command_text(first)?;
    if margin.is_some() {
        // An EDT procedure that writes a job may put a blank before each of that job's commands.
        let bare = lines.iter().map(|line| Margin::split(line).1.trim_start()).collect();
        let is_job = |steps: Vec<Step>| !steps.is_empty() || margin == Some(Margin::Key);
        return (lines.iter().any(is_typical) || steps(&bare).is_some_and(is_job)).then(Vec::new);
    }
    let (mut reader, mut steps) = (Reader::new(lines, SourceId::default(), false), Vec::new());
    let mut next = next_command(lines, 0);
    while let Some(line) = next {
        let after = reader.commands(line);
        next = next_command(lines, after);
        if reader.items.drain(..).any(|item| item.starts_edt()) {
            steps.push(Step { dialect: EDT, line, data: after..next.unwrap_or(lines.len()) });
        }
    }
    (!steps.is_empty() || is_typical(first)).then_some(steps)
}
