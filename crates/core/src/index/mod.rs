//! The names in a text: where each is declared, set, read or called.
//!
//! A front end makes the index from the text alone, with its own reader and grammar. So the index
//! covers what never runs, outlasts faults in the text, and costs a run nothing. What only a run can
//! know, an observer hears as a [`Detail`](crate::Detail).

pub mod editing;
mod indexer;
pub(crate) mod lints;

use std::ops::Range;
use std::sync::Arc;

use ampersat_charset::Lines;
pub use indexer::Indexer;

/// What a name stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sort {
    /// A macro, or a work file that holds a procedure.
    Routine,
    /// A file that is called, or that is read to run as a part of the text.
    Member,
    /// A SET symbol, a system variable, a variable of EDT or an S variable.
    Variable,
    /// A parameter of a macro or procedure.
    Parameter,
    /// The target of a branch.
    Label,
    /// An ordinary symbol of the assembler.
    Symbol,
}

/// What a statement does with a name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Access {
    Declared,
    Set,
    Read,
    Called,
}

/// Where a name means one thing.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Home {
    /// In the block of this number, and in the members that the block includes.
    Block(usize),
    /// In the whole run.
    Global,
    /// In the macro or procedure of this name: it is a keyword of a call.
    Callee(Box<str>),
}

/// How sure the index is of a name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    /// The text has the name.
    Written,
    /// The text has the word, but it may be no such name, as in the operands of a macro call.
    Guessed,
    /// Substitution makes the name, and only its start is known. That may be empty.
    Made,
    /// The text does not spell the name out, as with the number that a line of EDT gets.
    Implied,
}

/// Part of one line. Lines and columns count from 1, as those of a diagnostic do.
#[derive(Debug, Clone, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub struct Piece {
    pub line: usize,
    pub columns: Range<usize>,
}

/// A name at one place.
#[derive(Debug, Clone)]
pub struct Mention {
    /// The name as it is compared, such as `&A`, `.LOOP` or `#I01`.
    pub name: Box<str>,
    /// What it stands for.
    pub sort: Sort,
    /// What is done with it.
    pub access: Access,
    /// Where it holds.
    pub home: Home,
    /// How sure that is.
    pub spelling: Spelling,
    /// Whether it serves a purpose even if nothing names it, as a parameter that `&SYSLIST` reads.
    pub is_needed: bool,
    /// The number of its statement.
    pub statement: usize,
    /// Where it starts. That includes the `&` or `.` of a name that has one.
    pub start: Piece,
    /// Its further parts, if it goes on in continuation records.
    pub rest: Vec<Piece>,
}

impl Mention {
    /// All its parts.
    pub fn pieces(&self) -> impl Iterator<Item = &Piece> {
        std::iter::once(&self.start).chain(&self.rest)
    }

    /// Whether a name may be the one that this stands for.
    pub fn may_be(&self, name: &str) -> bool {
        if self.spelling == Spelling::Made {
            name.starts_with(&*self.name)
        } else {
            *self.name == *name
        }
    }
}

/// A statement that is no comment.
#[derive(Debug, Clone)]
pub struct Statement {
    /// Its lines, counted from 1.
    pub lines: Range<usize>,
    /// The number of its block.
    pub block: usize,
    /// Whether the next statement of its block may run after it.
    pub falls_through: bool,
    /// Whether it needs neither a statement before it nor a label, as an error handler or a MEND.
    pub is_entry: bool,
}

/// A macro, a procedure, a step of a job, or the whole text, which is block 0.
#[derive(Debug, Clone, Default)]
pub struct Block {
    /// The number of the mention that names it.
    pub name: Option<usize>,
    /// The number of the block around it.
    pub parent: Option<usize>,
    /// Its lines, counted from 1.
    pub lines: Range<usize>,
    /// Whether other statements may run in it than those that the index has and their members.
    pub is_unsure: bool,
}

/// The names in one text. Statements are in the order of the text, and mentions in that of their
/// statements.
#[derive(Debug, Clone, Default)]
#[allow(missing_docs, reason = "the names say it")]
pub struct Index {
    /// The text, with its tabs expanded as for a run.
    pub lines: Arc<Lines>,
    pub blocks: Vec<Block>,
    pub statements: Vec<Statement>,
    pub mentions: Vec<Mention>,
    /// Whether it may take or add statements where it is called, as AREAD and AINSERT do.
    pub rewrites_caller: bool,
    /// The text and then its steps, as far as their dialects can be edited.
    parts: Vec<editing::Part>,
}

impl Index {
    /// The mention at a character, or else the one that ends just before it.
    pub fn at(&self, line: usize, column: usize) -> Option<&Mention> {
        let covering = |column| {
            let covers = |piece: &Piece| piece.line == line && piece.columns.contains(&column);
            self.mentions_in(line).rfind(|mention| mention.pieces().any(covers))
        };
        covering(column).or_else(|| covering(column.checked_sub(1)?))
    }

    /// The mentions of the statements that have a part in a line.
    pub fn mentions_in(&self, line: usize) -> impl DoubleEndedIterator<Item = &Mention> {
        self.mentions[self.mention_numbers(line)].iter()
    }

    fn mention_numbers(&self, line: usize) -> Range<usize> {
        let lines = |mention: &Mention| &self.statements[mention.statement].lines;
        let first = self.mentions.partition_point(|mention| lines(mention).end <= line);
        let end = self.mentions.partition_point(|mention| lines(mention).start <= line);
        first..end.max(first)
    }

    /// The number of the block that a mention stands in.
    pub fn block_of(&self, mention: &Mention) -> usize {
        self.statements[mention.statement].block
    }

    /// The mentions in this text that mean what one of them means, itself included.
    pub fn alike<'a>(&'a self, one: &'a Mention) -> impl Iterator<Item = &'a Mention> {
        self.mentions.iter().filter(move |other| {
            other.spelling != Spelling::Made
                && (other.sort, &other.home, &other.name) == (one.sort, &one.home, &one.name)
        })
    }
}
