//! The names in a text that is not run.

mod fields;

use std::ops::Range;

use ampersat_archive::job;
use ampersat_core::SourceId;
use ampersat_core::index::{Access, Home, Indexer, Sort, Spelling};
use foldhash::HashMap;

use crate::editing::{Reading, Role, Row};
use crate::operations::meaning::{Directive, Instruction, Meaning};
use crate::operations::table::{MACRO_TAG, universal};
use crate::perform::check::OF_Z390;
use crate::source::alphabet::{Alphabet, upper};
use crate::source::fields::{Head, operands, word};
use crate::source::key::Key;
use crate::source::located::Located;
use crate::source::preprocessor::inclusion;
use crate::source::record::{self, Format, Place};
use crate::source::scan::{self, Syntax};

/// A definition whose MEND is still to come.
struct Definition {
    block: usize,
    has_prototype: bool,
    /// The numbers of the mentions that declare its positional parameters.
    positionals: Vec<usize>,
}

struct Reader<'a> {
    indexer: &'a mut Indexer,
    alphabet: Alphabet,
    /// The block of open code.
    outermost: usize,
    definitions: Vec<Definition>,
    /// What the text has made of operation codes so far, by OPSYN or by defining macros.
    changed: HashMap<Key, Meaning>,
    has_ended: bool,
}

pub(crate) fn index(lines: Range<usize>, block: usize, indexer: &mut Indexer) {
    let text = indexer.index().lines.clone();
    let is_job = job::is_job(&text);
    // A job's data need not be assembler.
    indexer.index().blocks[block].is_unsure = is_job;
    let streams = match is_job {
        true => job::controls(&text).filter_map(|control| control.data).collect(),
        false => vec![lines.clone()],
    };
    let alphabet = Alphabet::of(indexer.codepage);
    let (definitions, changed) = Default::default();
    let mut reader =
        Reader { indexer, alphabet, outermost: block, definitions, changed, has_ended: false };
    let mut rows = Vec::with_capacity(lines.len());
    for stream in streams {
        let mut next = Place::of(SourceId::default(), stream).after(0);
        while let Some(place) = next {
            let statement = record::read(&text, place);
            let records = statement.text.records();
            let role;
            // A deck's control lines are no statements.
            (role, next) = match &statement.text {
                _ if statement.is_blank() => (Role::Blank, place.after(records)),
                text if statement.is_comment() || text.starts_with("./") => {
                    (Role::Comment, place.after(records))
                }
                text => reader.statement(place, text),
            };
            rows.push(Row { place, records, role });
        }
    }
    for unended in reader.definitions {
        reader.indexer.index().blocks[unended.block].is_unsure = true;
    }
    let (codepage, limits) = (indexer.codepage, indexer.limits);
    indexer.keep(block, lines, Reading { alphabet, codepage, limits, rows });
}

/// Whether a statement has one of z390's extensions, which assign and branch in other ways.
fn is_of_z390(meaning: Meaning, text: &Located<'_>, head: &Head) -> bool {
    let operation = &text[head.operation.clone()];
    match meaning {
        _ if text.starts_with(":&") || operation.starts_with(":&") => true,
        Meaning::Directive(Directive::Aif) => {
            operands(text, head.operands, Syntax::Expression).text.ends_with(')')
        }
        Meaning::Unknown => OF_Z390.iter().any(|name| name.eq_ignore_ascii_case(operation)),
        _ => false,
    }
}

/// What a statement does with a symbol, and how sure it is that a word is one.
type SymbolUse = (Access, Spelling);

