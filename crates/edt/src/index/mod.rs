//! The names in a procedure that is not run.
//!
//! A line with two statement symbols belongs to the procedure that the last `@PROC` has opened, one
//! with three to the procedure that this one opens, and so on. The labels are line numbers.

mod statements;

use std::ops::Range;

use ampersat_bs2000::{card_width, split_card};
use ampersat_core::index::{Access, Home, Indexer, Mention, Sort, Spelling};
use ampersat_core::{LineNumber, SourceId, Span};
use foldhash::HashMap;

use crate::editing::Reading;
use crate::procedure::symbol::STATEMENT_BYTE;
use crate::rules::LONGEST;
use crate::syntax::{Syntax, is_blank};

/// A procedure whose lines are being read.
struct Procedure {
    block: usize,
    parameters: Vec<String>,
    /// The number of its next line and the step after that, while they are known.
    numbering: Option<(LineNumber, LineNumber)>,
    /// Where that number was given, if it was.
    given_at: Option<Span>,
    is_empty: bool,
}

impl Procedure {
    fn new(block: usize) -> Procedure {
        let numbering = Some((LineNumber::ONE, LineNumber::ONE));
        Procedure { block, parameters: Vec::new(), numbering, given_at: None, is_empty: true }
    }
}

struct Reader<'a> {
    indexer: &'a mut Indexer,
    syntax: Syntax,
    /// The outermost procedure, and the work files that are open in it, each inside the one before.
    procedures: Vec<Procedure>,
    /// The block that first filled each work file.
    filled: HashMap<String, usize>,
    line: usize,
    /// The place in `procedures` of the one that runs the line.
    level: usize,
    reading: Reading,
}

pub(crate) fn index(lines: Range<usize>, block: usize, indexer: &mut Indexer) {
    let text = indexer.index().lines.clone();
    let (procedures, filled) = (vec![Procedure::new(block)], HashMap::default());
    let width = match lines.len() == text.len() {
        true => card_width(&text),
        false => card_width(&lines.clone().filter_map(|at| text.get(at)).collect()),
    };
    let (mut syntax, first_mention) = (Syntax::default(), indexer.index().mentions.len());
    let starts_a_line = |&symbol: &char| {
        lines
            .clone()
            .filter_map(|at| text.get(at))
            .any(|line| line.trim_start().starts_with(symbol))
    };
    let national = indexer.codepage.character(STATEMENT_BYTE).filter(|it| !it.is_ascii());
    let symbol = [syntax.statement].into_iter().chain(national).find(starts_a_line);
    syntax.statement = symbol.unwrap_or(syntax.statement);
    let reading = Reading { card_width: width, ..Reading::default() };
    let mut reader = Reader { indexer, syntax, procedures, filled, line: 0, level: 0, reading };
    for number in lines.clone() {
        let line = text.get(number).filter(|line| line.len() <= 4 * LONGEST).unwrap_or_default();
        reader.line = number;
        reader.input_line(width.map_or(line, |width| split_card(line, width).0));
    }
    reader.drop_unnamed_numbers(block, first_mention);
    let reading = reader.reading;
    indexer.keep(block, lines, reading);
}

impl Reader<'_> {
    fn span(&self, bytes: Range<usize>) -> Span {
        Span::new(SourceId::default(), self.line, bytes)
    }

    fn mention(
        &mut self,
        name: impl Into<Box<str>>,
        what: (Sort, Access),
        bytes: Range<usize>,
    ) -> &mut Mention {
        let span = self.span(bytes);
        self.indexer.mention(name, what, [span])
    }

    /// How many statement symbols a text starts with, and the offset after them.
    fn symbols(&self, text: &str) -> (usize, usize) {
        let symbol = self.syntax.statement;
        let start = text.len() - text.trim_start_matches(|c| c == symbol || is_blank(c)).len();
        (text[..start].matches(symbol).count(), start)
    }

    fn input_line(&mut self, line: &str) {
        let (symbols, start) = self.symbols(line);
        let innermost = self.procedures.len() - 1;
        self.level = symbols.checked_sub(1).map_or(innermost, |level| level.min(innermost));
        let block = self.procedures[self.level].block;
        // A blank line does no harm, wherever it stands.
        self.indexer.statement(block, self.line..self.line + 1).is_entry = line.trim().is_empty();
        (0..=self.level).for_each(|level| self.number_line(level));
        let filled = self.parameters(line);
        if symbols > 0 {
            // With more symbols it is stored in a work file that no `@PROC` here has opened.
            let is_run_here = symbols == self.level + 1;
            self.statements(&filled, start, is_run_here);
        }
        if filled != line {
            self.reading.filled.insert(self.line + 1, filled);
        }
    }

    /// Gives the line the next number of a procedure that has it.
    fn number_line(&mut self, level: usize) {
        let procedure = &mut self.procedures[level];
        let (block, given_at) = (procedure.block, procedure.given_at.take());
        procedure.is_empty = false;
        let Some((number, step)) = procedure.numbering else { return };
        procedure.numbering =
            LineNumber::new(number.units() + step.units()).map(|next| (next, step));
        let place = given_at.unwrap_or(self.span(0..0));
        let label =
            self.indexer.mention(number.to_string(), (Sort::Label, Access::Declared), [place]);
        (label.home, label.is_needed) = (Home::Block(block), true);
        if given_at.is_none() {
            label.spelling = Spelling::Implied;
        }
    }

    /// Keeps, of the numbers that lines got by themselves, those that a branch names. The mentions
    /// before the `first` are those of a job and its earlier steps.
    fn drop_unnamed_numbers(&mut self, outermost: usize, first: usize) {
        let index = self.indexer.index();
        let mut own = index.mentions.split_off(first);
        let is_branch = |one: &&Mention| (one.sort, one.access) == (Sort::Label, Access::Read);
        let key = |one: &Mention| (one.home.clone(), one.name.clone());
        let named: foldhash::HashSet<_> = own.iter().filter(is_branch).map(key).collect();
        let mut numbers = Vec::new();
        let mut kept = first;
        own.retain(|one| {
            let is_kept = one.spelling != Spelling::Implied || named.contains(&key(one));
            numbers.push(kept);
            kept += usize::from(is_kept);
            is_kept
        });
        index.mentions.append(&mut own);
        for block in &mut index.blocks[outermost..] {
            block.name = block.name.map(|old| numbers[old - first]);
        }
    }

    /// Notes the parameters that are put into a line, and returns the line with digits in their
    /// place, which the grammar takes nearly everywhere.
    fn parameters(&mut self, line: &str) -> String {
        let (mut filled, mut from) = (line.to_owned(), 0);
        while let Some(first) = line[from..].find('&').map(|at| from + at) {
            let start = line.len() - line[first..].trim_start_matches('&').len();
            from = start + line[start..].bytes().take_while(u8::is_ascii_alphanumeric).count();
            let name = &line[start - 1..from];
            // Each procedure with parameters makes one ampersand of two.
            let passed = (start - first).trailing_zeros() as usize;
            let substituting =
                self.procedures[..=self.level].iter().filter(|one| !one.parameters.is_empty());
            let owner =
                substituting.skip(passed).find(|one| one.parameters.iter().any(|own| own == name));
            let Some(block) = owner.map(|procedure| procedure.block) else { continue };
            self.mention(name, (Sort::Parameter, Access::Read), start - 1..from).home =
                Home::Block(block);
            from += usize::from(line[from..].starts_with('.'));
            filled.replace_range(first..from, &format!("{:0>1$}", 1, from - first));
        }
        filled
    }
}
