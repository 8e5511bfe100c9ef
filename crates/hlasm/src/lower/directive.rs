//! The instructions that are carried out as written: branches, definitions, COPY and the like.

use ampersat_core::ir::Int;
use ampersat_core::{Message, inner};

use super::effect::{Action, Effect};
use super::expression::with_parsed;
use super::model::template;
use super::set::{lower_aread, lower_declarations, lower_external, lower_set};
use super::statement::Statement;
use super::{Build, Lowered, Lowerer, branch};
use crate::macros::call::Surroundings;
use crate::macros::reader::{Cursor, define};
use crate::operations::meaning::Directive;
use crate::problem::Problem;
use crate::source::fields::{Head, word};
use crate::source::record::{self, Format};
use crate::source::syntax::Rule;

impl Lowerer<'_> {
    pub(super) fn lower_directive(
        &mut self,
        directive: Directive,
        statement: &mut Statement<'_>,
        b: &mut Build<'_>,
    ) -> Lowered {
        let in_macro = self.calls.depth() > 0;
        let first_word = || statement.text.slice(word(statement.text, statement.head.operands));
        let name = statement.name();
        if !name.is_empty()
            && !matches!(
                directive,
                Directive::Set(_) | Directive::SetByFunction(_) | Directive::Aread
            )
        {
            b.diagnose(Problem::InvalidLabel(name.to_string()).at(name.whole()));
        }
        match directive {
            Directive::Set(ty) => lower_set(&mut self.names, ty, statement, b)?,
            Directive::SetByFunction(ty) => lower_external(&mut self.names, ty, statement, b)?,
            Directive::Declare { ty, global } => {
                lower_declarations(&mut self.names, ty, global, statement, b)?
            }
            Directive::Aread if in_macro => lower_aread(&mut self.names, statement, b)?,
            Directive::Aread => {
                return Err(Problem::Misplaced("AREAD is allowed only in a macro").into());
            }
            Directive::Aif => branch::aif(&mut self.names, &statement.expressions(b)?, b)?,
            Directive::Ago => branch::ago(&mut self.names, &statement.expressions(b)?, b)?,
            Directive::Actr => {
                let budget = self.number(statement, b)?;
                b.set_branch_budget(budget);
            }
            Directive::Mhelp => {
                let options = self.number(statement, b)?;
                b.effect(Effect(Action::Mhelp(options)));
            }
            Directive::Nothing => {}
            Directive::Macro => self.lower_definition(statement, b),
            Directive::Mend | Directive::Mexit if in_macro => {
                let is_surveyed_end = directive == Directive::Mend && b.is_surveying();
                if is_surveyed_end && self.is_unreachable(statement, b) {
                    b.comment();
                }
                b.leave();
            }
            Directive::Mend | Directive::Mexit => {
                return Err(Problem::Misplaced("MEND and MEXIT are allowed only in a macro").into());
            }
            Directive::Copy => {
                let operand = first_word();
                let member = template(&mut self.names, &operand, b)?.0;
                b.at(operand.whole());
                b.effect(Effect(Action::Copy { member, at: statement.position }));
            }
            Directive::Ictl if self.open.is_at_start() => {
                let operand = first_word();
                let format = Format::of_ictl(&operand).ok_or_else(|| {
                    let rule = "ICTL takes a begin column 1-40, an end column 41-80 and a continue column 2-40";
                    Problem::Operand(rule.to_owned()).at(operand.whole())
                })?;
                self.open.set_format(statement.position, format);
            }
            Directive::Ictl => {
                return Err(Problem::Misplaced("ICTL must be the first statement").into());
            }
            // The output has no sequence fields to check.
            Directive::Iseq => {
                let text = b.text(statement.text.trim_end());
                b.effect(Effect(Action::Omit(text)));
            }
            Directive::Repro => self.lower_repro(statement, b)?,
        }
        Ok(())
    }

    /// The one arithmetic operand of a statement.
    fn number(&mut self, statement: &Statement<'_>, b: &mut Build<'_>) -> Lowered<Int> {
        let (operand, kind) = (statement.expressions(b)?, Problem::Arithmetic);
        with_parsed(&mut self.names, &operand, Rule::one_operand, kind, b, |l, mut pairs| {
            l.int(pairs.next().ok_or_else(|| kind("it is missing".to_owned()))?)
        })
    }

    /// Whether a statement of a macro has no sequence symbol, and follows MEXIT or a plain AGO.
    fn is_unreachable(&self, statement: &Statement<'_>, b: &Build<'_>) -> bool {
        let Some(running) = self.calls.running().filter(|_| statement.head.name.is_empty()) else {
            return false;
        };
        let body = self.macros[running].body();
        for earlier in (0..statement.position).rev().filter_map(|position| body.get(position)) {
            let read = record::read(b.lines(earlier.place.source), earlier.place);
            if read.is_comment() || read.is_blank() {
                continue;
            }
            let operand = &read.text[word(&read.text, Head::of(&read.text).operands)];
            return match earlier.directive {
                Some(Directive::Ago) => !operand.starts_with('('),
                other => other == Some(Directive::Mexit),
            };
        }
        false
    }

    fn lower_repro(&mut self, statement: &mut Statement<'_>, b: &mut Build<'_>) -> Lowered {
        let place = match self.calls.running() {
            None => self.open.place(statement.next),
            Some(running) => self.macros[running].body().get(statement.next).map(|at| at.place),
        };
        let place = place.ok_or(Problem::Misplaced("REPRO is not followed by a record"))?;
        let record = b.line_at(place.span()).to_owned();
        let record = b.text(&record);
        b.effect(Effect(Action::Repro(record)));
        statement.next = self.after(statement.next, 1);
        Ok(())
    }

    fn lower_definition(&mut self, statement: &mut Statement<'_>, b: &mut Build<'_>) {
        inner::for_this_module(b);
        let cursor = match self.calls.running() {
            None => Cursor::OpenCode(statement.next),
            Some(outer) => Cursor::Body {
                outer,
                index: self.macros[outer].body().index_after(statement.position),
            },
        };
        let mut problems: Vec<Message> = Vec::new();
        let (definition, end) = self.definer().read_definition(cursor, &mut problems, b);
        problems.into_iter().for_each(|problem| b.diagnose(problem));
        statement.next = match end {
            Cursor::OpenCode(position) => position,
            Cursor::Body { outer, index } => self.macros[outer].body().position_from(index),
            Cursor::Member(_) => statement.next,
        };
        self.end_member(statement, b);
        let Some(definition) = definition else { return };
        let name = b.text(self.macros[definition].name());
        b.effect(Effect(Action::Define { name, definition }));
        if b.is_surveying() {
            let macros = &*self.macros;
            define(macros[definition].name(), definition, macros, self.operations, self.calls, b);
            let (scopes, section) = (&mut *self.names.scopes, self.names.symbols.section());
            self.calls.activate(
                definition,
                Surroundings { macros, scopes, settings: self.settings, section },
                b,
            );
            b.survey(macros[definition].routine());
        }
    }
}
