//! A source as an editor has it, which runs again after each change.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use ampersat_engine::frontend::{Lines, codes};
use ampersat_engine::internal::index::Index;
use ampersat_engine::internal::{
    Content, Inspection, Purpose, Role, Text, Use, decoded, index_of, keeping_code,
    leaving_no_trace,
};
use ampersat_engine::{Diagnostic, Dialect, Member, Missing, Observer, Options, Report, Session};
use ampersat_reports::uses::has_libraries;

use super::{each_lack_once, inspection};
use crate::overlay::Overlaid;
use crate::sources::{Found, has_extension};
use crate::triage::{Triaged, with_role};
use crate::{Failure, Plan, Project, Source, archives, real_path, runaway};

/// Someone is waiting, so no run gets more steps or memory than this, whatever the settings allow.
const MOST_STEPS: u64 = 20_000_000;
const MOST_MEMORY: usize = 256 << 20;

/// What an editor knows of a source besides its settings.
#[derive(Clone, Default)]
pub struct Surroundings {
    /// Where data files are sought, unless a configuration lies below this folder.
    pub root: PathBuf,
    /// The libraries of a source that has no configuration.
    pub libraries: Vec<String>,
    /// The dialect that the editor has chosen.
    pub language: Option<Dialect>,
    /// While it is set, runs end early.
    pub interrupt: Arc<AtomicBool>,
}

pub struct Draft {
    plan: Plan,
    pub dialect: Dialect,
    pub role: Role,
    /// Whether it is a program only by its extension, and may be a COPY member.
    pub is_fragment: bool,
    /// What diagnostics call it.
    pub name: String,
    bytes: Content,
    root: RefCell<PathBuf>,
    interrupt: Arc<AtomicBool>,
    objection: Option<&'static str>,
    /// The codes of the limits that the settings have higher.
    lowered_limits: [Option<&'static str>; 2],
}

/// What the check of a draft gave.
#[derive(Default)]
pub struct Verdict {
    pub diagnostics: Vec<Diagnostic>,
    pub members: Vec<Member>,
    pub external: Vec<String>,
    /// The files and folders that it depends on. Some do not exist.
    pub inputs: Vec<PathBuf>,
}

impl Verdict {
    pub fn missing(&self) -> impl Iterator<Item = &Missing> {
        self.diagnostics.iter().filter_map(|diagnostic| diagnostic.missing.as_ref())
    }

    /// Whether the run has read the file or the member that has this [`real_path`].
    pub fn has_read(&self, real: &Path) -> bool {
        let members = self.members.iter().map(|member| Path::new(&*member.file));
        let name = real.file_name().unwrap_or_default();
        let has_name =
            |path: &&Path| path.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name));
        let mut named = self.inputs.iter().map(PathBuf::as_path).chain(members).filter(has_name);
        named.any(|path| real_path(path) == real)
    }
}

/// Whether a run has ended because it was interrupted.
pub fn was_interrupted(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().rev().any(|one| one.code == codes::AMP0011.name())
}

