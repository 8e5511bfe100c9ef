//! The statements of a text, and which part of each record is code.

use std::iter::successors;
use std::ops::Range;

use ampersat_charset::{Charset, seek};
use ampersat_core::Limits;
use ampersat_core::index::{Index, Piece};

use crate::operations::meaning::{Directive, Meaning};
use crate::source::alphabet::Alphabet;
use crate::source::fields::{Head, Operands, operands};
use crate::source::located::Located;
use crate::source::record::{self, Format, Place};
use crate::source::scan::Syntax;

/// A text as the index has read it.
pub(crate) struct Reading {
    pub(crate) alphabet: Alphabet,
    pub(crate) codepage: Charset,
    pub(crate) limits: Limits,
    /// In the order of the text. The cards of a job and the record after REPRO have none.
    pub(crate) rows: Vec<Row>,
}

/// A statement, a comment or a blank line.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub(crate) place: Place,
    pub(crate) records: usize,
    pub(crate) role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Blank,
    Comment,
    Prototype,
    /// A line for a preprocessor or a command for a translator, whose operands have blanks.
    Foreign,
    /// With what its operation means there.
    Statement(Meaning),
}

/// One record of a statement, in columns.
pub(super) struct Record {
    pub(super) line: usize,
    /// From its first column to the last character of the name, the operation or the operands.
    /// Remarks follow.
    pub(super) code: Range<usize>,
}

impl Reading {
    pub(super) fn rows_in(&self, lines: Range<usize>) -> &[Row] {
        let first = self.rows.partition_point(|row| row.lines().end <= lines.start);
        let end = self.rows.partition_point(|row| row.lines().start < lines.end);
        &self.rows[first..end.max(first)]
    }

    pub(super) fn row_at(&self, line: usize) -> Option<Row> {
        self.rows_in(line..line + 1).first().copied()
    }
}

impl Role {
    /// How its operands are scanned, if it can have any.
    pub(super) fn syntax(self) -> Option<Syntax> {
        use Directive::*;
        match self {
            Role::Blank | Role::Comment => None,
            Role::Prototype => Some(Syntax::Value),
            Role::Foreign => Some(Syntax::Model),
            Role::Statement(Meaning::Directive(directive)) => match directive {
                Nothing | Macro | Mend | Mexit | Repro => None,
                Aread | Copy | Ictl | Iseq => Some(Syntax::Model),
                _ => Some(Syntax::Expression),
            },
            Role::Statement(meaning) => (!meaning.has_no_operands()).then_some(Syntax::Model),
        }
    }

    pub(super) fn operands<'a>(self, text: &'a Located<'_>, head: &Head) -> Operands<'a> {
        let start = head.operands;
        match self.syntax() {
            _ if self == Role::Foreign => Operands::within(
                text,
                start..seek::without_end_blanks(text).len().max(start),
                text.len(),
            ),
            Some(syntax) => operands(text, start, syntax),
            None => Operands::within(text, start..start, start),
        }
    }
}

impl Row {
    /// Counted from 1.
    pub(super) fn lines(self) -> Range<usize> {
        let first = self.place.line as usize + 1;
        first..first + self.records
    }

    pub(super) fn text(self, index: &Index) -> Located<'_> {
        record::read(&index.lines, self.place).text
    }

    /// The first column, the last column and the continuation column of its format.
    pub(super) fn columns(self) -> (usize, usize, Option<usize>) {
        match self.place.format {
            Format::Fixed { begin, end, resume } => {
                (begin.into(), end.into(), resume.map(Into::into))
            }
            Format::Free => (1, u16::MAX.into(), None),
        }
    }

    /// Its records. `text` is its own.
    pub(super) fn layout(self, index: &Index, text: &Located<'_>) -> Vec<Record> {
        let starts = successors(Some(0), |&start| text.next_record(start));
        let mut records = Vec::from_iter(self.lines().zip(starts).map(|(line, start)| {
            let first = index.piece(text.span(start..start)).columns.start;
            Record { line, code: first..first }
        }));
        if matches!(self.role, Role::Blank | Role::Comment) {
            return records;
        }
        let head = Head::of(text);
        let operands = self.role.operands(text, &head).text;
        let fields = [text.slice(head.name), text.slice(head.operation), operands];
        let spans = fields.iter().flat_map(|field| field.spans(0..field.len()));
        let pieces = spans.map(|span| index.piece(span)).filter(|piece| !piece.columns.is_empty());
        for Piece { line, columns } in pieces {
            let record = records.get_mut(line - self.lines().start);
            record.into_iter().for_each(|record| record.code.end = columns.end);
        }
        records
    }
}

impl Record {
    pub(super) fn code<'a>(&self, index: &'a Index) -> &'a str {
        index.text(&Piece { line: self.line, columns: self.code.clone() })
    }

    /// What follows the code up to the last column, with the blanks before it.
    pub(super) fn remarks<'a>(&self, index: &'a Index, last: usize) -> &'a str {
        let columns = self.code.end..last + 1;
        index.text(&Piece { line: self.line, columns }).trim_end_matches(' ')
    }
}
