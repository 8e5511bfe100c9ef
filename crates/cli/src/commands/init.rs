//! `init`: an `ampersat.toml` for an estate that has none.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use ampersat_project::libraries::{self, Choice};
use ampersat_project::{Failure, Project, config};
use ampersat_reports::{counted, portable, slashed};
use clap::ArgMatches;

use crate::terminal::{self, Output};
use crate::{Outcome, arguments, summary};

/// Makes a file that must not exist, and leaves none if it cannot be written whole.
fn create(path: &Path, content: &str) -> io::Result<()> {
    let written = File::create_new(path)?.write_all(content.as_bytes());
    written.inspect_err(|_| drop(fs::remove_file(path)))
}

pub(crate) fn init(project: &Arc<Project>, folder: &Path, matches: &ArgMatches) -> Outcome {
    let target = folder.join(config::FILE_NAME);
    let target = target.strip_prefix(".").unwrap_or(&target);
    if !folder.is_dir() {
        return Err(Failure::Usage(format!("{} is no folder", slashed(folder))));
    }
    if target.symlink_metadata().is_ok() {
        let name = slashed(target);
        return Err(Failure::Usage(format!("{name} exists; edit it, or remove it to start anew")));
    }

    let wants_external = arguments::asks_for_external(&project.dialects, matches);
    let choice = libraries::choose(project, folder, wants_external, terminal::note)?;
    let typed = |key: &str| Some(matches.get_raw(key)?.next_back()?.to_string_lossy().into_owned());
    let text = config::text::of(project, &typed, folder, &choice);
    let Choice { libraries, external, estate } = choice;
    create(target, &text).map_err(Failure::file("write", target))?;

    let mut out = Output::standard();
    let found = if libraries.len() == 1 { "library" } else { "libraries" };
    write!(out, "wrote {} with {} {found}", portable(target), libraries.len())?;
    let slips = external.iter().filter(|one| one.meant.is_some()).count();
    if wants_external {
        write!(out, " and {}", counted(external.len() - slips, "external member"))?;
    }
    writeln!(out)?;
    if slips > 0 {
        writeln!(
            out,
            "{} may be misspelt; see the comments under `external`",
            counted(slips, "name")
        )?;
    }
    summary::write_standings(&estate, &mut out)?;
    summary::write_wanted(&estate, &mut out)?;
    out.flush()?;
    Ok(false)
}
