//! The program under test. It is this build's, unless `AMPERSAT_EXE` names one for Wine to run.

use std::path::Path;
use std::process::Command;

/// This build's program, for a test that has a tool of Unix start it.
pub(crate) const PROGRAM: &str = env!("CARGO_BIN_EXE_ampersat");

const WINDOWS_PROGRAM: &str = "AMPERSAT_EXE";

pub(crate) fn is_under_wine() -> bool {
    std::env::var_os(WINDOWS_PROGRAM).is_some()
}

/// Whether the program under test is one for Windows.
pub(crate) fn is_windows() -> bool {
    cfg!(windows) || is_under_wine()
}

/// Starts the program under test.
pub(crate) fn program() -> Command {
    let Some(exe) = std::env::var_os(WINDOWS_PROGRAM) else { return Command::new(PROGRAM) };
    let mut wine = Command::new("wine");
    wine.arg(exe);
    wine
}

/// An absolute path as the program under test spells it. Wine has the root as drive Z.
pub(crate) fn as_seen(path: &Path) -> String {
    let path = path.to_str().unwrap();
    if is_under_wine() { format!("Z:{}", path.replace('/', "\\")) } else { path.to_owned() }
}
