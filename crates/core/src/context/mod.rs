//! The state of a session, as a front end sees it.
//!
//! [`Context`] only puts parts together. Its fields are private to this folder, where each module
//! gives it the methods for one job.

pub(crate) mod builder;
mod calls;
mod comments;
mod comparing;
mod details;
pub mod doubt;
pub(crate) mod eval;
mod externals;
pub(crate) mod files;
pub(crate) mod guests;
pub(crate) mod heritage;
mod members;
mod metering;
mod output;
mod reporting;
mod stack;
mod traceless;
mod waivers;

use std::fmt::Debug;
use std::rc::Rc;

use ampersat_charset::{Charset, Lines};

use crate::limits::meter::Meter;
use crate::lowered::routine::Compiled;
use crate::lowered::store::Store;
use crate::lowered::{self, Draft, Listed};
use crate::outside::collected::Collected;
use crate::outside::sources::Sources;
use crate::{
    Host, Observer, Options, Outcome, Position, Routine, Rules, SourceId, Span, TextValue,
};
use comments::OpenError;
use guests::GuestState;
use members::Gaps;
use stack::Stack;

/// What our own front ends ask of a context, beyond what the package `ampersat` makes public.
pub mod inner {
    pub use super::builder::{diagnosed, for_this_module, is_aside, is_inspecting};
    pub use super::calls::note_lap;
    pub use super::comparing::{call_number, note_asked};
    pub use super::details::{explain, substituted, wants_details};
    pub use super::eval::{begin_unlowered, point_at};
    pub use super::externals::{Excuses, all_lines, has_met_external, note_external, note_unknown};
    pub use super::files::{
        add_file, add_member, add_prepared, decode, decode_source, is_member, prepare, shared,
        storage,
    };
    pub use super::guests::{
        end_guest, is_guest, resume_guest, start_guest, steps_of, survey_guest,
    };
    pub use super::heritage::{Stock, end_module, inherited};
    pub use super::members::{forget_gaps, lacks_text, note_reliance};
    pub use super::metering::winding_up;
    pub use super::output::{
        add_to_listing, begin_listing, divert_output, take_diverted, wants_listing,
    };
    pub use super::reporting::{adopt_failure, fail_for_good, suspect};
}

/// What a context needs to know of its dialect.
pub(crate) struct Conventions {
    pub(crate) codepage: Charset,
    pub(crate) rules: Rules,
    pub(crate) tab_width: Option<usize>,
    pub(crate) lay_out: fn(&str, &mut String),
}

/// What becomes of a fault for which the rules have a message.
#[derive(Clone, Copy, PartialEq, Eq)]
enum OnFault {
    /// It is reported, and the rules say how to go on.
    Recover,
    /// It is reported, and nothing is stored.
    Reject,
    /// It only makes a side calculation fail.
    Fail,
}

/// Everything that a session has besides its front end: variables, sources, calls, the host.
pub struct Context {
    store: Store,
    meter: Meter,
    stack: Stack,
    rules: Rules,
    options: Options,
    codepage: Charset,
    tab_width: Option<usize>,
    sources: Sources,
    host: Box<dyn Host>,
    observer: Option<Box<dyn Observer>>,
    /// The instruction that is running, and the position after its statement.
    span: Span,
    next_position: Position,
    /// Text results are built here and swapped into place, so an operand may be its own target.
    scratch: TextValue,
    /// For each routine, whether a statement is kept from its first run on.
    reusable: Vec<bool>,
    forgotten: Vec<Routine>,
    /// What the front end inherits, until it takes that.
    stock: Option<Box<dyn heritage::Stock>>,
    measure: heritage::Measure,
    collected: Collected,
    open_error: Option<OpenError>,
    attempt: Option<doubt::Attempt>,
    gaps: Gaps,
    /// A hint for the errors of one line.
    suspicion: Option<(Span, &'static str)>,
    guests: GuestState,
    stopped: bool,
    on_fault: OnFault,
    lay_out: fn(&str, &mut String),
    laid_out: String,
}

impl Context {
    pub(crate) fn new(dialect: Conventions, options: Options, host: Box<dyn Host>) -> Context {
        let codepage = options.codepage.unwrap_or(dialect.codepage);
        let mut meter = Meter::default();
        meter.renew(&options.limits);
        Context {
            store: Store::new(),
            meter,
            stack: Stack::default(),
            rules: dialect.rules,
            options,
            codepage,
            tab_width: dialect.tab_width,
            sources: Sources::new(),
            host,
            observer: None,
            suspicion: None,
            span: Span::default(),
            next_position: 0,
            scratch: TextValue::new("", codepage),
            reusable: Vec::new(),
            forgotten: Vec::new(),
            stock: None,
            measure: heritage::Measure::default(),
            collected: Collected::default(),
            open_error: None,
            attempt: None,
            gaps: Gaps::default(),
            guests: GuestState::default(),
            stopped: false,
            on_fault: OnFault::Recover,
            lay_out: dialect.lay_out,
            laid_out: String::new(),
        }
    }

