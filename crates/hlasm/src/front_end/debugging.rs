//! What a debugger shows of an assembly, and how it gets the value of an expression.

use std::mem::take;
use std::ops::Range;

use ampersat_core::ir::{Builder, Operand};
use ampersat_core::{
    Context, Debugging, Flow, FrontEnd, Message, Position, Reach, Rejection, Scope, ScopeKind,
    SourceId, Speller, Value, page,
};

use super::Hlasm;
use super::parts::Parts;
use crate::library::Purpose;
use crate::lower::effect::{Action, Effect, Rewrite};
use crate::lower::names::Names;
use crate::lower::watch::lower_watch;
use crate::macros::system::{Sources, System};
use crate::symbols::attributes::Measure;

const LOCALS: &str = "Locals";
const GLOBALS: &str = "Globals";
const SYSTEM: &str = "System variables";
const ORDINARY: &str = "Ordinary symbols";

/// `&SYSSTMT` is left out, as reading it settles the ordinary symbols.
const SHOWN: &str = "&SYSNDX &SYSNEST &SYSMAC &SYSECT &SYSSTYP &SYSLOC &SYSPARM &SYSDATE &SYSDATC \
                     &SYSTIME &SYSM_SEV &SYSM_HSEV &SYSIN_MEMBER &SYSLIB_MEMBER &SYSASM &SYSVER";

fn entries(parts: &mut Parts, scope: &str, cx: &mut Context) -> Vec<(String, Value)> {
    match scope {
        LOCALS => parts.scopes.local_values(cx),
        GLOBALS => parts.scopes.global_values(cx),
        SYSTEM => system_values(parts, cx),
        ORDINARY => {
            parts.symbols.settle(cx);
            parts.symbols.described().collect()
        }
        _ => Vec::new(),
    }
}

fn system_values(parts: &mut Parts, cx: &mut Context) -> Vec<(String, Value)> {
    let in_macro = parts.calls.depth() > 0;
    let named =
        SHOWN.split(' ').filter_map(|name| Some((name.to_owned(), System::named(name)?, 0)));
    let operands = (0..=parts.calls.current().operand_count())
        .map(|position| (format!("&SYSLIST({position})"), System::List, position));
    let value = |(name, variable, subscript)| {
        let Parts { system, calls, macros, operations, settings, .. } = &mut *parts;
        let sources = Sources { macros, libraries: operations.libraries(), settings };
        (name, Value::Text(system.get(variable, subscript, calls, sources, cx).to_owned()))
    };
    let all = named.chain(operands);
    all.filter(|(_, variable, _)| in_macro || !variable.is_local()).map(value).collect()
}

pub(super) fn lower_expression(
    parts: &mut Parts,
    expression: &str,
    b: &mut Builder<'_, Effect>,
) -> Result<Operand, Message> {
    let (speller, pieces) = (&Speller::default(), &mut Vec::new());
    lower_watch(&mut Names { speller, pieces, ..parts.lowerer().names }, expression, b)
}

/// Whether an action neither settles ordinary symbols, nor looks ahead, nor notes a name.
fn only_reads(action: &Action, cx: &Context) -> bool {
    match *action {
        Action::System { variable, .. } => !matches!(variable, System::Stmt | System::Clock),
        Action::TypeOf { value, .. } => {
            cx.text_of(value).as_str().bytes().all(|byte| byte.is_ascii_digit())
        }
        Action::Measure(Measure::Defined, value, _) => !cx.text_of(value).as_str().contains('='),
        Action::Rewrite(how, ..) => !matches!(how, Rewrite::Sysattra | Rewrite::Sysattrp),
        Action::KeepIfFirst(..)
        | Action::CountOperands(_)
        | Action::Entry(..)
        | Action::CountEntries(..)
        | Action::Test(..) => true,
        _ => false,
    }
}

impl Debugging<Effect> for Hlasm {
    fn scopes(&mut self, cx: &mut Context) -> Vec<Scope> {
        let kinds =
            [(LOCALS, ScopeKind::Local), (GLOBALS, ScopeKind::Global), (SYSTEM, ScopeKind::Local)];
        let scope = |(name, kind)| Scope::new(name, kind, entries(&mut self.parts, name, cx).len());
        let mut all = Vec::from(kinds.map(scope));
        all.push(Scope::new(ORDINARY, ScopeKind::Derived, self.parts.symbols.described().count()));
        all
    }

    fn entries(
        &mut self,
        scope: &str,
        range: Range<usize>,
        cx: &mut Context,
    ) -> Option<Vec<(String, Value)>> {
        Some(page(entries(&mut self.parts, scope, cx), range))
    }

    /// Reading a symbol that has only a value from outside declares it.
    fn reach(&mut self, expression: &str, _: &Context) -> Reach {
        let upper = expression.to_ascii_uppercase();
        let is_preset = |(at, _): (usize, _)| {
            let end = at + 1 + self.parts.alphabet.symbol_length(&upper[at + 1..]);
            self.parts.scopes.preset_declaration(&upper[at..end]).is_some()
        };
        Reach { changes_run: upper.match_indices('&').any(is_preset), is_shared: false }
    }

    fn perform_in_place(
        &mut self,
        it: &Effect,
        cx: &mut Context,
    ) -> Option<Result<Flow, Rejection>> {
        only_reads(&it.0, cx).then(|| {
            // What these remember would change the work and the memory of later statements.
            let sublists = take(self.parts.calls.sublists_mut());
            let buffers = (take(&mut self.operand), take(&mut self.parts.system));
            let flow = self.act(&it.0, cx);
            (self.operand, self.parts.system) = buffers;
            *self.parts.calls.sublists_mut() = sublists;
            flow
        })
    }

    fn look_outwards(&mut self, cx: &mut Context) -> Option<Position> {
        self.leave(cx)
    }

    fn member(
        &mut self,
        name: &str,
        is_called: bool,
        cx: &mut Context,
    ) -> Option<(SourceId, usize)> {
        let purpose = if is_called { Purpose::Macro } else { Purpose::Copy };
        let first = self.parts.operations.libraries_mut().find(name, purpose, true, cx).ok()??;
        Some((first.source, first.line as usize))
    }

    fn member_names(&self) -> Vec<String> {
        self.parts.operations.libraries().names().map(str::to_owned).collect()
    }

    fn attributes(&mut self, symbol: &str, cx: &mut Context) -> Vec<(&'static str, String)> {
        self.parts.symbols.settle(cx);
        self.parts.symbols.all_about(symbol).unwrap_or_default()
    }
}
