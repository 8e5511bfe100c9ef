//! BS2000 EDT procedures, in Unicode mode and line mode, on ordinary files.
//!
//! From the ground up: `syntax` reads a line, `editor` and `procedure` hold the state that `state`
//! puts together, `lower` turns shared operands into the IR, and `statements` has the statements.
//! `editing` answers an editor's questions on a text that is not run, and `index` finds its names.

mod codes;
mod columns;
mod debugging;
mod editing;
mod editor;
mod index;
mod lower;
mod options;
mod problem;
mod procedure;
mod rules;
mod state;
mod statements;
mod syntax;

use std::any::Any;
use std::ops::Range;

use ampersat_bs2000::{Catalog, Program};
use ampersat_charset::{Charset, Lines};
use ampersat_core::index::Indexer;
use ampersat_core::ir::{Builder, Operand, Variable};
use ampersat_core::{
    Context, Debugging, Detection, DialectOption, Flow, Footprint, FrontEnd, Guests, Input,
    LineNumber, Message, Position, Rejection, Routine, Rules, SourceId, Span, Value, inner,
};

use crate::editor::Editor;
use crate::editor::errors::ErrorSwitches;
use crate::editor::task_values::StringExchange;
use crate::editor::variables::Variables;
use crate::editor::work_file::WORK_FILES;
use crate::lower::action::{Effect, Performed};
use crate::problem::Problem;
use crate::procedure::{Procedures, job};
use crate::state::State;

/// The state of one EDT run.
pub struct Edt(State);

impl Edt {
    /// Performs an effect, and tells the observer what it has done to the work files.
    #[cold]
    fn perform_and_explain(&mut self, effect: &Effect, cx: &mut Context) -> Performed {
        let editor: &mut Editor = self.0.lend();
        (0..WORK_FILES).for_each(|number| editor.file_at_mut(number).lines_mut().keep_journal());
        let performed = effect.perform(&mut self.0, cx);
        let editor: &mut Editor = self.0.lend();
        for number in 0..WORK_FILES {
            let journal = editor.file_at_mut(number).lines_mut().take_journal();
            journal.into_iter().for_each(|journal| journal.explain(number, cx));
        }
        performed
    }
}

impl FrontEnd for Edt {
    type Effect = Effect;

