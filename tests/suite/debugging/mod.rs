//! `ampersat dap`, as an editor drives it.

mod client;
mod expressions;
mod lines;
mod names;
mod sources;

use std::fs;

use client::Client;
use serde_json::json;

const PROGRAM: &str = " GBLA &SUM
WIDTH EQU 8
&I SETA 0
.LOOP ANOP
&I SETA &I+1
 ADD &I
 AIF (&I LT 4).LOOP
 MNOTE 8,'too many'
";
const MEMBER: &str = " MACRO
 ADD &N
 GBLA &SUM
&I SETA &N*10
&SUM SETA &SUM+&N
 DC F'&SUM'
 MEND
";

fn assembly() -> Client {
    Client::at_entry(&[("p.asm", PROGRAM), ("ADD.mac", MEMBER)], json!({ "args": ["-I", "."] }))
}

#[test]
fn steps_go_both_ways_and_output_comes_once_in_order() {
    let mut client = assembly();
    client.break_at("p.asm", json!([{ "line": 6 }]));
    for (command, place) in [
        ("continue", "breakpoint main:6"),
        ("stepIn", "step ADD:3 main:6"),
        ("next", "step ADD:4 main:6"),
        ("stepBack", "step ADD:3 main:6"),
        ("stepOut", "step main:7"),
        ("stepBack", "step main:6"),
        ("next", "step main:7"),
        ("continue", "breakpoint main:6"),
        ("reverseContinue", "breakpoint main:6"),
        ("reverseContinue", "entry main:1"),
        ("stepBack", "step main:1"),
    ] {
        assert_eq!(client.go(command), place, "{command}");
    }
    client.break_at("p.asm", json!([]));
    assert_eq!(client.go("continue"), "exit 1");
    let words: Vec<_> =
        client.output.lines().take(6).filter_map(|line| line.split(' ').next_back()).collect();
    assert_eq!(words, ["8", "F'1'", "F'3'", "F'6'", "F'10'", "many"]);
}

#[test]
fn each_frame_has_its_scopes_and_expressions() {
    let mut client = assembly();
    client.break_at("ADD.mac", json!([{ "line": 6, "condition": "&N EQ 3" }]));
    assert_eq!(client.go("continue"), "breakpoint ADD:6 main:6");
    assert_eq!(client.page(2, "Parameters", 0), "&N='3'");
    assert_eq!(client.page(2, "Locals", 0), "&I=30");
    assert_eq!(client.page(1, "Locals", 0), "&I=3");
    assert_eq!(client.page(1, "Globals", 0), "&SUM=6");
    assert_eq!(client.page(2, "System variables", 0), "&SYSNDX='0003' &SYSNEST='1' &SYSMAC='ADD'");
    assert_eq!(client.page(2, "Ordinary symbols", 0), "WIDTH=8");
    assert_eq!(client.value(2, "&I+&SUM"), "36");
    assert_eq!(client.value(1, "&I+&SUM"), "9");
    assert_eq!(client.value(2, "WIDTH*&SYSNDX+N'&SYSLIST"), "25");
    assert_eq!(client.value(2, "'&N.X'"), "'3X'");
    assert_eq!(client.value(2, "L'WIDTH"), "1");
    assert!(client.value(2, "&NOWHERE+1").starts_with("ASMA"));
    assert_eq!(client.value(9, "&I"), "there is no such frame");
}

#[test]
fn hits_are_counted_and_messages_logged() {
    let mut client = assembly();
    let logged = json!({ "line": 7, "logMessage": "sum {&SUM}" });
    client.break_at("p.asm", json!([{ "line": 5, "hitCondition": "%2" }, logged]));
    for (command, lap) in [("continue", "1"), ("continue", "3"), ("reverseContinue", "1")] {
        assert_eq!(client.go(command), "breakpoint main:5");
        assert_eq!(client.value(1, "&I"), lap);
    }
    let log: Vec<_> = client.output.lines().filter(|line| line.starts_with("sum")).collect();
    assert_eq!(log, ["sum 1", "sum 3", "sum 6"]);
}

