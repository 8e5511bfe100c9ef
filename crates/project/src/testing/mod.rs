//! Comparing what sources do with their snapshots.

mod covering;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;
use std::{fs, io};

use ampersat_engine::internal::Purpose;
use ampersat_engine::{Dialect, SystemHost, printable, render};
use ampersat_reports::junit::{Tested, Verdict};
use ampersat_reports::snapshot::{Format, Run, Stored};
use ampersat_reports::{Coverage, changes, portable, slashed};

use crate::runaway::{self, Share, is_runaway, sharing_memory};
use crate::selection::whole;
use crate::sources;
use crate::triage::{NEUTRAL_EXTENSIONS, Skip};
use crate::{Failure, Input, Plan, Project, Source, archives};
use covering::Covering;

/// Sources that lie beside tests in projects that have no snapshots of them, and must still pass.
const TESTED_ON_REQUEST: [&str; 1] = ["bms"];

/// Writes a new snapshot.
pub type Store<'a> = &'a (dyn Fn(&Path, &str) -> Result<(), Failure> + Sync);

/// Beside the source, or below the folder for snapshots. A source outside the folder whose layout
/// that repeats counts from the nearest folder above both.
fn snapshot_path(plan: &Plan, source: &Path) -> PathBuf {
    let beside = source.with_added_extension("snap");
    let Some((folder, model)) = plan.snapshots() else { return beside };
    let (beside, model) = (whole(&beside), whole(model));
    let below = model.ancestors().find_map(|above| beside.strip_prefix(above).ok());
    folder.join(below.or(beside.file_name().map(Path::new)).unwrap_or(&beside))
}

/// A source, and where its snapshot is kept.
pub struct Test {
    source: PathBuf,
    snapshot: PathBuf,
}

/// The sources to test. `note` hears of each link that may hide some.
pub fn find(
    project: &Arc<Project>,
    paths: &[PathBuf],
    note: fn(&str),
) -> Result<Vec<Test>, Failure> {
    let mut files = sources::files(project, paths)?;
    // A snapshot's path is made from its source's, and a member's name must never become one.
    if let Some(member) = files.iter().find(|file| archives::split(&file.path).is_some()) {
        return Err(Failure::Usage(format!(
            "{} lies in an archive, where no snapshot can be kept; unpack it",
            slashed(&member.path)
        )));
    }
    for link in files.extract_if(.., |file| file.is_dead_end) {
        note(&Skip::of_dead_end(&link).line(&link));
    }
    let (mut tests, mut owners) = (Vec::new(), HashMap::new());
    for file in files {
        let snapshot = snapshot_path(&Plan::of(project, Some(&file.path))?, &file.path);
        let is_test = file.is_named
            || project.dialects.iter().any(|dialect| file.has_extension(dialect.extensions()))
                && !file.has_extension(&NEUTRAL_EXTENSIONS)
                && !file.has_extension(&TESTED_ON_REQUEST)
            || snapshot.is_file();
        if !is_test {
            continue;
        }
        let other = owners.insert(whole(&snapshot), whole(&file.path));
        if let Some(other) = other.filter(|other| *other != whole(&file.path)) {
            let [one, other, snapshot] = [&file.path, &other, &snapshot].map(|path| portable(path));
            return Err(Failure::Usage(format!("{one} and {other} would share {snapshot}")));
        }
        project.inputs.note(&file.path, Input::Source);
        tests.push(Test { source: file.path, snapshot });
    }
    if tests.is_empty() {
        return Err(Failure::Usage("no sources were found; name the files to test".to_owned()));
    }
    Ok(tests)
}

/// Runs the tests on all cores. With a `store`, what they do now becomes their snapshots.
pub fn run(
    project: &Arc<Project>,
    tests: &[Test],
    store: Option<Store<'_>>,
    wants_coverage: bool,
) -> Result<(Vec<Tested>, Option<Coverage>), Failure> {
    let covering = wants_coverage.then(Covering::default);
    let suite = Suite { project, store, covering };
    let results = sharing_memory(project, tests, |test, share| {
        let start = Instant::now();
        let verdict = match suite.test(test, share) {
            Ok(verdict) => verdict?,
            Err(failure @ Failure::Settings(_)) => return Some(Err(failure)),
            Err(failure) => Verdict::Failed(printable(&failure.to_string()).into(), String::new()),
        };
        project.inputs.note(&test.snapshot, Input::Other("a snapshot"));
        Some(Ok(Tested { name: portable(&test.source), verdict, time: start.elapsed() }))
    });
    Ok((results.into_iter().collect::<Result<_, _>>()?, suite.covering.map(Covering::total)))
}

