//! The names in one field of a statement.

use std::ops::Range;

use ampersat_core::index::{Access, Home, Mention, Sort, Spelling};

use super::{Reader, SymbolUse};
use crate::macros::system::System;
use crate::operations::meaning::{Directive, Instruction, Meaning};
use crate::source::located::Located;
use crate::source::syntax::{self, Rule};
use crate::source::words::{Word, words};

type Words<'a> = &'a [(Word, Range<usize>)];

impl Reader<'_> {
    pub(super) fn mention(
        &mut self,
        field: &Located<'_>,
        range: Range<usize>,
        what: (Sort, Access),
    ) -> &mut Mention {
        self.indexer.mention(field[range.clone()].to_ascii_uppercase(), what, field.spans(range))
    }

    fn variable(
        &mut self,
        field: &Located<'_>,
        (word, range): &(Word, Range<usize>),
        access: Access,
    ) -> &mut Mention {
        let system = System::named(&field[range.clone()]);
        if system == Some(System::List)
            && let Some(definition) = self.definitions.last_mut()
        {
            let mentions = &mut self.indexer.index().mentions;
            definition.positionals.drain(..).for_each(|at| mentions[at].is_needed = true);
        }
        let mention = self.mention(field, range.clone(), (Sort::Variable, access));
        if *word == Word::Created {
            (mention.name, mention.spelling) =
                (mention.name.replace('(', "").into(), Spelling::Made);
        } else if system.is_some() {
            mention.home = Home::Global;
        }
        mention
    }

    fn read_variables(&mut self, field: &Located<'_>, words: Words<'_>) {
        for word in words.iter().filter(|word| matches!(word.0, Word::Variable | Word::Created)) {
            self.variable(field, word, Access::Read);
        }
    }

    /// A SET symbol that is declared or assigned, and what its subscript reads.
    pub(super) fn target(&mut self, field: &Located<'_>, access: Access, is_global: bool) {
        let words = words(field, true, self.alphabet);
        let Some((first @ (word, Range { start: 0, .. }), others)) = words.split_first() else {
            return self.read_variables(field, &words);
        };
        let mention = match word {
            Word::Variable | Word::Created => self.variable(field, first, access),
            Word::Name { .. } if access == Access::Declared => {
                let bare = self.variable(field, first, access);
                bare.name = format!("&{}", bare.name).into();
                bare
            }
            _ => return self.name_field(field, None),
        };
        if is_global {
            mention.home = Home::Global;
        }
        self.read_variables(field, others);
    }

    /// A field that is one name, in which there may be variables. `key` is how it is compared.
    pub(super) fn composed(
        &mut self,
        field: &Located<'_>,
        key: &str,
        what: (Sort, Access),
    ) -> Option<&mut Mention> {
        let start = key.split_once('&').map(|(start, _)| start);
        if start.is_none() && !self.alphabet.is_symbol(field) {
            return None;
        }
        let number = self.indexer.index().mentions.len();
        self.indexer.mention(start.unwrap_or(key), what, field.spans(0..field.len()));
        if start.is_some() {
            self.indexer.index().mentions[number].spelling = Spelling::Made;
            self.read_variables(field, &words(field, false, self.alphabet));
        }
        self.indexer.index().mentions.get_mut(number)
    }

    /// `symbol` says what the statement does with an ordinary symbol there.
    pub(super) fn name_field(&mut self, field: &Located<'_>, symbol: Option<SymbolUse>) {
        if field.strip_prefix('.').is_some_and(|name| self.alphabet.is_symbol(name)) {
            self.mention(field, 0..field.len(), (Sort::Label, Access::Declared));
        } else if let Some((access, spelling)) = symbol {
            let mention = self.composed(field, &field.to_ascii_uppercase(), (Sort::Symbol, access));
            let written = mention.filter(|mention| mention.spelling == Spelling::Written);
            written.into_iter().for_each(|mention| mention.spelling = spelling);
        } else {
            self.read_variables(field, &words(field, false, self.alphabet));
        }
    }

    /// The operands of a conditional assembly instruction.
    pub(super) fn expressions(&mut self, directive: Directive, field: &Located<'_>) {
        let words = words(field, true, self.alphabet);
        self.read_variables(field, &words);
        let rule = match directive {
            Directive::Aif => Rule::aif_operands,
            Directive::Ago => Rule::ago_operands,
            _ => Rule::set_operands,
        };
        if rule != Rule::set_operands {
            for (_, range) in words.iter().filter(|word| word.0 == Word::Label) {
                self.mention(field, range.clone(), (Sort::Label, Access::Read));
            }
        }
        if !words.iter().any(|word| matches!(word.0, Word::Name { .. })) {
            return;
        }
        // Only the grammar tells a symbol from an operator or a function.
        let Ok(tree) = syntax::parse(rule, field, self.alphabet, &self.indexer.limits) else {
            return;
        };
        for symbol in tree.pairs().at_any_depth().filter(|pair| pair.as_rule() == Rule::symbol) {
            if matches!(field.as_bytes()[..symbol.range().start], [.., b'O' | b'o', b'\'']) {
                self.operation(&field.slice(symbol.range()), Access::Read);
            } else if !field[symbol.range().end..].starts_with('(') {
                self.mention(field, symbol.range(), (Sort::Symbol, Access::Read));
            }
        }
    }

    /// One operand of an instruction or a call.
    pub(super) fn operand(
        &mut self,
        meaning: Meaning,
        symbols: Option<SymbolUse>,
        field: &Located<'_>,
    ) {
        let words = words(field, false, self.alphabet);
        self.read_variables(field, &words);
        // Outside its parentheses a constant has only its type and modifiers.
        let is_constant =
            matches!(meaning, Meaning::Instruction(Instruction::Constant | Instruction::Dxd))
                || field.starts_with('=');
        let Some(symbols) = symbols else { return };
        for word in words {
            match word.0 {
                Word::Name { depth: 0, .. } if is_constant => {}
                // Another text may have made the operation a synonym of a branch.
                Word::Label if meaning == Meaning::Unknown => {
                    self.mention(field, word.1, (Sort::Label, Access::Read)).spelling =
                        Spelling::Guessed
                }
                _ => self.symbol(field, word, symbols),
            }
        }
    }

    fn symbol(
        &mut self,
        field: &Located<'_>,
        word: (Word, Range<usize>),
        (access, spelling): SymbolUse,
    ) {
        if let (Word::Name { is_start, .. }, range) = word
            && !field[range.end..].starts_with('\'')
        {
            self.mention(field, range, (Sort::Symbol, access)).spelling =
                if is_start { Spelling::Made } else { spelling };
        }
    }

    /// The words that may be symbols, in a text whose meaning is not the assembler's to say.
    /// `is_wanted` is given each with what stands before it, and its depth in parentheses.
    pub(super) fn guess_symbols(
        &mut self,
        field: &Located<'_>,
        is_wanted: fn(&str, usize) -> bool,
    ) {
        for word in words(field, false, self.alphabet) {
            if matches!(word.0, Word::Name { depth, .. } if is_wanted(&field[..word.1.start], depth))
            {
                self.symbol(field, word, (Access::Read, Spelling::Guessed));
            }
        }
    }
}
