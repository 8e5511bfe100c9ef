//! Giving a name another spelling everywhere, or saying why that would not be safe.

mod trial;

use std::collections::HashSet;
use std::rc::Rc;

use ampersat_engine::internal::index::editing::LineEdit;
use ampersat_engine::internal::index::{Access, Home, Mention, Sort, Spelling};
use ampersat_wire::uri;
use serde::Deserialize;

use crate::file::File;
use crate::names::{Extent, Name, Occurrences, Part};
use crate::protocol::{About, Json, Refusal, Reply, json};
use crate::workspace::Workspace;

/// What a renaming does to one file.
struct Change {
    file: Rc<File>,
    edits: Vec<LineEdit>,
    /// A library finds a macro by the name of its file.
    new_path: Option<std::path::PathBuf>,
}

fn refuse<T>(why: String) -> Reply<T> {
    Err(Refusal::Because(why))
}

fn place(file: &File, mention: &Mention) -> String {
    format!("{}:{}", file.short_name(), mention.start.line)
}

fn renamable<'a>(workspace: &'a Workspace, file: &Rc<File>, mention: &Mention) -> Reply<Name<'a>> {
    file.index().renamable(mention)?;
    let unknown = || format!("nothing here defines what {} belongs to", mention.name);
    Ok(Name::of(workspace, file, mention).ok_or_else(unknown)?)
}

pub(super) fn prepare(workspace: &Workspace, about: &About) -> Reply {
    let file = workspace.about(about)?;
    let Some(mention) = file.mention_at(about.position) else { return Ok(Json::Null) };
    renamable(workspace, &file, mention)?;
    let piece = mention.pieces().find(|piece| piece.line == about.position.line + 1);
    Ok(json!(file.range(piece.unwrap_or(&mention.start))))
}

/// Refuses a name of which programs that we do not see may have mentions.
fn demand_all_in_sight(workspace: &Workspace, name: &Name<'_>, found: &[Occurrences]) -> Reply<()> {
    let text = &name.text;
    let defines = |one: &Mention| matches!(one.access, Access::Declared | Access::Set);
    if !found.iter().flat_map(Occurrences::mentions).any(defines) {
        return refuse(format!("{text} is defined in no statement that can be changed"));
    }
    let is_searched = name.sort != Sort::Symbol && name.is_public(found);
    for Occurrences { file, .. } in found {
        let (own, is_open) = (file.short_name(), workspace.documents.contains_key(&file.uri));
        let is_outside =
            workspace.folder_of(file.path()).is_none() && !workspace.folders.is_empty();
        if file.uri.starts_with(crate::protocol::OWN_SCHEME) || is_outside && !is_open {
            return refuse(format!(
                "{text} is also in {own}, which is no text file of the workspace"
            ));
        }
        // An editor that takes it for UTF-8 would garble it, and may save it unasked.
        if !file.draft.is_utf8() {
            return refuse(format!(
                "{text} is also in {own}, which is not in UTF-8; open it in its encoding first"
            ));
        }
        let is_open_code = |one: &Mention| file.index().block_of(one) == 0;
        let is_shared = file.uri != name.file.uri
            || file.is_member() && name.sort == Sort::Symbol
            || file.draft.is_copy_member() && name.in_file(file).mentions().any(is_open_code);
        if is_shared && !is_searched {
            return refuse(format!("{text} is in {own}, which other programs may use as well"));
        }
    }
    Ok(())
}