    /// The session's options.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The mainframe's character set.
    pub fn codepage(&self) -> Charset {
        self.codepage
    }

    /// The rules in force.
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// The rules, for a statement that changes them. The default conversions and the longest
    /// text are fixed in a statement when it is lowered.
    pub fn rules_mut(&mut self) -> &mut Rules {
        &mut self.rules
    }

    /// The outside world.
    pub fn host(&mut self) -> &mut dyn Host {
        &mut *self.host
    }

    /// Adds text that the program made, so that spans can point into it.
    pub fn add_source(&mut self, name: &str, lines: Lines) -> SourceId {
        self.sources.add(name, lines)
    }

    /// The lines of a source.
    pub fn lines(&self, source: SourceId) -> &Rc<Lines> {
        &self.sources.get(source).lines
    }

    /// The name of a source.
    pub fn source_name(&self, source: SourceId) -> &str {
        &self.sources.get(source).name
    }

    /// The name of a span's source, and its line counted from 1.
    pub fn locate(&self, span: Span) -> (&str, usize) {
        let (file, line, _) = self.sources.locate(span);
        (file, line)
    }

    /// The text of the line that a span lies in.
    pub fn line_at(&self, span: Span) -> &str {
        self.sources.locate(span).2
    }

    /// The place of the running instruction.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The position after the running statement.
    pub fn next_position(&self) -> Position {
        self.next_position
    }

    /// Whether someone watches the run, so that [`bound`](Self::bound) is worth calling.
    pub fn is_observed(&self) -> bool {
        self.observer.is_some()
    }

    /// Tells the observer of an operand of the call that was just entered.
    pub fn bound(&mut self, name: &str, value: &str) {
        if let Some(observer) = &mut self.observer {
            observer.bound(name, value);
        }
    }

    /// Whether the observer wants to look at the run before the statement that has just begun.
    #[inline]
    pub(crate) fn is_look_due(&self) -> bool {
        self.observer.as_ref().is_some_and(|observer| observer.wants_look())
    }

    /// Ends the run without a message.
    pub(crate) fn abandon(&mut self) {
        self.stopped = true;
    }

    /// Replaces the observer, and returns the one before.
    pub(crate) fn observe(
        &mut self,
        observer: Option<Box<dyn Observer>>,
    ) -> Option<Box<dyn Observer>> {
        std::mem::replace(&mut self.observer, observer)
    }

    /// Gives a new run its whole allowance, whatever ended the one before.
    pub(crate) fn renew(&mut self, span: Span) {
        self.meter.renew(&self.options.limits);
        (self.stopped, self.span, self.attempt) = (false, span, None);
        inner::forget_gaps(self);
    }

    /// Whether a limit or [`stop`](Self::stop) has ended the run.
    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.stopped
    }

    /// Says which instruction is running, and where the statement after it is.
    #[inline]
    pub(crate) fn stand_at(&mut self, span: Span, next: Position) {
        (self.span, self.next_position) = (span, next);
    }

    /// The registers, for lowered code to give back its constants.
    #[inline]
    pub(crate) fn store_mut(&mut self) -> &mut Store {
        &mut self.store
    }

    /// Describes the one statement that `code` holds.
    pub(crate) fn list<E: Debug>(
        &self,
        code: &Compiled<E>,
        draft: &Draft,
        label: &dyn Fn(u32) -> String,
    ) -> Listed {
        lowered::list(code, draft, &self.store, &self.sources, label)
    }

    /// Takes what has arisen since the last time.
    pub(crate) fn take_outcome(&mut self) -> Outcome {
        self.close_error_from(0);
        self.collected.take()
    }
}
