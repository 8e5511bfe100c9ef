//! Variable symbols: reading them, substituting them, and their attributes.

mod watched;

use std::ops::Range;

use ampersat_core::ir::{Int, IntOp, Operand, Text, Var};
use ampersat_core::{Message, Span, inner};

use super::Lowering;
use crate::lower::Lowered;
use crate::lower::effect::{Action, Dynamic};
use crate::macros::argument::{Piece, Provenance, Subscripted, Whole};
use crate::macros::scope::Slot;
use crate::macros::system::System;
use crate::problem::Problem;
use crate::source::alphabet::is_too_long;
use crate::source::key::Key;
use crate::source::syntax::{Pair, Rule};
use crate::symbols::attributes::Measure;

/// A variable symbol as it is written.
pub(in crate::lower) struct Spelled<'a, 'p> {
    /// The name with its ampersand; empty for a created symbol.
    pub(in crate::lower) name: &'a str,
    pub(in crate::lower) created: Option<Text>,
    pub(in crate::lower) subscripts: Option<Pair<'p>>,
    span: Span,
}

/// A variable symbol in a text, or something else that the grammar has found there.
pub(in crate::lower) enum Reference<'p> {
    /// Only a name, and perhaps the period that ends it.
    Plain(Range<usize>),
    Parsed(Pair<'p>),
}

/// What a name means.
#[derive(Clone, Copy)]
enum Binding {
    Parameter(Var<Text>),
    Set(Slot),
    System(System),
    Created(Text),
    Undeclared,
}

/// What a reference gives.
#[derive(Clone, Copy)]
enum Read {
    Set(Operand),
    /// A macro operand, which may be a whole one, or an entry of one.
    Operand(Text, Option<Whole>),
    System(Text, System),
    Created(Dynamic),
    /// It was wrong, and has been reported.
    Nothing,
}

