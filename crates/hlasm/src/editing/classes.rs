//! The classes of the words in a statement.

use std::ops::Range;

use ampersat_core::index::Index;
use ampersat_core::index::editing::Class;
use ampersat_core::{SourceId, Span};

use super::help::{FUNCTIONS, OPERATORS};
use super::reading::{Reading, Role, Row};
use crate::lower::prologue::{PROCESS, process_options};
use crate::macros::system::System;
use crate::operations::meaning::Meaning;
use crate::source::alphabet::Alphabet;
use crate::source::fields::Head;
use crate::source::located::Located;
use crate::source::scan::Syntax;
use crate::source::words::{self, Word};

struct Painter<'a> {
    index: &'a Index,
    alphabet: Alphabet,
    functions: Vec<&'static str>,
    operators: Vec<&'static str>,
    words: Vec<(Span, Class)>,
}

pub(super) fn words(reading: &Reading, index: &Index, lines: Range<usize>) -> Vec<(Span, Class)> {
    let (functions, operators) = (FUNCTIONS.names(), OPERATORS.names());
    let mut painter =
        Painter { index, alphabet: reading.alphabet, functions, operators, words: Vec::new() };
    reading.rows_in(lines).iter().for_each(|&row| painter.row(row));
    painter.words
}

impl Painter<'_> {
    fn columns(&mut self, line: usize, columns: Range<usize>, class: Class) {
        let byte = |column| self.index.before(line, column).len();
        let bytes = byte(columns.start)..byte(columns.end);
        if !bytes.is_empty() {
            self.words.push((Span::new(SourceId::default(), line - 1, bytes), class));
        }
    }

    fn bytes(&mut self, field: &Located<'_>, range: Range<usize>, class: Class) {
        self.words.extend(field.spans(range).map(|span| (span, class)));
    }

    fn row(&mut self, row: Row) {
        let (text, (first, last, resume)) = (row.text(self.index), row.columns());
        let margin = last + 1 + usize::from(resume.is_some());
        for record in row.layout(self.index, &text) {
            self.columns(record.line, 1..first, Class::Margin);
            self.columns(record.line, record.code.end..last + 1, Class::Comment);
            self.columns(record.line, last + 1..margin, Class::Continuation);
            self.columns(record.line, margin..usize::MAX, Class::Margin);
        }
        if matches!(row.role, Role::Blank | Role::Comment) {
            if process_options(&text).is_some() {
                self.bytes(&text, 0..PROCESS.len(), Class::Statement);
                self.bytes(&text, PROCESS.len()..text.len(), Class::Keyword);
            }
            return;
        }
        let head = Head::of(&text);
        match row.role {
            Role::Prototype | Role::Statement(Meaning::Unknown | Meaning::Macro(_)) => {}
            Role::Statement(Meaning::Machine { .. }) => {
                self.bytes(&text, head.operation.clone(), Class::Instruction)
            }
            _ => self.bytes(&text, head.operation.clone(), Class::Statement),
        }
        self.field(&text.slice(0..head.operation.end), false);
        let is_expression = row.role.syntax() == Some(Syntax::Expression);
        self.field(&row.role.operands(&text, &head).text, is_expression);
    }

    fn field(&mut self, field: &Located<'_>, is_expression: bool) {
        let words = words::words(field, is_expression, self.alphabet);
        for (number, (word, range)) in words.iter().enumerate() {
            let (mut range, after) = (range.clone(), &field[range.end..]);
            let is_among = |names: &[&str]| {
                is_expression
                    && names.binary_search(&&*field[range.clone()].to_ascii_uppercase()).is_ok()
            };
            let starts_string = words.get(number + 1).is_some_and(|next| next.0 == Word::String);
            let class = match word {
                Word::String => Class::String,
                Word::Number => Class::Number,
                Word::Variable if System::named(&field[range.clone()]).is_some() => {
                    Class::SystemVariable
                }
                Word::Name { .. } if is_among(&self.operators) => Class::Operator,
                Word::Name { .. } if is_among(&self.functions) => Class::Function,
                Word::Name { .. } if after.starts_with('\'') && starts_string => Class::String,
                Word::Name { .. } if after.starts_with('\'') => {
                    range.end += 1;
                    Class::Operator
                }
                _ => continue,
            };
            self.bytes(field, range, class);
        }
    }
}
