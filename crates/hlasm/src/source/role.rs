//! Telling a program from a macro, and both from text that is there to be copied.

use ampersat_archive::job;
use ampersat_charset::Lines;
use ampersat_core::Role;

use super::definitions::{self, Outer};
use super::fields::Head;
use super::key::Key;
use super::record::Place;

pub(crate) fn role(lines: &Lines, member: Option<&str>) -> Role {
    if job::is_job(lines) {
        return Role::Program;
    }
    let mut parts = definitions::outer(lines, Place::start_of(lines), Head::of).peekable();
    let (starts_with_macro, is_namesake) = match parts.peek() {
        Some(Outer::Definition { name, .. }) => {
            (true, member.is_some() && *name == member.map(Key::of))
        }
        _ => (false, false),
    };
    let ([end, mend], mut has_open_code) = (["END", "MEND"].map(Key::of), false);
    for part in parts {
        let Outer::Statement { operation, is_named } = part else { continue };
        match () {
            () if operation == mend => {}
            // What follows the macro of a member's own name is a test of it, or notes.
            () if is_namesake => return Role::DefinitionAndText,
            () if operation != end => has_open_code = has_open_code || operation != Key::of(""),
            // A macro member may end with an END that nobody reads.
            () if !is_named && (has_open_code || !starts_with_macro) => return Role::Program,
            () => {}
        }
    }
    match (starts_with_macro, has_open_code) {
        (true, true) => Role::DefinitionAndText,
        (true, false) => Role::Definition,
        (false, _) => Role::Text,
    }
}