impl<'a> Lowering<'a, '_> {
    #[inline(always)]
    fn plainly_spelled<'p>(&self, at: Range<usize>) -> Spelled<'a, 'p> {
        let source: &'a str = self.source;
        let name = &source[at.start..at.end - usize::from(source.as_bytes()[at.end - 1] == b'.')];
        Spelled { name, created: None, subscripts: None, span: self.source.span(at) }
    }

    pub(in crate::lower) fn spelled<'p>(&mut self, variable: Pair<'p>) -> Lowered<Spelled<'a, 'p>> {
        let outer = variable.range();
        let mut spelled = self.plainly_spelled(outer.clone());
        let parts = spelled.name.ends_with(')').then(|| variable.into_inner());
        for part in parts.into_iter().flatten() {
            let inner = part.range();
            spelled.name = &spelled.name[..spelled.name.len().min(inner.start - outer.start)];
            match part.as_rule() {
                Rule::created => spelled.created = Some(self.between_delimiters(part, false)?),
                _ => spelled.subscripts = Some(part),
            }
        }
        self.b.at(spelled.span);
        Ok(spelled)
    }

    /// The text of a string or of a created name, with its variables replaced.
    pub(super) fn between_delimiters(&mut self, pair: Pair<'_>, string: bool) -> Lowered<Text> {
        let (outer, references) = (pair.range(), pair.into_inner().map(Reference::Parsed));
        Ok(self.substitute(outer.start + 1..outer.end - 1, references, string, drop)?.0)
    }

    fn subscripts(&mut self, subscripts: Option<Pair<'_>>) -> Lowered<Vec<Int>> {
        subscripts
            .into_iter()
            .flat_map(Pair::into_inner)
            .map(|subscript| self.int(subscript))
            .collect()
    }

    pub(in crate::lower) fn only_subscript(
        &mut self,
        subscripts: Option<Pair<'_>>,
    ) -> Lowered<Option<Int>> {
        let Some(subscripts) = subscripts else { return Ok(None) };
        let span = self.span(subscripts);
        match self.subscripts(Some(subscripts))?[..] {
            [only] => Ok(Some(only)),
            _ => Err(Problem::SeveralSubscripts.at(span)),
        }
    }

    fn binding(&mut self, spelled: &Spelled<'_, '_>) -> Lowered<Binding> {
        if let Some(name) = spelled.created {
            return Ok(Binding::Created(name));
        }
        if is_too_long(spelled.name, 0) {
            return Err(Problem::VariableTooLong.into());
        }
        let key = Key::of(spelled.name);
        let scopes = &mut *self.names.scopes;
        if let Some(parameter) = scopes.parameter(&key) {
            return Ok(Binding::Parameter(parameter));
        }
        if inner::is_aside(self.b) && scopes.preset_declaration(&key).is_none() {
            return Ok(self.watched_binding(&key));
        }
        let name = scopes.written(&key, self.b);
        let system = System::named(spelled.name)
            .filter(|system| !scopes.is_open_code() || !system.is_local());
        let slot = scopes.slot(name, self.b);
        if slot.is_some() && system.is_some() {
            inner::for_this_module(self.b);
        }
        Ok(match (slot, system) {
            (Some(slot), None) => Binding::Set(slot),
            (Some(slot), Some(_)) if scopes.shadows(name) => Binding::Set(slot),
            (_, Some(system)) => Binding::System(system),
            (None, None) => match scopes.preset_declaration(&key) {
                Some(declaration) => {
                    self.b.run_once();
                    Binding::Set(scopes.declare(name, declaration, self.b))
                }
                None => Binding::Undeclared,
            },
        })
    }

    fn read(&mut self, variable: Pair<'_>) -> Lowered<Read> {
        let spelled = self.spelled(variable)?;
        self.read_spelled(spelled)
    }

    #[inline]
    fn read_spelled(&mut self, spelled: Spelled<'_, '_>) -> Lowered<Read> {
        self.b.at(spelled.span);
        let binding = self.binding(&spelled).map_err(|problem| problem.at(spelled.span))?;
        self.read_bound(binding, spelled)
    }

    #[inline(always)]
    fn read_bound(&mut self, binding: Binding, spelled: Spelled<'_, '_>) -> Lowered<Read> {
        match (binding, &spelled.subscripts) {
            (Binding::Set(Slot::Scalar(variable)), None) => Ok(Read::Set(variable.get())),
            _ => self.read_other(binding, spelled),
        }
    }

    /// Reads whatever is no scalar SET symbol.
    #[inline(never)]
    fn read_other(&mut self, binding: Binding, spelled: Spelled<'_, '_>) -> Lowered<Read> {
        let name = || spelled.name.to_ascii_uppercase();
        let takes_several =
            matches!(binding, Binding::Parameter(_) | Binding::System(_) | Binding::Undeclared);
        let subscripts = match takes_several {
            true => self.subscripts(spelled.subscripts)?,
            false => Vec::from_iter(self.only_subscript(spelled.subscripts)?),
        };
        self.b.at(spelled.span);
        let index = subscripts.first().copied();
        let problem = match (binding, index) {
            (Binding::Set(Slot::Array(array)), Some(index)) => {
                return Ok(Read::Set(self.b.element(array, index)));
            }
            (Binding::Set(slot), _) => {
                Problem::ReferenceSubscript { name: name(), is_array: slot.is_array() }.into()
            }
            (Binding::Parameter(_) | Binding::System(System::List), _) => {
                let path = self.subscripted(binding, subscripts);
                return Ok(self.read_operand(path));
            }
            (Binding::System(variable @ System::Mac), _) => {
                let level = subscripts.last().copied();
                return Ok(Read::System(self.system(variable, level).get(), variable));
            }
            (Binding::System(variable), _) => {
                let value = self.system(variable, None);
                if !subscripts.is_empty() {
                    self.act(Action::KeepIfFirst(subscripts, value));
                }
                return Ok(Read::System(value.get(), variable));
            }
            (Binding::Created(name), index) => {
                let result = Dynamic {
                    is_text: self.b.bool_result(),
                    is_missing: self.b.bool_result(),
                    number: self.b.int_result(),
                    text: self.b.text_result(),
                };
                self.act(Action::LoadCreated { name, index, result });
                return Ok(Read::Created(result));
            }
            (Binding::Undeclared, _) => self.undeclared(name()),
        };
        self.b.diagnose(problem);
        Ok(Read::Nothing)
    }

    fn undeclared(&self, name: String) -> Message {
        let hint = match System::named(&name) {
            Some(_) => Some("this system variable exists only inside a macro"),
            None => self.names.scopes.is_global(&name).then_some(
                "a global has this name, but each scope that uses it must declare it with GBLx",
            ),
        };
        let near = || self.names.speller.hint(&name, self.names.scopes.declared(self.b));
        let hint = hint.map(str::to_owned).or_else(near);
        hint.into_iter().fold(Problem::Undeclared(name).into(), Message::hint)
    }

    fn system(&mut self, variable: System, index: Option<Int>) -> Var<Text> {
        let result = self.b.text_result();
        self.act(Action::System { variable, index, result });
        result
    }

    /// The operand or entry that a parameter, or else `&SYSLIST`, names with these subscripts.
    fn subscripted(&mut self, binding: Binding, mut subscripts: Vec<Int>) -> Subscripted {
        let whole = match binding {
            Binding::Parameter(parameter) => Whole::Parameter(parameter),
            _ if subscripts.is_empty() => {
                self.b.diagnose(Problem::SyslistSubscript);
                Whole::Syslist(self.b.int(1))
            }
            _ => Whole::Syslist(subscripts.remove(0)),
        };
        Subscripted { whole, subscripts }
    }

    fn read_operand(&mut self, path: Subscripted) -> Read {
        let text = match path.whole {
            _ if !path.subscripts.is_empty() => {
                let result = self.b.text_result();
                self.act(Action::Entry(path, result));
                return Read::Operand(result.get(), None);
            }
            Whole::Parameter(parameter) => parameter.get(),
            Whole::Syslist(position) => self.system(System::List, Some(position)).get(),
        };
        Read::Operand(text, Some(path.whole))
    }

    /// A variable as a term. Its characters are read as one number.
    pub(in crate::lower) fn number(&mut self, variable: Pair<'_>) -> Lowered<Operand> {
        Ok(match self.read(variable)? {
            Read::Set(Operand::Text(text)) | Read::Operand(text, _) | Read::System(text, _) => {
                self.b.to_int(text).into()
            }
            Read::Set(number) => number,
            Read::Created(value) => {
                let block = self.b.case(value.is_text.get());
                self.b.store(value.number, value.text.get());
                self.b.end(block);
                value.number.get().into()
            }
            Read::Nothing => self.b.int(0).into(),
        })
    }

    fn characters(&mut self, read: Read) -> Text {
        match read {
            Read::Set(value) => self.b.to_text(value),
            Read::Operand(text, _) | Read::System(text, _) => text,
            Read::Created(value) => {
                let block = self.b.case(!value.is_text.get());
                self.b.store(value.text, value.number.get());
                self.b.end(block);
                value.text.get()
            }
            Read::Nothing => self.b.text(""),
        }
    }

    /// The text of a range with its variables replaced, and where its start comes from.
    /// In a `string`, two apostrophes are one. `note` is told each piece.
    pub(in crate::lower) fn substitute<'p>(
        &mut self,
        within: Range<usize>,
        references: impl Iterator<Item = Reference<'p>>,
        string: bool,
        mut note: impl FnMut(Piece),
    ) -> Lowered<(Text, Provenance)> {
        let source: &str = self.source;
        let (base, mut provenance, mut from) =
            (self.names.pieces.len(), Provenance::Written, within.start);
        let literal = |l: &mut Self, range: Range<usize>| {
            let text = match &source[range] {
                "" => return None,
                text if string && text.contains('\'') => l.b.text(&text.replace("''", "'")),
                text => l.b.text(text),
            };
            l.names.pieces.push(text);
            Some(Piece::Written(text))
        };
        for reference in references {
            let (at, spelled) = match reference {
                Reference::Plain(at) => (at.clone(), self.plainly_spelled(at)),
                Reference::Parsed(pair) if pair.as_rule() == Rule::variable => {
                    (pair.range(), self.spelled(pair)?)
                }
                Reference::Parsed(pair) if pair.as_rule() == Rule::lone_ampersand => {
                    self.b.diagnose(Problem::LoneAmpersand.at(self.span(pair)));
                    continue;
                }
                Reference::Parsed(_) => continue,
            };
            literal(self, from..at.start).into_iter().for_each(&mut note);
            let read = self.read_spelled(spelled)?;
            provenance = match read {
                _ if self.names.pieces.len() > base => provenance,
                Read::Operand(_, whole) => whole.map_or(Provenance::Written, Provenance::Passed),
                _ => Provenance::SetSymbol,
            };
            let text = self.characters(read);
            if !string && self.b.is_observed() {
                let name = source[at.clone()].trim_end_matches('.');
                self.act(Action::Substituted(name.into(), text));
            }
            self.names.pieces.push(text);
            note(Piece::Substituted(text));
            from = at.end;
        }
        literal(self, from..within.end).into_iter().for_each(note);
        self.b.at(self.source.span(within));
        let text = self.b.join(&self.names.pieces[base..]);
        self.names.pieces.truncate(base);
        Ok((text, provenance))
    }

    pub(in crate::lower) fn attribute(
        &mut self,
        attribute: Pair<'_>,
        look_ahead: bool,
    ) -> Lowered<Operand> {
        let (letter, span) =
            (attribute.as_str().as_bytes()[0].to_ascii_uppercase(), self.span(attribute));
        let missing = || {
            Problem::Operand(format!("{}' needs a variable symbol", char::from(letter))).at(span)
        };
        let subject = attribute.into_inner().next().ok_or_else(missing)?;
        let read = match (subject.as_rule(), letter) {
            (Rule::variable, b'N') => return self.count(subject).map(Operand::from),
            (Rule::variable, _) => self.read(subject)?,
            (_, b'K' | b'N') => return Err(missing()),
            // Conditional assembly takes no storage, so the location counter has the length 1.
            (Rule::here, b'L') => return Ok(self.b.int(1).into()),
            _ => Read::Operand(self.b.text(subject.as_str()), None),
        };
        self.b.at(span);
        let measure = match (letter, read) {
            (b'T', Read::Set(Operand::Int(_) | Operand::Bool(_))) => {
                return Ok(self.b.text("N").into());
            }
            (b'T', Read::Nothing) => return Ok(self.b.text("U").into()),
            (b'K' | b'T' | b'O', _) => return Ok(self.describe(letter, read, look_ahead)),
            (b'L', _) => Measure::Length,
            (b'S', _) => Measure::Scale,
            (b'I', _) => Measure::Integer,
            _ => Measure::Defined,
        };
        if let Read::Set(Operand::Int(_) | Operand::Bool(_)) = read {
            self.b.diagnose(Problem::AttributeOfNumber(measure.letter()));
        }
        if let Read::Set(Operand::Int(_) | Operand::Bool(_)) | Read::Nothing = read {
            return Ok(self.b.int(0).into());
        }
        let (value, result) = (self.characters(read), self.b.int_result());
        self.act(Action::Measure(measure, value, result));
        Ok(result.get().into())
    }

    /// K', T' or O'.
    fn describe(&mut self, letter: u8, read: Read, look_ahead: bool) -> Operand {
        let mut value = self.characters(read);
        if letter == b'K' {
            return self.b.length(value).into();
        }
        if let (b'T', Read::Created(created)) = (letter, read) {
            let mark = self.b.text("?");
            let block = self.b.case(created.is_missing.get());
            self.b.store(created.text, mark);
            self.b.end(block);
        }
        if let (b'T', Read::System(_, variable)) = (letter, read)
            && !variable.is_numeric()
        {
            // Such a value names no symbol and is no number: only whether it is null counts.
            let (mark, length) = (self.b.text("?"), self.b.length(value));
            value = self.b.repeat(mark, length);
        }
        let result = self.b.text_result();
        self.act(if letter == b'T' {
            Action::TypeOf { value, look_ahead, result }
        } else {
            Action::OperationKind(value, result)
        });
        result.get().into()
    }

    /// N'.
    fn count(&mut self, variable: Pair<'_>) -> Lowered<Int> {
        let spelled = self.spelled(variable)?;
        let binding = self.binding(&spelled).map_err(|problem| problem.at(spelled.span))?;
        let result = self.b.int_result();
        let action = match (binding, spelled.subscripts.is_some()) {
            (Binding::Set(Slot::Array(array)), false) => return Ok(self.b.highest(array)),
            (Binding::System(System::List), false) => Action::CountOperands(result),
            (Binding::System(System::Mac), false) => {
                let depth = self.system(System::Nest, None).get();
                let (depth, open_code) = (self.b.to_int(depth), self.b.int(1));
                return Ok(self.b.arithmetic(IntOp::Add, depth, open_code));
            }
            (Binding::Created(name), false) => Action::CountCreated(name, result),
            (Binding::Parameter(_) | Binding::System(System::List), _) => {
                let subscripts = self.subscripts(spelled.subscripts)?;
                self.b.at(spelled.span);
                Action::CountEntries(self.subscripted(binding, subscripts), result)
            }
            _ => {
                self.read_bound(binding, spelled)?;
                return Ok(self.b.int(0));
            }
        };
        self.act(action);
        Ok(result.get())
    }
}
