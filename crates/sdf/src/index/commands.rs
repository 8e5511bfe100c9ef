//! What each command does with the names in it.

use ampersat_core::index::{Access, Home, Sort, Spelling};
use foldhash::HashSet;

use super::Reader;
use crate::lower::functions::is_bare;
use crate::syntax::abbreviation::abbreviates;
use crate::syntax::commands::Command;
use crate::syntax::head::{arguments, declarations, declared_name, escape_character};
use crate::syntax::lines::{Item, Kind, is_label_character};
use crate::syntax::operands::{Operands, Value};
use crate::syntax::parser::{Rule, parse};
use crate::syntax::template::{Escapes, Form, Template, name_length};
use crate::syntax::words::{self, closed, fold};
use crate::task::{FileName, Readable};

/// The variables of one command.
#[derive(Default)]
pub(super) struct Roles {
    /// Where the operands start.
    pub(super) start: usize,
    pub(super) reads: HashSet<String>,
    /// The variables that it declares or sets, and which of the two it does.
    pub(super) targets: HashSet<String>,
    pub(super) access: Option<Access>,
    is_parameter: bool,
    pub(super) is_global: bool,
    pub(super) is_needed: bool,
}

impl Roles {
    pub(super) fn sort(&self) -> Sort {
        if self.is_parameter { Sort::Parameter } else { Sort::Variable }
    }

    fn read(&mut self, expression: &str, nesting: usize) {
        let Ok(pairs) = parse(Rule::whole_expression, expression, nesting) else { return };
        let is_named = |rule| matches!(rule, Rule::variable | Rule::subscript);
        let named = pairs.flatten().filter(|pair| is_named(pair.as_rule()));
        let names = named.filter_map(|pair| pair.into_inner().next());
        let variables =
            names.filter(|name| name.as_rule() == Rule::name && !is_bare(name.as_str()));
        self.reads.extend(variables.map(|name| name.as_str().to_owned()));
    }
}

