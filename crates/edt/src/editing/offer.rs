//! What may be typed at a place, and which call is being typed.

use std::collections::BTreeSet;

use ampersat_core::index::editing::{Call, Callee, Class, Heading, Offer};
use ampersat_core::index::{Access, Home, Index, Mention, Sort};

use super::help::{self, STATEMENTS};
use super::reading::{Found, Reading, parts};
use crate::editor::variables::Variables;
use crate::syntax::Rule;
use crate::syntax::names::Statement;
use crate::syntax::parts::Parts;

/// The last statement whose name starts at or before the end of a line's first bytes.
fn statement_at(reading: &Reading, line: usize, bytes: usize) -> Option<&Found> {
    reading
        .statements_in(line..line + 1)
        .iter()
        .rfind(|found| found.name.start <= bytes && bytes <= found.end)
}

fn written_help(index: &Index, found: &Found) -> Option<Heading> {
    help::on(&index.line(found.line)[found.start..found.name.end])
}

pub(super) fn at(
    reading: &Reading,
    index: &Index,
    (line, column): (usize, usize),
) -> Option<Offer> {
    let (before, block) = (index.before(line, column), index.block_at(line));
    let rest = before.trim_end_matches(|character: char| character.is_ascii_alphanumeric());
    let from = |start: usize| Offer::before(line, column, &before[start..]);
    let with = |mut offer: Offer, is_wanted: &dyn Fn(&Mention) -> bool| {
        let declared = index.mentions.iter().filter(|one| one.access == Access::Declared);
        offer.add_names(declared.filter(|one| is_wanted(one)));
        offer
    };
    if rest.ends_with('&') {
        let around =
            Vec::from_iter(std::iter::successors(Some(block), |&it| index.blocks[it].parent));
        let offer = with(from(rest.len() - 1), &|one| {
            one.sort == Sort::Parameter
                && one.name.starts_with('&')
                && around.contains(&index.block_of(one))
        });
        // Otherwise the ampersand may be a job's.
        return (!offer.suggestions.is_empty()).then_some(offer);
    }
    let found = statement_at(reading, line, before.len())?;
    let operands = before.get(found.name.end..).unwrap_or_default();
    if found.statement == Some(Statement::Comment) && !operands.is_empty()
        || operands.matches(found.syntax.apostrophe).count() % 2 == 1
    {
        return None;
    }
    let mut offer = from(rest.len());
    let last_word = rest.trim_end().rsplit(|it: char| !it.is_ascii_alphabetic()).next();
    let follows_goto = last_word
        .is_some_and(|word| !word.is_empty() && "GOTO".starts_with(&word.to_ascii_uppercase()));
    match found.statement {
        _ if rest.ends_with('#') => {
            offer = from(rest.len() - 1);
            Variables::names().for_each(|name| offer.add(name, Class::Name(Sort::Variable), None));
        }
        _ if operands.is_empty() => {
            offer = from(found.name.start);
            for entry in STATEMENTS.entries().filter(|entry| entry.name.len() > 1) {
                offer.add(entry.name, Class::Statement, Some(help::heading(entry)));
            }
        }
        Some(Statement::Goto | Statement::If) if follows_goto => {
            let is_own = |one: &&Mention| {
                (one.sort, one.access, &one.home)
                    == (Sort::Label, Access::Declared, &Home::Block(block))
            };
            for label in index.mentions.iter().filter(is_own) {
                let number = label.name.trim_end_matches('0').trim_end_matches('.');
                offer.add(number, Class::Name(Sort::Label), None);
            }
        }
        Some(Statement::Do) if operands.contains('(') => {
            offer.keywords_of =
                index.call_in(line).filter(|_| rest.trim_end().ends_with(['(', ',']))
        }
        Some(Statement::Do | Statement::Proc) => {
            offer = with(offer, &|one| one.sort == Sort::Routine)
        }
        _ => {
            let syntax = written_help(index, found)?.text;
            let words = syntax.split(|it: char| !it.is_ascii_alphanumeric() && !"@#-".contains(it));
            let is_keyword = |word: &&str| {
                word.len() > 1
                    && word.starts_with(char::is_uppercase)
                    && !word.contains(char::is_lowercase)
            };
            let keywords = BTreeSet::from_iter(words.filter(is_keyword));
            keywords.into_iter().for_each(|word| offer.add(word, Class::Keyword, None));
        }
    }
    Some(offer)
}

pub(super) fn call_at(
    reading: &Reading,
    index: &Index,
    (line, column): (usize, usize),
) -> Option<Call> {
    let before = index.before(line, column);
    let found = statement_at(reading, line, before.len())?;
    let operands = before.get(found.name.end..).filter(|typed| !typed.is_empty())?;
    let of_procedure = || {
        let list =
            &operands[operands.find('(').filter(|_| found.statement == Some(Statement::Do))?..];
        let apostrophe = if list.matches('\'').count() % 2 == 1 { "'" } else { "" };
        let prepared = found.syntax.prepare(&format!("{list}{apostrophe})"));
        let arguments = Parts::of(parts(Rule::argument_list, &prepared)?.next()?);
        let keyword = |argument| Parts::of(argument).accept(Rule::formal_name);
        let mut keywords = Vec::from_iter(
            arguments.map(|it| keyword(it).map(|name| format!("&{}", name.as_str()))),
        );
        let keyword = keywords.pop()?;
        let position = keywords.iter().filter(|it| it.is_none()).count();
        Some(Call { callee: Callee::Named(index.call_in(line)?), position, keyword })
    };
    of_procedure().or_else(|| {
        let heading =
            written_help(index, found).filter(|_| found.statement != Some(Statement::Comment))?;
        Some(Call { callee: Callee::BuiltIn(heading), position: 0, keyword: None })
    })
}
