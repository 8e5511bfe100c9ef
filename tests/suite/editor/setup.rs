//! A workspace without settings, and what the server offers to write.

use serde_json::{Value, json};

use super::client::Editor;
use super::{COUNT, SETTINGS};

fn has_error(all: &[Value]) -> bool {
    all.iter().any(|one| one["severity"] == 1)
}

#[test]
fn libraries_are_found_without_a_false_error_and_offered_for_the_settings() {
    let spare = ("other/SPARE.mac", " MACRO\n SPARE\n MEND\n");
    let mut editor = Editor::new(&[COUNT, spare, ("src/a.asm", "$0 COUNT 2\n END\n")]);
    editor.published("src/a.asm", |_, all| {
        assert!(!has_error(all));
        all.is_empty()
    });
    editor.replace("src/a.asm", " END", " SPARE\n END");
    assert_eq!(editor.published("src/a.asm", |_, _| true), [] as [Value; 0]);

    editor.answer("window/showMessageRequest", |question| question["actions"][0].clone());
    assert!(!editor.folder.path(SETTINGS.0).exists());
    let request = editor.answer("workspace/applyEdit", |_| json!({ "applied": true }));
    std::fs::write(editor.folder.path(SETTINGS.0), "").unwrap();
    editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    editor.replace("src/a.asm", "2", "3");
    assert_eq!(editor.published("src/a.asm", |_, _| true), [] as [Value; 0]);
    std::fs::remove_file(editor.folder.path(SETTINGS.0)).unwrap();
    editor.apply(&request["edit"]);
    let written = editor.folder.read(SETTINGS.0);
    assert!(written.contains("\"maclib\"") && written.contains("\"other\""), "{written}");
    assert_eq!(editor.folder.ampersat("check").status, 0);
}

#[test]
fn a_missing_member_says_where_it_was_sought_and_can_be_marked_external() {
    for settings in [
        None,
        Some("version = 1\n"),
        Some("[hlasm] # ours\r\nlibrary = \"maclib\"\r\n"),
        Some("[hlasm]\nexternal = \"A\"\n"),
        Some("[hlasm]\nexternal = []\n"),
        Some("[hlasm]\nexternal = [\"A\"]\n"),
        Some("[hlasm]\nexternal = [\n    \"A\", # ä\n]\n"),
    ] {
        let mut files =
            vec![COUNT, ("b.asm", " COUNT 1\n END\n"), ("a.asm", " GET$0MAIN R\n END\n")];
        files.extend(settings.map(|text| (SETTINGS.0, text)));
        let mut editor = Editor::new(&files);
        let all = editor.expect("a.asm", &["error ASMA057E 1 GETMAIN"]);
        if settings.is_none_or(|text| text.contains("maclib")) {
            let message = all[0]["message"].as_str().unwrap();
            assert!(message.contains("searched in") && message.contains("maclib"), "{message}");
        }
        let action = editor.here("codeAction")[0].take();
        assert_eq!(action["title"], "Mark GETMAIN as external, in ampersat.toml");
        editor.apply(&action["edit"]);
        editor.published("a.asm", |_, all| !has_error(all));
        let written = editor.folder.read(SETTINGS.0);
        assert!(
            settings
                .unwrap_or_default()
                .split_whitespace()
                .filter(|word| word.starts_with(['#', 'ä']))
                .all(|word| written.contains(word))
        );
    }
}

#[test]
fn a_buffer_that_is_no_file_has_the_libraries_of_the_workspace() {
    for settings in [&[SETTINGS][..], &[]] {
        let mut editor = Editor::new(&[settings, &[COUNT]].concat());
        let uri = "zowe-ds:/host/USER.SOURCE/COUNT?fetch=true";
        editor.open(uri, " COU$0NT 10\n END\n");
        editor.expect(uri, &["error MNOTE 1 COUNT"]);
        let found = editor.here("definition");
        assert_eq!(editor.places(&found), ["maclib/COUNT.mac:2 COUNT"]);
    }
}

#[test]
fn all_missing_members_but_the_misspelt_can_be_marked_at_once() {
    let program = ("a.asm", " GET$0MAIN R\n CUONT 1\n FREEMAIN R\n END\n");
    let mut editor = Editor::new(&[SETTINGS, COUNT, program]);
    let action = editor.here("codeAction")[1].take();
    assert_eq!(action["title"], "Mark 2 missing members as external, in ampersat.toml");
    editor.apply(&action["edit"]);
    editor.expect("a.asm", &["error ASMA057E 2 CUONT"]);
}

#[test]
fn a_request_right_after_opening_waits_for_the_libraries() {
    let mut editor = Editor::new(&[COUNT, ("src/a.asm", " CO$0UNT 2\n END\n")]);
    let found = editor.here("definition");
    assert_eq!(editor.places(&found), ["maclib/COUNT.mac:2 COUNT"]);
}
