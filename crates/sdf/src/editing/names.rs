//! Which names can be changed, and to what.

use ampersat_core::index::{Mention, Sort};

use super::reading::Reading;
use crate::lower::functions::is_bare;
use crate::syntax::expression::{LONGEST_NAME, RESERVED};
use crate::syntax::lines::{Kind, is_label_character};
use crate::syntax::template::name_length;

const LONGEST_OLD_LABEL: usize = 8;

fn is_of_system(name: &str) -> bool {
    name.starts_with("SYS")
}

pub(super) fn renamable(mention: &Mention) -> Result<(), String> {
    match mention.sort == Sort::Variable && is_of_system(&mention.name) {
        true => Err(format!("{} may be a variable of the system or of a program", mention.name)),
        false => Ok(()),
    }
}

pub(super) fn new_name(reading: &Reading, mention: &Mention, bare: &str) -> Result<String, String> {
    let name = bare.to_ascii_uppercase();
    let refusal = if mention.sort == Sort::Label {
        let mut labels = reading.cut.items.iter().filter_map(|item| item.label.as_ref());
        let is_old = labels.any(|label| label.strip_prefix('.') == Some(&mention.name));
        let has_form =
            name.starts_with(char::is_alphabetic) && name.chars().all(is_label_character);
        if !has_form || name.ends_with('-') {
            "a label starts with a letter, and has letters, digits, $, #, @ and inner hyphens"
                .into()
        } else if is_old && (name.len() > LONGEST_OLD_LABEL || name.contains('-')) {
            format!(
                "a label with a period has at most {LONGEST_OLD_LABEL} characters, and no hyphen"
            )
        } else {
            return Ok(name);
        }
    } else if name.is_empty() || name_length(&name, Kind::S) < name.len() {
        "a name starts with a letter, and has letters, digits, @ and inner hyphens".to_owned()
    } else if reading.cut.kind == Kind::NonS && name.contains('-') {
        "a parameter of a non-S procedure has no hyphen".to_owned()
    } else if name.len() > LONGEST_NAME {
        format!("a name has at most {LONGEST_NAME} characters")
    } else if RESERVED.contains(&&*name) || is_bare(&name) || is_of_system(&name) {
        format!("{name} is reserved")
    } else {
        return Ok(name);
    };
    Err(refusal)
}
