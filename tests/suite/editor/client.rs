//! An editor on the pipes of `ampersat lsp`.

use std::collections::HashMap;
use std::io::{BufReader, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use ampersat_wire::{frame, uri};
use serde_json::{Value, json};

use crate::support::{Folder, as_seen};

const PATIENCE: Duration = Duration::from_secs(60);

pub(super) struct Editor {
    pub(super) server: Child,
    messages: Receiver<Value>,
    pub(super) folder: Folder,
    sent: u64,
    /// The open buffers, by their names.
    pub(super) texts: HashMap<String, String>,
    /// The name of a buffer, and a position in it.
    pub(super) cursor: (String, Value),
    /// What was last published for each URI. An edit takes it away.
    published: HashMap<String, Value>,
    versions: HashMap<String, u64>,
    /// The server's requests that have no answer yet.
    questions: Vec<Value>,
}

impl Drop for Editor {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        self.server.wait().unwrap();
    }
}

fn position(text: &str, offset: usize) -> Value {
    let (before, line) = (&text[..offset], text[..offset].matches('\n').count());
    json!({ "line": line, "character": before.rsplit('\n').next().unwrap().encode_utf16().count() })
}

/// The byte at a position, which must be in the text.
fn offset(text: &str, position: &Value) -> usize {
    let [line, units] = ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    let own = Vec::from_iter(text[start..].lines().next().unwrap_or_default().encode_utf16());
    start + String::from_utf16(&own[..units]).unwrap().len()
}

/// A text after some edits of the protocol.
pub(super) fn edited(text: &str, edits: &[Value]) -> String {
    let bytes = |edit: &Value| ["start", "end"].map(|end| offset(text, &edit["range"][end]));
    let mut edits = Vec::from_iter(edits.iter().map(|edit| (bytes(edit), &edit["newText"])));
    edits.sort_by_key(|(bytes, _)| *bytes);
    edits.into_iter().rev().fold(text.to_owned(), |mut text, ([start, end], new)| {
        text.replace_range(start..end, new.as_str().unwrap());
        text
    })
}

impl Editor {
    /// Writes the files, and opens the one that has the cursor.
    pub(super) fn new(files: &[(&str, &str)]) -> Editor {
        Editor::in_folder(Folder::new(), files)
    }

    pub(super) fn in_folder(folder: Folder, files: &[(&str, &str)]) -> Editor {
        let with =
            |folder: Folder, (name, text): &(&str, &str)| folder.with(name, text.replace("$0", ""));
        let mut editor = Editor::uninitialized(files.iter().fold(folder, with));
        let edits = json!({ "documentChanges": true, "resourceOperations": ["create", "rename"] });
        let capabilities = json!({ "workspace": { "workspaceEdit": edits } });
        editor
            .ask("initialize", json!({ "rootUri": editor.uri(""), "capabilities": capabilities }))
            .unwrap();
        files
            .iter()
            .filter(|(_, text)| text.contains("$0"))
            .for_each(|(name, text)| editor.open(name, text));
        editor
    }

