// Turns a pattern and its options into a pkm_query for each strand.

import { DNA_REVERSE_COMPLEMENT, MODELS, ON_UNKNOWN, QUERY, QUERY_FLAGS, SEQ } from "./abi.js";
import { choice, integer, MAX_UINT32, onlyOptions } from "./check.js";
import { letterAt, rangeOf, toPacked, writeSeq } from "./symbols.js";

/** @import { Allocate, Library } from "./library.js" */
/** @import { Packed } from "./packed.js" */
/** @import { Symbols } from "./symbols.js" */

/**
 * What matches. `t` is a symbol of the text, and `p` one of the pattern.
 *
 * @typedef {object} Rules
 * @property {number} [k] The most mismatches; 0 by default.
 * @property {"forward" | "reverse" | "both"} [strand] For strings; forward by default.
 * @property {readonly number[]} [strict] Indices into the pattern at which no mismatch is allowed.
 * @property {number} [wildcard] A symbol that matches anything, in the text or the pattern.
 * @property {number} [delta] A position matches if abs(t - p) is at most this.
 * @property {number} [gamma] The most that abs(t - p) may sum to. Alone, it sets no limit on delta.
 * @property {"lessThan" | "greaterThan"} [model] A position matches if p <= t, or if p >= t.
 * @property {"mismatch" | "match" | "reject"} [onUnknown] What an unknown text symbol does.
 */

/** @typedef {Symbols | Rules & {pattern: Symbols}} Pattern With rules of its own, if an object. */

/**
 * One strand of one pattern.
 *
 * @typedef {object} Query
 * @property {number} index Of the pattern.
 * @property {1 | -1} strand
 * @property {string | Packed} pattern
 * @property {Rules} rules
 */

export const RULES = ["k", "strand", "strict", "wildcard", "delta", "gamma", "model", "onUnknown"];
/** @type {Record<string, (1 | -1)[]>} */
const STRANDS = { forward: [1], reverse: [-1], both: [1, -1] };
const ORDERS = { lessThan: MODELS.lessThan, greaterThan: MODELS.greaterThan };

/**
 * @param {Library} library
 * @param {Pattern} given
 * @param {number} index
 * @param {Rules} shared
 * @returns {Query[]}
 */
export function queriesOf(library, given, index, shared) {
  const hasRules = typeof given === "object" && given !== null && "pattern" in given;
  const { pattern: symbols, ...own } = hasRules ? given : { pattern: given };
  onlyOptions(own, RULES);
  const rules = { ...shared, ...own };
  const pattern = typeof symbols === "string" ? symbols : toPacked(library, symbols);
  const strands = choice("strand", rules.strand ?? "forward", STRANDS);
  if (typeof pattern !== "string" && strands.includes(-1)) {
    throw new TypeError("only a string of DNA has a reverse strand");
  }
  return strands.map((strand) => ({ index, strand, pattern, rules }));
}

/**
 * @param {Query} query
 * @returns {number} A PKM_MODEL_* value.
 */
function modelOf({ pattern, rules: { delta, gamma, model, wildcard } }) {
  const hasDistance = delta !== undefined || gamma !== undefined;
  if (typeof pattern === "string") {
    if (hasDistance || model !== undefined || wildcard !== undefined) {
      throw new TypeError("a string is DNA, which takes no delta, gamma, model or wildcard");
    }
    return MODELS.classes;
  }
  if (model === undefined) return hasDistance ? MODELS.delta : MODELS.equal;
  if (hasDistance) throw new TypeError("model cannot be combined with delta or gamma");
  return choice("model", model, ORDERS);
}

/**
 * Fills the zeroed pkm_query at `at`.
 *
 * @param {Library} library
 * @param {Allocate} allocate
 * @param {number} at
 * @param {Query} query
 */
export function writeQuery(library, allocate, at, query) {
  const { pattern, strand } = query;
  const { k = 0, strict, wildcard, delta, gamma, onUnknown = "mismatch" } = query.rules;
  library.setU32(at + QUERY.size, QUERY.sizeof);
  library.setU32(at + QUERY.model, modelOf(query));
  library.setU32(at + QUERY.k, integer("k", k));
  library.setU32(at + QUERY.onUnknown, choice("onUnknown", onUnknown, ON_UNKNOWN));

  let flags = 0;
  if (typeof pattern === "string") {
    library.setU32(at + QUERY.classes, classesOf(library, allocate, pattern, query));
    library.setU64(at + QUERY.pattern + SEQ.len, pattern.length);
    library.setU32(at + QUERY.pattern + SEQ.bits, 2);
  } else {
    writeSeq(library, allocate, at + QUERY.pattern, pattern);
    if (wildcard !== undefined) {
      const value = integer("wildcard", wildcard, ...rangeOf(pattern));
      library.setU32(at + QUERY.wildcard, value < 0 ? value + 2 ** pattern.bits : value);
      flags |= QUERY_FLAGS.useWildcard;
    }
  }
  if (gamma !== undefined) {
    library.setU64(at + QUERY.gamma, integer("gamma", gamma, 0, Number.MAX_SAFE_INTEGER));
    library.setU32(at + QUERY.delta, MAX_UINT32);
    flags |= QUERY_FLAGS.useGamma;
  }
  if (delta !== undefined) library.setU32(at + QUERY.delta, integer("delta", delta));
  library.setU32(at + QUERY.flags, flags);

  if (strict !== undefined) {
    const marks = new Uint8Array(pattern.length);
    for (const index of strict) marks[integer("a strict index", index, 0, marks.length - 1)] = 1;
    library.setU32(at + QUERY.strict, library.copy(allocate, strand < 0 ? marks.reverse() : marks));
  }
}

/**
 * @param {Library} library
 * @param {Allocate} allocate
 * @param {string} letters
 * @param {Query} query
 * @returns {number} The address of each position's class of bases.
 */
function classesOf(library, allocate, letters, { index, strand }) {
  const ascii = new TextEncoder().encode(letters);
  const [classes, refused] = [ascii.length, 4].map(allocate);
  const flags = strand < 0 ? DNA_REVERSE_COMPLEMENT : 0;
  const input = library.copy(allocate, ascii);
  library.check(
    library.c.pkm_dna_classes(input, ascii.length, flags, classes, ascii.length, refused),
    () => `pattern ${index}, ${letterAt(letters, library.u32(refused))}`,
  );
  return classes;
}
