//! What an editor asks of a procedure that is not run. `index` has found the statements.

mod classes;
mod heading;
mod help;
mod names;
mod offer;
mod reading;

use std::ops::Range;

use ampersat_core::index::editing::{
    Call, Change, Class, Editing, Heading, LineEdit, Offer, line_by_line, realigned_field,
};
use ampersat_core::index::{Index, Mention};
use ampersat_core::{Options, Span};
pub(crate) use reading::{Found, Reading};

impl Editing for Reading {
    fn words(&self, index: &Index, lines: Range<usize>) -> Vec<(Span, Class)> {
        classes::words(self, index, lines)
    }

    fn help(&self, word: &str, class: Class) -> Option<Heading> {
        matches!(class, Class::Statement | Class::Note).then(|| help::on(word))?
    }

    fn heading(&self, index: &Index, block: usize) -> Option<Heading> {
        heading::of(self, index, block)
    }

    fn offer(&self, index: &Index, line: usize, column: usize, _: &Options) -> Option<Offer> {
        offer::at(self, index, (line, column))
    }

    fn call_at(&self, index: &Index, line: usize, column: usize) -> Option<Call> {
        offer::call_at(self, index, (line, column))
    }

    fn renamable(&self, _: &Index, mention: &Mention) -> Result<(), String> {
        names::renamable(self, mention)
    }

    fn new_name(&self, mention: &Mention, bare: &str) -> Result<String, String> {
        names::new_name(self, mention, bare)
    }

    fn rewrite(&self, index: &Index, changes: &[Change]) -> Result<Vec<LineEdit>, String> {
        line_by_line(index, changes, self.card_width)
    }

    fn realigned(&self, index: &Index, line: usize) -> Option<(&'static str, String)> {
        realigned_field(index, line)
    }
}
