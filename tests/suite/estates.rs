//! `check`, `init` and `uses` on many files.

use serde_json::{Value, json};

use crate::support::Folder;

fn definition(name: &str, body: &str) -> String {
    format!("         MACRO\n         {name} &P\n{body}\n         MEND\n")
}

fn report(folder: &Folder, arguments: &str) -> Value {
    serde_json::from_str(&folder.ampersat(&format!("check {arguments} --format json")).text)
        .unwrap()
}

fn estate() -> Folder {
    Folder::new()
        .with("clean.asm", " DC F'0'\n END\n")
        .with("lacking.asm", " GONE\n GONE\n&A SETA FIELD\n NEAR\n END\n")
        .with("faulty.asm", " GONE\n&A SETA 1+\n END\n")
        .with("old/GONE.asm", " DC F'0'\n END\n")
        .with("lib/NEAR.mac", definition("NEAR", " DC F'1'"))
        .with("notes.md", "words\n")
}

#[test]
fn the_report_ranks_what_is_missing_and_says_where_it_lies() {
    let report = report(&estate(), "");
    let missing = json!([
        {"name": "GONE", "programs": 2, "found": []},
        {"name": "NEAR", "programs": 1, "found": ["lib/NEAR.mac"]},
    ]);
    assert_eq!(report["missing"], missing);
    assert_eq!(report["skipped_files"][0]["file"], "notes.md");
    let files = report["files"].as_array().unwrap();
    let standings: Vec<_> = files.iter().map(|file| file["standing"].as_str()).collect();
    assert_eq!(standings, [Some("clean"), Some("faulty"), Some("lacking"), None, Some("clean")]);
}

