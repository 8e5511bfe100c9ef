//! Where the libraries have a macro that a call does not find. The run depends on none of this.

use std::cell::{Cell, RefCell};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use ampersat_charset::Lines;
use ampersat_core::{Context, Footprint, Message, Speller, inner};
use foldhash::HashMap;

use super::contents::{copied_macros, copied_macros_at_a_glance, defines};
use super::{Libraries, Library, Member, Purpose};
use crate::source::alphabet::Alphabet;
use crate::source::key::Key;
use crate::source::record::Place;

/// A run on its own opens no more files than this on the mere chance of a hint.
const MOST_OPENED: usize = 256;

fn is_for_copying(member: &Member) -> bool {
    match member {
        Member::Files(files) => files.iter().any(|file| Purpose::Copy.rank(file) == 0),
        Member::InDeck(_) | Member::InJob(_) => true,
    }
}

/// For each macro that copying a member would define, the first such member.
#[derive(Default)]
pub(super) struct Index(HashMap<Key, Key>);

impl Footprint for Index {
    fn footprint(&self) -> usize {
        self.0.footprint()
    }
}

/// What has been found out for a missing name, which may be called in a loop.
#[derive(Default)]
pub(super) struct Advice {
    copy_hints: RefCell<HashMap<Key, Option<String>>>,
    near_members: RefCell<HashMap<Key, Vec<String>>>,
    opened: Cell<usize>,
}

impl Advice {
    fn may_open(&self, members: usize) -> bool {
        let opened = Some(self.opened.get() + members).filter(|&opened| opened <= MOST_OPENED);
        opened.inspect(|&opened| self.opened.set(opened)).is_some()
    }
}

impl Library {
    /// A member's file, its lines and its first record.
    fn peek(
        &self,
        name: &Key,
        purpose: Purpose,
        cx: &mut Context,
    ) -> Option<(String, Rc<Lines>, Place)> {
        let in_file = |lines, first| Some((format!("{}({})", self.name, &**name), lines, first));
        let file = match self.directory.members.get(name)? {
            &Member::InJob(first) => return in_file(cx.lines(first.source).clone(), first),
            Member::InDeck(records) => {
                let deck = &self.directory.deck.lines;
                let lines: Lines = records.lines().filter_map(|at| deck.get(at)).collect();
                let first = Place::start_of(&lines);
                return in_file(Rc::new(lines), first);
            }
            Member::Files(files) => purpose.best(files).next()?,
        };
        let limit = cx.options().limits.file_size;
        let bytes =
            self.directory.archived(file).or_else(|| cx.host().peek_library(file, limit).ok())?;
        let (lines, _) = inner::decode_source(cx, bytes).ok()?;
        let first = Place::start_of(&lines);
        Some((self.name_of(file), Rc::new(lines), first))
    }

    fn copied_macros(&self, member: &Key, alphabet: Alphabet, cx: &mut Context) -> Vec<Key> {
        if let (Some(Member::Files(files)), None) =
            (self.directory.members.get(member), &self.directory.archive)
            && let Some(file) = Purpose::Copy.best(files).next()
            && let Some(names) = copied_macros_at_a_glance(member, file, alphabet, cx)
        {
            return names;
        }
        let read = self.peek(member, Purpose::Copy, cx);
        read.map(|(_, lines, first)| copied_macros(&lines, first, alphabet)).unwrap_or_default()
    }

    /// Looks into the members, once for all runs whose hosts share what they read.
    fn shared_index(&self, alphabet: Alphabet, advice: &Advice, cx: &mut Context) -> Arc<Index> {
        let make = |cx: &mut Context| {
            let mut index = Index::default();
            let looks_into_all =
                cx.host().shared().is_some() || advice.may_open(self.directory.members.len());
            let members = self.directory.members.iter();
            for (member, _) in
                members.filter(|(_, member)| looks_into_all || is_for_copying(member))
            {
                for name in self.copied_macros(member, alphabet, cx) {
                    let first = index.0.entry(name).or_insert_with(|| member.clone());
                    if **member < **first {
                        *first = member.clone();
                    }
                }
            }
            index
        };
        // A job's members come with its run, whatever its name.
        if self.is_job {
            Arc::new(make(cx))
        } else {
            inner::shared(cx, Path::new(&self.name), make)
        }
    }
}

impl Libraries {
    /// If the first member of a name hides a later library's macro, a hint that says so.
    pub(crate) fn hiding_hint(&self, name: &str, cx: &mut Context) -> Option<String> {
        let key = cx.options().purpose.wants_hints().then(|| Key::of(name))?;
        let owners = self.all.iter().filter(|library| library.directory.members.contains_key(&key));
        owners.skip(1).find_map(|library| {
            let (file, lines, first) = library.peek(&key, Purpose::Macro, cx)?;
            defines(name, &lines, first, self.alphabet).then(|| {
                format!("it hides the macro in {file}; name the library {} earlier", library.name)
            })
        })
    }

    /// If a member of another name defines a macro, a hint that says which to copy.
    pub(crate) fn copy_hint(&self, name: &str, cx: &mut Context) -> Option<String> {
        let key = cx.options().purpose.wants_hints().then(|| Key::of(name))?;
        let hint = |library: &Library| {
            let index =
                library.index.get_or_init(|| library.shared_index(self.alphabet, &self.advice, cx));
            let (member, library) = (&**index.0.get(&key)?, &library.name);
            Some(format!("a member of {library} defines {name}; put COPY {member} before the call"))
        };
        let mut known = self.advice.copy_hints.borrow_mut();
        known.entry(key.clone()).or_insert_with(|| self.all.iter().find_map(hint)).clone()
    }

    /// Adds to a message where a name was looked for, and what was perhaps meant.
    pub(crate) fn not_found<'a>(
        &self,
        name: &str,
        others: impl Iterator<Item = &'a str>,
        speller: &Speller,
        message: Message,
    ) -> Message {
        let mut known = self.advice.near_members.borrow_mut();
        let members = known.entry(Key::of(name)).or_insert_with(|| {
            let of_jobs =
                self.all[..self.of_jobs].iter().flat_map(|job| job.directory.members.keys());
            let all = of_jobs.map(|member| &**member).chain(self.owners.candidates(name));
            speller.near_names(name, all).into_iter().map(str::to_owned).collect()
        });
        let others = speller.near_names(name, others);
        let near = Speller::default().hint(name, members.iter().map(String::as_str).chain(others));
        let message = near.into_iter().fold(message, Message::hint);
        let places: Vec<&str> = self.all.iter().map(|library| library.name.as_str()).collect();
        match places.is_empty() {
            true => message.hint("no library was searched; name one with -I or in ampersat.toml"),
            false => message.hint(format!("searched in {}", places.join(", "))),
        }
    }
}
