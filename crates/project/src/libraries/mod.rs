//! Choosing the libraries of a folder's programs, by running them.

mod external;
mod order;
mod spares;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ampersat_engine::internal::Role;
use ampersat_engine::{Limits, printable};

use crate::estate::{Estate, Fate};
use crate::sources::{self, Found};
use crate::triage::{Skip, triage_once};
use crate::{Failure, Project};
pub use external::External;
use order::{Search, Stock};
pub use spares::Spares;

/// With the wrong macros a program may loop, and it is run many times.
const STEPS_TRIED: u64 = 50_000_000;

/// With more external members a run may get further, and lack others. It is tried so often.
const MOST_ROUNDS: usize = 8;

/// What a folder's configuration should name.
pub struct Choice {
    /// In the best order found, each with the number of programs that read from it.
    pub libraries: Vec<(PathBuf, usize)>,
    pub external: Vec<External>,
    /// What the programs give with both.
    pub estate: Estate,
}

impl Choice {
    /// Runs the members too, as `check` will, for they may lack what no program does.
    fn add_external(&mut self, project: &Arc<Project>) -> Result<(), Failure> {
        for round in 1.. {
            let files = Vec::from_iter(self.estate.files.drain(..).map(|(file, _)| file));
            let fates = Fate::of_all(project, &Vec::from_iter(&files), |plan| {
                let taken = self.external.iter().filter(|one| one.meant.is_none());
                plan.more_external = taken.map(|one| one.name.clone()).collect();
                plan.last_libraries =
                    self.libraries.iter().map(|(path, _)| path.display().to_string()).collect();
            });
            self.estate = Estate::of(files, fates)?;
            if round == MOST_ROUNDS || !external::add_lacking(&mut self.external, &self.estate) {
                break;
            }
        }
        Ok(())
    }
}

/// `note` hears of each file that cannot be looked into.
pub fn choose(
    project: &Arc<Project>,
    folder: &Path,
    wants_external: bool,
    note: fn(&str),
) -> Result<Choice, Failure> {
    let files = sources::find(project, &[folder.to_owned()])?;
    let sorted = project.in_parallel(&files, |file| match triage_once(project, file) {
        Ok(Ok(triaged)) => (Some((triaged.role, triaged.is_fragment)), None),
        Ok(Err(skip)) => (None, skip.hides_sources.then(|| skip.line(file))),
        Err(failure) => (None, Some(printable(&failure.to_string()).into_owned())),
    });
    let (roles, notes): (Vec<_>, Vec<_>) = sorted.into_iter().unzip();
    notes.iter().flatten().for_each(|text| note(text));
    let stock = files.iter().zip(&roles).filter(|(file, _)| file.library().to_str().is_some());
    let as_member = |(role, is_fragment)| if is_fragment { Role::Text } else { role };
    let stock = stock.map(|(file, role)| (file.library(), file.member_name(), role.map(as_member)));
    let stock = Stock::of(stock);
    let is_program = |&index: &usize| matches!(roles[index], Some((Role::Program, _)));
    let programs: Vec<usize> = (0..files.len()).filter(is_program).collect();
    if programs.is_empty() {
        return Err(Failure::Usage(format!("no programs were found in {}", folder.display())));
    }

    let run = |chosen: &[usize], order: &[usize]| {
        let chosen: Vec<&Found> = chosen.iter().map(|&one| &files[programs[one]]).collect();
        Fate::of_all(project, &chosen, |plan| {
            if plan.options.limits.steps == Limits::default().steps {
                plan.options.limits.steps = STEPS_TRIED;
            }
            plan.last_libraries =
                order.iter().map(|&one| stock.libraries[one].display().to_string()).collect();
        })
    };
    let (order, fates) = Search::new(&stock, programs.len(), &run).finish();
    let libraries: Vec<_> =
        order.into_iter().map(|(one, readers)| (stock.libraries[one].clone(), readers)).collect();
    let mut all: Vec<_> = files.iter().map(|_| Fate::Skipped(Skip::default())).collect();
    programs.into_iter().zip(fates).for_each(|(index, fate)| all[index] = fate);
    let mut choice = Choice { libraries, external: Vec::new(), estate: Estate::of(files, all)? };
    if wants_external {
        choice.add_external(project)?;
    }
    Ok(choice)
}
