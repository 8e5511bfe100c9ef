//! The commands that the example gets without a line of its own.

use std::fs::{self, File};
use std::process::Command;

/// The exit status, and standard output followed by standard error.
fn clist(arguments: &[&str], input: &str) -> (i32, String) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("input"), input).unwrap();
    let done = Command::new(env!("CARGO_BIN_EXE_clist"))
        .args(arguments)
        .stdin(File::open(folder.path().join("input")).unwrap())
        .output()
        .unwrap();
    (done.status.code().unwrap(), String::from_utf8([done.stdout, done.stderr].concat()).unwrap())
}

#[test]
fn run_writes_the_lines() {
    let expected = "1 squared is 1\n2 squared is 4\n3 squared is 9\nTogether they make 14.\n";
    assert_eq!(clist(&["run", "squares.clist"], ""), (0, expected.to_owned()));
}

#[test]
fn eval_and_repl_print_assignments() {
    assert_eq!(clist(&["eval", "SET &A = 2 * (3 - 10)"], ""), (0, "&A = '-14'\n".to_owned()));
    let typed = "SET &A = YES\nIF &A = YES THEN SET B = &STR(<&A>)\n";
    assert_eq!(clist(&["repl"], typed).1, "&A = 'YES'\n&B = '<YES>'\n");
}

#[test]
fn ir_shows_the_conversions() {
    let (_, listing) = clist(&["ir", "-"], "SET &A = &A + 1\n");
    assert_eq!(listing.lines().count(), 4, "{listing}");
    assert!(listing.contains("add"), "{listing}");
}

#[test]
fn faults_are_diagnostics() {
    let nested = format!("SET A = {}", "(".repeat(100_000));
    let faults = [
        ("SET A = 1 / 0", "AMP0005"),
        ("GOTO X", "CLS002"),
        ("DO", "CLS001"),
        (&nested, "AMP0004"),
    ];
    for (source, code) in faults {
        let (status, text) = clist(&["run", "-"], source);
        assert!(status == 1 && text.contains(code), "{text}");
        assert_eq!(clist(&["explain", code], "").0, 0);
    }
    assert!(clist(&["run", "-", "--max-steps", "99"], "L: GOTO L").1.contains("AMP0001"));
}

#[test]
fn trace_shows_the_branches() {
    let (_, trace) = clist(&["run", "squares.clist", "--trace"], "");
    assert_eq!(trace.matches("true, taken").count(), 2);
}

#[test]
fn test_compares_the_snapshot_and_measures_coverage() {
    let folder = tempfile::tempdir().unwrap();
    let lcov = folder.path().join("lcov.info");
    let (status, text) =
        clist(&["test", "squares.clist", "--coverage", lcov.to_str().unwrap()], "");
    assert_eq!(status, 0, "{text}");
    assert!(fs::read_to_string(lcov).unwrap().contains("BRF:4\nBRH:3\n"));
}

