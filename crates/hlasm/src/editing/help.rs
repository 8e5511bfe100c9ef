//! A few lines on each word of the language.

use ampersat_core::index::editing::{Class, Heading, Manual};

use crate::operations::meaning::Meaning;
use crate::operations::table::{built_in, newest_table, universal};

pub(super) const INSTRUCTIONS: Manual = Manual(include_str!("help/instructions.txt"));
pub(super) const FUNCTIONS: Manual = Manual(include_str!("help/functions.txt"));
/// The attributes are among them, with their apostrophes.
pub(super) const OPERATORS: Manual = Manual(include_str!("help/operators.txt"));
pub(super) const VARIABLES: Manual = Manual(include_str!("help/variables.txt"));

pub(super) fn on(word: &str, class: Class) -> Option<Heading> {
    let manual = match class {
        Class::Statement => INSTRUCTIONS,
        Class::Function => FUNCTIONS,
        Class::Operator => OPERATORS,
        Class::SystemVariable => VARIABLES,
        Class::Instruction => {
            let name = word.to_ascii_uppercase();
            let older = || machine(&name, built_in(&name, newest_table(&name, true)?));
            return machine(&name, universal(&name)).or_else(older);
        }
        _ => return None,
    };
    Some(manual.find(word)?.heading())
}

pub(super) fn machine(name: &str, meaning: Meaning) -> Option<Heading> {
    let Meaning::Machine { length, extended, has_operands } = meaning else { return None };
    let kind = if extended { "An extended mnemonic for a" } else { "A" };
    Some(Heading {
        text: format!("{name}{}", if has_operands { " operands" } else { "" }),
        comment: format!("{kind} machine instruction of {length} bytes."),
        ..Heading::default()
    })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::macros::system::System;
    use crate::operations::optable::Optable;
    use crate::operations::table::names;

    fn listed(manual: Manual) -> BTreeSet<String> {
        let names = manual.names();
        assert!(names.is_sorted_by(|one, next| one < next), "a name has two texts");
        for heading in manual.entries().map(|entry| entry.heading()) {
            assert!(!heading.text.is_empty() && heading.comment.ends_with('.'), "{heading:?}");
        }
        names.into_iter().map(str::to_owned).collect()
    }

    /// The strings in the part of a source that lies between two texts.
    fn strings<'a>(source: &'a str, from: &str, to: &str) -> impl Iterator<Item = &'a str> {
        let part = source.split_once(from).unwrap().1.split_once(to).unwrap().0;
        part.split('"').skip(1).step_by(2)
    }

    #[test]
    fn the_instructions_and_their_texts_match() {
        let is_assembler = |name: &&str| universal(name).kind() == 'A';
        let known = names(Optable::UNIVERSAL).filter(is_assembler).chain(["*PROCESS"]);
        assert_eq!(listed(INSTRUCTIONS), known.map(str::to_owned).collect());
    }

    #[test]
    fn the_functions_and_their_texts_match() {
        let named = strings(include_str!("../lower/expression/function.rs"), "fn named", "\n}");
        let pairs = "ABCDX".chars().flat_map(|from| "ABCDX".chars().map(move |to| (from, to)));
        let conversions =
            pairs.filter(|(from, to)| from != to).map(|(from, to)| format!("{from}2{to}"));
        assert_eq!(listed(FUNCTIONS), named.map(str::to_owned).chain(conversions).collect());
    }

    #[test]
    fn the_operators_and_their_texts_match() {
        let grammar = include_str!("../../../../grammars/hlasm.pest");
        let words = strings(grammar, "\nword =", "}").filter(|word| FUNCTIONS.find(word).is_none());
        let attributes = strings(grammar, "\nattribute ", ")").map(|letter| format!("{letter}'"));
        let known = words.chain(["NOT"]).map(str::to_owned).chain(attributes);
        assert_eq!(listed(OPERATORS), known.collect());
    }

    #[test]
    fn the_system_variables_and_their_texts_match() {
        let parts = || strings(include_str!("../macros/system.rs"), "fn ending", "\n    }");
        let pairs = parts().flat_map(|file| parts().map(move |part| format!("&SYS{file}_{part}")));
        let all = parts().map(|part| format!("&SYS{part}")).chain(pairs);
        assert_eq!(listed(VARIABLES), all.filter(|name| System::named(name).is_some()).collect());
    }
}
