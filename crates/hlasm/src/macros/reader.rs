//! Reading a macro definition. Its body is only indexed; a statement is lowered when it runs.

use std::ops::Range;
use std::rc::Rc;

use ampersat_core::{Context, Message, Position, Speller, TextValue, cost, inner};

use super::body::{Body, BodyStatement, Draft};
use super::call::Calls;
use super::definition::{Lasting, Macro, Macros, Parameter};
use super::scope::Scopes;
use super::system;
use crate::library::Purpose;
use crate::library::copy::Wanted;
use crate::library::gaps::NO_MACRO;
use crate::operations::Operations;
use crate::operations::meaning::Directive;
use crate::operations::table::MACRO_TAG;
use crate::problem::Problem;
use crate::settings::{Settings, Switch};
use crate::source::alphabet::{Alphabet, is_too_long, upper};
use crate::source::definitions;
use crate::source::fields;
use crate::source::key::Key;
use crate::source::labels::{Labels, Targets};
use crate::source::located::Located;
use crate::source::open_code::OpenCode;
use crate::source::preprocessor::inclusion;
use crate::source::record::{self, Place, Written};
use crate::source::scan::{self, Syntax};
use crate::source::syntax::{self, Rule};

/// Where the statements of a definition come from.
#[derive(Clone, Copy)]
pub(crate) enum Cursor {
    OpenCode(Position),
    Body { outer: usize, index: usize },
    Member(Option<Place>),
}

/// The statements after MACRO, with the members that they copy.
struct Reader {
    cursor: Cursor,
    copies: Vec<(String, Option<Place>)>,
    passed: usize,
    /// Each member that a COPY has brought, which other libraries may answer otherwise.
    copied: Vec<(String, Place)>,
    /// Whether anything else was read that another module may read otherwise.
    is_of_module: bool,
    /// What was passed, if the listing is to show it.
    written: Option<Vec<Written>>,
}

impl Reader {
    fn new(cursor: Cursor, cx: &Context) -> Reader {
        let is_listed = matches!(cursor, Cursor::OpenCode(_)) && inner::wants_listing(cx);
        let written = is_listed.then(Vec::new);
        let (copies, copied) = Default::default();
        Reader { cursor, copies, passed: 0, copied, is_of_module: false, written }
    }
}

/// The parts that reading a definition touches.
pub(crate) struct Definer<'a> {
    pub(crate) alphabet: Alphabet,
    pub(crate) settings: &'a Settings,
    pub(crate) speller: &'a Speller,
    pub(crate) open: &'a OpenCode,
    pub(crate) labels: &'a mut Labels,
    pub(crate) operations: &'a mut Operations,
    pub(crate) macros: &'a mut Macros,
    pub(crate) scopes: &'a mut Scopes,
}

