//! From a name to its file.

use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

use ampersat_core::{Context, Message, Options, footprint, slashed};
use foldhash::HashMap;

use super::elements::{self, Elements};
use super::file::{Cause, Element, File, Intent, Name, Role};
use super::folders::{Entry, Folders, Found, differ_only_in_case};
use super::owners::Owners;
use crate::options::assignments;

const DUMMY: &str = "*DUMMY";
/// No system takes a longer path.
const LONGEST_NAME: usize = 4096;

#[derive(Default)]
pub(super) struct Names {
    links: HashMap<String, String>,
    folders: Folders,
    owners: Owners,
    elements: Elements,
}

footprint!(Names { links, folders, owners, elements });

impl Names {
    pub(super) fn new(options: &Options) -> Result<Names, Message> {
        let given = assignments(options, "link", "NAME=FILE")?.into_iter();
        let links =
            given.map(|(name, file)| (name.trim_start_matches('*').into(), file.into())).collect();
        Ok(Names { links, ..Names::default() })
    }

    pub(super) fn is_linked(&self, link: &str) -> bool {
        self.links.contains_key(&link.to_ascii_uppercase())
    }

    pub(super) fn bind(&mut self, link: &str, file: &str) {
        self.links.insert(link.to_ascii_uppercase(), file.to_owned());
    }

    pub(super) fn release(&mut self, link: &str) {
        self.links.remove(&link.to_ascii_uppercase());
    }

    pub(super) fn forget_entries(&mut self) {
        self.folders = Folders::default();
    }

    /// The run itself has made or removed a file.
    pub(super) fn update(&mut self, file: &Path, exists: bool) {
        self.folders.update(file, exists);
    }

    /// The element that a flat file held has been copied to its own file.
    pub(super) fn moved_element(&mut self, flat: &Path, own: &Path) {
        self.elements.release(flat);
        self.folders.update(own, true);
    }

    fn cataloged(
        &mut self,
        name: &str,
        wanted: (Entry, Intent),
        cx: &mut Context,
    ) -> Result<PathBuf, Cause> {
        Ok(self.owners.find(name, wanted, &mut self.folders, cx)?.path)
    }

    pub(super) fn locate(
        &mut self,
        name: Name<'_>,
        intent: Intent,
        cx: &mut Context,
    ) -> Result<File, Cause> {
        if name.to_string().len() > LONGEST_NAME {
            return Err(format!("the name is longer than {LONGEST_NAME} bytes").into());
        }
        let (path, role) = match name {
            Name::Link(link) => {
                let link = link.to_ascii_uppercase();
                let file = self.links.get(&link).cloned().ok_or(Cause::Unbound(link))?;
                if file.eq_ignore_ascii_case(DUMMY) {
                    return Ok(File {
                        path: DUMMY.into(),
                        identity: DUMMY.into(),
                        role: Role::Dummy,
                    });
                }
                (self.cataloged(&file, (Entry::File, intent), cx)?, Role::Plain)
            }
            Name::File(name) => (self.cataloged(name, (Entry::File, intent), cx)?, Role::Plain),
            Name::Posix(path) => {
                let parts = Path::new(path).components();
                (parts.filter(|part| *part != Component::CurDir).collect(), Role::Plain)
            }
            Name::Element(element) => {
                let library = self.cataloged(element.library, (Entry::Folder, intent), cx)?;
                self.elements.find(&library, element, intent, &mut self.folders, cx)?
            }
        };
        // A path that leads outside the root is refused by ampersat, and not by the system.
        let identity = cx.host().identity(&path).map_err(|error| match error.kind() {
            ErrorKind::PermissionDenied => Cause::Other(error.to_string()),
            _ => error.into(),
        });
        let identity = identity?;
        if matches!(name, Name::Posix(_)) && differ_only_in_case(&path, &identity) {
            self.check_case(&path, cx)?;
        }
        Ok(File { identity, path, role })
    }

    /// Fails if the system would take a POSIX name, whose case counts, for another file's.
    fn check_case(&mut self, path: &Path, cx: &mut Context) -> Result<(), Cause> {
        let other = self.folders.find(path, Entry::File, cx)?.path;
        if other == path {
            return Ok(());
        }
        let other = slashed(&other);
        Err(format!("{other} differs only in case, and this system takes both for one").into())
    }

    /// The folder that a name would have as a library.
    pub(super) fn folder(
        &mut self,
        name: Name<'_>,
        intent: Intent,
        cx: &mut Context,
    ) -> Result<Found, Cause> {
        let name = match name {
            Name::File(name) => name.to_owned(),
            Name::Link(link) if let Some(name) = self.links.get(&link.to_ascii_uppercase()) => {
                name.clone()
            }
            _ => return Err(Cause::Missing),
        };
        self.owners.find(&name, (Entry::Folder, intent), &mut self.folders, cx)
    }

    pub(super) fn has_element(
        &mut self,
        element: Element<'_>,
        cx: &mut Context,
    ) -> Result<bool, Cause> {
        let library = self.cataloged(element.library, (Entry::Folder, Intent::Read), cx)?;
        if !self.folders.find(&library.join(element.kind), Entry::Folder, cx)?.exists {
            return Ok(false);
        }
        // Only a read falls back on an element of another type.
        let (path, _) =
            self.elements.find(&library, element, Intent::Remove, &mut self.folders, cx)?;
        Ok(path.parent() != Some(&library) && cx.host().exists(&path)?)
    }

    pub(super) fn elements(
        &mut self,
        library: &str,
        cx: &mut Context,
    ) -> Result<Vec<String>, Cause> {
        let library = self.cataloged(library, (Entry::Folder, Intent::Read), cx)?;
        elements::list(&library, &mut self.folders, cx)
    }
}
