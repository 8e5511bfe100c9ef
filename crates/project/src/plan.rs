//! From the settings and the configuration to a source and its session.

use std::cell::{OnceCell, RefCell};
use std::collections::HashSet;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use ampersat_engine::frontend::{Lines, codes};
use ampersat_engine::internal::{Content, Use, detect_lazily, read_limited};
use ampersat_engine::{
    Charset, Dialect, DialectOption, Error, Host, Listed, OptionKind, Options, Report, Session,
    SystemHost, Time,
};
use ampersat_reports::page::Sources;
use ampersat_reports::uses::Question;
use ampersat_reports::{OutputForm, portable, slashed};
use indexmap::IndexSet;

use crate::{Failure, Input, Project, Settings, archives};

/// What holds for the sources of one folder.
#[derive(Clone)]
pub struct Plan {
    pub project: Arc<Project>,
    pub options: Options,
    /// Libraries to search after all that the settings name.
    pub(crate) last_libraries: Vec<String>,
    /// External members besides those that the settings name.
    pub(crate) more_external: Vec<String>,
    /// What `uses` asks, and whether every run must be watched for the answer.
    pub(crate) question: Option<(Arc<Question>, bool)>,
    config_file: Option<PathBuf>,
    stored: Arc<Settings>,
}

/// A file that is ready to run.
pub struct Source {
    pub name: String,
    pub bytes: Content,
    /// Its name within its archive, or else `name`: what has its extension.
    own_name: PathBuf,
    /// What was last seen of it before its run, in that code page.
    lines: RefCell<Option<(Charset, Option<Rc<Lines>>)>>,
    detected: OnceCell<Option<Dialect>>,
}

impl Source {
    pub(crate) fn new(
        name: String,
        bytes: Vec<u8>,
        own_name: PathBuf,
        options: &Options,
    ) -> Source {
        let bytes = Content::new(bytes, options);
        Source { name, bytes, own_name, lines: RefCell::default(), detected: OnceCell::new() }
    }

    /// Its records, unless it is not text.
    pub fn lines(&self, codepage: Charset, options: &Options) -> Option<Rc<Lines>> {
        let mut known = self.lines.borrow_mut();
        known.take_if(|(other, _)| *other != codepage);
        let decode = || (codepage, self.bytes.lines(codepage, options));
        known.get_or_insert_with(decode).1.clone()
    }

    /// Frees them if they are a copy, for the run then makes its own.
    pub(crate) fn forget_lines(&self) {
        self.lines.take();
    }

    pub fn run(self, session: &mut Session) -> Result<Report, Error> {
        self.forget_lines();
        self.bytes.run(&self.name, session)
    }
}

impl Plan {
    /// The plan for a source, or with `None` for typed statements.
    pub fn of(project: &Arc<Project>, source: Option<&Path>) -> Result<Plan, Failure> {
        let given = &project.given;
        let folder = source.map(archives::file_of).and_then(Path::parent).unwrap_or(Path::new(""));
        let (config_file, mut stored) = project.configuration(folder)?;
        for (files, later) in &stored.clone().overrides {
            if source.is_some_and(|source| files.iter().any(|files| files.covers(source))) {
                Arc::make_mut(&mut stored).override_with(later);
            }
        }
        let protect = |file: &Path, reason| project.inputs.note(file, Input::Other(reason));
        config_file.iter().for_each(|file| protect(file, "the configuration"));
        // A linked file is the user's data, whether or not the run comes to read it. The catalog
        // finds it in any case, and a test takes the source's folder as its root.
        for file in given.linked_files().chain(stored.linked_files()) {
            for name in [file.to_owned(), file.to_uppercase(), file.to_lowercase()] {
                protect(&given.root.clone().unwrap_or_default().join(&name), "a linked file");
                protect(&folder.join(name), "a linked file");
            }
        }
        let mut options = Options::default();
        stored.apply_to(&mut options);
        given.apply_to(&mut options);
        let project = project.clone();
        let (last_libraries, more_external) = Default::default();
        Ok(Plan {
            project,
            options,
            last_libraries,
            more_external,
            question: None,
            config_file,
            stored,
        })
    }