/// What an instruction or a call does with the words in its name field, and in its operands.
fn symbols_in(meaning: Meaning, operation: &str) -> (Option<SymbolUse>, Option<SymbolUse>) {
    use Instruction::*;
    let declared = Some((Access::Declared, Spelling::Written));
    let (read, guessed) =
        (Some((Access::Read, Spelling::Written)), Some((Access::Read, Spelling::Guessed)));
    match meaning {
        Meaning::Instruction(Ainsert | Acontrol | Push | Pop) => (declared, None),
        Meaning::Instruction(External(_)) => (declared, declared),
        Meaning::Instruction(Passive) => match &*upper(operation) {
            "ADATA" | "CEJECT" | "DROP" | "ENTRY" | "SPACE" => (None, read),
            "ALIAS" | "AMODE" | "RMODE" => (read, None),
            "EXITCTL" | "PRINT" | "TITLE" => (None, None),
            "XATTR" => (read, guessed),
            _ => (guessed, guessed),
        },
        _ if meaning.may_be_call() => (Some((Access::Declared, Spelling::Guessed)), guessed),
        _ => (declared, read),
    }
}

impl Reader<'_> {
    fn block(&self) -> usize {
        self.definitions.last().map_or(self.outermost, |definition| definition.block)
    }

    fn meaning(&self, operation: &str) -> Meaning {
        let changed = self.changed.get(&self.alphabet.operation_key(operation)).copied();
        changed.unwrap_or_else(|| universal(operation))
    }

    /// Returns what the statement is, and where the next may be.
    fn statement(&mut self, mut place: Place, text: &Located<'_>) -> (Role, Option<Place>) {
        let (head, mut records) = (Head::of(text), text.records());
        let lines = place.line as usize..place.line as usize + records;
        self.indexer.statement(self.block(), lines.clone());
        let meaning = self.meaning(&text[head.operation.clone()]);
        // What follows END may be notes.
        let may_be_notes = self.has_ended && self.definitions.is_empty();
        self.indexer.block().is_unsure |= may_be_notes || is_of_z390(meaning, text, &head);
        let mut role = Role::Statement(meaning);
        if self.definitions.last().is_some_and(|definition| !definition.has_prototype) {
            role = Role::Prototype;
            self.prototype(text, head);
        } else if let Some(included) = inclusion(text, &head) {
            role = Role::Foreign;
            self.member(&text.slice(included.member));
        } else if let Meaning::Directive(directive) = meaning {
            let operand = &text[word(text, head.operands)];
            self.directive(directive, text, head, lines);
            records += usize::from(directive == Directive::Repro);
            if directive == Directive::Ictl {
                place.format = Format::of_ictl(operand).unwrap_or(place.format);
            }
        } else {
            let language = word(text, head.operands);
            let is_command =
                record::is_command(&text[head.operation.clone()], &text[language.clone()]);
            self.model(meaning, text, head);
            if is_command {
                role = Role::Foreign;
                // The word after EXEC is no symbol.
                self.indexer.index().mentions.pop();
                let rest = text.slice(language.end..text.len());
                self.guess_symbols(&rest, |before, depth| depth > 0 || before.ends_with(':'));
            }
        }
        (role, place.after(records))
    }

    fn prototype(&mut self, text: &Located<'_>, head: Head) {
        let (name, block) = (text.slice(head.operation), self.block());
        if self.alphabet.is_symbol(&name) {
            self.indexer.name_next(block);
            self.operation(&name, Access::Declared);
            self.changed.insert(self.alphabet.operation_key(&name), Meaning::Unknown);
        }
        let (field, mut positionals) = (operands(text, head.operands, Syntax::Value).text, vec![]);
        let others = scan::split(&field, Syntax::Value).map(|range| field.slice(range));
        for parameter in std::iter::once(text.slice(head.name)).chain(others) {
            let length = parameter.strip_prefix('&').map(|name| self.alphabet.symbol_length(name));
            let Some(length @ 1..) = length else { continue };
            if length + 1 == parameter.len() {
                positionals.push(self.indexer.index().mentions.len());
            }
            self.mention(&parameter, 0..length + 1, (Sort::Parameter, Access::Declared));
            let default = parameter.slice(length + 1..parameter.len());
            self.guess_symbols(&default, |_, _| true);
        }
        self.definitions.pop();
        self.definitions.push(Definition { block, has_prototype: true, positionals });
    }

    fn directive(
        &mut self,
        directive: Directive,
        text: &Located<'_>,
        head: Head,
        lines: Range<usize>,
    ) {
        use Directive::*;
        let (name, expressions) =
            (text.slice(head.name), operands(text, head.operands, Syntax::Expression).text);
        match directive {
            Set(_) | SetByFunction(_) | Aread => self.target(&name, Access::Set, false),
            _ => self.name_field(&name, None),
        }
        match directive {
            Set(_) | SetByFunction(_) | Aif | Ago | Actr | Mhelp => {
                self.expressions(directive, &expressions)
            }
            Declare { global, .. } => scan::split(&expressions, Syntax::Expression)
                .for_each(|range| self.target(&expressions.slice(range), Access::Declared, global)),
            Copy => self.member(&text.slice(word(text, head.operands))),
            Aread => self.indexer.index().rewrites_caller = true,
            Macro => {
                let block = self.indexer.open(self.block(), lines.start);
                self.definitions.push(Definition {
                    block,
                    has_prototype: false,
                    positionals: vec![],
                });
            }
            Mend => {
                self.indexer.running().is_entry = true;
                let ended = self.definitions.pop();
                ended.into_iter().for_each(|ended| self.indexer.close(ended.block, lines.end));
            }
            Mexit => self.indexer.running().falls_through = self.definitions.is_empty(),
            Nothing | Ictl | Iseq | Repro => {}
        }
        if directive == Ago && expressions.starts_with('.') {
            self.indexer.running().falls_through = false;
        }
    }

    fn member(&mut self, name: &Located<'_>) {
        // A branch may lead into the member.
        self.indexer.running().is_entry = true;
        let key = self.alphabet.operation_key(name);
        self.composed(name, &key, (Sort::Member, Access::Read));
    }

    fn operation(&mut self, name: &Located<'_>, access: Access) {
        let key = self.alphabet.operation_key(name);
        let (key, tag) =
            key.strip_suffix(MACRO_TAG).map_or((&*key, 0), |key| (key, MACRO_TAG.len()));
        self.composed(&name.slice(0..name.len() - tag), key, (Sort::Routine, access));
    }

    fn model(&mut self, meaning: Meaning, text: &Located<'_>, head: Head) {
        let (name, operation) = (text.slice(head.name), text.slice(head.operation));
        let field = match meaning.has_no_operands() {
            true => text.slice(0..0),
            false => operands(text, head.operands, Syntax::Model).text,
        };
        let is_call = meaning.may_be_call();
        let (of_name, of_operands) = symbols_in(meaning, &operation);
        if meaning == Meaning::Instruction(Instruction::Opsyn) {
            return self.synonym(&name, &field);
        }
        self.name_field(&name, of_name);
        match meaning {
            Meaning::Instruction(Instruction::Ainsert) => {
                self.indexer.index().rewrites_caller = true
            }
            Meaning::Instruction(Instruction::End) => self.has_ended |= self.definitions.is_empty(),
            _ if is_call => self.operation(&operation, Access::Called),
            _ => {}
        }
        for range in scan::split(&field, Syntax::Model) {
            let operand = field.slice(range);
            let length = self.alphabet.symbol_length(&operand);
            let has_keyword = is_call && length > 0 && operand[length..].starts_with('=');
            if has_keyword && !operation.contains('&') {
                let callee = self.alphabet.operation_key(&operation);
                let keyword = self.mention(&operand, 0..length, (Sort::Parameter, Access::Set));
                keyword.name = format!("&{}", keyword.name).into();
                keyword.home = Home::Callee(callee.trim_end_matches(MACRO_TAG).into());
            }
            let start = if has_keyword { length + 1 } else { 0 };
            self.operand(meaning, of_operands, &operand.slice(start..operand.len()));
        }
    }

    fn synonym(&mut self, new: &Located<'_>, old: &Located<'_>) {
        let meaning = self.meaning(old);
        self.operation(new, Access::Declared);
        if meaning.may_be_call() && &**old != "," {
            self.operation(old, Access::Read);
        }
        self.changed.insert(self.alphabet.operation_key(new), meaning);
    }
}
