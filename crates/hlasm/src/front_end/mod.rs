//! The front end, which puts the parts together.

mod batch;
mod debugging;
mod dispatch;
mod parts;
mod plain;

use std::ops::Range;

use ampersat_archive::job;
use ampersat_charset::Lines;
use ampersat_core::index::Indexer;
use ampersat_core::ir::{Builder, Operand};
use ampersat_core::{
    Code, Context, Debugging, Detection, DialectOption, Flow, Footprint, FrontEnd, Input, Message,
    Position, Rejection, Role, Routine, Rules, SourceId, Speller, Value, footprint, inner,
};

use crate::library::{extensions, gaps};
use crate::lower::effect::Effect;
use crate::macros::preset;
use crate::operations::slips;
use crate::operations::table::{is_typical, universal};
use crate::perform::line::Composer;
use crate::perform::operand::OperandCopy;
use crate::source::assemblies::{self, Assembly, Vocabulary};
use crate::source::definitions::{self, Outer};
use crate::source::record::{self, Format, Place};
use crate::source::{foreign, output, role, typed};
use crate::{codes, rules, settings};
use batch::Batch;
use parts::Parts;

/// The state of one assembly.
pub struct Hlasm {
    parts: Parts,
    batch: Batch,
    // These stand apart, so that their text can be lent along with any of the parts.
    operand: OperandCopy,
    composer: Composer,
}

footprint!(Hlasm { parts, batch, operand, composer });

impl FrontEnd for Hlasm {
    type Effect = Effect;

