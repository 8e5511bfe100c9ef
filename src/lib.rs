//! Runs IBM HLASM conditional assembly and BS2000 EDT procedures on ordinary machines.

pub use ampersat_engine::*;

/// The commands, for any set of dialects.
#[cfg(feature = "cli")]
pub mod cli {
    pub use ampersat_cli::main;
}
