//! Whether a file may be replaced or removed.
//!
//! An error does not end a procedure, so what follows could write what little there is over the
//! only copy. The core knows whether the run is in doubt; this knows which files are protected.

use std::path::{Path, PathBuf};

use ampersat_core::{Context, digest, doubt, footprint, slashed};
use foldhash::{HashMap, HashSet};

use super::file::{Cause, File, Intent};
use crate::codes::AMP0211;

/// The matter of the guard's own refusals. They last to the end of a run, whose report tells of them.
const REFUSAL: u64 = 0;

/// A file that the run has written or removed.
struct Change {
    /// Whether it was there before the run.
    is_old: bool,
    /// The path by which it was last written.
    path: PathBuf,
}

#[derive(Default)]
pub(super) struct Guard {
    /// By the identities of the files.
    changes: HashMap<PathBuf, Change>,
    /// Whether the run has read an old file and then replaced or removed it. Any other file may
    /// now be all that is left of that one.
    has_given_up_old: bool,
    /// The files whose last read has failed or been cut short, which the run cannot make again.
    pub(super) unread: HashSet<PathBuf>,
    /// Whether a person types the statements, who may try a failed change again.
    is_typed: bool,
}

footprint!(Change { is_old, path });
footprint!(Guard { changes, has_given_up_old, unread, is_typed });

/// The number by which the core knows an attempt on a file.
pub(super) fn matter(intent: Intent, file: &File) -> u64 {
    digest(&(intent, &file.identity))
}

/// Fails with a reason, unless the user has turned the guard off.
pub(super) fn refuse(reason: String, remedy: &str, cx: &mut Context) -> Result<(), Cause> {
    let remedy = format!("{remedy}--no-guard lets the run change its files all the same");
    if !doubt::is_guarded(cx, AMP0211) {
        return Ok(());
    }
    doubt::attempt(cx, REFUSAL, false);
    Err(Cause::Unsafe { reason, remedy })
}

impl Guard {
    /// Typed statements go on from those before. For a file, all that earlier runs made is old.
    pub(super) fn start_run(&mut self, is_typed: bool, cx: &mut Context) {
        doubt::settle(cx, REFUSAL);
        if !is_typed {
            *self = Guard::default();
        }
        self.is_typed = is_typed;
    }

    /// The failures that a successful change makes up for, and that so do not stand in its way.
    fn retried(&self, intent: Intent, file: &File) -> Vec<u64> {
        let removal = [Intent::Remove].into_iter().filter(|_| intent == Intent::Write);
        let intents = removal.chain([intent]).filter(|_| self.is_typed);
        intents.map(|intent| matter(intent, file)).collect()
    }

    /// The file has been written or removed; `existed` is whether it was there just before.
    pub(super) fn changed(
        &mut self,
        (intent, file): (Intent, &File),
        (existed, was_read): (bool, bool),
        cx: &mut Context,
    ) {
        let is_old = self.changes.get(&file.identity).map_or(existed, |change| change.is_old);
        self.has_given_up_old |= is_old && existed && was_read;
        self.changes.insert(file.identity.clone(), Change { is_old, path: file.path.clone() });
        doubt::end_attempt(cx, &self.retried(intent, file));
    }

    /// Whether the run has made the file.
    pub(super) fn is_own(&self, identity: &Path) -> bool {
        self.changes.get(identity).is_some_and(|change| !change.is_old)
    }

    /// Whether the file may hold records that no second run could make again.
    pub(super) fn protects(&self, identity: &Path) -> bool {
        self.has_given_up_old || !self.is_own(identity) || self.unread.contains(identity)
    }

    /// Fails if replacing or removing a file that exists could lose records.
    pub(super) fn check(&self, intent: Intent, file: &File, cx: &mut Context) -> Result<(), Cause> {
        if !self.protects(&file.identity) {
            return Ok(());
        }
        if let Some(doubt) = doubt::beside(cx, &self.retried(intent, file)) {
            let test = "if that is expected, test it or clear it, as @IF ERRORS and @RESET do; ";
            let reason = format!("the run is in doubt since {}", doubt.cause);
            return refuse(reason, if doubt.is_liftable { test } else { "" }, cx);
        }
        // On BS2000 two names are two files, so the run may take one for a copy of the other.
        let spares_file =
            intent == Intent::Remove && file.path.file_name() != file.identity.file_name();
        match self.changes.get(&file.identity).map(|change| &change.path) {
            Some(other) if *other != file.path && is_link(other, file) && !spares_file => refuse(
                format!("{} is a link to the same file, and no copy", slashed(other)),
                "",
                cx,
            ),
            _ => Ok(()),
        }
    }
}

/// Whether two paths of one file differ by more than their spelling.
fn is_link(other: &Path, file: &File) -> bool {
    let is_plain = |path: &Path| path.is_relative() && !path.iter().any(|part| part == "..");
    is_plain(other) && is_plain(&file.path)
}
