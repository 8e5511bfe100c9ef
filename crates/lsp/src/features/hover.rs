//! What a word means, and what its statement did when it ran.

use std::rc::Rc;

use ampersat_engine::Kind;
use ampersat_engine::internal::index::{Access, Home, Mention, Sort, Spelling};
use ampersat_engine::internal::lookup;
use ampersat_reports::watching::{Caller, Probe, Seen, Subject};
use ampersat_reports::{counted, slashed};

use super::markdown::Markdown;
use super::navigation::declarations;
use crate::file::{File, short_name};
use crate::protocol::{About, Json, Refusal, Reply, json};
use crate::workspace::{Watched, Workspace};

const MOST_CALLS: usize = 12;
const MOST_VALUES: usize = 10;
const MOST_LINES: usize = 40;

/// Where the outermost call stands, or else the program if there are several.
fn origin(caller: &Caller, run: &Watched, all: &[Watched]) -> Option<String> {
    let call = caller
        .outermost
        .as_deref()
        .map(|(name, file, line)| format!("{name} at {}:{line}", short_name(file)));
    call.or_else(|| (all.len() > 1).then(|| run.program.short_name()))
}

/// The values of one call, without those that repeat the one before.
fn values_in_a_line(seen: &[Seen]) -> String {
    let mut values = Vec::from_iter(seen.iter().map(|one| (&one.name, &one.value)));
    values.dedup();
    let mut last_name = None;
    let mut texts =
        Vec::from_iter(values.into_iter().map(|(name, value)| match last_name.replace(name) {
            Some(last) if last == name => value.clone(),
            _ => format!("{name} = {value}"),
        }));
    if texts.len() > MOST_VALUES {
        texts.splice(MOST_VALUES - 1..texts.len() - 1, ["…".to_owned()]);
    }
    texts.join(", ")
}

fn tell_values(text: &mut Markdown, all: &[Watched]) {
    let by_call = all.iter().flat_map(|run| {
        let calls =
            run.findings.values.chunk_by(|one, next| one.caller.number == next.caller.number);
        calls.map(move |seen| (values_in_a_line(seen), origin(&seen[0].caller, run, all)))
    });
    let mut rows = Vec::from_iter(by_call);
    rows.dedup();
    let shown = &rows[..rows.len().min(MOST_CALLS)];
    let width = shown.iter().map(|(values, _)| values.chars().count()).max().unwrap_or(0).min(40);
    text.code(
        "text",
        shown.iter().map(|(values, origin)| match origin {
            Some(origin) => format!("{values:width$}  ({origin})"),
            None => values.clone(),
        }),
    );
    if rows.len() > MOST_CALLS || all.iter().any(|run| run.findings.has_gap) {
        text.say("Further values are left out.");
    }
}

fn tell_conditions(text: &mut Markdown, all: &[Watched]) {
    let count = all.iter().map(|run| run.findings.conditions.len()).max().unwrap_or(0);
    for number in 0..count {
        let counts = all.iter().filter_map(|run| run.findings.conditions.get(number));
        let [held, failed] = counts.fold([0, 0], |sum, new| [sum[0] + new[0], sum[1] + new[1]]);
        let subject =
            if count > 1 { format!("Condition {}", number + 1) } else { "The condition".into() };
        text.say(&format!(
            "{subject} held {held} of {}.",
            counted((held + failed) as usize, "time")
        ));
    }
}

