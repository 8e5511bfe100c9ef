//! What a front end may do besides lowering and performing, in a small trait each.
//!
//! The package `ampersat` does not export these, so they are free to change.

#![allow(unused_variables, reason = "the names are documentation")]

use std::any::Any;
use std::ops::Range;
use std::panic::RefUnwindSafe;

use ampersat_charset::Lines;

use crate::index::Indexer;
use crate::{Context, Flow, Position, Reach, Rejection, Role, Scope, SourceId, Step, Value};

/// What can be told of a text without a session.
pub trait Detection: Sync + RefUnwindSafe {
    /// Whether its sources hold other dialects as data. It is then told by a source's first line,
    /// and only if no other dialect is.
    fn is_outer(&self) -> bool {
        false
    }

    /// Why a text is no source of this dialect, though some of its lines may be typical.
    fn objection(&self, lines: &Lines) -> Option<&'static str> {
        None
    }

    /// Why a file is no source of this dialect, though it has the extension of one.
    fn other_language(&self, lines: &Lines) -> Option<&'static str> {
        None
    }

    /// The name of which that of a missing member may be a misspelling. `known` are the members
    /// that exist.
    fn meant_by(&self, missing: &str, known: &[&str]) -> Option<String> {
        None
    }

    /// Whether the text around an included member may take away the cause of a message that the
    /// member gives on its own.
    fn rests_on_includer(&self, code: &str) -> bool {
        false
    }

    /// Whether a line is only a comment.
    fn is_comment(&self, line: &str) -> bool {
        false
    }

    /// What a source is there for. `member` is its name, if it was found in a library.
    fn role(&self, lines: &Lines, member: Option<&str>) -> Role {
        Role::Program
    }

    /// The steps of a file that is one of its jobs. `None` if the file is none.
    fn steps(&self, lines: &Lines) -> Option<Vec<Step>> {
        None
    }

    /// Whether the next line of a file goes on with the statement of this one.
    fn is_continued(&self, line: &str) -> bool {
        false
    }

    /// What counts of a line of its output when two runs are compared. A comment has nothing.
    fn essence(&self, line: &str) -> Option<String> {
        Some(line.to_owned())
    }

    /// Tells of the statements and names in some lines of a text, which make up a block.
    fn index(&self, lines: Range<usize>, block: usize, indexer: &mut Indexer) {}
}

impl Detection for () {}

/// For a dialect that starts another as its guest, or is started as one.
pub trait Guests {
    /// The state that the two have in common, and that is lent to the guest for each turn.
    fn shared(&mut self) -> &mut dyn Any;

    /// Swaps that state with `other`, if the two are of one type.
    fn exchange(&mut self, other: &mut dyn Any);

    /// If a file is a job of another dialect, which starts this one for its steps, that dialect's
    /// name and the source to give it.
    fn job(&self, source: SourceId, cx: &mut Context) -> Option<(&'static str, SourceId)> {
        None
    }
}

/// What a debugger asks of a run that stands before a statement, and an editor of a session
/// between its runs. `E` is the dialect's effect.
pub trait Debugging<E> {
    /// What is shown of the innermost call. If there are none, its variables are shown.
    fn scopes(&mut self, cx: &mut Context) -> Vec<Scope> {
        Vec::new()
    }

    /// Some entries of one of the scopes. Without an answer, the variables are shown.
    fn entries(
        &mut self,
        scope: &str,
        range: Range<usize>,
        cx: &mut Context,
    ) -> Option<Vec<(String, Value)>> {
        None
    }

    /// What an expression takes. One that changes nothing is lowered in the run that goes on,
    /// which saves a replay. It must then make no variable, array or fact.
    fn reach(&mut self, expression: &str, cx: &Context) -> Reach;

    /// Performs an effect of such an expression, unless that would change the run after all.
    fn perform_in_place(&mut self, effect: &E, cx: &mut Context)
    -> Option<Result<Flow, Rejection>>;

    /// Leaves the innermost call, only to show its caller, and says where that would go on.
    fn look_outwards(&mut self, cx: &mut Context) -> Option<Position>;

    /// The source that a call or an inclusion would read, and the member's first line, from 0.
    fn member(
        &mut self,
        name: &str,
        is_called: bool,
        cx: &mut Context,
    ) -> Option<(SourceId, usize)>;

    /// The names of the members in the libraries.
    fn member_names(&self) -> Vec<String> {
        Vec::new()
    }

    /// What is known of a symbol, each with a heading.
    fn attributes(&mut self, symbol: &str, cx: &mut Context) -> Vec<(&'static str, String)> {
        Vec::new()
    }
}
