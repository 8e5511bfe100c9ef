//! The names in EDT's statements.

use std::ops::Range;

use ampersat_core::LineNumber;
use ampersat_core::index::{Access, Home, Mention, Sort, Spelling};

use super::{Procedure, Reader};
use crate::editing::Found;
use crate::editor::variables;
use crate::lower::lines::written_increment;
use crate::syntax::names::{self, Statement};
use crate::syntax::parts::{Origin, Pair, Parts, range_of};
use crate::syntax::{Rule, Syntax, is_blank};

/// The operands of a statement.
struct Operands<'a> {
    text: &'a str,
    /// Where they start in the line.
    start: usize,
    /// Their parts. Faulty operands have none.
    parts: Vec<Pair<'a>>,
}

impl<'a> Operands<'a> {
    /// The first part of a rule, at any depth.
    fn find(&self, rule: Rule) -> Option<Pair<'a>> {
        let within = |part: &Pair<'a>| {
            std::iter::once(part.clone()).chain(part.clone().into_inner().flatten())
        };
        self.parts.iter().flat_map(within).find(|part| part.as_rule() == rule)
    }

    /// Where a part stands in the line, without the blanks after it.
    fn place(&self, part: &Pair<'_>) -> Range<usize> {
        let start = self.start + range_of(part).start;
        start..start + part.as_str().trim_end().len()
    }
}

