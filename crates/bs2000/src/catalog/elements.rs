//! Library elements, which name, type and version identify together.
//!
//! | Element | File |
//! | --- | --- |
//! | Type S, no version | `LIBRARY/NAME`, the *flat* file |
//! | Another type | `LIBRARY/TYPE/NAME` |
//! | With a version | `LIBRARY/TYPE/NAME(VERSION)` |
//!
//! Release 0.1.0 wrote every element to the flat file, so a read falls back on that.

use std::path::{Path, PathBuf};

use ampersat_core::{Context, footprint, slashed};
use foldhash::HashMap;

use super::file::{Cause, Element, Intent, Name, Role, note};
use super::folders::{Entry, Folders, Found, differ_only_in_case};

/// Ways to write that no version is meant.
const OPEN_VERSIONS: [&str; 6] = ["", "@", "*", "*STD", "*HIGHEST-EXISTING", "*UPPER-LIMIT"];

#[derive(Default)]
pub(super) struct Elements {
    /// For each flat file in use, the own file of the element that used it first.
    holders: HashMap<PathBuf, PathBuf>,
}

footprint!(Elements { holders });

fn check_part(what: &str, part: &str) -> Result<(), Cause> {
    match part.contains(['/', '\\']) || part.bytes().all(|byte| byte == b'.') {
        true => Err(format!("`{part}` is no {what} of an element").into()),
        false => Ok(()),
    }
}

/// The version in a file name that has one.
fn version_of(file: &str) -> Option<&str> {
    file.strip_suffix(')')?.rsplit_once('(').map(|(_, version)| version)
}

fn is_meant(version: &&str) -> bool {
    let version = version.to_ascii_uppercase();
    let abbreviates = |open: &&str| version.starts_with('*') && open.starts_with(&version);
    !OPEN_VERSIONS.iter().any(|open| *open == version || abbreviates(open))
}

fn highest_version(
    kind: &Path,
    name: &str,
    folders: &mut Folders,
    cx: &mut Context,
) -> Result<Option<PathBuf>, Cause> {
    let files = folders.starting_with(kind, Entry::File, &format!("{name}("), cx)?;
    let versions = files.iter().filter_map(|file| Some((version_of(file)?.to_uppercase(), file)));
    Ok(versions.max_by(|a, b| cx.codepage().compare(&a.0, &b.0)).map(|(_, file)| kind.join(file)))
}

impl Elements {
    /// The file of an element of the library in this folder.
    pub(super) fn find(
        &mut self,
        library: &Path,
        element: Element<'_>,
        intent: Intent,
        folders: &mut Folders,
        cx: &mut Context,
    ) -> Result<(PathBuf, Role), Cause> {
        let (name, version) = (element.name, element.version.filter(is_meant));
        check_part("type", element.kind)?;
        version.map_or(Ok(()), |version| check_part("version", version))?;
        let kind = library.join(element.kind.to_uppercase());
        let kind = folders.find(&kind, Entry::Folder, cx)?.path;
        let is_flat = version.is_none() && element.kind.eq_ignore_ascii_case("S");
        let own = match version {
            Some(version) => kind.join(format!("{name}({version})")),
            None if is_flat => library.join(name),
            None => kind.join(name),
        };
        let Found { path: own, exists } = folders.find(&own, Entry::File, cx)?;
        let plain = |path| Ok((path, Role::Element { displaces: None }));

        if !exists
            && version.is_none()
            && intent != Intent::Write
            && let Some(highest) = highest_version(&kind, name, folders, cx)?
        {
            return plain(highest);
        }
        if is_flat {
            let holder = self.holders.entry(own.clone()).or_insert_with(|| own.clone());
            let displaces = Some(holder.clone()).filter(|holder| *holder != own);
            return Ok((own, Role::Element { displaces }));
        }
        if exists {
            return plain(own);
        }
        let flat = folders.find(&library.join(name), Entry::File, cx)?;
        if flat.exists && intent == Intent::Read {
            let (element, file) = (Name::Element(element), slashed(&flat.path));
            note(
                format!("{element} has no file {}, so it is taken from {file}", slashed(&own)),
                cx,
            );
            self.holders.entry(flat.path.clone()).or_insert_with(|| own.clone());
            return plain(flat.path);
        }
        let is_own = |holder: &PathBuf| *holder == own || differ_only_in_case(holder, &own);
        let was_read_there = flat.exists && self.holders.get(&flat.path).is_some_and(is_own);
        plain(if was_read_there { flat.path } else { own })
    }

    /// The element that a flat file held has been copied to its own file.
    pub(super) fn release(&mut self, flat: &Path) {
        self.holders.insert(flat.to_owned(), flat.to_owned());
    }
}

/// The elements of the library in this folder, each as `NAME(VERSION),TYPE` or as short as it can be.
pub(super) fn list(
    library: &Path,
    folders: &mut Folders,
    cx: &mut Context,
) -> Result<Vec<String>, Cause> {
    let mut elements = cx.host().list(library)?;
    for kind in folders.starting_with(library, Entry::Folder, "", cx)? {
        if !kind.starts_with('.') {
            let files = folders.starting_with(&library.join(&kind), Entry::File, "", cx)?;
            elements.extend(files.iter().map(|file| format!("{file},{kind}")));
        }
    }
    Ok(elements)
}
