//! Fixed format: columns, and joining continuation records.

use std::borrow::Cow;
use std::ops::Range;

use ampersat_archive::deck::Records;
use ampersat_charset::{Lines, seek};
use ampersat_core::{Context, Message, SourceId, Span};

use super::located::Located;
use crate::problem::Problem;

pub(crate) const RECORD_LENGTH: usize = 80;
pub(crate) const USUAL_MARKS: [char; 5] = ['X', 'x', '*', '+', '-'];
/// What stands before and after double-byte characters.
const SHIFT_OUT: char = '\u{E}';
const SHIFT_IN: char = '\u{F}';

/// Where a statement stands in its records. Columns count from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Format {
    /// `resume` is the column in which a continuation goes on, if there are continuations.
    Fixed { begin: u8, end: u8, resume: Option<u8> },
    /// Each line is one statement, however long.
    Free,
}

impl Format {
    pub(crate) const STANDARD: Format = Format::Fixed { begin: 1, end: 71, resume: Some(16) };

    /// The format that the operands of ICTL describe.
    pub(crate) fn of_ictl(operands: &str) -> Option<Format> {
        let numbers = operands
            .split(',')
            .map(|text| if text.is_empty() { Some(None) } else { text.parse().ok().map(Some) });
        let numbers: Vec<Option<u8>> = numbers.collect::<Option<_>>()?;
        let number = |index: usize| numbers.get(index).copied().flatten();
        let (begin, end, resume) = (number(0)?, number(1).unwrap_or(71), number(2));
        let is_valid = numbers.len() <= 3
            && (1..=40).contains(&begin)
            && (41..=80).contains(&end)
            && resume.is_none_or(|resume| resume > begin && resume <= 40 && end < 80);
        is_valid.then_some(Format::Fixed { begin, end, resume })
    }
}

/// The first record of a statement.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    pub(crate) source: SourceId,
    pub(crate) line: u32,
    /// The line at which its member or stream ends.
    pub(crate) limit: u32,
    pub(crate) format: Format,
}

impl Place {
    /// The first of some lines in the standard format.
    pub(crate) fn of(source: SourceId, lines: Range<usize>) -> Place {
        let (line, limit) = (lines.start as u32, lines.end as u32);
        Place { source, line, limit, format: Format::STANDARD }
    }

    /// The first of some records of a deck or a job. If an update has brought them together from
    /// several places, they become a source of their own, named as a member of that file.
    pub(crate) fn of_records(
        file: SourceId,
        name: &str,
        records: &Records,
        cx: &mut Context,
    ) -> Place {
        records.in_place().map(|lines| Place::of(file, lines)).unwrap_or_else(|| {
            let lines: Lines = records.lines().filter_map(|at| cx.lines(file).get(at)).collect();
            let (name, whole) = (format!("{}({name})", cx.source_name(file)), 0..lines.len());
            Place::of(cx.add_source(&name, lines), whole)
        })
    }

    /// The start of a text that is only looked at, and so is no source of a run.
    pub(crate) fn start_of(lines: &Lines) -> Place {
        Place::of(SourceId::default(), 0..lines.len())
    }

    pub(crate) fn span(self) -> Span {
        Span::line(self.source, self.line as usize)
    }

    /// The place so many records further on, if the member has one.
    pub(crate) fn after(self, records: usize) -> Option<Place> {
        let line = self.line + records as u32;
        (line < self.limit).then_some(Place { line, ..self })
    }
}

/// The records of a statement, as the listing shows them.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Written {
    pub(crate) place: Place,
    pub(crate) records: usize,
    pub(crate) is_copied: bool,
}

ampersat_core::footprint!(copy: Place, Written);

/// The byte offset after so many characters, or the end.
#[inline]
pub(crate) fn offset_after(line: &str, characters: usize) -> usize {
    let head = &line.as_bytes()[..line.len().min(characters)];
    match head.is_ascii() {
        true => head.len(),
        false => line.char_indices().nth(characters).map_or(line.len(), |(offset, _)| offset),
    }
}

/// A record as exactly 80 characters.
pub(crate) fn card(line: &str) -> String {
    format!("{:RECORD_LENGTH$}", &line[..offset_after(line, RECORD_LENGTH)])
}

/// A statement with its records joined.
pub(crate) struct Statement<'a> {
    pub(crate) text: Located<'a>,
    /// What is wrong with its records, to be reported if the statement runs.
    pub(crate) problems: Vec<Message>,
    /// Why it may be continued by mistake.
    pub(crate) overrun: Option<String>,
}

