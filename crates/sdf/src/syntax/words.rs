//! The name of a command, and the text of its operands.

use super::commands::Command;
use crate::failure::Failure;

pub(crate) struct Words<'a> {
    /// In upper case.
    pub(crate) name: String,
    /// As they are written. Of an assignment, all of it.
    pub(crate) operands: &'a str,
    pub(crate) is_assignment: bool,
}

pub(crate) fn split(text: &str) -> Words<'_> {
    let text = text.trim();
    let end = text.find([' ', '\t', '=', '(', '\'', '"']).unwrap_or(text.len());
    let (name, rest) = (text[..end].to_ascii_uppercase(), text[end..].trim_start());
    let is_assignment = rest.starts_with('=') && (name != "REMARK" || !rest.starts_with("=="));
    Words { name, operands: if is_assignment { text } else { rest }, is_assignment }
}

impl Words<'_> {
    /// None if the name is not known here.
    pub(crate) fn command(&self) -> Result<Option<Command>, Failure> {
        match self.name.as_str() {
            _ if self.is_assignment => Ok(Some(Command::SetVariable)),
            "" if self.operands.is_empty() => Ok(Some(Command::Remark)),
            name => Command::named(name),
        }
    }
}

/// Outside strings, puts letters in upper case and a blank for each comment.
pub(crate) fn fold(text: &str) -> String {
    let (mut folded, mut within) = (String::with_capacity(text.len()), None);
    for character in text.chars() {
        match (within, character) {
            (None, '"') => folded.push(' '),
            (None, _) => folded.push(character.to_ascii_uppercase()),
            (Some('\''), _) => folded.push(character),
            _ => {}
        }
        within = quote_after(within, character);
    }
    folded
}

/// The delimiter of the string or comment that is open after a character.
pub(crate) fn quote_after(within: Option<char>, character: char) -> Option<char> {
    match within {
        None => Some(character).filter(|&c| c == '\'' || c == '"'),
        Some(delimiter) => within.filter(|_| character != delimiter),
    }
}

/// The strings and parentheses that are open at a place in operands without comments.
#[derive(Default)]
pub(crate) struct Nest {
    /// What closes each.
    closers: Vec<char>,
    /// For each `&(` among them, its number and the offset after it.
    forms: Vec<(usize, usize)>,
}

impl Nest {
    /// Passes the byte at an offset.
    pub(crate) fn pass(&mut self, text: &str, at: usize) {
        match &text.as_bytes()[..=at] {
            [before @ .., b'&', b'('] if before.last() != Some(&b'&') => {
                self.forms.push((self.closers.len(), at + 1));
                self.closers.push(')');
            }
            [.., b'\''] if self.in_string() => drop(self.closers.pop()),
            _ if self.in_string() => {}
            [.., b'\''] => self.closers.push('\''),
            [.., b'('] => self.closers.push(')'),
            [.., b')'] => {
                self.closers.pop();
                self.forms.pop_if(|form| form.0 == self.closers.len());
            }
            _ => {}
        }
    }

    pub(crate) fn at_end(text: &str) -> Nest {
        let mut nest = Nest::default();
        (0..text.len()).for_each(|at| nest.pass(text, at));
        nest
    }

    pub(crate) fn in_string(&self) -> bool {
        self.closers.last() == Some(&'\'')
    }

    pub(crate) fn is_open(&self) -> bool {
        !self.closers.is_empty()
    }

    pub(crate) fn in_form(&self) -> bool {
        !self.forms.is_empty()
    }

    /// Where the expression of the innermost `&(` starts.
    pub(crate) fn form_start(&self) -> Option<usize> {
        self.forms.last().map(|form| form.1)
    }
}

/// Operands that are still being typed, with their open strings and parentheses closed.
pub(crate) fn closed(text: &str) -> String {
    text.chars().chain(Nest::at_end(text).closers.into_iter().rev()).collect()
}
