//! The parameters of the call that is being typed.

use std::rc::Rc;

use ampersat_engine::internal::index::editing::{Call, Callee, Heading, Passing};
use ampersat_engine::printable;

use crate::file::File;
use crate::protocol::{About, Json, Reply, json};
use crate::workspace::Workspace;

pub(super) fn capability() -> Json {
    json!({ "triggerCharacters": ["(", ","], "retriggerCharacters": ["=", ")"] })
}

/// The heading of the macro or procedure that a name calls in a line.
pub(super) fn heading(
    workspace: &Workspace,
    file: &Rc<File>,
    name: &str,
    line: usize,
) -> Option<Heading> {
    let routine = workspace.routine(file, name, line)?;
    routine.file.index().heading(routine.block)
}

pub(super) fn help(workspace: &Workspace, about: &About) -> Reply {
    let file = workspace.about(about)?;
    let (index, (line, column)) = (file.index(), file.place(about.position));
    let Some(Call { callee, position, keyword }) = index.call_at(line, column) else {
        return Ok(Json::Null);
    };
    let heading = match callee {
        Callee::BuiltIn(heading) => Some(heading),
        Callee::Named(mention) => heading(workspace, &file, &index.mentions[mention].name, line),
    };
    Ok(heading.map_or(Json::Null, |mut heading| {
        heading.parameters.retain(|one| one.passing != Passing::NameField);
        // A number beyond the last parameter marks none.
        let active = heading.parameter_for(position, keyword.as_deref());
        let active = active.unwrap_or(heading.parameters.len());
        json!({ "signatures": signatures(&heading), "activeSignature": 0, "activeParameter": active })
    }))
}

/// A signature for each form. The parameters are those of the first.
fn signatures(heading: &Heading) -> Vec<Json> {
    let shown = |text: &str| printable(text).into_owned();
    let comment = Vec::from_iter(heading.comment.lines().map(shown)).join("\n");
    let mut forms =
        Vec::from_iter(heading.text.lines().map(
            |form| json!({ "label": shown(form), "documentation": comment, "parameters": [] }),
        ));
    let (mut bytes, mut units) = (0, 0);
    let mut advance = |to: usize| {
        units += printable(&heading.text[bytes..to]).encode_utf16().count();
        bytes = to;
        units
    };
    let places =
        heading.parameters.iter().map(|one| [one.place.start, one.place.end].map(&mut advance));
    let parameters = Json::from_iter(places.map(|place| json!({ "label": place })));
    forms.first_mut().into_iter().for_each(|first| first["parameters"] = parameters.clone());
    forms
}
