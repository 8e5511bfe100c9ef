//! A work file: its lines, and EDT's rules for numbering them.

mod heap;
mod journal;
mod lines;
mod number_map;
mod numbering;
mod parameters;
mod run;

use std::cell::Cell;
use std::collections::VecDeque;

use ampersat_bs2000::{File, Provenance};
use ampersat_charset::Charset;
use ampersat_core::{LineNumber, footprint};

use crate::editor::location::Location;
use crate::problem::Problem;
pub(crate) use lines::{ALL, Edit, Line, NumberedLines, Numbers, Tags};
pub(crate) use numbering::Numbering;
pub(crate) use parameters::{Parameter, Parameters};

pub(crate) const WORK_FILES: usize = 23;
const PAIRS_REMEMBERED: usize = 3;

/// A file that stays open until `@CLOSE`.
struct Opened {
    location: Location,
    /// The version of the lines that the file has, if it has any.
    version: Cell<Option<u64>>,
    /// Whether it is edited on the disk, so that it needs no `@CLOSE` to get the changes.
    is_direct: bool,
    /// The last version of the lines that was made without any doubt.
    sound: Option<u64>,
}

pub(crate) struct WorkFile {
    lines: NumberedLines,
    current: LineNumber,
    increment: LineNumber,
    remembered: VecDeque<(LineNumber, LineNumber)>,
    charset: Option<Charset>,
    /// The first line of the last search with a hit, and the column if the very last had one.
    hit_line: LineNumber,
    hit_column: Option<usize>,
    parameters: Parameters,
    explicit_name: Option<String>,
    implicit_name: Option<String>,
    opened: Option<Opened>,
    provenance: Provenance,
}

impl Default for WorkFile {
    fn default() -> WorkFile {
        WorkFile {
            lines: NumberedLines::default(),
            current: LineNumber::ONE,
            increment: LineNumber::ONE,
            remembered: VecDeque::new(),
            charset: None,
            hit_line: LineNumber::ZERO,
            hit_column: None,
            parameters: Parameters::default(),
            explicit_name: None,
            implicit_name: None,
            opened: None,
            provenance: Provenance::default(),
        }
    }
}

// The lines are counted as they change; see `Editor::account`.
footprint!(WorkFile { parameters, explicit_name, implicit_name, provenance }
    except { lines, current, increment, remembered, charset, hit_line, hit_column, opened });

impl WorkFile {
    pub(crate) fn lines(&self) -> &NumberedLines {
        &self.lines
    }

    pub(crate) fn lines_mut(&mut self) -> &mut NumberedLines {
        &mut self.lines
    }

    pub(crate) fn current(&self) -> LineNumber {
        self.current
    }

    pub(crate) fn increment(&self) -> LineNumber {
        self.increment
    }

    pub(crate) fn charset(&self) -> Option<Charset> {
        self.charset
    }

    /// Says which character set the lines are in. A procedure's literals are in that set too.
    pub(crate) fn label(&mut self, charset: Charset) {
        if self.charset.replace(charset).is_some_and(|old| old != charset) {
            self.lines.touch();
        }
    }

    pub(crate) fn hit_line(&self) -> LineNumber {
        self.hit_line
    }

    pub(crate) fn hit_column(&self) -> Option<usize> {
        self.hit_column
    }

    /// Notes the first hit of a search: its line, unless it was in a variable, and its column.
    pub(crate) fn record_hit(&mut self, line: Option<LineNumber>, column: Option<usize>) {
        (self.hit_line, self.hit_column) = (line.unwrap_or(self.hit_line), column);
    }

    pub(crate) fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    pub(crate) fn apply(&mut self, parameter: &Parameter) {
        match *parameter {
            Parameter::Increment(increment) => self.increment = increment,
            _ => self.parameters.apply(parameter),
        }
    }

    pub(crate) fn explicit_name(&self) -> Option<&str> {
        self.explicit_name.as_deref()
    }

    pub(crate) fn implicit_name(&self) -> Option<&str> {
        self.implicit_name.as_deref()
    }

    pub(crate) fn name_explicitly(&mut self, name: Option<String>) {
        (self.explicit_name, self.implicit_name) = (name, None);
    }

    /// Only the first file that is read leaves its name.
    pub(crate) fn name_implicitly(&mut self, name: String) {
        self.implicit_name.get_or_insert(name);
    }

    pub(crate) fn opened(&self) -> Option<&Location> {
        self.opened.as_ref().map(|opened| &opened.location)
    }

    /// Makes a file the one that `@CLOSE` writes. It is taken to have the present lines.
    pub(crate) fn keep_open(&mut self, location: Location) {
        let version = Cell::new(Some(self.lines.version()));
        self.opened = Some(Opened { location, version, is_direct: false, sound: None });
    }

    /// Makes a file the one that gets every change. `has_lines` says that it has the present ones.
    pub(super) fn edit_directly(&mut self, location: Location, has_lines: bool) {
        let version = Cell::new(has_lines.then(|| self.lines.version()));
        self.opened = Some(Opened { location, version, is_direct: true, sound: None });
    }

    /// The open file, if that gets every change.
    pub(crate) fn edited_directly(&self) -> Option<&Location> {
        self.opened.as_ref().filter(|opened| opened.is_direct).map(|opened| &opened.location)
    }

    pub(super) fn note_sound(&mut self) {
        self.opened.iter_mut().for_each(|opened| opened.sound = Some(self.lines.version()));
    }