fn tell_output(text: &mut Markdown, file: &File, line: usize, all: &[Watched], is_call: bool) {
    let outputs = all.iter().flat_map(|run| {
        let own = run.findings.output.iter();
        own.map(move |(caller, lines)| {
            (origin(caller, run, all), run.report.output.get(lines.clone()).unwrap_or_default())
        })
    });
    let outputs = Vec::from_iter(outputs);
    let written = Vec::from_iter(file.text.line(line - 1).split_whitespace());
    let is_as_written =
        |one: &String| one.split_whitespace().zip(&written).all(|(word, own)| word == *own);
    if outputs.iter().all(|(_, lines)| lines.len() == 1 && is_as_written(&lines[0])) {
        let has_run = all.iter().any(|run| run.findings.runs > 0);
        return if is_call && has_run && outputs.is_empty() {
            text.say("It gave no output.")
        };
    }
    let (verb, language) = if file.has_libraries() {
        ("generated", file.draft.dialect.name())
    } else {
        ("printed", "text")
    };
    text.say(&format!("It {verb}:"));
    let (mut room, mut left_out) = (MOST_LINES, 0);
    for (number, group) in outputs.chunk_by(|one, next| one.0 == next.0).enumerate() {
        let lines = group.iter().flat_map(|(_, lines)| *lines);
        let (count, shown) = (lines.clone().count(), if number < MOST_CALLS { room } else { 0 });
        if shown > 0 {
            text.code("text", group[0].0.iter().map(|origin| format!("{origin}:")));
            text.code(language, lines.take(shown));
        }
        (room, left_out) = (room.saturating_sub(count), left_out + count.saturating_sub(shown));
    }
    if left_out > 0 {
        text.say(&format!("The expansion has {} more.", counted(left_out, "line")));
    }
}

/// Says why there is nothing to tell, or not all.
fn tell_gaps(text: &mut Markdown, file: &File, all: &[Watched]) {
    if all
        .iter()
        .any(|run| run.report.diagnostics.last().is_some_and(|last| last.kind == Kind::Limit))
    {
        text.say("The run was stopped at a limit.");
    } else if all.iter().all(|run| run.findings.runs == 0 && run.findings.values.is_empty()) {
        let is_unread = file.is_member() && all.iter().all(|run| run.program.uri == file.uri);
        text.say(if is_unread {
            "Open a program that uses this member to see what it does."
        } else {
            "This did not run."
        });
    }
}

/// Shows the statement that defines a name, if that is another one.
fn tell_declaration(
    text: &mut Markdown,
    workspace: &Workspace,
    file: &Rc<File>,
    mention: &Mention,
) -> Reply<()> {
    let found = declarations(workspace, file, mention)?;
    let is_elsewhere = |(other, line): &(&Rc<File>, usize)| {
        (&other.uri, line + 1) != (&file.uri, mention.start.line)
    };
    if let Some((other, line)) =
        found.first().map(|(other, range)| (other, range.start.line)).filter(is_elsewhere)
    {
        text.code(other.draft.dialect.name(), [other.text.line(line)]);
        text.code("text", [format!("{}:{}", other.short_name(), line + 1)]);
    }
    Ok(())
}

fn tell_attributes(
    text: &mut Markdown,
    workspace: &Workspace,
    file: &Rc<File>,
    symbol: &str,
) -> Reply<()> {
    let mut rows = Vec::new();
    for program in workspace.programs(file)? {
        let all = lookup(&mut workspace.run(&program, None::<Probe>)?.1).attributes(symbol);
        let all = Vec::from_iter(all.iter().map(|(heading, value)| format!("{heading} {value}")));
        rows.extend((!all.is_empty()).then(|| format!("{symbol}: {}", all.join(", "))));
    }
    rows.dedup();
    text.code("text", rows);
    Ok(())
}

fn tell_path(text: &mut Markdown, workspace: &Workspace, file: &File) {
    let path = file.path();
    let inside = workspace.folder_of(path).and_then(|folder| path.strip_prefix(folder).ok());
    text.code("text", [slashed(inside.unwrap_or(path))]);
}

fn tell_routine(
    text: &mut Markdown,
    workspace: &Workspace,
    file: &Rc<File>,
    name: &str,
    line: usize,
) {
    let Some(routine) = workspace.routine(file, name, line) else { return };
    let heading = routine.file.index().heading(routine.block);
    heading.iter().for_each(|heading| text.heading(routine.file.draft.dialect.name(), heading));
    if routine.file.uri != file.uri {
        tell_path(text, workspace, &routine.file);
    }
}

