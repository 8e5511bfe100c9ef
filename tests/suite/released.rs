//! What users stored with a release, or read from it, still holds. The files in `tests/released`
//! were made by the releases themselves, and never change.

use std::fs;

use serde_json::Value;

use crate::support::{Folder, in_project};

fn stored(folder: &str) -> Folder {
    Folder::new().with_copy(&format!("tests/released/{folder}"), "")
}

fn assert_tests_pass(folder: &Folder, paths: &str, count: usize) {
    let done = folder.ampersat(&format!("test {paths}"));
    let summary = format!("\n{count} passed, 0 failed\n");
    assert!(done.status == 0 && done.text.ends_with(&summary), "{}", done.text);
}

const BOTH_FORMATS: &str = "format-1.asm format-1.edt format-2";

#[test]
fn snapshots_of_both_formats_still_pass() {
    assert_tests_pass(&stored(""), BOTH_FORMATS, 4);
}

#[test]
fn snapshots_and_configuration_survive_a_windows_editor() {
    let mut folder = stored("");
    for name in ["ampersat.toml", "format-1.asm.snap", "format-1.edt.snap"] {
        let text = format!("\u{FEFF}{}", folder.read(name).replace('\n', " \r\n"));
        folder =
            folder.with(name, text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    }
    assert_tests_pass(&folder, BOTH_FORMATS, 4);
}

/// A real run may refuse these changes, but a test can lose no file.
#[test]
fn snapshots_of_jobs_that_change_a_file_after_a_skipped_step_still_pass() {
    assert_tests_pass(&stored("0.1.1/skipped"), ".", 6);
}

#[test]
fn the_configuration_that_init_wrote_still_gives_the_same_results() {
    let folder = stored("0.1.1/estate");
    assert_tests_pass(&folder, ".", 6);
    let done = folder.ampersat(r#"eval "&P SETC '&SYSPARM'" "&E SETA C'€'""#);
    assert_eq!(done.text, "&P = 'STORED'\n&E = 159\n");
}

#[test]
fn a_library_with_types_and_versions_is_still_read_and_written_alike() {
    let old = stored("0.1.1/library");
    let new = Folder::new().with("write.txt", old.read("write.txt"));
    assert_eq!(new.ampersat("run write.txt --dialect edt").status, 0);
    for file in ["LIB/PAY", "LIB/J/PAY", "LIB/S/TAX(001)", "LIB/S/TAX(002)", "LIB/D/TAX(A.1)"] {
        assert_eq!(new.read(file), old.read(file));
    }

    let done = old.ampersat("run read.txt --dialect edt");
    let texts = ["source", "job", "version 1", "version 2", "data, version A.1"];
    let names = ["PAY", "PAY,J", "TAX(A.1),D", "TAX(001),S", "TAX(002),S"];
    assert_eq!((done.status, done.text.lines().collect()), (0, [texts, names].concat()));
}

/// A later release may add keys and improve its wording, and nothing else.
fn assert_still_offered(old: &Value, new: &Value, path: &str) {
    match (old, new) {
        (Value::String(_), Value::String(_)) if path.ends_with(".message") => {}
        (Value::String(_), Value::String(_)) if path.ends_with(".reason") => {}
        (Value::Array(_), Value::Array(_)) if path.ends_with(".hints") => {}
        (Value::Object(keys), _) => {
            for (key, old) in keys {
                assert_still_offered(old, &new[key], &format!("{path}.{key}"));
            }
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            for (index, (old, new)) in old.iter().zip(new).enumerate() {
                assert_still_offered(old, new, &format!("{path}[{index}]"));
            }
        }
        _ => assert_eq!(old, new, "{path}"),
    }
}

#[test]
fn the_json_of_check_still_has_all_that_it_had() {
    let old = serde_json::from_str(&stored("0.1.1").read("check.json")).unwrap();
    let done = stored("0.1.1/estate").ampersat("check . --format json");
    assert_eq!(done.status, 1);
    assert_still_offered(&old, &serde_json::from_str(&done.text).unwrap(), "");
}

#[test]
fn the_json_of_run_uses_and_diff_still_has_all_that_it_had() {
    let folder = stored("0.1.1/estate").with("proposed/REGS.cpy", "R1       EQU   1\n");
    for (file, command) in [
        ("0.1.1/run.json", "run src/PAYROLL.asm --origins"),
        ("0.2.0/uses.json", "uses ENTER src --calls"),
        ("0.2.0/diff.json", "diff src --with proposed"),
    ] {
        let old = fs::read(in_project("tests/released").join(file)).unwrap();
        let done = folder.ampersat(&format!("{command} --format json"));
        let new = done.text.lines().find(|line| line.starts_with('{')).unwrap();
        let [old, new] = [&old, new.as_bytes()].map(|text| serde_json::from_slice(text).unwrap());
        assert_still_offered(&old, &new, file);
    }
}

/// The first run replaced a file, removed one and made a library. The second added a line.
#[test]
fn the_runs_in_an_undo_folder_of_format_1_are_still_taken_back() {
    let (folder, before) = (stored("0.2.0/undo/after"), stored("0.2.0/undo/before"));
    assert_eq!(folder.ampersat("undo").status, 0);
    assert_eq!(folder.read("ORDERS"), "A1 OPEN\r\n");
    assert_eq!(folder.ampersat("undo").status, 0);
    for file in ["ORDERS", "OLD"] {
        assert_eq!(fs::read(folder.path(file)).unwrap(), fs::read(before.path(file)).unwrap());
    }
    assert!(!folder.path("LIB").exists());
    assert_eq!(folder.ampersat("undo").status, 1);
}
