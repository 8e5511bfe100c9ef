//! Macro and COPY libraries: folders and archives, searched in order.

mod advice;
mod contents;
pub(crate) mod copy;
mod directory;
pub(crate) mod extensions;
pub(crate) mod external;
pub(crate) mod gaps;
mod owners;

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::io;
use std::path::Path;
use std::sync::Arc;

use ampersat_core::{Context, Message, SourceId, Span, codes, inner};
use foldhash::HashMap;

use self::advice::Advice;
use self::directory::{Directory, Member};
pub(crate) use self::extensions::Purpose;
use self::external::Externals;
use self::owners::Owners;
use crate::problem::Problem;
use crate::source::alphabet::Alphabet;
use crate::source::key::Key;
use crate::source::record::Place;

struct Library {
    name: String,
    directory: Arc<Directory>,
    is_job: bool,
    /// Its deck as a source, once a member of that was asked for.
    deck: OnceCell<SourceId>,
    /// Made when a macro is first missed.
    index: OnceCell<Arc<advice::Index>>,
}

impl Library {
    fn new(name: &str, directory: Arc<Directory>) -> Library {
        let (deck, index) = Default::default();
        Library { name: name.to_owned(), directory, is_job: false, deck, index }
    }

    /// Lists a folder or opens an archive, and warns if that gives no members, or not all.
    fn open(name: &str, alphabet: Alphabet, cx: &mut Context) -> Library {
        let library = Library::new(name, Directory::shared(name, alphabet, cx));
        if library.directory.deck.doubt.is_some() {
            library.deck(cx);
        }
        if let Some(complaint) = &library.directory.complaint {
            let problem = Problem::Library(format!("the library {name} {complaint}"));
            cx.report(problem.at(Span::default()));
        }
        library
    }

    fn deck(&self, cx: &mut Context) -> SourceId {
        *self.deck.get_or_init(|| inner::add_member(cx, &self.name, self.directory.deck.clone()))
    }

    /// A file's name in diagnostics.
    fn name_of(&self, file: &Path) -> String {
        match self.directory.archive {
            Some(_) => format!("{}({})", self.name, file.display()),
            None => ampersat_core::slashed(file),
        }
    }

    /// The first record of a file.
    fn load(&self, file: &Path, cx: &mut Context) -> Result<Place, Message> {
        let name = self.name_of(file);
        let source = match self.directory.archive {
            Some(_) => {
                // No path has a zero in it.
                let subject = format!("{}\0{}", self.name, file.display());
                let prepared = inner::shared(cx, Path::new(&subject), |cx| {
                    let bytes = self.directory.archived(file).unwrap_or_default();
                    inner::prepare(cx, bytes).map(Arc::new).map_err(|error| error.to_string())
                });
                let prepared = Arc::unwrap_or_clone(prepared).map_err(io::Error::other);
                prepared.map(|prepared| inner::add_member(cx, &name, prepared))
            }
            None => cx.load_source(file),
        };
        let unreadable =
            |error| Message::new(codes::AMP0006, format!("cannot read {name}: {error}"));
        source.map(|source| Place::of(source, 0..cx.lines(source).len())).map_err(unreadable)
    }
}

pub(crate) struct Libraries {
    alphabet: Alphabet,
    /// First come so many that jobs have added, and then those of `owners`.
    all: Vec<Library>,
    of_jobs: usize,
    owners: Arc<Owners>,
    externals: Externals,
    advice: Advice,
    loaded: HashMap<String, Place>,
    /// The members that have been asked for, by their source and first line.
    origins: HashMap<SourceId, BTreeMap<u32, Origin>>,
}

pub(crate) struct Origin {
    pub(crate) library: String,
    pub(crate) member: String,
    limit: u32,
}

impl Libraries {
    /// The libraries that the options name.
    pub(crate) fn new(alphabet: Alphabet, cx: &mut Context) -> Libraries {
        let names: Vec<String> = cx.options().values("library").map(str::to_owned).collect();
        let all: Vec<Library> =
            names.iter().map(|name| Library::open(name, alphabet, cx)).collect();
        let owners = Owners::shared(all.iter().map(|one| (&*one.name, &*one.directory)), cx);
        let (advice, loaded, origins) = Default::default();
        let externals = Externals::new(alphabet, cx);
        Libraries { alphabet, all, of_jobs: 0, owners, externals, advice, loaded, origins }
    }

