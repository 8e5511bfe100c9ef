//! Messages to and from the client.

use std::io::{BufRead, BufReader, Read, Write};
use std::sync::mpsc::{Receiver, TryRecvError, sync_channel};

use ampersat_wire::frame;
use serde::de::DeserializeOwned;
use serde_json::{Value as Json, json};

const MOST_MEBIBYTES: u64 = 16;
const WAITING_MESSAGES: usize = 16;

/// The body of a response, or why there is none.
pub(crate) type Reply = Result<Json, String>;

#[derive(Default)]
pub(crate) struct Request {
    seq: i64,
    pub(crate) command: String,
    pub(crate) arguments: Json,
    /// Why the message is no request.
    pub(crate) flaw: Option<String>,
}

impl Request {
    fn flawed(flaw: impl Into<String>) -> Request {
        Request { flaw: Some(flaw.into()), ..Request::default() }
    }

    fn parse(body: &[u8]) -> Request {
        let message: Json = match serde_json::from_slice(body) {
            Ok(message) => message,
            Err(error) => return Request::flawed(format!("the message is no JSON: {error}")),
        };
        let (seq, command) = (message["seq"].as_i64(), message["command"].as_str());
        let is_whole = seq.is_some() && command.is_some() && message["type"] == "request";
        Request {
            seq: seq.unwrap_or(0),
            command: command.unwrap_or_default().to_owned(),
            arguments: message["arguments"].clone(),
            flaw: (!is_whole).then(|| "a request has a seq, a type and a command".to_owned()),
        }
    }

    pub(crate) fn arguments<T: DeserializeOwned>(&self) -> Result<T, String> {
        T::deserialize(&self.arguments).map_err(|error| format!("wrong arguments: {error}"))
    }
}

/// The next message, or `None` at the end of the input.
fn read(input: &mut impl BufRead) -> Option<Request> {
    Some(
        frame::read(input, MOST_MEBIBYTES)?
            .map_or_else(Request::flawed, |body| Request::parse(&body)),
    )
}

pub(crate) struct Wire {
    requests: Receiver<Request>,
    output: Box<dyn Write>,
    sent: u64,
    is_closed: bool,
}

impl Wire {
    /// The input is read on a thread, so that a running program can be paused.
    pub(crate) fn new(input: impl Read + Send + 'static, output: impl Write + 'static) -> Wire {
        let (sender, requests) = sync_channel(WAITING_MESSAGES);
        std::thread::spawn(move || {
            let mut input = BufReader::new(input);
            std::iter::from_fn(|| read(&mut input)).try_for_each(|request| sender.send(request))
        });
        Wire { requests, output: Box::new(output), sent: 0, is_closed: false }
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.is_closed
    }

    pub(crate) fn close(&mut self) {
        self.is_closed = true;
    }

    /// Waits for a request, unless the client has gone.
    pub(crate) fn wait(&mut self) -> Option<Request> {
        let request = if self.is_closed { None } else { self.requests.recv().ok() };
        self.is_closed |= request.is_none();
        request
    }

    /// A request that has arrived already.
    pub(crate) fn poll(&mut self) -> Option<Request> {
        let request = self.requests.try_recv();
        self.is_closed |= matches!(request, Err(TryRecvError::Disconnected));
        request.ok()
    }

    fn send(&mut self, mut message: Json) {
        self.sent += 1;
        message["seq"] = self.sent.into();
        self.is_closed |= frame::write(&mut self.output, &message.to_string()).is_err();
    }

    pub(crate) fn respond(&mut self, request: &Request, reply: Reply) {
        let mut response = json!({
            "type": "response",
            "request_seq": request.seq,
            "command": request.command,
            "success": reply.is_ok(),
            "body": {},
        });
        match reply {
            Ok(body) => response["body"] = body,
            Err(message) => response["message"] = message.into(),
        }
        self.send(response);
    }

    pub(crate) fn event(&mut self, event: &str, body: Json) {
        self.send(json!({ "type": "event", "event": event, "body": body }));
    }

    /// Shows a line, or several, in the client's console.
    pub(crate) fn show(&mut self, category: &str, text: &str) {
        self.event("output", json!({ "category": category, "output": format!("{text}\n") }));
    }
}
