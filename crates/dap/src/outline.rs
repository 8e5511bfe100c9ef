//! The lines of a file at which a run can stand.

use std::collections::BTreeSet;

use ampersat_engine::{Dialect, Kind};
use ampersat_project::{Plan, Source};

/// Where the statements of a file start, and which lines go on in the next. All count from 1.
pub(crate) struct Outline {
    statements: BTreeSet<usize>,
    continued: BTreeSet<usize>,
}

impl Outline {
    /// Lowers a source, and runs none of it. One that a limit cuts short has no outline.
    pub(crate) fn of(
        source: Source,
        dialect: Dialect,
        is_program: bool,
        plan: &Plan,
    ) -> Option<Outline> {
        let lines = source.lines(dialect.codepage(), &plan.options)?;
        let continued =
            (1..).zip(lines.iter()).filter(|(_, text)| dialect.detection().is_continued(text));
        let continued = continued.map(|(line, _)| line).collect();
        let (all, report) = plan.lower(dialect, &source.name, source.bytes.into()).ok()?;
        let mut own =
            all.iter().filter(|one| !one.is_comment && *one.file == source.name).peekable();
        // A library's definition is read, and only its body runs.
        own.next_if(|first| first.is_definition && !is_program);
        let outline = Outline { statements: own.map(|one| one.line).collect(), continued };
        report.diagnostics.iter().all(|one| one.kind != Kind::Limit).then_some(outline)
    }

    /// The statement that a line belongs to, or else the next.
    pub(crate) fn statement_for(&self, line: usize) -> Option<usize> {
        let before = |line: &usize| line.checked_sub(1).filter(|it| self.continued.contains(it));
        let own = std::iter::successors(Some(line), before).find(|it| self.statements.contains(it));
        own.or_else(|| self.statements.range(line..).next().copied())
    }
}
