//! Patterns among the paths of a command line, which no shell of Windows expands.
//!
//! Other arguments stay as they are: a statement, `--exclude` and `--external` have their own use
//! for an asterisk.

use std::path::PathBuf;

use ampersat_project::{Failure, fitting};
use ampersat_reports::slashed;

use crate::arguments::{Checking, Command, Diffing, Run, Testing, Using};

fn expand_one(path: &mut PathBuf) -> Result<(), Failure> {
    match <[PathBuf; 1]>::try_from(fitting(path)?) {
        Ok([only]) => *path = only,
        Err(many) => {
            let (pattern, count) = (slashed(path), many.len());
            return Err(Failure::Usage(format!("{pattern} fits {count} files; name one")));
        }
    }
    Ok(())
}

fn expand_all(paths: &mut Vec<PathBuf>) -> Result<(), Failure> {
    *paths = paths.iter().map(|path| fitting(path)).collect::<Result<Vec<_>, _>>()?.concat();
    Ok(())
}

pub(crate) fn expand(command: &mut Command) -> Result<(), Failure> {
    match command {
        Command::Run(Run { file, .. }) | Command::Ir { file, .. } => expand_one(file),
        Command::Uses(Using { name, paths, unused: true, .. }) => {
            // There is no name then, so the first argument is a path too.
            paths.splice(..0, name.take().map(PathBuf::from));
            expand_all(paths)
        }
        Command::Check(Checking { paths, .. })
        | Command::Uses(Using { paths, .. })
        | Command::Diff(Diffing { paths, .. })
        | Command::Test(Testing { paths, .. }) => expand_all(paths),
        _ => Ok(()),
    }
}
