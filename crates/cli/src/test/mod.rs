//! `test`: snapshot tests of the user's own sources.

mod coverage;
mod junit;
mod snapshot;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use ampersat_engine::{Dialect, LibraryCache, SystemHost, printable};

use crate::arguments::Testing;
use crate::setup::Setup;
use crate::sources::{self, Found};
use crate::terminal::Output;
use crate::{Failure, Outcome, changes, portable};
use coverage::Coverage;

enum Verdict {
    Passed,
    Updated,
    /// Why, in a few words, and the details.
    Failed(String, String),
}

struct Tested {
    name: String,
    verdict: Verdict,
    coverage: Coverage,
}

fn snapshot_path(source: &Path) -> PathBuf {
    source.with_added_extension("snap")
}

/// Runs a source with a fixed clock and no real writes, and describes what it did.
fn observe(
    setup: &Setup<'_>,
    path: &Path,
    cache: &LibraryCache,
    coverage: Option<&mut Coverage>,
) -> Result<String, Failure> {
    let plan = setup.plan(Some(path))?;
    let source = plan.read(path)?;
    let dialect = plan.dialect(&source)?;
    // A snapshot must not depend on where the command is given.
    let folder = Path::new(".").join(path.parent().unwrap_or(Path::new("")));
    let input = std::fs::read(path.with_added_extension("stdin")).unwrap_or_default();
    let host = SystemHost::new(plan.root().unwrap_or(&folder))
        .dry_run()
        .with_time(plan.time().unwrap_or_default())
        .with_input(io::Cursor::new(input))
        .with_library_cache(cache);
    let mut session = plan.session(dialect, host)?;
    if coverage.is_some() {
        session.observe(Coverage::default());
    }
    let report = session.run(&source.name, source.bytes)?;
    if let (Some(coverage), Some(counted)) = (coverage, session.take_observer::<Coverage>()) {
        *coverage = counted.with_unreached(&source.name, &plan, dialect);
    }
    Ok(snapshot::describe(&mut session, &report, &folder, &plan.options))
}

fn judge(path: &Path, actual: &str, update: bool) -> Result<Verdict, Failure> {
    let path = snapshot_path(path);
    let stored = match std::fs::read(&path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        read => Some(snapshot::normalised(&read.map_err(Failure::file("read", &path))?)),
    };
    if let Some(Err(cause)) = stored.as_deref().map(snapshot::check_version) {
        return Err(Failure::Usage(format!("{}: {cause}", path.display())));
    }
    Ok(match stored {
        Some(stored) if snapshot::agree(&stored, actual) => Verdict::Passed,
        _ if update => {
            std::fs::write(&path, actual).map_err(Failure::file("write", &path))?;
            Verdict::Updated
        }
        Some(stored) => Verdict::Failed(
            "differs from its snapshot".to_owned(),
            changes::diff(&stored, actual, (&portable(&path), "now")),
        ),
        None => Verdict::Failed("has no snapshot; --update writes it".to_owned(), String::new()),
    })
}

fn test_one(setup: &Setup<'_>, file: &Found, testing: &Testing, cache: &LibraryCache) -> Tested {
    let mut coverage = Coverage::default();
    let actual = observe(
        setup,
        &file.path,
        cache,
        Some(&mut coverage).filter(|_| testing.coverage.is_some()),
    );
    let verdict = actual.and_then(|actual| judge(&file.path, &actual, testing.update));
    let verdict = verdict.unwrap_or_else(|failure| {
        Verdict::Failed(printable(&failure.to_string()).into(), String::new())
    });
    Tested { name: portable(&file.path), verdict, coverage }
}

pub(crate) fn test(setup: &Setup<'_>, testing: &Testing) -> Outcome {
    let mut files = sources::find(&testing.paths)?;
    files.retain(|file| {
        file.is_named
            || file.has_extension(setup.dialects.iter().flat_map(Dialect::extensions))
            || snapshot_path(&file.path).is_file()
    });
    if files.is_empty() {
        return Err(Failure::Usage("no sources were found; name the files to test".to_owned()));
    }
    let cache = LibraryCache::default();
    let results = sources::in_parallel(&files, |file| test_one(setup, file, testing, &cache));

    let mut out = Output::open(None)?;
    let (mut passed, mut failed, mut updated) = (0, 0, 0);
    for Tested { name, verdict, .. } in &results {
        let (count, line) = match verdict {
            Verdict::Passed => (&mut passed, format!("ok      {name}\n")),
            Verdict::Updated => (&mut updated, format!("updated {name}\n")),
            Verdict::Failed(cause, details) => {
                (&mut failed, format!("FAILED  {name}: {cause}\n{details}"))
            }
        };
        *count += 1;
        out.write_all(line.as_bytes())?;
    }
    if let Some(path) = &testing.junit {
        std::fs::write(path, junit::report(&results)).map_err(Failure::file("write", path))?;
    }
    if let Some(path) = &testing.coverage {
        let coverage = results
            .into_iter()
            .fold(Coverage::default(), |all, tested| all.merged(tested.coverage));
        std::fs::write(path, coverage.lcov()).map_err(Failure::file("write", path))?;
        write!(out, "\n{}", coverage.summary())?;
    }
    write!(out, "\n{passed} passed, {failed} failed")?;
    writeln!(out, "{}", if updated > 0 { format!(", {updated} updated") } else { String::new() })?;
    out.flush()?;
    Ok(failed > 0)
}
