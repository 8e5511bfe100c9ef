// Writes dist/, which is what a package holds. PROGRAM_FOLDER may name a folder with the program.

const fs = require("node:fs");
const path = require("node:path");
const { buildSync } = require("esbuild");

fs.rmSync("dist", { recursive: true, force: true });
const { metafile } = buildSync({
  entryPoints: ["src/extension.js"],
  outdir: "dist",
  bundle: true,
  platform: "node",
  target: "node20",
  external: ["vscode"],
  metafile: true,
  logLevel: "warning",
});

// The bundled packages ask that their licence goes with each copy.
const folders = Object.keys(metafile.inputs).flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
const licences = [...new Set(folders)].map((folder) => {
  const file = fs.readdirSync(folder).find((name) => /^licen[cs]e/i.test(name)) ?? "LICENSE";
  return `${path.basename(folder)}\n\n${fs.readFileSync(path.join(folder, file), "utf8")}`;
});
fs.writeFileSync("dist/LICENSE-PACKAGES", licences.join("\n\n"));

for (const file of ["schemas/config.schema.json", "LICENSE-APACHE", "LICENSE-MIT"]) {
  fs.copyFileSync(path.join("../..", file), path.join("dist", path.basename(file)));
}
if (process.env.PROGRAM_FOLDER) {
  fs.cpSync(process.env.PROGRAM_FOLDER, "dist/bin", { recursive: true });
}