    pub(crate) fn read_file(&self, path: &Path) -> io::Result<Vec<u8>> {
        if let Some(old) = self.project.as_it_was(path, self.options.limits.file_size) {
            return old;
        }
        let file = File::open(path)?;
        read_limited(&file, file.metadata()?.len(), self.options.limits.file_size)
    }

    /// Reads a file, `ARCHIVE(MEMBER)`, or for `-` standard input.
    pub fn read(&self, path: &Path) -> Result<Source, Failure> {
        let limit = self.options.limits.file_size;
        if let Some((archive, member)) = archives::split(path) {
            self.project.inputs.note(archive, Input::Source);
            let (member, bytes) = self.project.archives.read(archive, member, limit)?;
            let name = slashed(&archives::joined(archive, &member));
            return Ok(Source::new(name, bytes, member.into(), &self.options));
        }
        let (name, bytes) = match path == Path::new("-") {
            true => ("<stdin>".to_owned(), read_limited(io::stdin().lock(), 0, limit)),
            false => {
                self.project.inputs.note(path, Input::Source);
                (slashed(path), self.read_file(path))
            }
        };
        let bytes = bytes.map_err(Failure::file("read", path))?;
        archives::demand_source(Path::new(&name), &bytes, limit)?;
        Ok(Source::new(name.clone(), bytes, name.into(), &self.options))
    }

    /// Why a file cannot be read, if it is an archive or a member of one that is refused.
    pub fn refusal(&self, path: &Path) -> Option<Failure> {
        let limit = self.options.limits.file_size;
        let failure = match archives::split(path) {
            Some((archive, member)) => self.project.archives.read(archive, member, limit).err(),
            None => archives::open(path, limit).err(),
        };
        failure.filter(|failure| matches!(failure, Failure::Refused { .. }))
    }

    /// The dialect that the user has named.
    pub fn chosen_dialect(&self) -> Result<Option<Dialect>, Failure> {
        let name = self.project.given.dialect.as_ref().or(self.stored.dialect.as_ref());
        name.map(|name| self.dialect_named(name)).transpose()
    }

