//! Which mentions a renaming changes, and when it is refused.

use serde_json::json;

use super::client::Editor;
use super::{COUNT, SETTINGS};
use crate::support::Folder;

fn rename(editor: &mut Editor, new: &str) -> Result<(), String> {
    let edit = editor.ask_here("rename", json!({ "newName": new }));
    editor.apply(&edit.map_err(|error| error["message"].as_str().unwrap().to_owned())?);
    Ok(())
}

/// The last of the files, which has the cursor, after the renaming.
fn renamed(files: &[(&str, &str)], new: &str) -> Result<String, String> {
    let mut editor = Editor::new(&[&[SETTINGS, COUNT], files].concat());
    rename(&mut editor, new).map(|()| editor.text(files[files.len() - 1].0))
}

#[test]
fn a_name_changes_in_its_own_scope_only() {
    for (name, before, new, after) in [
        (
            "a.asm",
            " MACRO\n M1 &A\n DC F'&A'\n MEND\n&$0A SETA 1\n M1 &A\n END\n",
            "B",
            " MACRO\n M1 &A\n DC F'&A'\n MEND\n&B SETA 1\n M1 &B\n END\n",
        ),
        ("a.asm", " AGO .$0X\r\n.X ANOP\r\n END\r\n", ".Y", " AGO .Y\r\n.Y ANOP\r\n END\r\n"),
        (
            "a.asm",
            "T$0AB COUNT 1\n L 1,TAB\n DC C'TAB'\n END\n",
            "ROW",
            "ROW COUNT 1\n L 1,ROW\n DC C'TAB'\n END\n",
        ),
        (
            "a.asm",
            " MACRO\n M1 &K=\n DC F'&K'\n MEND\n M1 $0K=1\n END\n",
            "J",
            " MACRO\n M1 &J=\n DC F'&J'\n MEND\n M1 J=1\n END\n",
        ),
        (
            "a.edt",
            "@PROC 1\n@@PARAMS &$0A\n@@SET #I1 = &A\n@END\n@DO 1 (2)\n",
            "B",
            "@PROC 1\n@@PARAMS &B\n@@SET #I1 = &B\n@END\n@DO 1 (2)\n",
        ),
        ("a.edt", "@SET #$0I1 = 2\n@SET #I3 = #I01\n", "#I2", "@SET #I2 = 2\n@SET #I3 = #I2\n"),
        (
            "a.sdf",
            "/SET-VARIABLE $0A = 1\n/WRITE-TEXT 'is &(A)'\n",
            "B",
            "/SET-VARIABLE B = 1\n/WRITE-TEXT 'is &(B)'\n",
        ),
        ("a.sdf", "/GOTO $0X\n/X: WRITE-TEXT 'x'\n", "Y", "/GOTO Y\n/Y: WRITE-TEXT 'x'\n"),
    ] {
        assert_eq!(renamed(&[(name, before)], new).as_deref(), Ok(after), "{before}");
    }
}

#[test]
fn a_macro_of_a_library_changes_with_its_file_and_in_programs_that_are_not_open() {
    let split = format!("{:69}COX\n{:15}UNT 3\n END\n", "", "");
    let own = " MACRO\n COUNT\n MEND\n COUNT\n END\n";
    let mut editor = Editor::new(&[
        SETTINGS,
        COUNT,
        ("b.asm", " COUNT 2,STEP=2\n END\n"),
        ("own.asm", own),
        ("split.asm", &split),
        ("a.asm", " CO$0UNT 1\n END\n"),
    ]);
    let expansions = |editor: &Editor| {
        ["a", "b", "own", "split"].map(|it| editor.folder.ampersat(&format!("run {it}.asm")).text)
    };
    let before = expansions(&editor);
    assert!(before[3].contains("F'3'"), "{}", before[3]);
    rename(&mut editor, "TALLY").unwrap();
    assert!(!editor.folder.path(COUNT.0).exists());
    assert_eq!([editor.text("b.asm"), editor.text("own.asm")], [" TALLY 2,STEP=2\n END\n", own]);
    assert_eq!(expansions(&editor), before);

    editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    rename(editor.go_to("maclib/TALLY.mac", "&ST$0EP=1"), "BY").unwrap();
    assert_eq!(editor.text("b.asm"), " TALLY 2,BY=2\n END\n");
    rename(editor.go_to("maclib/TALLY.mac", "&TO$0TAL"), "ALL").unwrap();
    assert_eq!(expansions(&editor), before);
}

