//! `undo`, and the folder that it lives on.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use ampersat::{EDT, Options, Session, SystemHost};

use crate::support::Folder;

/// Each file with its bytes, and each folder with none.
pub(super) type Tree = BTreeMap<PathBuf, Option<Vec<u8>>>;

/// All that a folder holds, but for the undo folder and what a kill on Windows leaves unfinished.
pub(super) fn tree(folder: &Folder) -> Tree {
    let (root, mut tree) = (folder.path(""), Tree::new());
    let mut pending = vec![root.clone()];
    while let Some(next) = pending.pop() {
        for entry in fs::read_dir(next).unwrap().map(Result::unwrap) {
            if !entry.file_name().as_encoded_bytes().starts_with(b".ampersat") {
                let path = entry.path();
                tree.insert(path.strip_prefix(&root).unwrap().into(), fs::read(&path).ok());
                pending.extend(entry.file_type().unwrap().is_dir().then_some(path));
            }
        }
    }
    tree
}

fn data() -> Folder {
    Folder::new().with("A", "a\r\n").with("B", b"b\xE4\n")
}

/// Runs statements that are parted by semicolons, which must succeed.
fn change(folder: &Folder, statements: &str) {
    let done =
        folder.ampersat(&format!("eval --dialect edt \"{}\"", statements.replace("; ", "\n")));
    assert_eq!(done.status, 0, "{statements}: {}", done.text);
}

fn refusal(folder: &Folder, arguments: &str) -> String {
    let (before, done) = (tree(folder), folder.ampersat(arguments));
    assert_eq!((done.status, tree(folder)), (1, before), "{}", done.text);
    done.text
}

fn runs(folder: &Folder) -> usize {
    folder.ampersat("undo --list").text.matches("The run of").count()
}

const ALL_KINDS: &str = "x; @WRITE 'A' O; y; @WRITE 'A' O; @UNSAVE 'B'; @WRITE L=LIB(E,J)";

#[test]
fn runs_are_taken_back_one_by_one() {
    let folder = data();
    let first = tree(&folder);
    assert!(refusal(&folder, "undo").contains("nothing to undo"));
    change(&folder, ALL_KINDS);
    let second = tree(&folder);
    change(&folder, "z; @WRITE 'B'; @UNSAVE 'A'");

    let listed = folder.ampersat("undo --list").text;
    let files: Vec<_> = listed.lines().filter(|line| line.starts_with(' ')).collect();
    let last = ["  removed  A", "  made     B"];
    assert_eq!(
        files,
        [&last[..], &["  replaced A", "  removed  B", "  made     LIB/J/E"]].concat()
    );
    let diff = folder.ampersat("undo --dry-run").text;
    assert!(diff.contains("+++ b/A\n@@ -0,0 +1,2 @@\n+x") && diff.contains("\n-z\n"), "{diff}");

    for expected in [second, first] {
        assert_eq!((folder.ampersat("undo").status, tree(&folder)), (0, expected));
    }
    assert!(refusal(&folder, "undo").contains("nothing to undo"));
}

#[test]
fn a_file_that_has_changed_since_stops_all_of_it() {
    for (file, content) in [("A", Some("X\r\ny\r\n")), ("B", Some("")), ("LIB/J/E", None)] {
        let folder = data();
        change(&folder, ALL_KINDS);
        let path = folder.path(file);
        content.map_or_else(|| fs::remove_file(&path), |new| fs::write(&path, new)).unwrap();
        for arguments in ["undo", "undo --dry-run"] {
            assert!(refusal(&folder, arguments).contains(&format!("  {file} has changed")));
        }
    }
}

#[test]
fn a_run_that_leaves_all_as_it_was_is_no_run() {
    let folder = data();
    change(&folder, "@READ 'A'; @PRINT");
    assert!(!folder.path(".ampersat").exists());
    let first = tree(&folder);
    for _ in 0..12 {
        change(&folder, "x; @WRITE 'T'; @WRITE 'A' O; @UNSAVE 'T'");
    }
    assert_eq!((folder.ampersat("undo").status, tree(&folder)), (0, first));
}

#[test]
fn ten_runs_and_one_gibibyte_are_kept_and_always_the_last() {
    let folder = data();
    (0..12).for_each(|run| change(&folder, &format!("run {run}; @WRITE 'A' O")));
    assert_eq!(runs(&folder), 10);
    for (size, expected) in [(600 << 20, 10), (600 << 20, 1), (2 << 30, 1)] {
        fs::File::create(folder.path("SPARSE")).unwrap().set_len(size).unwrap();
        change(&folder, "@UNSAVE 'SPARSE'");
        assert_eq!(runs(&folder), expected);
    }
    assert_eq!(folder.ampersat("undo").status, 0);
    assert_eq!(fs::metadata(folder.path("SPARSE")).unwrap().len(), 2 << 30);
}

