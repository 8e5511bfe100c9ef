//! Adding to an `ampersat.toml` without disturbing the rest of its text.

use std::ops::Range;
use std::path::Path;

use ampersat_engine::{Dialect, OptionKind};
use toml::Value;
use toml::de::DeTable;

/// The bytes to replace, and their new text, that make some members external. There are none if the
/// dialect has no external members, or if the file is written in a way that this cannot add to.
pub fn with_external(
    text: &str,
    (dialect, dialects): (Dialect, &[Dialect]),
    members: &[&str],
) -> Option<(Range<usize>, String)> {
    let key = dialect.options().iter().find(|one| one.kind == OptionKind::Externals)?.name;
    let document = DeTable::parse(text).ok()?;
    let names = Vec::from_iter(members.iter().map(|&member| Value::from(member).to_string()));
    let name = names.join(", ");
    let end = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let table = document.get_ref().get(dialect.name());
    let change = match (table, table.and_then(|table| table.get_ref().get(key))) {
        (_, Some(list)) if list.get_ref().is_array() => {
            let after = list.span().start + 1;
            let new = match text[after..].starts_with(['\r', '\n']) {
                true => names.iter().map(|name| format!("{end}    {name},")).collect(),
                false if text[after..].starts_with(']') => name,
                false => format!("{name}, "),
            };
            (after..after, new)
        }
        (_, Some(one)) => (one.span(), format!("[{name}, {}]", &text[one.span()])),
        (Some(table), None) => {
            let start = table.span().start;
            let after = text[start..].find(end).map_or(text.len(), |length| start + length);
            (after..after, format!("{end}{key} = [{name}]"))
        }
        (None, None) => {
            (text.len()..text.len(), format!("{end}[{}]{end}{key} = [{name}]{end}", dialect.name()))
        }
    };
    let mut changed = text.to_owned();
    changed.replace_range(change.0.clone(), &change.1);
    let settings = super::parse(&changed, Path::new(""), dialects).ok()?;
    let is_there = |&member: &&str| settings.values(dialect, key).any(|one| one == member);
    members.iter().all(is_there).then_some(change)
}
