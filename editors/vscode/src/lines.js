/** @typedef {{line: number, character: number}} Position */

/**
 * Where a line is after an edit. A line whose start was replaced is at the start of the edit.
 * @param {number} line
 * @param {{range: {start: Position, end: Position}, text: string}} edit
 */
exports.lineAfter = (line, { range: { start, end }, text }) => {
  const isBefore = end.line < line || (end.line === line && end.character === 0);
  return isBefore ? line - (end.line - start.line) + text.split("\n").length - 1 : Math.min(line, start.line);
};
