//! Why a tool cannot do what it was asked to.

use std::io;
use std::path::{Path, PathBuf};

use ampersat_archive::Refusal;
use ampersat_reports::slashed;

/// A fault outside any run, which ends a command with the status 2.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    Usage(String),
    /// No source of a dialect can run under the settings, so it is said once for all.
    #[error("{0}")]
    Settings(String),
    #[error("cannot {action} {}: {source}", slashed(path))]
    File { action: &'static str, path: PathBuf, source: io::Error },
    /// An archive, or a member of one, that cannot be read.
    #[error("{} {refusal}", slashed(path))]
    Refused { path: PathBuf, refusal: Refusal },
    /// An archive where a source was expected. `reason` completes "FILE ...".
    #[error("{} {reason}", slashed(path))]
    Archive { path: PathBuf, reason: String },
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
    #[error(transparent)]
    Engine(#[from] ampersat_engine::Error),
}

impl Failure {
    pub fn file(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Failure {
        move |source| Failure::File { action, path: path.to_owned(), source }
    }
}
