//! What an editor asks of a text that is not run. `index` has found the statements.

mod classes;
mod cursor;
mod heading;
mod help;
mod marks;
mod names;
mod offer;
mod reading;
mod rewriting;

use std::ops::Range;

use ampersat_core::index::editing::{Call, Change, Class, Editing, Heading, LineEdit, Offer};
use ampersat_core::index::{Index, Mention};
use ampersat_core::{Options, Span};
pub(crate) use reading::{Reading, Role, Row};

impl Editing for Reading {
    fn words(&self, index: &Index, lines: Range<usize>) -> Vec<(Span, Class)> {
        classes::words(self, index, lines)
    }

    fn help(&self, word: &str, class: Class) -> Option<Heading> {
        help::on(word, class)
    }

    fn heading(&self, index: &Index, block: usize) -> Option<Heading> {
        heading::of(self, index, block)
    }

    fn offer(&self, index: &Index, line: usize, column: usize, options: &Options) -> Option<Offer> {
        offer::at(self, index, (line, column), options)
    }

    fn call_at(&self, index: &Index, line: usize, column: usize) -> Option<Call> {
        cursor::call_at(self, index, (line, column))
    }

    fn renamable(&self, index: &Index, mention: &Mention) -> Result<(), String> {
        names::renamable(self, index, mention)
    }

    fn new_name(&self, mention: &Mention, bare: &str) -> Result<String, String> {
        names::new_name(mention, bare, self.alphabet)
    }

    fn rewrite(&self, index: &Index, changes: &[Change]) -> Result<Vec<LineEdit>, String> {
        rewriting::rewrite(self, index, changes)
    }

    fn realigned(&self, index: &Index, line: usize) -> Option<(&'static str, String)> {
        marks::realigned(self, index, line)
    }
}