/// Refuses where the text alone cannot tell whether a word is the name, or would be the new one.
fn demand_certainty(
    workspace: &Workspace,
    name: &Name<'_>,
    found: &[Occurrences],
    new: &str,
) -> Reply<()> {
    let text = &name.text;
    let blocks = |Occurrences { file, .. }: &Occurrences| {
        Vec::from_iter(
            (0..file.index().blocks.len()).map(|block| Part { file: file.clone(), block }),
        )
    };
    let reach = if name.parts.is_empty() {
        found.iter().flat_map(blocks).collect()
    } else {
        name.parts.clone()
    };
    for part @ Part { file, block } in &reach {
        if !name.parts.is_empty() && file.index().blocks[*block].is_unsure {
            return refuse(format!(
                "{} has statements that may use {text} in ways that cannot be seen",
                file.short_name()
            ));
        }
        let is_unknown = |one: &&Mention| {
            one.spelling == Spelling::Made
                || workspace.member(&name.file, &one.name, false).is_none()
        };
        if let Some(member) = part.inclusions().find(is_unknown) {
            return refuse(format!(
                "the member that {} includes is not here, and may use {text}",
                place(file, member)
            ));
        }
        // Nearly every macro passes on a symbol of its caller, so those are left to the trial.
        let is_made = |one: &&Mention| {
            one.spelling == Spelling::Made
                && (one.sort == name.sort
                    || (one.sort, name.sort) == (Sort::Variable, Sort::Parameter))
                && (one.sort != Sort::Symbol || !one.name.is_empty())
                && (one.may_be(text) || one.may_be(new))
        };
        if let Some(made) = part.mentions().find(is_made) {
            return refuse(format!(
                "{} makes a name by substitution, which may be {text} or {new}",
                place(file, made)
            ));
        }
        let is_copied = |one: &&Mention| name.sort == Sort::Routine && one.name == *text;
        if let Some(copy) = part.inclusions().find(is_copied) {
            return refuse(format!("{} copies the member {text}", place(file, copy)));
        }
    }
    for one @ Occurrences { file, .. } in found {
        // The trial shows what a macro makes of an operand, if the macro is here.
        let is_operand = |guess: &Mention| {
            let mut own = file.index().mentions_in(guess.start.line);
            let call = own.find(|it| (it.sort, it.access) == (Sort::Routine, Access::Called));
            guess.sort == Sort::Symbol
                && call.is_some_and(|call| {
                    workspace.routine(file, &call.name, call.start.line).is_some()
                })
        };
        if let Some(guess) =
            one.mentions().find(|it| it.spelling == Spelling::Guessed && !is_operand(it))
        {
            return refuse(format!(
                "the word at {} may or may not mean {text}",
                place(file, guess)
            ));
        }
    }
    Ok(())
}

/// A job may shorten the keyword of a procedure's parameter, and the index has it as it is written.
fn demand_whole_keywords(workspace: &Workspace, name: &Name<'_>) -> Reply<()> {
    let is_parameter = name.sort == Sort::Parameter && !name.file.has_libraries();
    let Some(routine) = name.routine().filter(|_| is_parameter) else { return Ok(()) };
    let own = routine.mentions().filter(|one| one.sort == Sort::Parameter);
    let (own, first) =
        (HashSet::<&str>::from_iter(own.map(|one| &*one.name)), name.text.chars().next());
    let may_be_short = |one: &Mention| {
        matches!(one.home, Home::Callee(_))
            && one.name.chars().next() == first
            && !own.contains(&*one.name)
    };
    for file in workspace
        .search(Some(&name.file), "", usize::MAX, |it| it.mentions.iter().any(may_be_short))?
    {
        let is_of_routine = |one: &&Mention| {
            Name::of(workspace, &file, one)
                .is_some_and(|it| it.parts.iter().any(|part| part.is(&routine)))
        };
        if let Some(short) =
            file.index().mentions.iter().filter(|one| may_be_short(one)).find(is_of_routine)
        {
            return refuse(format!(
                "{} at {} may be short for {}",
                short.name,
                place(&file, short),
                name.text
            ));
        }
    }
    Ok(())
}

fn demand_unused(workspace: &Workspace, name: &Name<'_>, new: &str) -> Reply<()> {
    let other = name.spelt(new);
    let mut found = other.occurrences(if name.sort == Sort::Symbol {
        Extent::Programs
    } else {
        Extent::Workspace
    })?;
    if name.sort == Sort::Symbol {
        // A macro's operand or text that is never generated is no obstacle.
        found.truncate(usize::from(
            found.first().is_some_and(|first| first.file.uri == name.file.uri),
        ));
    }
    if let Some((file, mention)) =
        found.iter().find_map(|one| Some((&one.file, one.mentions().next()?)))
    {
        return refuse(format!("{new} is already used, at {}", place(file, mention)));
    }
    match name.sort == Sort::Routine && workspace.routine(&name.file, new, usize::MAX).is_some() {
        true => refuse(format!("a library already has the macro {new}")),
        false => Ok(()),
    }
}

