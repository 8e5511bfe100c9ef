//! What the protocols of debuggers and of editors have in common.

pub mod frame;
pub mod uri;
