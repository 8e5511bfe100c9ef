//! What may be typed at a place.

use ampersat_core::Options;
use ampersat_core::index::editing::{Class, Manual, Offer};
use ampersat_core::index::{Access, Home, Index, Mention, Sort};
use foldhash::HashSet;

use super::cursor::{Field, field_at};
use super::help::{self, FUNCTIONS, INSTRUCTIONS, OPERATORS, VARIABLES};
use super::reading::{Reading, Role};
use crate::lower::prologue::process_options;
use crate::macros::system::System;
use crate::operations::meaning::{Directive, Instruction, Meaning};
use crate::operations::optable::Optable;
use crate::operations::table::{self, built_in};
use crate::settings::{Origin, Settings};
use crate::source::alphabet::is_ascii_symbol_character;
use crate::source::fields::Head;
use crate::source::scan::{self, Syntax};

struct Offering<'a> {
    index: &'a Index,
    block: usize,
    offer: Offer,
}

pub(super) fn at(
    reading: &Reading,
    index: &Index,
    (line, column): (usize, usize),
    options: &Options,
) -> Option<Offer> {
    let row = reading.row_at(line)?;
    let field = field_at(index, row, (line, column))?;
    let before = index.before(line, column);
    let is_part = |character: char| {
        u8::try_from(character).map_or(true, |byte| byte > 127 || is_ascii_symbol_character(byte))
    };
    let rest = before.trim_end_matches(is_part);
    let is_variable = (rest.len() - rest.trim_end_matches('&').len()) % 2 == 1;
    let is_branch =
        matches!(row.role, Role::Statement(Meaning::Directive(Directive::Aif | Directive::Ago)));
    let is_label = match &field {
        Field::Name => rest.trim_start_matches(' ') == ".",
        Field::Operands { typed, in_string: false, .. } if is_branch => {
            let start = typed.trim_end_matches(is_part).trim_end_matches('.');
            !is_variable
                && (start.is_empty() || start.ends_with([')', ',']))
                && scan::is_balanced(start, Syntax::Expression)
        }
        _ => false,
    };
    let has_sigil = is_variable || is_label && rest.ends_with('.');
    let offer = Offer::before(line, column, &before[rest.len() - usize::from(has_sigil)..]);
    let mut offering = Offering { index, block: index.block_at(line), offer };
    match (field, row.role) {
        (_, Role::Prototype) => return None,
        _ if is_variable => offering.variables(),
        (Field::Name, _) if is_label => offering.own_names(Sort::Label, Access::Read),
        _ if is_label => offering.own_names(Sort::Label, Access::Declared),
        (Field::Name, _) | (Field::Operands { in_string: true, .. }, _) => return None,
        (Field::Operation, _) => offering.operations(operations_at(reading, index, line, options)),
        (Field::Operands { typed, .. }, role) => offering.operand(role, &typed, is_part),
    }
    Some(offering.offer)
}

/// The table that is in force at a line, and the operations that OPSYN has removed by then.
fn operations_at(
    reading: &Reading,
    index: &Index,
    line: usize,
    options: &Options,
) -> (Optable, HashSet<String>) {
    let (mut settings, mut pushed) = (Settings::default(), Vec::new());
    let (mut removed, mut is_prologue) = (HashSet::default(), true);
    let apply = |settings: &mut Settings, list: &str, origin| {
        settings.read_list(list, origin, reading.codepage, &reading.limits);
    };
    options.values("option").for_each(|list| apply(&mut settings, list, Origin::Invocation));
    for row in reading.rows_in(1..line) {
        use Instruction::{Acontrol, Opsyn, Pop, Push};
        match row.role {
            Role::Comment if is_prologue => {
                let text = row.text(index);
                process_options(&text).inspect(|list| apply(&mut settings, list, Origin::Process));
            }
            Role::Blank | Role::Comment | Role::Statement(Meaning::Directive(Directive::Ictl)) => {}
            Role::Statement(Meaning::Instruction(
                instruction @ (Acontrol | Opsyn | Pop | Push),
            )) => {
                is_prologue = false;
                let text = row.text(index);
                let head = Head::of(&text);
                let operands = row.role.operands(&text, &head).text.to_ascii_uppercase();
                let name = text[head.name].to_ascii_uppercase();
                match instruction {
                    Acontrol => apply(&mut settings, &operands, Origin::Acontrol),
                    Opsyn if matches!(&*operands, "" | ",") => drop(removed.insert(name)),
                    Opsyn => drop(removed.remove(&name)),
                    _ if !operands.contains("ACONTROL") => {}
                    Push => pushed.push(settings.clone()),
                    _ => settings = pushed.pop().unwrap_or(settings),
                }
            }
            _ => is_prologue = false,
        }
    }
    (settings.optable(), removed)
}