fn stored(path: &Path) -> Result<Option<Stored>, Failure> {
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        read => read.map_err(Failure::file("read", path))?,
    };
    let unusable = |cause| Failure::Usage(format!("{}: {cause}", slashed(path)));
    Stored::parse(&bytes).map(Some).map_err(unusable)
}

/// A job stays in the dialect that its snapshot was taken in, unless one is chosen.
fn dialect(plan: &Plan, source: &Source, stored: Option<&Stored>) -> Result<Dialect, Failure> {
    let told = plan.dialect(source)?;
    let is_open = told.detection().is_outer() && plan.chosen_dialect()?.is_none();
    let name = stored.and_then(Stored::dialect).filter(|_| is_open);
    Ok(name.and_then(|name| plan.dialect_named(name).ok()).unwrap_or(told))
}

/// What the tests of one command share.
struct Suite<'a> {
    project: &'a Arc<Project>,
    store: Option<Store<'a>>,
    covering: Option<Covering>,
}

impl Suite<'_> {
    /// Runs a source with a fixed clock and no real writes. `None` is a run that needs more than
    /// its share of the memory.
    fn test(&self, test: &Test, share: Share) -> Result<Option<Verdict>, Failure> {
        let path = &*test.source;
        let mut plan = Plan::of(self.project, Some(path))?;
        share.apply_to(&mut plan.options.limits);
        let (stored, source) = (stored(&test.snapshot)?, plan.read(path)?);
        let dialect = dialect(&plan, &source, stored.as_ref())?;
        // A test can lose nothing, so only the refusals that its snapshot has are made.
        plan.options.purpose = Purpose::Test(stored.iter().flat_map(Stored::diagnostics).collect());
        // A snapshot must not depend on where the command is given.
        let folder = Path::new(".").join(path.parent().unwrap_or(Path::new("")));
        let input = path.with_added_extension("stdin");
        self.project.inputs.note(&input, Input::Other("the standard input of a test"));
        let host = SystemHost::new(self.project.given.root.as_ref().unwrap_or(&folder))
            .dry_run()
            .with_time(plan.time().unwrap_or_default())
            .with_input(io::Cursor::new(fs::read(input).unwrap_or_default()))
            .with_library_cache(&self.project.libraries);
        let journal = host.journal().clone();
        let mut session = plan.session_among_many(dialect, host)?;
        if self.covering.is_some() {
            session.observe(Coverage::default());
        }
        let report = source.bytes.run(&source.name, &mut session);
        self.project.inputs.note_used(&journal);
        let report = report?;
        if share.was_too_small(&report) {
            return Ok(None);
        }
        if let Some((covering, reached)) = self.covering.as_ref().zip(session.take_observer()) {
            covering.add(&reached, &source.name, &journal, &plan, dialect);
        }
        let changes = runaway::changes(&mut session, &report, &plan.options).unwrap_or_default();
        let below_folder = &|file: &str| {
            let (file, folder) =
                (Path::new(file).canonicalize().ok()?, folder.canonicalize().ok()?);
            Some(file.strip_prefix(folder).ok()?.to_owned())
        };
        let run = Run {
            source: &source.name,
            session,
            report,
            changes,
            below_folder,
            options: &plan.options,
        };
        self.judge(&run, stored, &test.snapshot).map(Some)
    }

    fn judge(
        &self,
        run: &Run<'_>,
        stored: Option<Stored>,
        path: &Path,
    ) -> Result<Verdict, Failure> {
        let limit = run.report.diagnostics.iter().find(|one| is_runaway(one));
        let store = self.store.filter(|_| limit.is_none());
        let is_due = |stored: &Stored| store.is_some() && stored.format != Format::NEWEST;
        let failed = |cause: &str, details| Verdict::Failed(cause.to_owned(), details);
        Ok(match (stored, limit, store) {
            (Some(stored), ..) if !is_due(&stored) && stored.agrees_with(run) => {
                Verdict::Passed { is_blind: stored.is_blind() }
            }
            (_, Some(limit), _) => {
                let cause = "was stopped by a limit, and so has no result to keep or compare";
                failed(cause, render(limit, false) + "\n")
            }
            (stored, _, Some(store)) => {
                store(path, &run.snapshot(Format::NEWEST))?;
                let has_new_errors =
                    run.report.failed && !stored.is_some_and(|old| old.has_failed());
                Verdict::Updated { has_new_errors }
            }
            (Some(stored), ..) => {
                let (now, names) = (run.snapshot(stored.format), (&*portable(path), "now"));
                failed("differs from its snapshot", changes::diff(&stored.text, &now, names))
            }
            _ => failed("has no snapshot; --update writes it", String::new()),
        })
    }
}
