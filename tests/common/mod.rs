//! What the two test targets share.

pub(crate) mod cases;
#[allow(dead_code, reason = "only the suite needs all of it")]
pub(crate) mod program;

use std::fs;
use std::path::{Path, PathBuf};

use ampersat::{Dialect, Host, Options, Report, Session};

pub(crate) fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// All files below a folder, in order.
pub(crate) fn files_below(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() { files.extend(files_below(&path)) } else { files.push(path) }
    }
    files.sort();
    files
}

/// Holds `text` against `snapshots/FOLDER/NAME.snap`.
pub(crate) fn snapshot(folder: &str, name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(in_project("snapshots").join(folder));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_snapshot_suffix("");
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, text));
}

pub(crate) fn run(
    dialect: Dialect,
    options: Options,
    host: impl Host,
    source: impl Into<Vec<u8>>,
) -> (Session, Report) {
    let mut session = Session::with(dialect, options, host).unwrap();
    let report = session.run("source", source).unwrap();
    (session, report)
}

/// Every diagnostic as a user sees it.
pub(crate) fn rendered(report: &Report) -> String {
    report.diagnostics.iter().map(|found| ampersat::render(found, false) + "\n\n").collect()
}
