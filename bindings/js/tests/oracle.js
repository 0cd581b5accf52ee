// Brute force, and seeded random numbers.

import { Packed } from "../pkm/index.js";

/** @import { Match } from "../pkm/index.js" */
/** @import { Format } from "../pkm/packed.js" */
/** @import { Rules } from "../pkm/query.js" */
/** @typedef {number | null} Symbol Unknown, in a text, or wild, in a pattern, if null. */

/** Marsaglia's xorshift32. */
export class Dice {
  /** @param {number} seed */
  constructor(seed) {
    this.state = Math.imul(seed + 1, 0x9e3779b9);
  }

  /** @param {number} limit */
  below(limit) {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return Math.floor(((this.state >>> 0) / 2 ** 32) * limit);
  }

  /**
   * @template const T
   * @param {ArrayLike<T>} items
   */
  pick(items) {
    return items[this.below(items.length)];
  }

  /**
   * @param {number} length
   * @param {string} alphabet
   */
  letters(length, alphabet = "ACGT") {
    const codes = new Uint8Array(length).map(() =>
      alphabet.charCodeAt(this.below(alphabet.length)),
    );
    return new TextDecoder().decode(codes);
  }
}

/**
 * Packs a bit at a time, after `offset` symbols of noise.
 *
 * @param {Symbol[]} symbols
 * @param {Format} format
 * @param {number} offset
 */
export function packByBits(symbols, format, offset = 0) {
  const { bits, msbFirst } = format;
  const all = [...Array(offset).fill(-1), ...symbols];
  const data = new Uint8Array(Math.ceil((all.length * bits) / 8));
  const mask = new Uint8Array(Math.ceil(all.length / 8));
  /** @type {(bytes: Uint8Array, bit: number) => void} */
  const set = (bytes, bit) => {
    bytes[bit >> 3] |= msbFirst ? 128 >> (bit % 8) : 1 << (bit % 8);
  };
  for (const [i, symbol] of all.entries()) {
    if (symbol === null) set(mask, i);
    for (let b = 0; b < bits; b++) {
      if (((symbol ?? i) >> (msbFirst ? bits - 1 - b : b)) & 1) set(data, i * bits + b);
    }
  }
  const unknown = symbols.includes(null) ? mask : null;
  return new Packed(data, { ...format, offset, length: symbols.length, unknown });
}

/**
 * A position of a pattern: the symbols that it accepts, as a class or as a value.
 *
 * @typedef {Symbol | number[]} Position
 * @typedef {{positions: Position[], rules: Rules, pattern: number, strand: 1 | -1}} Query
 */

/**
 * @param {Position & {}} p
 * @param {number} t
 * @param {Rules} rules
 */
function accepts(p, t, { model, delta, gamma }) {
  if (Array.isArray(p)) return p.includes(t);
  if (model) return model === "lessThan" ? p <= t : p >= t;
  return Math.abs(t - p) <= (delta ?? (gamma === undefined ? 0 : Infinity));
}

/**
 * @param {Symbol[]} text
 * @param {number} position
 * @param {Query} query
 * @returns {Match | null}
 */
function matchAt(text, position, { positions, rules, pattern, strand }) {
  const { k = 0, strict = [], wildcard, gamma = Infinity, onUnknown = "mismatch" } = rules;
  const sums = rules.delta !== undefined || rules.gamma !== undefined;
  let [mismatches, distance] = [0, 0];
  if (position + positions.length > text.length) return null;
  for (let j = 0; j < positions.length; j++) {
    const [p, t] = [positions[j], text[position + j]];
    if (t === null && onUnknown === "reject") return null;
    if (p === null || p === wildcard || t === wildcard) continue;
    if (sums && t !== null && !Array.isArray(p)) distance += Math.abs(t - p);
    if (t === null ? onUnknown === "match" : accepts(p, t, rules)) continue;
    if (++mismatches > k || strict.includes(strand > 0 ? j : positions.length - 1 - j)) return null;
  }
  return distance > gamma ? null : { position, mismatches, distance, pattern, strand };
}

/**
 * @param {Symbol[]} text
 * @param {Query[]} queries
 * @returns {Match[]}
 */
export function bruteForce(text, queries) {
  const matches = [];
  for (let position = 0; position < text.length; position++) {
    for (const query of queries) {
      const match = matchAt(text, position, query);
      if (match) matches.push(match);
    }
  }
  return matches;
}

/** The IUPAC codes. A letter's index has bit 0, 1, 2 or 3 set if it stands for A, C, G or T. */
const CODES = "-ACMGRSVTWYHKDBN";

/**
 * @param {string} text
 * @param {string[]} patterns
 * @param {Rules} rules
 */
export function bruteForceDna(text, patterns, rules) {
  /** @param {string} letters */
  const classes = (letters) =>
    Array.from(letters.toUpperCase().replaceAll("U", "T"), (letter) =>
      [0, 1, 2, 3].filter((base) => (CODES.indexOf(letter) >> base) & 1),
    );
  const strands = /** @type {const} */ ({ forward: [1], reverse: [-1], both: [1, -1] });
  const queries = patterns.flatMap((letters, pattern) =>
    strands[rules.strand ?? "forward"].map((strand) => {
      const forward = classes(letters);
      const reverse = forward.map((bases) => bases.map((base) => 3 - base)).reverse();
      const positions = (strand > 0 ? forward : reverse).map((c) => (c.length === 4 ? null : c));
      return { positions, rules, pattern, strand };
    }),
  );
  const symbols = classes(text).map((bases) => (bases.length === 1 ? bases[0] : null));
  return bruteForce(symbols, queries);
}
