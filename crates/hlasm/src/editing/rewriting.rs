//! Changing words of a statement while its marks, sequence fields and remarks keep their columns.
//!
//! The code of a statement lies in *runs*. Within a run it fills each record to the last column and
//! goes on in the next. A run ends where remarks may follow. Only runs that change are cut anew.

use std::ops::Range;

use ampersat_core::index::editing::{Change, LineEdit, changed};
use ampersat_core::index::{Index, Piece};

use super::reading::{Reading, Record, Role, Row};
use crate::operations::meaning::Meaning;
use crate::source::fields::Head;
use crate::source::located::Located;
use crate::source::output::{MOST_RECORDS, mark_after};
use crate::source::record::{Place, RECORD_LENGTH, offset_after};
use crate::source::scan::{Mark, Scanner, Syntax};

pub(super) fn rewrite(
    reading: &Reading,
    index: &Index,
    mut changes: &[Change],
) -> Result<Vec<LineEdit>, String> {
    let mut edits = Vec::new();
    while let Some(line) = changes.first().map(|first| first.piece.line) {
        let row = reading.row_at(line).ok_or_else(|| format!("line {line} is no statement"))?;
        let own;
        (own, changes) =
            changes.split_at(changes.partition_point(|it| it.piece.line < row.lines().end));
        let text = Statement::new(index, row, own).rewritten();
        let text = text.map_err(|reason| format!("the statement in line {line} {reason}"))?;
        edits.push(LineEdit { lines: row.lines(), text });
    }
    Ok(edits)
}

struct Statement<'a> {
    index: &'a Index,
    row: Row,
    records: Vec<Record>,
    changes: Vec<Change>,
    /// The line in which the operation ends.
    operation_line: usize,
    /// How many records there are up to the last that has code.
    with_code: usize,
    /// Comments for the remarks that have no room left in the statement.
    comments: Vec<String>,
    lines: Vec<String>,
    /// The code that those lines are meant to have.
    code: String,
}

fn width(text: &str) -> usize {
    text.chars().count()
}

impl<'a> Statement<'a> {
    fn new(index: &'a Index, row: Row, changes: &[Change]) -> Statement<'a> {
        let text = row.text(index);
        let mut records = row.layout(index, &text);
        if row.role == Role::Foreign {
            let blanks = |code: &str| code.len() - code.trim_end_matches(' ').len();
            records.iter_mut().for_each(|record| record.code.end -= blanks(record.code(index)));
        }
        // A word may be added after the code.
        for Change { piece, .. } in changes {
            let code = &mut records[piece.line - row.lines().start].code;
            code.end = code.end.max(piece.columns.end);
        }
        let end = Head::of(&text).operation.end.saturating_sub(1);
        Statement {
            index,
            row,
            with_code: records
                .iter()
                .rposition(|it| !it.code.is_empty())
                .map_or(0, |last| last + 1),
            records,
            changes: aligned(index, &text, changes),
            operation_line: index.piece(text.span(end..end)).line,
            comments: Vec::new(),
            lines: Vec::new(),
            code: String::new(),
        }
    }

    /// The syntax of its operands, if they may go on in the next record after any comma.
    fn alternative_format(&self) -> Option<Syntax> {
        let syntax = self.row.role.syntax()?;
        let is_call = self.row.role == Role::Statement(Meaning::Unknown);
        (is_call || syntax != Syntax::Model).then_some(syntax)
    }

    fn changes_in(&self, line: usize) -> &[Change] {
        let rest = &self.changes[self.changes.partition_point(|it| it.piece.line < line)..];
        &rest[..rest.partition_point(|it| it.piece.line == line)]
    }

    fn rewritten(mut self) -> Result<Vec<String>, &'static str> {
        let (mut start, mut is_recut) = (0, false);
        let flows = |record: &Record| record.code.end > self.row.columns().1;
        let ends = Vec::from_iter((1..=self.records.len()).filter(|&end| {
            end >= self.with_code
                || self.row.role == Role::Foreign
                || !flows(&self.records[end - 1])
        }));
        for end in ends {
            let before = self.lines.len();
            if self.run(start..end)? {
                is_recut |= end - start > 1 || self.lines.len() > before + 1;
            }
            start = end;
        }
        let old = || self.row.lines().map(|line| self.index.line(line));
        // A tab is one column only in a record of exactly 80.
        if self.lines.iter().any(|line| line.contains('\t') && width(line) != RECORD_LENGTH) {
            return Err("has a tab that would no longer count as one column");
        }
        if is_recut && old().any(|line| line.contains(['\u{E}', '\u{F}'])) {
            return Err("has double-byte characters, and would have to be continued anew");
        }
        let most = MOST_RECORDS.max(self.records.len());
        if self.alternative_format().is_none() && self.lines.len() > most {
            return Err("would have too many continuation lines");
        }
        if (is_recut || self.records.len() > 1) && !self.reads_as_meant() {
            return Err("cannot be continued so that it means the same");
        }
        Ok([self.comments, self.lines].concat())
    }

