//! Nothing is lost, and nothing outside the root is touched.

use std::fs;

use crate::support::{Folder, files_below};

#[test]
fn a_failed_conversion_leaves_the_old_file_whole() {
    let old = b"caf\xE9\n".repeat(50_000);
    let procedure = "@SET 0.001\n@READ 'F'\n@CODENAME UTF8\n@CREATE 9999: '→'\n@WRITE 'F'\n";
    let folder = Folder::new().with("F", &old).with("p.edt", procedure);
    let done = folder.ampersat("run p.edt");
    assert!(done.status == 1 && done.text.contains("EDT5453"), "{}", done.text);
    assert_eq!(fs::read(folder.path("F")).unwrap(), old);
    assert_eq!(files_below(&folder.path("")).len(), 2);
}

#[test]
fn a_file_that_was_read_in_part_is_not_written_back() {
    let old = "line\n".repeat(10_005);
    let folder = Folder::new().with("F", &old).with("p.edt", "@READ 'F'\n@WRITE\n");
    assert_eq!(folder.ampersat("run p.edt").status, 1);
    assert_eq!(folder.read("F"), old);
}

#[test]
fn a_source_that_cannot_run_leaves_the_output_file_alone() {
    let folder =
        Folder::new().with("binary.asm", [0; 64]).with("a.asm", " END\n").with("out", "old");
    for command in ["run binary.asm -o out", "run a.asm --set wrong -o out", "run a.asm -o a.asm"] {
        assert_eq!(folder.ampersat(command).status, 2);
        assert_eq!([folder.read("out"), folder.read("a.asm")], ["old", " END\n"], "{command}");
    }
}

/// Tries each statement that reads, writes, removes or lists on a path that leads outside.
fn assert_refused(folder: &Folder, outer_folder: &str, file: &str) {
    let statements = [
        format!("@READ '{file}'"),
        format!("@WRITE '{file}'"),
        format!("@WRITE '{file}' UPDATE"),
        format!("@SAVE '{file}'"),
        format!("@INPUT '{file}'"),
        format!("@XCOPY FILE={file}"),
        format!("@XWRITE FILE={outer_folder}/NEW"),
        format!("@WRITE LIBRARY={outer_folder}/NEW(ELEMENT=A)"),
        format!("@UNSAVE '{outer_folder}/OTHER'"),
        format!("@SHOW LIBRARY={outer_folder}"),
        "@WRITE FILE=*LINK".to_owned(),
    ];
    for statement in statements {
        for mode in ["", "--dry-run"] {
            let options = format!("--root root --dialect edt --link 'LINK={file}' {mode}");
            let done = folder.ampersat(&format!("eval {options} text \"{statement}\""));
            assert!(done.status == 1 && done.text.contains("--root"), "{statement}: {}", done.text);
            assert_eq!(folder.read("outside/OTHER"), "kept\n");
            assert_eq!(fs::read_dir(folder.path("outside")).unwrap().count(), 1);
        }
    }
}

fn root_and_outside() -> Folder {
    Folder::new().with("root/sub/A", "inside\n").with("outside/OTHER", "kept\n")
}

#[test]
fn parent_folders_and_absolute_paths_are_refused() {
    let folder = root_and_outside();
    let absolute = folder.path("outside").display().to_string().replace('\\', "/");
    for outside in ["../outside", "sub/../../outside", &absolute] {
        assert_refused(&folder, outside, &format!("{outside}/OTHER"));
    }
    let done = folder.ampersat("eval --root root \"@READ 'sub/../sub/A'\" '@PRINT & N'");
    assert_eq!(done.text, "inside\n");
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;
    use crate::support::PROGRAM;

    #[test]
    fn symbolic_links_that_lead_outside_are_refused() {
        let folder = root_and_outside();
        symlink("../outside", folder.path("root/folder")).unwrap();
        symlink(folder.path("outside/OTHER"), folder.path("root/file")).unwrap();
        assert_refused(&folder, "folder", "folder/OTHER");
        assert_refused(&folder, "folder", "file");
    }

    #[test]
    fn a_write_keeps_permissions_and_links() {
        let folder = Folder::new().with("F", "old\n");
        fs::set_permissions(folder.path("F"), fs::Permissions::from_mode(0o640)).unwrap();
        symlink("F", folder.path("link")).unwrap();
        assert_eq!(folder.ampersat("eval --dialect edt new \"@WRITE 'link'\"").status, 0);
        assert_eq!(folder.read("F"), "new\n");
        assert_eq!(fs::metadata(folder.path("F")).unwrap().permissions().mode() & 0o777, 0o640);
    }

    /// A limit on file size stands in for a full disk. Unless its signal is ignored, it kills the
    /// program in the middle of the write.
    #[test]
    fn a_full_disk_or_a_kill_leaves_the_old_file_whole() {
        for (prelude, status) in [("trap '' XFSZ", Some(1)), ("ulimit -c 0", None)] {
            let procedure = "@CREATE 1: 'x'*30000\n@WRITE 'F'\n";
            let folder = Folder::new().with("F", "old\n").with("p.edt", procedure);
            let script = format!("{prelude}; ulimit -f 8; exec \"$0\" run p.edt");
            let done = folder.command("sh").args(["-c", &script, PROGRAM]).output().unwrap();
            assert_eq!(done.status.code(), status);
            assert_eq!(folder.read("F"), "old\n");
        }
    }
}
