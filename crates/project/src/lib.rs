//! What a tool needs to know of a project: its settings, its sources and libraries, and how to run
//! many. It reads real files and writes none.

#![allow(missing_docs, reason = "no public interface: an item has a comment if its name needs one")]

pub mod archives;
pub mod config;
mod estate;
mod failure;
mod inputs;
pub mod libraries;
mod overlay;
mod patterns;
mod plan;
mod project;
pub mod questions;
mod revision;
pub mod runaway;
mod selection;
mod settings;
mod sources;
pub mod testing;
mod triage;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use estate::{Checked, Estate, Fate, Standing, draft, findings, is_folded};
pub use failure::Failure;
pub use inputs::{Input, Inputs};
pub use overlay::{Overlay, real_path};
pub use patterns::{fitting, is_ambiguous};
pub use plan::{Plan, Source};
pub use project::Project;
pub use selection::Selection;
pub use settings::Settings;
pub use sources::{Found, has_extension};
pub use triage::Skip;

/// What a mutex holds. No holder leaves it half changed, so a panic spoils nothing.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
