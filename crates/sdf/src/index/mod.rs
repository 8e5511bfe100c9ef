//! The names in a job or procedure that is not run.
//!
//! Many commands may take the name of a variable, and so may a program. So a word that is spelt like
//! one of the procedure's variables counts as a guess at it, unless its place shows what it is.

mod commands;
mod guesses;

use std::ops::Range;

use ampersat_core::index::{Access, Home, Indexer, Mention, Sort, Spelling};
use foldhash::HashSet;

use crate::editing::Reading;
use crate::syntax::commands::Command;
use crate::syntax::head::Head;
use crate::syntax::lines::{self, Item, Kind};
use crate::syntax::origin::Origin;
use crate::syntax::template::name_length;
use crate::syntax::words::Nest;
use commands::Roles;
use guesses::{Guess, Word};

struct Reader<'a> {
    indexer: &'a mut Indexer,
    kind: Kind,
    head: Head,
    /// Without the period of a non-S label.
    labels: HashSet<&'a str>,
    origin: &'a Origin,
    /// The character after which variables are put into data lines.
    escape: Option<char>,
    /// Whether the data lines are EDT's.
    is_in_edt: bool,
    /// The numbers of the guesses that are right if the procedure has such a variable.
    sure: Vec<usize>,
}

pub(crate) fn index(block: usize, indexer: &mut Indexer) {
    let (cut, written) = lines::cut_with_origins(&indexer.index().lines);
    let (nesting, mut escape) = (indexer.limits.nesting, None);
    if let Some(origin) = written.origins.first() {
        let labels = cut.items.iter().filter_map(|item| item.label.as_ref());
        let labels = labels.map(|label| label.trim_start_matches('.')).collect();
        let (kind, head, sure) = (cut.kind, Head::of(&cut.items, nesting), Vec::new());
        let mut reader = Reader {
            indexer,
            kind,
            escape: head.escape,
            head,
            labels,
            origin,
            is_in_edt: false,
            sure,
        };
        for (item, origin) in cut.items.iter().zip(&written.origins) {
            reader.origin = origin;
            reader.item(item, block);
            escape = reader.escape.or(escape);
        }
        reader.settle_guesses();
    }
    let lines = 0..indexer.index().lines.len();
    indexer.keep(block, lines, Reading { cut, written, escape, nesting });
}

impl Reader<'_> {
    /// Keeps only the guesses at variables that the procedure has.
    fn settle_guesses(&mut self) {
        let mentions = &mut self.indexer.index().mentions;
        let is_guess =
            |one: &Mention| one.sort == Sort::Variable && one.spelling == Spelling::Guessed;
        let known: HashSet<_> = mentions
            .iter()
            .filter(|one| matches!(one.sort, Sort::Variable | Sort::Parameter) && !is_guess(one))
            .map(|one| one.name.clone())
            .collect();
        for &number in &self.sure {
            if known.contains(&mentions[number].name) {
                mentions[number].spelling = Spelling::Written;
            }
        }
        mentions.retain(|one| !is_guess(one) || known.contains(&one.name));
    }

    /// A name at some bytes of the item's text.
    fn mention(&mut self, name: &str, what: (Sort, Access), bytes: Range<usize>) -> &mut Mention {
        self.indexer.mention(name, what, self.origin.of_text(bytes))
    }

    fn item(&mut self, item: &Item, block: usize) {
        use Command::*;
        if item.is(Remark) && item.label.is_none() {
            return;
        }
        // After a failure the run goes on at some commands, whatever stands before them.
        self.indexer.statement(block, self.origin.lines()).is_entry = item.is_data
            || item
                .command
                .is_some_and(|it| it.is_structural() || it.ends_procedure() || it == SetJobStep);
        if let Some(label) = &item.label {
            let place = self.origin.of_label(label.len());
            self.indexer.mention(
                label.trim_start_matches('.'),
                (Sort::Label, Access::Declared),
                place,
            );
        }
        if !item.is(Remark) {
            self.is_in_edt = if item.is_input() { self.is_in_edt } else { item.starts_edt() };
            let text = item.text.to_ascii_uppercase();
            let roles = if item.is_data { Roles::default() } else { self.command(item) };
            self.words(&text, item, roles);
        }
    }

    /// Each word of an item as a variable. `text` is in upper case.
    fn words(&mut self, text: &str, item: &Item, mut roles: Roles) {
        let (mut at, mut nest) = (roles.start, Nest::default());
        while at < text.len() {
            let (start, before) = (at, &text[..at]);
            let is_form = before.ends_with('&') && !before.ends_with("&&");
            let is_escaped =
                is_form || item.is_data && self.escape.is_some_and(|it| before.ends_with(it));
            let length = name_length(&text[at..], if is_escaped { self.kind } else { Kind::S });
            at = text.ceil_char_boundary(at + length.max(1));
            nest.pass(text, start);
            if length == 0 {
                continue;
            }
            let (name, after) = (&text[start..at], text[at..].trim_start());
            let is_plain = !is_form && !nest.in_string() && !before.ends_with(['*', '.']);
            let is_head = item.is(Command::BeginProcedure) || item.is(Command::Procedure);
            let is_parameter = || self.head.parameters.iter().any(|own| own == name);
            let is_keyword = after.starts_with('=') && roles.access != Some(Access::Set);
            let word = Word { before: &before[roles.start..], after: &text[at..], nest: &nest };
            let (sort, access, spelling) = match roles.access {
                _ if is_head && is_form && is_parameter() => {
                    (Sort::Parameter, Access::Declared, Spelling::Written)
                }
                // `&(X&I)` reads a variable whose name starts so.
                _ if text[at..].starts_with('&') && before.ends_with("&(") => {
                    (Sort::Variable, Access::Read, Spelling::Made)
                }
                Some(access) if is_plain && !is_keyword && roles.targets.remove(name) => {
                    (roles.sort(), access, Spelling::Written)
                }
                _ if is_form && !item.is_data
                    || is_plain
                        && roles.reads.contains(name)
                        && !word.names_argument()
                        && (nest.in_form()
                            || item.command.is_some_and(Command::takes_expression)) =>
                {
                    (Sort::Variable, Access::Read, Spelling::Written)
                }
                _ => {
                    let guess = match item.is_data {
                        true => word.in_data(self.escape, self.is_in_edt),
                        false => word.in_command(item.command),
                    };
                    match guess {
                        Guess::No => continue,
                        Guess::Perhaps => {}
                        Guess::Yes => self.sure.push(self.indexer.index().mentions.len()),
                    }
                    (Sort::Variable, Access::Read, Spelling::Guessed)
                }
            };
            let mention = self.mention(name, (sort, access), start..at);
            mention.spelling = spelling;
            if access != Access::Read {
                mention.is_needed = roles.is_needed;
                if roles.is_global {
                    mention.home = Home::Global;
                }
            }
        }
    }

    /// A name of which substitution may make anything.
    fn any_name(&mut self, what: (Sort, Access)) {
        self.mention("", what, 0..0).spelling = Spelling::Made;
    }
}
