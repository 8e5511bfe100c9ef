// Where the program and the schema are.

const fs = require("node:fs");
const path = require("node:path");
const vscode = require("vscode");

/**
 * The program that the user's setting names, or the one in the extension, or else that on the PATH.
 * @param {vscode.ExtensionContext} context
 */
exports.findProgram = (context) => {
  const name = process.platform === "win32" ? "ampersat.exe" : "ampersat";
  const held = context.asAbsolutePath(path.join("dist", "bin", name));
  const named = vscode.workspace.getConfiguration("ampersat").get("path", "");
  return named || (fs.existsSync(held) ? held : name);
};

/**
 * The extensions for TOML read `tomlValidation` from our manifest, but take only a whole URL.
 * @param {vscode.ExtensionContext} context
 */
exports.completeSchemaUrl = (context) => {
  const [entry] = context.extension.packageJSON.contributes.tomlValidation;
  entry.url = vscode.Uri.joinPath(context.extensionUri, entry.url).toString();
};
