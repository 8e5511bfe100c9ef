// The server reads ampersat.toml from the disk, but VS Code leaves the server's edits of it unsaved.

const path = require("node:path");
const vscode = require("vscode");

const SAVE = "ampersat.saveSettings";

/**
 * The settings among some files, unless the user has unsaved work in them.
 * @param {vscode.Uri[]} files
 */
function toBeSaved(files) {
  const unsaved = vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty).map(({ uri }) => uri.toString());
  return files.filter((file) => path.posix.basename(file.path) === "ampersat.toml" && !unsaved.includes(file.toString()));
}

/** @param {vscode.Uri[]} files */
async function save(files) {
  await Promise.all(files.map(async (file) => (await vscode.workspace.openTextDocument(file)).save()));
}

exports.registerSaving = () => vscode.commands.registerCommand(SAVE, save);

/** @type {import("vscode-languageclient").Middleware} */
exports.savingMiddleware = {
  workspace: {
    async handleApplyEdit(request, next) {
      const edits = request.edit.documentChanges?.flatMap((one) => ("textDocument" in one ? one.textDocument.uri : []));
      const files = toBeSaved((edits ?? Object.keys(request.edit.changes ?? {})).map((uri) => vscode.Uri.parse(uri)));
      const result = await next(request, new vscode.CancellationTokenSource().token);
      if ("applied" in result && result.applied) {
        await save(files);
      }
      return result;
    },
  },
  async provideCodeActions(document, range, context, token, next) {
    const actions = await next(document, range, context, token);
    for (const action of actions ?? []) {
      if (action instanceof vscode.CodeAction && action.edit) {
        const files = toBeSaved(action.edit.entries().map(([file]) => file));
        action.command ??= { command: SAVE, title: "Save ampersat.toml", arguments: [files] };
      }
    }
    return actions;
  },
};
