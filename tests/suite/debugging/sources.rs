//! Sources that are members of archives, and paths that are URIs.

use serde_json::{Value, json};

use super::client::Client;
use crate::archives::build::{FIXED, pds, xmit, zip};

const MEMBER: &str = " MACRO\n SAY\n DC C'['\n DC F'2'\n MEND\n";

fn innermost_source(client: &mut Client) -> Value {
    client.ask("stackTrace", json!({}))["stackFrames"][0]["source"].take()
}

#[test]
fn a_member_of_an_archive_is_shown_and_takes_breakpoints() {
    let zipped = zip(&[("m/say.mac", MEMBER.as_bytes())]);
    for (archive, name) in [(zipped, "say.mac"), (xmit(&[pds(FIXED, &[("SAY", MEMBER)])]), "SAY")] {
        let mut client = Client::new(&[("p.asm", " SAY\n SAY\n")]);
        std::fs::write(client.path("lib"), archive).unwrap();
        let cwd = client.seen("");
        client.ask(
            "launch",
            json!({ "program": "p.asm", "cwd": cwd, "args": ["-I", "lib"], "stopOnEntry": true }),
        );
        client.go("configurationDone");
        assert_eq!(client.go("stepIn"), "step SAY:3 main:1");
        let source = innermost_source(&mut client);
        assert_eq!([&source["name"], &source["origin"]], [name, "lib"]);
        let reference = json!({ "sourceReference": source["sourceReference"] });
        assert_eq!(client.ask("source", reference.clone())["content"], MEMBER);

        for (source, line, stop) in [(reference, 4, "SAY:4 main:1"), (source, 1, "SAY:3 main:2")] {
            client.ask(
                "setBreakpoints",
                json!({ "source": source, "breakpoints": [{ "line": line }] }),
            );
            assert_eq!(client.go("continue"), format!("breakpoint {stop}"));
        }
        assert_eq!(client.request("source", json!({ "sourceReference": 9 }))["success"], false);
    }
}

#[cfg(unix)]
#[test]
fn a_client_may_write_paths_as_uris() {
    let mut client = Client::new(&[("a ä#%.asm", " DC F'1'\n DC F'2'\n")]);
    let folder = format!("file:///{}", client.seen("").replace('\\', "/").trim_start_matches('/'));
    let program = format!("{folder}a%20%C3%A4%23%25.asm");
    client.ask("initialize", json!({ "pathFormat": "uri" }));
    client.ask("launch", json!({ "program": program, "cwd": folder }));
    let source = json!({ "path": program.replace("//", "//localhost") });
    client.ask("setBreakpoints", json!({ "source": source, "breakpoints": [{ "line": 2 }] }));
    assert_eq!(client.go("configurationDone"), "breakpoint main:2");
    assert_eq!(innermost_source(&mut client)["path"], program);
}
