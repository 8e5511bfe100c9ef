//! What a front end tells of the names in a text.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use ampersat_charset::{Charset, Lines};

use super::editing::{Editing, Part};
use super::{Access, Block, Home, Index, Mention, Piece, Sort, Spelling, Statement};
use crate::{Limits, Span};

/// An index that is being made. Lines are given to it counted from 0.
pub struct Indexer {
    index: Index,
    /// The mainframe's character set.
    pub codepage: Charset,
    /// What parsing may use.
    pub limits: Limits,
}

impl Indexer {
    pub(crate) fn new(lines: Lines, codepage: Charset, limits: Limits) -> Indexer {
        let whole = Block { lines: 1..lines.len() + 1, ..Block::default() };
        let index = Index { lines: Arc::new(lines), blocks: vec![whole], ..Index::default() };
        Indexer { index, codepage, limits }
    }

    /// What it has so far.
    pub fn index(&mut self) -> &mut Index {
        &mut self.index
    }

    /// Keeps what the front end has read of the lines that it was given with a block.
    pub fn keep(&mut self, block: usize, lines: Range<usize>, editing: impl Editing + 'static) {
        let lines = lines.start + 1..lines.end + 1;
        self.index.parts.push(Part { block, lines, editing: Arc::new(editing) });
    }

    /// Adds a block that starts at a line and ends with its parent, and returns its number.
    pub fn open(&mut self, parent: usize, line: usize) -> usize {
        let lines = line + 1..self.index.blocks[parent].lines.end;
        self.index.blocks.push(Block { parent: Some(parent), lines, ..Block::default() });
        self.index.blocks.len() - 1
    }

    /// Ends a block before a line.
    pub fn close(&mut self, block: usize, line: usize) {
        self.index.blocks[block].lines.end = line + 1;
    }

    /// Adds a statement, to which the next mentions belong.
    pub fn statement(&mut self, block: usize, lines: Range<usize>) -> &mut Statement {
        let lines = lines.start + 1..lines.end + 1;
        let statements = &mut self.index.statements;
        statements.push_mut(Statement { lines, block, falls_through: true, is_entry: false })
    }

    /// The statement that was added last.
    pub fn running(&mut self) -> &mut Statement {
        self.index.statements.last_mut().expect("a statement comes before what it has")
    }

    /// The block of the statement that was added last.
    pub fn block(&mut self) -> &mut Block {
        let block = self.running().block;
        &mut self.index.blocks[block]
    }

    /// Makes the next mention the name of a block.
    pub fn name_next(&mut self, block: usize) {
        self.index.blocks[block].name = Some(self.index.mentions.len());
    }

    /// Adds a name that is written at some places. A variable, parameter or label is at home in the
    /// statement's block, and anything else in the whole run.
    pub fn mention(
        &mut self,
        name: impl Into<Box<str>>,
        (sort, access): (Sort, Access),
        places: impl IntoIterator<Item = Span>,
    ) -> &mut Mention {
        let &mut Statement { block, lines: Range { start: line, .. }, .. } = self.running();
        let Index { lines, statements, mentions, .. } = &mut self.index;
        let mut pieces = places.into_iter().map(|span| {
            let line = span.line as usize;
            let columns = span.exact_columns(lines.get(line).unwrap_or_default());
            Piece { line: line + 1, columns }
        });
        let is_local = matches!(sort, Sort::Variable | Sort::Parameter | Sort::Label);
        mentions.push_mut(Mention {
            name: name.into(),
            sort,
            access,
            home: if is_local { Home::Block(block) } else { Home::Global },
            spelling: Spelling::Written,
            is_needed: false,
            statement: statements.len() - 1,
            start: pieces.next().unwrap_or(Piece { line, columns: 1..1 }),
            rest: pieces.collect(),
        })
    }

    /// Gives each variable the meaning that its block has declared for it, wherever that stands.
    pub(crate) fn finish(self) -> Index {
        let mut index = self.index;
        let mut declared = HashMap::new();
        for mention in index.mentions.iter().filter(|one| one.access == Access::Declared) {
            let is_special = mention.sort == Sort::Parameter
                || (mention.sort, &mention.home) == (Sort::Variable, &Home::Global);
            if is_special && mention.spelling != Spelling::Made {
                let meaning = (mention.sort, mention.home.clone());
                declared.entry((index.block_of(mention), mention.name.clone())).or_insert(meaning);
            }
        }
        for mention in index.mentions.iter_mut().filter(|one| one.sort == Sort::Variable) {
            if let Home::Block(block) = mention.home
                && mention.spelling != Spelling::Made
                && let Some(meaning) = declared.get(&(block, mention.name.clone()))
            {
                (mention.sort, mention.home) = meaning.clone();
            }
        }
        index.share_with_steps();
        index.in_order()
    }
}

impl Index {
    /// What a step takes for a variable of the whole run is the job's, if that has the name.
    fn share_with_steps(&mut self) {
        let Some(first_step) = self.parts.get(1).map(|step| step.block) else { return };
        let of_job = self.mentions.partition_point(|one| self.block_of(one) < first_step);
        let (of_job, of_steps) = self.mentions.split_at_mut(of_job);
        let is_variable = |one: &Mention| {
            matches!(one.sort, Sort::Variable | Sort::Parameter)
                && one.spelling == Spelling::Written
                && !matches!(one.home, Home::Callee(_))
        };
        let known: HashMap<_, _> =
            of_job.iter().filter(|one| is_variable(one)).map(|one| (&one.name, one)).collect();
        for mention in
            of_steps.iter_mut().filter(|one| is_variable(one) && one.home == Home::Global)
        {
            if let Some(own) = known.get(&mention.name) {
                (mention.sort, mention.home) = (own.sort, own.home.clone());
            }
        }
    }

    /// The steps of a job are told after the job, but have their places in it.
    fn in_order(mut self) -> Index {
        if self.statements.is_sorted_by_key(|statement| statement.lines.start) {
            return self;
        }
        let statements = sort_by_key(&mut self.statements, |statement| statement.lines.start);
        self.mentions.iter_mut().for_each(|one| one.statement = statements[one.statement]);
        let mentions = sort_by_key(&mut self.mentions, |mention| mention.statement);
        self.blocks.iter_mut().for_each(|block| block.name = block.name.map(|old| mentions[old]));
        self
    }
}

/// Sorts items, and returns the new number of each.
fn sort_by_key<T>(items: &mut Vec<T>, key: impl Fn(&T) -> usize) -> Vec<usize> {
    let mut numbered = Vec::from_iter(items.drain(..).enumerate());
    numbered.sort_by_key(|(_, item)| key(item));
    let mut numbers = vec![0; numbered.len()];
    for (old, item) in numbered {
        numbers[old] = items.len();
        items.push(item);
    }
    numbers
}