#[test]
fn origins_name_the_line_of_each_write() {
    let (status, json) = clist(&["run", "squares.clist", "--format", "json", "--origins"], "");
    let json: String = json.split_whitespace().collect();
    let origins =
        [5, 5, 5, 10].map(|line| format!(r#"{{"file":"squares.clist","line":{line},"calls":[]}}"#));
    assert!(
        status == 0 && json.contains(&format!(r#""origins":[{}]"#, origins.join(","))),
        "{json}"
    );
}

#[test]
fn the_listing_has_the_statements_as_they_run_and_the_messages() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.lst");
    let source = "GOTO L\nWRITE NEVER\nL: SET A = 1 / 0\n";
    assert_eq!(clist(&["run", "-", "--listing", path.to_str().unwrap()], source).0, 1);
    let listing = fs::read_to_string(path).unwrap();
    let lines: Vec<_> = listing.lines().skip(1).map(str::trim).collect();
    let expected =
        ["1 GOTO L", "2 L: SET A = 1 / 0", "** AMP0005 division by zero", "** Record 3 in <stdin>"];
    assert_eq!(lines, expected);
}

#[test]
fn the_page_has_the_steps_and_the_counts() {
    let (status, page) = clist(&["run", "squares.clist", "--format", "html"], "");
    assert_eq!(status, 0);
    let sum = r#"{"kind":"assigned","name":"&SUM","value":"'14'"}"#;
    for part in [r#""origins":[3,8,13,18]"#, r#""8":[3,2,1]"#, sum] {
        assert!(page.contains(part), "{part}");
    }
}

/// The values that the debugger gives when it is sent these requests after the launch.
fn debugged(requests: &[(&str, &str)]) -> Vec<String> {
    let launch = [
        ("launch", r#"{"program":"squares.clist","stopOnEntry":true}"#),
        ("configurationDone", "{}"),
    ];
    let message = |(command, arguments): &(&str, &str)| {
        let body = format!(
            r#"{{"seq":1,"type":"request","command":"{command}","arguments":{arguments}}}"#
        );
        format!("Content-Length: {}\r\n\r\n{body}", body.len())
    };
    let messages: String = launch.iter().chain(requests).map(message).collect();
    let (status, answers) = clist(&["dap"], &messages);
    assert_eq!(status, 0, "{answers}");
    let results = answers.split(r#""result":""#).skip(1).filter_map(|rest| rest.split('"').next());
    results.map(str::to_owned).collect()
}

#[test]
fn the_debugger_steps_both_ways_and_evaluates() {
    let requests = [
        ("next", "{}"),
        ("next", "{}"),
        ("next", "{}"),
        ("stepBack", "{}"),
        ("evaluate", r#"{"expression":"&N + 41"}"#),
        ("evaluate", r#"{"expression":"&N > &SUM"}"#),
        ("evaluate", r#"{"expression":"&N / &SUM"}"#),
        ("evaluate", r#"{"expression":"&STR(<&N>)"}"#),
    ];
    assert_eq!(debugged(&requests), ["42", "1", "'<1>'"]);
}

#[test]
fn the_debugger_stops_where_a_condition_holds() {
    let point = r#"{"source":{"path":"squares.clist"},"breakpoints":[{"line":5,"condition":"&SQUARE > 5"}]}"#;
    let requests =
        [("setBreakpoints", point), ("continue", "{}"), ("evaluate", r#"{"expression":"&N"}"#)];
    assert_eq!(debugged(&requests), ["'3'"]);
}

#[test]
fn an_editor_gets_diagnostics_and_values() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::Stdio;

    let mut command = Command::new(env!("CARGO_BIN_EXE_clist"));
    let mut server =
        command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut answers = BufReader::new(server.stdout.take().unwrap()).split(b'}');
    let mut expect = |message: &str, wanted: &str| {
        let input = server.stdin.as_mut().unwrap();
        write!(input, "Content-Length: {}\r\n\r\n{message}", message.len()).unwrap();
        assert!(answers.any(|piece| String::from_utf8(piece.unwrap()).unwrap().contains(wanted)));
    };
    let request = |method: &str, more: &str| {
        let about = format!(r#""params": {{"textDocument": {{"uri": "untitled:1"}}{more}}}"#);
        format!(r#"{{"id": 1, "method": "{method}", {about}}}"#)
    };
    expect(&request("initialize", ""), "hoverProvider");
    let open = r#"{"method": "textDocument/didOpen", "params": {"textDocument": {"uri": "untitled:1",
        "languageId": "clist", "text": "SET &A = 6 * 7\nWRITE &A\nGOTO X\n"}}}"#;
    expect(open, "CLS002");
    expect(&request("textDocument/inlayHint", ""), "&A = '42'");
    expect(
        &request("textDocument/hover", r#", "position": {"line": 1, "character": 7}"#),
        "&A = '42'",
    );
    drop(server.stdin.take());
    server.wait().unwrap();
}
