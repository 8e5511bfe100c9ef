//! The open documents, the files that they lead to, and what outdates either.

mod buffers;
mod document;
mod libraries;
mod running;
mod stamps;

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::{BTreeMap, HashMap};
use std::fs::Metadata;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::SystemTime;

use ampersat_engine::Dialect;
use ampersat_project::draft::{Draft, Surroundings};
use ampersat_project::{Project, Settings, archives, config, real_path};
use ampersat_wire::uri;

pub(crate) use self::buffers::Buffers;
pub(crate) use self::document::{Document, Due};
pub(crate) use self::libraries::Found;
pub(crate) use self::running::{Watched, lines_for};
use self::stamps::Stamps;
use crate::file::File;
use crate::protocol::{About, Json, OWN_SCHEME, Range, Refusal, Reply};
use crate::text::Text;

/// So many bytes are kept of the files that are not open. Their indexes take some times as much.
const MOST_CLOSED: usize = 16 << 20;
/// What a file counts for besides its text.
const FILE_BYTES: usize = 1024;

/// What runs share: one project that reads the configurations, and one that reads none.
pub(crate) struct Projects {
    configured: Arc<Project>,
    bare: Arc<Project>,
}

impl Projects {
    pub(crate) fn new(dialects: &[Dialect], given: Settings, buffers: &Arc<Buffers>) -> Projects {
        let project = |no_config| {
            let settings = Settings { no_config, no_undo: true, ..given.clone() };
            Arc::new(Project::overlaid(dialects, settings, buffers.clone()))
        };
        Projects { configured: project(false), bare: project(true) }
    }
}

pub(crate) struct Workspace {
    pub(crate) dialects: Vec<Dialect>,
    /// What the client has said that it can do.
    pub(crate) capabilities: Json,
    pub(crate) folders: Vec<PathBuf>,
    /// By their URIs.
    pub(crate) documents: BTreeMap<String, Document>,
    /// For each folder that has no configuration and needs libraries, what was found, once it is.
    pub(crate) searches: HashMap<PathBuf, Option<Found>>,
    pub(crate) buffers: Arc<Buffers>,
    pub(crate) interrupt: Arc<AtomicBool>,
    projects: Projects,
    closed: RefCell<HashMap<PathBuf, Option<Rc<File>>>>,
    stamps: RefCell<Stamps>,
    closed_bytes: Cell<usize>,
    checks: Cell<usize>,
}

impl Workspace {
    pub(crate) fn new(dialects: &[Dialect], interrupt: Arc<AtomicBool>) -> Workspace {
        let buffers = Arc::default();
        Workspace {
            dialects: dialects.to_vec(),
            capabilities: Json::Null,
            folders: Vec::new(),
            documents: BTreeMap::new(),
            searches: HashMap::new(),
            projects: Projects::new(dialects, Settings::default(), &buffers),
            buffers,
            interrupt,
            closed: RefCell::default(),
            stamps: RefCell::default(),
            closed_bytes: Cell::new(0),
            checks: Cell::new(0),
        }
    }

    pub(crate) fn open(&mut self, uri: String, language: &str, version: Json, text: String) {
        let language = self.dialects.iter().copied().find(|dialect| dialect.name() == language);
        let folder = self.folders.first().cloned().unwrap_or_else(|| real_path(Path::new("")));
        let document = Document { version, ..Document::new(&uri, &folder, language, text) };
        self.documents.insert(uri.clone(), document);
        self.note_content(&uri, true);
    }

    pub(crate) fn edit(&mut self, uri: &str, version: Json, edits: Vec<(Option<Range>, String)>) {
        let Some(document) = self.documents.get_mut(uri) else { return };
        edits.into_iter().for_each(|(range, text)| document.edit(range, text));
        document.version = version;
        self.note_content(uri, false);
    }

    pub(crate) fn close(&mut self, uri: &str) {
        let Some(document) = self.documents.remove(uri) else { return };
        if let Some(real_path) = document.real_path.as_ref().filter(|_| document.is_overlay) {
            self.buffers.close(real_path);
            self.outdate_readers(&document.path, true);
        }
        self.outdate_members();
    }

