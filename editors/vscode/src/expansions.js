// Shows what a source generates in a read-only document beside it, and keeps that current.

const path = require("node:path");
const vscode = require("vscode");
const { lineAfter } = require("./lines");

const SCHEME = "ampersat-expansion";
/** The fragment of a view that shows one statement. A view's query is its source. */
const STATEMENT = "statement";
/** How many milliseconds the user must stop typing before the views are renewed. */
const PAUSE = 100;

/** @implements {vscode.TextDocumentContentProvider} */
exports.Expansions = class {
  #server;
  /** @type {Map<string, number>} For each source, the line of the statement that is shown. */
  #lines = new Map();
  /** @type {Map<string, NodeJS.Timeout>} */
  #pauses = new Map();
  #changed = /** @type {vscode.EventEmitter<vscode.Uri>} */ (new vscode.EventEmitter());
  onDidChange = this.#changed.event;

  /**
   * @param {vscode.ExtensionContext} context
   * @param {InstanceType<typeof import("./server").Server>} server
   */
  constructor(context, server) {
    this.#server = server;
    context.subscriptions.push(
      vscode.workspace.registerTextDocumentContentProvider(SCHEME, this),
      vscode.workspace.onDidChangeTextDocument((event) => this.#follow(event)),
      server.onDidPublish((source) => this.#renew(source.toString())),
    );
  }

  /**
   * @param {vscode.Uri} source
   * @param {number} [line] Of the statement, if only that is to be shown.
   */
  async show(source, line) {
    const query = source.toString();
    const fragment = line === undefined ? "" : STATEMENT;
    // With this ending no language claims the view, so the server does not run it as a source.
    const name = `${path.posix.basename(source.path)} (${fragment || "expansion"})`;
    const view = vscode.Uri.from({ scheme: SCHEME, path: name, query, fragment });
    if (line !== undefined) {
      this.#lines.set(query, line);
      this.#renew(query);
    }
    const beside = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true, preview: false };
    await vscode.window.showTextDocument(view, beside);
  }

  /** @param {vscode.Uri} view */
  async provideTextDocumentContent(view) {
    const line = view.fragment === STATEMENT ? this.#lines.get(view.query) : undefined;
    if (view.fragment === STATEMENT && line === undefined) {
      return "No statement is chosen. Put the cursor on one, and show its expansion again.";
    }
    try {
      const source = await vscode.workspace.openTextDocument(vscode.Uri.parse(view.query));
      return await this.#server.expand(source, line);
    } catch (error) {
      // An old expansion must not stay as if it were current.
      return `There is no expansion: ${error instanceof Error ? error.message : error}`;
    }
  }

  /** @param {vscode.TextDocumentChangeEvent} event */
  #follow({ document, contentChanges }) {
    const source = document.uri.toString();
    const line = this.#lines.get(source);
    if (line !== undefined) {
      this.#lines.set(source, contentChanges.reduce(lineAfter, line));
    }
    this.#renew(source);
  }

  /** @param {string} source */
  #renew(source) {
    clearTimeout(this.#pauses.get(source));
    const renew = () => {
      this.#pauses.delete(source);
      for (const { uri } of vscode.workspace.textDocuments) {
        if (uri.scheme === SCHEME && uri.query === source) {
          this.#changed.fire(uri);
        }
      }
    };
    this.#pauses.set(source, setTimeout(renew, PAUSE));
  }
};
