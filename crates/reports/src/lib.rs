//! What observers gather of a run, and the forms in which results are stored. Nothing here knows
//! which tool asks, or touches a file.

#![allow(missing_docs, reason = "no public interface: an item has a comment if its name needs one")]

pub mod changes;
pub mod closing;
mod coverage;
pub mod depfile;
mod form;
pub mod ir;
pub mod json;
pub mod junit;
pub mod listing;
mod observers;
mod origins;
pub mod page;
pub mod snapshot;
mod text;
pub mod uses;
pub mod watching;

pub use coverage::Coverage;
pub use form::{OutputEncoding, OutputForm};
pub use listing::Lister;
pub use observers::Observers;
pub use origins::Origins;
pub use text::{counted, portable, slashed, unicode_text};