    /// Whether the lines of the open file have not changed since the run came into doubt.
    pub(super) fn is_sound(&self) -> bool {
        self.opened.as_ref().is_some_and(|opened| opened.sound == Some(self.lines.version()))
    }

    /// All lines have been written to a file, which may be the open one.
    pub(crate) fn note_written(&self, file: &File) {
        if let Some(opened) = self.opened.as_ref().filter(|opened| opened.location.file == *file) {
            opened.version.set(Some(self.lines.version()));
        }
    }

    /// The open file, if the lines have changed since it had them.
    pub(crate) fn unsaved(&self) -> Option<&Location> {
        let is_behind = |opened: &&Opened| opened.version.get() != Some(self.lines.version());
        self.opened.as_ref().filter(is_behind).map(|opened| &opened.location)
    }

    /// Fails unless a file can be opened here.
    pub(crate) fn require_unused(&self) -> Result<(), Problem> {
        let is_unused = self.lines.is_empty() && self.opened.is_none();
        if is_unused { Ok(()) } else { Err(Problem::WorkFileInUse) }
    }

    pub(crate) fn provenance(&self) -> &Provenance {
        &self.provenance
    }

    pub(crate) fn provenance_mut(&mut self) -> &mut Provenance {
        &mut self.provenance
    }

    pub(crate) fn move_to(&mut self, line: LineNumber) {
        self.current = line;
    }

    /// Numbers all lines afresh, or none if the numbers would not last.
    pub(crate) fn renumber(&mut self, first: LineNumber, step: LineNumber) -> Result<(), Problem> {
        let numbering = Numbering::new(first, step);
        if numbering.room() < self.lines.len() {
            return Err(Problem::NumbersExhausted);
        }
        self.lines.renumber(numbering);
        (self.current, self.increment) = (first, step);
        self.follow_highest(None);
        Ok(())
    }

    /// Complete deletion, as by `@DELETE` without operands.
    pub(crate) fn reset(&mut self) {
        let mut lines = std::mem::take(&mut self.lines);
        lines.clear();
        let mut parameters = std::mem::take(&mut self.parameters);
        parameters.apply(&Parameter::DataReplacement(false));
        *self = WorkFile { lines, parameters, ..WorkFile::default() };
    }

    /// The numbers for lines that go in at the current line.
    pub(crate) fn at_current(&self) -> Numbering {
        Numbering::new(self.current, self.increment)
    }

    /// Moves the current line to one increment after a line, if there is such a number.
    pub(crate) fn continue_after(&mut self, line: LineNumber) -> Result<(), Problem> {
        let next = LineNumber::new(line.units() + self.increment.units());
        self.current = next.unwrap_or(line);
        next.map(drop).ok_or(Problem::NumbersExhausted)
    }

    /// If the highest line is no longer `before`, the current line follows it.
    pub(crate) fn follow_highest(&mut self, before: Option<LineNumber>) {
        if self.lines.last() != before {
            // At the very end of the numbers, the next data line reports that.
            let _ = self.continue_after(self.lines.last().unwrap_or(LineNumber::ZERO));
        }
    }

    pub(crate) fn set_current(&mut self, line: LineNumber, increment: LineNumber) {
        self.remembered.push_front((self.current, self.increment));
        self.remembered.truncate(PAIRS_REMEMBERED);
        (self.current, self.increment) = (line, increment);
    }

    /// Goes back to the pair remembered last. A full memory rotates, and so stays full.
    pub(crate) fn restore_current(&mut self) -> Result<(), Problem> {
        let pair = self.remembered.pop_front().ok_or(Problem::NothingRemembered)?;
        if self.remembered.len() + 1 == PAIRS_REMEMBERED {
            self.remembered.push_back(pair);
        }
        (self.current, self.increment) = pair;
        Ok(())
    }

    /// Finds numbers for so many lines right after `lower`, overwriting none, and says how many
    /// lines it had to push up for that.
    pub(crate) fn make_room(
        &mut self,
        lower: LineNumber,
        count: usize,
    ) -> Result<(Numbering, usize), Problem> {
        let end = LineNumber::MAX.units() + 1;
        let upper = self.lines.step(lower, 1).map_or(end, LineNumber::units);
        let steps = std::iter::successors(Some(self.increment.units()), |&step| {
            (step > 1).then(|| (step / 10).max(1))
        });
        let fitting = steps.into_iter().find(|step| lower.units() + step * (count as i64) < upper);
        let step = fitting.unwrap_or(1);
        let numbering = Numbering::after(lower, step);
        if fitting.is_some() {
            return Ok((numbering, 0));
        }

        let no_room = || Problem::NoRoom(lower);
        let mut free = (lower.units() + 1 + count as i64)..;
        let after = LineNumber::new(lower.units() + 1)
            .filter(|_| !self.parameters.keeps_numbers())
            .ok_or_else(no_room)?;
        let following =
            self.lines.range(after..=LineNumber::MAX).map(|line| line.number).zip(&mut free);
        let pushed: Vec<(LineNumber, i64)> =
            following.take_while(|(number, free)| number.units() < *free).collect();
        if pushed.last().is_none_or(|&(_, to)| to >= end) {
            return Err(no_room());
        }
        for &(from, to) in pushed.iter().rev() {
            self.lines.shift(from, LineNumber::new(to).ok_or_else(no_room)?);
        }
        Ok((numbering, pushed.len()))
    }
}
