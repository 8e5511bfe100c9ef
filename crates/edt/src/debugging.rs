//! What a debugger shows of a procedure.

use std::ops::Range;

use ampersat_core::{
    Context, Debugging, FrontEnd, Position, Reach, Scope, ScopeKind, SourceId, Value, page,
};

use crate::Edt;
use crate::editor::Editor;
use crate::editor::variables::Variables;
use crate::editor::work_file::{ALL, WORK_FILES};
use crate::lower::action::{Effect, Performed};
use crate::statements::watch;

fn heading(editor: &Editor, number: usize) -> String {
    let mark = if number == editor.current() { " (current)" } else { "" };
    format!("Work file {number}{mark}")
}

impl Debugging<Effect> for Edt {
    /// The variables, the current work file, and those that have lines.
    fn scopes(&mut self, _: &mut Context) -> Vec<Scope> {
        let editor: &Editor = self.0.lend();
        let sizes = (0..WORK_FILES).map(|number| (number, editor.file_at(number).lines().len()));
        let shown = sizes.filter(|&(number, len)| len > 0 || number == editor.current());
        let files = shown.map(|(at, len)| Scope::new(heading(editor, at), ScopeKind::Lines, len));
        let variables = Scope::new("Variables", ScopeKind::Global, Variables::names().count());
        [variables].into_iter().chain(files).collect()
    }

    fn entries(
        &mut self,
        scope: &str,
        range: Range<usize>,
        _: &mut Context,
    ) -> Option<Vec<(String, Value)>> {
        let editor: &Editor = self.0.lend();
        let number = (0..WORK_FILES).find(|&number| heading(editor, number) == scope)?;
        let lines = page(editor.file_at(number).lines().range(ALL), range).into_iter();
        Some(lines.map(|line| (line.number.to_string(), line.text.into())).collect())
    }

    fn reach(&mut self, expression: &str, _: &Context) -> Reach {
        watch::reach(expression, self.0.lend())
    }

    fn perform_in_place(&mut self, effect: &Effect, cx: &mut Context) -> Option<Performed> {
        Some(self.perform(effect, cx))
    }

    fn look_outwards(&mut self, cx: &mut Context) -> Option<Position> {
        self.leave(cx)
    }

    fn member(&mut self, name: &str, _: bool, cx: &mut Context) -> Option<(SourceId, usize)> {
        Some((self.0.task_mut().procedure(name, cx)?, 0))
    }
}
