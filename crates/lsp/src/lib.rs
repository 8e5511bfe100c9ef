//! A server of the Language Server Protocol, for any dialects.
//!
//! It has no parser of its own. What a text says comes from the front ends' index, and what it does
//! comes from running it as `check` would, over the editor's unsaved buffers.
//!
//! From the ground up: `protocol` has the shapes of messages, `client` carries them, `text` counts
//! positions, `file` is one version of a source, `workspace` has all of them, `names` follows a name
//! through them, `scout` finds libraries, `features` answer requests, and `server` puts these together.

mod client;
mod features;
mod file;
mod names;
mod protocol;
mod scout;
mod server;
mod text;
mod workspace;

pub use server::serve;
