//! The texts that are run.

use std::rc::Rc;
use std::sync::{Arc, Weak};

use ampersat_charset::Lines;
use foldhash::HashMap;

use crate::{Footprint, SourceId, Span};

/// How a source was given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// As a whole file, with the dialect's column rules.
    File,
    /// As statements typed one to a line, free of column rules.
    Statements,
    /// Record by record, by the dialect that runs the source and has started this one.
    #[doc(hidden)]
    Fed,
}

/// A file that is ready to be a source.
#[derive(Debug, Clone, Default)]
pub struct Prepared {
    /// Its records, with tabs expanded as the dialect wants them.
    pub lines: Lines,
    /// Why they may have been cut wrongly.
    pub doubt: Option<String>,
}

crate::footprint!(Prepared { lines, doubt });

#[derive(Default)]
pub(crate) struct Source {
    pub(crate) name: Arc<str>,
    pub(crate) lines: Rc<Lines>,
    /// For a file of a library, what it was copied from.
    pub(crate) member: Option<Weak<Prepared>>,
    /// The last session that has asked for it.
    session: u64,
    /// Its footprint when it was added.
    bytes: usize,
}

/// All sources of a session, and the members that it has inherited. The first is empty and stands
/// for no place.
#[derive(Default)]
pub(crate) struct Sources {
    all: Vec<Source>,
    members: HashMap<Arc<str>, SourceId>,
    /// The number of this session, and the first source that it has added.
    session: u64,
    first_own: usize,
    bytes: usize,
}

impl Footprint for Sources {
    #[inline]
    fn footprint(&self) -> usize {
        // A vector has up to twice the room that it needs.
        self.bytes + 2 * size_of::<Source>() * self.all.len()
    }
}

impl Sources {
    pub(crate) fn new() -> Sources {
        Sources { all: vec![Source::default()], first_own: 1, ..Sources::default() }
    }

    pub(crate) fn add(&mut self, name: &str, lines: impl Into<Rc<Lines>>) -> SourceId {
        let (name, lines): (Arc<str>, Rc<Lines>) = (name.into(), lines.into());
        let bytes = name.footprint() + lines.footprint();
        self.bytes += bytes;
        self.all.push(Source { name, lines, member: None, session: self.session, bytes });
        SourceId(self.all.len() as u32 - 1)
    }

    pub(crate) fn add_member(&mut self, name: &str, prepared: Arc<Prepared>) -> SourceId {
        let member = Arc::downgrade(&prepared);
        let is_same =
            |id: &SourceId| self.get(*id).member.as_ref().is_some_and(|m| m.ptr_eq(&member));
        if let Some(id) = self.members.get(name).copied().filter(is_same) {
            self.all[id.0 as usize].session = self.session;
            return id;
        }
        let id = self.add(name, Arc::unwrap_or_clone(prepared).lines);
        let source = &mut self.all[id.0 as usize];
        source.member = Some(member);
        self.members.insert(source.name.clone(), id);
        id
    }

    /// Ends a session. The members keep their numbers.
    pub(crate) fn keep_only_members(&mut self) {
        for source in self.all[self.first_own..].iter_mut().filter(|one| one.member.is_none()) {
            self.bytes -= std::mem::take(source).bytes;
        }
        (self.session, self.first_own) = (self.session + 1, self.all.len());
    }

    pub(crate) fn get(&self, id: SourceId) -> &Source {
        &self.all[id.0 as usize]
    }

    pub(crate) fn all_lines(&self) -> impl Iterator<Item = &Lines> {
        self.all.iter().filter(|source| source.session == self.session).map(|source| &*source.lines)
    }

    /// The file, the line number and the line's text. The number is 0 if there is no such line.
    pub(crate) fn locate(&self, span: Span) -> (&Arc<str>, usize, &str) {
        let source = self.get(span.source);
        match source.lines.get(span.line as usize) {
            Some(text) => (&source.name, span.line as usize + 1, text),
            None => (&source.name, 0, ""),
        }
    }
}
