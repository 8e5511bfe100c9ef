//! The statements, a family to a file. Each lowers its operands and defines its effects; none has
//! state. This file takes an input line to its statement.

mod branches;
mod codename;
mod compare;
mod copy;
mod data_lines;
mod delete;
mod directory;
mod dispatch;
mod files;
mod isam;
mod job_variables;
mod lists;
mod on;
mod print;
mod procedures;
mod renumber;
mod rewrite;
mod s_variables;
mod sam;
mod separate;
mod sequence;
mod set;
mod settings;
mod sort;
mod start;
mod status;
mod switches;
mod system;
mod tabs;
pub(crate) mod watch;

use ampersat_bs2000::Program;
use ampersat_core::ir::{Bool, Builder};
use ampersat_core::{Context, Detail, Message, Position, cost, inner, near_names};

use crate::columns::width;
use crate::editor::charsets::charset_for;
use crate::editor::symbols::Symbols;
use crate::editor::{Editor, variables};
use crate::lower::action::{Action, DONE, Effect, Performed};
use crate::lower::{Lowered, Lowering};
use crate::problem::Problem;
use crate::procedure::Procedures;
use crate::rules::LONGEST;
use crate::syntax::names::Statement;
use crate::syntax::parts::{Origin, Parts};
use crate::syntax::{Kind, Rule, is_blank, names};

#[derive(Debug)]
struct EndOfPass;

impl Action for EndOfPass {
    type Touches<'a> = &'a Procedures;

    fn perform(&self, procedures: &Procedures, cx: &mut Context) -> Performed {
        Ok(procedures.end_pass(cx))
    }
}

/// Stands in the text form for a line whose text is known only when it runs.
#[derive(Debug)]
struct LoweredWhenRun;

impl Action for LoweredWhenRun {
    type Touches<'a> = ();

    fn perform(&self, (): (), _: &mut Context) -> Performed {
        Err(Problem::NotAllowed("a listed statement cannot run").into())
    }
}

/// Tells the observer of a line into which parameters have been put.
#[derive(Debug)]
struct Became(String);

impl Action for Became {
    type Touches<'a> = ();

    fn perform(&self, (): (), cx: &mut Context) -> Performed {
        inner::explain(cx, Detail::Became(&self.0));
        DONE
    }
}

/// Lowers what stands at a position of the running procedure, and returns the next.
pub(crate) fn lower_at(
    position: Position,
    (editor, symbols, procedures, program): (&Editor, &Symbols, &mut Procedures, &mut Program),
    b: &mut Builder<'_, Effect>,
) -> Option<Position> {
    let (procedure, index) = (procedures.running()?.clone(), position as usize);
    let syntax = *symbols.syntax();
    if position == procedure.prologue() {
        if !b.is_surveying() {
            b.at(procedure.span(procedure.first() as usize));
            b.effect(Effect::new(start::StartProcedure));
        }
        return Some(procedure.first());
    }
    let is_fed = procedures.is_fed() && procedures.is_outermost();
    if is_fed {
        b.run_once();
        if program.must_wait() {
            b.effect(Effect::new(system::AwaitInput));
            return Some(position);
        }
    } else if position >= procedure.end() {
        if position > procedure.end() || syntax.counter.is_none() {
            return None;
        }
        b.statement(procedure.span(index - 1));
        b.comment();
        b.effect(Effect::new(EndOfPass));
        // The jump back is linked like any other, so the loop stays inside the evaluator.
        return Some(if b.is_surveying() { position + 1 } else { procedure.first() });
    }
    let record = if is_fed { Some(program.read()?) } else { None };
    let (written, span) = match &record {
        Some(record) => (record.text.as_str(), record.span),
        None => (procedure.line(index), procedure.span(index)),
    };
    b.statement(span);
    b.assume(symbols.fact(), !0);
    let substituted = procedures.substitute(written).filter(|_| !b.is_surveying());
    substituted.iter().for_each(|&(_, values)| b.assume(values, !0));
    let line = substituted.as_ref().map_or(written, |(line, _)| line);
    let origin = Origin { span, is_exact: line == if is_fed { b.line_at(span) } else { written } };
    let charset =
        if is_fed { charset_for(&[line], procedure.charset()) } else { procedure.charset() };
    let mut lowering = Lowering {
        b,
        variables: editor.variables(),
        procedures,
        syntax,
        charset,
        is_compatible: editor.compatibility.is_on(),
        origin,
        statement: span,
        depth: 0,
    };
    if lowering.b.is_observed() && line != written {
        lowering.act(Became(line.to_owned()));
    }
    if syntax.is_logging {
        let logged = lowering.b.text_in(line, lowering.charset);
        lowering.act(print::Say(logged));
    }
    lowering.input_line(line, origin, None);
    Some(position + Position::from(!is_fed))
}

impl Lowering<'_, '_> {
    /// Lowers data or a statement, to run if the condition holds or there is none.
    /// What is wrong with it is reported when it would have run.
    fn input_line(&mut self, line: &str, origin: Origin, condition: Option<Bool>) {
        let outer = (self.origin, self.statement);
        (self.origin, self.statement) = (origin, origin.span);
        self.depth += 1;
        let kind = self.kind(line);
        // A conditional @GOTO is one branch, which takes the condition itself.
        let is_goto = matches!(kind, Kind::Statement(start) if matches!(names::find(&line[start..]), Some((Statement::Goto, ..))));
        let start = self.b.mark();
        if !(is_goto && condition.is_some() && self.line_of_kind(line, kind, condition).is_ok()) {
            self.b.discard(start);
            self.origin = origin;
            let block = condition.map(|condition| self.b.when(condition));
            self.unconditional_line(line, kind);
            block.into_iter().for_each(|block| self.b.end(block));
        }
        self.depth -= 1;
        (self.origin, self.statement) = outer;
    }

