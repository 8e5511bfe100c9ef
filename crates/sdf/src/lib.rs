//! BS2000 jobs and procedures, in SDF, SDF-P and the older ISP spellings.
//!
//! From the ground up: `syntax` reads a file, `task` has the commands that act on the task, `state`
//! holds the variables and the procedures under way, `effects` changes that state, and `lower`
//! turns commands into the IR and those effects. `editing` answers an editor's questions on a text
//! that is not run, and `index` finds its names.

mod codes;
mod editing;
mod effects;
mod failure;
mod index;
mod lower;
mod options;
mod rules;
mod state;
mod syntax;
mod task;

use std::any::Any;
use std::ops::Range;

use ampersat_bs2000::{Margin, Sysdta};
use ampersat_charset::{Charset, Lines};
use ampersat_core::index::Indexer;
use ampersat_core::ir::{Builder, Operand};
use ampersat_core::{
    Code, Context, Debugging, Detection, DialectOption, Flow, Footprint, FrontEnd, Guests, Input,
    Message, Position, Reach, Rejection, Routine, Rules, SourceId, Step, Value, inner,
};

use crate::effects::{Effect, procedures};
use crate::state::procedure::{ENTRY, Phase};
use crate::state::{Mode, State};
use crate::syntax::blocks::Blocks;
use crate::syntax::expression::Reference;
use crate::syntax::lines::{self, Kind};

/// The state of one job.
pub struct Sdf(State);

impl FrontEnd for Sdf {
    type Effect = Effect;

    const NAME: &'static str = "sdf";
    const EXTENSIONS: &'static [&'static str] = &["sdf", "proc"];
    const CODEPAGE: Charset = Charset::EDF041;
    const CODES: &'static [&'static Code] = &codes::WITH_THE_TASKS;
    const OPTIONS: &'static [DialectOption] = options::OPTIONS;
    const DETECTION: &'static dyn Detection = &Detector;
    fn rules() -> Rules {
        rules::rules()
    }

    fn recognises(line: &str) -> bool {
        lines::is_typical(Margin::split(line).1)
    }

    fn is_complete(statements: &str) -> bool {
        let cut = lines::cut(&statements.lines().collect(), SourceId::default(), true);
        !cut.is_open && !Blocks::of(&cut.items).is_open
    }

    fn new(cx: &mut Context) -> Result<Sdf, Message> {
        State::new(cx).map(Sdf)
    }

    fn open(
        &mut self,
        source: SourceId,
        input: Input,
        cx: &mut Context,
    ) -> Result<(Routine, Position), Rejection> {
        let state = &mut self.0;
        let is_typed = input != Input::File;
        state.mode = match (inner::is_guest(cx), is_typed) {
            (false, false) => Mode::File,
            (false, true) => Mode::Typed,
            (true, false) => Mode::Lenient,
            (true, true) => Mode::ForProgram,
        };
        state.reset(cx);
        if state.is_lenient() {
            rules::relax(cx.rules_mut());
        }
        if state.mode != Mode::ForProgram {
            state.task.catalog.start_run(is_typed, cx);
        }
        if inner::is_guest(cx) {
            state.task.s_variables.touch_all();
        }
        let imported = state.variables.import_changes(&mut state.task.s_variables, cx);
        imported.err().and_then(|failure| failure.message()).map_or(Ok(()), Err)?;

        let procedure = state.calls.load(source, is_typed, cx)?;
        let takes_values = !is_typed || !procedure.head.parameters.is_empty();
        let arguments =
            if takes_values { procedures::outermost_arguments(cx)? } else { Vec::new() };
        if !is_typed {
            let is_own = procedure.kind != Kind::NonS || state.is_lenient();
            state.task.files.assign_sysdta(if is_own { Sysdta::OwnLines } else { Sysdta::Primary });
            state.variables.reset_options(cx);
        }
        let escape = state.typed_escape.filter(|_| is_typed).or(procedure.head.escape);
        state.calls.push(procedure, state.variables.depth(), cx).arguments = arguments.into();
        state.calls.set_escape(escape, cx);
        Ok((state.calls.routine(), ENTRY))
    }

    fn lower(
        &mut self,
        _: Routine,
        position: Position,
        b: &mut Builder<'_, Effect>,
    ) -> Option<Position> {
        lower::lower(position, &mut self.0, b)
    }

    fn perform(&mut self, effect: &Effect, cx: &mut Context) -> Result<Flow, Rejection> {
        effect.perform(&mut self.0, cx)
    }

    fn label_name(&self, label: u32) -> String {
        let item = Phase::at(label).zip(self.0.calls.frames().last());
        let item = item.and_then(|((index, _), frame)| frame.procedure.items.get(index));
        item.map_or("the end".to_owned(), |item| format!("line {}", item.line + 1))
    }

    fn leave(&mut self, cx: &mut Context) -> Option<Position> {
        procedures::leave(&mut self.0, cx)
    }

    fn close(&mut self, cx: &mut Context) {
        procedures::close(&mut self.0, cx);
    }

    fn held(&self) -> usize {
        self.0.footprint()
    }

    fn variables(&self, cx: &Context) -> Vec<(String, Value)> {
        self.0.variables.values(true, cx)
    }

    fn environment(&self) -> Vec<(&'static str, String, Value)> {
        self.0.task.environment()
    }

    fn lower_expression(
        &mut self,
        expression: &str,
        b: &mut Builder<'_, Effect>,
    ) -> Result<Operand, Message> {
        lower::watch::lower(expression, &mut self.0, b)
    }

    fn guests(&mut self) -> Option<&mut dyn Guests> {
        Some(self)
    }

    fn debugging(&mut self) -> Option<&mut dyn Debugging<Effect>> {
        Some(self)
    }

    fn assign(&mut self, name: &str, value: &Value, cx: &mut Context) -> bool {
        let name = name.trim_start_matches('&').to_ascii_uppercase();
        if Reference::parse(&name).is_err() {
            return false;
        }
        let value = value.as_line().map_or(value.clone(), |line| line.to_string().into());
        let given = self.0.variables.give(&name, value.into(), cx);
        given.err().and_then(|failure| failure.message()).into_iter().for_each(|m| cx.report(m));
        true
    }
}