impl Draft {
    /// Without `content`, it is read from its file or archive.
    pub fn new(
        project: &Arc<Project>,
        path: &Path,
        content: Option<Vec<u8>>,
        Surroundings { root: surrounding, libraries, language, interrupt }: Surroundings,
    ) -> Result<Draft, Failure> {
        let mut plan = Plan::of(project, Some(path))?;
        let name = path.to_string_lossy().into_owned();
        let source = match content {
            Some(bytes) => Source::new(name, bytes, path.to_owned(), &plan.options),
            None if archives::split(path).is_some() => plan.read(path)?,
            None => {
                let bytes = plan.read_file(path).map_err(Failure::file("read", path))?;
                Source::new(name, bytes, path.to_owned(), &plan.options)
            }
        };
        // Nothing is written, so there is nothing to protect.
        project.inputs.take();
        // A configuration that was found by itself must not widen what may be read.
        let own = plan.config_file().and_then(Path::parent);
        let is_within =
            |own: &&Path| own.is_absolute() && real_path(own).starts_with(real_path(&surrounding));
        let root = own.filter(is_within).unwrap_or(&surrounding).to_owned();
        if plan.config_file().is_none() {
            plan.last_libraries = libraries;
        }
        let limits = &mut plan.options.limits;
        let lowered_limits = [
            (!(1..=MOST_STEPS).contains(&limits.steps)).then(|| {
                limits.steps = MOST_STEPS;
                codes::AMP0001.name()
            }),
            (limits.memory > MOST_MEMORY).then(|| {
                limits.memory = MOST_MEMORY;
                codes::AMP0003.name()
            }),
        ];

        let has_own_extension = |own: &Dialect| {
            has_extension(path, own.extensions()) || has_extension(path, own.member_extensions())
        };
        let is_told = |own: &Dialect| own.detection().is_outer() || has_own_extension(own);
        let told =
            plan.chosen_dialect()?.or_else(|| plan.detected_dialect(&source).filter(is_told));
        let dialect = told.or(language).map_or_else(|| plan.dialect(&source), Ok)?;
        // An editor chooses by the extension alone, which other languages share.
        let (detection, lines) =
            (dialect.detection(), source.lines(dialect.codepage(), &plan.options));
        let objection = lines.filter(|_| path.extension().is_some()).and_then(|lines| {
            match has_own_extension(&dialect) && !detection.is_outer() {
                true => detection.other_language(&lines),
                false => detection.objection(&lines),
            }
        });
        let file = match archives::split(path) {
            Some((archive, member)) => Found::member(archive, member, false),
            None => Found::file(path, false),
        };
        let Triaged { plan, role, is_fragment, source: Source { name, bytes, .. }, .. } =
            with_role(plan, dialect, &file, source);
        let objection = objection.filter(|_| role == Role::Text || has_own_extension(&dialect));
        Ok(Draft {
            plan,
            dialect,
            role,
            is_fragment,
            name,
            bytes,
            root: root.into(),
            interrupt,
            objection,
            lowered_limits,
        })
    }

    pub fn configuration(&self) -> Option<&Path> {
        self.plan.config_file()
    }

    /// The text of its configuration, if that is in UTF-8.
    pub fn configuration_text(&self) -> Option<String> {
        let text = String::from_utf8(self.plan.read_file(self.configuration()?).ok()?).ok()?;
        Some(text.trim_start_matches('\u{FEFF}').to_owned())
    }

    pub fn options(&self) -> &Options {
        &self.plan.options
    }

    /// Its options, with those that only its dialect has.
    pub fn dialect_options(&self) -> Options {
        self.plan.options_of(self.dialect)
    }

    /// In the order of the search.
    pub fn libraries(&self) -> Vec<String> {
        self.plan.libraries(self.dialect)
    }

    /// Its records, with their tabs. `None` if it is no text.
    pub fn lines(&self) -> Option<Lines> {
        decoded(&self.bytes, self.dialect.codepage(), self.options())
    }

    pub fn is_utf8(&self) -> bool {
        str::from_utf8(&self.bytes).is_ok()
    }

    /// Whether any editor would show its file with these lines.
    pub fn is_plain_text(&self, lines: &Lines) -> bool {
        let text = String::from_utf8_lossy(&self.bytes);
        let ascii =
            |line: &str| String::from_iter(line.chars().filter(char::is_ascii_alphanumeric));
        text.lines().map(ascii).take(lines.len()).eq(lines.iter().map(ascii))
    }

