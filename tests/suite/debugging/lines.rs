//! Breakpoints on lines at which no statement starts.

use serde_json::{Value, json};

use super::client::Client;

/// The lines that breakpoints end up on; 0 for one that is not verified.
fn placed(client: &mut Client, file: &str, lines: &[usize]) -> Vec<u64> {
    let wanted = lines.iter().map(|line| json!({ "line": line })).collect();
    let place = |point: &Value| {
        assert_eq!(point["verified"] == false, point["message"].is_string(), "{point}");
        point["line"].as_u64().unwrap_or(0)
    };
    client.break_at(file, wanted)["breakpoints"].as_array().unwrap().iter().map(place).collect()
}

#[test]
fn in_an_assembly_they_move_to_a_statement() {
    let source = format!(
        " LR 1,2\n* A comment\n\n{:71}X\n{:15}2\n COPY PART\n MOVE\n END\n* The end\n",
        " LR 1,", ""
    );
    let member = "* About it\n MACRO\n MOVE\n.* Within\n LR 3,4\n MEND\n";
    let files = [("p.asm", &*source), ("MOVE.mac", member), ("PART.cpy", "* Part\n LR 5,6\n")];
    let mut client = Client::at_entry(&files, json!({ "args": ["-I", "."] }));
    assert_eq!(placed(&mut client, "p.asm", &[2, 3, 4, 9, 99]), [4, 4, 4, 0, 0]);
    assert_eq!(placed(&mut client, "p.asm", &[5]), [4]);
    assert_eq!(placed(&mut client, "PART.cpy", &[1]), [2]);
    assert_eq!(placed(&mut client, "MOVE.mac", &[1, 2, 3, 4]), [5, 5, 5, 5]);
    for place in ["breakpoint main:4", "breakpoint main:2", "breakpoint MOVE:5 main:7", "exit 0"] {
        assert_eq!(client.go("continue"), place);
    }
}

#[test]
fn in_a_job_they_move_to_a_command_or_a_line_of_the_editor() {
    let job = "/SET-VARIABLE A = 0\n/SET-VARIABLE A = -\n/ 1\n\n/ \"Comment\"\n/START-EDT\n@INPUT 'P.EDT'\n@HALT\n";
    let mut client = Client::at_entry(&[("p.sdf", job), ("P.EDT", "@SET #I1 = 1\n")], json!({}));
    assert_eq!(placed(&mut client, "p.sdf", &[3, 4, 5, 7]), [2, 6, 6, 7]);
    assert_eq!(placed(&mut client, "P.EDT", &[1, 2]), [1, 0]);
    for place in ["breakpoint main:2", "breakpoint main:6", "breakpoint EDT:7 main:6"] {
        assert_eq!(client.go("continue"), place);
    }
}

#[test]
fn those_from_before_the_launch_are_moved_by_an_event() {
    let mut client = Client::new(&[("p.asm", "* A comment\n LR 1,2\n")]);
    client.ask("initialize", json!({ "linesStartAt1": false }));
    let set = client.break_at("p.asm", json!([{ "line": 0 }]));
    let launch = json!({ "program": client.seen("p.asm") });
    let request = json!({ "seq": 1, "type": "request", "command": "launch", "arguments": launch });
    client.send(&request.to_string());
    let event = client.wait_for(|message| message["event"] == "breakpoint");
    let moved = json!({ "id": set["breakpoints"][0]["id"], "verified": true, "line": 1 });
    assert_eq!(event["body"]["breakpoint"], moved);
    client.response();
    assert_eq!(client.go("configurationDone"), "breakpoint main:1");
}
