//! A client of the Debug Adapter Protocol, on the pipes of `ampersat dap`.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{as_seen, program};

pub(super) struct Client {
    server: Child,
    messages: BufReader<ChildStdout>,
    folder: TempDir,
    /// The text of all output events so far.
    pub(super) output: String,
}

impl Drop for Client {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        self.server.wait().unwrap();
    }
}

impl Client {
    /// Starts a server, and makes a folder with these files.
    pub(super) fn new(files: &[(&str, &str)]) -> Client {
        let mut server =
            program().arg("dap").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let messages = BufReader::new(server.stdout.take().unwrap());
        let client =
            Client { server, messages, folder: TempDir::new().unwrap(), output: String::new() };
        files.iter().for_each(|(name, text)| fs::write(client.path(name), text).unwrap());
        client
    }

    /// Stands at the first statement of the first file. `launch` has further arguments.
    pub(super) fn at_entry(files: &[(&str, &str)], mut launch: Value) -> Client {
        let mut client = Client::new(files);
        launch["program"] = files[0].0.into();
        launch["cwd"] = as_seen(client.folder.path()).into();
        launch["stopOnEntry"] = true.into();
        client.ask("initialize", json!({}));
        client.ask("launch", launch);
        assert_eq!(client.go("configurationDone").split(' ').next(), Some("entry"));
        client
    }

    pub(super) fn wait_for_end(&mut self) {
        assert!(self.server.wait().unwrap().success());
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// A file's path as an editor beside the server would spell it.
    pub(super) fn seen(&self, name: &str) -> String {
        as_seen(&self.path(name))
    }

    pub(super) fn write(&mut self, bytes: &str) {
        self.server.stdin.as_mut().unwrap().write_all(bytes.as_bytes()).unwrap();
    }

    pub(super) fn send(&mut self, body: &str) {
        self.write(&format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    }

    pub(super) fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let mut header = String::new();
            while !header.ends_with("\r\n\r\n") {
                assert!(self.messages.read_line(&mut header).unwrap() > 0, "the server has ended");
            }
            let mut body = vec![0; header["Content-Length:".len()..].trim().parse().unwrap()];
            self.messages.read_exact(&mut body).unwrap();
            let message: Value = serde_json::from_slice(&body).unwrap();
            self.output += message["body"]["output"].as_str().unwrap_or_default();
            if is_wanted(&message) {
                return message;
            }
        }
    }

    pub(super) fn response(&mut self) -> Value {
        self.wait_for(|message| message["type"] == "response")
    }

    pub(super) fn request(&mut self, command: &str, arguments: Value) -> Value {
        let request =
            json!({"seq": 1, "type": "request", "command": command, "arguments": arguments});
        self.send(&request.to_string());
        self.response()
    }

    /// The body of the response to a request that must succeed.
    pub(super) fn ask(&mut self, command: &str, arguments: Value) -> Value {
        let mut response = self.request(command, arguments);
        assert_eq!(response["success"], true, "{response}");
        response["body"].take()
    }

    pub(super) fn break_at(&mut self, file: &str, breakpoints: Value) -> Value {
        let source = json!({ "path": self.seen(file) });
        self.ask("setBreakpoints", json!({ "source": source, "breakpoints": breakpoints }))
    }

    /// Moves, and says why and where the run stands then, or else its exit status.
    pub(super) fn go(&mut self, command: &str) -> String {
        self.ask(command, json!({ "threadId": 1 }));
        let event = self.wait_for(|got| got["event"] == "stopped" || got["event"] == "exited");
        let Some(reason) = event["body"]["reason"].as_str() else {
            return format!("exit {}", event["body"]["exitCode"]);
        };
        let stack = self.ask("stackTrace", json!({ "threadId": 1 }));
        let frames = stack["stackFrames"].as_array().unwrap().iter();
        frames.fold(reason.to_owned(), |text, frame| {
            format!("{text} {}:{}", frame["name"].as_str().unwrap(), frame["line"])
        })
    }

    /// The value of an expression in a frame, counted from the outermost, or why it has none.
    pub(super) fn value(&mut self, frame: usize, expression: &str) -> String {
        let response =
            self.request("evaluate", json!({ "frameId": frame, "expression": expression }));
        response["body"]["result"].as_str().or(response["message"].as_str()).unwrap().to_owned()
    }

    /// Up to three entries of a scope, from `start` on.
    pub(super) fn page(&mut self, frame: usize, scope: &str, start: usize) -> String {
        let scopes = self.ask("scopes", json!({ "frameId": frame }));
        let found = scopes["scopes"].as_array().unwrap().iter().find(|got| got["name"] == scope);
        let reference = &found.unwrap_or_else(|| panic!("{scopes}"))["variablesReference"];
        let page = self.ask(
            "variables",
            json!({ "variablesReference": reference, "start": start, "count": 3 }),
        );
        let entry = |got: &Value| {
            format!("{}={}", got["name"].as_str().unwrap(), got["value"].as_str().unwrap())
        };
        page["variables"].as_array().unwrap().iter().map(entry).collect::<Vec<_>>().join(" ")
    }
}
