//! Telling a further source module from whatever else may follow END.

use ampersat_charset::{Lines, seek};

use super::alphabet::is_ascii_symbol_character;
use super::fields::{Head, word};
use super::key::Key;
use super::record::{self, Place};

/// The usual number of columns before an operation.
const USUAL_INDENT: usize = 9;

/// What a stretch of records is, up to its first END statement.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Content {
    /// Statements that end with END, or that start a section.
    Module,
    /// Statements that are no module of their own, or a module behind something else.
    Statements,
    /// Prose, data or an object deck.
    Other,
}

/// A count of the lines of a stretch, without its comments and job control.
#[derive(Default)]
pub(crate) struct Census {
    /// The first of them.
    pub(crate) first: Option<Place>,
    /// The records that were read, comments included.
    pub(crate) records: usize,
    lines: usize,
    statements: usize,
    /// Whether job control, or something else that no module starts with, comes first.
    starts_otherwise: bool,
    has_section: bool,
    has_end: bool,
}

#[inline]
fn is_name(text: &str) -> bool {
    text.bytes().all(is_ascii_symbol_character)
        || text.chars().all(|part| part.is_alphanumeric() || "$#@_&.():§£".contains(part))
}

/// Whether a line reads as a statement rather than as a sentence.
#[inline]
fn is_statement(text: &str, head: &Head, is_operation: &impl Fn(&str) -> bool) -> bool {
    let (name, operation) = (&text[head.name.clone()], &text[head.operation.clone()]);
    if operation.is_empty() || !is_name(name) || !is_name(operation) {
        return false;
    }
    let operands = word(text, head.operands);
    let next = seek::non_blank(text, operands.end);
    // Words follow one another with one blank; remarks usually stand off.
    let runs_on = next < text.len()
        && next == operands.end + 1
        && operands.start == head.operation.end + 1
        && !text[operands.clone()].contains(['=', ',', '(', '\'']);
    let is_punctuated = || text[operands.clone()].trim_end_matches(',').contains(['=', ',', '(']);
    let is_alone = name.is_empty() && next == text.len();
    head.operation.start == USUAL_INDENT && !runs_on
        || is_alone
        || is_punctuated()
        || !runs_on && is_operation(operation)
}

/// Whether most lines of a file read as statements, up to its first END statement.
pub(crate) fn is_code(lines: &Lines, is_operation: &impl Fn(&str) -> bool) -> bool {
    let whole = Place::start_of(lines);
    let most_lines = lines.iter().filter(|line| !record::is_comment(line)).count();
    let mut census = Census::default();
    census.count(lines, whole, is_operation, |so_far| 2 * so_far.statements > most_lines);
    census.is_code()
}

impl Census {
    /// Counts the records of one place, until END is met or `is_enough` holds.
    pub(crate) fn count(
        &mut self,
        lines: &Lines,
        first: Place,
        is_operation: &impl Fn(&str) -> bool,
        is_enough: impl Fn(&Census) -> bool,
    ) {
        let mut next = first.after(0);
        while !self.has_end
            && !is_enough(self)
            && let Some((place, text)) = record::skim(lines, &mut next)
        {
            let text = &*text;
            if matches!(text.as_bytes(), [b'/', b'*' | b'/', ..]) {
                self.starts_otherwise |= self.first.is_none();
                continue;
            }
            let head = Head::of(text);
            let (name, operation) =
                (&text[head.name.clone()], Key::of(&text[head.operation.clone()]));
            let is = |wanted: &str| operation == Key::of(wanted);
            let is_include = super::preprocessor::inclusion(text, &head).is_some();
            let is_statement = is_include || is_statement(text, &head, is_operation);
            if self.first.is_none() {
                self.first = Some(place);
                self.starts_otherwise |= !is_include && !is_name(name);
            }
            self.lines += 1;
            self.statements += usize::from(is_statement);
            self.has_section |= is_statement && (is("CSECT") || is("RSECT") || is("START"));
            self.has_end = is("END") && (name.is_empty() || name.starts_with('.'));
        }
        self.records +=
            next.map_or(first.limit, |next| next.line).saturating_sub(first.line) as usize;
    }

    /// Whether most lines read as statements.
    pub(crate) fn is_code(&self) -> bool {
        2 * self.statements > self.lines
    }

    pub(crate) fn content(&self) -> Content {
        let is_whole = self.has_end || self.has_section;
        match (self.is_code(), self.starts_otherwise) {
            (true, false) if is_whole => Content::Module,
            (true, false) => Content::Statements,
            // Behind job control, loose statements are those of the linker or a utility.
            _ if is_whole => Content::Statements,
            _ => Content::Other,
        }
    }
}