impl Statement<'_> {
    pub(crate) fn is_comment(&self) -> bool {
        is_comment(&self.text)
    }

    pub(crate) fn is_blank(&self) -> bool {
        seek::non_blank(&self.text, 0) == self.text.len()
    }
}

#[inline]
pub(crate) fn is_comment(text: &str) -> bool {
    matches!(text.as_bytes(), [b'*', ..] | [b'.', b'*', ..])
}

/// The statement's part of its first record, where that is, and whether it is continued.
#[inline(always)]
fn first_record(lines: &Lines, place: Place) -> (&str, Span, bool) {
    let line = lines.get(place.line as usize).unwrap_or_default();
    let Format::Fixed { begin, end, resume } = place.format else {
        return (line, place.span().part(0..line.len()), false);
    };
    let (start, end) = (usize::from(begin) - 1, usize::from(end));
    let (start, end) = match lines.is_ascii() || seek::is_ascii(line) {
        true => (start.min(line.len()), end.min(line.len())),
        false => (offset_after(line, start), offset_after(line, end)),
    };
    let is_continued = resume.is_some() && line.as_bytes().get(end).is_some_and(|&at| at != b' ');
    (&line[start..end], place.span().part(start..end), is_continued)
}

/// A statement and its place, if it is one record in columns.
#[inline]
pub(crate) fn lone(lines: &Lines, place: Place) -> Option<(&str, Span)> {
    let (text, span, is_continued) = first_record(lines, place);
    (!is_continued && place.format != Format::Free).then_some((text, span))
}

/// A statement, for its name, its operation and the number of its records.
#[inline(always)]
pub(crate) fn read(lines: &Lines, place: Place) -> Statement<'_> {
    read_in_full(lines, place, false)
}

/// A statement whose operands matter. The option DBCS changes where a continued record ends.
#[inline(always)]
pub(crate) fn read_in_full(lines: &Lines, place: Place, is_dbcs: bool) -> Statement<'_> {
    let (text, span, is_continued) = first_record(lines, place);
    let text = Located::new(text, span);
    let mut statement = Statement { text, problems: Vec::new(), overrun: None };
    if is_continued {
        read_continuations(&mut statement, lines, place, is_dbcs);
    }
    statement
}

/// The text of the statement at `next`, which then moves on. Comments and blank lines are passed.
/// It is for a look at a whole file, and so leaves out the places and the faults.
#[inline(always)]
pub(crate) fn skim<'a>(
    lines: &'a Lines,
    next: &mut Option<Place>,
) -> Option<(Place, Cow<'a, str>)> {
    loop {
        let place = (*next)?;
        let (text, records) = match first_record(lines, place) {
            (text, _, false) => (text.into(), 1),
            _ => joined(lines, place),
        };
        *next = place.after(records);
        if !is_comment(&text) && seek::non_blank(&text, 0) < text.len() {
            return Some((place, text));
        }
    }
}

#[cold]
fn joined(lines: &Lines, place: Place) -> (Cow<'_, str>, usize) {
    let text = read(lines, place).text;
    (text.to_string().into(), text.records())
}

/// The statements from a place on, without comments and blank lines.
pub(crate) fn statements(
    lines: &Lines,
    first: Place,
) -> impl Iterator<Item = (Place, Located<'_>)> {
    let mut next = first.after(0);
    std::iter::from_fn(move || {
        loop {
            let (place, statement) = (next?, read(lines, next?));
            next = place.after(statement.text.records());
            if !statement.is_comment() && !statement.is_blank() {
                return Some((place, statement.text));
            }
        }
    })
}

/// Whether an operation and its first operand start a command of CICS, SQL or DL/I.
pub(crate) fn is_command(operation: &str, operand: &str) -> bool {
    operation.eq_ignore_ascii_case("EXEC")
        && ["CICS", "SQL", "DLI"].iter().any(|language| language.eq_ignore_ascii_case(operand))
}

/// If the next record looks like a continuation, and this one has its mark one column off, a hint
/// that says so.
pub(crate) fn misplaced_mark(lines: &Lines, place: Place) -> Option<String> {
    let Format::Fixed { end, resume: Some(resume), .. } = place.format else { return None };
    let next = lines.get(place.after(1)?.line as usize)?;
    Some(seek::non_blank(next, 0))
        .filter(|&indent| indent + 1 >= resume.into() && indent < next.len())?;
    let (line, end) = (lines.get(place.line as usize)?, usize::from(end));
    let mut columns = line[offset_after(line, end - 2)..].chars().chain(std::iter::repeat(' '));
    let (column, mark) = match std::array::from_fn(|_| columns.next().unwrap_or(' ')) {
        [_, _, ' ', mark, after] if mark != ' ' && after == ' ' || USUAL_MARKS.contains(&mark) => {
            (end + 2, mark)
        }
        [before, mark, ' ', _, _]
            if mark != ' ' && before == ' ' || USUAL_MARKS.contains(&mark) =>
        {
            (end, mark)
        }
        _ => return None,
    };
    let (number, wanted) = (place.line + 1, end + 1);
    Some(format!(
        "`{mark}` is in column {column} of line {number}, but only a mark in column {wanted} continues a statement"
    ))
}