    pub(super) fn uninitialized(folder: Folder) -> Editor {
        let mut command = folder.program();
        let mut server =
            command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, messages)) =
            (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            let mut bodies = std::iter::from_fn(|| frame::read(&mut output, 1024));
            bodies.try_for_each(|body| sender.send(serde_json::from_slice(&body.unwrap()).unwrap()))
        });
        let (texts, cursor, published, versions, questions) = Default::default();
        Editor { server, messages, folder, sent: 0, texts, cursor, published, versions, questions }
    }

    /// A name with a scheme is a URI already. A drive is spelt as VS Code spells it.
    pub(super) fn uri(&self, name: &str) -> String {
        if name.contains(':') {
            return name.to_owned();
        }
        let path = as_seen(&self.folder.path(name)).replace('\\', "/");
        uri::of("file", path.as_ref()).replace("/Z:", "/z%3A")
    }

    pub(super) fn name(&self, uri: &Value) -> String {
        let (uri, root) = (uri::unescaped(uri.as_str().unwrap()), self.folder.path(""));
        let root = root.file_name().unwrap().to_str().unwrap();
        let (scheme, _) = uri.split_once(':').unwrap();
        match uri.split_once(&format!("{root}/")) {
            Some((_, name)) if scheme == "file" => name.to_owned(),
            Some((_, name)) => format!("{scheme}:{name}"),
            None => uri.clone(),
        }
    }

    pub(super) fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub(super) fn send(&mut self, message: Value) {
        frame::write(self.server.stdin.as_mut().unwrap(), &message.to_string()).unwrap();
    }

    pub(super) fn notify(&mut self, method: &str, parameters: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": parameters }));
    }

    pub(super) fn receive(&mut self) -> Value {
        let message = self.messages.recv_timeout(PATIENCE);
        let message =
            message.unwrap_or_else(|why| panic!("{why}; it has published {:#?}", self.published));
        if message["method"] == "textDocument/publishDiagnostics" {
            let uri = message["params"]["uri"].as_str().unwrap().to_owned();
            if message["params"]["version"].as_u64() >= self.versions.get(&uri).copied() {
                self.published.insert(uri, message["params"].clone());
            }
        } else if message["method"].is_string() && !message["id"].is_null() {
            self.questions.push(message.clone());
        }
        message
    }

    /// Sends a request, and returns its id.
    pub(super) fn request(&mut self, method: &str, parameters: Value) -> u64 {
        self.sent += 1;
        self.send(
            json!({ "jsonrpc": "2.0", "id": self.sent, "method": method, "params": parameters }),
        );
        self.sent
    }

    /// The result, or the error.
    pub(super) fn response(&mut self, id: u64) -> Result<Value, Value> {
        loop {
            let mut message = self.receive();
            if message["id"] == id && message["method"].is_null() {
                return message.get("result").cloned().ok_or_else(|| message["error"].take());
            }
        }
    }

    pub(super) fn ask(&mut self, method: &str, parameters: Value) -> Result<Value, Value> {
        let id = self.request(method, parameters);
        self.response(id)
    }

    /// Asks `textDocument/METHOD` about the cursor, with further parameters.
    pub(super) fn ask_here(&mut self, method: &str, mut more: Value) -> Result<Value, Value> {
        let (name, position) = &self.cursor;
        more["textDocument"] = json!({ "uri": self.uri(name) });
        more["position"] = position.clone();
        if more["range"].is_null() && method == "codeAction" {
            more["range"] = json!({ "start": position, "end": position });
        }
        self.ask(&format!("textDocument/{method}"), more)
    }

    pub(super) fn here(&mut self, method: &str) -> Value {
        self.ask_here(method, json!({})).unwrap()
    }

    /// Waits for a request of the server, and answers it. Returns its parameters.
    pub(super) fn answer(&mut self, method: &str, result: impl FnOnce(&Value) -> Value) -> Value {
        loop {
            if let Some(at) =
                self.questions.iter().position(|question| question["method"] == method)
            {
                let mut question = self.questions.remove(at);
                self.send(json!({ "id": question["id"], "result": result(&question["params"]) }));
                return question["params"].take();
            }
            self.receive();
        }
    }

    /// Opens a buffer, whose language is that of its extension.
    pub(super) fn open(&mut self, name: &str, text: &str) {
        let language = ["edt", "sdf"].into_iter().find(|it| name.ends_with(it)).unwrap_or("hlasm");
        if let Some(at) = text.find("$0") {
            self.cursor = (name.to_owned(), position(text, at));
        }
        let text = text.replace("$0", "");
        let item =
            json!({ "uri": self.uri(name), "languageId": language, "version": 0, "text": text });
        self.published.remove(&self.uri(name));
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
        self.texts.insert(name.to_owned(), text);
    }

    pub(super) fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(name) } }));
        self.texts.remove(name);
        self.versions.remove(&self.uri(name));
    }

    /// Puts the cursor where `$0` is in an excerpt of a buffer. A file that is not open is opened.
    pub(super) fn go_to(&mut self, name: &str, excerpt: &str) -> &mut Editor {
        if !self.texts.contains_key(name) {
            self.open(name, &self.folder.read(name));
        }
        let text = &self.texts[name];
        let start = text.find(&excerpt.replace("$0", "")).expect(excerpt);
        self.cursor = (name.to_owned(), position(text, start + excerpt.find("$0").unwrap()));
        self
    }

    pub(super) fn replace_bytes(&mut self, name: &str, bytes: std::ops::Range<usize>, new: &str) {
        let text = self.texts.get_mut(name).unwrap();
        let range =
            json!({ "start": position(text, bytes.start), "end": position(text, bytes.end) });
        text.replace_range(bytes, new);
        self.sent += 1;
        self.versions.insert(self.uri(name), self.sent);
        let item = json!({ "uri": self.uri(name), "version": self.sent });
        let changes = json!([{ "range": range, "text": new }]);
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": item, "contentChanges": changes }),
        );
        self.published.remove(&self.uri(name));
    }

    /// Types over the first place where a buffer has a text.
    pub(super) fn replace(&mut self, name: &str, old: &str, new: &str) {
        let start = self.texts[name].find(old).expect(old);
        self.replace_bytes(name, start..start + old.len(), new);
    }

    pub(super) fn text(&self, name: &str) -> String {
        let on_disk = || std::fs::read_to_string(self.folder.path(name)).unwrap_or_default();
        self.texts.get(name).cloned().unwrap_or_else(on_disk)
    }

    /// A range as `LINE TEXT`, with the line counted from 1.
    pub(super) fn shown(&self, name: &str, range: &Value) -> String {
        let text = self.text(name);
        let [start, end] = ["start", "end"].map(|end| offset(&text, &range[end]));
        format!("{} {}", range["start"]["line"].as_u64().unwrap() + 1, &text[start..end])
    }

    /// Each location as `FILE:LINE TEXT`.
    pub(super) fn places(&self, locations: &Value) -> Vec<String> {
        let place = |location: &Value| {
            let name = self.name(&location["uri"]);
            format!("{name}:{}", self.shown(&name, &location["range"])).trim_end().to_owned()
        };
        locations.as_array().into_iter().flatten().map(place).collect()
    }

    /// Waits until what is published for a buffer is as wanted, and returns it.
    pub(super) fn published(
        &mut self,
        name: &str,
        is_wanted: impl Fn(&Editor, &[Value]) -> bool,
    ) -> Vec<Value> {
        loop {
            let last =
                self.published.get(&self.uri(name)).and_then(|it| it["diagnostics"].as_array());
            if let Some(last) = last.filter(|last| is_wanted(self, last)) {
                return last.clone();
            }
            self.receive();
        }
    }

    /// Waits for these diagnostics, each as `SEVERITY CODE LINE TEXT`, and returns them.
    pub(super) fn expect(&mut self, name: &str, wanted: &[&str]) -> Vec<Value> {
        self.published(name, |editor, all| {
            let shown = all.iter().map(|one| {
                let severity = ["error", "warning", "note", "hint"]
                    [one["severity"].as_u64().unwrap() as usize - 1];
                let code = one["code"].as_str().unwrap_or("-");
                format!("{severity} {code} {}", editor.shown(name, &one["range"]))
            });
            let shown = Vec::from_iter(shown);
            eprintln!("{name}: {shown:?}");
            shown == wanted
        })
    }

    pub(super) fn hover(&mut self) -> String {
        self.here("hover")["contents"]["value"].as_str().unwrap_or_default().to_owned()
    }

    /// Makes an edit of the workspace on disk, and in the open buffers.
    pub(super) fn apply(&mut self, edit: &Value) {
        let by_uri = edit["changes"].as_object().into_iter().flatten();
        let by_uri =
            by_uri.map(|(uri, edits)| json!({ "textDocument": { "uri": uri }, "edits": edits }));
        for change in
            by_uri.chain(edit["documentChanges"].as_array().into_iter().flatten().cloned())
        {
            let path = |key: &str| self.folder.path(self.name(&change[key]));
            match change["kind"].as_str() {
                Some("create") => drop(std::fs::File::create_new(path("uri")).unwrap()),
                Some(_) => std::fs::rename(path("oldUri"), path("newUri")).unwrap(),
                None => {
                    let name = self.name(&change["textDocument"]["uri"]);
                    let (old, edits) = (self.text(&name), change["edits"].as_array().unwrap());
                    std::fs::write(self.folder.path(&name), edited(&old, edits)).unwrap();
                    if self.texts.contains_key(&name) {
                        self.replace_bytes(&name, 0..old.len(), &edited(&old, edits));
                    }
                }
            }
        }
    }
}
