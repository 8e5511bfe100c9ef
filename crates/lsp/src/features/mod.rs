//! The requests that the server answers, a family to a file.

pub(crate) mod diagnostics;
mod expand;
mod hints;
mod hover;
mod markdown;
mod navigation;
mod outline;
mod rename;
pub(crate) mod settings;

use serde_json::from_value as read;

use crate::protocol::{Json, OWN_SCHEME, Refusal, Reply, json};
use crate::workspace::Workspace;

pub(crate) fn capabilities() -> Json {
    json!({
        "textDocumentSync": { "openClose": true, "change": 2, "save": true },
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "definitionProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "executeCommandProvider": { "commands": [expand::COMMAND] },
        "hoverProvider": true,
        "inlayHintProvider": true,
        "referencesProvider": true,
        "renameProvider": { "prepareProvider": true },
        "workspaceSymbolProvider": true,
        "workspace": {
            "workspaceFolders": { "supported": true, "changeNotifications": true },
            "textDocumentContent": { "schemes": [OWN_SCHEME] },
        },
    })
}

pub(crate) fn answer(workspace: &Workspace, method: &str, parameters: Json) -> Reply {
    match method {
        "textDocument/codeAction" => Ok(settings::actions(workspace, &read(parameters)?)?.into()),
        "textDocument/definition" => navigation::definition(workspace, &read(parameters)?),
        "textDocument/documentHighlight" => navigation::highlights(workspace, &read(parameters)?),
        "textDocument/documentSymbol" => outline::of_document(workspace, &read(parameters)?),
        "textDocument/hover" => hover::hover(workspace, &read(parameters)?),
        "textDocument/inlayHint" => hints::hints(workspace, &read(parameters)?),
        "textDocument/prepareRename" => rename::prepare(workspace, &read(parameters)?),
        "textDocument/references" => navigation::references(workspace, &read(parameters)?),
        "textDocument/rename" => rename::rename(workspace, &read(parameters)?),
        "workspace/executeCommand" => expand::execute(workspace, &read(parameters)?),
        "workspace/symbol" => outline::of_workspace(workspace, &read(parameters)?),
        "workspace/textDocumentContent" => navigation::content(workspace, &read(parameters)?),
        _ => Err(Refusal::UnknownMethod(method.to_owned())),
    }
}
