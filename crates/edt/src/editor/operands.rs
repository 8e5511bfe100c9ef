//! Operands as they stand in an effect, and checking their values.

use std::ops::RangeInclusive;

use ampersat_bs2000::Switches;
use ampersat_core::ir::{Int, Line, Text};
use ampersat_core::{Context, LineNumber};

use crate::columns::Columns;
use crate::editor::variables::EACH;
use crate::editor::work_file::{Numbering, WORK_FILES};
use crate::problem::Problem;
use crate::rules::LONGEST;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Range {
    All,
    Symbol,
    Lines(Line, Line),
    Strings(Int, Int),
}

/// Something that holds text.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Target {
    Line(Line),
    String(Int),
}

/// A first column, and a last one if it is written.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cols(pub(crate) Int, pub(crate) Option<Int>);

impl Cols {
    /// Where one number means from there to the end.
    pub(crate) fn onward(self, cx: &Context) -> Result<Columns, Problem> {
        Columns::new(cx.int_of(self.0), self.1.map_or(LONGEST as i32, |last| cx.int_of(last)))
    }

    /// Where one number means that column alone.
    pub(crate) fn exact(self, cx: &Context) -> Result<Columns, Problem> {
        Columns::new(cx.int_of(self.0), cx.int_of(self.1.unwrap_or(self.0)))
    }
}

pub(crate) fn onward_or_all(cols: Option<Cols>, cx: &Context) -> Result<Columns, Problem> {
    cols.map_or(Ok(Columns::ALL), |cols| cols.onward(cx))
}

/// A name, without the blanks around it.
pub(crate) fn name(name: Text, cx: &Context) -> String {
    cx.text_of(name).as_str().trim_matches(' ').to_owned()
}

pub(crate) fn column(column: Int, cx: &Context) -> Result<usize, Problem> {
    bounded(column, "the column", 1..=LONGEST, cx)
}

pub(crate) fn work_file(number: Int, cx: &Context) -> Result<usize, Problem> {
    bounded(number, "the work file", 0..=WORK_FILES - 1, cx)
}

pub(crate) fn string_index(index: Int, cx: &Context) -> Result<usize, Problem> {
    bounded(index, "the string variable's index", 0..=EACH - 1, cx)
}

pub(crate) fn switch(number: Int, cx: &Context) -> Result<usize, Problem> {
    bounded(number, "the switch", 0..=Switches::COUNT - 1, cx)
}

/// The bit of a mark.
pub(crate) fn mark(number: Int, cx: &Context) -> Result<u16, Problem> {
    bounded(number, "the mark", 1..=9, cx).map(|mark| 1 << mark)
}

pub(crate) fn bounded(
    int: Int,
    what: &str,
    range: RangeInclusive<usize>,
    cx: &Context,
) -> Result<usize, Problem> {
    let value = cx.int_of(int);
    let valid = usize::try_from(value).ok().filter(|value| range.contains(value));
    valid.ok_or_else(|| Problem::outside(format!("{what} {value}"), range))
}

/// A line number that is to address a line.
#[inline]
pub(crate) fn addressed(line: Line, cx: &Context) -> Result<LineNumber, Problem> {
    match cx.line_of(line) {
        LineNumber::ZERO => Err(Problem::UnsetLine),
        number => Ok(number),
    }
}

/// A first line number and the increment after it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Start {
    pub(crate) line: Line,
    pub(crate) increment: Line,
}

impl Start {
    pub(crate) fn numbering(self, cx: &Context) -> Result<Numbering, Problem> {
        Ok(Numbering::new(addressed(self.line, cx)?, cx.line_of(self.increment)))
    }
}
