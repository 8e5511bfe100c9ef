//! The lines that an editor can fold away.

use std::cmp::Reverse;
use std::ops::Range;

use super::tokens::{Class, Token};
use crate::index::{Index, Piece};

/// Several lines that belong together.
#[derive(Debug, Clone, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub struct Fold {
    pub lines: Range<usize>,
    pub is_comment: bool,
}

impl Index {
    /// Its routines and steps, its dialects' own blocks, its continued statements and its runs of
    /// comments, in order. Of those that start in one line there is only the longest.
    pub fn folds(&self) -> Vec<Fold> {
        let blocks = self.blocks.iter().skip(1).map(|block| block.lines.clone());
        let regions = self.parts.iter().flat_map(|part| part.editing.regions());
        let statements = self.statements.iter().map(|statement| statement.lines.clone());
        let code = blocks.chain(regions).chain(statements);
        let mut folds = Vec::from_iter(code.map(|lines| Fold { lines, is_comment: false }));
        let comments = self.comment_lines();
        folds.extend(
            comments
                .chunk_by(|line, next| line + 1 == *next)
                .map(|run| Fold { lines: run[0]..run[0] + run.len(), is_comment: true }),
        );
        folds.retain(|fold| fold.lines.len() > 1);
        folds.sort_by_key(|fold| (fold.lines.start, Reverse(fold.lines.end)));
        folds.dedup_by_key(|fold| fold.lines.start);
        folds
    }

    fn comment_lines(&self) -> Vec<usize> {
        let mut tokens = self.tokens(1..usize::MAX);
        tokens.retain(|token| !matches!(token.class, Class::Margin | Class::Continuation));
        let is_comment = |line: &&[Token]| {
            let Piece { line: number, columns } = &line[0].piece;
            line.iter().all(|token| matches!(token.class, Class::Comment | Class::Note))
                && !self.before(*number, columns.start).contains(char::is_alphanumeric)
                && self.statement_at(*number).is_none_or(|statement| statement.lines.len() == 1)
        };
        let lines = tokens.chunk_by(|one, next| one.piece.line == next.piece.line);
        lines.filter(is_comment).map(|line| line[0].piece.line).collect()
    }
}
