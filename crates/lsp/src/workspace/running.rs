//! Checking a file, and watching the open programs that run some of its lines.

use std::ops::Range;
use std::rc::Rc;
use std::sync::atomic::Ordering;
use std::time::SystemTime;

use ampersat_engine::internal::index::Index;
use ampersat_engine::internal::{Role, drop_heritage, lookup};
use ampersat_engine::{Observer, Report, Session};
use ampersat_project::draft::{Verdict, was_interrupted};
use ampersat_project::questions::names::Search;
use ampersat_project::real_path;
use ampersat_reports::watching::{Findings, Lines, Probe, Subject};

use super::Workspace;
use crate::file::File;
use crate::protocol::{Refusal, Reply};

/// Each check leaves a little in the tables that it hands on with the compiled macros. They are
/// started anew so often, which keeps the memory level.
const CHECKS_PER_HERITAGE: usize = 50;

/// What some lines did in the run of one program.
pub(crate) struct Watched {
    pub(crate) program: Rc<File>,
    pub(crate) report: Report,
    pub(crate) findings: Findings,
}

/// Some lines of a file, as the run of a program knows them.
pub(crate) fn lines_for(program: &Rc<File>, file: &Rc<File>, lines: Range<usize>) -> Lines {
    let (program, file) = (program.clone(), file.clone());
    Lines::new(lines, move |name| match name == program.draft.name {
        true => program.uri == file.uri,
        false => Some(real_path(&program.draft.path_of(name))) == file.real_path,
    })
}

impl Workspace {
    /// What `check` says of a file. The run is made once for each version of what it reads.
    pub(crate) fn verdict(&self, file: &File) -> Reply<Rc<Verdict>> {
        if let Some(known) = &*file.verdict.borrow() {
            return Ok(known.clone());
        }
        let verdict = Rc::new(self.check(file, file.draft.wants_lints())?);
        // Only an open document is told when it is outdated.
        file.verdict.replace(self.documents.contains_key(&file.uri).then(|| verdict.clone()));
        Ok(verdict)
    }

    pub(crate) fn check(&self, file: &File, with_lints: bool) -> Reply<Verdict> {
        if self.checks.replace(self.checks.get() + 1).is_multiple_of(CHECKS_PER_HERITAGE) {
            drop_heritage();
        }
        let start = SystemTime::now();
        let verdict = file.draft.check(with_lints)?;
        let mut stamps = self.stamps.borrow_mut();
        verdict.inputs.iter().for_each(|input| stamps.note(input, start));
        if was_interrupted(&verdict.diagnostics) { Err(Refusal::Interrupted) } else { Ok(verdict) }
    }

    /// The other open documents whose runs read a file.
    pub(crate) fn readers(&self, file: &File) -> Reply<Vec<Rc<File>>> {
        let (mut readers, Some(real_path)) = (Vec::new(), &file.real_path) else {
            return Ok(Vec::new());
        };
        for other in self.open_files().filter(|other| other.uri != file.uri) {
            match self.verdict(&other) {
                Ok(verdict) if verdict.has_read(real_path) => readers.push(other),
                Err(Refusal::Interrupted) => return Err(Refusal::Interrupted),
                _ => {}
            }
        }
        Ok(readers)
    }

    /// The programs that give a file its values: the open ones that read it, or else the file itself.
    pub(crate) fn programs(&self, file: &Rc<File>) -> Reply<Vec<Rc<File>>> {
        let is_alone =
            file.has_libraries() && file.draft.role == Role::Program && !file.may_be_copied();
        let mut readers = if is_alone { Vec::new() } else { self.readers(file)? };
        readers.retain(|reader| !reader.is_member());
        Ok(if readers.is_empty() { vec![file.clone()] } else { readers })
    }

    /// Runs a program for its output.
    pub(crate) fn run(
        &self,
        program: &File,
        observer: Option<impl Observer>,
    ) -> Reply<(Report, Session)> {
        // The check settles where its data files are.
        self.verdict(program)?;
        let run = program.draft.run(observer)?;
        if was_interrupted(&run.0.diagnostics) { Err(Refusal::Interrupted) } else { Ok(run) }
    }

    /// What some lines of a file do in each of its programs.
    pub(crate) fn watch(
        &self,
        file: &Rc<File>,
        lines: Range<usize>,
        subject: &Subject,
    ) -> Reply<Vec<Watched>> {
        let watch = |program: Rc<File>| {
            let probe = Probe::new(lines_for(&program, file, lines.clone()), subject.clone());
            let (report, mut session) = self.run(&program, Some(probe))?;
            let findings =
                session.take_observer::<Probe>().map(|it| it.findings).unwrap_or_default();
            Ok(Watched { program, report, findings })
        };
        self.programs(file)?.into_iter().map(watch).collect()
    }

    /// The file that a call or an inclusion in `file` would read, and the member's first line in it.
    pub(crate) fn member(
        &self,
        file: &Rc<File>,
        name: &str,
        is_called: bool,
    ) -> Option<(Rc<File>, usize)> {
        if !file.has_libraries() {
            self.verdict(file).ok()?;
        }
        let (source, line) = lookup(&mut file.draft.session().ok()?).member(name, is_called)?;
        Some((self.source(file, &source)?, line))
    }

    /// The names of the members in a file's libraries, in order.
    pub(crate) fn member_names(&self, file: &File) -> Vec<String> {
        let names = file.draft.session().map(|mut session| lookup(&mut session).member_names());
        let mut names = names.unwrap_or_default();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// The sources of the workspace, and the open ones, for whose index `is_wanted` holds. Only
    /// those with `word` in a line are looked into. All that `near`'s libraries hold are sources.
    pub(crate) fn search(
        &self,
        near: Option<&File>,
        word: &str,
        most: usize,
        is_wanted: impl Fn(&Index) -> bool + Sync,
    ) -> Reply<Vec<Rc<File>>> {
        let mut files = Vec::from_iter(self.open_files().filter(|file| is_wanted(file.index())));
        let home = near.filter(|_| self.folders.is_empty()).map(|file| self.home_of(file.path()));
        for folder in self.folders.iter().chain(&home) {
            let libraries = near.map(|file| (file.draft.dialect, file.draft.libraries()));
            let (folders, interrupt) = (std::slice::from_ref(folder), &self.interrupt);
            let search = Search { folders, word, libraries, interrupt };
            let project = self.project_for(&self.projects, &folder.join("*"));
            for (path, dialect) in search.run(project, &is_wanted)?.into_iter().take(most) {
                files.extend(self.file_at(&path, Some(dialect)));
            }
        }
        if self.interrupt.load(Ordering::Relaxed) {
            return Err(Refusal::Interrupted);
        }
        let mut seen = std::collections::HashSet::new();
        files.retain(|file| seen.insert(file.uri.clone()));
        Ok(files)
    }
}
