//! Statements that have nothing to evaluate: comments, and instructions without a variable symbol.
//!
//! Most of a real program is such, and runs once. So it is not lowered: its fields are found where
//! it lies, and its record is its output. Whatever may deserve a message on its form is left to
//! lowering, which must give the same result for all the rest.

use std::ops::Range;
use std::rc::Rc;

use ampersat_charset::seek::{self, Chunk};
use ampersat_core::{Context, Flow, Position, Rejection, inner};

use super::parts::Parts;
use crate::lower::prologue::{bears_on_prologue, print_comment};
use crate::macros::body::BodyStatement;
use crate::operations::meaning::Meaning;
use crate::perform::line::Generated;
use crate::settings::Prologue;
use crate::source::fields::Head;
use crate::source::key::Key;
use crate::source::preprocessor::inclusion;
use crate::source::record;
use crate::source::scan::{Mark, Scanner, Syntax};

/// Where the operands are, unless a string among them is not closed.
#[inline]
fn operands(text: &str, start: usize, meaning: Meaning) -> Option<Range<usize>> {
    if meaning.has_no_operands() {
        return Some(text.len()..text.len());
    }
    let end = seek::first(text.as_bytes(), start, |bytes| bytes.are(b' ') | bytes.are(b'\''));
    if text.as_bytes().get(end) != Some(&b'\'') {
        return Some(start..end);
    }
    let mut scanner = Scanner::new(text, start, Syntax::Model);
    let end = scanner.find(|&(mark, _)| mark == Mark::Blank).map_or(text.len(), |(_, at)| at);
    (!scanner.in_string()).then_some(start..end)
}

impl Parts {
    /// Carries out the statement at a position, if it is plain.
    #[inline]
    pub(super) fn pass(
        &mut self,
        position: Position,
        cx: &mut Context,
    ) -> Option<Result<Flow, Rejection>> {
        let (place, next) = match self.calls.running() {
            None => self.open.place_and_next(position)?,
            Some(running) => match self.macros[running].body().get(position)? {
                BodyStatement { place, directive: None } => (place, position + 1),
                BodyStatement { directive: Some(_), .. } => return None,
            },
        };
        let lines = Rc::clone(cx.lines(place.source));
        let (record, whole) =
            record::lone(&lines, place).filter(|lone| !lone.0.starts_with('&'))?;
        let text = seek::without_end_blanks(record);
        if self.settings.prologue() == Prologue::InSource
            && bears_on_prologue(record, &self.settings)
        {
            return None;
        }
        if text.is_empty() || record::is_comment(text) {
            return Some(
                inner::begin_unlowered(cx, whole, next).and_then(|()| self.comment(text, cx)),
            );
        }
        let are_special = |bytes: Chunk| bytes.are(b'&') | bytes.are_high();
        if text.starts_with('.') || seek::any(text.as_bytes(), are_special) {
            return None;
        }
        let head = Head::of(text);
        if head.operation.is_empty() || inclusion(text, &head).is_some() {
            return None;
        }
        let operation = self.operations.index(Key::of(&text[head.operation.clone()]), cx);
        let meaning @ (Meaning::Machine { .. } | Meaning::Instruction(_)) =
            self.operations.get(operation).meaning
        else {
            return None;
        };
        let operands = operands(text, head.operands, meaning)?;
        self.open.leave_start();
        Some(inner::begin_unlowered(cx, whole, next).and_then(|()| {
            inner::point_at(cx, whole.part(head.operation.start..operands.end));
            self.calls.numbering_mut().count_generated();
            let statement = Generated::as_written(text, head.name, operands, whole);
            self.issue(&statement, operation, cx)
        }))
    }

    fn comment(&mut self, text: &str, cx: &mut Context) -> Result<Flow, Rejection> {
        if text.starts_with('*') {
            self.calls.numbering_mut().count_generated();
            print_comment(text, &self.settings, cx)?;
        }
        Ok(Flow::Next)
    }
}