/// The lines to watch for a variable, and what to look for. A declaration stands for its block.
fn subject_of(file: &File, mention: &Mention) -> (std::ops::Range<usize>, Subject) {
    let (index, name) = (file.index(), mention.name.to_string());
    let statement = index.statements[mention.statement].lines.clone();
    let block = match mention.home {
        Home::Block(block) => block,
        _ => index.block_of(mention),
    };
    match (mention.sort, mention.access) {
        _ if mention.spelling == Spelling::Made => (statement, Subject::Any),
        (Sort::Parameter, Access::Declared) => {
            (index.blocks[block].lines.clone(), Subject::Passed(name))
        }
        (_, Access::Declared) => (index.blocks[block].lines.clone(), Subject::Assigned(name)),
        (_, Access::Set) => (statement, Subject::Assigned(name)),
        (Sort::Parameter, _) => (statement, Subject::Parameter(name)),
        _ => (statement, Subject::Read(name)),
    }
}

/// In a dialect that has no index, any word may be a variable.
fn word_at(file: &File, line: usize, column: usize) -> Option<String> {
    let text = file.text.line(line - 1);
    let at = text.char_indices().nth(column - 1)?.0;
    let is_gap = |character: char| !character.is_alphanumeric() && !"&#@$_%".contains(character);
    let start = text[..at].rsplit(is_gap).next().unwrap_or_default();
    Some([start, text[at..].split(is_gap).next().unwrap_or_default()].concat())
        .filter(|word| !word.is_empty())
}

fn tell_statement(
    text: &mut Markdown,
    workspace: &Workspace,
    file: &Rc<File>,
    line: usize,
    is_call: bool,
) -> Reply<()> {
    let lines = file.statement_at(line);
    let all = workspace.watch(file, lines.clone(), &Subject::Any)?;
    tell_values(text, &all);
    tell_conditions(text, &all);
    tell_output(text, file, lines.start, &all, is_call);
    if is_call {
        tell_gaps(text, file, &all);
    }
    Ok(())
}

fn tell(
    text: &mut Markdown,
    workspace: &Workspace,
    file: &Rc<File>,
    (line, column): (usize, usize),
) -> Reply<()> {
    let index = file.index();
    let help = index.help(line, column).inspect(|(_, help)| text.help(help));
    let Some(mention) = index.at(line, column) else {
        if let Some(word) = word_at(file, line, column).filter(|_| index.statements.is_empty()) {
            let all = workspace.watch(file, line..line + 1, &Subject::Read(word))?;
            tell_values(text, &all);
        } else if help.is_none() {
            return Ok(());
        }
        return tell_statement(text, workspace, file, line, false);
    };
    match (mention.sort, &mention.home) {
        (Sort::Parameter, Home::Callee(name)) => tell_routine(text, workspace, file, name, line),
        (Sort::Variable | Sort::Parameter, _) => {
            let (lines, subject) = subject_of(file, mention);
            let all = workspace.watch(file, lines, &subject)?;
            tell_values(text, &all);
            if mention.access != Access::Declared {
                tell_conditions(text, &all);
            }
            tell_gaps(text, file, &all);
        }
        (Sort::Symbol, _) => {
            tell_attributes(text, workspace, file, &mention.name)?;
            tell_declaration(text, workspace, file, mention)?;
        }
        (Sort::Member, _) if mention.access != Access::Called => {
            let member = workspace.member(file, &mention.name, false);
            member.iter().for_each(|(member, _)| tell_path(text, workspace, member));
        }
        (Sort::Label, _) => {
            tell_declaration(text, workspace, file, mention)?;
            tell_statement(text, workspace, file, line, false)?;
        }
        _ => {
            tell_routine(text, workspace, file, &mention.name, line);
            if mention.access == Access::Called {
                tell_statement(text, workspace, file, line, true)?;
            }
        }
    }
    Ok(())
}

pub(super) fn hover(workspace: &Workspace, about: &About) -> Reply {
    let (file, mut text) = (workspace.about(about)?, Markdown::default());
    let (line, column) = file.place(about.position);
    // What the text tells is worth showing, even if the source cannot run.
    if let Err(Refusal::Interrupted) = tell(&mut text, workspace, &file, (line, column)) {
        return Err(Refusal::Interrupted);
    }
    let Some(contents) = text.into_json() else { return Ok(Json::Null) };
    let mut hover = json!({ "contents": contents });
    let pieces = file.index().at(line, column).into_iter().flat_map(Mention::pieces);
    pieces
        .filter(|piece| piece.line == line)
        .for_each(|piece| hover["range"] = json!(file.range(piece)));
    Ok(hover)
}
