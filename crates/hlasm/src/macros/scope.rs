//! SET symbols and parameters: which name means what in open code and in each macro.
//!
//! A macro's locals have fixed variables. What a name means in the running call is four bits of
//! a fact, so a lowered statement checks in one step that its names are declared as they were.
//! Globals, and the scopes of lasting macros, keep their variables from one module to the next.

use ampersat_core::ir::{Array, Builder, Fact, Text, Var, Variable};
use ampersat_core::{Context, Detail, Footprint, Saved, Type, Value, footprint, inner};
use foldhash::HashSet;
use indexmap::IndexMap;

use crate::problem::Problem;
use crate::source::key::{Key, Table};

pub(crate) const OPEN_CODE: usize = 0;
const STATE_BITS: usize = 4;
const STATE_MASK: u32 = (1 << STATE_BITS) - 1;
const STATES_PER_FACT: usize = 32 / STATE_BITS;
const UNDECLARED: u32 = 0;
/// The states from here up are the forms of the name's global, and then those of its local.
const FIRST_GLOBAL: u32 = 1;
const FIRST_LOCAL: u32 = 7;

/// A SET symbol.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Slot {
    Scalar(Variable),
    Array(Array),
}

impl Slot {
    pub(crate) fn ty(self) -> Type {
        match self {
            Slot::Scalar(variable) => variable.ty(),
            Slot::Array(array) => array.ty(),
        }
    }

    pub(crate) fn is_array(self) -> bool {
        matches!(self, Slot::Array(_))
    }

    /// Its value, or those of its elements.
    fn values(self, name: &str, cx: &Context) -> Vec<(String, Value)> {
        match self {
            Slot::Scalar(variable) => vec![(name.to_owned(), cx.value_of(variable))],
            Slot::Array(array) => {
                let elements = cx.elements(array).into_iter();
                elements.map(|(at, value)| (format!("{name}({at})"), value)).collect()
            }
        }
    }

    fn fits(self, declaration: Declaration) -> bool {
        (self.ty(), self.is_array()) == (declaration.ty, declaration.array)
    }

