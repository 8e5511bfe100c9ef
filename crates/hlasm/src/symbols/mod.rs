//! Ordinary symbols, their attributes and their addresses.
//!
//! Few statements are ever asked about, so a generated statement is only noted. The notes are
//! worked through, in order, when conditional assembly next asks for an attribute or a value, or
//! when they take too much room.

pub(crate) mod attributes;
mod constant;
mod counter;
mod equate;
mod expression;
pub(crate) mod lookahead;
mod notes;
mod scanned;
mod settle;

use std::rc::Rc;

use ampersat_charset::seek;
use ampersat_core::{Value, footprint};
use indexmap::map::Entry;

use crate::operations::meaning::{Instruction, Meaning, SectionKind};
use crate::problem::Problem;
use crate::source::alphabet::{Alphabet, upper};
use crate::source::key::{Key, Table};
use counter::{Address, Counters};
use notes::{Kind, Notes};
use scanned::Scanned;

/// What is known of a symbol besides its value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Attributes {
    pub(crate) ty: char,
    pub(crate) length: Option<i32>,
    /// The scale and the integer attribute, of a number.
    pub(crate) digits: Option<(i32, i32)>,
    pub(crate) program_type: Option<i32>,
    pub(crate) assembler_type: Option<u8>,
}

impl Attributes {
    pub(crate) const UNKNOWN: Attributes = Attributes {
        ty: 'U',
        length: None,
        digits: None,
        program_type: None,
        assembler_type: None,
    };

    fn of(ty: char, length: i32) -> Attributes {
        Attributes { ty, length: Some(length), ..Attributes::UNKNOWN }
    }
}

pub(crate) const ASSEMBLER_TYPES: [&str; 9] =
    ["AR", "CR", "CR32", "CR64", "FPR", "GR", "GR32", "GR64", "VR"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum State {
    /// It has only been the name of a macro call.
    Called,
    /// It has been the name of a call of an external macro, which is taken to define it.
    External,
    /// Lookahead has passed its statement.
    Foreseen,
    Defined,
    /// It is the label of a USING, and may be that of further ones.
    Qualifier,
}

/// What has been worked out of a symbol.
#[derive(Clone, Copy)]
struct Symbol {
    attributes: Attributes,
    value: Option<Address>,
    /// Whether the statement that defines it has been worked through.
    is_settled: bool,
}

impl Symbol {
    /// Until then it is taken for the name of a macro call.
    const UNSETTLED: Symbol = Symbol {
        attributes: Attributes { ty: 'M', ..Attributes::UNKNOWN },
        value: None,
        is_settled: false,
    };

    /// Before its definition, the types M and U say only that lookahead could not tell.
    fn has_known_type(&self) -> bool {
        self.is_settled || !matches!(self.attributes.ty, 'M' | 'U')
    }
}

/// The section and the location counter in force.
pub(crate) struct Section {
    pub(crate) name: Rc<str>,
    pub(crate) counter_name: Rc<str>,
    kind: SectionKind,
    counter: usize,
}

impl Section {
    pub(crate) fn operation(&self) -> &'static str {
        match self.kind {
            SectionKind::Control => "CSECT",
            SectionKind::ReadOnly => "RSECT",
            SectionKind::Dummy => "DSECT",
            SectionKind::Common => "COM",
        }
    }
}

/// The symbols and the location counters, as far as the notes have been worked through.
#[derive(Default)]
struct Layout {
    alphabet: Alphabet,
    table: Table<State>,
    /// By the index in the table. Most programs never ask, so it reaches only as far as needed.
    symbols: Vec<Symbol>,
    counters: Counters,
    /// Whether an unknown operation has been met, which may stand for any statements.
    lacks_statements: bool,
}

#[derive(Default)]
pub(crate) struct Symbols {
    alphabet: Alphabet,
    layout: Layout,
    section: Option<Rc<Section>>,
    /// Each location counter by its name; an unnamed section's by its operation.
    sections: foldhash::HashMap<Box<str>, Rc<Section>>,
    notes: Notes,
    scanned: Scanned,
}

