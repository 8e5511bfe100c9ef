//! The tests that use ampersat from outside. They share one binary, which links only once.

mod archives;
mod batches;
mod cases;
mod codes;
mod commands;
mod comments;
#[path = "../common/mod.rs"]
mod common;
mod continuation;
mod coverage;
mod debugging;
mod dependencies;
mod depfile;
mod detection;
mod diffs;
mod docs;
mod editor;
mod estates;
mod fast_paths;
mod files;
mod forms;
mod growth;
mod jobs;
mod layout;
mod library;
mod limits;
mod listings;
mod lowering;
mod macro_checks;
mod members;
mod origins;
mod output_forms;
mod outputs;
mod pages;
mod pipes;
mod plain;
mod properties;
mod questions;
mod released;
#[cfg(target_os = "linux")]
mod replacing;
mod sharing;
mod snapshots;
mod soundness;
mod storage;
mod support;
#[cfg(target_os = "linux")]
mod terminal;
mod wildcards;
mod windows;
