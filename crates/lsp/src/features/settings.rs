//! Offering to write `ampersat.toml`, and to add to it. The editor makes the changes.

use std::collections::BTreeSet;
use std::path::Path;

use ampersat_engine::{Diagnostic, printable};
use ampersat_project::config::{FILE_NAME, amending};
use ampersat_project::draft::Verdict;
use ampersat_reports::counted;
use ampersat_wire::uri;

use super::diagnostics::{Placing, checking};
use crate::file::File;
use crate::protocol::{About, Json, Range, Reply, json};
use crate::text::Text;
use crate::workspace::{Found, Workspace};

fn title() -> String {
    format!("Write {FILE_NAME}")
}

/// The question to the user, if there is something to write.
pub(crate) fn offer(found: &Found) -> Option<Json> {
    let places = counted(found.libraries().len(), "place");
    let message = format!(
        "ampersat found the macros of this workspace in {places}. An {FILE_NAME} keeps that choice, for `ampersat check` too."
    );
    (!found.libraries().is_empty())
        .then(|| json!({ "type": 3, "message": message, "actions": [{ "title": title() }] }))
}

/// The request that writes the file, if the user's answer asks for that.
pub(crate) fn accepted(found: &Found, answer: &Json) -> Option<Json> {
    let edit = creation(&found.configuration_path(), &found.configuration())?;
    (answer["title"] == title()).then(|| json!({ "label": title(), "edit": edit }))
}

/// The edit that makes a file, unless that has come into being by now.
fn creation(path: &Path, content: &str) -> Option<Json> {
    let uri = uri::of("file", path);
    let filling = json!({
        "textDocument": { "uri": uri, "version": null },
        "edits": [{ "range": Range::default(), "newText": content }],
    });
    let edit = json!({ "documentChanges": [{ "kind": "create", "uri": uri }, filling] });
    path.symlink_metadata().is_err().then_some(edit)
}

fn found_for<'a>(workspace: &'a Workspace, program: &File) -> Option<&'a Found> {
    let found = workspace.searches.get(&workspace.home_of(program.path()))?.as_ref();
    found.filter(|_| program.draft.configuration().is_none())
}

fn marking_external(workspace: &Workspace, program: &File, members: &[&str]) -> Option<Json> {
    let change =
        |text| amending::with_external(text, (program.draft.dialect, &workspace.dialects), members);
    if let Some(found) = found_for(workspace, program) {
        let mut text = found.configuration();
        let (bytes, new) = change(&text.clone())?;
        text.replace_range(bytes, &new);
        return creation(&found.configuration_path(), &text);
    }
    let path = std::path::absolute(program.draft.configuration()?).ok()?;
    let text = program.draft.configuration_text()?;
    let (bytes, new) = change(&text)?;
    let positions = Text::new(text.clone());
    let range =
        Range { start: positions.position(bytes.start), end: positions.position(bytes.end) };
    Some(json!({ "changes": { uri::of("file", &path): [{ "range": range, "newText": new }] } }))
}

/// The members that a program lacks, but for those that look like misspellings, as `init` has it.
fn without_slips<'a>(workspace: &Workspace, program: &File, verdict: &'a Verdict) -> Vec<&'a str> {
    let known = workspace.member_names(program);
    let known = Vec::from_iter(known.iter().map(String::as_str));
    let names = BTreeSet::from_iter(verdict.missing().map(|missing| missing.name.as_str()));
    let detection = program.draft.dialect.detection();
    names.into_iter().filter(|name| detection.meant_by(name, &known).is_none()).collect()
}

/// What can be done about the members that some lines lack.
pub(super) fn actions(workspace: &Workspace, about: &About) -> Reply<Vec<Json>> {
    let (file, Range { start, end }) = (&workspace.about(about)?, about.range.unwrap_or_default());
    let mut actions = Vec::new();
    for program in &checking(workspace, file)? {
        let Ok(verdict) = &workspace.verdict(program) else { continue };
        let placing = Placing { workspace, file, program, verdict };
        let is_here = |one: &&Diagnostic| {
            one.missing.is_some()
                && placing
                    .range(one)
                    .is_some_and(|(own, _)| (start.line..=end.line).contains(&own.start.line))
        };
        let here =
            verdict.diagnostics.iter().filter(is_here).filter_map(|one| one.missing.as_ref());
        let mut choices =
            Vec::from_iter(here.map(|it| (printable(&it.name).into_owned(), vec![&*it.name])));
        let all = if choices.is_empty() {
            Vec::new()
        } else {
            without_slips(workspace, program, verdict)
        };
        choices.extend((all.len() > 1).then(|| (format!("{} missing members", all.len()), all)));
        for (subject, members) in choices {
            let title = format!("Mark {subject} as external, in {FILE_NAME}");
            let edit = marking_external(workspace, program, &members);
            let action =
                edit.map(|edit| json!({ "title": title, "kind": "quickfix", "edit": edit }));
            actions.extend(action.filter(|action| !actions.contains(action)));
        }
    }
    Ok(actions)
}
