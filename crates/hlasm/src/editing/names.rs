//! Which names can be changed, and to what.

use ampersat_core::index::{Index, Mention, Sort};

use super::help::OPERATORS;
use super::reading::{Reading, Role, Row};
use crate::macros::system::System;
use crate::operations::meaning::{Instruction, Meaning};
use crate::operations::table::universal;
use crate::source::alphabet::{Alphabet, LONGEST_NAME, is_too_long};
use crate::source::fields::Head;

pub(super) fn renamable(reading: &Reading, index: &Index, mention: &Mention) -> Result<(), String> {
    let name = &mention.name;
    // Such a statement may run after a macro has taken the name, or OPSYN may pass its meaning on.
    let is_used = |row: &Row| {
        let Role::Statement(meaning) = row.role else { return false };
        let text = row.text(index);
        meaning == Meaning::Instruction(Instruction::Opsyn)
            || meaning != Meaning::Unknown
                && text[Head::of(&text).operation].eq_ignore_ascii_case(name)
    };
    match mention.sort {
        Sort::Variable if System::named(name).is_some() => {
            Err(format!("{name} is a system variable"))
        }
        Sort::Routine
            if universal(name) != Meaning::Unknown && reading.rows.iter().any(is_used) =>
        {
            Err(format!("{name} is also an instruction"))
        }
        _ => Ok(()),
    }
}

pub(super) fn new_name(
    mention: &Mention,
    bare: &str,
    alphabet: Alphabet,
) -> Result<String, String> {
    if bare.is_empty() || alphabet.symbol_length(bare) < bare.len() {
        return Err(
            "a name has only letters, digits, $, #, @ and _, and starts with no digit".into()
        );
    }
    let sigil = match mention.sort {
        Sort::Variable | Sort::Parameter => "&",
        Sort::Label => ".",
        _ => "",
    };
    if is_too_long(bare, sigil.len()) {
        return Err(format!("such a name has at most {} characters", LONGEST_NAME - sigil.len()));
    }
    let name = format!("{sigil}{}", bare.to_ascii_uppercase());
    match mention.sort {
        _ if name.starts_with("&SYS") => Err("names that start with &SYS are reserved".to_owned()),
        Sort::Routine if universal(&name) != Meaning::Unknown => {
            Err(format!("{name} is an instruction"))
        }
        Sort::Routine => Ok(alphabet.operation_key(bare).to_string()),
        // Before a blank, a conditional assembly expression takes these as operators too.
        Sort::Symbol
            if OPERATORS.find(&name).is_some()
                || ["BYTE", "DOUBLE", "LOWER", "SIGNED", "UPPER"].contains(&&*name) =>
        {
            Err(format!("{name} is an operator"))
        }
        _ => Ok(name),
    }
}
