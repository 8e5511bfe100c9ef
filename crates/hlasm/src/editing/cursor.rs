//! In which field of a statement a place is, and in which call.

use ampersat_core::Span;
use ampersat_core::index::Index;
use ampersat_core::index::editing::{Call, Callee};

use super::help::{FUNCTIONS, INSTRUCTIONS};
use super::reading::{Reading, Role, Row};
use crate::operations::meaning::Meaning;
use crate::source::alphabet::Alphabet;
use crate::source::fields::Head;
use crate::source::located::Located;
use crate::source::scan::{self, Mark, Scanner, Syntax};
use crate::source::words::{Word, words};

/// How many calls of functions before a place are looked at.
const MOST_CALLS: usize = 64;

pub(super) enum Field {
    Name,
    Operation,
    /// With the operation, and the operands up to the place.
    Operands {
        operation: String,
        typed: String,
        in_string: bool,
    },
}

/// The field at the place before a column. Comments, remarks and margins are none.
pub(super) fn field_at(index: &Index, row: Row, (line, column): (usize, usize)) -> Option<Field> {
    let (text, number) = (row.text(index), line - row.lines().start);
    let start = (0..number).try_fold(0, |start, _| text.next_record(start))?;
    let first = index.piece(text.span(start..start)).columns.start;
    if row.role == Role::Comment || !(first..=row.columns().1 + 1).contains(&column) {
        return None;
    }
    let offset = start + index.before(line, column).len() - index.before(line, first).len();
    let mut before = text.slice(0..offset);
    // A letter shows the reader that the operands go on in this record.
    let has_stand_in = number > 0 && offset == start;
    if has_stand_in {
        before.push(&Located::new("A", Span::default()));
    }
    let head = Head::of(&before);
    if head.name.end == before.len() {
        return Some(Field::Name);
    } else if head.operation.end == before.len() {
        return Some(Field::Operation);
    }
    let (syntax, operands) = (row.role.syntax()?, row.role.operands(&before, &head));
    let in_string = operands.open_string.is_some();
    let allows_blank = in_string
        || operands.text.is_empty()
        || row.role == Role::Foreign
        || operands.is_open && syntax == Syntax::Expression;
    if !operands.remarks.is_empty() || before.ends_with(' ') && !allows_blank {
        return None;
    }
    let typed =
        operands.text.get(..operands.text.len().checked_sub(has_stand_in.into())?)?.to_owned();
    Some(Field::Operands { operation: before[head.operation].to_owned(), typed, in_string })
}

/// The keyword of an operand of a call, as the index has it.
pub(super) fn keyword(operand: &str, alphabet: Alphabet) -> Option<String> {
    let (name, rest) = operand.split_at(alphabet.symbol_length(operand));
    (!name.is_empty() && rest.starts_with('=')).then(|| format!("&{}", name.to_ascii_uppercase()))
}

pub(super) fn call_at(reading: &Reading, index: &Index, place: (usize, usize)) -> Option<Call> {
    let row = reading.row_at(place.0)?;
    let Field::Operands { operation, typed, .. } = field_at(index, row, place)? else {
        return None;
    };
    let (Role::Statement(meaning), syntax) = (row.role, row.role.syntax()?) else { return None };
    if syntax == Syntax::Expression
        && let Some(call) = open_function(&typed, reading.alphabet)
    {
        return Some(call);
    }
    let mut keywords = Vec::from_iter(scan::split(&typed, syntax).map(|operand| {
        keyword(&typed[operand], reading.alphabet).filter(|_| meaning.may_be_call())
    }));
    let keyword = keywords.pop()?;
    let callee = match meaning {
        Meaning::Unknown | Meaning::Macro(_) => Callee::Named(index.call_in(place.0)?),
        _ => Callee::BuiltIn(INSTRUCTIONS.find(&operation)?.heading()),
    };
    Some(Call { callee, position: keywords.iter().filter(|it| it.is_none()).count(), keyword })
}

/// The innermost function whose arguments have not ended.
fn open_function(typed: &str, alphabet: Alphabet) -> Option<Call> {
    let names = words(typed, true, alphabet).into_iter().rev().filter(|(word, range)| {
        matches!(word, Word::Name { .. }) && typed[range.end..].starts_with('(')
    });
    names.take(MOST_CALLS).find_map(|(_, name)| {
        let (mut scanner, mut position) =
            (Scanner::new(typed, name.end + 1, Syntax::Expression), 0);
        while let Some((mark, _)) = scanner.next() {
            position += usize::from(mark == Mark::Comma && scanner.depth == 0);
        }
        let entry = FUNCTIONS.find(&typed[name]).filter(|_| scanner.extra_close.is_none())?;
        Some(Call { callee: Callee::BuiltIn(entry.heading()), position, keyword: None })
    })
}