    /// Puts the members that a job has written before all libraries.
    pub(crate) fn add_from_job(&mut self, job: &str, members: Vec<(String, Place)>) {
        if members.is_empty() {
            return;
        }
        if !self.all.first().is_some_and(|first| first.is_job && first.name == job) {
            self.all.insert(0, Library { is_job: true, ..Library::new(job, Arc::default()) });
            self.of_jobs += 1;
        }
        let (library, alphabet) = (&mut self.all[0], self.alphabet);
        let keyed = members
            .into_iter()
            .map(|(name, at)| (alphabet.operation_key(&name), Member::InJob(at)));
        Arc::get_mut(&mut library.directory)
            .expect("no other run has a job's members")
            .members
            .extend(keyed);
        (library.index, self.advice) = Default::default();
    }

    /// The index of the first library that has a member.
    fn owner(&self, name: &Key) -> Option<usize> {
        let mut of_jobs = self.all[..self.of_jobs].iter();
        let in_job = of_jobs.position(|library| library.directory.members.contains_key(name));
        in_job.or_else(|| Some(self.of_jobs + self.owners.of(name)?))
    }

    /// The names of all members, once for each library that has one.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.all.iter().flat_map(|library| library.directory.members.keys()).map(|name| &**name)
    }

    pub(crate) fn has(&self, name: &Key) -> bool {
        self.owner(name).is_some()
    }

    /// Whether the user has said that the mainframe has a member. A library that has it wins.
    pub(crate) fn is_declared_external(&self, name: &Key) -> bool {
        self.externals.has(name)
    }

    /// Whether a COPY names a member that only the mainframe has.
    pub(crate) fn is_external_text(&self, name: &str) -> bool {
        let name = self.alphabet.operation_key(name);
        self.externals.has(&name) && self.alphabet.is_symbol(&name) && !self.has(&name)
    }

    /// Whether a member defines the macro of its name, unlike a program or a copy book.
    pub(crate) fn has_macro(&mut self, name: &str, cx: &mut Context) -> bool {
        let Ok(Some(first)) = self.find(name, Purpose::Macro, true, cx) else { return false };
        contents::defines(name, cx.lines(first.source), first, self.alphabet)
    }

    /// The member that a record was read from.
    pub(crate) fn origin(&self, place: Place) -> Option<&Origin> {
        let (_, origin) = self.origins.get(&place.source)?.range(..=place.line).next_back()?;
        (place.line < origin.limit).then_some(origin)
    }

    /// The first record of a member, which is read once. `quiet` leaves out the warning about
    /// two files for it.
    pub(crate) fn find(
        &mut self,
        name: &str,
        purpose: Purpose,
        quiet: bool,
        cx: &mut Context,
    ) -> Result<Option<Place>, Message> {
        let key = Key::of(name);
        let Some(owner) = self.owner(&key) else { return Ok(None) };
        let library = &self.all[owner];
        let first = match &library.directory.members[&key] {
            &Member::InJob(first) => first,
            Member::InDeck(records) => {
                let loaded = self.loaded.entry(format!("{}({})", library.name, &*key));
                *loaded.or_insert_with(|| Place::of_records(library.deck(cx), &key, records, cx))
            }
            Member::Files(files) => {
                let mut best = purpose.best(files);
                let Some(file) = best.next() else { return Ok(None) };
                if let Some(other) = best.next().filter(|_| !quiet) {
                    let (file, other) = (library.name_of(file), library.name_of(other));
                    let text =
                        format!("both {file} and {other} are the member {name}; the first is used");
                    cx.report(Problem::Library(text));
                }
                match self.loaded.entry(library.name_of(file)) {
                    Entry::Occupied(loaded) => *loaded.get(),
                    Entry::Vacant(new) => *new.insert(library.load(file, cx)?),
                }
            }
        };
        let (library, member) = (library.name.clone(), name.to_owned());
        let origin = Origin { library, member, limit: first.limit };
        self.origins.entry(first.source).or_default().insert(first.line, origin);
        Ok(Some(first))
    }
}
