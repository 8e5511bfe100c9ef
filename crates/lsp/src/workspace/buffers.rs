//! The editor's buffers, which runs read in place of the files.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use ampersat_engine::internal::read_limited;
use ampersat_project::{Overlay, locked, real_path};

/// The content for some real paths. A file without content counts as removed.
#[derive(Default)]
pub(crate) struct Buffers(Mutex<BTreeMap<PathBuf, Option<Vec<u8>>>>);

impl Buffers {
    pub(crate) fn set(&self, real_path: &Path, content: Option<Vec<u8>>) {
        locked(&self.0).insert(real_path.to_owned(), content);
    }

    pub(crate) fn close(&self, real_path: &Path) {
        locked(&self.0).remove(real_path);
    }

    pub(crate) fn copy(&self) -> Buffers {
        Buffers(Mutex::new(locked(&self.0).clone()))
    }
}

impl Overlay for Buffers {
    fn read(&self, path: &Path, limit: usize) -> Option<io::Result<Vec<u8>>> {
        let buffers = locked(&self.0);
        // Following links is slow, and is worth it only for a name that is open, or for a link.
        let name = path.file_name()?;
        let has_name =
            |open: &PathBuf| open.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name));
        (buffers.keys().any(has_name) || path.is_symlink()).then_some(())?;
        let content =
            buffers.get(&real_path(path))?.as_deref().ok_or(io::ErrorKind::NotFound.into());
        Some(content.and_then(|content| read_limited(content, content.len() as u64, limit)))
    }

    fn below(&self, folder: &Path) -> Vec<(PathBuf, bool)> {
        let (buffers, folder) = (locked(&self.0), real_path(folder));
        let below = |(path, content): (&PathBuf, &Option<_>)| {
            Some((path.strip_prefix(&folder).ok()?.to_owned(), content.is_some()))
        };
        buffers.iter().filter_map(below).collect()
    }
}
