//! What each statement has assigned, shown behind its line.

use std::collections::BTreeMap;

use ampersat_engine::printable;
use ampersat_reports::watching::{Assigned, Assignments};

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

pub(super) fn hints(workspace: &Workspace, about: &About) -> Reply {
    let file = workspace.about(about)?;
    let shown =
        about.range.map_or(0..file.text.line_count(), |range| range.start.line..range.end.line);
    let lines = shown.start + 1..shown.end + 2;
    let mut by_line = BTreeMap::new();
    for program in workspace.programs(&file)? {
        let observer = Assignments::new(lines_for(&program, &file, lines.clone()), by_line);
        let (_, mut session) = workspace.run(&program, Some(observer))?;
        by_line = session.take_observer::<Assignments>().map(|it| it.by_line).unwrap_or_default();
    }
    // Within a line, a hint would seem to push the continuation mark aside.
    let hint = |(line, assigned): (&usize, &Assigned)| json!({ "position": file.text.end_of(line - 1), "label": label(assigned), "paddingLeft": true });
    Ok(Json::from_iter(by_line.iter().map(hint)))
}
