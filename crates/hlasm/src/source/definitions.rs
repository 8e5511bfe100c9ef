//! Where macro definitions start and end.

use ampersat_charset::Lines;

use super::fields::Head;
use super::key::Key;
use super::record::{self, Place};

/// A statement that bounds a definition.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bound {
    Macro,
    Mend,
}

impl Bound {
    /// The bound that an operation is, unless OPSYN has changed it.
    pub(crate) fn named(operation: &str) -> Option<Bound> {
        Bound::of(&Key::of(operation))
    }

    #[inline(always)]
    fn of(operation: &Key) -> Option<Bound> {
        let is = |name: &str| *operation == Key::of(name);
        is("MACRO").then_some(Bound::Macro).or(is("MEND").then_some(Bound::Mend))
    }
}

/// The definitions whose MEND is still to come, each with a mark for where it starts.
#[derive(Default)]
pub(crate) struct Nesting<T = ()>(Vec<T>);

impl<T> Nesting<T> {
    /// Passes a statement, and returns the mark of the definition that it ends.
    #[inline]
    pub(crate) fn pass(&mut self, bound: Option<Bound>, mark: T) -> Option<T> {
        match bound? {
            Bound::Macro => self.0.push(mark),
            Bound::Mend => return self.0.pop(),
        }
        None
    }

    pub(crate) fn is_inside(&self) -> bool {
        !self.0.is_empty()
    }
}

/// If a text starts with MACRO, the place after that, which the text may lack.
pub(crate) fn start(lines: &Lines, first: Place) -> Option<Option<Place>> {
    let mut next = first.after(0);
    let (_, text) = record::skim(lines, &mut next)?;
    (Bound::named(&text[Head::of(&text).operation]) == Some(Bound::Macro)).then_some(next)
}

/// A part of a text that lies in no definition.
pub(crate) enum Outer {
    /// MACRO, with the operation of the prototype, and whether a MEND ends the definition.
    Definition { name: Option<Key>, is_ended: bool },
    /// Open code. A sequence symbol is no name.
    Statement { operation: Key, is_named: bool },
}

/// The definitions and the open code of a text that is not run. `cut` finds a statement's fields.
pub(crate) fn outer(
    lines: &Lines,
    first: Place,
    cut: impl Fn(&str) -> Head,
) -> impl Iterator<Item = Outer> {
    let mut next = first.after(0);
    std::iter::from_fn(move || {
        let (mut nesting, mut name) = (Nesting::default(), None);
        while let Some((_, text)) = record::skim(lines, &mut next) {
            let head = cut(&text);
            let operation = Key::of(&text[head.operation]);
            if operation == Key::of("REPRO") {
                next = next.and_then(|record| record.after(1));
            }
            let was_inside = nesting.is_inside();
            nesting.pass(Bound::of(&operation), ());
            if was_inside {
                name.get_or_insert(operation);
            } else if !nesting.is_inside() {
                let is_named = !head.name.is_empty() && !text.starts_with('.');
                return Some(Outer::Statement { operation, is_named });
            }
            if !nesting.is_inside() {
                return Some(Outer::Definition { name, is_ended: true });
            }
        }
        nesting.is_inside().then_some(Outer::Definition { name, is_ended: false })
    })
}