#[test]
fn a_parameter_of_a_procedure_changes_in_its_callers() {
    let callee =
        ("greet.sdf", "/SET-PROCEDURE-OPTIONS\n/DECLARE-PARAMETER W$0HO\n/WRITE-TEXT '&(WHO)'\n");
    let mut editor = Editor::new(&[("a.sdf", "/CALL-PROCEDURE GREET.SDF,(WHO=ALL)\n"), callee]);
    rename(&mut editor, "GUEST").unwrap();
    assert_eq!(editor.text("a.sdf"), "/CALL-PROCEDURE GREET.SDF,(GUEST=ALL)\n");
    assert_eq!(editor.folder.ampersat("run a.sdf").text, "ALL\n");

    std::fs::write(editor.folder.path("b.sdf"), "/CALL-PROCEDURE GREET.SDF,(GU=ALL)\n").unwrap();
    assert_eq!(rename(&mut editor, "WHO").unwrap_err(), "GU at b.sdf:1 may be short for GUEST");
}

#[test]
fn what_is_not_sure_is_refused() {
    let files = [
        ("maclib/PART.cpy", "SHARED DS F\n&B SETA &A\n"),
        (
            "maclib/MODE.mac",
            " MACRO\n MODE &HOW\n AIF ('&HOW' NE 'INPUT').OUT\n DC F'1'\n.OUT MEND\n",
        ),
        ("maclib/USE.mac", " MACRO\n USE &P\n L 1,&P.AREA\n MEND\n"),
        ("maclib/NAME.mac", " MACRO\n NAME &P\n DC C'&P'\n MEND\n"),
    ];
    for (text, new, why) in [
        ("&$0AB SETA 1\n&N SETC 'B'\n&(A&N) SETA 2\n", "C", "a.asm:3 makes a name by substitution"),
        ("&$0A SETA 1\n&B SETA 2\n", "B", "&B is already used, at a.asm:2"),
        ("&$0A SETA 1\n COPY PART\n", "C", "&A is in PART.cpy, which other programs may use"),
        ("&$0A SETA 1\n COPY ABSENT\n", "C", "the member that a.asm:2 includes is not here"),
        (" L 1,EL$0SE\n", "X", "ELSE is defined in no statement"),
        ("IN$0PUT DS F\n OPEN (INPUT)\n", "X", "the word at a.asm:2 may or may not mean INPUT"),
        ("IN$0PUT DS F\n MODE INPUT\n", "X", "a.asm would give another result"),
        ("IN$0AREA DS F\n USE IN\n", "X", "a.asm would give another result"),
        ("FI$0ELD DS F\n NAME FIELD\n", "X", "a.asm would give another result"),
        (" CO$0UNT 1\n", "MODE", "MODE is already used"),
        (" GETMAIN L$0V=1\n", "X", "nothing here defines what &LV belongs to"),
        (" DC C'&SYS$0DATE'\n", "X", "&SYSDATE"),
    ] {
        let program = format!("{text} END\n");
        let refusal = renamed(&[&files[..], &[("a.asm", &program)]].concat(), new).unwrap_err();
        assert!(refusal.contains(why), "{text}{refusal}");
    }
}

#[test]
fn the_range_to_rename_is_that_of_the_name() {
    let mut editor = Editor::new(&[("a.asm", " DC C'\u{1F600}&$0A'\n DC C'&SYSDATE'\n")]);
    let range = editor.here("prepareRename");
    assert_eq!(editor.shown("a.asm", &range), "1 &A");
    assert!(editor.go_to("a.asm", "&SYS$0DATE").ask_here("prepareRename", json!({})).is_err());
}

#[test]
fn a_file_that_is_foreign_or_might_be_garbled_is_left_alone() {
    let folder = Folder::new().with("old.asm", b" COUNT 1 \xE4\n END\n");
    let mut editor = Editor::in_folder(folder, &[SETTINGS, COUNT, ("a.asm", " CO$0UNT 1\n END\n")]);
    assert!(rename(&mut editor, "TALLY").unwrap_err().contains("old.asm, which is not in UTF-8"));

    let outside = Folder::new().with("COUNT.mac", COUNT.1);
    let name = outside.path("").file_name().unwrap().to_str().unwrap().to_owned();
    let settings = format!("[hlasm]\nlibrary = [\"../{name}\"]\n");
    let mut editor = Editor::new(&[(SETTINGS.0, &settings), ("a.asm", " CO$0UNT 1\n END\n")]);
    assert!(!editor.here("definition")[0]["uri"].as_str().unwrap().contains(".."));
    assert!(rename(&mut editor, "TALLY").unwrap_err().contains("no text file of the workspace"));
}