#[test]
fn calls_changes_and_errors_stop_a_run() {
    let mut client = assembly();
    client.ask("setFunctionBreakpoints", json!({ "breakpoints": [{ "name": "add" }] }));
    assert_eq!(client.go("continue"), "function breakpoint ADD:3 main:6");
    client.ask("setFunctionBreakpoints", json!({ "breakpoints": [] }));
    let watched = client.ask("dataBreakpointInfo", json!({ "name": "&SUM" }));
    client.ask("setDataBreakpoints", json!({ "breakpoints": [{ "dataId": watched["dataId"] }] }));
    assert_eq!(client.go("continue"), "data breakpoint ADD:6 main:6");
    client.ask("setDataBreakpoints", json!({ "breakpoints": [] }));
    client.ask("setExceptionBreakpoints", json!({ "filters": ["error"] }));
    assert_eq!(client.go("continue"), "exception main:8");
    assert_eq!(client.go("continue"), "exit 1");
}

#[test]
fn a_condition_that_fails_stops_and_says_why() {
    let mut client = assembly();
    client.break_at("p.asm", json!([{ "line": 6, "condition": "&NOWHERE EQ 1" }]));
    assert_eq!(client.go("continue"), "breakpoint main:6");
    assert!(client.output.contains("the condition &NOWHERE EQ 1 fails"), "{}", client.output);
}

#[test]
fn an_endless_loop_can_be_paused() {
    let files = [("p.edt", "@PROC 1\n@@SET #I1 = 1\n@@GOTO 1\n@END\n@DO 1\n")];
    let mut client = Client::at_entry(&files, json!({ "args": ["--max-steps", "0"] }));
    client.ask("continue", json!({}));
    assert_eq!(client.request("stackTrace", json!({}))["message"], "the program is not stopped");
    assert!(client.go("pause").starts_with("pause work file 1:"));
}

const APPEND: &str = "@READ 'DATA'\n@CREATE $+1: 'MORE'\n@WRITE 'DATA' OVERWRITE\n@DELETE\n@READ 'DATA'\n@PRINT $ N\n";

#[test]
fn files_change_only_if_asked_and_then_once() {
    let asked = json!({ "writeFiles": true });
    let overruled = json!({ "writeFiles": true, "args": ["--dry-run"] });
    for (launch, after) in [(json!({}), "A\n"), (asked, "A\nMORE\n"), (overruled, "A\n")] {
        let mut client = Client::at_entry(&[("p.edt", APPEND), ("DATA", "A\n")], launch);
        client.break_at("p.edt", json!([{ "line": 6 }]));
        for _ in 0..2 {
            assert_eq!(client.go("continue"), "breakpoint main:6");
            assert_eq!(client.page(1, "Work file 0 (current)", 0), "1.0000='A' 2.0000='MORE'");
            assert_eq!(client.go("reverseContinue"), "entry main:1");
        }
        assert_eq!(fs::read_to_string(client.path("DATA")).unwrap(), after);
    }
}

#[test]
fn leaving_before_a_write_changes_nothing() {
    let launch = json!({ "writeFiles": true });
    let mut client = Client::at_entry(&[("p.edt", APPEND), ("DATA", "A\n")], launch);
    client.break_at("p.edt", json!([{ "line": 3 }]));
    assert_eq!(client.go("continue"), "breakpoint main:3");
    assert_eq!(client.go("stepBack"), "step main:2");
    client.ask("disconnect", json!({}));
    client.wait_for_end();
    assert_eq!(fs::read_to_string(client.path("DATA")).unwrap(), "A\n");
}

#[test]
fn a_replay_has_the_same_files_and_input() {
    let data: String = (1..=500).map(|number| format!("L{number}\n")).collect();
    let files =
        [("p.edt", "@READ 'DATA'\n@CREATE #S1 READ 'WHO'\n@SET #I1 = 1\n@HALT\n"), ("DATA", &data)];
    let mut client = Client::at_entry(&files, json!({ "input": "ME\nYOU\n" }));
    client.break_at("p.edt", json!([{ "line": 4 }]));
    assert_eq!(client.go("continue"), "breakpoint main:4");
    fs::write(client.path("DATA"), "OTHER\n").unwrap();
    assert_eq!(client.go("stepBack"), "step main:3");
    assert_eq!(client.page(1, "Work file 0 (current)", 498), "499.0000='L499' 500.0000='L500'");
    assert_eq!(client.value(1, "#S1"), "'ME'");
    assert_eq!(client.value(1, "#S1 = 'ME'"), "1");
    assert_eq!(client.value(1, "#S1 = 'YOU'"), "0");
}

