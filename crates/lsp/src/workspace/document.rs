//! A text that the editor has open.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use ampersat_engine::Dialect;
use ampersat_project::real_path;
use ampersat_wire::uri;

use crate::file::File;
use crate::protocol::{Json, OWN_SCHEME, Range};
use crate::text::Text;

/// What is still to be done for a document. Earlier is more urgent.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Due {
    /// Its own text has changed.
    Check,
    /// Something that it reads has changed.
    Recheck,
    Lints,
    Nothing,
}

pub(crate) struct Document {
    pub(crate) version: Json,
    pub(crate) language: Option<Dialect>,
    /// A buffer that is no file counts as lying in the workspace.
    pub(crate) path: PathBuf,
    pub(crate) real_path: Option<PathBuf>,
    /// Whether its text stands in for its file.
    pub(crate) is_overlay: bool,
    pub(crate) text: Rc<Text>,
    /// There is none if its dialect cannot be told.
    pub(crate) file: OnceCell<Option<Rc<File>>>,
    pub(crate) due: Due,
    /// The lints of an earlier version, which stay until the typing pauses.
    pub(crate) lints: Vec<Json>,
}

impl Document {
    pub(crate) fn new(
        uri: &str,
        folder: &Path,
        language: Option<Dialect>,
        text: String,
    ) -> Document {
        let on_disk = uri::path("file", uri);
        let is_overlay = on_disk.is_some();
        let known = on_disk.or_else(|| uri::path(OWN_SCHEME, uri));
        let made_up = || {
            let whole = uri::unescaped(uri.split(['?', '#']).next().unwrap_or_default());
            // In a folder of its own, it is taken for no file of the workspace.
            folder.join(".buffer").join(whole.rsplit(['/', '\\', ':']).next().unwrap_or_default())
        };
        Document {
            version: Json::Null,
            language,
            real_path: known.as_deref().map(real_path),
            path: known.unwrap_or_else(made_up),
            is_overlay,
            text: Rc::new(Text::new(text)),
            file: OnceCell::new(),
            due: Due::Check,
            lints: Vec::new(),
        }
    }

    /// Replaces a range, or else all of it. The lints move with their lines.
    pub(crate) fn edit(&mut self, range: Option<Range>, new: String) {
        (self.file, self.due) = (OnceCell::new(), Due::Check);
        let Some(range) = range else {
            self.lints.clear();
            return self.text = Rc::new(Text::new(new));
        };
        let before = self.text.line_count();
        Rc::make_mut(&mut self.text).replace(range, &new);
        let after = self.text.line_count();
        self.lints.retain_mut(|lint| {
            let line = lint["range"]["start"]["line"].as_u64().unwrap_or_default() as usize;
            if line > range.end.line {
                let moved = (line + after).saturating_sub(before);
                ["start", "end"].iter().for_each(|end| lint["range"][end]["line"] = moved.into());
            }
            line < range.start.line || line > range.end.line
        });
    }

    /// What its last check gave no longer holds.
    pub(crate) fn outdate(&mut self) {
        self.file.get().into_iter().flatten().for_each(|file| _ = file.verdict.take());
        self.due = self.due.min(Due::Recheck);
    }
}
