// The IUPAC nucleotide codes.

/** A letter's index has bit 0, 1, 2 or 3 set if it stands for A, C, G or T. */
const CODES = "-ACMGRSVTWYHKDBN";

/** Every letter that a sequence may hold. */
export const LETTERS = `${CODES.slice(1)}U`;

/** @type {Record<string, string>} */
const COMPLEMENTS = { A: "T", C: "G", G: "C", T: "A", N: "N" };

/**
 * A window of text in the pattern's direction, with mismatches in lower case. As in the search, an
 * ambiguous letter of the text is N, which only N in the pattern accepts.
 *
 * @param {string} window In upper case, with no U.
 * @param {string} pattern Likewise.
 * @param {1 | -1} strand
 */
export function markMismatches(window, pattern, strand) {
  let marked = "";
  for (let i = 0; i < pattern.length; i++) {
    const letter = window[strand > 0 ? i : pattern.length - 1 - i];
    const known = letter in COMPLEMENTS ? letter : "N";
    const base = strand > 0 ? known : COMPLEMENTS[known];
    const accepted = (CODES.indexOf(base) & ~CODES.indexOf(pattern[i])) === 0;
    marked += accepted ? base : base.toLowerCase();
  }
  return marked;
}