impl Reader<'_> {
    /// The statement at an offset, and those after its colons.
    pub(super) fn statements(&mut self, line: &str, start: usize, mut is_certain: bool) {
        let mut next = Some(0..start);
        for _ in 0..=self.indexer.limits.nesting {
            let Some(tail) = next.and_then(|symbols| self.statement(line, symbols, is_certain))
            else {
                return;
            };
            let (symbols, start) = self.symbols(&line[tail..]);
            (next, is_certain) = ((symbols > 0).then_some(tail..tail + start), false);
        }
    }

    /// Finds the statement that follows some statement symbols, and keeps it for an editor.
    fn find(&mut self, line: &str, symbols: Range<usize>) -> &Found {
        let text = &line[symbols.end..];
        let (statement, rule, length) = match (text.as_bytes(), names::name_length(text)) {
            ([b'+' | b'-', ..], _) => (None, Rule::advance, 1),
            ([b':' | b'<' | b'>', ..], _) => (None, Rule::comment, 1),
            (_, 0) => (Some(Statement::Set), Rule::set, 0),
            (_, length) => names::find(text).map_or((None, Rule::comment, length), |found| {
                (Some(found.0), found.0.rule(), found.2)
            }),
        };
        self.reading.statements.push_mut(Found {
            line: self.line + 1,
            block: self.procedures[self.level].block,
            start: line.len() - line[symbols.start..].trim_start_matches(is_blank).len(),
            name: symbols.end..symbols.end + length,
            end: line.len(),
            statement,
            rule,
            syntax: self.syntax,
        })
    }

    /// Returns where the input line after its colon starts. `is_certain` says that the statement
    /// runs whenever its procedure comes to this line.
    fn statement(&mut self, line: &str, symbols: Range<usize>, is_certain: bool) -> Option<usize> {
        use Statement::*;
        if let Some(symbol) = line[symbols.end..].strip_prefix(':') {
            self.find(line, symbols);
            self.syntax.statement = symbol.trim().parse().unwrap_or(self.syntax.statement);
            return None;
        }
        let found = self.find(line, symbols);
        let (rule, start) = (found.rule, found.name.end);
        let statement = found.statement.or((rule == Rule::advance).then_some(Set))?;
        // Only these have names that the grammar must find.
        let rule = match statement {
            Comment | Ignored => return None,
            Set | If | Goto | Proc | Do | Params | Input | Create | Quote => rule,
            Setvar | Getvar | Getjv | Setlist | Getlist => rule,
            _ => Rule::comment,
        };
        let text = line[start..].trim_end_matches(' ');
        // A call that is still being typed has its names too.
        let is_open = statement == Do && text.contains('(') && !text.contains(')');
        let prepared = self.syntax.prepare(text) + if is_open { ")" } else { "" };
        let parsed =
            Parts::parse(rule, &prepared, Origin { span: self.span(0..0), is_exact: false });
        let operands = Operands { text, start, parts: parsed.into_iter().flatten().collect() };
        let tail = operands.find(Rule::tail).map(|tail| operands.place(&tail).start + 1);
        if !matches!(statement, End | Halt | Return | Proc | Params) {
            self.variables(statement, &operands, tail.map_or(text.len(), |tail| tail - start));
        }
        // What else runs while a work file is open may change its lines.
        let gives_number = operands.find(Rule::set_current).is_some() && tail.is_none();
        if let Some(open) = self.procedures.get(self.level + 1)
            && !(is_certain && (gives_number || matches!(statement, End | Proc)))
            && !(statement == Delete && text.trim().is_empty() && open.is_empty)
        {
            self.indexer.index().blocks[open.block].is_unsure = true;
        }
        match statement {
            Set if gives_number => self.give_number(&operands),
            Goto | If => self.branch(statement, &operands),
            Proc if is_certain => self.open_work_file(&operands),
            End if is_certain => self.close_work_files(),
            Params => self.formals(&operands),
            Quote => self.quote(&operands),
            Do => self.call(&operands),
            Input => self.input(&operands),
            Setvar | Setlist => self.s_variable(&operands, Access::Set),
            Getvar | Getlist => self.s_variable(&operands, Access::Read),
            _ => {}
        }
        // Outside a @DO procedure, @GOTO is refused and the next line runs.
        let is_stored = self.level > 0;
        if is_certain && (statement == Halt || is_stored && matches!(statement, Goto | Return)) {
            self.indexer.running().falls_through = false;
        }
        tail
    }

    /// The variables in the first `length` bytes of the operands, outside their strings.
    fn variables(&mut self, statement: Statement, operands: &Operands<'_>, length: usize) {
        let target = match statement {
            Statement::Set if operands.find(Rule::set_current).is_some() => None,
            Statement::Set | Statement::Create => {
                Some(operands.text.len() - operands.text.trim_start().len())
            }
            Statement::Getvar | Statement::Getjv if operands.text.contains('=') => {
                let is_target =
                    |part: &&Pair<'_>| matches!(part.as_rule(), Rule::ivar | Rule::svarex);
                operands.parts.iter().find(is_target).map(|part| range_of(part).start)
            }
            _ => None,
        };
        let (text, mut in_string) = (&operands.text[..length], false);
        for (at, character) in text.char_indices() {
            // Either end of a search term may be a quotation mark.
            in_string ^= character == self.syntax.apostrophe
                || statement == Statement::On && character == self.syntax.quotation;
            let letter = text.as_bytes().get(at + 1).map(|letter| letter.to_ascii_uppercase());
            let Some(letter @ (b'I' | b'L' | b'S')) =
                letter.filter(|_| character == '#' && !in_string)
            else {
                continue;
            };
            let end = at + 2 + text[at + 2..].bytes().take_while(u8::is_ascii_digit).count();
            let Ok(index) = variables::index(&text[at..end]) else { continue };
            self.reading.counts_strings |= letter == b'S'
                && text[end..].trim_start_matches([' ', '.']).starts_with(['+', '-']);
            let access = if target == Some(at) { Access::Set } else { Access::Read };
            let (name, place) =
                (variables::name(letter.into(), index), operands.start + at..operands.start + end);
            self.mention(name, (Sort::Variable, access), place).home = Home::Global;
        }
    }

    fn quote(&mut self, operands: &Operands<'_>) {
        let symbol = |rule| operands.find(rule)?.as_str().chars().find(char::is_ascii_punctuation);
        let Syntax { apostrophe, quotation, .. } = &mut self.syntax;
        *apostrophe = symbol(Rule::new_apostrophe).unwrap_or(*apostrophe);
        *quotation = symbol(Rule::new_quotation).unwrap_or(*quotation);
    }

    /// The number that is all of a `line`, unless a parameter gives it.
    fn plain_number(&mut self, line: &Pair<'_>, operands: &Operands<'_>) -> Option<LineNumber> {
        let written = self.indexer.index().lines.get(self.line)?.get(operands.place(line))?;
        LineNumber::parse(written)
    }

    fn give_number(&mut self, operands: &Operands<'_>) {
        let Some(line) = operands.find(Rule::line) else { return };
        let step = match operands.find(Rule::step) {
            Some(step) => Parts::of(step).next().and_then(|step| LineNumber::parse(step.as_str())),
            None => Some(written_increment(&line)),
        };
        let (numbering, place) =
            (self.plain_number(&line, operands).zip(step), self.span(operands.place(&line)));
        let Some(open) = self.procedures.get_mut(self.level + 1) else { return };
        // Lines that are given out of order run in another order than they are written.
        let is_in_order = open
            .numbering
            .zip(numbering)
            .is_some_and(|(old, new)| new.0.units() > old.0.units() - old.1.units());
        self.indexer.index().blocks[open.block].is_unsure |= !is_in_order;
        (open.numbering, open.given_at) = (numbering, Some(place));
    }

    fn branch(&mut self, statement: Statement, operands: &Operands<'_>) {
        let line = operands.parts.last().filter(|last| last.as_rule() == Rule::line);
        match line.map(|line| (self.plain_number(line, operands), operands.place(line))) {
            Some((Some(number), place)) => {
                self.mention(number.to_string(), (Sort::Label, Access::Read), place);
            }
            None if statement == Statement::If && !operands.parts.is_empty() => {}
            // It may lead to any line.
            _ => self.indexer.block().is_unsure = true,
        }
    }

    fn work_file(&mut self, operands: &Operands<'_>, access: Access) -> Option<&mut Mention> {
        let part = operands.find(Rule::work_file)?;
        let number = self
            .plain_number(&part, operands)
            .map(|number| number.units() / LineNumber::ONE.units());
        let name = number.map(|number| number.to_string()).unwrap_or_default();
        let mention = self.mention(name, (Sort::Routine, access), operands.place(&part));
        mention.spelling = if number.is_some() { Spelling::Written } else { Spelling::Made };
        Some(mention)
    }

    fn open_work_file(&mut self, operands: &Operands<'_>) {
        let number = self.indexer.index().mentions.len();
        let Some(name) = self.work_file(operands, Access::Declared).map(|it| it.name.to_string())
        else {
            return;
        };
        // `@END` comes back to the work file that was open, whose further lines are then not seen.
        if let Some(open) = self.procedures.get(self.level + 1) {
            self.indexer.index().blocks[open.block].is_unsure = true;
        }
        self.close_work_files();
        let block = self.indexer.open(self.procedures[self.level].block, self.line);
        let (first, blocks) =
            (*self.filled.entry(name).or_insert(block), &mut self.indexer.index().blocks);
        blocks[block].name = Some(number);
        [first, block].into_iter().for_each(|part| blocks[part].is_unsure |= first != block);
        self.procedures.push(Procedure::new(block));
    }

    fn close_work_files(&mut self) {
        for closed in self.procedures.drain(self.level + 1..) {
            self.indexer.close(closed.block, self.line + 1);
        }
    }

    fn formals(&mut self, operands: &Operands<'_>) {
        for formal in &operands.parts {
            let Some(word) = Parts::of(formal.clone()).next() else { continue };
            let (name, place) = (format!("&{}", word.as_str()), operands.place(&word));
            self.mention(&*name, (Sort::Parameter, Access::Declared), place.start - 1..place.end);
            self.procedures[self.level].parameters.push(name);
        }
    }

    fn call(&mut self, operands: &Operands<'_>) {
        let Some(callee) = self.work_file(operands, Access::Called).map(|it| it.name.clone())
        else {
            return;
        };
        let arguments = operands.find(Rule::arguments).into_iter().flat_map(Parts::of);
        for keyword in
            arguments.filter_map(|argument| Parts::of(argument).accept(Rule::formal_name))
        {
            let (name, place) = (format!("&{}", keyword.as_str()), operands.place(&keyword));
            self.mention(name, (Sort::Parameter, Access::Set), place).home =
                Home::Callee(callee.clone());
        }
    }

    /// A name that is a part of the operands, in apostrophes or without.
    fn quoted(&mut self, part: &Pair<'_>, operands: &Operands<'_>, what: (Sort, Access)) {
        let (mut place, quote) = (operands.place(part), self.syntax.apostrophe);
        if part.as_rule() == Rule::characters {
            place = place.start + quote.len_utf8()..place.end - quote.len_utf8();
        }
        let lines = self.indexer.index().lines.clone();
        let written =
            lines.get(self.line).and_then(|line| line.get(place.clone())).unwrap_or_default();
        let start = written.split_once('&').map(|(start, _)| start);
        let mention = self.mention(start.unwrap_or(written).to_ascii_uppercase(), what, place);
        mention.home = Home::Global;
        mention.spelling = if start.is_some() { Spelling::Made } else { Spelling::Written };
    }

    fn input(&mut self, operands: &Operands<'_>) {
        let is_file = |part: &&Pair<'_>| matches!(part.as_rule(), Rule::place | Rule::old_file);
        let names =
            operands.parts.iter().filter(is_file).flat_map(|part| part.clone().into_inner());
        // An element follows its library.
        if let Some(name) =
            names.rev().find(|part| matches!(part.as_rule(), Rule::characters | Rule::path))
        {
            self.quoted(&name, operands, (Sort::Member, Access::Called));
        }
    }

    fn s_variable(&mut self, operands: &Operands<'_>, access: Access) {
        let name = operands
            .parts
            .first()
            .and_then(|first| Parts::of(first.clone()).accept(Rule::characters));
        name.into_iter().for_each(|name| self.quoted(&name, operands, (Sort::Variable, access)));
    }
}
