//! Breakpoints on calls and variables are verified only if they can stop the run.

use serde_json::{Value, json};

use super::client::Client;

const PROGRAM: &str = " MACRO\n M &P\n&I SETA 2\n&J SETA 2\n MEND\n\
    &I SETA 1\n&A(1) SETA 5\n&A(2) SETA 5\n&A(1) SETA 5\n M\n";

fn set(client: &mut Client, kind: &str, name: &str) -> Value {
    let points = json!({ "breakpoints": [{ "name": name }] });
    client.ask(&format!("set{kind}Breakpoints"), points)["breakpoints"][0].take()
}

#[test]
fn a_name_that_the_run_never_meets_is_not_verified() {
    let mut client = Client::at_entry(&[("p.asm", PROGRAM)], json!({}));
    for (kind, name, is_verified) in [
        ("Function", "m", true),
        ("Function", "NONE", false),
        ("Data", "&A(2)", true),
        ("Data", "&A(3)", false),
        ("Data", "&P", false),
    ] {
        let point = set(&mut client, kind, name);
        assert_eq!(point["verified"], is_verified, "{point}");
        assert_eq!(point["message"].as_str().is_some_and(|why| why.contains(name)), !is_verified);
    }
}

#[test]
fn one_that_is_set_before_the_launch_is_verified_by_it() {
    let mut client = Client::new(&[("p.asm", PROGRAM)]);
    assert_eq!(set(&mut client, "Function", "M")["verified"], false);
    let launch = json!({ "program": client.seen("p.asm") });
    client.send(
        &json!({"seq": 1, "type": "request", "command": "launch", "arguments": launch}).to_string(),
    );
    let changed = client.wait_for(|message| message["event"] == "breakpoint");
    assert_eq!(changed["body"]["breakpoint"], json!({ "id": 1, "verified": true }));
}

#[test]
fn trying_a_program_changes_no_file() {
    let files = [("p.edt", "a\n@SET #I1 = 1\n@WRITE 'F' UPDATE\n"), ("F", "old\n")];
    let mut client = Client::at_entry(&files, json!({ "writeFiles": true }));
    assert_eq!(set(&mut client, "Data", "#I01")["verified"], true);
    assert_eq!(std::fs::read(client.path("F")).unwrap(), b"old\n");
}

#[test]
fn an_array_stops_at_each_change_of_an_element() {
    let mut client = Client::at_entry(&[("p.asm", PROGRAM)], json!({}));
    assert_eq!(set(&mut client, "Data", "&a")["verified"], true);
    for stop in ["data breakpoint main:8", "data breakpoint main:9", "exit 0"] {
        assert_eq!(client.go("continue"), stop);
    }
}

#[test]
fn an_expression_without_a_frame_is_global() {
    let mut client = Client::at_entry(&[("p.asm", PROGRAM)], json!({}));
    client.break_at("p.asm", json!([{ "line": 4 }]));
    assert_eq!(client.go("continue"), "breakpoint M:4 main:10");
    assert_eq!(client.value(2, "&I"), "2");
    assert_eq!(client.ask("evaluate", json!({ "expression": "&I" }))["result"], "1");
}
