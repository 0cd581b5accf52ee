// The matches of one search, and the views of them that the page asks for.

import { markMismatches } from "./iupac.js";

/** @import { Fasta } from "./fasta.js" */
/** @import { Pattern } from "./patterns.js" */
/** @import { Match } from "./pkm/index.js" */

/**
 * @typedef {object} Row A line of the table, or of BED.
 * @property {string} record
 * @property {number} start
 * @property {number} end
 * @property {number} pattern
 * @property {number} mismatches
 * @property {1 | -1} strand
 * @property {string} bases With mismatches in lower case.
 */

/**
 * @typedef {object} Mark Stands for the matches of one strand that are too close to tell apart.
 * @property {number} x From 0 to 1 along the record.
 * @property {1 | -1} strand
 * @property {number} pattern
 * @property {number} row Of the best of those matches.
 */

/** @typedef {{name: string, length: number, count: number, marks: Mark[]}} RecordMap */

/** About one to each stroke's width on a wide screen. */
const MARKS_PER_STRAND = 400;
/** BED is made in parts of this many lines, so that only one part at a time is a string. */
const LINES_PER_PART = 10_000;

export class Results {
  #fasta;
  #patterns;
  #decoder = new TextDecoder();
  /** @type {Match[]} */
  #matches = [];
  /** @type {number[]} The record of each match. */
  #recordOf = [];
  /** @type {Map<number, {first: number, count: number}>} The rows of each record that has any. */
  #rowsOf = new Map();
  #record = 0;

  /**
   * @param {Fasta} fasta
   * @param {Pattern[]} patterns
   */
  constructor(fasta, patterns) {
    this.#fasta = fasta;
    this.#patterns = patterns;
    /** Of each pattern's matches. */
    this.counts = patterns.map(() => 0);
  }

  get total() {
    return this.#matches.length;
  }

  /**
   * Takes the matches in all records laid end to end, in order, and drops those that span two.
   *
   * @param {Match} match
   */
  add(match) {
    const { records } = this.#fasta;
    while (match.position >= records[this.#record].end) this.#record++;
    const end = match.position + this.#patterns[match.pattern].letters.length;
    if (end > records[this.#record].end) return;
    const rows = this.#rowsOf.get(this.#record);
    if (rows) rows.count++;
    else this.#rowsOf.set(this.#record, { first: this.total, count: 1 });
    this.#matches.push(match);
    this.#recordOf.push(this.#record);
    this.counts[match.pattern]++;
  }

  /**
   * @param {number} first
   * @param {number} count
   * @returns {Row[]}
   */
  rows(first, count) {
    return this.#matches.slice(first, first + count).map((match, i) => {
      const { position, pattern, mismatches, strand } = match;
      const record = this.#fasta.records[this.#recordOf[first + i]];
      const { letters } = this.#patterns[pattern];
      const window = this.#fasta.letters.subarray(position, position + letters.length);
      const bases = markMismatches(this.#decoder.decode(window), letters, strand);
      const start = position - record.start;
      const end = start + letters.length;
      return { record: record.name, start, end, pattern, mismatches, strand, bases };
    });
  }

  /**
   * Maps of the records, those with a match first.
   *
   * @param {number} first
   * @param {number} count
   * @returns {RecordMap[]}
   */
  maps(first, count) {
    const { records } = this.#fasta;
    const without = [...records.keys()].filter((index) => !this.#rowsOf.has(index));
    const order = [...this.#rowsOf.keys(), ...without];
    return order.slice(first, first + count).map((index) => this.#map(index));
  }

  /** The lines that `pkm search` prints. */
  bed() {
    const parts = [];
    for (let first = 0; first < this.total; first += LINES_PER_PART) {
      const lines = this.rows(first, LINES_PER_PART).map((row) => {
        const [name, strand] = [this.#patterns[row.pattern].name, row.strand > 0 ? "+" : "-"];
        return [row.record, row.start, row.end, name, row.mismatches, strand, row.bases].join("\t");
      });
      parts.push(new Blob([lines.join("\n"), "\n"]));
    }
    return new Blob(parts, { type: "application/octet-stream" });
  }

  /**
   * @param {number} index
   * @returns {RecordMap}
   */
  #map(index) {
    const { name, start, end } = this.#fasta.records[index];
    const { first, count } = this.#rowsOf.get(index) ?? { first: 0, count: 0 };
    /** @type {Map<number, Mark>} */
    const marks = new Map();
    for (let row = first; row < first + count; row++) {
      const { position, pattern, strand, mismatches } = this.#matches[row];
      const x = (position - start) / (end - start);
      const place = strand * (1 + Math.floor(x * MARKS_PER_STRAND));
      const rival = marks.get(place);
      if (!rival || mismatches < this.#matches[rival.row].mismatches) {
        marks.set(place, { x, strand, pattern, row });
      }
    }
    return { name, length: end - start, count, marks: [...marks.values()] };
  }
}
