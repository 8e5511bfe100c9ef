//! The requests that the server answers, a family to a file.

mod colours;
mod columns;
mod completion;
pub(crate) mod diagnostics;
mod expand;
mod folding;
mod hints;
mod hover;
mod markdown;
mod navigation;
mod outline;
mod rename;
pub(crate) mod settings;
mod signature;

use serde_json::from_value as read;

use crate::protocol::{Json, OWN_SCHEME, Refusal, Reply, json};
use crate::workspace::Workspace;

pub(crate) fn capabilities() -> Json {
    json!({
        "textDocumentSync": { "openClose": true, "change": 2, "save": true },
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "completionProvider": completion::capability(),
        "definitionProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "executeCommandProvider": { "commands": [expand::COMMAND] },
        "foldingRangeProvider": true,
        "hoverProvider": true,
        "inlayHintProvider": true,
        "referencesProvider": true,
        "renameProvider": { "prepareProvider": true },
        "semanticTokensProvider": colours::capability(),
        "signatureHelpProvider": signature::capability(),
        "workspaceSymbolProvider": true,
        "workspace": {
            "workspaceFolders": { "supported": true, "changeNotifications": true },
            "textDocumentContent": { "schemes": [OWN_SCHEME] },
        },
    })
}

pub(crate) fn answer(workspace: &Workspace, method: &str, parameters: Json) -> Reply {
    match method {
        "completionItem/resolve" => Ok(completion::resolve(workspace, parameters)),
        "textDocument/codeAction" => {
            let about = read(parameters)?;
            let of_columns = columns::action(workspace, &about)?;
            Ok(Json::from_iter(of_columns.into_iter().chain(settings::actions(workspace, &about)?)))
        }
        "textDocument/completion" => completion::list(workspace, &read(parameters)?),
        "textDocument/definition" => navigation::definition(workspace, &read(parameters)?),
        "textDocument/documentHighlight" => navigation::highlights(workspace, &read(parameters)?),
        "textDocument/documentSymbol" => outline::of_document(workspace, &read(parameters)?),
        "textDocument/foldingRange" => folding::ranges(workspace, &read(parameters)?),
        "textDocument/hover" => hover::hover(workspace, &read(parameters)?),
        "textDocument/inlayHint" => hints::hints(workspace, &read(parameters)?),
        "textDocument/prepareRename" => rename::prepare(workspace, &read(parameters)?),
        "textDocument/references" => navigation::references(workspace, &read(parameters)?),
        "textDocument/rename" => rename::rename(workspace, &read(parameters)?),
        "textDocument/semanticTokens/full" | "textDocument/semanticTokens/range" => {
            colours::tokens(workspace, &read(parameters)?)
        }
        "textDocument/signatureHelp" => signature::help(workspace, &read(parameters)?),
        "workspace/executeCommand" => expand::execute(workspace, &read(parameters)?),
        "workspace/symbol" => outline::of_workspace(workspace, &read(parameters)?),
        "workspace/textDocumentContent" => navigation::content(workspace, &read(parameters)?),
        _ => Err(Refusal::UnknownMethod(method.to_owned())),
    }
}

/// Whether the user has asked for it, and would rather wait a little than get a stale or poor answer.
pub(crate) fn is_worth_a_wait(method: &str) -> bool {
    let last = method.rsplit('/').next().unwrap_or_default();
    matches!(last, "definition" | "executeCommand" | "hover" | "references" | "rename")
}
