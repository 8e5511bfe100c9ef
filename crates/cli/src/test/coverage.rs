//! Which lines and branches the tests reached.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use ampersat_engine::{Dialect, Observer, Place, SystemHost};

use crate::portable;
use crate::setup::Plan;

#[derive(Default, Clone)]
struct Line {
    runs: u64,
    /// For each condition, how often it held and how often it did not.
    conditions: Vec<[u64; 2]>,
}

impl Line {
    fn have_conditions(&mut self, count: usize) {
        self.conditions.resize(count.max(self.conditions.len()), [0; 2]);
    }
}

type Lines = BTreeMap<usize, Line>;

#[derive(Default)]
pub(super) struct Coverage {
    files: BTreeMap<String, Lines>,
    /// The file and the line of the running statement.
    running: (String, usize),
}

/// How many of how many.
#[derive(Default, Clone, Copy)]
struct Share(usize, usize);

impl Share {
    fn of(counts: impl Iterator<Item = u64>) -> Share {
        counts
            .fold(Share(0, 0), |share, count| Share(share.0 + usize::from(count > 0), share.1 + 1))
    }

    fn shown(self) -> String {
        let percent = (100 * self.0)
            .checked_div(self.1)
            .map_or("-".to_owned(), |percent| format!("{percent}%"));
        format!("{:>11} {percent:>4}", format!("{}/{}", self.0, self.1))
    }
}

/// The shares of lines and of branches.
fn shares<'a>(lines: impl Iterator<Item = &'a Line> + Clone) -> (Share, Share) {
    let branches = lines.clone().flat_map(|line| line.conditions.as_flattened()).copied();
    (Share::of(lines.map(|line| line.runs)), Share::of(branches))
}

impl Observer for Coverage {
    fn statement(&mut self, place: &Place<'_>) {
        if self.running.0 != place.file {
            self.running.0 = place.file.to_owned();
            self.files.entry(place.file.to_owned()).or_default();
        }
        self.running.1 = place.line;
        if let Some(lines) = self.files.get_mut(place.file).filter(|_| !place.is_comment) {
            lines.entry(place.line).or_default().runs += 1;
        }
    }

    fn branch(&mut self, index: usize, taken: bool) {
        if let Some(line) =
            self.files.get_mut(&self.running.0).and_then(|lines| lines.get_mut(&self.running.1))
        {
            line.have_conditions(index + 1);
            line.conditions[index][usize::from(!taken)] += 1;
        }
    }
}

impl Coverage {
    /// Adds the statements that did not run, by listing each file that any statement ran in.
    /// Text that the program made is in no file, and is left out.
    pub(super) fn with_unreached(
        mut self,
        source: &str,
        plan: &Plan<'_>,
        dialect: Dialect,
    ) -> Coverage {
        self.files.entry(source.to_owned()).or_default();
        let mut files = BTreeMap::new();
        for (name, mut lines) in self.files {
            let (Ok(real), Ok(source)) =
                (Path::new(&name).canonicalize(), plan.read(Path::new(&name)))
            else {
                continue;
            };
            let session = plan.session(dialect, SystemHost::new(".").dry_run());
            let listing = session.ok().and_then(|session| session.list(&name, source.bytes).ok());
            for listed in listing
                .iter()
                .flat_map(|(listing, _)| listing)
                // A library's definitions are read and never run.
                .filter(|listed| !listed.is_comment && !listed.is_definition)
                .filter(|listed| *listed.file == name)
            {
                lines.entry(listed.line).or_default().have_conditions(listed.conditions);
            }
            files.insert(portable(&shortest(real)), lines);
        }
        Coverage { files, ..Coverage::default() }
    }

    pub(super) fn merged(mut self, other: Coverage) -> Coverage {
        for (name, lines) in other.files {
            let own = self.files.entry(name).or_default();
            for (number, line) in lines {
                let own = own.entry(number).or_default();
                own.runs += line.runs;
                own.have_conditions(line.conditions.len());
                own.conditions
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(line.conditions.as_flattened())
                    .for_each(|(sum, count)| *sum += count);
            }
        }
        self
    }

    pub(super) fn lcov(&self) -> String {
        let mut out = String::new();
        for (name, lines) in &self.files {
            let _ = writeln!(out, "TN:\nSF:{name}");
            for (number, line) in lines {
                for (index, count) in line.conditions.as_flattened().iter().enumerate() {
                    let count = if line.runs == 0 { "-".to_owned() } else { count.to_string() };
                    let _ = writeln!(out, "BRDA:{number},{},{},{count}", index / 2, index % 2);
                }
            }
            let (reached, branches) = shares(lines.values());
            let _ = writeln!(out, "BRF:{}\nBRH:{}", branches.1, branches.0);
            lines.iter().for_each(|(number, line)| out += &format!("DA:{number},{}\n", line.runs));
            let _ = writeln!(out, "LF:{}\nLH:{}\nend_of_record", reached.1, reached.0);
        }
        out
    }

    pub(super) fn summary(&self) -> String {
        let row = |name: &str, (lines, branches): (Share, Share)| {
            format!("{} {}  {name}\n", lines.shown(), branches.shown())
        };
        let rows: String =
            self.files.iter().map(|(name, lines)| row(name, shares(lines.values()))).collect();
        format!(
            "{:>16} {:>16}\n{rows}{}",
            "lines",
            "branches",
            row("total", shares(self.files.values().flat_map(Lines::values)))
        )
    }
}

/// A path relative to the working folder, if it lies below that.
fn shortest(real: PathBuf) -> PathBuf {
    let here = Path::new(".").canonicalize().unwrap_or_default();
    real.strip_prefix(here).map_or(real.clone(), Path::to_owned)
}
