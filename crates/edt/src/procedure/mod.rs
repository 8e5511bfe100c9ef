//! Running procedures: their calls, their loops, and the job around them. It knows no statement
//! but `@PARAMS`.

mod calls;
pub(crate) mod job;
pub(crate) mod parameters;
pub(crate) mod symbol;
pub(crate) mod text;

use std::rc::Rc;

use ampersat_core::ir::{Fact, Line, Var};
use ampersat_core::{Context, Flow, Input, LineNumber, Position, Span, footprint, inner};

use crate::editor::work_file::WORK_FILES;
use crate::problem::Problem;
use crate::procedure::text::Procedure;
use crate::syntax::Syntax;

/// The counter of a `@DO` loop: its symbol, its first and last value, and its signed step.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Loop {
    pub(crate) symbol: char,
    pub(crate) first: LineNumber,
    pub(crate) last: LineNumber,
    pub(crate) step: i64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Manner {
    /// Typed statements, or a file run as the job's own input.
    Outermost(Input),
    Input,
    Do {
        work_file: Option<usize>,
    },
}

struct Frame {
    procedure: Rc<Procedure>,
    manner: Manner,
    values: Vec<String>,
    looping: Option<Loop>,
    /// What the caller had: its syntax, its counter and the number of its parameter values.
    outer: (Syntax, LineNumber, u32),
}

/// A work file as a procedure, for as long as neither its lines nor the statement symbol change.
struct Cached {
    procedure: Rc<Procedure>,
    version: (u64, char),
    /// The parameter values of the last call, and their number.
    values: (Vec<String>, u32),
}

pub(crate) struct Procedures {
    frames: Vec<Frame>,
    cached: Vec<Option<Cached>>,
    counter: Var<Line>,
    /// Numbers the running call's parameter values, on which lines with an ampersand depend.
    values_fact: Fact,
    values_numbered: u32,
    /// Where stored lines were written. The first is nowhere.
    origins: Vec<Span>,
    /// The places that have had a note which is given once.
    noted: foldhash::HashSet<Span>,
    has_started: bool,
}

footprint!(Frame { procedure, values } except { manner, looping, outer });
footprint!(Cached { procedure, version, values });
footprint!(Procedures { frames, cached, origins, noted }
    except { counter, values_fact, values_numbered, has_started });

impl Procedures {
    pub(crate) fn new(cx: &mut Context) -> Procedures {
        Procedures {
            frames: Vec::new(),
            cached: std::iter::repeat_with(|| None).take(WORK_FILES).collect(),
            counter: cx.new_line("loop counter"),
            values_fact: cx.new_fact(),
            values_numbered: 0,
            origins: vec![Span::default()],
            noted: foldhash::HashSet::default(),
            has_started: false,
        }
    }

    pub(crate) fn running(&self) -> Option<&Rc<Procedure>> {
        self.frames.last().map(|frame| &frame.procedure)
    }

    /// The value of the loop symbol.
    pub(crate) fn counter(&self) -> Line {
        self.counter.get()
    }

    /// A line of the running procedure with its parameters put in, if it may have any, and the
    /// fact on which that depends.
    pub(crate) fn substitute(&self, line: &str) -> Option<(String, Fact)> {
        let frame = self.frames.last().filter(|_| line.contains('&'))?;
        Some((frame.procedure.formals()?.substitute(line, &frame.values), self.values_fact))
    }

    pub(crate) fn add_origin(&mut self, span: Span) -> u32 {
        self.origins.push(span);
        self.origins.len() as u32 - 1
    }

    /// Whether this is the first time that a place is to get a note.
    pub(crate) fn is_first_note(&mut self, span: Span) -> bool {
        self.noted.insert(span)
    }

    /// The position of a line of the running procedure.
    pub(crate) fn find(&self, line: LineNumber) -> Result<Position, Problem> {
        self.running().filter(|_| self.is_do()).ok_or(Problem::GotoOutside)?.find(line)
    }

    pub(crate) fn is_outermost(&self) -> bool {
        self.frames.last().is_none_or(|frame| matches!(frame.manner, Manner::Outermost(_)))
    }

    pub(crate) fn is_typed(&self) -> bool {
        self.frames.last().is_some_and(|frame| frame.manner == Manner::Outermost(Input::Statements))
    }

    pub(crate) fn is_do(&self) -> bool {
        self.frames.last().is_some_and(|frame| matches!(frame.manner, Manner::Do { .. }))
    }

    /// Whether a job has started EDT, and gives it its statements and answers.
    pub(crate) fn is_fed(&self) -> bool {
        self.frames.first().is_some_and(|frame| frame.manner == Manner::Outermost(Input::Fed))
    }

    /// After the last line: goes on with the next pass of the loop, or returns if there is none.
    #[inline]
    pub(crate) fn end_pass(&self, cx: &mut Context) -> Flow {
        let Some(Frame { looping: Some(looping), .. }) = self.frames.last() else {
            return Flow::Return;
        };
        let next = LineNumber::new(cx.line_of(self.counter.get()).units() + looping.step);
        match next.filter(|&next| {
            if looping.step < 0 { next >= looping.last } else { next <= looping.last }
        }) {
            Some(next) => {
                cx.set_line(self.counter, next);
                inner::note_lap(cx);
                Flow::Next
            }
            None => Flow::Return,
        }
    }
}