    fn note_content(&mut self, uri: &str, is_new: bool) {
        let Document { path, real_path, is_overlay, text, .. } = &self.documents[uri];
        if let Some(real_path) = real_path.as_ref().filter(|_| *is_overlay) {
            self.buffers.set(real_path, Some(text.bytes()));
            self.outdate_readers(&path.clone(), is_new);
        }
        self.outdate_members();
    }

    /// Drops what was made from a file whose buffer has changed, or has come or gone.
    fn outdate_readers(&mut self, path: &Path, is_come_or_gone: bool) {
        if path.ends_with(config::FILE_NAME) || is_come_or_gone && !path.exists() {
            return self.start_afresh();
        }
        let real_path = real_path(path);
        for project in [&self.projects.configured, &self.projects.bare] {
            [path, &real_path].into_iter().for_each(|path| project.forget(path));
        }
        self.closed
            .get_mut()
            .retain(|other, _| archives::file_of(other).file_name() != path.file_name());
        for document in self.documents.values_mut() {
            let Some(Some(file)) = document.file.get() else { continue };
            if file.verdict.borrow().as_ref().is_some_and(|verdict| verdict.has_read(&real_path)) {
                document.outdate();
            }
        }
    }

    /// A COPY member has the diagnostics of the open programs that copy it.
    fn outdate_members(&mut self) {
        let is_copied = |document: &&mut Document| {
            document.file.get().into_iter().flatten().any(|file| file.may_be_copied())
        };
        let members = self.documents.values_mut().filter(is_copied);
        members.for_each(|member| member.due = member.due.min(Due::Recheck));
    }

    /// Drops all that was read from disk or depends on the settings.
    pub(crate) fn start_afresh(&mut self) {
        self.projects = Projects::new(&self.dialects, Settings::default(), &self.buffers);
        (self.closed, self.closed_bytes, self.stamps) = Default::default();
        for document in self.documents.values_mut() {
            document.outdate();
            document.file = OnceCell::new();
        }
    }

    /// Starts afresh if a file has changed that no buffer hides.
    pub(crate) fn look_at_disk(&mut self) {
        let is_hidden = |path: &PathBuf| {
            let real_path = Some(real_path(path));
            self.documents.values().any(|open| open.is_overlay && open.real_path == real_path)
        };
        if !self.stamps.borrow_mut().take_changed().iter().all(is_hidden) {
            self.start_afresh();
        }
    }

    /// The innermost folder of the workspace that has a path.
    pub(crate) fn folder_of(&self, path: &Path) -> Option<&PathBuf> {
        let holders = self.folders.iter().filter(|folder| path.starts_with(folder));
        holders.max_by_key(|folder| folder.as_os_str().len())
    }

    /// The folder whose libraries and data files a source has, if it has no configuration. One from
    /// outside the workspace is most often a member that a program of the workspace has led to.
    pub(crate) fn home_of(&self, path: &Path) -> PathBuf {
        let folder = self.folder_of(path).or(self.folders.first()).map(PathBuf::as_path);
        let own = || archives::file_of(path).ancestors().skip(1).find(|above| above.is_dir());
        folder.or_else(own).unwrap_or(path).to_owned()
    }

