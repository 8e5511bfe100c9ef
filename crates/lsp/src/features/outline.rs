//! What a document defines, and what the whole workspace does.

use std::collections::HashSet;

use ampersat_engine::internal::index::{Access, Home, Index, Mention, Sort, Spelling};
use ampersat_engine::printable;
use serde::Deserialize;

use crate::file::File;
use crate::protocol::{About, Json, Range, Reply, json};
use crate::workspace::Workspace;

const MOST_FOUND: usize = 500;
/// Blocks that lie deeper are listed beside their parents, for clients read no deep JSON.
const DEEPEST: usize = 16;

const MODULE: u8 = 2;
const FUNCTION: u8 = 12;

fn kind(sort: Sort) -> u8 {
    match sort {
        Sort::Member => MODULE,
        Sort::Routine => FUNCTION,
        Sort::Parameter => 7,
        Sort::Variable => 13,
        Sort::Symbol => 14,
        Sort::Label => 20,
    }
}

/// The mentions that bring a name into being: its declaration, or else the first that sets it.
fn definitions(index: &Index) -> impl Iterator<Item = &Mention> {
    let mut seen = HashSet::new();
    index.mentions.iter().filter(move |one| {
        let defines = one.access == Access::Declared
            || (one.access, one.sort) == (Access::Set, Sort::Variable);
        let block = index.block_of(one);
        defines
            && matches!(one.spelling, Spelling::Written | Spelling::Guessed)
            && !one.name.trim().is_empty()
            && (seen.insert((block, one.sort, &one.name)) || one.sort == Sort::Routine)
    })
}

fn symbol(name: &str, kind: u8, range: Range, selection: Range) -> Json {
    let range =
        Range { start: range.start.min(selection.start), end: range.end.max(selection.end) };
    json!({ "name": printable(name), "kind": kind, "range": range, "selectionRange": selection })
}

/// A macro, a procedure or a step. One without a name is called by its first line.
fn block_symbol(file: &File, block: usize) -> Json {
    let (index, own) = (file.index(), &file.index().blocks[block]);
    let range = file.range_of_lines(&own.lines);
    match own.name.map(|number| &index.mentions[number]) {
        Some(name) => symbol(&name.name, FUNCTION, range, file.range(&name.start)),
        None => {
            let words = Vec::from_iter(file.text.line(range.start.line).split_whitespace().take(3));
            let name = if words.is_empty() { "(no name)".to_owned() } else { words.join(" ") };
            symbol(&name, MODULE, range, file.range_of_line(own.lines.start))
        }
    }
}

pub(super) fn of_document(workspace: &Workspace, about: &About) -> Reply {
    let file = workspace.about(about)?;
    let index = file.index();
    let names_of_blocks =
        HashSet::<usize>::from_iter(index.blocks.iter().filter_map(|block| block.name));
    let mut children = vec![Vec::new(); index.blocks.len().max(1)];
    for mention in definitions(index) {
        if !index.mentions.element_offset(mention).is_some_and(|at| names_of_blocks.contains(&at)) {
            let range = file.range_of_lines(&index.statements[mention.statement].lines);
            let block =
                if let Home::Block(block) = mention.home { block } else { index.block_of(mention) };
            children[block].push(symbol(
                &mention.name,
                kind(mention.sort),
                range,
                file.range(&mention.start),
            ));
        }
    }
    // For each block, the one that lists it, and its depth. A parent comes before its children.
    let mut places = vec![(0, 0); children.len()];
    for (number, block) in index.blocks.iter().enumerate().skip(1) {
        let parent = block.parent.unwrap_or(0);
        places[number] = if places[parent].1 < DEEPEST {
            (parent, places[parent].1 + 1)
        } else {
            places[parent]
        };
    }
    let in_order = |mut symbols: Vec<Json>| {
        symbols.sort_by_key(|symbol| symbol["range"]["start"]["line"].as_u64());
        Json::from(symbols)
    };
    for block in (1..index.blocks.len()).rev() {
        let mut own = block_symbol(&file, block);
        own["children"] = in_order(std::mem::take(&mut children[block]));
        children[places[block].0].push(own);
    }
    Ok(in_order(children.swap_remove(0)))
}

#[derive(Deserialize)]
pub(super) struct Query {
    query: String,
}

/// The definitions that other files could use, and the labels of open code, whose names have a text.
fn fitting<'a>(index: &'a Index, query: &'a str) -> impl Iterator<Item = &'a Mention> {
    definitions(index).filter(move |one| {
        (one.home == Home::Global || index.block_of(one) == 0)
            && one.name.to_ascii_uppercase().contains(query)
    })
}

pub(super) fn of_workspace(workspace: &Workspace, Query { query }: &Query) -> Reply {
    let query = &query.trim().to_ascii_uppercase();
    let near = workspace.open_files().find(|file| file.has_libraries());
    let files = workspace.search(near.as_deref(), query, MOST_FOUND, |index| {
        fitting(index, query).next().is_some()
    })?;
    let mut found = Vec::from_iter(
        files.iter().flat_map(|file| fitting(file.index(), query).map(move |one| (file, one))),
    );
    found.sort_by_key(|(_, one)| (one.name.len(), one.sort != Sort::Routine));
    let symbols = found.into_iter().take(MOST_FOUND).map(|(file, one)| {
        json!({
            "name": printable(&one.name),
            "kind": kind(one.sort),
            "containerName": printable(&file.short_name()),
            "location": file.location(file.range(&one.start)),
        })
    });
    Ok(symbols.collect())
}
