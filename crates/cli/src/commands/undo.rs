//! `undo`: takes back the last run that changed data files.

use std::io::Write;

use ampersat_engine::internal::{PastRun, Undo, UndoError};
use ampersat_engine::{Dialect, Options, printable};
use ampersat_project::Failure;
use ampersat_reports::changes::{self, Medium};
use ampersat_reports::{portable, slashed};

use super::show::has_data_files;
use crate::Outcome;
use crate::arguments::Undoing;
use crate::terminal::{self, Output};

fn describe(heading: &str, run: &PastRun) -> String {
    let files = run.files.iter().map(|(file, deed)| format!("  {deed:8} {}\n", portable(file)));
    format!("{}:\n{}", printable(heading), files.collect::<String>())
}

fn perform(dialects: &[Dialect], undoing: &Undoing, medium: Medium) -> Result<Vec<u8>, UndoError> {
    let undo = Undo::open(&undoing.root);
    if undoing.list {
        let runs = match undo {
            Err(UndoError::Nothing) => Vec::new(),
            undo => undo?.runs()?,
        };
        if runs.is_empty() {
            terminal::say(&format!("note: {}", UndoError::Nothing));
        }
        return Ok(runs
            .iter()
            .map(|run| describe(&format!("The run of {}", run.time), run))
            .collect::<String>()
            .into());
    }
    if undoing.dry_run {
        // Files are shown in the code page of a dialect that has data files.
        let dialect = dialects.iter().copied().find(has_data_files).unwrap_or(dialects[0]);
        return Ok(changes::diff_all(&undo?.preview()?, dialect, &Options::default(), medium));
    }
    Ok(describe("Took back the last run", &undo?.take_back()?).into())
}

fn complain(error: &UndoError) {
    let mut text = format!("error: {}", printable(&error.to_string()));
    if let UndoError::Changed(files) = error {
        for (file, kept) in files {
            let old = kept.as_ref().map(|kept| format!("; its old content is {}", portable(kept)));
            text += &format!("\n  {} has changed{}", portable(file), old.unwrap_or_default());
        }
    }
    terminal::say(&text);
}

pub(crate) fn undo(dialects: &[Dialect], undoing: &Undoing) -> Outcome {
    if !undoing.root.is_dir() {
        return Err(Failure::Usage(format!("--root {} is no folder", slashed(&undoing.root))));
    }
    let mut out = Output::standard();
    let text = perform(dialects, undoing, out.medium()).inspect_err(complain);
    out.write_all(text.as_deref().unwrap_or_default())?;
    out.flush()?;
    Ok(text.is_err())
}