    /// The project for the sources at a path. One folder of a workspace does not take the
    /// configuration of another, as `check` would take that of the working folder.
    pub(crate) fn project_for<'a>(&self, projects: &'a Projects, path: &Path) -> &'a Arc<Project> {
        let (now, mut stamps) = (SystemTime::now(), self.stamps.borrow_mut());
        let home = self.home_of(path);
        let places = path.ancestors().skip(1).chain(home.ancestors());
        let places = places.map(|folder| folder.join(config::FILE_NAME));
        // An editor makes the file that we offer empty, and fills it only when it is saved.
        let is_offered = self.searches.contains_key(&home);
        let is_filled = |it: Metadata| it.is_file() && (it.len() > 0 || !is_offered);
        match places
            .inspect(|place| stamps.note(place, now))
            .any(|it| it.metadata().is_ok_and(is_filled))
        {
            true => &projects.configured,
            false => &projects.bare,
        }
    }

    /// A source as it runs in some projects, and why its settings cannot be read, if so.
    pub(crate) fn draft(
        &self,
        projects: &Projects,
        path: &Path,
        content: Option<&Text>,
        language: Option<Dialect>,
    ) -> Option<(Draft, Option<String>)> {
        let home = self.home_of(path);
        let found = self.searches.get(&home).into_iter().flatten().flat_map(Found::libraries);
        let libraries = found.map(|(library, _)| library.to_string_lossy().into_owned()).collect();
        let root = self.folder_of(path).map_or(path.parent().unwrap_or(path), |folder| folder);
        let (root, interrupt) = (root.to_owned(), self.interrupt.clone());
        let surroundings = Surroundings { root, libraries, language, interrupt };
        let draft =
            |project| Draft::new(project, path, content.map(Text::bytes), surroundings.clone());
        match draft(self.project_for(projects, path)) {
            Ok(draft) => Some((draft, None)),
            Err(flaw) => Some((draft(&projects.bare).ok()?, Some(flaw.to_string()))),
        }
    }

    /// An open document.
    pub(crate) fn file(&self, uri: &str) -> Option<Rc<File>> {
        let Document { path, real_path, text, language, file, .. } = self.documents.get(uri)?;
        let make = || {
            let (draft, flaw) = self.draft(&self.projects, path, Some(text), *language)?;
            let (uri, real_path, text) = (uri.to_owned(), real_path.clone(), text.clone());
            let (index, verdict) = Default::default();
            Some(Rc::new(File { uri, real_path, text, draft, flaw, index, verdict }))
        };
        file.get_or_init(make).clone()
    }

    /// The document that a request is about, which need not be open.
    pub(crate) fn about(&self, about: &About) -> Reply<Rc<File>> {
        self.any_file(&about.text_document.uri)
    }

    pub(crate) fn any_file(&self, uri: &str) -> Reply<Rc<File>> {
        let path = || uri::path("file", uri).or_else(|| uri::path(OWN_SCHEME, uri));
        let file = self.file(uri).or_else(|| self.file_at(&path()?, None));
        file.ok_or_else(|| Refusal::Because(format!("{uri} is no source of a known language")))
    }

    pub(crate) fn open_files(&self) -> impl Iterator<Item = Rc<File>> {
        self.documents.keys().filter_map(|uri| self.file(uri))
    }

    /// A file or a member of an archive, as its buffer has it if it is open.
    pub(crate) fn file_at(&self, path: &Path, language: Option<Dialect>) -> Option<Rc<File>> {
        let (path, real) = (std::path::absolute(path).ok()?, real_path(path));
        let has_detour = path.components().any(|part| part == Component::ParentDir);
        let (path, real_path) = (if has_detour { real.clone() } else { path }, Some(real));
        if let Some((uri, _)) = self.documents.iter().find(|(_, open)| open.real_path == real_path)
        {
            return self.file(uri);
        }
        if let Some(known) = self.closed.borrow().get(&path) {
            return known.clone();
        }
        self.stamps.borrow_mut().note(archives::file_of(&path), SystemTime::now());
        let read = || {
            // Reading anything else might never end.
            archives::file_of(&path).is_file().then_some(())?;
            let (draft, flaw) = self.draft(&self.projects, &path, None, language)?;
            let lines = draft.lines()?;
            let is_plain = archives::split(&path).is_none() && draft.is_plain_text(&lines);
            let uri = uri::of(if is_plain { "file" } else { OWN_SCHEME }, &path);
            // In a record, neither character ends the line.
            let records = lines.iter().map(|line| line.replace(['\r', '\n'], "\u{FFFD}") + "\n");
            let (text, (index, verdict)) =
                (Rc::new(Text::new(records.collect())), Default::default());
            Some(Rc::new(File { uri, real_path, text, draft, flaw, index, verdict }))
        };
        let (file, mut closed) = (read(), self.closed.borrow_mut());
        let bytes = FILE_BYTES + file.as_ref().map_or(0, |file| file.text.content().len());
        if self.closed_bytes.replace(self.closed_bytes.get() + bytes) > MOST_CLOSED {
            closed.clear();
            self.closed_bytes.set(bytes);
        }
        closed.insert(path, file.clone());
        file
    }

    /// A source that a run of `program` has named.
    pub(crate) fn source(&self, program: &Rc<File>, name: &str) -> Option<Rc<File>> {
        if name == program.draft.name {
            return Some(program.clone());
        }
        self.file_at(&program.draft.path_of(name), Some(program.draft.dialect))
    }
}