/// The path that the file of a library's macro needs under the new name, in the case of the old.
fn new_path(
    workspace: &Workspace,
    name: &Name<'_>,
    file: &File,
    new: &str,
) -> Reply<Option<std::path::PathBuf>> {
    let is_home =
        name.sort == Sort::Routine && name.routine().is_some_and(|it| it.file.uri == file.uri);
    if !is_home || file.real_path.is_none() || !file.is_member() || file.member_name() != *name.text
    {
        return Ok(None);
    }
    let own = file.short_name();
    let (stem, rest) = own.split_at(own.find('.').unwrap_or(own.len()));
    let stem = if stem.contains(char::is_lowercase) { new.to_lowercase() } else { new.to_owned() };
    let path = file.path().with_file_name(stem + rest);
    let operations = &workspace.capabilities["workspace"]["workspaceEdit"]["resourceOperations"];
    match () {
        () if !operations.as_array().is_some_and(|all| all.contains(&"rename".into())) => refuse(
            format!("{own} would need the new name too, and this editor cannot rename files"),
        ),
        () if path.symlink_metadata().is_ok() => refuse(format!("{} exists", path.display())),
        () => Ok(Some(path)),
    }
}

fn workspace_edit(workspace: &Workspace, changes: &[Change]) -> Json {
    let text_edits = |Change { file, edits, .. }: &Change| {
        let edit = |edit: &LineEdit| json!({ "range": file.range_of_lines(&edit.lines), "newText": edit.text.join(file.text.line_end()) });
        Json::from_iter(edits.iter().map(edit))
    };
    let has_moves = changes.iter().any(|change| change.new_path.is_some());
    if workspace.capabilities["workspace"]["workspaceEdit"]["documentChanges"] != true && !has_moves
    {
        return json!({ "changes": Json::from_iter(changes.iter().map(|it| (it.file.uri.clone(), text_edits(it)))) });
    }
    let edited = changes.iter().map(|change| {
        let version = workspace.documents.get(&change.file.uri).map(|open| &open.version);
        json!({ "textDocument": { "uri": change.file.uri, "version": version }, "edits": text_edits(change) })
    });
    let moved = changes.iter().filter_map(|Change { file, new_path, .. }| {
        Some(json!({ "kind": "rename", "oldUri": file.uri, "newUri": uri::of("file", new_path.as_ref()?) }))
    });
    json!({ "documentChanges": Json::from_iter(edited.chain(moved)) })
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Request {
    #[serde(flatten)]
    about: About,
    new_name: String,
}

pub(super) fn rename(workspace: &Workspace, Request { about, new_name }: &Request) -> Reply {
    let file = workspace.about(about)?;
    let mention =
        file.mention_at(about.position).ok_or_else(|| "there is no name here".to_owned())?;
    let (name, new) =
        (renamable(workspace, &file, mention)?, file.index().new_name(mention, new_name)?);
    let found = name.occurrences(Extent::Everything)?;
    demand_all_in_sight(workspace, &name, &found)?;
    demand_certainty(workspace, &name, &found, &new)?;
    demand_whole_keywords(workspace, &name)?;
    if new != *name.text {
        demand_unused(workspace, &name, &new)?;
    }
    let change = |one @ Occurrences { file, .. }: &Occurrences| {
        let edits = file.index().rename(&Vec::from_iter(one.mentions()), new_name)?;
        let new_path =
            if new == *name.text { None } else { new_path(workspace, &name, file, &new)? };
        Ok(Change { file: file.clone(), edits, new_path })
    };
    let changes = found.iter().map(change).collect::<Reply<Vec<_>>>()?;
    trial::demand_same_results(workspace, &changes, &name, &new)?;
    Ok(workspace_edit(workspace, &changes))
}