impl Reader<'_> {
    pub(super) fn command(&mut self, item: &Item) -> Roles {
        use Command::*;
        let (words, nesting) = (words::split(&item.text), self.indexer.limits.nesting);
        let (text, start) = (fold(words.operands), item.text.len() - words.operands.len());
        let mut roles = Roles { start, ..Roles::default() };
        self.forms(item, &mut roles);
        self.labels(item, start);
        if !words.is_assignment && words.name.contains('&') {
            // It may become any command.
            (self.indexer.block().is_unsure, roles.start) = (true, 0);
        }
        let operands = Operands::parse(&closed(&text), nesting).unwrap_or_default();
        match item.command {
            Some(If | ElseIf | While | Until) => {
                let named =
                    text.split_once('=').filter(|(name, _)| abbreviates(name.trim(), "CONDITION"));
                roles.read(named.map_or(&text, |(_, condition)| condition), nesting);
            }
            Some(command @ (SetVariable | For)) => {
                let target = text.split('=').next().unwrap_or_default().trim();
                match target.contains('&') {
                    true => self.any_name((Sort::Variable, Access::Set)),
                    false => roles.targets.extend([target[..name_length(target, Kind::S)].into()]),
                }
                // A loop needs its variable even if it only counts.
                (roles.access, roles.is_needed) = (Some(Access::Set), command == For);
                let value = operands.all().first().and_then(|first| first.value.as_ref());
                value.into_iter().for_each(|value| roles.read(value.text(), nesting));
            }
            Some(command @ (DeclareVariable | DeclareParameter | ImportVariable)) => {
                self.declaration(command, &operands, &mut roles)
            }
            Some(ShowVariable) if text.is_empty() || text.contains(['*', '/', '<', '&']) => {
                self.any_name((Sort::Variable, Access::Read))
            }
            // Such a procedure shares its variables with another.
            Some(SetProcedureOptions) => {
                self.indexer.block().is_unsure |=
                    operands.anywhere("CALLER").is_some_and(|it| it.is("INCLUDE"))
            }
            Some(CallProcedure | Do | EnterProcedure) => self.call(item, start, &operands),
            Some(IncludeProcedure) => {
                self.indexer.block().is_unsure = true;
                self.call(item, start, &operands);
            }
            _ => {}
        }
        if matches!(item.command, Some(SetProcedureOptions | ModifyProcedureOptions))
            && let Some(Ok(escape)) =
                operands.anywhere("DATA-ESCAPE-CHARACTER").map(escape_character)
        {
            self.escape = escape;
        }
        let is_plain_skip = || operands.all().len() == 1 && !text.contains('&');
        self.indexer.running().falls_through = match item.command {
            Some(Goto | SkipCommands | Skip) => !is_plain_skip(),
            command => !command.is_some_and(Command::ends_procedure),
        };
        roles
    }

    /// The expressions in `&(...)`.
    fn forms(&mut self, item: &Item, roles: &mut Roles) {
        let nesting = self.indexer.limits.nesting;
        let escapes = Escapes { character: '&', kind: self.kind, is_data: false };
        let template = Template::parse(&item.text, escapes, nesting).unwrap_or_default();
        for form in template.innermost().into_iter().filter(|_| self.kind == Kind::S) {
            if let Form::Parentheses(expression) = form {
                roles.read(&fold(expression), nesting);
            }
        }
        if item.text.contains("&(&") {
            self.any_name((Sort::Variable, Access::Read));
        }
    }

    /// The words of the operands that are labels.
    fn labels(&mut self, item: &Item, mut at: usize) {
        let branches = item.command.is_some_and(Command::names_label);
        let is_sure = branches || item.command.is_some_and(Command::closes_block);
        let operands = item.text[at..].to_ascii_uppercase();
        if branches && operands.contains('&') {
            self.any_name((Sort::Label, Access::Read));
        }
        // A command that is not known here may branch too.
        if !is_sure && item.command.is_some() {
            return;
        }
        for piece in operands.split_inclusive(|c| !is_label_character(c)) {
            let word = piece.trim_end_matches(|c| !is_label_character(c));
            if self.labels.contains(word) && !piece.ends_with('=') {
                let start = at - usize::from(item.text[..at].ends_with('.'));
                let label = self.mention(word, (Sort::Label, Access::Read), start..at + word.len());
                label.spelling = if is_sure { Spelling::Written } else { Spelling::Guessed };
            }
            at += piece.len();
        }
    }

    fn declaration(&mut self, command: Command, operands: &Operands, roles: &mut Roles) {
        let is_set_to =
            |name, keyword| operands.anywhere(name).is_some_and(|value| value.is(keyword));
        let variables = || operands.bind_some(["VARIABLE-NAME"]).ok()?[0]?.list().ok();
        roles.is_parameter = command == Command::DeclareParameter;
        let declared = if roles.is_parameter { declarations(operands).ok() } else { variables() };
        let declared = declared.unwrap_or_default();
        let names = declared.iter().filter_map(|declaration| declared_name(declaration).ok());
        roles.targets = names.map(str::to_owned).collect();
        if roles.targets.is_empty()
            || roles.targets.iter().any(|name| name.contains(['&', '*', '/']))
        {
            self.any_name((Sort::Variable, Access::Declared));
        }
        roles.access = Some(Access::Declared);
        roles.is_global = command == Command::ImportVariable || is_set_to("SCOPE", "TASK");
        let is_by_reference = |declaration: &&Value| {
            let transfer =
                declaration.structure().bind_some(["INITIAL-VALUE", "TYPE", "TRANSFER-TYPE"]);
            transfer.is_ok_and(|[.., transfer]| transfer.is_some_and(|it| !it.is("BY-VALUE")))
        };
        roles.is_needed =
            declared.iter().any(is_by_reference) || operands.anywhere("CONTAINER").is_some();
    }

    fn call(&mut self, item: &Item, start: usize, operands: &Operands) {
        let Ok([file, values, name]) =
            operands.bind_some(["FROM-FILE", "PROCEDURE-PARAMETERS", "NAME"])
        else {
            return;
        };
        let Some(file) = file.or(name) else { return };
        let file = match Readable::of(file, &[]) {
            Ok(Readable::List(_)) => return,
            Ok(Readable::File(FileName::Element { name, .. })) => name,
            _ => file.plain().to_ascii_uppercase(),
        };
        let text = item.text.to_ascii_uppercase();
        let is_value = |&at: &usize| {
            text[..at].ends_with([' ', '=', '\'', '(', ','])
                && !text[at + file.len()..]
                    .starts_with(|next| "=.".contains(next) || is_label_character(next))
        };
        let mut places = text[start..].match_indices(&file).map(|(at, _)| start + at);
        let Some(mut at) = places.find(is_value) else { return };
        let made = file.split_once('&').map(|(start, _)| start);
        let member = self.mention(
            made.unwrap_or(&file),
            (Sort::Member, Access::Called),
            at..at + file.len(),
        );
        member.spelling = if made.is_some() { Spelling::Made } else { Spelling::Written };
        let given = values.map(|values| arguments(values.structure())).unwrap_or_default();
        for keyword in given.into_iter().filter_map(|(keyword, _)| keyword) {
            let is_keyword =
                |&found: &usize| text[found + keyword.len()..].trim_start().starts_with('=');
            let mut places = text[at..].match_indices(&keyword).map(|(found, _)| at + found);
            let Some(found) = places.find(is_keyword) else { continue };
            at = found + keyword.len();
            self.mention(&keyword, (Sort::Parameter, Access::Set), found..at).home =
                Home::Callee(file.as_str().into());
        }
    }
}
