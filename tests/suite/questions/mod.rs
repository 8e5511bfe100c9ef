//! The index of names, and the questions that stand on it or on comparing runs.

mod diff;
pub(crate) mod editing;
mod index;
mod lints;
mod uses;

/// A macro with this prototype and body.
fn defining(prototype: &str, body: &str) -> String {
    format!(" MACRO\n{prototype}\n{body}\n MEND\n")
}
