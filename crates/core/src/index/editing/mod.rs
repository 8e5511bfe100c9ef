//! What an editor asks of a text that is not run: the classes of its words, help, what may be
//! typed, and edits that keep to the dialect's columns.
//!
//! While a front end indexes a text, it may leave what it has read with the [`Indexer`], as an
//! [`Editing`]. The methods of [`Index`] here pass each question on to the dialect of its place.
//!
//! [`Indexer`]: super::Indexer

#![allow(unused_variables, reason = "the names are documentation")]

mod cards;
mod folds;
mod heading;
mod manual;
mod rewriting;
mod tokens;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

pub use cards::{SEQUENCE_FIELD, displaced_field, realigned_field, with_tail_at};
pub use folds::Fold;
pub use heading::{Heading, Parameter, Passing, leading_comment};
pub use manual::{Entry, Manual};
pub use rewriting::{Change, LineEdit, changed, line_by_line};
pub use tokens::{Class, Token};

use super::{Index, Mention, Piece, Sort, Statement};
use crate::{Options, Span};

/// What a front end knows of a text that it has indexed. Lines and columns count from 1, and an
/// `Err` is a refusal in plain words.
pub trait Editing: Send + Sync {
    /// The classes of the words in some lines. A later one covers an earlier one, and the index's
    /// own names are added afterwards. Words of other lines do no harm.
    fn words(&self, index: &Index, lines: Range<usize>) -> Vec<(Span, Class)> {
        Vec::new()
    }

    /// The syntax and meaning of one of those words.
    fn help(&self, word: &str, class: Class) -> Option<Heading> {
        None
    }

    /// How the routine of a block is called.
    fn heading(&self, index: &Index, block: usize) -> Option<Heading> {
        None
    }

    /// The lines that belong together, apart from the index's blocks and statements.
    fn regions(&self) -> Vec<Range<usize>> {
        Vec::new()
    }

    /// What may be typed at a place.
    fn offer(&self, index: &Index, line: usize, column: usize, options: &Options) -> Option<Offer> {
        None
    }

    /// The innermost call whose operands hold a place.
    fn call_at(&self, index: &Index, line: usize, column: usize) -> Option<Call> {
        None
    }

    /// Whether a name may be changed at all.
    fn renamable(&self, index: &Index, mention: &Mention) -> Result<(), String> {
        Err("names of this dialect cannot be changed".to_owned())
    }

    /// Checks a new name, which has no `&` or `.` before it, and gives it as it is compared.
    fn new_name(&self, mention: &Mention, bare: &str) -> Result<String, String> {
        Ok(bare.to_owned())
    }

    /// The lines after some changes, which are in order and do not overlap.
    fn rewrite(&self, index: &Index, changes: &[Change]) -> Result<Vec<LineEdit>, String> {
        line_by_line(index, changes, None)
    }

    /// If typing has moved what belongs in fixed columns of a line, what that is and the line with
    /// it back in place.
    fn realigned(&self, index: &Index, line: usize) -> Option<(&'static str, String)> {
        None
    }
}

/// A text, or a step of a job, with what its front end knows of it.
#[derive(Clone)]
pub(super) struct Part {
    /// Its outermost block. It has all further blocks up to that of the next part.
    pub(super) block: usize,
    pub(super) lines: Range<usize>,
    pub(super) editing: Arc<dyn Editing>,
}

impl fmt::Debug for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "lines {:?}", self.lines)
    }
}

/// What may be typed at a place.
#[derive(Debug, Clone)]
pub struct Offer {
    /// What has been typed of the word, which a suggestion replaces.
    pub typed: Piece,
    /// The words of the dialect, and the names of this text.
    pub suggestions: Vec<Suggestion>,
    /// The sorts of names that other texts may add.
    pub sorts: Vec<Sort>,
    /// The number of the mention that calls a routine, if a keyword of that routine may stand here.
    pub keywords_of: Option<usize>,
}

impl Offer {
    /// Nothing yet, for a word of which `typed` stands before a place.
    pub fn before(line: usize, column: usize, typed: &str) -> Offer {
        let start = column.saturating_sub(typed.chars().count()).max(1);
        let typed = Piece { line, columns: start..column };
        Offer { typed, suggestions: Vec::new(), sorts: Vec::new(), keywords_of: None }
    }

    /// Adds a word.
    pub fn add(&mut self, text: impl Into<String>, class: Class, help: Option<Heading>) {
        self.suggestions.push(Suggestion { text: text.into(), class, help });
    }

    /// Adds the name of each of some mentions once, unless it is the very word that is being typed.
    pub fn add_names<'a>(&mut self, mentions: impl Iterator<Item = &'a Mention>) {
        let mut seen = foldhash::HashSet::default();
        for mention in mentions.filter(|one| one.spelling != super::Spelling::Made) {
            let Piece { line, columns } = &mention.start;
            let is_typed = *line == self.typed.line && columns.contains(&self.typed.columns.start);
            if !is_typed && seen.insert(&mention.name) {
                self.add(&*mention.name, Class::Name(mention.sort), None);
            }
        }
    }
}

