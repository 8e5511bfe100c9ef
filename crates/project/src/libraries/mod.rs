//! Choosing the libraries of a folder's programs, by running them.

mod external;
mod order;
mod spares;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ampersat_engine::internal::{Inspection, Purpose, Role};
use ampersat_engine::{Limits, printable};

use crate::estate::{Estate, Fate};
use crate::sources::{self, Found};
use crate::triage::Skip;
use crate::{Failure, Plan, Project};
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
    /// What the programs give with both. Their diagnostics tell only how each stands.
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
                make_trial(plan, self.libraries.iter().map(|(path, _)| &**path));
            });
            self.estate = Estate::of(files, fates)?;
            if round == MOST_ROUNDS || !external::add_lacking(&mut self.external, &self.estate) {
                break;
            }
        }
        Ok(())
    }
}

/// Has a run try some libraries after those of its settings.
fn make_trial<'a>(plan: &mut Plan, libraries: impl Iterator<Item = &'a Path>) {
    plan.options.purpose = Purpose::Trial(Inspection::Off);
    plan.last_libraries = libraries.map(|path| path.display().to_string()).collect();
}

/// `note` hears of each file that cannot be looked into.
pub fn choose(
    project: &Arc<Project>,
    folder: &Path,
    wants_external: bool,
    note: fn(&str),
) -> Result<Choice, Failure> {
    let files = sources::find(project, &[folder.to_owned()])?;
    let try_with = |plan: &mut Plan, libraries: &[&Path]| {
        if plan.options.limits.steps == Limits::default().steps {
            plan.options.limits.steps = STEPS_TRIED;
        }
        make_trial(plan, libraries.iter().copied());
    };
    // Each file is read once to tell what it is, and a program runs at that time without libraries.
    let is_program = |role| role == Role::Program;
    let first =
        Fate::of_some(project, &Vec::from_iter(&files), is_program, |plan| try_with(plan, &[]));
    let role_of =
        |file: &Found| file.verdict.get().map(|&(_, role, is_fragment)| (role, is_fragment));
    let roles = Vec::from_iter(files.iter().map(role_of));
    for (file, fate) in files.iter().zip(&first).filter(|(file, _)| role_of(file).is_none()) {
        match fate {
            Fate::Skipped(skip) if skip.hides_sources => note(&skip.line(file)),
            Fate::Failed(failure) => note(&printable(&failure.to_string())),
            _ => {}
        }
    }
    let stock = files.iter().zip(&roles).filter(|(file, _)| file.library().to_str().is_some());
    let as_member = |(role, is_fragment)| if is_fragment { Role::Text } else { role };
    let stock = stock.map(|(file, role)| (file.library(), file.member_name(), role.map(as_member)));
    let stock = Stock::of(stock);
    let has_run = |(index, _): &(usize, Fate)| matches!(roles[*index], Some((Role::Program, _)));
    let (programs, first): (Vec<_>, _) = first.into_iter().enumerate().filter(has_run).unzip();
    if programs.is_empty() {
        return Err(Failure::Usage(format!("no programs were found in {}", folder.display())));
    }

    let run = |chosen: &[usize], order: &[usize]| {
        let chosen: Vec<&Found> = chosen.iter().map(|&one| &files[programs[one]]).collect();
        let libraries = Vec::from_iter(order.iter().map(|&one| &*stock.libraries[one]));
        Fate::of_all(project, &chosen, |plan| try_with(plan, &libraries))
    };
    let (order, fates) = Search::new(&stock, first, &run).finish();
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
