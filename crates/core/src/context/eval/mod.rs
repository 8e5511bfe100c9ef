//! The one evaluator. It runs instructions until it needs the driver.

mod aside;
mod conditions;
mod quick;
mod registers;
mod text;

use crate::context::OnFault;
use crate::lowered::routine::{Program, Statement};
use crate::lowered::{Bool, Guard, IntOp, Op, Target};
use crate::{
    Context, Detail, Fault, LineNumber, Place, Position, Recovery, Rejection, Span, Type, cost,
};

/// Why the evaluator returned.
pub(crate) enum Stop {
    /// An effect has asked for something else than the next instruction.
    Effect,
    /// A jump or branch was taken that is not linked yet.
    Link(Target),
    /// An assumption of the statement no longer holds.
    Stale,
    /// The observer wants to look at the run before the statement that begins here.
    Look,
    /// Text is no term, but the front end may know it as a name.
    Name,
    /// The expression is to be 0 as a whole.
    ZeroExpression,
    /// The statement is over, or the run if that was stopped.
    Rejected,
    Return,
}

/// Performs the effect of an index, and says whether the next instruction follows.
pub(crate) type Perform<'a> = &'a mut dyn FnMut(&mut Context, usize) -> bool;

impl From<Rejection> for Stop {
    fn from(_: Rejection) -> Stop {
        Stop::Rejected
    }
}

#[inline(always)]
fn arithmetic(op: IntOp, left: i32, right: i32) -> Result<i32, Fault> {
    let count = right as u32 & 63;
    match op {
        IntOp::Add => left.checked_add(right).ok_or(Fault::Overflow),
        IntOp::Subtract => left.checked_sub(right).ok_or(Fault::Overflow),
        IntOp::Multiply => left.checked_mul(right).ok_or(Fault::ProductOverflow(left, right)),
        IntOp::Divide if right == 0 => Err(Fault::DivisionByZero),
        IntOp::Divide => left.checked_div(right).ok_or(Fault::Overflow),
        IntOp::And => Ok(left & right),
        IntOp::Or => Ok(left | right),
        IntOp::Xor => Ok(left ^ right),
        IntOp::ShiftLeftSigned => (i128::from(left) << count).try_into().or(Err(Fault::Overflow)),
        IntOp::ShiftLeft => Ok((left as u32).unbounded_shl(count) as i32),
        IntOp::ShiftRightSigned => Ok(left.unbounded_shr(count)),
        IntOp::ShiftRight => Ok((left as u32).unbounded_shr(count) as i32),
    }
}

impl Context {
    /// Runs from `pc`, and returns why it stopped and at which instruction.
    #[inline]
    pub(crate) fn evaluate(
        &mut self,
        program: &Program,
        mut pc: usize,
        perform: Perform<'_>,
    ) -> (Stop, usize) {
        loop {
            let stop = match self.observer {
                None => self.run::<false>(program, &mut pc, perform),
                Some(_) => self.run::<true>(program, &mut pc, perform),
            };
            match stop {
                Stop::ZeroExpression => match self.zero_expression(program, pc) {
                    Some(after) => pc = after,
                    None => return (Stop::Rejected, pc),
                },
                _ => return (stop, pc),
            }
        }
    }

    /// Sets the result of the expression around `pc` to 0, and returns the instruction after it.
    pub(crate) fn zero_expression(&mut self, program: &Program, pc: usize) -> Option<usize> {
        let last = pc + program.sites[pc].expression_rest.checked_sub(1)? as usize;
        let result = *{ program.ops[last] }.result()?.1;
        self.store.numbers[result as usize] = 0;
        Some(last + 1)
    }

