//! Random edits and requests, after which the editor must show what `check` says of the same text.

use std::collections::BTreeSet;
use std::fs;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{RngSeed, TestRunner};
use serde_json::{Value, json};

use super::client::Editor;
use crate::support::Folder;

/// For each example, the source and a file that it reads.
const EXAMPLES: [(&str, &str, &str); 4] = [
    ("hlasm", "colours.asm", "maclib/TABLE.mac"),
    ("hlasm", "too-long.asm", "maclib/TABLE.mac"),
    ("edt", "total.edt", "reformat.edt"),
    ("sdf", "count.sdf", "drop-paid.sdf"),
];
const TYPED: [&str; 30] = [
    "",
    "",
    "\n",
    "\n",
    " ",
    "\t",
    "'",
    "(",
    ")",
    ",",
    "&",
    "&I",
    "=",
    ".",
    "*",
    "-\n",
    "ä",
    "\u{1F600}",
    "\n MACRO\n",
    "\n MEND\n",
    "\n COPY TABLE\n",
    "\n.L AGO .L\n",
    "\n&(&I) SETA 1\n",
    "\n FROB 1\n",
    "\n@PROC 2\n",
    "\n@END\n",
    "#I1",
    "\n/END-IF\n",
    "\n/START-EDT\n",
    "                                                                        X\n",
];
const METHODS: [&str; 14] = [
    "hover",
    "definition",
    "references",
    "documentHighlight",
    "documentSymbol",
    "inlayHint",
    "codeAction",
    "prepareRename",
    "rename",
    "completion",
    "signatureHelp",
    "foldingRange",
    "semanticTokens/full",
    "semanticTokens/range",
];

type Step = (bool, Index, usize, &'static str, Vec<(&'static str, usize, usize)>);

fn step() -> impl Strategy<Value = Step> {
    let requests = prop::collection::vec((select(&METHODS[..]), 0..24usize, 0..40usize), 0..4);
    (prop::bool::weighted(0.3), any::<Index>(), 0..6usize, select(&TYPED[..]), requests)
}

/// The code and the text of each diagnostic that `check` shows.
fn checked(editor: &Editor, name: &str) -> BTreeSet<(String, String)> {
    editor.texts.iter().for_each(|(name, text)| fs::write(editor.folder.path(name), text).unwrap());
    let report = editor.folder.program().args(["check", "--lint", "--format", "json"]).output();
    let report: Value = serde_json::from_slice(&report.unwrap().stdout).unwrap();
    let own = report["files"].as_array().unwrap().iter().find(|one| one["file"] == name).unwrap();
    let all = own["diagnostics"].as_array().unwrap().iter();
    let shown = all.filter(|one| one["consequence"] != true || !one["missing"].is_null());
    shown
        .map(|one| {
            (one["code"].to_string(), ampersat::printable(one["message"].as_str().unwrap()).into())
        })
        .collect()
}

#[test]
fn after_any_edits_and_requests_the_diagnostics_are_those_of_check() {
    let config = ProptestConfig {
        cases: 40,
        rng_seed: RngSeed::Fixed(24),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Default::default()
    };
    let strategy = (select(&EXAMPLES[..]), prop::collection::vec(step(), 1..12));
    let (compared, faults) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    let test = |((example, source, other), steps): (_, Vec<Step>)| {
        let folder = Folder::new().with_copy(&format!("examples/{example}"), "");
        let settings = "max-steps = 100000\n[hlasm]\nlibrary = [\"maclib\"]\n";
        let mut editor = Editor::in_folder(folder, &[("ampersat.toml", settings)]);
        editor.go_to(other, "$0").go_to(source, "$0");
        for (is_other, at, length, typed, requests) in steps {
            let name = if is_other { other } else { source };
            let text = editor.text(name);
            let start = text.floor_char_boundary(at.index(text.len() + 1));
            editor.replace_bytes(name, start..text.floor_char_boundary(start + length), typed);
            for (method, line, character) in requests {
                editor.cursor = (name.to_owned(), json!({ "line": line, "character": character }));
                let range =
                    json!({ "start": { "line": 0, "character": 0 }, "end": editor.cursor.1 });
                let answer = editor.ask_here(method, json!({ "newName": "OTHER", "range": range }));
                // Only a renaming may be refused.
                assert!(answer.is_ok() || method.contains("ename"), "{method}: {answer:?}");
            }
        }
        // The last edit is in the source, so that what is published for it has seen all others.
        editor.replace_bytes(source, 0..0, "");
        let published = editor.published(source, |_, _| true);
        if !published.iter().any(|one| one["code"].is_null()) {
            let first_line = |one: &Value| {
                one["message"].as_str().unwrap().lines().next().unwrap_or_default().to_owned()
            };
            let shown = BTreeSet::from_iter(
                published.iter().map(|one| (one["code"].to_string(), first_line(one))),
            );
            assert_eq!(shown, checked(&editor, source), "{}", editor.text(source));
            compared.set(compared.get() + 1);
            faults.set(faults.get() + shown.len());
        }
        Ok(())
    };
    TestRunner::new(config).run(&strategy, test).unwrap();
    assert!(compared.get() > 30 && faults.get() > 60, "{compared:?} {faults:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn memory_does_not_grow_with_the_edits() {
    if crate::common::program::is_under_wine() {
        return eprintln!("skipped: the process that the test knows is Wine's");
    }
    let program = format!("$0{} END\n", " COUNT 3\n".repeat(20));
    let mut editor = Editor::new(&[super::SETTINGS, super::COUNT, ("a.asm", &program)]);
    editor.go_to(super::COUNT.0, "$0").go_to("a.asm", " CO$0UNT");
    let mut kibibytes_after = |edits: std::ops::Range<usize>| {
        for number in edits {
            editor.replace("a.asm", " END", &format!("&V{number} SETA 1\n NO{number}\n END"));
            editor.published("a.asm", |_, _| true);
            editor.hover();
            editor.replace("a.asm", &format!("&V{number} SETA 1\n NO{number}\n"), "");
        }
        let status = fs::read_to_string(format!("/proc/{}/status", editor.server.id())).unwrap();
        let resident = status.lines().find_map(|line| line.strip_prefix("RssAnon:")).unwrap();
        resident.trim_end_matches("kB").trim().parse::<usize>().unwrap()
    };
    let (before, after) = (kibibytes_after(0..50), kibibytes_after(50..550));
    assert!(after < before + 512, "{before} KiB, and then {after} KiB");
}
