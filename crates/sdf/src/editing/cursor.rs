//! In which command, operand and parentheses a place is.

use ampersat_charset::Lines;
use ampersat_core::SourceId;
use ampersat_core::index::Index;
use ampersat_core::index::editing::{Call, Callee};

use super::help::{self, FUNCTIONS};
use super::reading::Reading;
use crate::syntax::commands::Command;
use crate::syntax::lines;
use crate::syntax::parser::{Pair, Rule, parse};
use crate::syntax::words::{self, Nest, closed, fold};

/// Stands for the next character that is typed, which shows whether the place is in a comment.
const STAND_IN: char = 'Z';

/// A place in a command.
pub(super) struct Cursor {
    pub(super) command: Option<Command>,
    /// The command up to the place, without its label.
    pub(super) typed: String,
    /// What is open at the place.
    pub(super) nest: Nest,
    /// The command's operands, and then each open parenthesis. There is none within its name.
    pub(super) levels: Vec<Level>,
}

/// The operand of a list that holds the place.
pub(super) struct Level {
    /// The name or keyword before the list's parenthesis.
    pub(super) head: String,
    pub(super) position: usize,
    pub(super) name: Option<String>,
}

impl Level {
    fn of<'a>(head: &str, operands: impl Iterator<Item = Pair<'a>>) -> Level {
        let operands = operands.filter(|pair| pair.as_rule() == Rule::operand);
        let name = |operand: Pair<'a>| {
            let first =
                operand.into_inner().next().filter(|it| it.as_rule() == Rule::operand_name)?;
            Some(first.as_str().trim_start_matches('&').to_owned())
        };
        let mut names = Vec::from_iter(operands.map(name));
        let name = names.pop().flatten();
        Level {
            head: head.to_owned(),
            position: names.iter().filter(|it| it.is_none()).count(),
            name,
        }
    }
}

/// The name, or the keyword with its asterisk, at the end of a text.
pub(super) fn last_word(text: &str) -> &str {
    let rest = text.trim_end_matches(|it: char| it.is_ascii_alphanumeric() || "-@".contains(it));
    let word = text[rest.len()..].trim_start_matches(|it: char| !it.is_ascii_alphabetic());
    let before = &text[..text.len() - word.len()];
    let is_keyword = before.strip_suffix('*').is_some_and(|it| it.ends_with(['=', ',', '(', ' ']));
    &text[before.len() - usize::from(is_keyword)..]
}

impl Cursor {
    /// Cuts the command up to the place as any other is cut.
    pub(super) fn at(
        reading: &Reading,
        index: &Index,
        (line, column): (usize, usize),
    ) -> Option<Cursor> {
        let first =
            (1..line).rev().take_while(|&it| reading.is_continued(it)).last().unwrap_or(line);
        let before = index.before(line, column);
        if reading.is_data(line)
            || reading.is_in_margin(index, line, column)
            || !before.contains('/')
        {
            return None;
        }
        let last = format!("{before}{STAND_IN}");
        let text: Lines =
            (first..line).map(|it| reading.command_part(index, it)).chain([&*last]).collect();
        let item = lines::cut(&text, SourceId::default(), true).items.pop()?;
        let split = words::split(&item.text);
        let operands = fold(split.operands);
        let typed = item
            .text
            .strip_suffix(STAND_IN)
            .filter(|_| !is_in_comment(reading, index, line, column))?;
        let (nest, mut levels) = (Nest::at_end(&operands), Vec::new());
        // Only what follows `&(` has a syntax in a string.
        let from = nest.form_start().unwrap_or(0);
        let (operands, whole) = (&operands[from..], closed(&operands[from..]));
        if !operands.is_empty() {
            let pairs = parse(Rule::operands, &whole, reading.nesting).ok()?;
            levels.push(Level::of("", pairs.clone()));
            let is_open = |pair: &Pair<'_>| {
                pair.as_rule() == Rule::group && pair.as_span().end() > operands.len()
            };
            for group in pairs.flatten().filter(is_open) {
                levels.push(Level::of(
                    last_word(&whole[..group.as_span().start()]),
                    group.into_inner(),
                ));
            }
        }
        Some(Cursor { command: item.command, typed: typed.to_owned(), nest, levels })
    }

    /// Whether the place is in the list of values that a call gives its procedure.
    pub(super) fn is_in_arguments(&self) -> bool {
        use Command::*;
        let calls =
            matches!(self.command, Some(CallProcedure | IncludeProcedure | Do | EnterProcedure));
        let is_list = |outer: &Level, list: &Level| {
            list.head.is_empty()
                && outer.name.as_ref().map_or(outer.position == 1, |it| it.starts_with('P'))
        };
        calls
            && !self.nest.in_form()
            && matches!(&self.levels[..], [outer, list] if is_list(outer, list))
    }

    /// The innermost function, procedure or command whose operands hold the place, and the number
    /// of their level.
    pub(super) fn call(&self, index: &Index, line: usize) -> Option<(usize, Call)> {
        let at = |number: usize, callee| {
            let Level { position, name, .. } = self.levels.get(number)?;
            Some((number, Call { callee, position: *position, keyword: name.clone() }))
        };
        let declares = |number| {
            number == 1
                && !self.nest.in_form()
                && !self.command.is_some_and(Command::takes_expression)
        };
        let mut levels =
            self.levels.iter().enumerate().rev().filter(|&(number, _)| !declares(number));
        let function =
            levels.find_map(|(number, level)| Some((number, FUNCTIONS.find(&level.head)?)));
        if let Some((number, entry)) = function {
            return at(number, Callee::BuiltIn(entry.heading()));
        }
        match index.call_in(line).filter(|_| self.is_in_arguments()) {
            Some(mention) => at(1, Callee::Named(mention)),
            None if self.nest.in_form() || self.command == Some(Command::Remark) => None,
            None => at(0, Callee::BuiltIn(help::of(self.command?)?)),
        }
    }
}

fn is_in_comment(reading: &Reading, index: &Index, line: usize, column: usize) -> bool {
    let comments = &reading.written.comments;
    let first = comments.partition_point(|comment| comment.0 + 1 < line);
    let mut own = comments[first..].iter().take_while(|comment| comment.0 + 1 == line);
    own.any(|comment| {
        let piece = index.piece(comment.1);
        let is_closed = index.text(&piece).ends_with('"');
        piece.columns.start < column && (column < piece.columns.end || !is_closed)
    })
}
