//! A library as one file. On BS2000 it is one; here it is a folder of elements.
//!
//! No host removes a folder, so one without elements counts as no library.

use std::path::{Path, PathBuf};

use ampersat_core::{Context, cost, slashed};
use foldhash::HashSet;

use super::Catalog;
use super::file::{Cause, Failure, File, Intent, Name, Role};

/// A library's folder, and the path of each of its elements from there.
pub(super) struct Library {
    folder: PathBuf,
    elements: Vec<PathBuf>,
    /// Whether the folder also holds what no library has, which no command may take along.
    has_more: bool,
}

impl Library {
    fn read(folder: PathBuf, cx: &mut Context) -> Result<Library, Cause> {
        let mut elements: Vec<PathBuf> =
            cx.host().list(&folder)?.into_iter().map(Into::into).collect();
        let mut has_more = false;
        for kind in cx.host().list_folders(&folder)? {
            let own = folder.join(&kind);
            cx.spend(2 * cost::FILE_ACCESS)?;
            has_more |= kind.starts_with('.') || !cx.host().list_folders(&own)?.is_empty();
            elements.extend(cx.host().list(&own)?.iter().map(|name| Path::new(&kind).join(name)));
        }
        cx.spend(2 * cost::FILE_ACCESS + cost::LISTED_NAME * elements.len())?;
        Ok(Library { folder, elements, has_more })
    }

    pub(super) fn exists(&self) -> bool {
        !self.elements.is_empty()
    }

    fn failure(&self, intent: Intent, cause: impl Into<Cause>) -> Failure {
        Failure::new(intent, slashed(&self.folder), cause)
    }

    /// The files of its elements. It must have some.
    fn own_files(&self, intent: Intent, cx: &mut Context) -> Result<Vec<File>, Failure> {
        match self.exists() {
            true => self.files(&self.elements, intent, cx),
            false => Err(self.failure(intent, Cause::Missing)),
        }
    }

    /// The files that these elements have, or would have, in this library.
    fn files(
        &self,
        elements: &[PathBuf],
        intent: Intent,
        cx: &mut Context,
    ) -> Result<Vec<File>, Failure> {
        if self.has_more {
            return Err(self.failure(
                intent,
                "the folder holds other folders than those of a library".to_owned(),
            ));
        }
        let files = elements.iter().map(|element| {
            let path = self.folder.join(element);
            let identity =
                cx.host().identity(&path).map_err(|error| self.failure(intent, error))?;
            Ok(File { path, identity, role: Role::Element { displaces: None } })
        });
        files.collect()
    }
}

impl Catalog {
    /// The folder that a name stands for, unless it stands for a plain file.
    pub(super) fn library(
        &mut self,
        name: Name<'_>,
        intent: Intent,
        cx: &mut Context,
    ) -> Result<Option<Library>, Failure> {
        let Some(found) = self.names.folder(name, intent, cx).ok().filter(|found| found.exists)
        else {
            return Ok(None);
        };
        let file = self.names.locate(name, intent, cx);
        if file.is_ok_and(|file| cx.host().exists(&file.path).unwrap_or(false)) {
            return Ok(None);
        }
        Library::read(found.path, cx).map(Some).map_err(|cause| Failure::new(intent, name, cause))
    }

    /// Fails unless the guard lets all these files go, so that no library is left in part.
    fn check_all(&self, files: &[File], intent: Intent, cx: &mut Context) -> Result<(), Failure> {
        files.iter().try_for_each(|file| {
            self.guard.check(intent, file, cx).map_err(|cause| Failure::new(intent, file, cause))
        })
    }

    pub(super) fn delete_library(
        &mut self,
        library: &Library,
        cx: &mut Context,
    ) -> Result<(), Failure> {
        let files = library.own_files(Intent::Remove, cx)?;
        self.check_all(&files, Intent::Remove, cx)?;
        files.iter().try_for_each(|file| self.remove(file, cx))
    }

    /// A new library of a name. A plain file of that name goes.
    fn make_way(&mut self, name: Name<'_>, cx: &mut Context) -> Result<Library, Failure> {
        let plain = self.locate(name, Intent::Write, cx)?;
        if plain.role == Role::Dummy {
            return Err(Failure::new(Intent::Write, &plain, "it takes no library".to_owned()));
        }
        if self.exists(&plain, Intent::Write, cx)? {
            self.remove(&plain, cx)?;
        }
        Ok(Library { folder: plain.path, elements: Vec::new(), has_more: false })
    }

    /// Makes another library have just the elements of this one. `moves` then removes this one,
    /// and needs a name that is free.
    pub(super) fn copy_library(
        &mut self,
        (source, to): (&Library, Name<'_>),
        moves: bool,
        cx: &mut Context,
    ) -> Result<(), Failure> {
        let originals = source.own_files(Intent::Read, cx)?;
        if moves && self.has(to, cx)? {
            return Err(Failure::new(Intent::Write, to, Cause::Exists));
        }
        if moves {
            self.check_all(&originals, Intent::Remove, cx)?;
        }
        let target = match self.library(to, Intent::Write, cx)? {
            Some(target) => target,
            None => self.make_way(to, cx)?,
        };
        let old = target.files(&target.elements, Intent::Write, cx)?;
        self.check_all(&old, Intent::Write, cx)?;
        let copies = target.files(&source.elements, Intent::Write, cx)?;
        for (original, copy) in originals.iter().zip(&copies) {
            self.copy_file(original, copy, cx)?;
        }
        let kept: HashSet<_> = copies.iter().map(|copy| &copy.identity).collect();
        old.iter()
            .filter(|file| !kept.contains(&file.identity))
            .try_for_each(|file| self.remove(file, cx))?;
        if moves { self.delete_library(source, cx) } else { Ok(()) }
    }
}
