const vscode = require("vscode");
const { completeSchemaUrl, findProgram } = require("./program");

/** @param {vscode.ExtensionContext} context */
exports.activate = (context) => {
  completeSchemaUrl(context);
  context.subscriptions.push(
    vscode.debug.registerDebugAdapterDescriptorFactory("ampersat", {
      createDebugAdapterDescriptor: () => new vscode.DebugAdapterExecutable(findProgram(context), ["dap"]),
    }),
  );
};
