//! Large documents and workspaces, on which quadratic work would outlast the client's patience.

use serde_json::json;

use super::SETTINGS;
use super::client::Editor;
use crate::support::Folder;

const MANY: usize = 1500;

fn each(text: impl Fn(usize) -> String) -> String {
    (0..MANY).map(text).collect()
}

fn count(editor: &mut Editor, method: &str) -> usize {
    editor.here(method).as_array().unwrap().len()
}

#[test]
fn a_program_that_reads_many_members() {
    let member = |n| format!(" MACRO\n M{n} &K=\n GBLA &G\n&G SETA &K\n MEND\n");
    let folder = (0..MANY).fold(Folder::new(), |folder, n| {
        folder.with(format!("maclib/M{n}"), member(n)).with(format!("maclib/C{n}"), " DC F'&G'\n")
    });
    let program = format!(" GBLA &$0G\n{} END\n", each(|n| format!(" M{n} K={n}\n COPY C{n}\n")));
    let mut editor = Editor::in_folder(folder, &[SETTINGS, ("a.asm", &program)]);
    assert_eq!(count(&mut editor, "references"), 1 + 3 * MANY);
    assert_eq!(count(editor.go_to("a.asm", "M7 $0K"), "documentHighlight"), 1);
    assert!(editor.go_to("a.asm", "M$01499").hover().contains("maclib/M1499"));
}

#[test]
fn a_macro_that_many_programs_call() {
    let folder =
        (0..MANY).fold(Folder::new(), |all, n| all.with(format!("p{n}.asm"), " M1 K=1\n END\n"));
    let member = ("maclib/M1", " MACRO\n M1 &$0K=\n DC F'&K'\n MEND\n");
    let mut editor = Editor::in_folder(folder, &[SETTINGS, member]);
    let edit = editor.ask_here("rename", json!({ "newName": "J" })).unwrap();
    assert_eq!(edit["documentChanges"].as_array().unwrap().len(), 1 + MANY);
}

#[test]
fn definitions_nested_far_deeper_than_json_may_be() {
    let program = format!("$0{}{}", each(|n| format!(" MACRO\n M{n}\n")), " MEND\n".repeat(MANY));
    let outline = Editor::new(&[SETTINGS, ("a.asm", &program)]).here("documentSymbol");
    assert_eq!(outline.to_string().matches("\"name\"").count(), MANY);
}