/// A word that may be typed.
#[derive(Debug, Clone)]
#[allow(missing_docs, reason = "the names say it")]
pub struct Suggestion {
    pub text: String,
    pub class: Class,
    pub help: Option<Heading>,
}

/// What is called.
#[derive(Debug, Clone)]
pub enum Callee {
    /// The routine or member that the mention of this number names.
    Named(usize),
    /// A statement or function of the dialect.
    BuiltIn(Heading),
}

/// A place in the operands of a call.
#[derive(Debug, Clone)]
pub struct Call {
    /// What is called.
    pub callee: Callee,
    /// How many operands without a keyword stand before the place.
    pub position: usize,
    /// The keyword of the operand at the place, as it is compared.
    pub keyword: Option<String>,
}

impl Index {
    /// A line, or nothing if the text has none of that number.
    pub fn line(&self, line: usize) -> &str {
        line.checked_sub(1).and_then(|line| self.lines.get(line)).unwrap_or_default()
    }

    /// What stands before a column in a line.
    pub fn before(&self, line: usize, column: usize) -> &str {
        let text = self.line(line);
        let count = column.saturating_sub(1).min(text.len());
        match text.as_bytes()[..count].is_ascii() {
            true => &text[..count],
            false => text.char_indices().nth(count).map_or(text, |(end, _)| &text[..end]),
        }
    }

    /// What stands at a piece.
    pub fn text(&self, Piece { line, columns }: &Piece) -> &str {
        let start = self.before(*line, columns.start).len();
        self.before(*line, columns.end).get(start..).unwrap_or_default()
    }

    /// Where a span of this text is.
    pub fn piece(&self, span: Span) -> Piece {
        let line = span.line as usize + 1;
        Piece { line, columns: span.exact_columns(self.line(line)) }
    }

    /// The last statement that has a part in a line.
    pub fn statement_at(&self, line: usize) -> Option<&Statement> {
        let after = self.statements.partition_point(|statement| statement.lines.start <= line);
        self.statements[..after].last().filter(|statement| statement.lines.contains(&line))
    }

    /// The number of the block of a line's statement, or else of the innermost that has the line.
    pub fn block_at(&self, line: usize) -> usize {
        let around = || self.blocks.iter().rposition(|block| block.lines.contains(&line));
        self.statement_at(line).map(|statement| statement.block).or_else(around).unwrap_or(0)
    }

    /// The number of a mention of a line's statement that calls something.
    pub fn call_in(&self, line: usize) -> Option<usize> {
        let is_call = |&number: &usize| self.mentions[number].access == super::Access::Called;
        self.mention_numbers(line).find(is_call)
    }

    /// The parts that have some of these lines: the text, and then its steps.
    fn parts_in(&self, lines: Range<usize>) -> impl DoubleEndedIterator<Item = &Part> {
        let steps = self.parts.get(1..).unwrap_or_default();
        let first = steps.partition_point(|step| step.lines.end <= lines.start);
        let end = steps.partition_point(|step| step.lines.start < lines.end).max(first);
        self.parts.first().into_iter().chain(&steps[first..end])
    }

    /// The first answer of the parts that have a line, from the innermost on.
    fn ask_at<T>(&self, line: usize, ask: impl Fn(&dyn Editing) -> Option<T>) -> Option<T> {
        self.lines.get(line.checked_sub(1)?)?;
        self.parts_in(line..line + 1).rev().find_map(|part| ask(&*part.editing))
    }

    fn part_of(&self, block: usize) -> Option<&dyn Editing> {
        let after = self.parts.partition_point(|part| part.block <= block);
        Some(&*self.parts[after.checked_sub(1)?].editing)
    }

    /// How the macro or procedure of a block is called. A file that is a procedure is block 0.
    pub fn heading(&self, block: usize) -> Option<Heading> {
        self.blocks.get(block)?;
        self.part_of(block)?.heading(self, block)
    }

    /// The word of the dialect at a character or just before it, and a few lines on that word.
    pub fn help(&self, line: usize, column: usize) -> Option<(Piece, Heading)> {
        let tokens = self.tokens(line..line.saturating_add(1));
        let covering = |column| tokens.iter().find(|token| token.piece.columns.contains(&column));
        let Token { piece, class, .. } =
            covering(column).or_else(|| covering(column.checked_sub(1)?))?;
        Some((piece.clone(), self.ask_at(line, |part| part.help(self.text(piece), *class))?))
    }

    /// What may be typed before a column. `options` are those of a run.
    pub fn offer(&self, line: usize, column: usize, options: &Options) -> Option<Offer> {
        let column = self.before(line, column).chars().count() + 1;
        self.ask_at(line, |part| part.offer(self, line, column, options))
    }

    /// The innermost call whose operands hold the place before a column.
    pub fn call_at(&self, line: usize, column: usize) -> Option<Call> {
        self.ask_at(line, |part| part.call_at(self, line, column))
    }

    /// If typing has moved a line's continuation mark or sequence field, which of them it is, and
    /// the line with it back in place.
    pub fn realigned(&self, line: usize) -> Option<(&'static str, String)> {
        self.ask_at(line, |part| part.realigned(self, line))
    }
}