impl Offering<'_> {
    fn add_entries(&mut self, manual: Manual, class: Class, is_wanted: impl Fn(&str) -> bool) {
        for entry in manual.entries().filter(|entry| is_wanted(entry.name)) {
            self.offer.add(entry.name, class, Some(entry.heading()));
        }
    }

    /// The names of a sort that the block declares or reads.
    fn own_names(&mut self, sort: Sort, access: Access) {
        let is_wanted = |one: &&Mention| {
            (one.sort, one.access, &one.home) == (sort, access, &Home::Block(self.block))
        };
        self.offer.add_names(self.index.mentions.iter().filter(is_wanted));
    }

    fn variables(&mut self) {
        let (index, block) = (self.index, self.block);
        self.offer.add_names(index.mentions.iter().filter(|one| {
            matches!(one.sort, Sort::Variable | Sort::Parameter)
                && index.block_of(one) == block
                && !matches!(one.home, Home::Callee(_))
                && one.access != Access::Read
        }));
        self.offer.sorts.push(Sort::Variable);
        self.add_entries(VARIABLES, Class::SystemVariable, |name| {
            block > 0 || System::named(name).is_some_and(|variable| !variable.is_local())
        });
    }

    fn declared(&mut self, sort: Sort, is_wanted: impl Fn(&str) -> bool) {
        let all = self.index.mentions.iter();
        self.offer.add_names(all.filter(|one| {
            (one.sort, one.access) == (sort, Access::Declared) && is_wanted(&one.name)
        }));
        self.offer.sorts.push(sort);
    }

    fn operations(&mut self, (optable, removed): (Optable, HashSet<String>)) {
        self.declared(Sort::Routine, |name| !removed.contains(name));
        self.add_entries(INSTRUCTIONS, Class::Statement, |name| {
            !removed.contains(name) && built_in(name, optable) != Meaning::Unknown
        });
        for name in table::names(optable).filter(|&name| !removed.contains(name)) {
            if let Some(help) = help::machine(name, built_in(name, optable)) {
                self.offer.add(name, Class::Instruction, Some(help));
            }
        }
    }

    fn operand(&mut self, role: Role, typed: &str, is_part: impl Fn(char) -> bool) {
        match role {
            Role::Statement(Meaning::Directive(Directive::Copy)) => {
                self.offer.sorts.push(Sort::Member)
            }
            Role::Statement(Meaning::Directive(Directive::Declare { .. })) => {}
            _ if role.syntax() == Some(Syntax::Expression) => {
                self.variables();
                self.add_entries(FUNCTIONS, Class::Function, |_| true);
                self.add_entries(OPERATORS, Class::Operator, |_| true);
                self.declared(Sort::Symbol, |_| true);
            }
            _ => {
                let last = scan::split(typed, Syntax::Model).last().unwrap_or_default();
                if role == Role::Statement(Meaning::Unknown) && typed[last].chars().all(is_part) {
                    self.offer.keywords_of = self.index.call_in(self.offer.typed.line);
                }
                self.declared(Sort::Symbol, |_| true);
            }
        }
    }
}
