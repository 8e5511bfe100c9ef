//! The entries of a macro operand, which is only text until they are asked for.

use crate::source::scan::{self, Mark, Scanner, Syntax};

/// What stands between the parentheses, if the operand is a sublist.
fn inside(operand: &str) -> Option<&str> {
    let inside = operand.strip_prefix('(')?.strip_suffix(')')?;
    if !inside.bytes().any(|byte| matches!(byte, b'(' | b')' | b'\'')) {
        return Some(inside);
    }
    let mut scanner = Scanner::new(operand, 0, Syntax::Value);
    while let Some((mark, at)) = scanner.next() {
        if mark == Mark::Close && scanner.depth == 0 {
            return (at + 1 == operand.len()).then_some(inside);
        }
    }
    None
}

/// The entry with this subscript, from 1. An operand that is no sublist is its own first entry.
pub(crate) fn entry(operand: &str, subscript: usize, is_plain: bool) -> &str {
    match inside(operand).filter(|_| !is_plain) {
        Some(list) => {
            scan::split(list, Syntax::Value).nth(subscript - 1).map_or("", |at| &list[at])
        }
        None if subscript == 1 => operand,
        None => "",
    }
}

pub(crate) fn count(operand: &str, is_plain: bool) -> usize {
    match inside(operand).filter(|_| !is_plain) {
        Some(list) => scan::split(list, Syntax::Value).count(),
        None => usize::from(!operand.is_empty()),
    }
}