    fn new(name: &str, declaration: Declaration, cx: &mut Context) -> Slot {
        match declaration.array {
            true => Slot::Array(cx.new_array(name, declaration.ty)),
            false => Slot::Scalar(cx.new_variable(name, declaration.ty)),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Declaration {
    pub(crate) ty: Type,
    pub(crate) array: bool,
    pub(crate) global: bool,
}

/// A name of the running scope.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Name(u32);

#[derive(Default)]
struct Entry {
    locals: Forms,
    /// The index of the global of this name, once that is known.
    global: Option<u32>,
    /// Whether a statement spells the name out, rather than only creating it.
    written: bool,
}

/// A symbol for each type and dimension that a name has had; six at the most.
#[derive(Default)]
struct Forms(Box<[Slot]>);

impl Forms {
    /// The index of the symbol that fits a declaration, which is 0 or null again.
    #[inline]
    fn renew(&mut self, name: &Key, declaration: Declaration, cx: &mut Context) -> usize {
        let index = self.0.iter().position(|slot| slot.fits(declaration)).unwrap_or_else(|| {
            self.0 = self.0.iter().copied().chain([Slot::new(name, declaration, cx)]).collect();
            self.0.len() - 1
        });
        match self.0[index] {
            Slot::Scalar(variable) => cx.clear(variable),
            Slot::Array(array) => cx.clear_array(array),
        }
        index
    }
}

/// The symbol of a declared global, and which of its forms that is.
#[derive(Clone, Copy)]
struct Present {
    slot: Slot,
    form: u8,
}

#[derive(Default)]
struct Scope {
    entries: Table<Entry>,
    parameters: Table<Var<Text>>,
    states: Vec<Fact>,
    /// The names that are written, and the facts that hold their states.
    written: Vec<Name>,
    written_states: Vec<Fact>,
    /// The names that the running call has declared through created symbols.
    created: Vec<Name>,
    calls: usize,
    /// Whether its macro serves later modules too.
    is_lasting: bool,
}

impl Scope {
    fn find(&self, text: &str) -> Option<Name> {
        self.entries.get_index_of(&Key::of(text)).map(|index| Name(index as u32))
    }

    fn locate(&self, name: Name) -> (Fact, usize) {
        let index = name.0 as usize;
        (self.states[index / STATES_PER_FACT], index % STATES_PER_FACT * STATE_BITS)
    }

    fn state(&self, name: Name, cx: &Context) -> u32 {
        let (fact, shift) = self.locate(name);
        cx.fact(fact) >> shift & STATE_MASK
    }

    fn set_state(&self, name: Name, state: u32, cx: &mut Context) {
        let (fact, shift) = self.locate(name);
        cx.set_fact(fact, cx.fact(fact) & !(STATE_MASK << shift) | state << shift);
    }

    fn undeclare_all(&mut self, cx: &mut Context) {
        self.written_states.iter().for_each(|&fact| cx.set_fact(fact, 0));
        while let Some(name) = self.created.pop() {
            self.set_state(name, UNDECLARED, cx);
        }
    }
}

/// What an outer call of a recursive macro had.
#[derive(Default)]
pub(crate) struct Suspended {
    states: Vec<(Name, u32)>,
    created: Vec<Name>,
    contents: Vec<Saved>,
}

pub(crate) struct Scopes {
    all: Vec<Scope>,
    current: usize,
    /// The first scope that the running module has added.
    first_own: usize,
    globals: Table<Forms>,
    /// For each global, what the running module has declared it as. Each use of a global reads
    /// this, so it is kept apart and small.
    present: Vec<Option<Present>>,
    /// The indices of those that it has declared, in that order.
    declared_globals: Vec<u32>,
    /// The names that a written declaration has put before a system variable, with their scopes.
    shadowing: HashSet<(usize, Name)>,
    /// Values from outside, with their subscripts, for symbols that are not declared yet.
    presets: Table<Vec<(Option<i32>, Value)>>,
}

footprint!(Scopes {
    all,
    current,
    first_own,
    globals,
    present,
    declared_globals,
    shadowing,
    presets
});
footprint!(Scope {
    entries,
    parameters,
    states,
    written,
    written_states,
    created,
    calls,
    is_lasting
});
footprint!(Entry { locals, global, written });
footprint!(Suspended { states, created, contents });
footprint!(copy: Name, Slot, Present);

impl Footprint for Forms {
    fn footprint(&self) -> usize {
        size_of_val(&*self.0)
    }
}

impl Scopes {
    pub(crate) fn new() -> Scopes {
        let (globals, present, declared_globals, shadowing, presets) = Default::default();
        let (all, current, first_own) = (vec![Scope::default()], OPEN_CODE, OPEN_CODE + 1);
        Scopes { all, current, first_own, globals, present, declared_globals, shadowing, presets }
    }

    /// Forgets every declaration, and the scopes that do not outlast their module.
    pub(crate) fn restart(&mut self) {
        let own = self.all[self.first_own..].iter_mut();
        own.filter(|scope| !scope.is_lasting).for_each(|scope| *scope = Scope::default());
        (self.all[OPEN_CODE], self.first_own) = (Scope::default(), self.all.len());
        for index in self.declared_globals.drain(..) {
            self.present[index as usize] = None;
        }
        self.shadowing.clear();
        self.presets.clear();
    }

    pub(super) fn let_last(&mut self, scope: usize) {
        self.all[scope].is_lasting = true;
    }

    pub(super) fn lasts(&self, scope: usize) -> bool {
        self.all[scope].is_lasting
    }

    /// Whether what is lowered in the running scope serves later modules too.
    pub(crate) fn is_lasting(&self) -> bool {
        self.lasts(self.current)
    }

    fn global(&self, name: &Key) -> Option<Slot> {
        self.global_at(self.globals.get_index_of(name)? as u32)
    }

    #[inline]
    fn global_at(&self, index: u32) -> Option<Slot> {
        Some(self.present[index as usize]?.slot)
    }

    /// The globals of the running module.
    fn declared_globals(&self) -> impl Iterator<Item = (&Key, Slot)> {
        let named = |&at: &u32| Some((self.globals.get_index(at as usize)?.0, self.global_at(at)?));
        self.declared_globals.iter().filter_map(named)
    }

    pub(crate) fn running(&self) -> usize {
        self.current
    }

    pub(crate) fn is_open_code(&self) -> bool {
        self.current == OPEN_CODE
    }

    pub(crate) fn add(&mut self) -> usize {
        self.all.push(Scope::default());

        self.all.len() - 1
    }

    /// Adds a parameter, unless the scope has one of this name.
    pub(crate) fn add_parameter(
        &mut self,
        scope: usize,
        name: &str,
        cx: &mut Context,
    ) -> Option<Var<Text>> {
        match self.all[scope].parameters.entry(Key::of(name)) {
            indexmap::map::Entry::Occupied(_) => None,
            indexmap::map::Entry::Vacant(entry) => Some(*entry.insert(cx.new_text(name))),
        }
    }

    #[inline]
    pub(crate) fn parameter(&self, name: &Key) -> Option<Var<Text>> {
        (self.current != OPEN_CODE).then(|| self.all[self.current].parameters.get(name).copied())?
    }

    /// The entry of a name, which has its ampersand.
    #[inline]
    pub(crate) fn name(&mut self, name: &Key, cx: &mut Context) -> Name {
        let scope = &mut self.all[self.current];
        let index = scope.entries.get_index_of(name).unwrap_or_else(|| {
            if scope.entries.len().is_multiple_of(STATES_PER_FACT) {
                scope.states.push(cx.new_fact());
            }
            scope.entries.insert_full(name.clone(), Entry::default()).0
        });
        Name(index as u32)
    }

    /// The entry of a name that a statement spells out. The statement assumes its present state.
    pub(crate) fn written<E>(&mut self, text: &Key, b: &mut Builder<'_, E>) -> Name {
        let name = self.name(text, b);
        let scope = &mut self.all[self.current];
        let (fact, shift) = scope.locate(name);
        if !std::mem::replace(&mut scope.entries[name.0 as usize].written, true) {
            scope.written.push(name);
            if scope.written_states.last() != Some(&fact) {
                scope.written_states.push(fact);
            }
        }
        // In open code a declaration lasts for good.
        if self.current != OPEN_CODE || scope.state(name, b) == UNDECLARED {
            b.assume(fact, STATE_MASK << shift);
        }
        name
    }

    pub(crate) fn spelling(&self, name: Name) -> String {
        let entry = self.all[self.current].entries.get_index(name.0 as usize);
        entry.map(|(spelling, _)| spelling.to_string()).unwrap_or_default()
    }

    /// The symbol that a name means in the running call.
    #[inline(always)]
    pub(crate) fn slot(&self, name: Name, cx: &Context) -> Option<Slot> {
        let scope = &self.all[self.current];
        let entry = &scope.entries[name.0 as usize];
        match scope.state(name, cx) {
            UNDECLARED => None,
            local @ FIRST_LOCAL.. => Some(entry.locals.0[(local - FIRST_LOCAL) as usize]),
            _ => self.global_at(entry.global?),
        }
    }

    /// Names that the running call can read; of very many, a hundred.
    pub(crate) fn declared<'a>(&'a self, cx: &'a Context) -> impl Iterator<Item = &'a str> {
        let scope = &self.all[self.current];
        // A lasting scope has its names in the order in which earlier modules have met them.
        let most = if scope.is_lasting { usize::MAX } else { 100 };
        let written = scope.written.iter().take(most).chain(scope.created.iter().take(100));
        let symbols = written.filter(|&&name| scope.state(name, cx) != UNDECLARED);
        let symbols = symbols.filter_map(|name| Some(scope.entries.get_index(name.0 as usize)?.0));
        symbols.chain(scope.parameters.keys().take(100)).map(|name| &**name)
    }

    pub(crate) fn is_global(&self, text: &str) -> bool {
        self.global(&Key::of(text)).is_some()
    }

    pub(crate) fn shadows(&self, name: Name) -> bool {
        self.shadowing.contains(&(self.current, name))
    }

    pub(crate) fn set_shadowing(&mut self, name: Name) {
        self.shadowing.insert((self.current, name));
    }

    /// Declares a name. A global that was first declared otherwise keeps that form.
    pub(crate) fn declare(
        &mut self,
        name: Name,
        declaration: Declaration,
        cx: &mut Context,
    ) -> Slot {
        let scope = &mut self.all[self.current];
        let (key, entry) =
            scope.entries.get_index_mut(name.0 as usize).expect("names index their scope");
        let (slot, state, is_new) = if declaration.global {
            inner::note_reliance(cx);
            if cx.is_observed() {
                inner::explain(cx, Detail::Global(key));
            }
            let index = *entry.global.get_or_insert_with(|| {
                let global = self.globals.entry(key.clone());
                let index = global.index();
                global.or_default();
                self.present.resize(self.globals.len(), None);
                index as u32
            });
            let present = &mut self.present[index as usize];
            let is_new = present.is_none();
            let Present { slot, form } = *present.get_or_insert_with(|| {
                self.declared_globals.push(index);
                let forms = &mut self.globals[index as usize];
                let form = forms.renew(key, declaration, cx);
                Present { slot: forms.0[form], form: form as u8 }
            });
            (slot, FIRST_GLOBAL + u32::from(form), is_new)
        } else {
            let form = entry.locals.renew(key, declaration, cx);
            (entry.locals.0[form], FIRST_LOCAL + form as u32, self.current == OPEN_CODE)
        };
        let presets =
            if is_new && !self.presets.is_empty() { self.presets.shift_remove(key) } else { None };
        if !entry.written {
            scope.created.push(name);
        }
        scope.set_state(name, state, cx);
        if let Some(presets) = presets {
            presets.into_iter().for_each(|(index, value)| assign(slot, index, &value, cx));
        }
        slot
    }

    /// Declares a name as a declaration statement does, with its checks.
    pub(crate) fn declare_checked(
        &mut self,
        name: Name,
        declaration: Declaration,
        cx: &mut Context,
    ) -> Result<(), Problem> {
        if self.slot(name, cx).is_some() {
            return Err(Problem::Redeclared(self.spelling(name)));
        }
        self.declare_consistently(name, declaration, cx)
    }

    /// Declares a name that is not declared yet. It fails for a global of another form.
    #[inline]
    pub(crate) fn declare_consistently(
        &mut self,
        name: Name,
        declaration: Declaration,
        cx: &mut Context,
    ) -> Result<(), Problem> {
        match self.declare(name, declaration, cx).fits(declaration) {
            true => Ok(()),
            false => Err(Problem::InconsistentGlobal(self.spelling(name))),
        }
    }

    /// Fails if a SETx cannot assign this symbol, and says if it can only with a correction.
    pub(crate) fn check_target(
        &self,
        name: Name,
        slot: Slot,
        wanted: Declaration,
        values: usize,
    ) -> Result<Option<Problem>, Problem> {
        let name = || self.spelling(name);
        match slot.is_array() {
            _ if slot.ty() != wanted.ty => Err(Problem::WrongType { name: name(), ty: slot.ty() }),
            is_array if is_array != wanted.array => {
                Ok(Some(Problem::TargetSubscript { name: name(), is_array }))
            }
            false if values > 1 => Ok(Some(Problem::SeveralValues(name()))),
            _ => Ok(None),
        }
    }

    /// Starts a call. If the macro is already running, what that call has is returned.
    pub(crate) fn enter(&mut self, index: usize, cx: &mut Context) -> Option<Box<Suspended>> {
        self.current = index;
        let scope = &mut self.all[index];
        scope.calls += 1;
        if scope.calls == 1 {
            return None;
        }
        let mut outer =
            Box::new(Suspended { created: scope.created.clone(), ..Suspended::default() });
        outer
            .contents
            .extend(scope.parameters.values().map(|&parameter| cx.save(parameter.into())));
        for &name in scope.written.iter().chain(&scope.created) {
            let state = scope.state(name, cx);
            let local = state
                .checked_sub(FIRST_LOCAL)
                .map(|at| scope.entries[name.0 as usize].locals.0[at as usize]);
            outer.contents.extend(local.map(|slot| match slot {
                Slot::Scalar(variable) => cx.save(variable),
                Slot::Array(array) => cx.save_array(array),
            }));
            outer.states.extend((state != UNDECLARED).then_some((name, state)));
            scope.set_state(name, UNDECLARED, cx);
        }
        scope.created.clear();

        Some(outer)
    }

    pub(crate) fn leave(&mut self, outer: Option<Box<Suspended>>, caller: usize, cx: &mut Context) {
        let scope = &mut self.all[std::mem::replace(&mut self.current, caller)];
        scope.calls -= 1;
        scope.undeclare_all(cx);
        let Some(outer) = outer else { return };

        outer.states.into_iter().for_each(|(name, state)| scope.set_state(name, state, cx));
        outer.contents.into_iter().for_each(|saved| cx.restore(saved));
        scope.created = outer.created;
    }

    /// The symbol that a user means by a name: that of open code, or else the global.
    fn visible(&self, text: &str, cx: &Context) -> Option<Slot> {
        self.all[OPEN_CODE]
            .find(text)
            .and_then(|name| self.slot(name, cx))
            .or_else(|| self.global(&Key::of(text)))
    }

    /// Assigns a value from outside now, or when the symbol is declared.
    pub(crate) fn preset(
        &mut self,
        text: &str,
        index: Option<i32>,
        value: &Value,
        cx: &mut Context,
    ) {
        match self.visible(text, cx) {
            Some(slot) => assign(slot, index, value, cx),
            None => self.presets.entry(Key::of(text)).or_default().push((index, value.clone())),
        }
    }

    /// How a symbol is declared that open code reads, if all it has is a value from outside.
    pub(crate) fn preset_declaration(&self, text: &str) -> Option<Declaration> {
        let (index, value) =
            self.presets.get(&Key::of(text)).filter(|_| self.current == OPEN_CODE)?.last()?;
        let ty = if value.ty() == Type::Line { Type::Text } else { value.ty() };
        Some(Declaration { ty, array: index.is_some(), global: false })
    }

    /// For a debugger, which notes no name: the running call's symbol, and whether it hides a
    /// system variable. Failing that, a global that the call has not declared.
    pub(crate) fn peek(&self, text: &str, cx: &Context) -> Option<(Slot, bool)> {
        let name = self.all[self.current].find(text);
        let own = name.and_then(|name| Some((self.slot(name, cx)?, self.shadows(name))));
        own.or_else(|| Some((self.global(&Key::of(text))?, false)))
    }

    /// The local symbols of the running call, arrays by their elements.
    pub(crate) fn local_values(&self, cx: &Context) -> Vec<(String, Value)> {
        let scope = &self.all[self.current];
        let names = scope.entries.keys().zip((0..).map(Name));
        let locals = names.filter(|&(_, name)| scope.state(name, cx) >= FIRST_LOCAL);
        locals
            .filter_map(|(text, name)| Some(self.slot(name, cx)?.values(text, cx)))
            .flatten()
            .collect()
    }

    /// All global symbols, arrays by their elements.
    pub(crate) fn global_values(&self, cx: &Context) -> Vec<(String, Value)> {
        self.declared_globals().flat_map(|(text, slot)| slot.values(text, cx)).collect()
    }

    /// The symbols of open code and the globals, arrays by their elements. No call is running.
    pub(crate) fn values(&self, cx: &Context) -> Vec<(String, Value)> {
        let mut slots: IndexMap<&str, Slot> = IndexMap::new();
        for (index, text) in self.all[OPEN_CODE].entries.keys().enumerate() {
            slots.extend(self.slot(Name(index as u32), cx).map(|slot| (&**text, slot)));
        }
        for (text, slot) in self.declared_globals() {
            slots.entry(&**text).or_insert(slot);
        }
        let mut values = IndexMap::new();
        for (text, slot) in slots {
            values.extend(slot.values(text, cx));
        }
        for (text, presets) in &self.presets {
            let spelling = |index: &Option<i32>| {
                index.map_or(text.to_string(), |at| format!("{}({at})", &**text))
            };
            values.extend(presets.iter().map(|(index, value)| (spelling(index), value.clone())));
        }
        values.into_iter().collect()
    }
}

fn assign(slot: Slot, index: Option<i32>, value: &Value, cx: &mut Context) {
    // A term has no sign, but someone who types -5 for a SETA symbol means the number.
    let negative = value.as_text().filter(|text| text.starts_with('-') && slot.ty() == Type::Int);
    let number = negative.and_then(|text| text.parse().ok()).map(Value::Int);
    let value = number.as_ref().unwrap_or(value);
    match slot {
        Slot::Scalar(variable) => cx.assign(variable, value),
        Slot::Array(array) => cx.assign_element(array, index.unwrap_or(1), value),
    }
}
