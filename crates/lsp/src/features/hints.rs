//! What each statement has assigned, shown behind its line.

use std::collections::{BTreeMap, HashSet};

use ampersat_engine::internal::index::{Access, Index, Mention, Sort, Spelling};
use ampersat_engine::printable;
use ampersat_reports::watching::{Assigned, Assignments, stem};

use crate::protocol::{About, Json, Reply, json};
use crate::workspace::{Workspace, lines_for};

fn label(Assigned { values, has_gap }: &Assigned) -> String {
    let (mut label, mut last_name) = (String::new(), None);
    for (number, (name, value)) in values.iter().enumerate() {
        label += match number {
            0 => "",
            _ if *has_gap && number + 1 == values.len() => " … ",
            _ => ", ",
        };
        if last_name.replace(name) != Some(name) {
            label += &format!("{name} = ");
        }
        label += value;
    }
    printable(&label).into_owned()
}

/// The variables that a text itself sets, unlike those that a search or a loop sets on the side.
fn names_set_in(index: &Index) -> Option<HashSet<String>> {
    let is_variable = |one: &&Mention| matches!(one.sort, Sort::Variable | Sort::Parameter);
    let set = index.mentions.iter().filter(is_variable).filter(|one| one.access != Access::Read);
    let names = set.map(|one| (one.spelling != Spelling::Made).then(|| stem(&one.name).to_owned()));
    names.collect::<Option<_>>().filter(|_| !index.statements.is_empty())
}

pub(super) fn hints(workspace: &Workspace, about: &About) -> Reply {
    let file = workspace.about(about)?;
    let shown =
        about.range.map_or(0..file.text.line_count(), |range| range.start.line..range.end.line);
    let lines = shown.start + 1..shown.end + 2;
    let (mut by_line, names) = (BTreeMap::new(), names_set_in(file.index()));
    for program in workspace.programs(&file)? {
        let observer =
            Assignments::new(lines_for(&program, &file, lines.clone()), names.clone(), by_line);
        let (_, mut session) = workspace.run(&program, Some(observer))?;
        by_line = session.take_observer::<Assignments>().map(|it| it.by_line).unwrap_or_default();
    }
    // Within a line, a hint would seem to push the continuation mark aside.
    let hint = |(line, assigned): (&usize, &Assigned)| json!({ "position": file.text.end_of(line - 1), "label": label(assigned), "paddingLeft": true });
    Ok(Json::from_iter(by_line.iter().map(hint)))
}