// Open code counts what is kept for each position.
footprint!(Symbols {
    layout, section, sections, notes
} except { alphabet, scanned });
footprint!(Layout { table, symbols, counters, lacks_statements } except { alphabet });
footprint!(Section { name, counter_name, counter } except { kind });
footprint!(copy: Symbol, State);

impl Layout {
    fn at(&self, index: usize) -> &Symbol {
        self.symbols.get(index).unwrap_or(&Symbol::UNSETTLED)
    }

    fn at_mut(&mut self, index: usize) -> &mut Symbol {
        if self.symbols.len() <= index {
            self.symbols.resize(index + 1, Symbol::UNSETTLED);
        }
        &mut self.symbols[index]
    }

    fn named(&self, name: &Key) -> Option<&Symbol> {
        let (index, _, state) = self.table.get_full(name)?;
        (*state != State::External).then(|| self.at(index))
    }
}

/// The operands of EXTRN or WXTRN, of which some may stand in `PART(..)`.
fn external_names(operands: &str) -> impl Iterator<Item = &str> {
    let pieces = operands.split_inclusive([',', '(']).filter(|piece| !piece.ends_with('('));
    pieces.map(|name| name.trim_end_matches([',', ')']))
}

impl Symbols {
    pub(crate) fn new(alphabet: Alphabet) -> Symbols {
        Symbols { alphabet, layout: Layout { alphabet, ..Layout::default() }, ..Symbols::default() }
    }

    pub(crate) fn section(&self) -> Option<&Rc<Section>> {
        self.section.as_ref()
    }

    /// The defined symbols as far as they are settled: each with its absolute value, or else with
    /// its type and length.
    pub(crate) fn described(&self) -> impl Iterator<Item = (String, Value)> {
        let defined =
            self.layout.table.iter().enumerate().filter(|(_, entry)| *entry.1 == State::Defined);
        defined.map(|(index, (name, _))| {
            let Symbol { attributes, value, .. } = self.layout.at(index);
            let value = match (value, attributes.length) {
                (Some(Address { stretch: None, offset }), _) => Value::Int(*offset),
                (_, Some(length)) => format!("type {}, length {length}", attributes.ty).into(),
                (_, None) => format!("type {}", attributes.ty).into(),
            };
            (name.to_string(), value)
        })
    }

    /// The attributes of a settled symbol, and its value if that is absolute.
    pub(crate) fn all_about(&self, name: &str) -> Option<Vec<(&'static str, String)>> {
        let Symbol { attributes, value, .. } = self.layout.named(&Key::of(name))?;
        let Attributes { ty, length, digits, program_type, assembler_type } = *attributes;
        let absolute = value.filter(|value| value.stretch.is_none());
        let all = [
            ("value", absolute.map(|Address { offset, .. }| format!("{offset} = X'{offset:X}'"))),
            ("type", Some(ty.to_string())),
            ("length", length.map(|length| length.to_string())),
            ("scale", digits.map(|(scale, _)| scale.to_string())),
            ("integer", digits.map(|(_, integer)| integer.to_string())),
            ("program type", program_type.map(|bits| format!("X'{bits:08X}'"))),
            ("assembler type", assembler_type.map(|at| ASSEMBLER_TYPES[usize::from(at)].into())),
        ];
        Some(all.into_iter().filter_map(|(heading, text)| Some((heading, text?))).collect())
    }

    fn entry(&mut self, name: &str, state: State) -> (usize, Option<State>) {
        match self.layout.table.entry(Key::of(name)) {
            Entry::Occupied(known) => (known.index(), Some(*known.get())),
            Entry::Vacant(new) => (new.insert_entry(state).index(), None),
        }
    }

    /// Notes the name of a macro call.
    #[inline]
    pub(crate) fn note_call(&mut self, name: &str) {
        if self.alphabet.is_symbol(name) {
            self.entry(name, State::Called);
        }
    }

    /// Defines a name with unknown attributes. The macro may not, so a later definition holds.
    pub(crate) fn note_external_call(&mut self, name: &str) {
        if self.alphabet.is_symbol(name) && !self.is_defined(name) {
            let (index, _) = self.entry(name, State::External);
            self.layout.table[index] = State::External;
        }
    }