    /// Whether the reader finds the code that was meant in the new lines.
    fn reads_as_meant(&self) -> bool {
        let mut new = Index::default();
        new.lines = std::sync::Arc::new(self.lines.iter().map(String::as_str).collect());
        let place = Place { format: self.row.place.format, ..Place::start_of(&new.lines) };
        let role = if self.row.role == Role::Blank { Role::Foreign } else { self.row.role };
        let row = Row { place, records: self.lines.len(), role };
        let records = row.layout(&new, &row.text(&new));
        let found = records.iter().flat_map(|record| record.code(&new).chars());
        let is_word = |character: &char| *character != ' ';
        let has_operands = |row: Row, index| {
            let text = row.text(index);
            !row.role.operands(&text, &Head::of(&text)).text.is_empty()
        };
        found.filter(is_word).eq(self.code.chars().filter(is_word))
            && (has_operands(row, &new) || !has_operands(self.row, self.index))
    }

    /// Adds the lines of a run, and says whether it has changed.
    fn run(&mut self, run: Range<usize>) -> Result<bool, &'static str> {
        let (index, records) = (self.index, &self.records[run.clone()]);
        let new = |it: &Record| changed(it.code(index), it.code.start, self.changes_in(it.line));
        let code = String::from_iter(records.iter().map(new));
        self.code += &code;
        if records.iter().all(|record| self.changes_in(record.line).is_empty()) {
            self.lines.extend(records.iter().map(|record| index.line(record.line).to_owned()));
            return Ok(false);
        }
        let mut bodies = self.cut(&code, run.clone())?;
        self.place_remarks(&mut bodies, run.clone());
        self.frame(&bodies, run);
        Ok(true)
    }

    /// A run's code as the parts that its records take, each with its first column.
    fn cut(&self, code: &str, run: Range<usize>) -> Result<Vec<(usize, String)>, &'static str> {
        let ((_, last, resume), first) = (self.row.columns(), &self.records[run.start]);
        let mut commas = Vec::new();
        // Code that has flowed goes on flowing, and so keeps its records.
        if let Some(syntax) = self.alternative_format()
            && run.len() == 1
            && first.line >= self.operation_line
            && (run.start == 0 || first.line > self.operation_line)
        {
            let start = if run.start == 0 { Head::of(code).operands } else { 0 };
            let mut scanner = Scanner::new(code, start, syntax);
            while let Some((mark, at)) = scanner.next() {
                let may_break = scanner.depth == 0 || syntax != Syntax::Expression;
                commas.extend((mark == Mark::Comma && may_break).then_some(at + 1));
            }
        }
        let (mut bodies, mut column, mut start) = (Vec::new(), first.code.start, 0);
        loop {
            let full = start + offset_after(&code[start..], (last + 1).saturating_sub(column));
            let comma =
                commas.iter().rfind(|&&end| start < end && end <= full && full < code.len());
            let end = comma.copied().unwrap_or(full);
            bodies.push((column, code[start..end].to_owned()));
            if end == code.len() {
                return Ok(bodies);
            }
            if self.row.role == Role::Foreign {
                return Err("would not fit, and is not for the assembler to continue");
            }
            (column, start) =
                (resume.ok_or("would not fit, and ICTL allows no continuation")?, end);
        }
    }

    /// Puts a run's remarks in their old column, or as near to it as there is room.
    fn place_remarks(&mut self, bodies: &mut Vec<(usize, String)>, run: Range<usize>) {
        let ((first, last, resume), old) = (self.row.columns(), &self.records[run.end - 1]);
        let spaced = old.remarks(self.index, last);
        let remarks = spaced.trim_start_matches(' ');
        let Some((column, body)) = bodies.last_mut().filter(|_| !remarks.is_empty()) else {
            return;
        };
        let (gap, latest) = (spaced.len() - remarks.len(), last + 1 - width(remarks));
        let indent = |earliest: usize| {
            (earliest <= latest).then(|| (old.code.end + gap).clamp(earliest, latest))
        };
        let end = *column + width(body);
        if let Some(start) = indent(end + gap.min(1)) {
            return body.extend([&*" ".repeat(start - end), remarks]);
        }
        // After a comma, or in the continuation column, they would look like operands.
        let is_last = run.end >= self.with_code && !body.ends_with(',');
        match resume.filter(|_| is_last).and_then(|resume| Some((resume, indent(resume + 1)?))) {
            Some((resume, start)) => bodies.push((resume, " ".repeat(start - resume) + remarks)),
            None => self.comments.push(format!("{:1$}.* {remarks}", "", first - 1)),
        }
    }

    /// Adds the records for a run's bodies, with the margins and marks of its old records.
    fn frame(&mut self, bodies: &[(usize, String)], run: Range<usize>) {
        let (index, last, records) = (self.index, self.row.columns().1, &self.records[run]);
        let part = |line, columns| index.text(&Piece { line, columns });
        let mark = |line| part(line, last + 1..last + 2).chars().next().filter(|&mark| mark != ' ');
        for (number, (column, body)) in bodies.iter().enumerate() {
            // A new record has no old line, and line 0 is empty.
            let old = records.get(number).map_or(0, |record| record.line);
            let mark = match number + 1 < bodies.len() {
                true => mark(old).unwrap_or(mark_after(body)),
                false => mark(records[records.len() - 1].line).unwrap_or(' '),
            };
            let text = format!("{:1$}{body}", part(old, 1..*column), column - 1);
            let line = format!("{text:last$}{mark}{}", part(old, last + 2..usize::MAX));
            let padded = if index.line(old).ends_with(' ') { width(index.line(old)) } else { 0 };
            let kept = if body.ends_with(' ') { width(&text) } else { 0 };
            self.lines.push(format!(
                "{:1$}",
                line.trim_end_matches(' '),
                padded.min(RECORD_LENGTH).max(kept)
            ));
        }
    }
}

/// The changes, and those of the blanks between the first fields that keep each in its column.
fn aligned(index: &Index, text: &Located<'_>, changes: &[Change]) -> Vec<Change> {
    let (head, mut all) = (Head::of(text), changes.to_vec());
    let end = text.next_record(0).unwrap_or(text.len());
    let gaps = [head.name.end..head.operation.start, head.operation.end..head.operands];
    for gap in gaps.into_iter().filter(|gap| gap.start > 0 && !gap.is_empty() && gap.end < end) {
        let piece = index.piece(text.span(gap));
        let is_before =
            |it: &Change| (it.piece.line, it.piece.columns.start) < (piece.line, piece.columns.end);
        let before = &all[..all.partition_point(is_before)];
        if before.iter().any(|it| it.piece.columns.end > piece.columns.start) {
            continue;
        }
        let (old, new) = before.iter().fold((piece.columns.len(), 0), |(old, new), it| {
            (old + it.piece.columns.len(), new + width(&it.text))
        });
        all.insert(
            before.len(),
            Change { piece, text: " ".repeat(old.saturating_sub(new).max(1)) },
        );
    }
    all
}
