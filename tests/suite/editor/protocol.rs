//! The dialogue itself, and what must never end or stall it.

use std::time::Instant;

use serde_json::json;

use super::client::Editor;
use crate::support::{Folder, files_below};

const ENDLESS: &str = "$0@SET #I1 = 0\n@PROC 1\n@@SET #I1 = 1 - #I1\n@@GOTO 1\n@END\n@DO 1\n";

#[test]
fn it_starts_and_ends_as_the_protocol_says() {
    let mut editor = Editor::uninitialized(Folder::new());
    assert_eq!(editor.ask("shutdown", json!(null)).unwrap_err()["code"], -32002);
    let started = editor.ask("initialize", json!({ "capabilities": {} })).unwrap();
    assert_eq!(started["capabilities"]["textDocumentSync"]["change"], 2);
    assert_eq!(editor.ask("no/such", json!({})).unwrap_err()["code"], -32601);
    assert_eq!(editor.ask("textDocument/hover", json!(7)).unwrap_err()["code"], -32602);
    assert_eq!(editor.ask("shutdown", json!(null)), Ok(json!(null)));
    editor.notify("exit", json!(null));
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));

    let mut editor = Editor::new(&[]);
    editor.notify("exit", json!(null));
    assert_eq!(editor.server.wait().unwrap().code(), Some(1));
}

#[test]
fn a_broken_message_gets_an_error_and_the_dialogue_goes_on() {
    let mut editor = Editor::new(&[("a.asm", "$0 FOO\n END\n")]);
    editor.expect("a.asm", &["error ASMA057E 1 FOO"]);
    for bytes in [
        "Content-Length: 2\r\n\r\n{]",
        "Content-Length: 99999999999\r\n\r\n",
        "Content-Length: 1\r\n\r\n7",
    ] {
        editor.write(bytes.as_bytes());
        let error =
            std::iter::repeat_with(|| editor.receive()).find(|it| it["error"].is_object()).unwrap();
        assert!(error["id"].is_null());
    }
    editor.notify("textDocument/didChange", json!({ "textDocument": 1 }));
    editor.cursor.1 = json!({ "line": u64::MAX, "character": u64::MAX });
    assert_eq!(editor.hover(), "");
    editor.replace("a.asm", "FOO", "DS 0H");
    editor.expect("a.asm", &[]);
}

#[test]
fn half_of_a_surrogate_pair_does_not_lose_the_text() {
    let mut editor = Editor::new(&[]);
    let item =
        json!({ "uri": "untitled:1", "languageId": "hlasm", "text": "* HALF\n&A SETA &B\n" });
    let message = json!({ "method": "textDocument/didOpen", "params": { "textDocument": item } });
    let message = message.to_string().replace("HALF", r"\ud83d \\ud83d \ud83d\ude00");
    editor.write(format!("Content-Length: {}\r\n\r\n{message}", message.len()).as_bytes());
    editor.published("untitled:1", |_, all| all.iter().any(|one| one["code"] == "ASMA003E"));
}

#[test]
fn an_endless_loop_meets_a_small_limit_and_an_edit_ends_it_sooner() {
    let (mut editor, start) = (Editor::new(&[("loop.edt", ENDLESS)]), Instant::now());
    let all = editor.expect("loop.edt", &["warning AMP0001 4 @GOTO 1"]);
    assert!(all[0]["message"].as_str().unwrap().contains("`ampersat check` goes further"));
    let whole_run = start.elapsed();

    let expansion = json!({ "command": "ampersat.expand", "arguments": [editor.uri("loop.edt")] });
    let id = editor.request("workspace/executeCommand", expansion.clone());
    editor.notify("$/cancelRequest", json!({ "id": id }));
    assert_eq!(editor.response(id).unwrap_err()["code"], -32801);

    let (id, start) = (editor.request("workspace/executeCommand", expansion), Instant::now());
    editor.replace("loop.edt", "@@GOTO 1", "@@RETURN");
    assert_eq!(editor.response(id).unwrap_err()["code"], -32801);
    editor.expect("loop.edt", &[]);
    assert!(start.elapsed() < whole_run);
}

#[test]
fn it_changes_no_file_and_waits_for_no_input() {
    let procedure = "$0@READ 'DATA'\n@ON & CHANGE 'a' TO 'b'\n@WRITE 'NEW'\n@UNSAVE 'DATA'\n@CREATE #S1 READ 'name?'\n";
    let mut editor = Editor::new(&[("edit.edt", procedure), ("DATA", "a\n")]);
    editor.published("edit.edt", |_, _| true);
    editor.here("inlayHint");
    editor.go_to("edit.edt", "@WR$0ITE").hover();
    let root = editor.folder.path("");
    assert_eq!(files_below(&root), [root.join("DATA"), root.join("edit.edt")]);
    assert_eq!(editor.folder.read("DATA"), "a\n");
}

#[test]
fn a_configuration_above_the_workspace_opens_no_data_file_there() {
    let folder = Folder::new()
        .with("ampersat.toml", "")
        .with("SECRET", "hidden\n")
        .with("work/OWN", "own\n");
    let mut editor = Editor::uninitialized(folder);
    editor.ask("initialize", json!({ "rootUri": editor.uri("work") })).unwrap();
    let reads = ["'SECRET'", "'OWN'"].map(|name| format!("@READ {name}\n@RESET\n")).concat();
    editor.open("work/a.edt", &format!("{reads}@COPY POSIX-FILE=../SECRET\n@PRINT & N\n"));
    let command = json!({ "command": "ampersat.expand", "arguments": [editor.uri("work/a.edt")] });
    assert_eq!(editor.ask("workspace/executeCommand", command), Ok(json!("own\n")));
}