    const NAME: &'static str = "hlasm";
    const EXTENSIONS: &'static [&'static str] = extensions::OF_PROGRAMS;
    const MEMBER_EXTENSIONS: &'static [&'static str] = extensions::OF_MACROS;
    const CODES: &'static [&'static Code] = codes::ALL;
    const OPTIONS: &'static [DialectOption] = settings::OPTIONS;
    const DETECTION: &'static dyn Detection = &Detector;
    const TAB_WIDTH: Option<usize> = Some(8);

    fn rules() -> Rules {
        rules::rules()
    }

    fn recognises(line: &str) -> bool {
        is_typical(line)
    }

    fn is_complete(statements: &str) -> bool {
        let lines: Lines = statements.lines().collect();
        let first = Place { format: Format::Free, ..Place::start_of(&lines) };
        let cut = |text: &str| typed::head(text, |name| universal(name).kind());
        definitions::outer(&lines, first, cut)
            .all(|part| !matches!(part, Outer::Definition { is_ended: false, .. }))
    }

    fn lay_out(line: &str, out: &mut String) {
        output::lay_out(line, out);
    }

    fn new(cx: &mut Context) -> Result<Hlasm, Message> {
        if !cx.codepage().is_single_byte() {
            let text =
                format!("HLASM needs a code page of single bytes, which {} is not", cx.codepage());
            return Err(Message::new(ampersat_core::codes::AMP0010, text)
                .hint("to say how a file is stored, use --encoding"));
        }
        Ok(Hlasm {
            parts: Parts::new(cx)?,
            batch: Batch::default(),
            operand: OperandCopy::default(),
            composer: Composer::default(),
        })
    }

    fn open(
        &mut self,
        source: SourceId,
        input: Input,
        cx: &mut Context,
    ) -> Result<(Routine, Position), Rejection> {
        inner::begin_listing(cx);
        let parts = &mut self.parts;
        let format = if input == Input::File { Format::STANDARD } else { Format::Free };
        let steps = if input == Input::File && job::is_job(cx.lines(source)) {
            let is_operation = |name: &str| parts.operations.kind(name) != 'U';
            let vocabulary = Vocabulary { is_typical, is_operation: &is_operation };
            assemblies::of_job(source, vocabulary, cx)?
        } else {
            let whole = Place { format, ..Place::of(source, 0..cx.lines(source).len()) };
            vec![Assembly { input: vec![whole], ..Assembly::default() }]
        };
        parts.speller = Speller::new(cx.options().purpose.wants_hints());
        Ok(self.batch.open(source, steps, parts, cx))
    }

    fn open_next(&mut self, cx: &mut Context) -> Option<(Routine, Position)> {
        self.batch.open_next(&mut self.parts, cx)
    }

    #[inline]
    fn pass(&mut self, position: Position, cx: &mut Context) -> Option<Result<Flow, Rejection>> {
        self.parts.pass(position, cx)
    }

    fn lower(
        &mut self,
        _: Routine,
        position: Position,
        b: &mut Builder<'_, Effect>,
    ) -> Option<Position> {
        self.parts.lowerer().lower_at(position, b)
    }

    fn perform(&mut self, effect: &Effect, cx: &mut Context) -> Result<Flow, Rejection> {
        self.act(&effect.0, cx)
    }

    fn resolve(&mut self, _: Routine, label: u32, cx: &mut Context) -> Result<Flow, Rejection> {
        let parts = &mut self.parts;
        let running = parts.calls.running();
        if running.is_none() {
            parts.lookahead(cx).find_label(label, cx);
        }
        let in_macro = running.map(|running| parts.macros[running].labels());
        parts.labels.follow(label, in_macro, &parts.speller, cx)
    }

    fn label_name(&self, label: u32) -> String {
        self.parts.labels.name(label).to_string()
    }

    fn constant(&mut self, name: &str, cx: &mut Context) -> Option<i32> {
        self.parts.symbols.value(name, cx).ok()
    }

    fn leave(&mut self, cx: &mut Context) -> Option<Position> {
        let Parts { open, macros, scopes, calls, .. } = &mut self.parts;
        let resume = calls.deactivate(macros, scopes, cx)?;
        Some(open.insert_queue(resume, cx))
    }

    fn bequeath(&mut self, cx: &mut Context) -> Option<Box<dyn inner::Stock>> {
        self.parts.bequeath(cx)
    }

    fn held(&self) -> usize {
        self.footprint()
    }

    fn variables(&self, cx: &Context) -> Vec<(String, Value)> {
        self.batch.variables(&self.parts, cx)
    }

    fn lower_expression(
        &mut self,
        expression: &str,
        b: &mut Builder<'_, Effect>,
    ) -> Result<Operand, Message> {
        debugging::lower_expression(&mut self.parts, expression, b)
    }

    fn debugging(&mut self) -> Option<&mut dyn Debugging<Effect>> {
        Some(self)
    }

    fn assign(&mut self, name: &str, value: &Value, cx: &mut Context) -> bool {
        let is_variable =
            preset::assign(name, value, self.parts.alphabet, &mut self.parts.scopes, cx);
        if is_variable {
            self.batch.note_preset(name, value);
        }
        is_variable
    }
}

struct Detector;

impl Detection for Detector {
    fn objection(&self, lines: &Lines) -> Option<&'static str> {
        let is_operation = &|name: &str| universal(name).kind() != 'U';
        foreign::objection(lines, Vocabulary { is_typical, is_operation })
    }

    fn other_language(&self, lines: &Lines) -> Option<&'static str> {
        foreign::is_cobol(lines).then_some("it is a COBOL program")
    }

    fn meant_by(&self, missing: &str, known: &[&str]) -> Option<String> {
        slips::meant_by(missing, known)
    }

    fn rests_on_includer(&self, code: &str) -> bool {
        gaps::rests_on_includer(code)
    }

    fn is_comment(&self, line: &str) -> bool {
        record::is_comment(line)
    }

    fn role(&self, lines: &Lines, member: Option<&str>) -> Role {
        role::role(lines, member)
    }

    /// By column 72, as without ICTL.
    fn is_continued(&self, line: &str) -> bool {
        line.chars().nth(71).is_some_and(|mark| mark != ' ')
    }

    fn essence(&self, line: &str) -> Option<String> {
        crate::operations::essence::essence(line)
    }

    fn index(&self, lines: Range<usize>, block: usize, indexer: &mut Indexer) {
        crate::index::index(lines, block, indexer);
    }
}
