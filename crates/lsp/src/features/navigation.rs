//! From a name to its definition and to its other mentions.

use std::rc::Rc;

use ampersat_engine::internal::index::{Access, Mention, Sort, Spelling};
use ampersat_reports::watching::Subject;
use serde::Deserialize;

use crate::file::File;
use crate::names::{Extent, Name, Occurrences};
use crate::protocol::{About, Identifier, Json, Range, Reply, json};
use crate::workspace::Workspace;

type Places = Vec<(Rc<File>, Range)>;

/// How well a mention serves as the definition. Lower is better.
fn rank(mention: &Mention) -> Option<u8> {
    match (mention.access, mention.spelling) {
        (Access::Declared, Spelling::Guessed) => Some(1),
        (Access::Declared, _) => Some(0),
        (Access::Set, _) if mention.sort == Sort::Variable => Some(2),
        _ => None,
    }
}

/// The best mentions of a name, in the first file that has them. Its own block comes first.
fn best(found: &[Occurrences], file: &File, from: &Mention) -> Places {
    let block = file.index().block_of(from);
    let ranked = found.iter().enumerate().flat_map(|(number, one)| {
        let is_far = move |it| one.file.uri != file.uri || one.file.index().block_of(it) != block;
        one.mentions().filter_map(move |it| Some(((rank(it)?, is_far(it), number), &one.file, it)))
    });
    let Some(best) = ranked.clone().map(|(rank, ..)| rank).min() else { return Vec::new() };
    // Of the statements that set an undeclared variable, the first stands for the declaration.
    let places =
        ranked.filter(|(rank, ..)| *rank == best).take(if best.0 == 2 { 1 } else { usize::MAX });
    places.map(|(_, file, mention)| (file.clone(), file.range(&mention.start))).collect()
}

/// Where a run was led from a statement, which only substitution may tell.
fn led_to(
    workspace: &Workspace,
    file: &Rc<File>,
    lines: std::ops::Range<usize>,
    subject: Subject,
) -> Places {
    let all = workspace.watch(file, lines, &subject).unwrap_or_default();
    let places = all.iter().filter_map(|run| {
        let (source, line) = run.findings.led_to.as_ref()?;
        let target = workspace.source(&run.program, source)?;
        let range = target.range_of_line(*line);
        Some((target, range))
    });
    places.take(1).collect()
}

pub(super) fn declarations(
    workspace: &Workspace,
    file: &Rc<File>,
    mention: &Mention,
) -> Reply<Places> {
    let is_called = mention.access == Access::Called;
    let by_name = match mention.sort {
        _ if mention.spelling == Spelling::Made => None,
        Sort::Member => workspace.member(file, &mention.name, is_called).map(|(member, line)| {
            let start = member.range_of_lines(&(line..line)).start;
            (member, Range { start, end: start })
        }),
        Sort::Routine => {
            workspace.routine(file, &mention.name, mention.start.line).and_then(|routine| {
                let index = routine.file.index();
                let range =
                    routine.file.range(&index.mentions[index.blocks[routine.block].name?].start);
                Some((routine.file, range))
            })
        }
        _ => None,
    };
    let mut places = Vec::from_iter(by_name);
    if let Some(name) = Name::of(workspace, file, mention).filter(|_| places.is_empty()) {
        let nearest = name.in_file(name.parts.first().map_or(file, |part| &part.file));
        let is_declared = nearest.mentions().any(|one| rank(one) == Some(0));
        let found = if is_declared { vec![nearest] } else { name.occurrences(Extent::Programs)? };
        places = best(&found, file, mention);
    }
    Ok(match mention.sort {
        _ if !places.is_empty() => places,
        _ if is_called => {
            led_to(workspace, file, file.statement_at(mention.start.line), Subject::Any)
        }
        Sort::Symbol => led_to(workspace, file, 0..0, Subject::Made(mention.name.to_string())),
        _ => places,
    })
}

pub(super) fn definition(workspace: &Workspace, about: &About) -> Reply {
    let file = workspace.about(about)?;
    let Some(mention) = file.mention_at(about.position) else { return Ok(Json::Null) };
    Ok(declarations(workspace, &file, mention)?
        .iter()
        .map(|(file, range)| file.location(*range))
        .collect())
}

#[derive(Deserialize)]
pub(super) struct References {
    #[serde(flatten)]
    about: About,
    #[serde(default)]
    context: Json,
}

pub(super) fn references(
    workspace: &Workspace,
    References { about, context }: &References,
) -> Reply {
    let file = workspace.about(about)?;
    let name =
        file.mention_at(about.position).and_then(|mention| Name::of(workspace, &file, mention));
    let Some(name) = name else { return Ok(Json::Null) };
    let is_wanted =
        |one: &&Mention| one.access != Access::Declared || context["includeDeclaration"] != false;
    let found = name.occurrences(Extent::Workspace)?;
    let places = found.iter().flat_map(|one| {
        one.mentions()
            .filter(is_wanted)
            .map(|mention| one.file.location(one.file.range(&mention.start)))
    });
    Ok(places.collect())
}

pub(super) fn highlights(workspace: &Workspace, about: &About) -> Reply {
    const READ: u8 = 2;
    const WRITE: u8 = 3;
    let file = &workspace.about(about)?;
    let name =
        file.mention_at(about.position).and_then(|mention| Name::of(workspace, file, mention));
    let Some(found) = name.map(|name| name.in_file(file)) else { return Ok(Json::Null) };
    let highlights = found.mentions().flat_map(|mention| {
        let kind =
            if matches!(mention.access, Access::Declared | Access::Set) { WRITE } else { READ };
        mention.pieces().map(move |piece| json!({ "range": file.range(piece), "kind": kind }))
    });
    Ok(highlights.collect())
}

/// The text of a file that an editor cannot read by itself.
pub(super) fn content(workspace: &Workspace, Identifier { uri }: &Identifier) -> Reply {
    Ok(json!({ "text": workspace.any_file(uri)?.text.content() }))
}
