//! What may be typed at a place.

use ampersat_core::index::editing::{Callee, Class, Manual, Offer, Passing};
use ampersat_core::index::{Access, Home, Index, Sort, Spelling};

use super::cursor::{Cursor, last_word};
use super::help::{COMMANDS, FUNCTIONS, OPERATORS};
use super::reading::Reading;
use crate::syntax::commands::Command;

pub(super) fn at(
    reading: &Reading,
    index: &Index,
    (line, column): (usize, usize),
) -> Option<Offer> {
    let before =
        Some(index.before(line, column)).filter(|_| !reading.is_in_margin(index, line, column))?;
    let typed = last_word(before);
    let (mut offer, rest) =
        (Offer::before(line, column, typed), &before[..before.len() - typed.len()]);
    let add_entries = |offer: &mut Offer, manual: Manual, class| {
        manual.entries().for_each(|entry| offer.add(entry.name, class, Some(entry.heading())))
    };
    let add_variables = |offer: &mut Offer| {
        offer.add_names(index.mentions.iter().filter(|one| {
            matches!(one.sort, Sort::Variable | Sort::Parameter)
                && (one.access != Access::Read && one.spelling == Spelling::Written)
                && (one.home == Home::Block(0)
                    || one.home == Home::Global && index.block_of(one) == 0)
        }))
    };
    let escape = if reading.is_data(line) { reading.escape? } else { '&' };
    if rest.strip_suffix(escape).is_some_and(|rest| !rest.ends_with(escape)) {
        add_variables(&mut offer);
        return Some(offer);
    }
    let cursor = Cursor::at(reading, index, (line, column))?;
    if cursor.levels.is_empty() {
        add_entries(&mut offer, COMMANDS, Class::Statement);
        add_variables(&mut offer);
        return Some(offer);
    }
    if cursor.nest.in_string() || cursor.command == Some(Command::Remark) {
        return None;
    }
    let starts_operand =
        cursor.typed.strip_suffix(typed).is_some_and(|it| it.ends_with([' ', ',', '(']));
    let is_expression =
        cursor.nest.in_form() || cursor.command.is_some_and(Command::takes_expression);
    let Some((level, call)) = cursor.call(index, line) else {
        return is_expression.then(|| {
            add_variables(&mut offer);
            add_entries(&mut offer, FUNCTIONS, Class::Function);
            offer
        });
    };
    let starts_operand =
        starts_operand && level + 1 == cursor.levels.len() && call.keyword.is_none();
    match &call.callee {
        Callee::Named(mention) => offer.keywords_of = starts_operand.then_some(*mention),
        Callee::BuiltIn(heading) => {
            let named = heading.parameters.iter().filter(|one| one.passing == Passing::Either);
            if starts_operand {
                named.for_each(|one| offer.add(format!("{}=", one.name), Class::Operand, None));
            }
            let own = heading.parameter_for(call.position, call.keyword.as_deref());
            let syntax = own.map_or("", |own| &heading.text[heading.parameters[own].place.clone()]);
            let values =
                syntax.split(['=', '|', '(', ')', ',']).filter(|word| word.starts_with('*'));
            values.for_each(|value| offer.add(value, Class::Keyword, None));
        }
    }
    if cursor.command.is_some_and(Command::names_label) && !cursor.nest.in_form() {
        let is_old = matches!(cursor.command, Some(Command::Skip | Command::SkipCommands));
        let labels = reading.cut.items.iter().filter_map(|item| item.label.as_deref());
        for label in labels.filter(|label| label.starts_with('.') == is_old) {
            // Only ISP's command needs the period.
            let has_period = cursor.command == Some(Command::Skip) && !rest.ends_with('.');
            offer.add(&label[usize::from(is_old && !has_period)..], Class::Name(Sort::Label), None);
        }
    } else if is_expression {
        add_variables(&mut offer);
        add_entries(&mut offer, FUNCTIONS, Class::Function);
        add_entries(&mut offer, OPERATORS, Class::Operator);
    } else if cursor.command.is_some_and(Command::names_variables) {
        add_variables(&mut offer);
    }
    Some(offer)
}
