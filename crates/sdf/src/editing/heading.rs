//! The parameters of a procedure, and the remarks at its start.

use ampersat_core::index::Index;
use ampersat_core::index::editing::{Heading, Passing, leading_comment};

use super::reading::Reading;
use crate::syntax::commands::Command;
use crate::syntax::head::{Head, declarations, declared_name};
use crate::syntax::lines::{Item, Kind};
use crate::syntax::words;

pub(super) fn of(reading: &Reading, index: &Index) -> Option<Heading> {
    let (items, nesting) = (&reading.cut.items, reading.nesting);
    let head = Some(Head::of(items, nesting)).filter(|_| reading.cut.kind != Kind::Job)?;
    let declared = items[..head.length].iter().filter(|item| item.is(Command::DeclareParameter));
    let initial_values = declared.flat_map(|item| initial_values(item, nesting));
    let mut defaults = head.defaults.iter().cloned().chain(initial_values);
    let mut heading = Heading { text: "PROCEDURE-PARAMETERS=(".to_owned(), ..Heading::default() };
    for name in &head.parameters {
        heading.text.extend(heading.parameters.first().map(|_| ','));
        let default = defaults.next().flatten();
        let written = default.as_ref().map_or(name.clone(), |value| format!("{name}={value}"));
        heading.push(&written, name.clone(), Passing::Either, default.as_deref());
    }
    heading.text.push(')');
    // Remarks after the head may still be about the whole procedure.
    let after_head = head.length.max(usize::from(reading.cut.kind == Kind::NonS));
    let first_command = (after_head..items.len()).find(|&at| !items[at].is(Command::Remark));
    let end =
        first_command.map_or(index.lines.len(), |at| reading.written.origins[at].lines().start);
    let remarks =
        items.iter().take_while(|item| item.line < end).filter(|it| it.is(Command::Remark));
    let mut lines = Vec::from_iter(remarks.map(|it| (it.line, words::split(&it.text).operands)));
    let comments = reading.written.comments.iter().take_while(|comment| comment.0 < end);
    lines.extend(comments.map(|&(line, span)| {
        let text = index.text(&index.piece(span));
        (line, text.strip_prefix("&*").unwrap_or(text.trim_matches('"')))
    }));
    lines.sort_by_key(|&(line, _)| line);
    let runs = lines.chunk_by(|one, next| one.0 + 1 >= next.0);
    let comment = leading_comment(runs.map(|run| run.iter().map(|&(_, text)| text).collect()));
    Some(Heading { comment, ..heading })
}

/// For each parameter that a command declares, its initial value as it is written.
fn initial_values(item: &Item, nesting: usize) -> Vec<Option<String>> {
    let operands = item.operands(nesting).unwrap_or_default();
    let named =
        declarations(&operands).into_iter().flatten().filter(|it| declared_name(it).is_ok());
    let values = named.map(|it| it.structure().bind_some(["INITIAL-VALUE"]).ok()?[0]);
    values.map(|value| value.map(|value| value.text().to_owned())).collect()
}
