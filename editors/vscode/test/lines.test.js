const assert = require("node:assert/strict");
const { test } = require("node:test");
const { lineAfter } = require("../src/lines");

/** @type {[string, number[], string, number][]} */
const EDITS = [
  ["lines put in above", [2, 3, 2, 3], "\r\nA\r\n", 7],
  ["a line put in at its start", [5, 0, 5, 0], "A\n", 6],
  ["the lines above removed", [3, 0, 5, 0], "", 3],
  ["a line break inside it", [5, 9, 5, 9], "\n", 5],
  ["lines removed below", [6, 0, 9, 0], "", 5],
  ["its own removal", [4, 2, 7, 0], "", 4],
];

for (const [name, [line, character, endLine, endCharacter], text, expected] of EDITS) {
  test(`the statement that is shown is followed through ${name}`, () => {
    const range = { start: { line, character }, end: { line: endLine, character: endCharacter } };
    assert.equal(lineAfter(5, { range, text }), expected);
  });
}