    const NAME: &'static str = "edt";
    const EXTENSIONS: &'static [&'static str] = &["edt"];
    const CODEPAGE: Charset = Charset::EDF041;
    const CODES: &'static [&'static ampersat_core::Code] = &codes::WITH_THE_TASKS;
    const OPTIONS: &'static [DialectOption] = options::OPTIONS;
    const DETECTION: &'static dyn Detection = &Detector;

    fn rules() -> Rules {
        rules::rules()
    }

    fn recognises(line: &str) -> bool {
        syntax::recognition::recognises(line)
    }

    fn new(cx: &mut Context) -> Result<Edt, Message> {
        let state = State::new(cx)?;
        // A guest has not been lent the task yet.
        if !inner::is_guest(cx) {
            StringExchange::load(state.variables(), &state.task().s_variables, cx);
        }
        Ok(Edt(state))
    }

    fn open(
        &mut self,
        source: SourceId,
        input: Input,
        cx: &mut Context,
    ) -> Result<(Routine, Position), Rejection> {
        self.0.lend::<&mut ErrorSwitches>().start_run(cx);
        if input != Input::Fed {
            self.0.lend::<&mut Catalog>().start_run(input != Input::File, cx);
        } else {
            StringExchange::load(self.0.variables(), &self.0.task().s_variables, cx);
        }
        if input == Input::Statements {
            self.0.task_mut().divert_output(cx);
        }
        let (procedures, symbols, program): (&mut Procedures, _, _) = self.0.lend();
        let start = procedures.open((source, input), (symbols, program), cx)?;
        let (editor, procedures, program, switches): (&mut Editor, &Procedures, _, _) =
            self.0.lend();
        editor.compatibility.start(program);
        procedures.running().iter().for_each(|own| editor.compatibility.leave_for(own.charset()));
        editor.compatibility.check_switches((program, switches), cx);
        Ok(start)
    }

    fn lower(
        &mut self,
        _: Routine,
        position: Position,
        b: &mut Builder<'_, Effect>,
    ) -> Option<Position> {
        statements::lower_at(position, self.0.lend(), b)
    }

    #[inline]
    fn perform(&mut self, effect: &Effect, cx: &mut Context) -> Performed {
        match inner::wants_details(cx) {
            false => effect.perform(&mut self.0, cx),
            true => self.perform_and_explain(effect, cx),
        }
    }

    fn resolve(&mut self, _: Routine, label: u32, _: &mut Context) -> Performed {
        let line = LineNumber::new(label.into()).unwrap_or_default();
        Ok(Flow::Goto(self.0.lend::<&Procedures>().find(line)?))
    }

    fn label_name(&self, label: u32) -> String {
        LineNumber::new(label.into()).unwrap_or_default().to_string()
    }

    fn leave(&mut self, cx: &mut Context) -> Option<Position> {
        let (procedures, editor, symbols): (&mut Procedures, _, _) = self.0.lend();
        procedures.leave(editor, symbols, cx);
        None
    }

    fn close(&mut self, cx: &mut Context) {
        let (editor, procedures, catalog): (&Editor, &Procedures, _) = self.0.lend();
        inner::winding_up(cx, |cx| editor.write_through_all(catalog, cx));
        let (is_typed, is_fed) = (procedures.is_typed(), procedures.is_fed());
        // Typed statements are followed by more, which may still close a file.
        for number in (0..WORK_FILES).filter(|_| !is_typed) {
            if let Some(unsaved) = editor.file_at(number).unsaved() {
                cx.report(Problem::LeftOpen(unsaved.file.to_string()).at(Span::default()));
            }
        }
        let (errors, program): (&mut ErrorSwitches, &mut Program) = self.0.lend();
        program.subcode2 = errors.subcode2(cx);
        let is_unloaded = std::mem::take(&mut program.is_unloaded);
        self.leave(cx);
        if !is_unloaded {
            let (exchange, editor, s_variables): (&StringExchange, &Editor, _) = self.0.lend();
            exchange.store_at_end(editor.variables(), s_variables, cx);
        }
        if !is_fed {
            let task = self.0.task_mut();
            inner::winding_up(cx, |cx| {
                task.finish_output(is_typed, cx).unwrap_or_else(|it| cx.report(it))
            });
        }
    }

    fn held(&self) -> usize {
        Footprint::footprint(&self.0)
    }

    fn variables(&self, cx: &Context) -> Vec<(String, Value)> {
        Variables::names()
            .filter_map(|name| self.variable(&name, cx).map(|value| (name, value)))
            .collect()
    }

    fn environment(&self) -> Vec<(&'static str, String, Value)> {
        self.0.task().environment()
    }

    fn variable(&self, name: &str, cx: &Context) -> Option<Value> {
        self.0.variables().named(name).map(|variable| cx.value_of(variable))
    }

    fn lower_expression(
        &mut self,
        expression: &str,
        b: &mut Builder<'_, Effect>,
    ) -> Result<Operand, Message> {
        statements::watch::lower(expression, self.0.lend(), b)
    }

    fn guests(&mut self) -> Option<&mut dyn Guests> {
        Some(self)
    }

    fn debugging(&mut self) -> Option<&mut dyn Debugging<Effect>> {
        Some(self)
    }

    fn assign(&mut self, name: &str, value: &Value, cx: &mut Context) -> bool {
        let Some(variable) = self.0.variables().named(name) else { return false };
        cx.assign(variable, value);
        if let Variable::Text(string) = variable
            && cx.codepage().first_missing(cx.text_of(string.get()).as_str()).is_some()
        {
            let text = cx.text_of(string.get()).as_str().to_owned();
            cx.set_text(string, &text, Charset::UTF8);
        }
        true
    }
}

struct Detector;

impl Detection for Detector {
    fn is_comment(&self, line: &str) -> bool {
        syntax::recognition::is_comment(line)
    }

    fn objection(&self, lines: &Lines) -> Option<&'static str> {
        // IBM's change flags, such as @G64LPHD, read as statements.
        let comments = lines.iter().filter(|line| line.contains("*/")).count();
        (2 * comments > lines.len()).then_some("most of its lines are comments of PL/S, PL/I or C")
    }

    fn index(&self, lines: Range<usize>, block: usize, indexer: &mut Indexer) {
        index::index(lines, block, indexer);
    }
}

impl Guests for Edt {
    fn shared(&mut self) -> &mut dyn Any {
        self.0.task_mut()
    }

    fn exchange(&mut self, other: &mut dyn Any) {
        other.downcast_mut().into_iter().for_each(|other| std::mem::swap(self.0.task_mut(), other));
    }

    fn job(&self, source: SourceId, cx: &mut Context) -> Option<(&'static str, SourceId)> {
        Some((job::COMMAND_LANGUAGE, job::whole(source, cx)?))
    }
}
