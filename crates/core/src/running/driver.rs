//! The loop around the evaluator: it has statements lowered, links them, and hands effects to the
//! front end. Calls use the context's frames, never Rust's stack.

use std::any::Any;
use std::cell::Cell;

use crate::context::builder::Builder;
use crate::context::eval::Stop;
use crate::context::heritage::Heritage;
use crate::conversions::convert;
use crate::lowered::routine::{Compiled, Statement};
use crate::lowered::{Draft, Listed, Op, Target};
use crate::running::looking::look;
use crate::{
    Context, Flow, Footprint, FrontEnd, Inspection, Position, Rejection, Routine, cost, inner,
};

/// A statement with more versions than this has its routine lowered afresh.
const MOST_VERSIONS: u8 = 8;
/// What the tables of a routine take once it has run, even if none of its code is kept.
const ROUTINE_BYTES: usize = 1024;

/// How control came to a statement, so that it can come straight there next time.
#[derive(Clone, Copy)]
enum Via {
    Nothing,
    Link { from: usize, backward: bool },
    Version { previous: usize },
}

enum Step {
    Run(usize),
    Enter(Position, Via),
    Return,
    Halt,
    /// The instruction is to run again when the driver is resumed.
    Wait(usize),
}

/// The lowered code of all routines.
pub(super) struct Code<E> {
    routines: Vec<Compiled<E>>,
    /// Whether it was lowered for an observer, and for a listing.
    audience: (bool, bool),
}

impl<E> Default for Code<E> {
    fn default() -> Code<E> {
        Code { routines: Vec::new(), audience: (false, false) }
    }
}

/// What a session of the front end `F` has left.
struct Bequest<F: FrontEnd>(Heritage, Code<F::Effect>);

thread_local! {
    static BEQUEST: Cell<Option<Box<dyn Any>>> = const { Cell::new(None) };
}

/// Drops what the last session on this thread has left. Each run of a source with macros or
/// variables of its own adds a little to that, up to its bound.
pub fn drop_heritage() {
    BEQUEST.take();
}

/// Starts a new context with what the last session on this thread has left, if that suits it.
pub(super) fn inherit<F: FrontEnd>(cx: &mut Context) -> Option<Code<F::Effect>> {
    let last = cx.may_inherit().then(|| BEQUEST.try_with(Cell::take).ok()?)??;
    let own = last.downcast::<Bequest<F>>().map_err(|other| BEQUEST.set(Some(other)));
    let Bequest(heritage, code) = *own.ok()?;
    cx.inherit(heritage).then_some(code)
}

pub(crate) struct Driver<F: FrontEnd> {
    pub(super) front: F,
    pub(super) cx: Context,
    code: Code<F::Effect>,
    draft: Draft,
    /// Where it goes on when it is resumed.
    next: Step,
}

impl<F: FrontEnd> Drop for Driver<F> {
    fn drop(&mut self) {
        if std::thread::panicking() || !self.cx.may_inherit() {
            return;
        }
        let Some(stock) = self.front.bequeath(&mut self.cx) else { return };
        self.code.routines.resize_with(self.cx.routine_count(), Compiled::default);
        while let Some(routine) = self.cx.next_forgotten() {
            self.clear(routine);
            self.code.routines[routine.0 as usize] = Compiled::default();
        }
        if let Some(heritage) = self.cx.bequeath(stock, size_of_val(&*self.code.routines)) {
            let bequest = Bequest::<F>(heritage, std::mem::take(&mut self.code));
            // A thread that is ending has no next session.
            let _ = BEQUEST.try_with(|last| last.set(Some(Box::new(bequest))));
        }
    }
}

impl<F: FrontEnd> Driver<F> {
    pub(super) fn new(front: F, cx: Context, code: Code<F::Effect>) -> Driver<F> {
        Driver { front, cx, code, draft: Draft::default(), next: Step::Halt }
    }

    pub(crate) fn begin(&mut self, routine: Routine, position: Position) {
        // Stores are lowered differently while someone watches.
        let audience = (self.cx.is_observed(), inner::wants_listing(&self.cx));
        if std::mem::replace(&mut self.code.audience, audience) != audience {
            (0..self.code.routines.len()).for_each(|routine| self.clear(Routine(routine as u32)));
        }
        self.cx.start_in(routine);
        self.next = Step::Enter(position, Via::Nothing);
    }

    /// Runs to the end, which gives `true`, or until an effect waits.
    pub(crate) fn resume(&mut self) -> bool {
        let mut step = std::mem::replace(&mut self.next, Step::Halt);
        while !self.cx.is_stopped() {
            step = match step {
                Step::Run(pc) => self.execute(pc),
                Step::Enter(position, via) => self.enter(position, via),
                Step::Return => self.leave().map_or(Step::Halt, |at| Step::Enter(at, Via::Nothing)),
                Step::Halt => break,
                Step::Wait(pc) => {
                    self.next = Step::Run(pc);
                    return false;
                }
            };
        }
        self.unwind();
        true
    }

    /// Ends all calls.
    pub(crate) fn unwind(&mut self) {
        self.next = Step::Halt;
        while self.leave().is_some() {}
    }

