//! What differs on Windows. The tests that are not ignored hold on every system.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use crate::support::{Done, Folder, as_seen, files_below, finish, is_windows, program};

/// A name that Windows does not allow, and the file that stands for it there.
const RESERVED: [(&str, &str); 8] = [
    ("AUX", "%AUX"),
    ("PRN.LIST", "%PRN.LIST"),
    ("NUL", "%NUL"),
    ("com1.x", "%com1.x"),
    ("A.", "A%2E"),
    ("A..", "A.%2E"),
    ("CON.", "CON%2E"),
    ("AB:C%", "AB%3AC%25"),
];

/// Runs statements that are parted by semicolons.
fn edt(folder: &Folder, options: &str, statements: &str) -> Done {
    let mut arguments = vec!["eval".to_owned(), "--dialect=edt".to_owned()];
    arguments.extend(shlex::split(options).unwrap());
    arguments.push(statements.replace("; ", "\n"));
    finish(folder.program(), &arguments)
}

/// Each file as `NAME=CONTENT`, but for what undo keeps.
fn contents(folder: &Folder) -> Vec<String> {
    let files = files_below(&folder.path(""));
    let names = files.iter().map(|file| file.strip_prefix(folder.path("")).unwrap());
    let names = names.map(|name| name.to_str().unwrap().replace('\\', "/"));
    let own = names.filter(|name| !name.starts_with(".ampersat"));
    own.map(|name| format!("{name}={}", folder.read(&name).trim_end())).collect()
}

#[track_caller]
fn assert_gives(done: Done, status: i32, text: &str) {
    assert!(done.status == status && done.text.contains(text), "{done:?}");
}

#[test]
fn a_name_that_windows_reserves_has_a_file_of_its_own() {
    for (name, on_disk) in RESERVED {
        let folder = Folder::new().with("A", "other\n");
        let file = if is_windows() { on_disk } else { name };
        let read = format!("@DELETE; @READ '{}'; @PRINT & N; @FSTAT", name.to_lowercase());
        let statements = format!("new; @WRITE '{name}'; {read}");
        for options in ["--dry-run", ""] {
            let done = edt(&folder, options, &statements);
            let lines: Vec<_> = done.text.lines().collect();
            assert!(done.status == 0 && lines[0] == "new" && lines.contains(&name), "{done:?}");
        }
        assert_eq!([folder.read("A"), folder.read(file)], ["other\n", "new\n"]);
        assert_gives(edt(&folder, "", &format!("{read}; @UNSAVE '{name}'")), 0, "new\n");
        assert_eq!(contents(&folder), ["A=other"]);
        assert_gives(folder.ampersat("undo"), 0, &format!("removed  {file}\n"));
        assert_eq!(folder.read(file), "new\n");
    }
}

#[test]
fn whole_names_libraries_and_elements_have_files_of_their_own() {
    let folder = Folder::new().with("F", "first\n");
    let statements = "@READ ':A:$U.F'; @CREATE 1:'second'; @WRITE ':B:$V.F'; @WRITE L=PRN(AUX,NUL)";
    assert_gives(edt(&folder, "", statements), 0, "AMP0212");
    let expected = match is_windows() {
        true => ["%3AB%3A$V.F=second", "%PRN/%NUL/%AUX=second", "F=first"],
        false => [":B:$V.F=second", "F=first", "PRN/NUL/AUX=second"],
    };
    assert_eq!(contents(&folder), expected);
    let again = "@READ ':b:$v.f'; @COPY L=prn(aux,nul); @PRINT & N; @SHOW LIBRARY=PRN";
    assert_eq!(edt(&folder, "", again).text, "second\nsecond\nAUX,NUL\n");

    let job = "/COPY-FILE PRN,CON\n/DELETE-FILE PRN\n";
    assert_gives(folder.ampersat(&format!("eval --dialect sdf '{job}'")), 0, "");
    assert_eq!(edt(&folder, "", "@COPY L=CON(AUX,NUL); @PRINT & N").text, "second\n");
}

