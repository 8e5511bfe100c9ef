//! What may be typed: the dialect's own offer, and the names that other files add to it.

mod accepting;

use std::collections::HashSet;
use std::rc::Rc;

use ampersat_engine::internal::index::editing::{Class, Heading, Offer, Passing, Suggestion};
use ampersat_engine::internal::index::{Access, Home, Mention, Sort, Spelling};
use ampersat_engine::printable;

use super::markdown::Markdown;
use super::signature::heading;
use crate::file::File;
use crate::names::Part;
use crate::protocol::{About, Json, Reply, json};
use crate::workspace::Workspace;
use accepting::Accepting;

pub(super) fn capability() -> Json {
    json!({ "triggerCharacters": ["&", ".", "#", "@", "/", "*"], "resolveProvider": true })
}

pub(super) fn list(workspace: &Workspace, about: &About) -> Reply {
    let file = workspace.about(about)?;
    let (line, column) = file.place(about.position);
    let Some(mut offer) = file.index().offer(line, column, &file.draft.dialect_options()) else {
        return Ok(json!({ "isIncomplete": false, "items": [] }));
    };
    add_keywords(workspace, &file, &mut offer);
    add_names_of_other_files(workspace, &file, &mut offer);
    let (mut accepting, mut seen) = (Accepting::new(&file, offer.typed), HashSet::new());
    let new = offer.suggestions.iter().filter(|one| seen.insert(one.text.as_str()));
    let items = new.filter(|one| printable(&one.text) == one.text).filter_map(|suggestion| {
        let (edit, others) = accepting.edits(&suggestion.text)?;
        let mut item = item(suggestion);
        item["textEdit"] = edit;
        if !others.is_empty() {
            item["additionalTextEdits"] = others.into();
        }
        if suggestion.class == Class::Name(Sort::Routine) {
            item["data"] = json!({ "uri": file.uri, "line": line });
        }
        Some(item)
    });
    let items = Json::from_iter(items);
    Ok(json!({ "isIncomplete": accepting.depends_on_typing(), "items": items }))
}

/// Adds the heading of a macro or procedure, whose file is read only when it is asked for.
pub(super) fn resolve(workspace: &Workspace, mut item: Json) -> Json {
    let found = || {
        let (file, line) = (workspace.file(item["data"]["uri"].as_str()?)?, &item["data"]["line"]);
        let heading = heading(workspace, &file, item["label"].as_str()?, line.as_u64()? as usize)?;
        let mut markdown = Markdown::default();
        markdown.heading(file.draft.dialect.name(), &heading);
        markdown.into_json()
    };
    if let Some(documentation) = found() {
        item["documentation"] = documentation;
    }
    item
}

/// The keywords of the called routine that the call does not have yet.
fn add_keywords(workspace: &Workspace, file: &Rc<File>, offer: &mut Offer) {
    let (index, line) = (file.index(), offer.typed.line);
    let callee = offer.keywords_of.map(|mention| &index.mentions[mention].name);
    let Some(heading) = callee.and_then(|name| heading(workspace, file, name, line)) else {
        return;
    };
    let is_given = |one: &&Mention| {
        let is_typed =
            one.start.line == line && one.start.columns.contains(&offer.typed.columns.start);
        matches!(one.home, Home::Callee(_)) && !is_typed
    };
    let given =
        HashSet::<&str>::from_iter(index.mentions_in(line).filter(is_given).map(|one| &*one.name));
    for parameter in &heading.parameters {
        if matches!(parameter.passing, Passing::Keyword | Passing::Either)
            && !given.contains(&*parameter.name)
        {
            let written = &heading.text[parameter.place.clone()];
            let name = written.split('=').next().unwrap_or_default().trim_start_matches('&');
            let help = Heading { text: written.to_owned(), ..Heading::default() };
            offer.add(format!("{name}="), Class::Operand, Some(help));
        }
    }
}

fn add_names_of_other_files(workspace: &Workspace, file: &Rc<File>, offer: &mut Offer) {
    let block = file.index().block_at(offer.typed.line);
    for sort in std::mem::take(&mut offer.sorts) {
        // Only variables hold in one block alone.
        let own =
            Part { file: file.clone(), block: if sort == Sort::Variable { block } else { 0 } };
        for part in workspace.with_included(file, own).iter().skip(1) {
            let index = part.file.index();
            let defines = |one: &&Mention| {
                (one.sort, one.spelling != Spelling::Made) == (sort, true)
                    && matches!(one.access, Access::Declared | Access::Set)
                    && (sort == Sort::Routine || index.block_of(one) == part.block)
            };
            let names = index.mentions.iter().filter(defines);
            names.for_each(|one| offer.add(&*one.name, Class::Name(sort), None));
        }
        if matches!(sort, Sort::Routine | Sort::Member) {
            let names = workspace.member_names(file).into_iter();
            names.for_each(|name| offer.add(name, Class::Name(sort), None));
        }
    }
}

fn item(Suggestion { text, class, help }: &Suggestion) -> Json {
    // The protocol's kind, and a rank that puts the user's own names before the many of a dialect.
    let (kind, rank) = match class {
        Class::Operand => (5, 0),
        Class::Keyword => (20, 0),
        Class::Name(Sort::Variable | Sort::Parameter) => (6, 1),
        Class::Name(Sort::Label) => (18, 1),
        Class::Name(Sort::Routine) => (2, 1),
        Class::Name(Sort::Member) => (17, 1),
        Class::Name(Sort::Symbol) => (21, 2),
        Class::SystemVariable => (6, 3),
        Class::Function => (3, 3),
        Class::Operator => (24, 4),
        _ => (14, 3),
    };
    let mut item = json!({ "label": text, "kind": kind, "sortText": format!("{rank}{text}") });
    match help {
        None => {}
        // There are thousands, so each says little.
        Some(help) if *class == Class::Instruction => item["detail"] = help.comment.clone().into(),
        Some(help) => {
            item["detail"] = printable(help.text.lines().next().unwrap_or_default()).into();
            item["documentation"] = help.comment.clone().into();
        }
    }
    item
}