    /// Ends the innermost call and returns where its caller goes on.
    fn leave(&mut self) -> Option<Position> {
        let resume = self.cx.end_call()?;
        Some(self.front.leave(&mut self.cx).unwrap_or(resume))
    }

    /// Runs code and its effects until control leaves what is linked.
    fn execute(&mut self, mut pc: usize) -> Step {
        let routine = self.cx.running_routine();
        let (front, cx, code) =
            (&mut self.front, &mut self.cx, &self.code.routines[routine.0 as usize]);
        let program = &code.program;
        loop {
            let mut performed = Ok(Flow::Next);
            let stop;
            (stop, pc) = cx.evaluate(program, pc, &mut |cx, index| {
                let flow = cx
                    .spend_and_ask(cost::EFFECT, || front.held())
                    .and_then(|()| front.perform(&code.effects[index], cx));
                let goes_on = matches!(flow, Ok(Flow::Next)) && !cx.is_stopped();
                if !goes_on {
                    performed = flow;
                }
                goes_on
            });
            let statement = program.statement_at(pc);
            let next = Step::Enter(statement.next, Via::Nothing);
            if !matches!(stop, Stop::Effect) {
                cx.stand_at(program.sites[pc].span, statement.next);
            }
            let flow = match stop {
                Stop::Effect => performed,
                Stop::Name => match Self::look_up(front, cx, program.ops[pc]) {
                    Ok(()) => Ok(Flow::Next),
                    Err(Stop::Return) => Ok(Flow::Return),
                    Err(Stop::ZeroExpression)
                        if let Some(after) = cx.zero_expression(program, pc) =>
                    {
                        pc = after;
                        continue;
                    }
                    Err(_) => return next,
                },
                Stop::Link(target) => match Self::follow(front, cx, routine, target) {
                    Ok(Flow::Goto(to)) => {
                        let backward = target.is_label() && to <= statement.position;
                        if backward {
                            inner::note_lap(cx);
                        }
                        return Step::Enter(to, Via::Link { from: pc, backward });
                    }
                    other => other,
                },
                Stop::Look => {
                    cx.stand_at(statement.span, statement.next);
                    look(front, cx, statement.position);
                    Ok(Flow::Next)
                }
                Stop::Stale => match statement.alternative {
                    Some(alternative) => {
                        pc = alternative as usize;
                        continue;
                    }
                    None => {
                        let previous = program.sites[pc].statement as usize;
                        return Step::Enter(statement.position, Via::Version { previous });
                    }
                },
                Stop::Rejected | Stop::ZeroExpression => return next,
                Stop::Return => return Step::Return,
            };
            match flow {
                Ok(Flow::Next) if !cx.is_stopped() => pc += 1,
                Ok(Flow::Wait) if !cx.is_stopped() => return Step::Wait(pc),
                flow => return Self::after(flow, statement.next, cx),
            }
        }
    }

    /// Where control goes when a statement has ended so.
    #[inline]
    fn after(flow: Result<Flow, Rejection>, next: Position, cx: &mut Context) -> Step {
        match flow {
            _ if cx.is_stopped() => Step::Halt,
            Ok(Flow::Next | Flow::Wait) => Step::Enter(next, Via::Nothing),
            Ok(Flow::Goto(to)) => Step::Enter(to, Via::Nothing),
            Ok(Flow::Repeat(to)) => {
                inner::note_lap(cx);
                Step::Enter(to, Via::Nothing)
            }
            Ok(Flow::Return) => Step::Return,
            Ok(Flow::Halt) => Step::Halt,
            Err(rejection) => {
                cx.report_rejection(rejection);
                Step::Enter(next, Via::Nothing)
            }
        }
    }

    fn follow(
        front: &mut F,
        cx: &mut Context,
        routine: Routine,
        target: Target,
    ) -> Result<Flow, Rejection> {
        match target.is_label() {
            true => front.resolve(routine, target.number(), cx),
            false => Ok(Flow::Goto(target.number())),
        }
    }

    /// Finishes a conversion of text that is no term, but may be a name.
    fn look_up(front: &mut F, cx: &mut Context, op: Op) -> Result<(), Stop> {
        let Op::ParseInt(syntax, result, text) = op else { return Ok(()) };
        cx.spend(cost::NAME)?;
        let name = cx.text_of(text).clone();
        let value = front.constant(name.as_str(), cx);
        let outcome = value.map_or_else(|| convert::parse_int(&name, syntax, cx.rules()), Ok);
        cx.set_or_recover(result, outcome)
    }

    /// Makes room for new routines, and drops those that the front end has changed.
    #[inline]
    fn update_routines(&mut self) {
        if self.code.routines.len() < self.cx.routine_count() {
            self.code.routines.resize_with(self.cx.routine_count(), Compiled::default);
        }
        while let Some(routine) = self.cx.next_forgotten() {
            self.clear(routine);
        }
    }

    fn clear(&mut self, routine: Routine) {
        let code = &mut self.code.routines[routine.0 as usize];
        code.drop_transient(self.cx.store_mut());
        self.cx.note_code(code.footprint(), 0);
        code.clear(self.cx.store_mut());
    }

