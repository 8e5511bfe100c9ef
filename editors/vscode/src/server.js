// The client of `ampersat lsp`.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");
const { findProgram } = require("./program");
const { registerSaving, savingMiddleware } = require("./settings");

/**
 * For each language its dialect, and what completion takes for one word.
 * @type {Record<string, {dialect: string, wordPattern: RegExp}>}
 */
const LANGUAGES = {
  hlasm: { dialect: "hlasm", wordPattern: /&?[\w$#@]+/ },
  edt: { dialect: "edt", wordPattern: /[@#&]?\w+/ },
  // Other extensions have taken the name `sdf`.
  "bs2000-sdf": { dialect: "sdf", wordPattern: /[\w$#@]+(?:-[\w$#@]+)*/ },
};

/** The server, which starts with the first document that it serves. */
exports.Server = class {
  /** @type {Promise<LanguageClient> | undefined} */
  #client;
  #context;
  /** @type {Map<string, string>} For each document that the server has pointed to, the language of the one that asked. */
  #reached = new Map();
  #log = vscode.window.createOutputChannel("ampersat", { log: true });
  #published = /** @type {vscode.EventEmitter<vscode.Uri>} */ (new vscode.EventEmitter());
  /** Tells that the server has run a document again. */
  onDidPublish = this.#published.event;

  /** @param {vscode.ExtensionContext} context */
  constructor(context) {
    this.#context = context;
    for (const [language, { wordPattern }] of Object.entries(LANGUAGES)) {
      context.subscriptions.push(vscode.languages.setLanguageConfiguration(language, { wordPattern }));
    }
    context.subscriptions.push(
      this.#log,
      registerSaving(),
      vscode.workspace.onDidOpenTextDocument((document) => {
        this.#giveLanguage(document);
        this.#startIfNeeded();
      }),
      vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("ampersat.path") && this.restart()),
    );
    this.#startIfNeeded();
  }

  /**
   * What a document generates or prints, or the statement at one of its lines.
   * @param {vscode.TextDocument} source
   * @param {number} [line] Counted from 0.
   * @returns {Promise<string>}
   */
  async expand(source, line) {
    const client = await (this.#client ??= this.#start());
    const uri = client.code2ProtocolConverter.asUri(source.uri);
    const request = { command: "ampersat.expand", arguments: line === undefined ? [uri] : [uri, line] };
    return client.sendRequest("workspace/executeCommand", request);
  }

  async restart() {
    await this.stop();
    this.#startIfNeeded();
  }

  async stop() {
    const stopped = this.#client;
    // A server that failed to start has nothing to stop.
    await stopped?.then((client) => client.dispose()).catch(() => {});
    if (this.#client === stopped) {
      this.#client = undefined;
    }
  }

  /**
   * Members often have no extension, and none has one in an archive.
   * @param {vscode.TextDocument} document
   */
  #giveLanguage(document) {
    const language = this.#reached.get(document.uri.toString());
    if (language && document.languageId === "plaintext") {
      vscode.languages.setTextDocumentLanguage(document, language);
    }
  }

  /**
   * @template {vscode.Definition | vscode.DefinitionLink[] | null | undefined} Places
   * @param {vscode.TextDocument} from
   * @param {Places} places
   */
  #reach(from, places) {
    for (const place of [places ?? []].flat()) {
      this.#reached.set(("uri" in place ? place.uri : place.targetUri).toString(), from.languageId);
    }
    vscode.workspace.textDocuments.forEach((document) => this.#giveLanguage(document));
    return places;
  }

  #startIfNeeded() {
    if (!this.#client && vscode.workspace.textDocuments.some(({ languageId }) => languageId in LANGUAGES)) {
      this.#client = this.#start();
      this.#client.catch((error) => this.#log.error(error));
    }
  }

  async #start() {
    const client = new LanguageClient(
      "ampersat",
      { command: findProgram(this.#context), args: ["lsp"] },
      {
        // No scheme is named, so members on the mainframe are served too, as Zowe Explorer opens them.
        documentSelector: Object.keys(LANGUAGES).map((language) => ({ language })),
        outputChannel: this.#log,
        // Hovers quote the user's text.
        markdown: { isTrusted: false, supportHtml: false },
        middleware: {
          ...savingMiddleware,
          didOpen: (document, next) =>
            next(Object.create(document, { languageId: { value: LANGUAGES[document.languageId].dialect } })),
          provideDefinition: async (from, at, token, next) => this.#reach(from, await next(from, at, token)),
          provideReferences: async (from, at, options, token, next) => this.#reach(from, await next(from, at, options, token)),
          handleDiagnostics: (uri, diagnostics, next) => {
            next(uri, diagnostics);
            this.#published.fire(uri);
          },
        },
      },
    );
    await client.start();
    return client;
  }
};