    /// The input line after a colon, if there is one.
    fn tail(&mut self, parts: &mut Parts<'_>, condition: Option<Bool>) -> Lowered<bool> {
        let Some(tail) = parts.accept(Rule::tail) else { return Ok(false) };
        let rest = Parts::of(tail).need()?;
        self.input_line(rest.as_str(), self.origin.of(&rest), condition);
        Ok(true)
    }

    /// In the text form, a stored statement is shown as what it will be.
    fn kind(&mut self, line: &str) -> Kind {
        match self.syntax.classify(line) {
            Kind::Stored(start) if self.b.is_surveying() => {
                self.syntax.counter = ['!', '|'].into_iter().find(|&symbol| line.contains(symbol));
                let statement =
                    line[start..].trim_start_matches(|c| c == self.syntax.statement || is_blank(c));
                Kind::Statement(line.len() - statement.len())
            }
            kind => kind,
        }
    }

    fn unconditional_line(&mut self, line: &str, kind: Kind) {
        let start = self.b.mark();
        let lowered = self.line_of_kind(line, kind, None);
        let Err(problem) = lowered else { return };
        self.b.discard(start);
        self.b.at(self.statement);
        if self.b.is_surveying() && line.contains('&') {
            self.act(LoweredWhenRun)
        } else {
            self.b.diagnose(problem)
        }
    }

    fn line_of_kind(&mut self, line: &str, kind: Kind, condition: Option<Bool>) -> Lowered {
        let limit = self.b.options().limits.nesting;
        if self.depth > limit {
            return Err(Problem::TooDeep(limit).into());
        }
        if line.len() > LONGEST && width(line) > LONGEST {
            return Err(Problem::StatementTooLong.into());
        }
        // A limit met here stops the run by itself.
        let _ = self.b.spend(cost::parsing(line.len()) / 2);
        self.b.at(self.origin.span);
        match kind {
            Kind::Statement(start) => {
                self.origin = self.origin.from(start);
                self.statement(&line[start..], condition)
            }
            _ if self.syntax.is_testing => Ok(()),
            Kind::Data(start) | Kind::Stored(start) => {
                if self.depth == 1 && matches!(kind, Kind::Stored(_)) {
                    self.b.comment();
                }
                self.data_line(&line[start..], self.origin.from(start).span);
                Ok(())
            }
        }
    }

    fn statement(&mut self, text: &str, condition: Option<Bool>) -> Lowered {
        let start = self.b.mark();
        let mut runs_in_test_mode = false;
        match (text.as_bytes(), names::name_length(text)) {
            ([symbol @ (b':' | b'+' | b'-'), ..], _) => {
                self.origin = self.origin.from(1);
                runs_in_test_mode = *symbol == b':';
                match symbol {
                    b':' => self.parsed(Rule::new_symbol, &text[1..], Self::statement_symbol)?,
                    _ => self.parsed(Rule::advance, &text[1..], |l, parts| {
                        l.advance(*symbol == b'-', parts)
                    })?,
                }
            }
            // These only move the screen's window.
            ([b'<' | b'>', ..], _) => {}
            ([b'#', rest @ ..], _) if !rest.first().is_some_and(u8::is_ascii_alphabetic) => {
                self.origin = self.origin.from(1);
                self.parsed(Rule::setf, &text[1..], Self::setf)?;
            }
            (_, 0) => self.parsed(Rule::set, text, Self::set)?,
            (_, length) => {
                let (statement, name, length) =
                    names::find(text).ok_or_else(|| self.unknown(&text[..length]))?;
                self.origin = self.origin.from(length);
                let indirect = self
                    .indirect(&text[length..], length)
                    .filter(|_| statement != Statement::Params)
                    .transpose()?;
                let operands = indirect.as_deref().unwrap_or(&text[length..]);
                runs_in_test_mode = matches!(
                    statement,
                    Statement::Halt | Statement::Return | Statement::Syntax | Statement::Status
                );
                self.dispatch((statement, name), operands, condition)?;
            }
        }
        if self.syntax.is_testing && !runs_in_test_mode {
            self.b.discard(start);
        }
        Ok(())
    }

    fn unknown(&self, name: &str) -> Message {
        let message = Problem::UnknownStatement(name.chars().take(40).collect())
            .at(self.origin.part(0..name.len()));
        match near_names(&name.to_ascii_uppercase(), names::all())[..] {
            [] => message,
            ref near => message.hint(format!("near names: @{}", near.join(", @"))),
        }
    }

    /// The operands that `&#Sn` stands for. They are taken now, so the statement is not kept.
    fn indirect(&mut self, operands: &str, name_length: usize) -> Option<Lowered<String>> {
        if !operands.starts_with(is_blank) || !operands.trim_start().starts_with("&#") {
            return None;
        }
        let index = self
            .parsed(Rule::indirect, operands, |_, mut parts| {
                Ok(variables::index(parts.need()?.as_str()))
            })
            .ok()?;
        self.b.run_once();
        self.origin.is_exact = false;
        let content = index.map(|index| self.b.text_of(self.variables.string(index).get()));
        Some(match content {
            Ok(content) if content.len() + name_length > LONGEST => {
                Err(Problem::StatementTooLong.into())
            }
            Ok(_) if self.b.is_surveying() => Err(Problem::MissingOperand.into()),
            Ok(content) => {
                self.charset = content.charset();
                Ok(content.as_str().to_owned())
            }
            Err(problem) => Err(problem.into()),
        })
    }
}