#[test]
fn short_lines_have_a_missing_member_once_and_its_consequences_on_request() {
    let codes = |option: &str| {
        let text = estate().ampersat(&format!("check lacking.asm --format short {option}")).text;
        let lines = text.lines().filter_map(|line| line.strip_prefix("lacking.asm:"));
        lines.map(|line| line.split(']').next().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(codes(""), ["1:2: error[ASMA057E", "4:2: error[ASMA057E"]);
    assert_eq!(codes("--show-consequences")[1], "3:9: error[ASMA044E");
}

#[test]
fn a_file_that_was_run_in_part_does_not_count_as_clean() {
    let folder = Folder::new().with("two.asm", "A CSECT\n END\nB CSECT\n END\n");
    let text = folder.ampersat("check --summary --option NOBATCH").text;
    assert!(text.starts_with("1 program: 0 clean, 1 only partly checked"), "{text}");
    assert!(text.ends_with("; 1 only partly checked\n"), "{text}");
}

#[test]
fn init_follows_members_into_further_libraries_and_orders_them_by_what_runs() {
    // `common` meets most needs, but its SAVE refuses the operand, and its OPEN is a program.
    let folder = Folder::new()
        .with("src/a.asm", " ONE\n TWO\n SAVE NEW\n END\n")
        .with("src/b.asm", " ONE\n OPEN\n END\n")
        .with("common/ONE.mac", definition("ONE", " COPY DEEP"))
        .with("common/TWO.mac", definition("TWO", " DC F'2'"))
        .with("common/SAVE.mac", definition("SAVE", " MNOTE 8,'too old'"))
        .with("common/OPEN.asm", " DC F'0'\n END\n")
        .with("system/OPEN.mac", definition("OPEN", " SVC 19"))
        .with("site \"x\"/SAVE.mac", definition("SAVE", " DC F'3'"))
        .with("text/DEEP.cpy", " DC F'4'\n")
        .with("unused/OTHER.mac", definition("OTHER", " DC F'5'"));
    assert_eq!(folder.ampersat("init --sysparm 'A\"B' --codepage 273").status, 0);
    let (config, checked) = (folder.read("ampersat.toml"), folder.ampersat("check --summary"));
    assert!(checked.text.starts_with("3 programs: 3 clean"), "{config}{}", checked.text);
    assert!(config.contains("codepage = \"273\"") && config.contains("sysparm = 'A\"B'"));
    assert!(!config.contains("unused"), "{config}");
}

#[test]
fn init_replaces_nothing_and_writes_nothing_without_programs() {
    let folder = estate().with("ampersat.toml", "# mine\n");
    assert_eq!(folder.ampersat("init").status, 2);
    assert_eq!(folder.read("ampersat.toml"), "# mine\n");

    assert_eq!(folder.ampersat("init lib").status, 2);
    assert!(!folder.path("lib/ampersat.toml").exists());
}

#[test]
fn uses_follows_the_run_and_says_when_it_cannot_know() {
    let folder = Folder::new()
        .with("direct.asm", " INNER\n END\n")
        .with("nested.asm", " OUTER\n END\n")
        .with("skips.asm", " AGO .E\n INNER\n.E END\n")
        .with("lib/OUTER.mac", definition("OUTER", " INNER"))
        .with("lib/INNER.mac", definition("INNER", " DC F'0'"));
    assert_eq!(folder.ampersat("uses inner . -I lib").text, "direct.asm\nnested.asm\n");
    let text = folder.ampersat("uses INNER .").text;
    assert!(text.starts_with("note: no library has INNER") && text.contains("2 other programs"));
}

#[test]
fn a_macro_with_a_test_behind_it_is_a_member_of_its_library() {
    let tested = definition("GET", " DC F'0'") + "TEST CSECT\n MNOTE 8,'wrong on purpose'\n END\n";
    let folder = Folder::new().with("lib/GET", &tested).with("a.asm", " GET\n END\n");
    let report = report(&folder, "");
    assert_eq!(report["missing"][0]["found"], json!(["lib/GET"]));
    assert_eq!(report["files"][1]["failed"], false);
    assert_eq!(folder.with("OTHER", tested).ampersat("check OTHER").status, 1);
}

#[test]
fn the_errors_of_an_endless_loop_are_cut_short_and_counted() {
    let source =
        ".L ACTR 9\n&I SETA &I+1\n MNOTE 8,'AGAIN'\n AIF (&I NE 11000).L\n GONE\n AGO .L\n";
    let done =
        Folder::new().with("p.asm", source).ampersat("check p.asm --max-memory 16 --format json");
    assert_eq!(done.text.matches("AGAIN\"").count(), 10_000);
    assert!(
        done.text.contains("unknown operation `GONE`") && done.text.contains("left out before")
    );
    assert_eq!(done.status, 1);
}

#[cfg(unix)]
#[test]
fn a_link_that_may_hide_sources_is_named() {
    use std::os::unix::fs::symlink;
    let folder = Folder::new().with("in/src/a.asm", " END\n").with("out/bad.asm", " MNOTE 8,'X'\n");
    for (target, link) in [("../out", "in/linked"), ("src", "in/again"), ("none", "in/gone.asm")] {
        symlink(target, folder.path(link)).unwrap();
    }
    for command in
        ["check in", "check in --format json", "uses M in", "test in --update", "init in"]
    {
        let text = folder.ampersat(command).text;
        assert!(text.contains("a link to a folder") && text.contains("leads nowhere"), "{text}");
        assert!(text.contains("in/linked") && !text.contains("again"), "{command}: {text}");
    }
    assert_eq!(folder.ampersat("check in in/linked").status, 1);
}

/// The most memory that a command has had in use, in MiB, when it begins to report.
#[cfg(target_os = "linux")]
fn peak(folder: &Folder, arguments: &str) -> usize {
    use std::io::Read;
    let mut command = folder.program();
    command.args(arguments.split(' ')).stdout(std::process::Stdio::piped());
    let mut child = command.spawn().unwrap();
    // The report is larger than the pipe, so the program waits.
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    child.wait_with_output().unwrap();
    let line = status.lines().find(|line| line.starts_with("VmHWM:")).unwrap();
    line.split_whitespace().nth(1).unwrap().parse::<usize>().unwrap() >> 10
}

#[cfg(target_os = "linux")]
#[test]
fn endless_errors_in_many_files_stay_near_the_limit_on_memory() {
    let endless =
        |folder: Folder, n| folder.with(format!("{n}.asm"), ".L ACTR 9\n&A SETA &U\n AGO .L\n");
    let folder = (0..8).fold(Folder::new(), endless);
    let [least, full] =
        [4, 68].map(|limit| peak(&folder, &format!("check --format json --max-memory {limit}")));
    assert!(full - least <= 80, "{least} MiB, and then {full}");
}

#[test]
fn a_bms_map_is_checked_and_is_tested_only_on_request() {
    let map = "MAPS DFHMSD TYPE=MAP\n DFHMSD TYPE=FINAL\n END\n";
    let folder = Folder::new().with("a.asm", " END\n").with("MENU.BMS", map);
    assert_eq!(report(&folder, "")["missing"][0]["name"], "DFHMSD");
    assert!(folder.ampersat("test . --update").text.ends_with("1 updated\n"));
    assert_eq!(folder.ampersat("test MENU.BMS --update").status, 0);
    assert!(folder.ampersat("test .").text.ends_with("2 passed, 0 failed\n"));
}
