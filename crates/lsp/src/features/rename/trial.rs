//! Running the programs before and after a renaming. That finds what no reading of the text can: a
//! name that a macro puts together, compares with a string, or turns into data.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use ampersat_engine::internal::index::Sort;
use ampersat_engine::internal::{Text as Indexed, index_of};
use ampersat_engine::{Report, Time};
use ampersat_project::draft::{Draft, was_interrupted};
use ampersat_project::{Settings, real_path};
use ampersat_reports::watching::Probe;

use super::{Change, refuse};
use crate::file::File;
use crate::names::Name;
use crate::protocol::{Refusal, Reply};
use crate::text::Text;
use crate::workspace::{Projects, Workspace};

impl Change {
    fn text(&self) -> Text {
        let edits = self.edits.iter().map(|edit| (edit.lines.clone(), edit.text.as_slice()));
        self.file.text.with_lines(edits)
    }
}

/// The words of the output that count, in upper case.
fn words(draft: &Draft, report: &Report) -> Vec<String> {
    let lines = report.output.iter().filter_map(|line| draft.dialect.detection().essence(line));
    let is_gap = |character: char| {
        character.is_ascii() && !character.is_alphanumeric() && !"$#@_".contains(character)
    };
    let words = |line: String| {
        Vec::from_iter(line.split(is_gap).filter(|it| !it.is_empty()).map(str::to_uppercase))
    };
    lines.flat_map(words).collect()
}

/// How often the output has each of two ordinary symbols.
fn symbols_in(
    workspace: &Workspace,
    draft: &Draft,
    report: &Report,
    names: [&str; 2],
) -> [usize; 2] {
    let text = Indexed::File(draft.dialect.lay_out(&report.output).into());
    let index =
        index_of(draft.dialect, &workspace.dialects, draft.options(), text).unwrap_or_default();
    names.map(|name| {
        index.mentions.iter().filter(|one| one.sort == Sort::Symbol && *one.name == *name).count()
    })
}

pub(super) fn demand_same_results(
    workspace: &Workspace,
    changes: &[Change],
    name: &Name<'_>,
    new: &str,
) -> Reply<()> {
    let (buffers, mut texts) = (workspace.buffers.copy(), BTreeMap::new());
    let mut programs = BTreeMap::<String, Rc<File>>::new();
    for change @ Change { file, new_path, .. } in changes {
        let text = texts.entry(&file.uri).or_insert(change.text());
        if let Some(old_path) = &file.real_path {
            buffers.set(old_path, None);
            buffers
                .set(&new_path.as_deref().map_or(old_path.clone(), real_path), Some(text.bytes()));
        }
        programs.extend(workspace.programs(file)?.into_iter().map(|it| (it.uri.clone(), it)));
    }
    let settings = Settings { now: Some(Time::now()), ..Settings::default() };
    let [before, after] = [workspace.buffers.clone(), Arc::new(buffers)]
        .map(|buffers| Projects::new(&workspace.dialects, settings.clone(), &buffers));
    let [old, new] = [&*name.text, new].map(|it| it.trim_start_matches(['&', '.']).to_uppercase());
    for (uri, program) in &programs {
        let run = |projects, text| {
            let draft =
                workspace.draft(projects, program.path(), Some(text), Some(program.draft.dialect));
            let (draft, _) = draft.ok_or_else(|| format!("{} cannot run", program.short_name()))?;
            // The check settles where its data files are, and also covers what nothing calls.
            let diagnostics =
                draft.check(false).map(|verdict| verdict.diagnostics).unwrap_or_default();
            let (report, _) = draft.run(None::<Probe>)?;
            let codes = Vec::from_iter(diagnostics.iter().map(|one| one.code));
            match was_interrupted(&diagnostics) || was_interrupted(&report.diagnostics) {
                true => Err(Refusal::Interrupted),
                false => Ok((codes, words(&draft, &report), draft, report)),
            }
        };
        let (old_codes, old_words, ..) = run(&before, &program.text)?;
        let (new_codes, new_words, draft, report) =
            run(&after, texts.get(uri).unwrap_or(&program.text))?;
        let differing =
            Vec::from_iter(old_words.iter().zip(&new_words).filter(|(one, other)| one != other));
        let is_alike = old_words.len() == new_words.len()
            && differing.iter().all(|&pair| pair == (&old, &new));
        let is_symbol_alone = || {
            let [left, renamed] = symbols_in(workspace, &draft, &report, [&old, &new]);
            old == new || left == 0 && differing.len() <= renamed
        };
        let result = match () {
            () if old_codes != new_codes => "give other messages",
            () if !is_alike || name.sort == Sort::Symbol && !is_symbol_alone() => {
                "give another result"
            }
            () => continue,
        };
        return refuse(format!(
            "{} would {result}, so it uses {} in a way that cannot be followed",
            program.short_name(),
            name.text
        ));
    }
    Ok(())
}
