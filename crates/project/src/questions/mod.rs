//! Questions about an estate: who uses a name, and what a change does.

mod change;
pub mod diff;
mod members;
pub mod names;
pub mod uses;