    #[inline(never)]
    fn run<const OBSERVED: bool>(
        &mut self,
        program: &Program,
        at: &mut usize,
        perform: Perform<'_>,
    ) -> Stop {
        let ops = program.ops.as_slice();
        let mut pc = *at;
        macro_rules! number {
            ($register:expr) => {
                self.store.numbers[$register as usize]
            };
        }
        macro_rules! or_stop {
            ($result:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(stop) => break stop.into(),
                }
            };
        }
        macro_rules! arithmetic {
            ($op:expr, $result:expr, $left:expr, $right:expr) => {
                number!($result) = match arithmetic($op, number!($left), number!($right)) {
                    Ok(value) => value,
                    Err(fault) => or_stop!(self.recover_at(program, pc, fault)),
                }
            };
        }
        let stop = loop {
            // Every statement starts so, and a test costs less than a round through the match.
            let mut op = &ops[pc];
            if let Op::Begin(guard) = *op {
                if !self.holds(guard) {
                    break Stop::Stale;
                }
                self.meter.count_step();
                if OBSERVED || self.meter.is_pause_due() {
                    or_stop!(self.begin(program.statement_at(pc)));
                }
                if OBSERVED && self.is_look_due() {
                    break Stop::Look;
                }
                pc += 1;
                op = &ops[pc];
            }
            match *op {
                Op::Begin(_) => continue,
                Op::Check(guard) if self.holds(guard) => {}
                Op::Check(_) => break Stop::Stale,
                Op::Jump(target) => {
                    pc = or_stop!(target.instruction().ok_or(Stop::Link(target)));
                    continue;
                }
                Op::Branch(backward, condition, target) => {
                    let taken = condition.holds(&self.store.numbers);
                    if OBSERVED && condition != Bool::TRUE {
                        self.observe_branch(program, pc, taken);
                    }
                    if taken {
                        if backward {
                            self.stack.note_lap(program.sites[pc].span);
                        }
                        if self.stack.is_out_of_branches() {
                            or_stop!(self.out_of_branches(program.sites[pc].span));
                        }
                        self.stack.count_branch();
                        pc = or_stop!(target.instruction().ok_or(Stop::Link(target)));
                        continue;
                    }
                }
                Op::When(visible, condition, length) => {
                    let holds = condition.holds(&self.store.numbers);
                    if OBSERVED && visible {
                        self.observe_branch(program, pc, holds);
                    }
                    if !holds {
                        pc += length as usize;
                    }
                }
                Op::Return => break Stop::Return,
                Op::Effect(index, next) => {
                    self.stand_at(program.sites[pc].span, next);
                    if !perform(self, index as usize) {
                        break Stop::Effect;
                    }
                }
                Op::Copy(result, value) | Op::Widen(result, value) => {
                    number!(result) = number!(value);
                }
                Op::Test(result, truth) => {
                    number!(result) = truth.holds(&self.store.numbers).into()
                }
                Op::Add(result, left, right) => arithmetic!(IntOp::Add, result, left, right),
                Op::Subtract(result, left, right) => {
                    arithmetic!(IntOp::Subtract, result, left, right);
                }
                Op::Multiply(result, left, right) => {
                    arithmetic!(IntOp::Multiply, result, left, right);
                }
                Op::Divide(result, left, right) => arithmetic!(IntOp::Divide, result, left, right),
                Op::Arithmetic(op, result, left, right) => arithmetic!(op, result, left, right),
                Op::Load(result, array, index)
                    if array.ty != Type::Text && number!(index.0) > 0 =>
                {
                    let elements = &self.store.number_arrays[array.register as usize];
                    number!(result) =
                        elements.get(number!(index.0) as usize).map_or(0, |&bits| bits);
                }
                Op::Store(array, index, value)
                    if !OBSERVED
                        && array.ty != Type::Text
                        && let Some(element) = self.store.number_arrays
                            [array.register as usize]
                            .get_mut(number!(index.0) as usize) =>
                {
                    *element = number!(value);
                }
                Op::Length(result, text) => {
                    number!(result) = self.text_of(text).len() as i32;
                    self.meter.count_work(cost::PASS);
                }
                Op::Spend(units) if !self.meter.is_audit_due() => {
                    self.meter.count_work(units as usize)
                }
                Op::Text(result, ref op) if self.compute_quickly(result, op, &program.parts) => {}
                Op::Order(result, left, right) if self.order_quickly(result, left, right) => {}
                Op::ParseInt(syntax, result, text) if self.parse_quickly(syntax, result, text) => {}
                // With `_`, each instruction would pay for a check of the jump table's bounds.
                Op::SetBudget(_)
                | Op::Report(_)
                | Op::Spend(_)
                | Op::Assigned(..)
                | Op::OffsetLine(..)
                | Op::IntToLine(..)
                | Op::Load(..)
                | Op::Store(..)
                | Op::Highest(..)
                | Op::Search(..)
                | Op::Order(..)
                | Op::ParseInt(..)
                | Op::ParseLine(..)
                | Op::Text(..) => or_stop!(self.step(program, pc)),
            }
            pc += 1;
        };
        *at = pc;
        stop
    }

    /// The instructions that are too large or too rare for the loop.
    #[inline(never)]
    fn step(&mut self, program: &Program, pc: usize) -> Result<(), Stop> {
        self.span = program.sites[pc].span;
        let number = |cx: &Context, register| cx.store.numbers[register as usize];
        let (result, outcome) = match program.ops[pc] {
            Op::Text(result, op) => return self.compute_text(result, op, &program.parts),
            Op::Load(result, array, index) => {
                return self.load(result, array, number(self, index.0));
            }
            Op::Store(array, index, value) => return self.put(array, number(self, index.0), value),
            Op::Spend(units) => return Ok(self.spend(units as usize)?),
            Op::Report(index) => {
                self.report(program.messages[index as usize].clone());
                return if self.stopped { Err(Stop::Rejected) } else { Ok(()) };
            }
            Op::Assigned(is_text, register) => {
                self.observe_assignment(is_text, register);
                return Ok(());
            }
            Op::SetBudget(budget) => {
                self.stack.set_branch_budget(number(self, budget.0));
                return Ok(());
            }
            Op::Highest(result, array) => (result, Ok(self.store.highest(array))),
            Op::OffsetLine(subtract, result, left, right) => {
                let offset = i64::from(number(self, right.0)) * if subtract { -1 } else { 1 };
                let line = LineNumber::new(i64::from(number(self, left.0)) + offset);
                (result, line.map(|line| line.0 as i32).ok_or(Fault::LineOverflow))
            }
            Op::IntToLine(result, int) => {
                let units = number(self, int.0);
                (
                    result,
                    LineNumber::new(units.into()).map(|_| units).ok_or(Fault::IntNotLine(units)),
                )
            }
            op => return self.measure_text(op),
        };
        self.set_or_recover(result, outcome)
    }

    #[inline]
    pub(crate) fn set_or_recover(
        &mut self,
        result: u32,
        outcome: Result<i32, Fault>,
    ) -> Result<(), Stop> {
        self.store.numbers[result as usize] = outcome.or_else(|fault| self.recover(fault))?;
        Ok(())
    }

    #[inline]
    fn holds(&self, guard: Guard) -> bool {
        self.store.facts[guard.fact as usize] & guard.mask == guard.expected
    }

    /// Counts and begins a statement that is entered behind its guards.
    #[inline]
    pub(crate) fn count_and_begin(&mut self, statement: &Statement) -> Result<(), Rejection> {
        self.meter.count_step();
        self.begin(statement)
    }

    /// Checks the limit and tells the observer, for a statement that has been counted.
    fn begin(&mut self, statement: &Statement) -> Result<(), Rejection> {
        let Statement { span, is_comment, .. } = *statement;
        self.span = span;
        if self.meter.is_pause_due() {
            self.pause()?;
        }
        if let Some(observer) = &mut self.observer
            && let (file, line @ 1.., text) = self.sources.locate(span)
        {
            let depth = self.stack.depth() + self.guests.outer_calls.len();
            observer.detail(&Detail::Within(&self.sources.get(span.source).lines));
            observer.statement(&Place { file, line, text, depth, is_comment });
            let cost = observer.cost();
            self.spend(cost)?;
        }
        Ok(())
    }

    #[cold]
    fn out_of_branches(&mut self, branch: Span) -> Result<i32, Stop> {
        self.span = self.stack.last_loop().unwrap_or(branch);
        self.recover(Fault::BranchBudget)
    }

    #[cold]
    fn recover_at(&mut self, program: &Program, pc: usize, fault: Fault) -> Result<i32, Stop> {
        self.span = program.sites[pc].span;
        self.recover(fault)
    }

    /// Reports a fault as the rules say, and gives the number to go on with.
    #[cold]
    fn recover(&mut self, fault: Fault) -> Result<i32, Stop> {
        let (code, recovery) = self.rules.response(fault.kind());
        match code {
            Some(_) if self.on_fault == OnFault::Fail => return Err(Stop::Rejected),
            Some(code) => self.report(self.rules.message(code, fault)),
            None => {}
        }
        match recovery {
            _ if self.stopped => Err(Stop::Rejected),
            _ if self.on_fault == OnFault::Reject && code.is_some() => Err(Stop::Rejected),
            Recovery::Continue => Ok(0),
            Recovery::With(value) => Ok(value),
            Recovery::Reject => Err(Stop::Rejected),
            Recovery::ZeroExpression => Err(Stop::ZeroExpression),
            Recovery::Leave => Err(Stop::Return),
        }
    }

    /// Reports a fault of an effect as the rules say. It fails unless they let evaluation go on.
    pub fn fault(&mut self, fault: Fault) -> Result<i32, Rejection> {
        self.recover(fault).map_err(|_| Rejection::reported())
    }
}

/// Counts a statement that the front end [passes](crate::FrontEnd::pass) on, and says where it
/// and the next one are.
#[inline]
pub fn begin_unlowered(cx: &mut Context, span: Span, next: Position) -> Result<(), Rejection> {
    cx.stand_at(span, next);
    cx.meter.count_step();
    if cx.meter.is_pause_due() { cx.pause() } else { Ok(()) }
}

/// Says which part of that statement its messages are about.
#[inline]
pub fn point_at(cx: &mut Context, span: Span) {
    cx.span = span;
}
