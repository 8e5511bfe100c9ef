//! The loop: answering requests as they come, and checking documents in the pauses.

use std::collections::HashMap;
use std::io::{Read, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use ampersat_engine::Dialect;
use ampersat_wire::uri;
use serde::Deserialize;

use crate::client::{Client, Event};
use crate::features::{self, diagnostics, settings};
use crate::protocol::{Json, Range, Refusal, Reply, json};
use crate::scout::{MOMENT, Scout};
use crate::workspace::{Due, Found, Workspace};

/// What is not urgent waits until the typing has paused for so long.
const PAUSE: Duration = Duration::from_millis(100);
/// Diagnostics wait for a search for libraries that takes no longer, and so do not flicker.
const SHORT_SEARCH: Duration = Duration::from_millis(300);
/// What the user has asked for waits for a search that takes no longer.
const LONG_SEARCH: Duration = Duration::from_secs(5);
const BETWEEN_LOOKS_AT_DISK: Duration = Duration::from_millis(500);

#[derive(PartialEq)]
enum Stage {
    Starting,
    Serving,
    ShutDown,
}

struct Server {
    client: Client,
    workspace: Workspace,
    stage: Stage,
    last_edit: Instant,
    last_look: Instant,
    /// For each question to the user that has no answer yet, the folder that it is about.
    offers: HashMap<u64, PathBuf>,
    scout: Scout,
    /// Whether values may have changed in a document that was not edited.
    has_new_values: bool,
}

/// Serves a client until it ends the dialogue. Returns whether it did so without a `shutdown`.
pub fn serve(
    input: impl Read + Send + 'static,
    output: impl Write + 'static,
    dialects: &[Dialect],
) -> bool {
    let client = Client::new(input, output);
    let mut server = Server {
        workspace: Workspace::new(dialects, client.interrupt()),
        client,
        stage: Stage::Starting,
        last_edit: Instant::now(),
        last_look: Instant::now(),
        offers: HashMap::new(),
        scout: Scout::new(),
        has_new_values: false,
    };
    loop {
        if server.last_look.elapsed() >= BETWEEN_LOOKS_AT_DISK {
            server.look_at_disk();
        }
        server.await_libraries(&[], Duration::ZERO);
        match server.client.wait(server.patience()) {
            Some(Event::Message(message)) if message["method"] == "exit" => break,
            Some(Event::End) => break,
            Some(Event::Message(message)) => server.receive(message),
            Some(Event::Unreadable(flaw)) => {
                server.client.respond(Json::Null, Err(Refusal::NoJson(flaw)))
            }
            None => server.work(),
        }
    }
    server.stage != Stage::ShutDown
}

fn folders_in(list: &Json) -> impl Iterator<Item = PathBuf> {
    let folders = list.as_array().into_iter().flatten();
    folders.filter_map(|folder| uri::path("file", folder["uri"].as_str()?))
}

impl Server {
    /// The document that is next to be checked, and why.
    fn most_urgent(&self) -> Option<(&String, Due)> {
        let all = self.workspace.documents.iter().map(|(uri, document)| (uri, document.due));
        all.filter(|&(_, due)| due != Due::Nothing).min_by_key(|&(_, due)| due)
    }

    /// How long to wait for a message before there is work to do.
    fn patience(&self) -> Duration {
        match self.most_urgent() {
            Some((_, Due::Check)) => Duration::ZERO,
            Some(_) => PAUSE.saturating_sub(self.last_edit.elapsed()),
            None if self.scout.is_searching() => MOMENT,
            None => BETWEEN_LOOKS_AT_DISK.saturating_sub(self.last_look.elapsed()),
        }
    }

    fn look_at_disk(&mut self) {
        self.workspace.look_at_disk();
        self.last_look = Instant::now();
    }

    fn work(&mut self) {
        let Some((uri, due)) = self.most_urgent().map(|(uri, due)| (uri.clone(), due)) else {
            return;
        };
        self.has_new_values |= due == Due::Recheck;
        self.await_libraries(std::slice::from_ref(&uri), SHORT_SEARCH);
        if let Some(published) = diagnostics::bring_up_to_date(&mut self.workspace, &uri) {
            self.client.notify("textDocument/publishDiagnostics", published);
        }
        // A macro shows the values of its callers, so it need not be due itself.
        self.has_new_values |= due == Due::Check && self.workspace.documents.len() > 1;
        let can_refresh =
            self.workspace.capabilities["workspace"]["inlayHint"]["refreshSupport"] == true;
        if self.most_urgent().is_none() && std::mem::take(&mut self.has_new_values) && can_refresh {
            self.client.request("workspace/inlayHint/refresh", None);
        }
    }

    /// Has libraries sought for some documents, and waits for them until the search has taken so
    /// long. An edit ends the waiting.
    fn await_libraries(&mut self, uris: &[String], patience: Duration) {
        loop {
            uris.iter().for_each(|uri| self.scout.see_to(&mut self.workspace, uri));
            let Some(found) = self.scout.wait(patience, &self.workspace.interrupt) else { return };
            self.take_libraries(found);
        }
    }

    fn take_libraries(&mut self, found: Found) {
        let folder = found.folder.clone();
        let is_first = self.workspace.searches.get(&folder).is_none_or(Option::is_none);
        if let Some(question) = settings::offer(&found).filter(|_| is_first) {
            self.offers.insert(
                self.client.request("window/showMessageRequest", Some(question)),
                folder.clone(),
            );
        }
        self.workspace.searches.insert(folder, Some(found));
        self.workspace.start_afresh();
    }

    fn receive(&mut self, mut message: Json) {
        let Some(fields) = message.as_object_mut() else {
            return self
                .client
                .respond(Json::Null, Err(Refusal::OutOfTurn("a message is an object")));
        };
        let [id, method, parameters, result] =
            ["id", "method", "params", "result"].map(|key| fields.remove(key));
        match (id, method.as_ref().and_then(Json::as_str)) {
            (Some(id), Some(method)) => {
                let reply = self.answer(method, parameters.unwrap_or_default());
                self.client.respond(id, reply);
            }
            (None, Some(method)) if self.stage == Stage::Serving => {
                if let Err(flaw) = self.hear(method, parameters.unwrap_or_default()) {
                    let message = format!("{method} is ignored: {flaw}");
                    self.client
                        .notify("window/logMessage", json!({ "type": 1, "message": message }));
                }
            }
            (Some(id), None) => {
                let folder = id.as_u64().and_then(|id| self.offers.remove(&id));
                let found =
                    folder.and_then(|folder| self.workspace.searches.get(&folder)?.as_ref());
                if let Some(edit) = found.and_then(|found| settings::accepted(found, &result?)) {
                    self.client.request("workspace/applyEdit", Some(edit));
                }
            }
            (None, _) => {}
        }
    }

    fn answer(&mut self, method: &str, mut parameters: Json) -> Reply {
        match (&self.stage, method) {
            (Stage::Starting, "initialize") if parameters.is_object() => {
                let root = json!([{ "uri": parameters["rootUri"] }]);
                let lists = [&parameters["workspaceFolders"], &root].into_iter();
                let folders =
                    lists.map(|list| Vec::from_iter(folders_in(list))).find(|it| !it.is_empty());
                self.set_folders(folders.unwrap_or_default());
                (self.workspace.capabilities, self.stage) =
                    (parameters["capabilities"].take(), Stage::Serving);
                let server = json!({ "name": "ampersat", "version": env!("CARGO_PKG_VERSION") });
                Ok(json!({ "capabilities": features::capabilities(), "serverInfo": server }))
            }
            (Stage::Starting, _) => Err(Refusal::NotStarted),
            (Stage::ShutDown, _) => Err(Refusal::OutOfTurn("the server has been shut down")),
            (_, "initialize") => Err(Refusal::OutOfTurn("the server has been initialized before")),
            (_, "shutdown") => {
                self.stage = Stage::ShutDown;
                self.workspace.documents.clear();
                Ok(Json::Null)
            }
            _ => {
                if features::is_worth_a_wait(method) {
                    self.look_at_disk();
                    let open = Vec::from_iter(self.workspace.documents.keys().cloned());
                    self.await_libraries(&open, LONG_SEARCH);
                }
                features::answer(&self.workspace, method, parameters)
            }
        }
    }

    /// The first becomes the working folder, so that a source from elsewhere gets its configuration.
    fn set_folders(&mut self, folders: Vec<PathBuf>) {
        folders.first().into_iter().for_each(|first| _ = std::env::set_current_dir(first));
        self.workspace.folders = folders;
        self.workspace.start_afresh();
    }

    fn hear(&mut self, method: &str, parameters: Json) -> Result<(), serde_json::Error> {
        #[derive(Deserialize, Default)]
        #[serde(rename_all = "camelCase", default)]
        struct Item {
            uri: String,
            language_id: String,
            version: Json,
            text: String,
        }
        #[derive(Deserialize)]
        struct Change {
            range: Option<Range>,
            text: String,
        }
        #[derive(Deserialize, Default)]
        #[serde(rename_all = "camelCase", default)]
        struct News {
            text_document: Item,
            content_changes: Vec<Change>,
            event: Json,
        }
        let news: Option<News> = serde_json::from_value(parameters)?;
        let News { text_document: item, content_changes, event } = news.unwrap_or_default();
        match method {
            "textDocument/didOpen" => {
                self.workspace.open(item.uri, &item.language_id, item.version, item.text);
                self.look_at_disk();
            }
            "textDocument/didChange" => {
                let edits = content_changes.into_iter().map(|change| (change.range, change.text));
                self.workspace.edit(&item.uri, item.version, edits.collect());
                self.last_edit = Instant::now();
            }
            "textDocument/didClose" => {
                self.workspace.close(&item.uri);
                let none = json!({ "uri": item.uri, "diagnostics": [] });
                self.client.notify("textDocument/publishDiagnostics", none);
            }
            "textDocument/didSave"
            | "workspace/didChangeWatchedFiles"
            | "workspace/didChangeConfiguration" => {
                self.scout.may_have_new_files = true;
                self.workspace.start_afresh();
            }
            "workspace/didChangeWorkspaceFolders" => {
                let gone = Vec::from_iter(folders_in(&event["removed"]));
                let kept = self.workspace.folders.iter().filter(|folder| !gone.contains(folder));
                self.set_folders(kept.cloned().chain(folders_in(&event["added"])).collect());
            }
            _ => {}
        }
        Ok(())
    }
}