struct Detector;

impl Detection for Detector {
    fn is_outer(&self) -> bool {
        true
    }

    fn objection(&self, lines: &Lines) -> Option<&'static str> {
        let (_, first) = Margin::split(lines.iter().find(|line| !line.trim().is_empty())?);
        let is_command = first.strip_prefix('/').is_some_and(|rest| !rest.starts_with(['/', '*']));
        (!is_command).then_some("it does not start with a BS2000 command")
    }

    fn steps(&self, lines: &Lines) -> Option<Vec<Step>> {
        lines::steps(lines)
    }

    fn is_comment(&self, line: &str) -> bool {
        lines::is_comment(Margin::split(line).1)
    }

    fn is_continued(&self, line: &str) -> bool {
        lines::is_continued(line)
    }

    /// A job is no step of another, so its lines are the whole text.
    fn index(&self, _: Range<usize>, block: usize, indexer: &mut Indexer) {
        index::index(block, indexer);
    }
}

impl Guests for Sdf {
    fn shared(&mut self) -> &mut dyn Any {
        &mut self.0.task
    }

    fn exchange(&mut self, other: &mut dyn Any) {
        other.downcast_mut().into_iter().for_each(|other| std::mem::swap(&mut self.0.task, other));
    }
}

impl Debugging<Effect> for Sdf {
    fn reach(&mut self, expression: &str, cx: &Context) -> Reach {
        lower::watch::reach(expression, cx)
    }

    fn perform_in_place(
        &mut self,
        effect: &Effect,
        cx: &mut Context,
    ) -> Option<Result<Flow, Rejection>> {
        Some(effect.perform_aside(&mut self.0, cx))
    }

    // The end of a procedure would also end its program and write its system files.
    fn look_outwards(&mut self, cx: &mut Context) -> Option<Position> {
        self.0.variables.leave(cx);
        self.0.calls.pop();
        None
    }

    fn member(&mut self, name: &str, _: bool, cx: &mut Context) -> Option<(SourceId, usize)> {
        Some((self.0.task.procedure(name, cx)?, 0))
    }
}