    fn enter(&mut self, position: Position, mut via: Via) -> Step {
        self.update_routines();
        let routine = self.cx.running_routine();
        let code = &mut self.code.routines[routine.0 as usize];
        code.drop_transient(self.cx.store_mut());
        match via {
            Via::Link { from, .. } if from >= code.program.ops.len() => via = Via::Nothing,
            Via::Version { previous }
                if code.program.statements[previous].version >= MOST_VERSIONS =>
            {
                self.clear(routine);
                return self.lower(position, Via::Nothing);
            }
            Via::Version { .. } => return self.lower(position, via),
            _ => {}
        }
        let Some(pc) = code.entry(position) else {
            return self.pass(position).unwrap_or_else(|| self.lower(position, via));
        };
        if let Via::Link { from, backward } = via {
            code.link(from, pc, backward);
        }
        Step::Run(pc)
    }

    /// Has a statement carried out without code, if the front end can do that.
    #[inline]
    fn pass(&mut self, position: Position) -> Option<Step> {
        let (front, cx) = (&mut self.front, &mut self.cx);
        let code = &mut self.code.routines[cx.running_routine().0 as usize];
        if cx.is_observed() || code.has_run_often(position) {
            return None;
        }
        let flow = front.pass(position, cx)?;
        code.note(position, None);
        // A limit met here stops the run by itself.
        let _ = cx.spend_and_ask(cost::LINE_OF_TEXT, || front.held());
        Some(Self::after(flow, cx.next_position(), cx))
    }

    #[inline(never)]
    fn lower(&mut self, position: Position, via: Via) -> Step {
        let (routine, cx) = (self.cx.running_routine(), &mut self.cx);
        let code = &mut self.code.routines[routine.0 as usize];
        if code.program.ops.capacity() == 0 {
            cx.note_code(0, ROUTINE_BYTES);
        }
        let (extent, footprint) = (code.extent(), code.footprint());
        let mut builder = Builder::new(cx, code, &mut self.draft);
        let next = self.front.lower(routine, position, &mut builder);
        builder.merge_store();
        let Some(next) = next else {
            code.truncate(extent, cx.store_mut());
            return Step::Return;
        };

        let version = match via {
            Via::Version { previous } => code.program.statements[previous].version + 1,
            _ => 0,
        };
        let (span, is_comment) = (self.draft.span, self.draft.comment);
        code.close(
            extent.ops,
            Statement { position, next, span, is_comment, alternative: None, version },
        );
        let work = cost::LOWERING + cost::INSTRUCTION * (code.program.ops.len() - extent.ops);
        let (mut start, mut body) = (extent.ops, extent.ops);
        if self.draft.once || !(cx.is_reusable(routine) || code.has_run(position)) {
            code.transient = Some(extent);
            code.note(position, None);
        } else {
            body = code.guard(start, &self.draft);
            match via {
                Via::Link { from, .. } if code.fall_through(from, start) => {
                    (start, body) = (start - 1, body - 1);
                }
                Via::Link { from, backward } => code.link(from, start, backward),
                Via::Version { previous } => {
                    code.program.statements[previous].alternative = Some(start as u32);
                }
                Via::Nothing => {}
            }
            code.note(position, Some(start));
            cx.note_code(footprint, code.footprint());
        }

        // The first run skips the guards, for lowering may itself have changed what they check.
        match cx
            .count_and_begin(code.program.statement_at(body))
            .and_then(|()| cx.spend_and_ask(work, || self.front.held()))
        {
            Ok(()) if cx.is_look_due() => {
                look(&mut self.front, cx, position);
                Step::Run(body)
            }
            Ok(()) => Step::Run(body),
            Err(_) => Step::Halt,
        }
    }

    /// Lowers every statement from a position on, in the order of the source, and runs none.
    pub(crate) fn survey(&mut self, routine: Routine, position: Position) -> Vec<Listed> {
        let mut statements = Vec::new();
        let mut pending = vec![(routine, position)];
        let mut code = Compiled::default();
        self.draft.surveying = true;
        // An inspection is for the messages that lowering gives.
        let is_listed = self.cx.options().purpose.inspection() == Inspection::Off;
        while let Some((routine, position)) = pending.pop() {
            let mut builder = Builder::new(&mut self.cx, &mut code, &mut self.draft);
            let next = self.front.lower(routine, position, &mut builder);
            builder.merge_store();
            match next.filter(|_| !self.cx.is_stopped()) {
                Some(next) => {
                    let label = |label| self.front.label_name(label);
                    statements.extend(is_listed.then(|| self.cx.list(&code, &self.draft, &label)));
                    statements.extend(self.cx.take_listed());
                    pending.push((routine, next));
                    pending.extend(self.draft.inner.map(|inner| (inner, 0)));
                }
                None if pending.is_empty() => {}
                None => drop(self.front.leave(&mut self.cx)),
            }
            code.clear(self.cx.store_mut());
        }
        self.draft.surveying = false;
        statements.retain(|listed| listed.line > 0);
        statements
    }
}
