//! The statements of a procedure, and where their parts are.

use std::ops::Range;

use ampersat_core::index::Index;
use ampersat_core::{SourceId, Span};
use foldhash::HashMap;

use crate::syntax::names::Statement;
use crate::syntax::parts::{Origin, Pair, Parts};
use crate::syntax::{Rule, Syntax};

/// A procedure as the index has read it.
#[derive(Default)]
pub(crate) struct Reading {
    /// In the order of the text.
    pub(crate) statements: Vec<Found>,
    /// The lines that have parameters, with digits in their place.
    pub(crate) filled: HashMap<usize, String>,
    /// If its lines are cards, how many columns of each are text.
    pub(crate) card_width: Option<usize>,
    /// Whether some statement counts from one string variable to another.
    pub(crate) counts_strings: bool,
}

/// A statement. Its offsets are bytes of its line.
pub(crate) struct Found {
    /// Counted from 1.
    pub(crate) line: usize,
    pub(crate) block: usize,
    /// Where its first statement symbol is.
    pub(crate) start: usize,
    /// Its name as it is written, which `@SET` may lack.
    pub(crate) name: Range<usize>,
    /// Where its line ends, without a sequence field.
    pub(crate) end: usize,
    /// `None` if the name is unknown or only a sign.
    pub(crate) statement: Option<Statement>,
    /// That of its operands.
    pub(crate) rule: Rule,
    pub(crate) syntax: Syntax,
}

impl Reading {
    pub(super) fn statements_in(&self, lines: Range<usize>) -> &[Found] {
        let first = self.statements.partition_point(|found| found.line < lines.start);
        let end = self.statements.partition_point(|found| found.line < lines.end);
        &self.statements[first..end.max(first)]
    }

    /// A statement's operands, with digits for the parameters.
    pub(super) fn operands<'a>(&'a self, index: &'a Index, found: &Found) -> &'a str {
        let line = self.filled.get(&found.line).map_or(index.line(found.line), String::as_str);
        line.get(found.name.end..found.end).unwrap_or_default().trim_end_matches(' ')
    }
}

impl Found {
    pub(super) fn span(&self, bytes: Range<usize>) -> Span {
        Span::new(SourceId::default(), self.line - 1, bytes)
    }
}

/// The parts of prepared operands, if they are right.
pub(super) fn parts(rule: Rule, prepared: &str) -> Option<impl Iterator<Item = Pair<'_>>> {
    Parts::parse(rule, prepared, Origin { span: Span::default(), is_exact: false }).ok()
}
