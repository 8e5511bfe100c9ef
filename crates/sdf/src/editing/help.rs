//! A few lines on each command, function and operator.

use ampersat_core::index::editing::{Class, Heading, Manual};

use crate::syntax::commands::Command;

pub(super) const COMMANDS: Manual = Manual(include_str!("help/commands.txt"));
pub(super) const FUNCTIONS: Manual = Manual(include_str!("help/functions.txt"));
pub(super) const OPERATORS: Manual = Manual(include_str!("help/operators.txt"));

pub(super) fn on(word: &str, class: Class) -> Option<Heading> {
    match class {
        Class::Statement | Class::Note => of(Command::named(&word.to_ascii_uppercase()).ok()??),
        Class::Function => Some(FUNCTIONS.find(word)?.heading()),
        Class::Operator => Some(OPERATORS.find(word)?.heading()),
        _ => None,
    }
}

pub(super) fn of(command: Command) -> Option<Heading> {
    Some(COMMANDS.find(command.name())?.heading())
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::syntax::expression::RESERVED;
    use crate::task::functions::Function;

    fn listed(manual: Manual) -> BTreeSet<&'static str> {
        assert!(manual.names().is_sorted_by(|one, next| one < next), "a name has two texts");
        for heading in manual.entries().map(|entry| entry.heading()) {
            assert!(!heading.text.is_empty() && heading.comment.ends_with('.'), "{heading:?}");
        }
        manual.names().into_iter().collect()
    }

    /// The lines of a source between two texts.
    fn lines(
        source: &'static str,
        from: &str,
        to: &str,
    ) -> impl Iterator<Item = &'static str> + use<> {
        source.split_once(from).unwrap().1.split_once(to).unwrap().0.lines()
    }

    fn strings(text: &str) -> impl Iterator<Item = &str> {
        text.split('"').skip(1).step_by(2)
    }

    #[test]
    fn the_commands_and_their_texts_match() {
        let table = lines(include_str!("../syntax/commands.rs"), "\ncommands! {", "\n}");
        let known = table.flat_map(strings).filter_map(Command::spelt).map(Command::name);
        assert_eq!(listed(COMMANDS), known.collect());
    }

    #[test]
    fn the_functions_and_their_texts_match() {
        let arms = lines(include_str!("../lower/functions.rs"), "= match name {", "_ => return");
        let lowered = arms.filter_map(|arm| arm.split_once("=>")).flat_map(|arm| strings(arm.0));
        let table = lines(include_str!("../task/functions/mod.rs"), "\nfunctions! {", "\n}");
        let computed = table.flat_map(strings).filter(|name| Function::named(name).is_some());
        assert_eq!(listed(FUNCTIONS), lowered.chain(computed).collect());
        for entry in FUNCTIONS.entries() {
            let Some(function) = Function::named(entry.name) else { continue };
            let shown = entry.heading().parameters.into_iter().map(|parameter| parameter.name);
            assert!(shown.eq(function.parameters.iter().map(|own| own.name)), "{}", entry.name);
        }
    }

    #[test]
    fn the_operators_and_their_texts_match() {
        assert_eq!(listed(OPERATORS), RESERVED.iter().copied().collect());
    }
}
