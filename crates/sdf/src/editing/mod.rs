//! What an editor asks of a job or procedure that is not run. `index` has cut it into commands.

mod classes;
mod cursor;
mod heading;
mod help;
mod names;
mod offer;
mod reading;
mod rewriting;

use std::ops::Range;

use ampersat_core::index::editing::{Call, Change, Class, Editing, Heading, LineEdit, Offer};
use ampersat_core::index::{Index, Mention};
use ampersat_core::{Options, Span};
pub(crate) use reading::Reading;

use crate::syntax::blocks::Blocks;
use crate::syntax::commands::Command;

impl Editing for Reading {
    fn words(&self, index: &Index, lines: Range<usize>) -> Vec<(Span, Class)> {
        classes::words(self, index, lines)
    }

    fn help(&self, word: &str, class: Class) -> Option<Heading> {
        help::on(word, class)
    }

    fn heading(&self, index: &Index, _: usize) -> Option<Heading> {
        heading::of(self, index)
    }

    /// Each branch of a block, and the declarations of the parameters.
    fn regions(&self) -> Vec<Range<usize>> {
        let (items, origins) = (&self.cut.items, &self.written.origins);
        let places = Blocks::of(items).places.into_iter().enumerate();
        let branches = places.filter_map(|(at, place)| {
            let block = place.block.filter(|block| block.last != at)?;
            let next = origins[block.next].lines();
            Some(
                origins[at].lines().start..if block.next == block.last {
                    next.end
                } else {
                    next.start
                },
            )
        });
        let lines = |command| Some(origins[items.iter().position(|it| it.is(command))?].lines());
        let ends =
            lines(Command::BeginParameterDeclaration).zip(lines(Command::EndParameterDeclaration));
        let all = branches.chain(ends.map(|(first, last)| first.start..last.end));
        all.map(|lines| lines.start + 1..lines.end + 1).collect()
    }

    fn offer(&self, index: &Index, line: usize, column: usize, _: &Options) -> Option<Offer> {
        offer::at(self, index, (line, column))
    }

    fn call_at(&self, index: &Index, line: usize, column: usize) -> Option<Call> {
        cursor::Cursor::at(self, index, (line, column))?.call(index, line).map(|(_, call)| call)
    }

    fn renamable(&self, _: &Index, mention: &Mention) -> Result<(), String> {
        names::renamable(mention)
    }

    fn new_name(&self, mention: &Mention, bare: &str) -> Result<String, String> {
        names::new_name(self, mention, bare)
    }

    fn rewrite(&self, index: &Index, changes: &[Change]) -> Result<Vec<LineEdit>, String> {
        rewriting::rewrite(self, index, changes)
    }

    fn realigned(&self, index: &Index, line: usize) -> Option<(&'static str, String)> {
        rewriting::realigned(self, index, line)
    }
}
