//! The classes of the words in a command.

use std::ops::Range;

use ampersat_core::index::Index;
use ampersat_core::index::editing::Class;
use ampersat_core::{SourceId, Span};

use super::help::{FUNCTIONS, OPERATORS};
use super::reading::Reading;
use crate::lower::functions::is_bare;
use crate::syntax::commands::Command;
use crate::syntax::lines::{Item, Kind, command_text};
use crate::syntax::parser::{Rule, parse};
use crate::syntax::template::name_length;
use crate::syntax::words::{self, closed, fold};

pub(super) fn words(reading: &Reading, index: &Index, lines: Range<usize>) -> Vec<(Span, Class)> {
    let (mut words, functions, operators) = (Vec::new(), FUNCTIONS.names(), OPERATORS.names());
    for (item, origin) in reading.items_in(lines.clone()).filter(|(item, _)| !item.is_data) {
        let mut add = |bytes, class| words.extend(origin.of_text(bytes).map(|span| (span, class)));
        let split = words::split(&item.text);
        let (name, start) = (0..split.name.len(), item.text.len() - split.operands.len());
        if item.is(Command::Remark) {
            add(name, Class::Note);
            add(start..item.text.len(), Class::Comment);
            continue;
        }
        if !split.is_assignment && item.command.is_some() {
            add(name, Class::Statement);
        }
        let text = fold(split.operands);
        let found = operands(&text, item, reading.nesting).into_iter();
        for (bytes, class) in found.chain(names(&text, item, (&functions, &operators))) {
            add(start + bytes.start..start + bytes.end, class);
        }
    }
    let comments = &reading.written.comments;
    let first = comments.partition_point(|comment| comment.0 + 1 < lines.start);
    let comments = comments[first..].iter().take_while(|comment| comment.0 + 1 < lines.end);
    words.extend(comments.map(|comment| (comment.1, Class::Comment)));
    for line in lines {
        let is_command = command_text(index.line(line)).is_some() || reading.is_continued(line - 1);
        let (end, span) = (reading.command_part(index, line).len(), |bytes| {
            Span::new(SourceId::default(), line - 1, bytes)
        });
        words.extend(is_command.then(|| (span(end..usize::MAX), Class::Margin)));
        words.extend(reading.is_continued(line).then(|| (span(end - 1..end), Class::Continuation)));
    }
    words
}

/// The strings, numbers, keywords and names of operands, as the grammar of all commands has them.
fn operands(text: &str, item: &Item, nesting: usize) -> Vec<(Range<usize>, Class)> {
    let whole = closed(text);
    let pairs =
        parse(Rule::operands, &whole, nesting).into_iter().flat_map(|pairs| pairs.flatten());
    let classified = pairs.filter_map(|pair| {
        let (word, span) = (pair.as_str(), pair.as_span());
        let class = match pair.as_rule() {
            Rule::string | Rule::hex => Class::String,
            Rule::operand_name if !item.command.is_some_and(Command::takes_expression) => {
                Class::Operand
            }
            Rule::word if word.bytes().all(|byte| byte.is_ascii_digit()) => Class::Number,
            Rule::word
                if word.strip_prefix('*').is_some_and(|it| it.starts_with(char::is_alphabetic)) =>
            {
                Class::Keyword
            }
            _ => return None,
        };
        Some((span.start().min(text.len())..span.end().min(text.len()), class))
    });
    classified.collect()
}

/// The functions and operators in expressions.
fn names(
    text: &str,
    item: &Item,
    (functions, operators): (&[&str], &[&str]),
) -> Vec<(Range<usize>, Class)> {
    let is_expression = item.command.is_some_and(Command::takes_expression);
    let (mut found, mut at, mut nest) = (Vec::new(), 0, words::Nest::default());
    while at < text.len() {
        let (start, length) = (at, name_length(&text[at..], Kind::S));
        at = text.ceil_char_boundary(at + length.max(1));
        nest.pass(text, start);
        if length == 0 || nest.in_string() || text[..start].ends_with(['*', '.', '&']) {
            continue;
        }
        let (name, is_computed) =
            (text[start..at].to_ascii_uppercase(), is_expression || nest.in_form());
        let is_call = text[at..].starts_with('(') && (is_computed || text[..start].ends_with('='));
        if is_computed && operators.binary_search(&&*name).is_ok() {
            found.push((start..at, Class::Operator));
        } else if is_call && functions.binary_search(&&*name).is_ok()
            || is_computed && is_bare(&name)
        {
            found.push((start..at, Class::Function));
        }
    }
    found
}
