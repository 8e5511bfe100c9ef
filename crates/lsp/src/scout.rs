//! Finding libraries in the background, for the documents that have no configuration.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use crate::file::File;
use crate::workspace::{Found, Workspace};

/// A search is asked so often whether it has ended.
pub(crate) const MOMENT: Duration = Duration::from_millis(10);

pub(crate) struct Scout {
    sender: Sender<Found>,
    results: Receiver<Found>,
    under_way: usize,
    last_start: Instant,
    /// Whether files may have been added since the folders were last listed.
    pub(crate) may_have_new_files: bool,
}

fn needs_libraries(file: &File) -> bool {
    file.has_libraries()
        && file.draft.configuration().is_none()
        && file.flaw.is_none()
        && file.draft.objection().is_none()
}

impl Scout {
    pub(crate) fn new() -> Scout {
        let (sender, results) = channel();
        Scout {
            sender,
            results,
            under_way: 0,
            last_start: Instant::now(),
            may_have_new_files: false,
        }
    }

    pub(crate) fn is_searching(&self) -> bool {
        self.under_way > 0
    }

    /// The result of a search, if one ends before the last has taken so long or `interrupt` is set.
    pub(crate) fn wait(&mut self, patience: Duration, interrupt: &AtomicBool) -> Option<Found> {
        while self.is_searching() {
            let may_wait =
                self.last_start.elapsed() < patience && !interrupt.load(Ordering::Relaxed);
            match self.results.recv_timeout(if may_wait { MOMENT } else { Duration::ZERO }) {
                Ok(found) => {
                    self.under_way -= 1;
                    return Some(found);
                }
                Err(_) if may_wait => {}
                Err(_) => break,
            }
        }
        None
    }

    fn start(&mut self, workspace: &mut Workspace, folder: PathBuf) {
        let search = workspace.searches.entry(folder.clone()).or_default();
        let known = search.as_ref().map(|found| found.libraries().to_vec());
        let (dialects, sender) = (workspace.dialects.clone(), self.sender.clone());
        (self.under_way, self.last_start) = (self.under_way + 1, Instant::now());
        std::thread::spawn(move || drop(sender.send(Found::search(&dialects, folder, known))));
    }

    /// Has libraries sought for a document, and adds those that only its latest text needs.
    pub(crate) fn see_to(&mut self, workspace: &mut Workspace, uri: &str) {
        while let Some(file) = workspace.file(uri).filter(|file| needs_libraries(file)) {
            let home = workspace.home_of(file.path());
            if !workspace.searches.contains_key(&home) {
                return self.start(workspace, home);
            }
            let Ok(verdict) = workspace.verdict(&file) else { return };
            let Some(Some(found)) = workspace.searches.get_mut(&home) else { return };
            let lacks = Vec::from_iter(verdict.missing());
            if !lacks.iter().any(|missing| found.supply(missing)) {
                if !lacks.is_empty() && std::mem::take(&mut self.may_have_new_files) {
                    self.start(workspace, home);
                }
                return;
            }
            workspace.start_afresh();
        }
    }
}
