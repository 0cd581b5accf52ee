// Reads the patterns that were typed or pasted.

import { LETTERS } from "./iupac.js";

/** @typedef {{name: string, letters: string}} Pattern Its letters are in upper case, with no U. */

/** The legend lists every pattern, and must stay quick to draw. */
const MAX_PATTERNS = 1000;
/** PKM_MAX_PATTERN_LEN. */
const MAX_LETTERS = 65536;
const NO_CODE = new RegExp(`[^${LETTERS}${LETTERS.toLowerCase()}]`, "u");

/**
 * @param {string} text One pattern a line, after an optional name and a colon, comma or space.
 * @returns {Pattern[]}
 */
export function parsePatterns(text) {
  const patterns = text.split("\n").flatMap((line, index) => {
    try {
      return line.trim() ? [parseLine(line.trim())] : [];
    } catch (error) {
      throw new Error(`Line ${index + 1}: ${/** @type {Error} */ (error).message}`);
    }
  });
  if (patterns.length > MAX_PATTERNS) {
    throw new Error(`This page takes ${MAX_PATTERNS} patterns. The pkm command takes more.`);
  }
  return patterns;
}

/**
 * @param {string} line
 * @returns {Pattern}
 */
function parseLine(line) {
  if (line.startsWith(">")) throw new Error("write a pattern as “name: ACGT”, not as FASTA.");
  const colon = line.lastIndexOf(":");
  const cut = colon >= 0 ? colon : line.search(/[\s,]/);
  const name = line.slice(0, Math.max(cut, 0)).trim();
  const typed = line.slice(cut + 1).replace(/\s/g, "");
  if (colon < 0 && name && !NO_CODE.test(name)) {
    throw new Error(`“${name}” could be a name or bases. Put a colon after a name, or join bases.`);
  }
  const stray = typed.match(NO_CODE);
  if (stray) throw new Error(`“${stray[0]}” is no IUPAC code.`);
  if (typed.length === 0) throw new Error("the name has no pattern after it.");
  if (typed.length > MAX_LETTERS) throw new Error(`a pattern has at most ${MAX_LETTERS} letters.`);
  const letters = typed.toUpperCase().replaceAll("U", "T");
  return { name: (name || typed).replace(/[\s\p{Cc}]/gu, "_"), letters };
}