/// Under DBCS, a mark may be repeated to the left, and the text of its record ends before all of
/// them. `piece` is the record's part of the statement, and ends it.
fn drop_extended_mark(statement: &mut Statement<'_>, piece: &str, mark: char, at: Span) {
    match piece.trim_end_matches(mark) {
        "" => statement.problems.push(Problem::ExtendedTooFar.at(at)),
        text => statement.text.shorten(piece.len() - text.len()),
    }
}

fn read_continuations(
    statement: &mut Statement<'_>,
    lines: &Lines,
    mut place: Place,
    is_dbcs: bool,
) {
    let Format::Fixed { begin, end, resume: Some(resume) } = place.format else { return };
    let (end, resume) = (usize::from(end), usize::from(resume));
    let mut words = statement.text.split(' ').skip(1).filter(|word| !word.is_empty());
    let is_command = !statement.text.starts_with('*')
        && is_command(words.next().unwrap_or_default(), words.next().unwrap_or_default());
    loop {
        let line = lines.get(place.line as usize).unwrap_or_default();
        let at = offset_after(line, end);
        let Some(mark) = line[at..].chars().next().filter(|&mark| mark != ' ') else { return };
        let cause = || {
            let (column, number) = (end + 1, place.line + 1);
            format!(
                "column {column} of line {number} holds `{mark}`, so the next line was taken as a continuation"
            )
        };
        let runs_on = !line[..at].ends_with(' ') && !USUAL_MARKS.contains(&mark);
        if runs_on && statement.overrun.is_none() {
            statement.overrun = Some(cause());
        }
        if is_dbcs {
            let from = offset_after(line, resume - 1);
            drop_extended_mark(statement, &line[from..at], mark, place.span().part(from..at));
        }
        let Some(next) = place.after(1) else {
            let mark = place.span().part(at..at + 1);
            let hint =
                format!("column {} must be blank in the last record of a statement", end + 1);
            return statement.problems.push(Problem::ContinuationMissing.at(mark).hint(hint));
        };
        let line = lines.get(next.line as usize).unwrap_or_default();
        // The translators take a command from the second column on.
        let indent = line.bytes().take_while(|&byte| byte == b' ').count();
        let resume = if is_command && (1..resume - 1).contains(&indent) { 2 } else { resume };
        let (start, stop) = (offset_after(line, resume - 1), offset_after(line, end));
        let gap = offset_after(line, usize::from(begin) - 1)..start;
        if line[gap.clone()].bytes().any(|byte| byte != b' ') && statement.problems.is_empty() {
            let problem = Problem::ContinuationNotBlank(resume).at(next.span().part(gap));
            statement.problems.push(problem.hint(cause()));
        }
        let padding = end + 1 - resume - line[start..stop].chars().count();
        let joins_shifts = is_dbcs
            && statement.text.ends_with(SHIFT_IN)
            && line[start..stop].starts_with(SHIFT_OUT);
        let start = start + usize::from(joins_shifts);
        statement.text.shorten(joins_shifts.into());
        statement.text.push(&Located::new(&line[start..stop], next.span().part(start..stop)));
        statement.text.pad(padding);
        place = next;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn skimming_gives_the_statements_that_reading_gives() {
        let texts = ["", "* A", ".* A", "Ä DC F'1'", "               B"];
        let records = texts.map(|text| [text.to_owned(), format!("{text:71}X")]);
        let records = records.as_flattened();
        for pattern in 0..records.len().pow(4) {
            let record = |at| &records[pattern / records.len().pow(at) % records.len()];
            let lines: Lines = (0..4).map(record).collect();
            let (first, mut next) = (Place::start_of(&lines), Some(Place::start_of(&lines)));
            let plain =
                statements(&lines, first).map(|(place, text)| (place, text.to_string().into()));
            assert!(std::iter::from_fn(|| skim(&lines, &mut next)).eq(plain), "{lines:?}");
        }
    }
}
