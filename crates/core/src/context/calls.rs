//! Making, entering and leaving routines.

use std::sync::Arc;

use super::Context;
use super::stack::CallSite;
use crate::{Message, Position, Rejection, Routine, codes, cost};

impl Context {
    /// Makes a routine. If it is `reusable`, as a macro is, its statements are kept from their
    /// first run on; otherwise only those that run a second time are.
    pub fn new_routine(&mut self, reusable: bool) -> Routine {
        self.reusable.push(reusable);
        Routine(self.reusable.len() as u32 - 1)
    }

    /// Drops what was lowered of a routine that is not running, because its text has changed.
    pub fn forget(&mut self, routine: Routine) {
        self.forgotten.push(routine);
    }

    /// Enters a routine. The effect must then return [`Flow::Goto`](crate::Flow::Goto) with its
    /// first position; when it ends, the statement after this one runs.
    pub fn call(&mut self, routine: Routine, name: &Arc<str>) -> Result<(), Rejection> {
        let limit = self.options.limits.call_depth;
        if self.stack.depth() >= limit {
            let text = format!("calls are nested more than {limit} deep");
            let hint = format!("{name} may be calling itself without end");
            return Err(self.stop(Message::new(codes::AMP0002, text).hint(hint)));
        }
        self.spend(cost::CALL)?;
        let site = CallSite { callee: name.clone(), span: self.span, resume: self.next_position };
        self.stack.push(site, routine, self.rules.branch_budget);
        if let Some(observer) = &mut self.observer {
            observer.call(name);
        }
        Ok(())
    }

    /// Ends the innermost call and returns where its caller goes on.
    #[inline]
    pub(crate) fn end_call(&mut self) -> Option<Position> {
        self.close_error_from(self.stack.depth());
        let site = self.stack.pop()?;
        self.span = site.span;
        if self.stack.depth() == 0 {
            self.gaps.end_outermost_call();
        }
        if let Some(observer) = &mut self.observer {
            observer.leave();
        }
        Some(site.resume)
    }

    /// Makes a routine the outermost one of a run.
    pub(crate) fn start_in(&mut self, routine: Routine) {
        self.stack.start(routine, self.rules.branch_budget);
    }

    #[inline]
    pub(crate) fn running_routine(&self) -> Routine {
        self.stack.routine()
    }

    #[inline]
    pub(crate) fn routine_count(&self) -> usize {
        self.reusable.len()
    }

    #[inline]
    pub(crate) fn is_reusable(&self, routine: Routine) -> bool {
        self.reusable[routine.0 as usize]
    }

    /// One of the routines that the front end has asked to [forget](Self::forget).
    #[inline]
    pub(crate) fn next_forgotten(&mut self) -> Option<Routine> {
        self.forgotten.pop()
    }
}

/// Notes that the running instruction goes back for another lap of a loop.
#[inline]
pub fn note_lap(cx: &mut Context) {
    cx.stack.note_lap(cx.span);
}
