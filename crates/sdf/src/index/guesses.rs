//! Whether a word that is spelt like a variable is that variable, by what stands around it.

use crate::syntax::abbreviation::abbreviates;
use crate::syntax::commands::Command;
use crate::syntax::expression::RESERVED;
use crate::syntax::words::Nest;
use crate::task::may_use_variables;

/// The operands whose values are expressions, or the names of variables.
const WITH_VARIABLES: [&str; 8] = [
    "CONDITION",
    "INITIAL-VALUE",
    "FROM",
    "TO",
    "INCREMENT",
    "VARIABLE-NAME",
    "LIST-NAME",
    "RECORD",
];
/// The keywords and functions that take the name of a variable first.
const NAMING: [&str; 5] = ["*VARIABLE", "*LIST", "IS-DECLARED", "IS-INITIALIZED", "SIZE"];
/// EDT's statements on S variables, whose names EDT's own index has.
const OF_EDT: [&str; 4] = ["GETV", "SETV", "GETL", "SETL"];
/// How many bytes before a word of a data line are looked at.
const NEAR: usize = 256;

pub(super) enum Guess {
    No,
    Perhaps,
    Yes,
}

/// A word of an item that is in upper case.
pub(super) struct Word<'a> {
    /// From the start of the operands.
    pub(super) before: &'a str,
    pub(super) after: &'a str,
    pub(super) nest: &'a Nest,
}

/// The name or keyword that ends a text, if one of these characters follows it.
fn name_before(text: &str, signs: impl AsRef<[char]>) -> Option<&str> {
    let text = text.trim_end_matches(' ').strip_suffix(signs.as_ref())?.trim_end_matches(' ');
    text.rsplit(|it: char| !it.is_ascii_alphanumeric() && !"-*".contains(it)).next()
}

impl Word<'_> {
    fn is_whole_string(&self) -> bool {
        self.before.ends_with('\'') && self.after.starts_with(['\'', '#'])
    }

    /// Whether it stands before the `=` of an argument or a further operand, and is not compared.
    pub(super) fn names_argument(&self) -> bool {
        let (before, after) = (self.before.trim_end(), self.after.trim_start());
        let is_called = |head: &str| !head.is_empty() && !RESERVED.contains(&head);
        after.starts_with('=')
            && !after.starts_with("==")
            && (before.ends_with(',') || name_before(before, ['(']).is_some_and(is_called))
    }

    pub(super) fn in_data(&self, escape: Option<char>, is_in_edt: bool) -> Guess {
        let is_alone = self.after.starts_with(')');
        let before = self.before.strip_suffix('(').filter(|_| is_alone).unwrap_or(self.before);
        let unescaped = escape
            .and_then(|escape| before.strip_suffix(escape).filter(|rest| !rest.ends_with(escape)));
        let near =
            &self.before[self.before.floor_char_boundary(self.before.len().saturating_sub(NEAR))..];
        let has = |statement: &str| near.contains(statement);
        match () {
            _ if unescaped.is_some() => Guess::Yes,
            _ if !is_in_edt || before.ends_with('&') || has("@SY") => Guess::Perhaps,
            _ if escape.is_some_and(|escape| has(&format!("{escape}("))) => Guess::Perhaps,
            _ if self.is_whole_string() && !OF_EDT.into_iter().any(has) => Guess::Perhaps,
            _ => Guess::No,
        }
    }

    pub(super) fn in_command(&self, command: Option<Command>) -> Guess {
        use Command::*;
        let Some(command) = command.filter(|_| !self.before.ends_with('&')) else {
            return Guess::Perhaps;
        };
        let start = self.before.strip_suffix('\'').unwrap_or(self.before);
        let is_named = name_before(start, ['(']).is_some_and(|head| {
            head.len() > 2 && NAMING.iter().any(|naming| abbreviates(head, naming))
        });
        let is_condition = matches!(command, ExitBlock | Cycle) && self.nest.is_open();
        let is_expression = command.takes_expression() || is_condition || self.nest.in_form();
        let may_use = is_expression || may_use_variables(command.name());
        if self.nest.in_string() {
            return match self.is_whole_string() {
                true if is_named => Guess::Yes,
                true if may_use => Guess::Perhaps,
                _ => Guess::No,
            };
        }
        let operand = name_before(self.before.trim_end_matches(['(', ' ']), ['=']);
        let has_variables = |name| WITH_VARIABLES.iter().any(|known| abbreviates(name, known));
        let is_name_of_operand = match is_expression || operand.is_some_and(has_variables) {
            true => self.names_argument(),
            false => self.after.trim_start().starts_with('='),
        };
        let is_product = is_expression && self.before.ends_with('*');
        match command {
            _ if self.before.ends_with(['*', '.']) && !is_product || is_name_of_operand => {
                Guess::No
            }
            _ if is_named => Guess::Yes,
            _ if !may_use || matches!(command, Goto | Skip | SkipCommands | IncludeBlock) => {
                Guess::No
            }
            DeclareVariable | DeclareParameter | ExitBlock | Cycle
                if operand.is_some_and(has_variables) =>
            {
                Guess::Yes
            }
            _ if is_expression && (is_product || self.after.starts_with('(')) => Guess::Perhaps,
            _ if is_expression
                || command.names_variables() && operand.is_none_or(has_variables) =>
            {
                Guess::Yes
            }
            _ => Guess::Perhaps,
        }
    }
}