#[test]
#[ignore = "needs Wine"]
fn a_name_that_would_take_the_place_of_another_file_is_refused() {
    let folder = Folder::new().with("%AUX", "aux\n").with("STAMM", "old\n").with("Dir/F", "f\n");
    let before = contents(&folder);
    for (statement, cause) in [
        ("@XWRITE FILE=%AUX", "%AUX is the file that stands for AUX"),
        ("@XWRITE FILE=stamm", "STAMM differs only in case"),
        ("@XWRITE FILE=dir/G", "Dir/G differs only in case"),
        ("@XWRITE FILE=Z:STAMM", "Windows takes Z: for a drive"),
    ] {
        for options in ["", "--dry-run"] {
            assert_gives(edt(&folder, options, &format!("x; {statement}")), 1, cause);
        }
    }
    let both = "x; @XWRITE FILE=new; @XWRITE FILE=NEW";
    assert_gives(edt(&folder, "--dry-run", both), 1, "new differs only in case");
    for (outputs, cause) in [
        ("-o aux.lst", "for a device"),
        ("-o STAMM.", "drops a period"),
        ("-o STAMM:stream", "allows no ':'"),
        ("-o out --punch OUT", "named for two outputs"),
    ] {
        assert_gives(folder.ampersat(&format!("eval 1 {outputs}")), 2, cause);
    }
    assert_gives(folder.ampersat("eval 1 -o nul"), 0, "");
    assert_eq!(contents(&folder), before);

    let folder = Folder::new().with("PRN.LIST", "from another system\n");
    assert_gives(edt(&folder, "", "x; @WRITE 'PRN.LIST' O"), 1, "rename the file to %PRN.LIST");
}

#[test]
fn a_file_is_one_file_to_the_guard_and_to_undo_in_whatever_case_it_is_named() {
    let folder = Folder::new().with("Stamm", "old\n").with("Lib/P", "p\n");
    let before = contents(&folder);
    let done = edt(&folder, "", "new; @WRITE 'STAMM' O; @WRITE 'stamm' O; @WRITE L=LIB(p)");
    assert_gives(done, 0, "");
    assert_eq!(contents(&folder), ["Lib/P=new", "Stamm=new"]);
    let undone = folder.ampersat("undo").text;
    assert_eq!(undone, "Took back the last run:\n  replaced Lib/P\n  replaced Stamm\n");

    let anew = "new; @UNSAVE 'stamm'; @WRITE 'STAMM'; @DELETE; @READ 'sTAMM'; @PRINT & N";
    for options in ["--dry-run", ""] {
        assert_gives(edt(&folder, options, anew), 0, "new\n");
    }
    assert_gives(folder.ampersat("undo"), 0, "Stamm");
    assert_eq!(contents(&folder), before);
}

#[test]
fn a_library_is_copied_over_elements_that_differ_in_case() {
    let folder = Folder::new().with("FROM/p", "new\n").with("TO/P", "old\n");
    assert_gives(folder.ampersat("eval --dialect sdf '/COPY-FILE FROM,TO'"), 0, "");
    assert_eq!(edt(&folder, "", "@COPY L=TO(P); @PRINT & N").text, "new\n");
}

