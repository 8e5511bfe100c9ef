//! What each operation code means at present.

pub(crate) mod essence;
pub(crate) mod meaning;
pub(crate) mod optable;
pub(crate) mod slips;
pub(crate) mod table;

use ampersat_core::ir::Fact;
use ampersat_core::{Context, cost, footprint, inner};
use foldhash::HashMap;

use crate::library::Libraries;
use crate::library::external::EXCUSES;
use crate::source::after_end::Census;
use crate::source::alphabet::Alphabet;
use crate::source::fields::Head;
use crate::source::key::{Key, Table};
use crate::source::record::{Format, Place};
use crate::source::typed;
use meaning::{Directive, Meaning};
use optable::Optable;
use table::{INSTRUCTION_TAG, MACRO_TAG, built_in, built_in_candidates, class};

/// An operation code that has been met.
#[derive(Clone, Copy)]
pub(crate) struct Operation {
    pub(crate) meaning: Meaning,
    /// Holds the class of the meaning, on which lowered statements depend.
    pub(crate) class: Fact,
    /// Whether the libraries have been asked for it.
    searched: bool,
    /// Whether it is a machine instruction that the libraries were not asked for yet.
    pub(crate) may_hide: bool,
    /// Whether the running module may have changed it.
    is_touched: bool,
    /// A name with a tag has none of its own.
    definitions: Definitions,
}

impl Operation {
    fn new(meaning: Meaning, fact: Fact, cx: &mut Context) -> Operation {
        cx.set_fact(fact, class(meaning));
        Operation {
            meaning,
            class: fact,
            searched: false,
            may_hide: matches!(meaning, Meaning::Machine { .. }),
            is_touched: false,
            definitions: Definitions::default(),
        }
    }
}

/// A name can be an instruction and a macro at once.
#[derive(Clone, Copy, Default)]
pub(crate) struct Definitions {
    /// What OPSYN has put in the place of the table's entry.
    instruction: Option<Meaning>,
    as_macro: Option<usize>,
    /// Whether OPSYN has made it a synonym of an external macro.
    is_external: bool,
    /// A macro from a library counts only while there is no such instruction.
    prefers_macro: bool,
}

impl Definitions {
    pub(crate) const DELETED: Definitions = Definitions {
        instruction: Some(Meaning::Unknown),
        as_macro: None,
        is_external: false,
        prefers_macro: false,
    };
    pub(crate) const EXTERNAL: Definitions =
        Definitions { is_external: true, ..Definitions::DELETED };

    pub(crate) fn instruction(self) -> Option<Meaning> {
        self.instruction
    }

    fn meaning(self) -> Meaning {
        let instruction = self.instruction.unwrap_or(Meaning::Unknown);
        let chosen =
            self.as_macro.filter(|_| self.prefers_macro || instruction == Meaning::Unknown);
        chosen.map_or(instruction, Meaning::Macro)
    }
}

/// The operations that have been met. Lowered code names them by index, so they outlast a module.
#[derive(Default)]
pub(crate) struct Met {
    table: Table<Operation>,
    optable: Optable,
}

/// The operations that have been met, and the libraries in which the others are looked for.
pub(crate) struct Operations {
    alphabet: Alphabet,
    libraries: Libraries,
    table: Table<Operation>,
    /// The indices of those that are touched.
    touched: Vec<usize>,
    optable: Optable,
    edition: u64,
    /// For a name with the tag of an instruction, the OPSYN that the output needs if it is used.
    withheld: HashMap<usize, String>,
}

// The directories of the libraries are read once, and the core counts the members that are read.
footprint!(Operations { table, touched, edition, withheld } except { alphabet, libraries, optable });
footprint!(Met { table } except { optable });
footprint!(copy: Operation);

impl Operations {
    pub(crate) fn new(alphabet: Alphabet, libraries: Libraries, met: Met) -> Operations {
        let (Met { table, optable }, (touched, withheld)) = (met, Default::default());
        Operations { alphabet, libraries, table, touched, optable, edition: 0, withheld }
    }

    /// Forgets what a module has defined. The libraries stay as they were read.
    pub(crate) fn restart(&mut self, cx: &mut Context) {
        for index in self.touched.drain(..) {
            let Some((name, operation)) = self.table.get_index_mut(index) else { continue };
            let meaning = match name.strip_suffix(INSTRUCTION_TAG) {
                _ if name.ends_with(MACRO_TAG) => Meaning::Unknown,
                untagged => built_in(untagged.unwrap_or(name), self.optable),
            };
            *operation = Operation::new(meaning, operation.class, cx);
        }
        self.withheld.clear();
        self.edition = 0;
    }

