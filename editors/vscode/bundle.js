// Writes dist/, which is what a package holds. PROGRAM_FOLDER may name a folder with the program.

const fs = require("node:fs");
const path = require("node:path");
const { buildSync } = require("esbuild");

fs.rmSync("dist", { recursive: true, force: true });
buildSync({
  entryPoints: ["src/extension.js"],
  outdir: "dist",
  bundle: true,
  platform: "node",
  target: "node20",
  external: ["vscode"],
  logLevel: "warning",
});

for (const file of ["schemas/config.schema.json", "LICENSE-APACHE", "LICENSE-MIT"]) {
  fs.copyFileSync(path.join("../..", file), path.join("dist", path.basename(file)));
}
if (process.env.PROGRAM_FOLDER) {
  fs.cpSync(process.env.PROGRAM_FOLDER, "dist/bin", { recursive: true });
}
