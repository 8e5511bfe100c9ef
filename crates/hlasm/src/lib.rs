//! IBM HLASM conditional assembly: macros, SET symbols and the open code around them.
//!
//! Imports point one way. From the ground up: `source` cuts records into statements and fields,
//! `library` finds members, `operations` knows what an operation code means, `symbols` knows as
//! much of ordinary assembly as conditional assembly can ask about, `macros` has definitions, calls
//! and variables, `lower` turns statements into the IR, and `perform` does what only this language
//! has. `editing` answers an editor's questions on a text that is not run, and `index` finds the
//! names in it. `front_end` owns the parts, and lends each job those that it touches.

mod codes;
mod editing;
mod front_end;
mod index;
mod library;
mod lower;
mod macros;
mod operations;
mod perform;
mod problem;
mod rules;
mod settings;
mod source;
mod symbols;

pub use front_end::Hlasm;
pub use lower::effect::Effect;