    /// Gives up the operations, after a [restart](Self::restart).
    pub(crate) fn take_met(&mut self) -> Met {
        Met { table: std::mem::take(&mut self.table), optable: self.optable }
    }

    /// An operation that is about to be changed.
    fn touch(&mut self, index: usize) -> &mut Operation {
        let operation = &mut self.table[index];
        if !std::mem::replace(&mut operation.is_touched, true) {
            self.touched.push(index);
        }
        operation
    }

    /// Counts what some records hold, up to their first END statement.
    pub(crate) fn census(&self, places: impl Iterator<Item = Place>, cx: &mut Context) -> Census {
        let mut census = Census::default();
        for place in places {
            census.count(cx.lines(place.source), place, &|name| self.kind(name) != 'U', |_| false);
        }
        // A limit met here stops the run by itself.
        let _ = cx.spend(cost::LINE_OF_TEXT * census.records);
        census
    }

    pub(crate) fn libraries(&self) -> &Libraries {
        &self.libraries
    }

    pub(crate) fn libraries_mut(&mut self) -> &mut Libraries {
        &mut self.libraries
    }

    #[inline]
    pub(crate) fn index(&mut self, name: Key, cx: &mut Context) -> usize {
        self.table.get_index_of(&name).unwrap_or_else(|| self.add(name, cx))
    }

    #[cold]
    fn add(&mut self, name: Key, cx: &mut Context) -> usize {
        let meaning = self.definitions(&name).meaning();
        let index = self.table.insert_full(name, Operation::new(meaning, cx.new_fact(), cx)).0;
        // A name with a tag may start with a meaning that the module has given.
        self.touch(index);
        index
    }

    #[inline]
    pub(crate) fn meaning(&self, name: &Key) -> Meaning {
        match (self.table.get(name), name.as_bytes()) {
            (Some(operation), _) => operation.meaning,
            (None, [.., b':', _, _, _]) => self.definitions(name).meaning(),
            (None, untagged) => built_in(untagged, self.optable),
        }
    }

    /// The conditional assembly instruction that a name means, if any.
    #[inline]
    pub(crate) fn directive(&self, name: &Key) -> Option<Directive> {
        let directive = match (self.edition, name.as_bytes()) {
            (1.., _) | (_, [.., b':', _, _, _]) => self.meaning(name).directive(),
            (0, untagged) => built_in(untagged, self.optable).directive(),
        };
        debug_assert!(directive == self.meaning(name).directive());
        directive
    }

    /// What a name stands for at present. A tag leaves only the instruction or only the macro.
    pub(crate) fn definitions(&self, name: &str) -> Definitions {
        let of = |name: &str| {
            let own =
                self.table.get(&Key::of(name)).map(|known| known.definitions).unwrap_or_default();
            let instruction = own.instruction.unwrap_or_else(|| built_in(name, self.optable));
            Definitions { instruction: Some(instruction), ..own }
        };
        match (name.strip_suffix(INSTRUCTION_TAG), name.strip_suffix(MACRO_TAG)) {
            (Some(name), _) => Definitions { as_macro: None, ..of(name) },
            (_, Some(name)) => Definitions { instruction: Some(Meaning::Unknown), ..of(name) },
            _ => of(name),
        }
    }

    /// Whether a name without a meaning stands for an external macro, which is then noted.
    pub(crate) fn meet_external(&self, name: &str, cx: &mut Context) -> bool {
        let name = Key::of(name.strip_suffix(MACRO_TAG).unwrap_or(name));
        if self.table.get(&name).is_some_and(|known| known.definitions.is_external) {
            return true;
        }
        let is_external =
            self.libraries.is_declared_external(&name) && self.alphabet.is_symbol(&name);
        if is_external {
            inner::note_external(cx, &name, true, &EXCUSES);
        }
        is_external
    }

    pub(crate) fn optable(&self) -> Optable {
        self.optable
    }

