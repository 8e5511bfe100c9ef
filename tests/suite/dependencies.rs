//! Each crate depends only on what the map in docs/architecture.md allows.

use std::process::Command;

use serde_json::Value;

use crate::support::{files_below, in_project};

/// Each of our crates, and those of ours that it may use.
const MAP: &[(&str, &[&str])] = &[
    ("grammars", &[]),
    ("charset", &[]),
    ("archive", &["charset", "grammars"]),
    ("core", &["charset"]),
    ("bs2000", &["charset", "core", "grammars"]),
    ("hlasm", &["archive", "charset", "core", "grammars"]),
    ("edt", &["bs2000", "charset", "core", "grammars"]),
    ("sdf", &["bs2000", "charset", "core", "grammars"]),
    ("engine", &["charset", "core", "edt", "hlasm", "sdf"]),
    ("reports", &["charset", "engine"]),
    ("project", &["archive", "engine", "reports"]),
    ("wire", &[]),
    ("dap", &["engine", "project", "reports", "wire"]),
    ("lsp", &["engine", "project", "reports", "wire"]),
    ("cli", &["archive", "charset", "dap", "engine", "lsp", "project", "reports"]),
    ("playground", &["archive", "engine", "reports"]),
];

/// The starts of the names of other crates, and the only one of ours that may use them.
const RESERVED: &[(&str, &str)] = &[
    ("clap", "cli"),
    ("anstream", "cli"),
    ("indicatif", "cli"),
    ("rustyline", "cli"),
    ("cap-", "engine"),
    ("toml", "project"),
];

#[test]
fn each_crate_keeps_to_the_map() {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["metadata", "--no-deps", "--offline", "--format-version=1"]);
    let printed = cargo.current_dir(in_project("")).output().unwrap().stdout;
    let workspace: Value = serde_json::from_slice(&printed).unwrap();
    let mut seen = 0;
    for package in workspace["packages"].as_array().unwrap() {
        let name = package["name"].as_str().unwrap().strip_prefix("ampersat-");
        // The example of a front end uses the public library.
        let Some(name) = name.filter(|&name| name != "clist") else { continue };
        let (_, allowed) = MAP.iter().find(|(own, _)| *own == name).expect(name);
        let all = package["dependencies"].as_array().unwrap().iter();
        for used in all.filter(|it| it["kind"].is_null()).map(|it| it["name"].as_str().unwrap()) {
            let is_allowed = match used.strip_prefix("ampersat-") {
                Some(ours) => allowed.contains(&ours),
                None => RESERVED.iter().all(|&(start, by)| by == name || !used.starts_with(start)),
            };
            assert!(is_allowed, "{name} must not depend on {used}");
        }
        seen += 1;
    }
    assert_eq!(seen, MAP.len());
}

/// What the standard library offers, no manifest can keep out.
#[test]
fn reports_touch_no_file_and_the_project_writes_none_and_prints_nothing() {
    let printing = ["stdout(", "stderr(", "println!"];
    let files = ["fs::", "File::", "canonicalize(", "is_file(", "is_dir(", "exists(", "env::"];
    let writing = ["fs::write", "File::create", "OpenOptions", "remove_file", "create_dir"];
    for (name, own) in [("reports", &files[..]), ("project", &writing)] {
        for file in files_below(&in_project(&format!("crates/{name}/src"))) {
            let text = std::fs::read_to_string(&file).unwrap();
            let found = own.iter().chain(&printing).find(|word| text.contains(**word));
            assert_eq!(found, None, "{}", file.display());
        }
    }
}
