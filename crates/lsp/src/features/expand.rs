//! The command that gives what a document or one of its statements generates or prints.

use std::rc::Rc;

use ampersat_engine::{Kind, Report};
use ampersat_reports::watching::{Probe, Subject};
use serde::Deserialize;

use crate::file::File;
use crate::protocol::{Json, Refusal, Reply};
use crate::workspace::Workspace;

pub(super) const COMMAND: &str = "ampersat.expand";
const MOST_LINES: usize = 200_000;

#[derive(Deserialize)]
pub(super) struct Command {
    command: String,
    #[serde(default)]
    arguments: Vec<Json>,
}

/// Lines of a run's output as a text. If that is not all, a last line says so.
fn laid_out<'a>(
    file: &File,
    report: &Report,
    mut lines: impl Iterator<Item = &'a String>,
) -> String {
    let text = file.draft.dialect.lay_out(lines.by_ref().take(MOST_LINES));
    let limit = report.diagnostics.last().filter(|last| last.kind == Kind::Limit);
    let cut = lines.next().map(|_| "the rest is left out; `ampersat run` gives all");
    match cut.or(limit.map(|limit| limit.message.as_str())) {
        Some(why) => format!("{text}[ampersat: this is not complete: {why}]\n"),
        None => text,
    }
}

fn of_statement(workspace: &Workspace, file: &Rc<File>, line: usize) -> Reply<String> {
    let watched = workspace.watch(file, file.statement_at(line), &Subject::Any)?;
    let texts = watched.iter().map(|run| {
        let ranges = run.findings.output.iter().map(|(_, lines)| lines.clone());
        laid_out(
            file,
            &run.report,
            ranges.filter_map(|lines| run.report.output.get(lines)).flatten(),
        )
    });
    Ok(texts.collect())
}

pub(super) fn execute(workspace: &Workspace, Command { command, arguments }: &Command) -> Reply {
    let (uri, line) =
        (arguments.first().and_then(Json::as_str), arguments.get(1).unwrap_or_default());
    let Some(uri) = uri.filter(|_| command == COMMAND && (line.is_null() || line.is_u64())) else {
        let usage = format!("the one command is {COMMAND}, with a URI and perhaps a line");
        return Err(Refusal::WrongParameters(usage));
    };
    let file = workspace.any_file(uri)?;
    if let Some(line) = line.as_u64() {
        return Ok(of_statement(
            workspace,
            &file,
            line.min(file.text.line_count() as u64) as usize + 1,
        )?
        .into());
    }
    let (report, _) = workspace.run(&file, None::<Probe>)?;
    Ok(laid_out(&file, &report, report.output.iter()).into())
}
