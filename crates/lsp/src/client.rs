//! Messages to and from the client, and ending the work that they make needless.

use std::io::{BufReader, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use ampersat_project::locked;
use ampersat_wire::frame;

use crate::protocol::{Json, Refusal, Reply, json};

const MOST_MEBIBYTES: u64 = 256;

/// What the server waits for.
pub(crate) enum Event {
    Message(Json),
    Unreadable(String),
    /// The client has gone.
    End,
}

/// The messages that have arrived, wait for their turn, and outdate the work under way.
#[derive(Default)]
struct Outdating {
    edits: usize,
    cancelled: Vec<Json>,
    /// The id of the request that is being answered.
    answering: Option<Json>,
    interrupt: Arc<AtomicBool>,
}

impl Outdating {
    fn count(&mut self, message: &Json, has_arrived: bool) {
        let id = &message["params"]["id"];
        match message["method"].as_str().unwrap_or_default() {
            "textDocument/didChange" | "textDocument/didClose" | "exit" => {
                self.edits = if has_arrived { self.edits + 1 } else { self.edits - 1 };
            }
            "$/cancelRequest" if has_arrived => self.cancelled.push(id.clone()),
            "$/cancelRequest" => self.cancelled.retain(|other| other != id),
            _ => {}
        }
        self.settle();
    }

    fn settle(&self) {
        let is_cancelled = self.answering.as_ref().is_some_and(|id| self.cancelled.contains(id));
        self.interrupt.store(self.edits > 0 || is_cancelled, Ordering::Relaxed);
    }
}

/// An editor's text may have half of a surrogate pair, which no Rust string can hold. Each such
/// escape becomes that of a replacement character, which is as long in UTF-16.
fn without_lone_surrogates(body: &mut [u8]) {
    let unit = |body: &[u8], at: usize| {
        let digits = str::from_utf8(body.get(at..at + 6)?.strip_prefix(b"\\u")?).ok()?;
        u16::from_str_radix(digits, 16).ok()
    };
    let mut at = 0;
    while let Some(skipped) = body.get(at..).and_then(|rest| memchr::memchr(b'\\', rest)) {
        at += skipped;
        match (unit(body, at), unit(body, at + 6)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => at += 6,
            (Some(0xD800..0xE000), _) => body[at..at + 6].copy_from_slice(b"\\uFFFD"),
            _ => {}
        }
        at += 2;
    }
}

fn parse(mut body: Vec<u8>) -> Result<Json, String> {
    let parsed = serde_json::from_slice(&body).or_else(|_| {
        without_lone_surrogates(&mut body);
        serde_json::from_str(&String::from_utf8_lossy(&body))
    });
    parsed.map_err(|error| format!("the message is no JSON: {error}"))
}

pub(crate) struct Client {
    events: Receiver<Event>,
    sender: Sender<Event>,
    outdating: Arc<Mutex<Outdating>>,
    output: Box<dyn Write>,
    requests_sent: u64,
}

impl Client {
    /// The input is read on a thread, so that an edit can end a run.
    pub(crate) fn new(input: impl Read + Send + 'static, output: impl Write + 'static) -> Client {
        let ((sender, events), outdating) = (channel(), Arc::<Mutex<Outdating>>::default());
        let (arrivals, shared) = (sender.clone(), outdating.clone());
        std::thread::spawn(move || {
            let mut input = BufReader::new(input);
            while let Some(body) = frame::read(&mut input, MOST_MEBIBYTES) {
                let message = body.and_then(parse);
                message.iter().for_each(|message| locked(&shared).count(message, true));
                arrivals.send(message.map_or_else(Event::Unreadable, Event::Message))?;
            }
            arrivals.send(Event::End)
        });
        Client { events, sender, outdating, output: Box::new(output), requests_sent: 0 }
    }

    /// The flag that is set while the work under way is needless.
    pub(crate) fn interrupt(&self) -> Arc<AtomicBool> {
        locked(&self.outdating).interrupt.clone()
    }

    /// The next event, unless none comes in time.
    pub(crate) fn wait(&mut self, patience: Duration) -> Option<Event> {
        let event = match self.events.recv_timeout(patience) {
            Err(RecvTimeoutError::Timeout) => None,
            event => Some(event.unwrap_or(Event::End)),
        };
        let mut outdating = locked(&self.outdating);
        outdating.answering = None;
        if let Some(Event::Message(message)) = &event {
            outdating.answering = message.get("method").and(message.get("id")).cloned();
            outdating.count(message, false);
        }
        outdating.settle();
        event
    }

    fn send(&mut self, mut message: Json) {
        message["jsonrpc"] = "2.0".into();
        if frame::write(&mut self.output, &message.to_string()).is_err() {
            _ = self.sender.send(Event::End);
        }
    }

    pub(crate) fn respond(&mut self, id: Json, reply: Reply) {
        let mut message = json!({ "id": id });
        match reply.map_err(Refusal::into_json) {
            Ok(result) => message["result"] = result,
            Err(error) => message["error"] = error,
        }
        self.send(message);
    }

    pub(crate) fn notify(&mut self, method: &str, parameters: Json) {
        self.send(json!({ "method": method, "params": parameters }));
    }

    /// Returns the id that the response will have.
    pub(crate) fn request(&mut self, method: &str, parameters: Option<Json>) -> u64 {
        self.requests_sent += 1;
        let mut message = json!({ "id": self.requests_sent, "method": method });
        parameters.into_iter().for_each(|parameters| message["params"] = parameters);
        self.send(message);
        self.requests_sent
    }
}
