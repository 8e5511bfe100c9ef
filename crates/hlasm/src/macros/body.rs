//! The statements of a macro's body. Definitions inside one another share them.

use std::ops::Range;
use std::rc::Rc;

use ampersat_core::{Footprint, Position, footprint};
use foldhash::HashMap;

use crate::operations::meaning::Directive;
use crate::source::definitions::Nesting;
use crate::source::record::Place;

#[derive(Clone, Copy)]
pub(crate) struct BodyStatement {
    pub(crate) place: Place,
    /// A conditional assembly instruction keeps the meaning that it had at the definition.
    pub(crate) directive: Option<Directive>,
}

/// The statements up to a MEND, those of inner definitions included. They are counted by *index*.
#[derive(Default)]
struct Text {
    statements: Vec<BodyStatement>,
    /// For each MACRO that has its MEND, the index after that.
    ends: HashMap<usize, usize>,
    /// The [edition](crate::operations::Operations::edition) in which the directives were read.
    edition: u64,
    /// Its footprint. It is measured once, for each of many inner definitions asks for it.
    bytes: usize,
}

/// A part of a text. Only the statements outside inner definitions run, and have a *position*.
#[derive(Default)]
pub(crate) struct Body {
    text: Rc<Text>,
    range: Range<usize>,
    /// The index of each position.
    own: Vec<u32>,
}

footprint!(Body { text, range, own });
footprint!(copy: BodyStatement);

impl Footprint for Text {
    fn footprint(&self) -> usize {
        self.bytes
    }
}

impl Body {
    /// The body that starts at an index, and ends with its MEND or else at `limit`.
    fn within(text: Rc<Text>, start: usize, limit: usize) -> Body {
        // An inner body may be a small part of the text.
        let (mut own, mut index) = (Vec::with_capacity(if start == 0 { limit } else { 0 }), start);
        while index < limit {
            own.push(index as u32);
            let directive = text.statements[index].directive;
            index = match directive {
                Some(Directive::Macro) => text.ends.get(&index).map_or(limit, |&end| end),
                _ => index + 1,
            };
            if directive == Some(Directive::Mend) {
                break;
            }
        }
        Body { text, range: start..index, own }
    }

    /// The body of the inner definition whose prototype is at an index, unless the statements
    /// must be read again because they may mean something else by now.
    pub(crate) fn inner(&self, prototype: usize, edition: u64) -> Option<Body> {
        let is_plain = self.at_index(prototype)?.directive.is_none();
        (is_plain && edition == self.text.edition)
            .then(|| Body::within(self.text.clone(), prototype + 1, self.range.end))
    }

    pub(crate) fn get(&self, position: Position) -> Option<BodyStatement> {
        self.own.get(position as usize).map(|&index| self.text.statements[index as usize])
    }

    pub(crate) fn at_index(&self, index: usize) -> Option<BodyStatement> {
        self.text.statements[..self.range.end].get(index).copied()
    }

    pub(crate) fn index_after(&self, position: Position) -> usize {
        self.own[position as usize] as usize + 1
    }

    /// The first position at or after an index.
    pub(crate) fn position_from(&self, index: usize) -> Position {
        self.own.partition_point(|&own| (own as usize) < index) as Position
    }

    pub(crate) fn indices(&self) -> Range<usize> {
        self.range.clone()
    }

    pub(crate) fn positions(&self) -> Range<Position> {
        0..self.own.len() as Position
    }

    pub(crate) fn has_mend(&self) -> bool {
        let last = self.positions().next_back().and_then(|position| self.get(position));
        last.is_some_and(|last| last.directive == Some(Directive::Mend))
    }

    /// The number of statements that it holds and no outer definition does.
    pub(crate) fn size(&self) -> usize {
        if Rc::strong_count(&self.text) == 1 { self.range.len() } else { self.own.len() }
    }
}

/// A body that is being read.
#[derive(Default)]
pub(crate) struct Draft {
    text: Text,
    /// The inner definitions, by the index of their MACRO.
    inner: Nesting<usize>,
    positions: Position,
}

impl Draft {
    /// A draft that may get so many statements.
    pub(crate) fn with_room(statements: usize) -> Draft {
        let text = Text { statements: Vec::with_capacity(statements), ..Text::default() };
        Draft { text, ..Draft::default() }
    }

    /// The position of the next statement, unless that belongs to an inner definition.
    pub(crate) fn position(&self) -> Option<Position> {
        (!self.inner.is_inside()).then_some(self.positions)
    }

    /// Returns whether this is the MEND that ends the body.
    #[inline]
    pub(crate) fn push(&mut self, place: Place, directive: Option<Directive>) -> bool {
        let (index, is_own) = (self.text.statements.len(), !self.inner.is_inside());
        self.positions += Position::from(is_own);
        self.text.statements.push(BodyStatement { place, directive });
        if let Some(start) = self.inner.pass(directive.and_then(Directive::bound), index) {
            self.text.ends.insert(start, index + 1);
        }
        is_own && directive == Some(Directive::Mend)
    }

    pub(crate) fn finish(mut self, edition: u64) -> Body {
        self.text.statements.shrink_to_fit();
        let limit = self.text.statements.len();
        let bytes = self.text.statements.footprint() + self.text.ends.footprint();
        Body::within(Rc::new(Text { edition, bytes, ..self.text }), 0, limit)
    }
}