#[test]
#[ignore = "needs Wine"]
fn paths_and_patterns_may_have_backslashes_a_drive_and_any_case() {
    let settings = "exclude = ['src\\OLD\\']\n[hlasm]\nlibrary = ['libs\\*\\MAC']\n\
                    [[override]]\nfiles = ['SRC\\*.ASM']\nsysparm = 'GIVEN'\n";
    let folder = Folder::new()
        .with("ampersat.toml", settings)
        .with("libs/one/mac/SAY.mac", " MACRO\n SAY\n MNOTE 4,'&SYSPARM'\n MEND\n")
        .with("src/a.asm", " SAY\n")
        .with("src/old/b.asm", " WRONG\n");
    let whole = as_seen(&folder.path("src"));
    let shown = whole.replace('\\', "/");
    for (path, from) in
        [("src", "src"), ("src\\*.ASM", "src"), (&format!("{whole}\\*.asm"), &shown)]
    {
        let done = folder.ampersat(&format!("check --format short '{path}'"));
        let line = format!("/SAY.mac:3:2: warning[MNOTE]: GIVEN (called at {from}/a.asm:1)\n");
        assert!(!done.text.contains('\\'), "{done:?}");
        assert_gives(done, 0, &line);
    }
    let done = folder.ampersat(&format!("check src --exclude '{}\\A.*'", whole.to_lowercase()));
    assert!(!done.text.contains("GIVEN"), "{done:?}");

    let folder = folder.with("src/DATA", "data\n");
    let options = format!("--root src --link 'IN={}\\data'", whole.to_uppercase());
    assert_eq!(edt(&folder, &options, "@COPY FILE=*IN; @PRINT & N").text, "data\n");
}

#[test]
#[ignore = "needs Wine"]
fn a_depfile_has_a_drive_as_make_and_ninja_write_it() {
    let folder = Folder::new().with("p.edt", "@READ 'data'\n").with("DATA", "a\n");
    assert_gives(folder.ampersat("run p.edt -o 'out' --depfile out.d"), 0, "");
    let data = as_seen(&folder.path("DATA")).replace('\\', "/");
    assert_eq!(folder.read("out.d"), format!("out: \\\n  p.edt \\\n  {data}\n"));
}

/// Has a REPL run these lines, and leaves it waiting for more.
fn waiting(mut command: Command, lines: &str) -> Child {
    let mut repl = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    writeln!(repl.stdin.as_mut().unwrap(), "{lines}\n:ready").unwrap();
    let mut said = BufReader::new(repl.stderr.as_mut().unwrap()).lines();
    assert!(said.any(|line| line.unwrap().contains(":ready")));
    repl
}

#[test]
#[ignore = "needs Wine"]
fn a_file_that_another_program_holds_open_stays_as_it_is() {
    let folder = Folder::new().with("A", "first\n");
    assert_gives(edt(&folder, "", "second; @WRITE 'A' O"), 0, "");
    let mut shell = folder.command("wine");
    let exe = as_seen(program().get_args().next().unwrap().as_ref());
    shell.args(["cmd", "/c", &exe, "repl", ">>A"]);
    let mut holder = waiting(shell, "");

    let cause = "another program has it open";
    assert_gives(edt(&folder, "", "x; @WRITE 'A' O"), 1, cause);
    assert_gives(edt(&folder, "--dry-run", "@UNSAVE 'A'"), 1, cause);
    assert_gives(folder.ampersat("eval 1 -o A"), 2, cause);
    assert_eq!(contents(&folder), ["A=second"]);

    assert!(holder.wait().unwrap().success());
    assert_gives(folder.ampersat("undo"), 0, "replaced A");
    assert_eq!(contents(&folder), ["A=first"]);
}

/// Wine shows a symbolic link as the folder that it leads to, here on another file system. No hard
/// link reaches there, and no file can be moved back.
#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs Wine"]
fn undo_keeps_copies_where_it_can_make_no_hard_links() {
    let (folder, far) = (Folder::new(), tempfile::tempdir_in("/dev/shm").unwrap());
    std::os::unix::fs::symlink(far.path(), folder.path("LIB")).unwrap();
    let folder = folder.with("LIB/A", "a\n").with("LIB/B", "b\n");
    assert!(fs::hard_link(folder.path("LIB/A"), folder.path("LINK")).is_err());
    assert_gives(edt(&folder, "", "new; @WRITE L=LIB(A); @DELETE L=LIB(B)"), 0, "");
    assert_eq!(contents(&folder), ["LIB/A=new"]);
    assert_gives(folder.ampersat("undo"), 0, "replaced LIB/A\n  removed  LIB/B");
    assert_eq!(contents(&folder), ["LIB/A=a", "LIB/B=b"]);
}