#[test]
fn a_change_that_cannot_be_kept_is_refused_unless_nothing_is_to_be_kept() {
    let folder = data().with(".ampersat", "in the way");
    for statement in ["@WRITE 'A' O", "@UNSAVE 'A'", "@WRITE 'NEW'"] {
        for option in ["", "--dry-run"] {
            let text = refusal(&folder, &format!("eval {option} x \"{statement}\""));
            assert!(text.contains("--no-undo"), "{text}");
        }
    }
    let folder = data();
    assert_eq!(folder.ampersat("eval --no-undo \"@UNSAVE 'A'\"").status, 0);
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn the_undo_folder_is_out_of_reach() {
    let folder = data().with("p.edt", "@PRINT\n");
    change(&folder, "x; @WRITE 'p.edt' O");
    assert_eq!(folder.read(".ampersat/.gitignore"), "*\n");
    for statement in [
        "@XCOPY FILE=.ampersat/1/1",
        "@XWRITE FILE=./.AMPERSAT/1/log",
        "@UNSAVE '.ampersat/1/1'",
        "@WRITE L=.ampersat(log,1)",
    ] {
        assert!(
            refusal(&folder, &format!("eval x \"{statement}\"")).contains("reach"),
            "{statement}"
        );
    }
    assert!(!folder.ampersat("check --show-skipped --dialect edt").text.contains("ampersat"));
    assert_eq!(folder.ampersat("undo").status, 0);
}

#[cfg(unix)]
#[test]
fn links_and_permissions_come_back() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = data();
    let mode = |name: &str| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;
    fs::set_permissions(folder.path("A"), fs::Permissions::from_mode(0o640)).unwrap();
    fs::hard_link(folder.path("A"), folder.path("TWIN")).unwrap();
    symlink("B", folder.path("LINK")).unwrap();
    change(&folder, "x; @WRITE 'A' O; @WRITE 'LINK' O; @UNSAVE 'LINK'");
    assert_eq!(mode(".ampersat"), 0o700);
    // This would also write over the old content, if that had been kept by a hard link.
    fs::write(folder.path("TWIN"), "other\n").unwrap();
    symlink(".ampersat/1/1", folder.path("PEEP")).unwrap();
    assert!(refusal(&folder, "eval \"@READ 'PEEP'\"").contains("reach"));

    assert_eq!(folder.ampersat("undo").status, 0);
    assert_eq!((folder.read("A").as_str(), mode("A")), ("a\r\n", 0o640));
    assert_eq!(fs::read_link(folder.path("LINK")).unwrap(), Path::new("B"));
    assert_eq!(fs::read(folder.path("B")).unwrap(), b"b\xE4\n");
}

#[test]
fn the_library_keeps_nothing_unless_it_is_asked() {
    let folder = data();
    let session = |host| Session::with(EDT, Options::default(), host).unwrap();
    session(SystemHost::new(folder.path(""))).eval("@UNSAVE 'B'");
    assert!(!folder.path(".ampersat").exists());

    let mut session = session(SystemHost::new(folder.path("")).with_undo());
    session.eval("one\n@WRITE 'A' O");
    assert!(refusal(&folder, "undo").contains("under way"));
    // What another program writes in the middle of a run is kept as well.
    fs::write(folder.path("A"), "by hand\n").unwrap();
    assert!(!session.eval("@READ 'A'\n@WRITE 'A' O").failed);
    assert_eq!(session.host::<SystemHost>().unwrap().end_run(), [Path::new("A")]);
    assert_eq!((folder.ampersat("undo").status, folder.read("A").as_str()), (0, "by hand\n"));
}

#[test]
fn a_log_of_a_later_format_or_a_damaged_one_changes_nothing() {
    for (old, new, cause) in
        [("\"format\":1", "\"format\":2", "later release"), ("kept", "\"", "damaged")]
    {
        let folder = data();
        change(&folder, ALL_KINDS);
        let log = folder.read(".ampersat/1/log").replace(old, new);
        let folder = folder.with(".ampersat/1/log", log);
        assert!(refusal(&folder, "undo").contains(cause));
    }
}

#[test]
fn a_kill_between_the_two_steps_of_a_replacement_leaves_no_stray_file() {
    let folder = data();
    let first = tree(&folder);
    change(&folder, "x; @WRITE 'NEW'");
    let log = folder.read(".ampersat/1/log").replace("\n\"done\"", "");
    fs::rename(folder.path("NEW"), folder.path("67e55044-10b1-426f-9247-bb680e5fe0c8")).unwrap();
    let folder = folder.with(".ampersat/1/log", log);
    assert_eq!((folder.ampersat("undo").status, tree(&folder)), (0, first));
}