    /// Why `check` would pass over it, if it would.
    pub fn objection(&self) -> Option<&'static str> {
        let limit = self.options().limits.file_size;
        let is_archive =
            || archives::demand_source(self.name.as_ref(), &self.bytes, limit).is_err();
        self.objection.or_else(|| is_archive().then_some("it is a library, and no source"))
    }

    /// Whether a diagnostic tells of a limit that is lower here than for `check`.
    pub fn is_own_limit(&self, diagnostic: &Diagnostic) -> bool {
        self.lowered_limits.contains(&Some(diagnostic.code))
    }

    pub fn index(&self) -> Index {
        let text = Text::File(self.bytes.to_vec());
        index_of(self.dialect, &self.plan.project.dialects, self.options(), text)
            .unwrap_or_default()
    }

    /// The path of a source that one of its runs has named.
    pub fn path_of(&self, source: &str) -> PathBuf {
        match has_libraries(self.dialect) {
            true => source.into(),
            false => self.root.borrow().join(source),
        }
    }

    /// Whether it is there to be copied: it is no whole program, and its extension or its folder is that of a member.
    pub fn is_copy_member(&self) -> bool {
        let path = Path::new(&self.name);
        let is_in_library = || {
            let folder = path.parent().map(real_path);
            self.libraries().iter().any(|library| Some(real_path(library.as_ref())) == folder)
        };
        self.role == Role::Text && (path.extension().is_some() || is_in_library())
    }

    fn start(&self, purpose: Purpose, wants_output: bool) -> Result<Session, Failure> {
        let (mut plan, root) = (self.plan.clone(), self.root.borrow());
        let libraries = &self.plan.project.libraries;
        let host = leaving_no_trace(plan.host_in(&root)?).with_interrupt(self.interrupt.clone());
        // Code that was lowered for an observer would not serve the next check.
        let host = match wants_output {
            true => host.with_library_cache(libraries),
            false => host.with_library_cache(&keeping_code(libraries)).with_output(io::sink()),
        };
        let limit = plan.options.limits.file_size;
        let host = Overlaid::new(host, plan.project.overlay.clone(), &root, limit);
        plan.options.purpose = purpose;
        plan.session_among_many(self.dialect, host)
    }

    /// A session that has run nothing.
    pub fn session(&self) -> Result<Session, Failure> {
        self.start(Purpose::Check(Inspection::Off), true)
    }

    /// Runs it for its output, and perhaps under an observer.
    pub fn run(&self, observer: Option<impl Observer>) -> Result<(Report, Session), Failure> {
        let mut session = self.session()?;
        observer.into_iter().for_each(|observer| session.observe(observer));
        Ok((self.bytes.clone().run(&self.name, &mut session)?, session))
    }

    /// Whether the settings ask `check` for lints.
    pub fn wants_lints(&self) -> bool {
        self.plan.wants_lints()
    }

    /// Runs it as `check` does. If that misses a data file which lies beside the source, the
    /// source's folder becomes the root, as for `test`.
    pub fn check(&self, with_lints: bool) -> Result<Verdict, Failure> {
        let path = Path::new(&self.name);
        let inspection = inspection(self.dialect, self.role, &self.name);
        let purpose = match with_lints {
            true => {
                Purpose::Lint(inspection, if self.is_fragment { Role::Text } else { self.role })
            }
            false => Purpose::Check(inspection),
        };
        let mut session = self.start(purpose, false)?;
        let Report { diagnostics, members, external, .. } =
            self.bytes.clone().run(&self.name, &mut session)?;
        let journal = session.host::<Overlaid>().expect("it was made so").real.journal();
        let (root, folder) = (self.root.borrow().clone(), path.parent().unwrap_or(path));
        let is_beside = |name: &PathBuf| folder.join(name).is_file() && !root.join(name).exists();
        if folder != root && folder.starts_with(&root) && journal.missed().iter().any(is_beside) {
            self.root.replace(folder.to_owned());
            return self.check(with_lints);
        }
        let read = journal.entries().into_iter().filter(|(_, how)| *how != Use::Written);
        let mut inputs = Vec::from_iter(read.map(|(path, _)| path));
        inputs.extend(self.libraries().into_iter().map(PathBuf::from));
        // The catalog seeks a name in any case, so it is the folders that tell of a new file.
        let missed = journal.missed().into_iter().map(|name| root.join(name));
        inputs.extend(missed.filter_map(|file| Some(file.parent()?.to_owned())));
        inputs.extend(
            (!has_libraries(self.dialect)).then(|| [root, folder.into()]).into_iter().flatten(),
        );
        let diagnostics = runaway::shortened(each_lack_once(diagnostics), MOST_MEMORY, 1);
        Ok(Verdict { diagnostics, members, external, inputs })
    }
}
