const vscode = require("vscode");
const { Expansions } = require("./expansions");
const { completeSchemaUrl, findProgram } = require("./program");
const { Server } = require("./server");

const DEBUG_THIS_FILE = { type: "ampersat", request: "launch", name: "Debug this file", program: "${file}", stopOnEntry: true };

/** @type {InstanceType<typeof Server> | undefined} */
let server;

/** @param {vscode.ExtensionContext} context */
exports.activate = (context) => {
  completeSchemaUrl(context);
  server = new Server(context);
  const expansions = new Expansions(context, server);
  context.subscriptions.push(
    // The button above an editor gives that editor's document, which need not be the active one.
    vscode.commands.registerCommand("ampersat.showExpansion", (source = vscode.window.activeTextEditor?.document.uri) =>
      source && expansions.show(source),
    ),
    vscode.commands.registerTextEditorCommand("ampersat.showStatementExpansion", ({ document, selection }) =>
      expansions.show(document.uri, selection.active.line),
    ),
    vscode.commands.registerCommand("ampersat.restartServer", () => server?.restart()),
    // Without a launch.json, F5 comes with an empty launch.
    vscode.debug.registerDebugConfigurationProvider("ampersat", {
      resolveDebugConfiguration: (folder, launch) =>
        launch.type ? launch : { ...DEBUG_THIS_FILE, cwd: folder?.uri.fsPath ?? "${fileDirname}" },
    }),
    vscode.debug.registerDebugAdapterDescriptorFactory("ampersat", {
      createDebugAdapterDescriptor: () => new vscode.DebugAdapterExecutable(findProgram(context), ["dap"]),
    }),
  );
};

exports.deactivate = () => server?.stop();