    pub(crate) fn is_defined(&self, name: &str) -> bool {
        self.layout.table.get(&Key::of(name)).is_some_and(|state| {
            matches!(state, State::Defined | State::Qualifier | State::External)
        })
    }

    fn define(&mut self, name: &str, state: State) -> Result<Option<u32>, Problem> {
        if !self.alphabet.is_symbol(name) {
            return Ok(None);
        }
        let (index, before) = self.entry(name, state);
        match (before, state) {
            (Some(State::Defined), _) | (Some(State::Qualifier), State::Defined) => {
                Err(Problem::DuplicateSymbol(upper(name).into()))
            }
            _ => {
                self.layout.table[index] = state;
                Ok(Some(index as u32))
            }
        }
    }

    /// Makes the counter of this key current. It returns whether that had to be made.
    fn select(&mut self, key: &str, make: impl FnOnce(usize, Option<&Section>) -> Section) -> bool {
        let key = upper(key);
        let known = self.sections.get(&*key).cloned();
        let is_new = known.is_none();
        let section =
            known.unwrap_or_else(|| Rc::new(make(self.sections.len(), self.section.as_deref())));
        self.section = Some(self.sections.entry(key.into()).or_insert(section).clone());
        is_new
    }

    fn select_section(&mut self, name: &str, kind: SectionKind) -> bool {
        let section = |counter, _: Option<&Section>| Section {
            name: name.into(),
            counter_name: name.into(),
            kind,
            counter,
        };
        let unnamed = format!(" {}", section(0, None).operation());
        self.select(if name.is_empty() { &unnamed } else { name }, section)
    }

    /// Notes a generated statement. A duplicate name is an error, but the statement still counts.
    pub(crate) fn note(
        &mut self,
        name: &str,
        meaning: Meaning,
        operands: &str,
    ) -> Result<(), Problem> {
        use Instruction::*;
        let defines = match meaning {
            Meaning::Instruction(Section(kind)) => self.select_section(name, kind),
            Meaning::Instruction(Start) => self.select_section(name, SectionKind::Control),
            Meaning::Instruction(Constant | Cxd | Ccw | Org | Cnop | Ltorg | Loctr)
            | Meaning::Machine { .. }
                if self.section.is_none() =>
            {
                self.select_section("", SectionKind::Control);
                return self.note(name, meaning, operands);
            }
            Meaning::Instruction(Loctr) => self.select(name, |counter, current| {
                let (section, kind) = current
                    .map_or(("".into(), SectionKind::Control), |at| (at.name.clone(), at.kind));
                self::Section { name: section, counter_name: name.into(), kind, counter }
            }),
            Meaning::Instruction(External(_)) => {
                return external_names(operands)
                    .try_for_each(|name| self.add_note(name, true, meaning, ""));
            }
            Meaning::Instruction(Constant | Dxd | Cxd | Ccw | Equ | Org | Cnop | Ltorg | Using) => {
                true
            }
            Meaning::Machine { .. } => true,
            // It is taken for the call of a macro that is not to hand.
            Meaning::Unknown => {
                self.note_call(name);
                false
            }
            _ => return Ok(()),
        };
        // Of a machine instruction's operands only the literals matter.
        let matter = match meaning {
            Meaning::Machine { has_operands, .. } => has_operands && seek::has(operands, b'='),
            other => other != Meaning::Unknown,
        };
        self.add_note(name, defines, meaning, if matter { operands } else { "" })
    }

    #[inline(always)]
    fn add_note(
        &mut self,
        name: &str,
        defines: bool,
        meaning: Meaning,
        operands: &str,
    ) -> Result<(), Problem> {
        let is_using = matches!(meaning, Meaning::Instruction(Instruction::Using));
        let state = if is_using { State::Qualifier } else { State::Defined };
        let symbol = if defines && !name.is_empty() { self.define(name, state) } else { Ok(None) };
        let counter = self.section.as_ref().map_or(0, |section| section.counter);
        self.notes.generated(
            Kind::of(meaning),
            *symbol.as_ref().unwrap_or(&None),
            counter,
            operands,
        );
        symbol.map(drop)
    }
}