#[test]
fn a_stack_has_a_job_and_its_editor() {
    let job =
        "/SET-VARIABLE N = 4\n/START-EDT\n@SET #I1 = 7\n@SET #I2 = 8\n@HALT\n/WRITE-TEXT 'DONE'\n";
    let mut client = Client::at_entry(&[("p.sdf", job)], json!({}));
    client.break_at("p.sdf", json!([{ "line": 4, "condition": "#I1 = 7" }]));
    assert_eq!(client.go("continue"), "breakpoint EDT:4 main:2");
    assert_eq!(client.value(2, "#I1 + 1"), "8");
    assert_eq!(client.value(1, "N * 2"), "8");
    assert_eq!(client.page(1, "Variables", 0), "N=4");
    assert_eq!(client.go("continue"), "exit 0");
}

#[test]
fn what_is_malformed_gets_an_error_and_the_server_goes_on() {
    let mut client = Client::new(&[]);
    for body in ["{", "[]", "", r#"{"seq":1,"type":"request"}"#] {
        client.send(body);
        assert_eq!(client.response()["success"], false, "{body}");
    }
    for header in
        ["Hello\r\n\r\n", "Content-Length: -1\r\n\r\n", "Content-Length: 99999999999\r\n\r\n"]
    {
        client.write(header);
        assert_eq!(client.response()["success"], false, "{header}");
    }
    for (command, arguments) in [
        ("dance", json!({})),
        ("next", json!({})),
        ("setBreakpoints", json!(3)),
        ("launch", json!({ "program": 3 })),
        ("launch", json!({ "program": client.seen("none.asm") })),
        ("launch", json!({ "program": "p.asm", "args": ["--nonsense"] })),
    ] {
        assert_eq!(client.request(command, arguments)["success"], false, "{command}");
    }
    assert_eq!(client.ask("initialize", json!({}))["supportsStepBack"], true);
}

#[test]
fn options_that_it_ignores_are_named() {
    let client = Client::at_entry(&[("p.asm", PROGRAM)], json!({ "args": ["-o", "out.asm"] }));
    assert_eq!(client.output, "note: the debugger ignores --output\n");
}

#[test]
fn called_procedures_have_breakpoints_and_parameters() {
    let job = "/SET-VARIABLE N = 4\n/CALL-PROCEDURE INNER,(7)\n";
    let inner = "/DECLARE-PARAMETER N(TYPE=*INTEGER)\n/WRITE-TEXT 'IN'\n";
    let mut client = Client::at_entry(&[("p.sdf", job), ("INNER", inner)], json!({}));
    client.break_at("INNER", json!([{ "line": 2, "condition": "N > 5" }]));
    assert_eq!(client.go("continue"), "breakpoint INNER:2 main:2");
    assert_eq!([client.value(2, "N"), client.value(1, "N")], ["7", "4"]);

    let procedure = "@PROC 1\n@@PARAMS &A\n@@CREATE #S1: '&A'\n@END\n@DO 1 (X)\n";
    let mut client = Client::at_entry(&[("p.edt", procedure)], json!({}));
    client.break_at("p.edt", json!([{ "line": 3 }]));
    assert_eq!(client.go("continue"), "breakpoint work file 1:3 main:5");
    assert_eq!(client.page(2, "Parameters", 0), "&A='X'");
}

#[test]
fn a_change_by_the_last_statement_stops_at_that() {
    let mut client = Client::at_entry(&[("p.edt", "@SET #I1 = 1\n@SET #I2 = 2\n")], json!({}));
    client.ask("setDataBreakpoints", json!({ "breakpoints": [{ "dataId": "#I02" }] }));
    assert_eq!(client.go("continue"), "data breakpoint main:2");
    assert_eq!(client.go("continue"), "exit 0");
}