    /// Changes the table of machine instructions. What the source has defined stays.
    pub(crate) fn select(&mut self, optable: Optable, cx: &mut Context) {
        if std::mem::replace(&mut self.optable, optable) != optable {
            // A limit met here stops the run by itself.
            let _ = cx.spend(cost::NAME * self.table.len());
            (0..self.table.len()).for_each(|index| self.refresh(index, cx));
        }
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Operation {
        self.table[index]
    }

    pub(crate) fn name(&self, index: usize) -> Key {
        self.table.get_index(index).map_or(Key::of(""), |(name, _)| name.clone())
    }

    /// Puts a macro of the source in force.
    pub(crate) fn define_macro(&mut self, name: &str, definition: usize, cx: &mut Context) {
        self.change(name, cx, |own| (own.as_macro, own.prefers_macro) = (Some(definition), true));
    }

    pub(crate) fn define_library_macro(&mut self, name: &str, definition: usize, cx: &mut Context) {
        self.change(name, cx, |own| own.as_macro = Some(definition));
    }

    pub(crate) fn define_synonym(&mut self, name: &str, old: Definitions, cx: &mut Context) {
        self.change(name, cx, |own| *own = old);
    }

    /// Keeps back the OPSYN of a synonym that means its instruction only with the tag, and returns
    /// the one that was kept back before.
    pub(crate) fn withhold(
        &mut self,
        name: &str,
        opsyn: Option<&str>,
        cx: &mut Context,
    ) -> Option<String> {
        let tagged = self.index(Key::of(&[name, INSTRUCTION_TAG].concat()), cx);
        match opsyn {
            Some(opsyn) => self.withheld.insert(tagged, opsyn.to_owned()),
            None => self.withheld.remove(&tagged),
        }
    }

    /// The OPSYN that must be written before this operation is.
    #[inline]
    pub(crate) fn take_withheld(&mut self, index: usize) -> Option<String> {
        if self.withheld.is_empty() { None } else { self.withheld.remove(&index) }
    }

    fn change(&mut self, name: &str, cx: &mut Context, change: impl FnOnce(&mut Definitions)) {
        let index = self.index(Key::of(name), cx);
        change(&mut self.touch(index).definitions);
        self.table[index].may_hide = false;
        self.refresh(index, cx);
        for tag in [INSTRUCTION_TAG, MACRO_TAG] {
            if let Some(tagged) = self.table.get_index_of(&Key::of(&[name, tag].concat())) {
                self.refresh(tagged, cx);
            }
        }
    }

    fn refresh(&mut self, index: usize, cx: &mut Context) {
        let meaning = self.definitions(&self.name(index)).meaning();
        self.edition += u64::from(self.table[index].meaning.directive() != meaning.directive());
        let operation = self.touch(index);
        if operation.meaning == Meaning::Unknown && operation.definitions.instruction.is_none() {
            operation.may_hide = matches!(meaning, Meaning::Machine { .. });
        }
        (operation.meaning, operation.searched) = (meaning, false);
        cx.set_fact(operation.class, class(meaning));
    }

    /// Whether an instruction keeps a library's macro from being called. It says so only once.
    pub(crate) fn reveal_hidden_macro(&mut self, index: usize, cx: &mut Context) -> bool {
        self.touch(index).may_hide = false;
        self.libraries.has_macro(&self.name(index), cx)
    }

    /// Changes whenever a name starts or stops meaning a conditional assembly instruction.
    pub(crate) fn edition(&self) -> u64 {
        self.edition
    }

    /// Whether the libraries are to be asked for an operation, which they are once.
    #[inline]
    pub(crate) fn begin_search(&mut self, index: usize) -> bool {
        let Operation { meaning, searched, .. } = self.table[index];
        let is_due = meaning == Meaning::Unknown && !searched;
        if is_due {
            self.touch(index).searched = true;
        }
        is_due
    }

    /// Some names that mean something, among which are all that are near this one.
    pub(crate) fn candidates(&self, name: &str) -> impl Iterator<Item = &str> {
        let touched = self.touched.iter().filter_map(|&index| self.table.get_index(index));
        let defined = touched.filter(|(_, Operation { meaning, definitions, .. })| {
            let is_own = definitions.as_macro.is_some() || definitions.instruction.is_some();
            is_own && *meaning != Meaning::Unknown
        });
        let untagged = defined.map(|(name, _)| &**name).filter(|name| !name.contains(':'));
        untagged.chain(built_in_candidates(name, self.optable))
    }

    /// The operation code attribute, O'.
    pub(crate) fn kind(&self, name: &str) -> char {
        let name = self.alphabet.operation_key(name);
        match self.meaning(&name) {
            Meaning::Unknown
                if self.libraries.has(&name) || self.libraries.is_declared_external(&name) =>
            {
                'S'
            }
            meaning => meaning.kind(),
        }
    }

    /// If a name field holds what is an operation, a hint that says so.
    pub(crate) fn column_one_hint(&self, name: &str) -> Option<String> {
        let hint = || {
            format!("{name} starts in column 1, so it is taken as a label; put a blank before it")
        };
        (self.kind(name) != 'U').then(hint)
    }

    /// Cuts off the name and the operation.
    #[inline]
    pub(crate) fn head(&self, text: &str, place: Place) -> Head {
        match place.format {
            Format::Fixed { .. } => Head::of(text),
            Format::Free => typed::head(text, |name| self.kind(name)),
        }
    }
}
