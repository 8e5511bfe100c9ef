//! The classes of a text's words, by which an editor colours them.

use std::ops::Range;

use crate::index::{Access, Index, Piece, Sort, Spelling};

/// What a word is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Class {
    /// A comment, or the remarks of a statement.
    Comment,
    /// The name of a statement that is only a comment.
    Note,
    /// What says that a statement goes on in the next line.
    Continuation,
    /// What stands beside the statement's columns, such as a sequence number.
    Margin,
    /// A string, with its type and its apostrophes.
    String,
    /// A number.
    Number,
    /// An operator that is a word, or the letter of an attribute.
    Operator,
    /// A statement, a command or an assembler instruction.
    Statement,
    /// A machine instruction.
    Instruction,
    /// A built-in function.
    Function,
    /// The name of an operand of a statement.
    Operand,
    /// A fixed word among the operands.
    Keyword,
    /// A variable that the system gives.
    SystemVariable,
    /// A name of the index.
    Name(Sort),
}

/// A word, or the part of one that lies in one line.
#[derive(Debug, Clone, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub struct Token {
    pub piece: Piece,
    pub class: Class,
    pub is_declaration: bool,
}

/// Where a word is in its line.
enum Extent {
    Bytes(Range<usize>),
    Columns(Range<usize>),
}

/// A word that is to be painted on its line.
struct Stroke {
    line: usize,
    extent: Extent,
    class: Class,
    is_declaration: bool,
    /// Whether it yields to whatever is there already.
    is_guess: bool,
}

impl Index {
    /// The words in some lines, in order and without overlaps.
    pub fn tokens(&self, lines: Range<usize>) -> Vec<Token> {
        let lines = lines.start.max(1)..lines.end.min(self.lines.len() + 1);
        let words = self.parts_in(lines.clone()).flat_map(|part| {
            part.editing
                .words(self, lines.start.max(part.lines.start)..lines.end.min(part.lines.end))
        });
        let mut strokes = Vec::from_iter(words.map(|(span, class)| Stroke {
            line: span.line as usize + 1,
            extent: Extent::Bytes(span.bytes()),
            class,
            is_declaration: false,
            is_guess: false,
        }));
        let first = self.mention_numbers(lines.start).start;
        let end = self.mention_numbers(lines.end.saturating_sub(1)).end.max(first);
        for mention in &self.mentions[first..end] {
            strokes.extend(mention.pieces().map(|piece| Stroke {
                line: piece.line,
                extent: Extent::Columns(piece.columns.clone()),
                class: Class::Name(mention.sort),
                is_declaration: mention.access == Access::Declared,
                is_guess: mention.spelling != Spelling::Written,
            }));
        }
        strokes.retain(|stroke| lines.contains(&stroke.line));
        strokes.sort_by_key(|stroke| (stroke.line, stroke.is_guess));
        let mut tokens = Vec::new();
        for strokes in strokes.chunk_by(|one, next| one.line == next.line) {
            paint(self.line(strokes[0].line), strokes, &mut tokens);
        }
        tokens
    }
}

/// Paints strokes over one another, and adds what then shows of each.
fn paint(text: &str, strokes: &[Stroke], tokens: &mut Vec<Token>) {
    let characters = Vec::from_iter(text.char_indices());
    let mut canvas: Vec<Option<usize>> = vec![None; characters.len()];
    for (number, stroke) in strokes.iter().enumerate() {
        let at_byte = |byte| characters.partition_point(|&(start, _)| start < byte);
        let at_column = |column: usize| column.saturating_sub(1).min(characters.len());
        let (start, end) = match &stroke.extent {
            Extent::Bytes(bytes) => (at_byte(bytes.start), at_byte(bytes.end)),
            Extent::Columns(columns) => (at_column(columns.start), at_column(columns.end)),
        };
        let stays = |old: usize| stroke.is_guess || strokes[old].class == Class::SystemVariable;
        let free = canvas[start..end.max(start)].iter_mut().filter(|old| !old.is_some_and(stays));
        free.for_each(|cell| *cell = Some(number));
    }
    let mut end = 0;
    for run in canvas.chunk_by(|one, next| one == next) {
        let cells = end..end + run.len();
        end = cells.end;
        let Some(&Stroke { line, class, is_declaration, .. }) = run[0].map(|it| &strokes[it])
        else {
            continue;
        };
        let mut shown = cells.filter(|&at| class == Class::String || characters[at].1 != ' ');
        if let Some(first) = shown.next() {
            let columns = first + 1..shown.next_back().unwrap_or(first) + 2;
            tokens.push(Token { piece: Piece { line, columns }, class, is_declaration });
        }
    }
}