    pub fn dialect_named(&self, name: &str) -> Result<Dialect, Failure> {
        let mut all = self.project.dialects.iter().copied();
        all.find(|dialect| dialect.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names = self.dialect_names(", ");
            Failure::Usage(format!("unknown dialect `{name}`; there are {names}"))
        })
    }

    fn dialect_names(&self, separator: &str) -> String {
        self.project.dialects.iter().map(Dialect::name).collect::<Vec<_>>().join(separator)
    }

    pub fn detected_dialect(&self, source: &Source) -> Option<Dialect> {
        *source.detected.get_or_init(|| self.detect(&self.project.dialects, source))
    }

    pub(crate) fn detect(&self, dialects: &[Dialect], source: &Source) -> Option<Dialect> {
        detect_lazily(dialects, &source.own_name, |page| source.lines(page, &self.options))
    }

    pub fn dialect(&self, source: &Source) -> Result<Dialect, Failure> {
        let dialects = &self.project.dialects;
        // Any dialect will do for saying why the bytes are not text.
        let is_moot =
            || dialects.len() == 1 || source.lines(dialects[0].codepage(), &self.options).is_none();
        let found = self.chosen_dialect()?.or_else(|| self.detected_dialect(source));
        found.or_else(|| dialects.first().copied().filter(|_| is_moot())).ok_or_else(|| {
            let (name, names) = (&source.name, self.dialect_names("|"));
            Failure::Usage(format!("cannot tell the language of {name}; give --dialect {names}"))
        })
    }

    /// The dialect that typed statements are typical of, if there is just one.
    pub fn typed_dialect(&self, statements: &str) -> Option<Dialect> {
        statements.lines().find_map(|line| {
            let mut typical =
                self.project.dialects.iter().filter(|dialect| dialect.recognises(line));
            if let Some(&outer) = typical.clone().find(|dialect| dialect.detection().is_outer()) {
                return Some(outer);
            }
            typical.next().copied().filter(|_| typical.next().is_none())
        })
    }

    /// The time that the user has fixed for these sources.
    pub fn time(&self) -> Option<Time> {
        self.project.given.now.or(self.stored.now)
    }

    /// The form that the user has chosen for the output of a source, if any.
    pub fn output_form(&self, dialect: Dialect, source: &[u8]) -> Option<OutputForm> {
        let (given, stored) = (&self.project.given, &self.stored);
        let encoding = given.output_encoding.or(stored.output_encoding);
        let records = given.output_records.or(stored.output_records);
        OutputForm::new((encoding, records), source, dialect, &self.options)
    }

    /// A note for a run that missed a data file which `test` would have found, beside the source.
    pub fn root_note(&self, session: &mut Session, source: &Path) -> Option<String> {
        let folder = source.parent().filter(|_| self.project.given.root.is_none())?;
        let mut missed = session.host::<SystemHost>()?.journal().missed().into_iter();
        let name = missed.find(|name| folder.join(name).is_file() && !name.exists())?;
        let (name, folder) = (portable(&name), portable(folder));
        Some(format!(
            "note: {name} is not in the working folder but beside the source, where only `test` \
             looks by itself; give --root {folder}"
        ))
    }

    /// The source, the configuration, and each file that the session has read but not written.
    pub fn dependencies(&self, session: &mut Session, source: &Path) -> Vec<PathBuf> {
        let used =
            session.host::<SystemHost>().map(|host| host.journal().entries()).unwrap_or_default();
        let with =
            |wanted| used.iter().filter(move |(_, how)| *how == wanted).map(|(path, _)| &**path);
        let written: HashSet<&Path> = with(Use::Written).collect();
        let read = with(Use::Read).filter(|path| !written.contains(path));
        let all = [archives::file_of(source)].into_iter().chain(self.config_file.as_deref());
        let all: IndexSet<&Path> = all.chain(read).filter(|path| path.is_file()).collect();
        all.into_iter().map(Path::to_owned).collect()
    }

    pub fn host(&self) -> Result<SystemHost, Failure> {
        self.host_in(self.project.given.root.as_deref().unwrap_or(Path::new(".")))
    }

    pub(crate) fn host_in(&self, root: &Path) -> Result<SystemHost, Failure> {
        let host = SystemHost::new(root);
        let host = if self.project.given.no_undo { host } else { host.with_undo() };
        Ok(self.fixed_time()?.into_iter().fold(host, SystemHost::with_time))
    }

    /// The time that the settings or the environment have fixed.
    pub(crate) fn fixed_time(&self) -> Result<Option<Time>, Failure> {
        match (self.time(), std::env::var("SOURCE_DATE_EPOCH")) {
            (None, Ok(seconds)) if !seconds.is_empty() => {
                let invalid = Failure::Usage("SOURCE_DATE_EPOCH is no number of seconds".into());
                Ok(Some(seconds.parse().ok().and_then(Time::from_unix_seconds).ok_or(invalid)?))
            }
            (fixed, _) => Ok(fixed),
        }
    }

    pub(crate) fn config_file(&self) -> Option<&Path> {
        self.config_file.as_deref()
    }

    pub(crate) fn wants_lints(&self) -> bool {
        self.project.given.lint.or(self.stored.lint) == Some(true)
    }

    /// The libraries that an option names, in the order of the search. Those that are given come first.
    pub(crate) fn libraries_in(&self, dialect: Dialect, option: &DialectOption) -> Vec<String> {
        let [given, stored] =
            [&self.project.given, &self.stored].map(|all| all.values(dialect, option.name));
        let (all, limit) =
            (given.chain(stored).chain(&self.last_libraries), self.options.limits.file_size);
        all.flat_map(|value| self.project.patterns.libraries(value, limit)).collect()
    }

    pub(crate) fn libraries(&self, dialect: Dialect) -> Vec<String> {
        let options =
            dialect.options().iter().filter(|option| option.kind == OptionKind::Libraries);
        options.flat_map(|option| self.libraries_in(dialect, option)).collect()
    }

    /// The command that takes back a run of this plan, unless nothing is kept.
    pub fn undo_command(&self) -> Option<String> {
        let Settings { root, no_undo, .. } = &self.project.given;
        let root = root.as_deref().map(|root| {
            let root = portable(root);
            let is_plain = root.chars().all(|c| c.is_alphanumeric() || "/._-:".contains(c));
            let quoted = || match cfg!(windows) {
                true => format!("\"{root}\""),
                false => format!("'{}'", root.replace('\'', "'\\''")),
            };
            format!(" --root {}", if is_plain { root.clone() } else { quoted() })
        });
        (!no_undo).then(|| format!("ampersat undo{}", root.unwrap_or_default()))
    }

    /// Its options, with those that only this dialect has.
    pub(crate) fn options_of(&self, dialect: Dialect) -> Options {
        let mut options = self.options.clone();
        for option in dialect.options() {
            let [given, stored] =
                [&self.project.given, &self.stored].map(|all| all.values(dialect, option.name));
            // What is given wins: the first library is searched first, the last other value holds.
            let values: Vec<String> = if option.kind == OptionKind::Libraries {
                self.libraries_in(dialect, option)
            } else {
                let more =
                    self.more_external.iter().filter(|_| option.kind == OptionKind::Externals);
                stored.chain(given).chain(more).cloned().collect()
            };
            options = values.into_iter().fold(options, |all, value| all.with(option.name, value));
        }
        options
    }

    /// A session with the start values assigned.
    pub fn session(&self, dialect: Dialect, host: impl Host) -> Result<Session, Failure> {
        let mut session = Session::with(dialect, self.options_of(dialect), host)?;
        let stored = self.stored.set.iter().map(|assignment| (assignment, true));
        let given = self.project.given.set.iter().map(|assignment| (assignment, false));
        for (assignment, is_stored) in stored.chain(given) {
            let usage = |cause: &dyn std::fmt::Display| {
                Failure::Usage(format!("--set {assignment}: {cause}"))
            };
            let (name, value) =
                assignment.split_once('=').ok_or_else(|| usage(&"write NAME=VALUE"))?;
            if self.belongs_elsewhere(name.trim(), dialect, is_stored) {
                continue;
            }
            session.set(name.trim(), value).map_err(|error| usage(&error))?;
        }
        Ok(session)
    }

    /// A session for one of many sources. If there can be none, the settings are at fault.
    pub(crate) fn session_among_many(
        &self,
        dialect: Dialect,
        host: impl Host,
    ) -> Result<Session, Failure> {
        self.session(dialect, host).map_err(|failure| {
            let cause = match failure {
                Failure::Engine(Error::Refused(refusal)) => refusal.message,
                other => other.to_string(),
            };
            let file = self.config_file.as_deref().map(|file| format!(" and {}", portable(file)));
            Failure::Settings(format!("{cause}; see the options{}", file.unwrap_or_default()))
        })
    }

    /// The folder for snapshots and the one whose layout it repeats, if they do not lie beside the sources.
    pub(crate) fn snapshots(&self) -> Option<&(PathBuf, PathBuf)> {
        self.project.given.snapshots.as_ref().or(self.stored.snapshots.as_ref())
    }

    /// Lowers a source, and runs none of it.
    pub fn lower(
        &self,
        dialect: Dialect,
        name: &str,
        bytes: Vec<u8>,
    ) -> Result<(Vec<Listed>, Report), Failure> {
        let host = self.host()?.dry_run();
        let journal = host.journal().clone();
        let lowered = self.session(dialect, host)?.list(name, bytes)?;
        self.project.inputs.note_used(&journal);
        Ok(lowered)
    }

    /// Whether a name is another dialect's variable, as happens where one folder holds several.
    /// A job takes nearly any name, so on the command line that would hide every misspelling.
    fn belongs_elsewhere(&self, name: &str, dialect: Dialect, is_stored: bool) -> bool {
        let accepts = |dialect| {
            let refusal = Session::new(dialect).and_then(|mut session| session.set(name, "1"));
            !matches!(refusal, Err(Error::Refused(why)) if why.code == codes::AMP0009.name())
        };
        let mut others =
            self.project.dialects.iter().filter(|other| is_stored || !other.detection().is_outer());
        !accepts(dialect) && others.any(|&other| accepts(other))
    }
}

impl Sources for Plan {
    fn options(&self) -> &Options {
        &self.options
    }

    fn content(&self, name: &str) -> Option<Vec<u8>> {
        Some(Path::new(name).is_file().then(|| self.read(name.as_ref()))?.ok()?.bytes.into())
    }

    fn statements(&self, dialect: Dialect, name: &str, content: Vec<u8>) -> Vec<Listed> {
        let (mut statements, _) = self.lower(dialect, name, content).unwrap_or_default();
        statements.retain(|listed| !listed.is_comment && *listed.file == *name);
        statements
    }
}