#[test]
fn undo_is_not_misled_by_a_second_name_of_the_old_file() {
    let folder = Folder::new().with("LIB/A", "old\n");
    fs::hard_link(folder.path("LIB/A"), folder.path("TWIN")).unwrap();
    assert_gives(edt(&folder, "", "new; @WRITE L=LIB(A)"), 0, "");
    fs::write(folder.path("TWIN"), "other\n").unwrap();
    assert!(folder.read(".ampersat/1/log").contains("\"LIB/A\""));
    assert_gives(folder.ampersat("undo"), 0, "");
    assert_eq!(contents(&folder), ["LIB/A=old", "TWIN=other"]);
}

#[test]
fn a_file_that_a_kill_has_left_unfinished_is_no_element_and_goes_with_undo() {
    let folder = Folder::new();
    assert_gives(edt(&folder, "", "new; @WRITE L=LIB(A)"), 0, "");
    let folder = folder.with("LIB/.ampersat-unfinished-0123456789abcdef", "ha");
    assert_eq!(edt(&folder, "", "@SHOW LIBRARY=LIB").text, "A\n");
    assert_gives(folder.ampersat("undo"), 0, "");
    assert!(!folder.path("LIB").exists());
}

/// Wine takes a share for a place on a drive if it can, so `.ci/windows` also runs this without Z.
#[cfg(unix)]
#[test]
#[ignore = "needs Wine"]
fn files_on_a_network_share_are_listed_changed_and_taken_back() {
    let folder = Folder::new().with("A", "old\n").with("B", "b\n");
    let server = std::path::Path::new(&std::env::var("WINEPREFIX").unwrap()).join("dosdevices/unc");
    fs::create_dir_all(&server).unwrap();
    let server = tempfile::tempdir_in(server).unwrap();
    std::os::unix::fs::symlink(folder.path(""), server.path().join("share")).unwrap();
    let share = format!("\\\\{}\\share", server.path().file_name().unwrap().display());

    let statements = "new; @WRITE 'A' O; @UNSAVE 'B'; @WRITE L=L(E,J); @FSTAT";
    let done = edt(&folder, &format!("--root '{share}'"), statements);
    assert_eq!((done.status, done.text.as_str()), (0, "A\n"));
    assert_gives(folder.ampersat(&format!("eval 1 -o '{share}\\out'")), 0, "");
    assert_eq!(contents(&folder), ["A=new", "L/J/E=new", "out=1"]);
    assert_gives(folder.ampersat(&format!("undo --root '{share}'")), 0, "");
    assert_eq!(contents(&folder), ["A=old", "B=b", "out=1"]);
}

#[test]
fn undo_leaves_a_run_alone_that_is_under_way() {
    let folder = Folder::new().with("A", "old\n");
    let statements = "new\n@WRITE 'A' O\n@PRIMT\n@CREATE 1 READ 'more?'";
    let mut command = folder.program();
    command.args(["eval", "--dialect=edt", statements]).stdout(Stdio::null());
    let mut run = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    BufReader::new(run.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    assert_gives(folder.ampersat("undo"), 1, "under way");
    run.wait().unwrap();
    assert_gives(folder.ampersat("undo"), 0, "replaced A");
}

#[test]
fn a_checkout_with_crlf_passes_its_snapshots() {
    let folder = Folder::new().with_copy("examples", "");
    for file in files_below(&folder.path("")) {
        let Ok(text) = fs::read_to_string(&file) else { continue };
        fs::write(file, text.replace('\n', "\r\n")).unwrap();
    }
    assert!(folder.read("hlasm/colours.asm.snap").contains("\r\n"));
    assert_gives(folder.ampersat("test edt hlasm sdf"), 0, " passed, 0 failed");

    // The line ends of a data file still count where the snapshot was not converted with it.
    let snapshot = folder.read("sdf/drop-paid.sdf.snap").replace('\r', "");
    let folder = folder.with("sdf/drop-paid.sdf.snap", snapshot);
    assert_gives(folder.ampersat("test sdf"), 1, "+form UTF8 lines:0D0A");
}