impl Definer<'_> {
    #[inline(always)]
    fn peek(&self, reader: &mut Reader) -> Option<Place> {
        while let Some((_, rest)) = reader.copies.last() {
            if rest.is_some() {
                return *rest;
            }
            reader.copies.pop();
        }
        match reader.cursor {
            Cursor::OpenCode(position) => self.open.place(position),
            Cursor::Body { outer, index } => {
                self.macros[outer].body.at_index(index).map(|at| at.place)
            }
            Cursor::Member(place) => place,
        }
    }

    #[inline(always)]
    fn pass(&self, reader: &mut Reader, records: usize) {
        reader.passed += 1;
        if reader.written.is_some()
            && let (Some(place), Cursor::OpenCode(position)) = (self.peek(reader), reader.cursor)
        {
            let is_copied =
                !reader.copies.is_empty() || self.open.copying(position).next().is_some();
            reader.written.get_or_insert_default().push(Written { place, records, is_copied });
        }
        match (reader.copies.last_mut(), &mut reader.cursor) {
            (Some((_, rest)), _) | (None, Cursor::Member(rest)) => {
                *rest = rest.and_then(|at| at.after(records))
            }
            (None, Cursor::OpenCode(position)) => *position = self.open.advance(*position, records),
            (None, Cursor::Body { index, .. }) => *index += 1,
        }
    }

    /// The next statement that is no comment, which is not passed yet.
    fn skip_comments(&self, reader: &mut Reader, cx: &Context) -> Option<Place> {
        loop {
            let place = self.peek(reader)?;
            let statement = record::read(cx.lines(place.source), place);
            if !statement.is_comment() && !statement.is_blank() {
                return Some(place);
            }
            self.pass(reader, statement.text.records());
        }
    }

    /// Reads the definition that follows MACRO. It returns the macro's index, unless the macro
    /// has no usable name, and where the definition ends.
    pub(crate) fn read_definition(
        &mut self,
        cursor: Cursor,
        problems: &mut Vec<Message>,
        cx: &mut Context,
    ) -> (Option<usize>, Cursor) {
        let mut reader = Reader::new(cursor, cx);
        (self.read_from(&mut reader, problems, cx), reader.cursor)
    }

    fn read_from(
        &mut self,
        reader: &mut Reader,
        problems: &mut Vec<Message>,
        cx: &mut Context,
    ) -> Option<usize> {
        let Some(prototype) = self.skip_comments(reader, cx) else {
            problems.push(Problem::Misplaced("MACRO is not followed by a prototype").into());
            return None;
        };
        let mut definition = Macro::new(cx.new_routine(true), self.scopes.add());
        let records = self.read_prototype(prototype, reader, &mut definition, problems, cx);
        let shared = match reader.cursor {
            Cursor::Body { outer, index } => {
                let body = self.macros[outer].body.inner(index, self.operations.edition());
                body.map(|body| (Cursor::Body { outer, index: body.indices().end }, body))
            }
            _ => None,
        };
        if let Some((end, body)) = shared {
            (reader.cursor, definition.body) = (end, body);
            self.note_labels(&mut definition, problems, cx);
        } else {
            self.pass(reader, records);
            definition.body = self.read_body(reader, &mut definition.labels, problems, cx);
        }
        definition.statements = reader.passed;
        definition.written = reader.written.take().unwrap_or_default();
        if !definition.body.has_mend() {
            problems
                .push(Problem::Misplaced("the macro definition has no MEND").at(prototype.span()));
        }

        // A limit met here stops the run by itself.
        let _ = cx.spend(cost::DEFINITION + cost::LINE_OF_TEXT * definition.body.size());
        let is_named = !definition.name.is_empty();
        let index = self.macros.add(definition);
        is_named.then_some(index)
    }

    /// Returns the number of the prototype's records.
    fn read_prototype(
        &mut self,
        place: Place,
        reader: &mut Reader,
        definition: &mut Macro,
        problems: &mut Vec<Message>,
        cx: &mut Context,
    ) -> usize {
        let lines = cx.lines(place.source).clone();
        let statement = record::read_in_full(&lines, place, self.settings.has(Switch::Dbcs));
        let text = &statement.text;
        let head = fields::prototype_head(text, place);
        problems.extend(statement.problems.iter().cloned());

        let name = &text[head.operation.clone()];
        match self.alphabet.is_symbol(name) {
            true => definition.name = (*self.alphabet.operation_key(name)).into(),
            false => {
                problems.push(Problem::InvalidMacroName(name.into()).at(text.span(head.operation)))
            }
        }
        if !head.name.is_empty() && !text.starts_with('.') {
            let parameter = self.read_parameter(&text.slice(head.name), definition.scope, cx);
            definition.name_parameter =
                parameter.map_err(|error| problems.push(error)).ok().map(|found| found.0);
        }
        let operands = fields::operands(text, head.operands, Syntax::Value);
        reader.is_of_module |= fields::slip_message(operands.slip, false).is_some();
        let slip = operands.slip.filter(|_| self.settings.has(Switch::FlagCont));
        problems.extend(fields::slip_message(slip, false));
        problems.extend(operands.open_string.map(|span| Problem::OpenString.at(span)));
        for range in scan::split(&operands.text, Syntax::Value).filter(|range| !range.is_empty()) {
            let operand = operands.text.slice(range);
            match self.read_parameter(&operand, definition.scope, cx) {
                Ok((parameter, Some(default))) => {
                    let lone = unpaired_ampersand(&default);
                    let value =
                        TextValue::new(&default[..lone.unwrap_or(default.len())], cx.codepage());
                    definition.keywords.push((parameter, value));
                    if let Some(lone) = lone {
                        let at = operand.len() - default.len() + lone;
                        problems.push(Problem::AmpersandInDefault.at(operand.span(at..at + 1)));
                        break;
                    }
                }
                Ok((parameter, None)) => definition.positionals.push(Some(parameter)),
                Err(problem) => {
                    problems.push(problem);
                    definition.positionals.push(None);
                }
            }
        }
        definition.index_keywords();
        text.records()
    }

    /// A parameter, and its default if it is a keyword.
    fn read_parameter(
        &mut self,
        text: &Located<'_>,
        scope: usize,
        cx: &mut Context,
    ) -> Result<(Parameter, Option<Box<str>>), Message> {
        let invalid = || Problem::InvalidParameter(text.to_string()).at(text.whole());
        let tree = syntax::parse(Rule::parameter, text, self.alphabet, &cx.options().limits)
            .map_err(|_| invalid())?;
        let mut parts = tree.pairs();
        let name = upper(parts.next().ok_or_else(invalid)?.as_str());
        let default =
            parts.find(|part| part.as_rule() == Rule::default).map(|part| part.as_str().into());
        let spelling = ["&", &name].concat();
        let problem = match () {
            () if is_too_long(&name, 1) => Problem::VariableTooLong,
            () if system::is_reserved(&spelling) => Problem::SystemParameter(spelling),
            () => match self.scopes.add_parameter(scope, &spelling, cx) {
                Some(variable) => {
                    return Ok((Parameter { name: Key::of(&name), variable }, default));
                }
                None => Problem::DuplicateParameter(spelling),
            },
        };
        Err(problem.at(text.whole()))
    }

    /// Finds the sequence symbols of a body that was read as part of an outer definition.
    fn note_labels(&mut self, definition: &mut Macro, problems: &mut Vec<Message>, cx: &Context) {
        let mut positions = definition.body.positions();
        while let Some(position) = positions.next()
            && let Some(BodyStatement { place, directive }) = definition.body.get(position)
        {
            let statement = record::read(cx.lines(place.source), place);
            let name = statement.text.slice(self.operations.head(&statement.text, place).name);
            if !statement.is_comment() && name.starts_with('.') {
                problems
                    .extend(self.labels.note(&name, position, Some(&mut definition.labels)).err());
            }
            if directive == Some(Directive::Repro) {
                positions.next();
            }
        }
    }

    /// Reads up to MEND, and notes the sequence symbols.
    fn read_body(
        &mut self,
        reader: &mut Reader,
        labels: &mut Targets,
        problems: &mut Vec<Message>,
        cx: &mut Context,
    ) -> Body {
        let records = match reader.cursor {
            Cursor::Member(Some(first)) => first.limit - first.line,
            _ => 0,
        };
        let mut draft = Draft::with_room(records as usize);
        while let Some(place) = self.peek(reader).filter(|_| cx.spend(cost::PASS).is_ok()) {
            let lines = Rc::clone(cx.lines(place.source));
            let statement = record::read(&lines, place);
            let text = &statement.text;
            let in_copy = !reader.copies.is_empty();
            self.pass(reader, text.records());
            if statement.is_comment() {
                if text.starts_with('*') || !statement.problems.is_empty() {
                    draft.push(place, None);
                }
                continue;
            }
            let head = self.operations.head(text, place);
            let operation = self.alphabet.operation_key(&text[head.operation.clone()]);
            let directive = self.operations.directive(&operation);
            let by_copy = directive == Some(Directive::Copy);
            let member = self.operations.libraries().named_member(text, &head, by_copy);
            let is_external =
                |at: &Range<usize>| self.operations.libraries().is_external_text(&text[at.clone()]);
            reader.is_of_module |=
                inclusion(text, &head).is_some() || member.as_ref().is_some_and(is_external);
            let member = member.filter(|at| !is_external(at));
            if let Some(position) =
                draft.position().filter(|_| text[head.name.clone()].starts_with('.'))
            {
                let name = text.slice(head.name);
                problems.extend(self.labels.note(&name, position, Some(labels)).err());
            }
            if let Some(member) = member {
                let operand = text.slice(member);
                let active = reader.copies.iter().map(|(name, _)| name.clone()).collect();
                let (wanted, libraries) =
                    (Wanted { name: &operand, by_copy }, self.operations.libraries_mut());
                match libraries.find_copy(wanted, active, false, self.speller, cx) {
                    Ok((name, first)) => {
                        reader.copied.push((name.clone(), first));
                        reader.copies.push((name, first.after(0)));
                    }
                    Err(problem) => problems.push(problem.at(operand.whole())),
                }
                continue;
            }
            if draft.push(place, directive) {
                problems.extend(in_copy.then(|| Problem::MendInCopy.at(place.span())));
                break;
            }
            if let (Some(Directive::Repro), Some(place)) = (directive, self.peek(reader)) {
                draft.push(place, None);
                self.pass(reader, 1);
                // A limit met here ends the loop.
                let _ = cx.spend(cost::PASS);
            }
        }
        draft.finish(self.operations.edition())
    }

    /// Defines an operation from the library, if it is unknown and a library has it.
    #[inline]
    pub(crate) fn load_macro(&mut self, operation: usize, cx: &mut Context) -> Result<(), Message> {
        if self.operations.begin_search(operation) { self.search(operation, cx) } else { Ok(()) }
    }

    #[inline(never)]
    fn search(&mut self, operation: usize, cx: &mut Context) -> Result<(), Message> {
        let member = self.operations.name(operation);
        let member = member.strip_suffix(MACRO_TAG).unwrap_or(&member);
        let Some(first) =
            self.operations.libraries_mut().find(member, Purpose::Macro, false, cx)?
        else {
            return Ok(());
        };
        if let Some(definition) = self.recall(member, first, cx) {
            self.operations.define_library_macro(member, definition, cx);
            return Ok(());
        }
        let start = definitions::start(cx.lines(first.source), first);
        // A program may have the name of the external macro that it calls.
        if start.is_none() && self.operations.libraries().is_declared_external(&Key::of(member)) {
            return Ok(());
        }
        cx.note_member(member, first.source);
        let file = format!("it was read from {}", cx.source_name(first.source));
        let start = start.ok_or_else(|| {
            let message = Message::from(Problem::NotAMacro(member.to_string()))
                .for_lack_of(member, &NO_MACRO)
                .hint(&file);
            let hidden = self.operations.libraries().hiding_hint(member, cx);
            hidden.into_iter().fold(message, Message::hint)
        })?;

        let (mut problems, mut reader) = (Vec::new(), Reader::new(Cursor::Member(start), cx));
        let index = self.read_from(&mut reader, &mut problems, cx);
        reader.is_of_module |= !problems.is_empty();
        problems.into_iter().for_each(|problem| cx.report(problem));
        match index.map(|index| (index, &self.macros[index].name)) {
            Some((index, name)) if **name == *member => {
                self.keep(index, first, reader, cx);
                self.operations.define_library_macro(member, index, cx)
            }
            Some((_, name)) => {
                let problem =
                    Problem::OtherMacro { member: member.to_string(), defined: name.to_string() };
                return Err(Message::from(problem).hint(file));
            }
            None => {}
        }
        Ok(())
    }

    /// Whether records are read as in any module that has changed nothing about that.
    fn reads_as_usual(&self) -> bool {
        self.operations.edition() == 0 && !self.settings.has(Switch::Dbcs)
    }

    /// Lets the macro that was just read from a member serve later modules, if it can.
    fn keep(&mut self, definition: usize, member: Place, reader: Reader, cx: &Context) {
        let mut members = reader.copied.iter().map(|&(_, first)| first).chain([member]);
        if self.reads_as_usual()
            && !reader.is_of_module
            && members.all(|first| inner::is_member(cx, first.source))
        {
            self.scopes.let_last(self.macros[definition].scope);
            self.macros
                .lasting
                .insert(member, Lasting { definition, copies: reader.copied.into() });
        }
    }

    /// The definition that an earlier module has read from a member, if this one would read the
    /// same. The members are then noted as reading would note them.
    fn recall(&mut self, name: &str, member: Place, cx: &mut Context) -> Option<usize> {
        let Lasting { definition, copies } = self.macros.lasting.get(&member)?.clone();
        if !self.reads_as_usual() || *self.macros[definition].name != *name {
            return None;
        }
        let libraries = self.operations.libraries_mut();
        for (name, first) in &*copies {
            libraries.find(name, Purpose::Copy, true, cx).ok()?.filter(|now| now == first)?;
        }
        cx.note_member(name, member.source);
        for (name, _) in &*copies {
            let wanted = Wanted { name, by_copy: true };
            libraries.find_copy(wanted, Vec::new(), false, self.speller, cx).ok()?;
        }
        // A limit met here stops the run by itself.
        let _ = cx.spend(cost::DEFINITION + cost::NAME * copies.len());
        Some(definition)
    }
}

fn unpaired_ampersand(text: &str) -> Option<usize> {
    let mut ampersands = text.match_indices('&').map(|(at, _)| at);
    loop {
        let first = ampersands.next()?;
        if ampersands.next() != Some(first + 1) {
            return Some(first);
        }
    }
}

/// Puts a definition of the source in force under its name.
pub(crate) fn define(
    name: &str,
    index: usize,
    macros: &Macros,
    operations: &mut Operations,
    calls: &mut Calls,
    cx: &mut Context,
) {
    operations.define_macro(name, index, cx);
    if calls.depth() == 0 {
        calls.numbering_mut().count_read(macros[index].statements);
    }
}
