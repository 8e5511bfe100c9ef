//! Which names can be changed, and to what.

use ampersat_core::index::{Mention, Sort};

use super::reading::Reading;
use crate::editor::variables::{self, EACH};
use crate::procedure::parameters::{LONGEST_FORMAL, is_formal_name};
use crate::syntax::names::Statement;

/// The variables in which `@ON` records a hit.
const OF_A_HIT: [&str; 5] = ["#I00", "#I01", "#I02", "#I03", "#L00"];

pub(super) fn renamable(reading: &Reading, mention: &Mention) -> Result<(), String> {
    let name = &*mention.name;
    match mention.sort {
        Sort::Parameter => Ok(()),
        Sort::Variable if name.starts_with('#') => is_free(reading, name),
        Sort::Variable => Err(format!("{name} is an S variable that other procedures may know")),
        Sort::Label => Err(format!("{name} is a line number, which also orders the lines")),
        _ => Err(format!("{name} is the number of a work file, which any statement may compute")),
    }
}

/// Whether a variable is only ever reached by its name.
fn is_free(reading: &Reading, name: &str) -> Result<(), String> {
    let searches = || reading.statements.iter().any(|it| it.statement == Some(Statement::On));
    if OF_A_HIT.contains(&name) && searches() {
        Err(format!("@ON records its hits in {name}"))
    } else if name.starts_with("#S") && reading.counts_strings {
        Err("this procedure has ranges of string variables, or counts from one to another".into())
    } else {
        Ok(())
    }
}

pub(super) fn new_name(reading: &Reading, mention: &Mention, bare: &str) -> Result<String, String> {
    if mention.sort == Sort::Parameter {
        return is_formal_name(bare).then(|| format!("&{bare}")).ok_or_else(|| {
            format!("a parameter has at most {LONGEST_FORMAL} letters and digits, and starts with a letter")
        });
    }
    let (kind, letter) = (&mention.name[..2], char::from(mention.name.as_bytes()[1]));
    let is_of_kind = bare.get(..2).is_some_and(|start| start.eq_ignore_ascii_case(kind));
    let index = variables::index(bare).ok().filter(|_| is_of_kind);
    let index =
        index.ok_or_else(|| format!("such a variable is one of {kind}0 to {kind}{}", EACH - 1))?;
    let name = variables::name(letter, index);
    is_free(reading, &name).map(|()| name)
}
