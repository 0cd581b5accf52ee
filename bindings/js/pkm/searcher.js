import { BACKENDS, CURSOR, MATCH, OPTIONS, QUERY, SEQ, STOPPED } from "./abi.js";
import { choice, integer, onlyOptions } from "./check.js";
import { queriesOf, RULES, writeQuery } from "./query.js";
import { PIECE_BYTES, toPacked, writeSeq } from "./symbols.js";

/** @import { Allocate, Library } from "./library.js" */
/** @import { Packed } from "./packed.js" */
/** @import { Pattern, Rules } from "./query.js" */
/** @import { Symbols } from "./symbols.js" */
/** @typedef {keyof typeof BACKENDS} Backend */

/**
 * How a searcher runs, which never changes what it finds.
 *
 * @typedef {object} Tuning
 * @property {Backend} [backend] Forces an instruction set.
 * @property {number} [memory] A budget in bytes for a large set's index; 1 GiB by default.
 */

/** @typedef {Rules & Tuning} Options */

/**
 * @typedef {object} Match
 * @property {number} position Of the first symbol, from 0, on the forward strand.
 * @property {number} mismatches How many positions mismatch.
 * @property {number} distance With `delta` or `gamma`, the sum of differences; otherwise 0.
 * @property {number} pattern The index of the pattern.
 * @property {1 | -1} strand
 */

/** @typedef {{position: number, query: number}} Cursor The next window and query to try. */

/** Matches fetched by one call. Each call copies a piece of text, which costs far less than these. */
const BATCH_MATCHES = 2048;

/** @type {FinalizationRegistry<{library: Library, block: number}>} */
const forgotten = new FinalizationRegistry(({ library, block }) => library.free(block));

/** Compiled patterns, for any number of texts. `Pkm.searcher` makes one. */
export class Searcher {
  #library;
  #queries;
  /** How far a window can reach past its first symbol. */
  #overhang;
  #block = 0;
  #handle = 0;

  /**
   * @param {Library} library
   * @param {Pattern | Pattern[]} patterns
   * @param {Options} options
   */
  constructor(library, patterns, options) {
    onlyOptions(options, [...RULES, "backend", "memory"]);
    const { backend = "auto", memory, ...rules } = options;
    const queries = (Array.isArray(patterns) ? patterns : [patterns]).flatMap((pattern, index) =>
      queriesOf(library, pattern, index, rules),
    );
    this.#library = library;
    this.#queries = queries;
    this.#overhang = queries.reduce((most, { pattern }) => Math.max(most, pattern.length - 1), 0);

    const { c } = library;
    const count = queries.length;
    library.withScratch((allocate) => {
      const [array, how, out] = [count * QUERY.sizeof, OPTIONS.sizeof, 4].map(allocate);
      library.setU32(how + OPTIONS.size, OPTIONS.sizeof);
      library.setU32(how + OPTIONS.backend, choice("backend", backend, BACKENDS));
      if (memory !== undefined) {
        // At least 1, since 0 asks for the default.
        library.setU32(how + OPTIONS.memoryKib, Math.max(1, integer("memory", memory) >>> 10));
      }
      for (const [i, query] of queries.entries()) {
        writeQuery(library, allocate, array + i * QUERY.sizeof, query);
      }
      library.check(c.pkm_searcher_size(array, count, how, out), () => {
        c.pkm_searcher_check(array, count, how, out);
        const refused = queries.at(library.u32(out));
        return refused ? `pattern ${refused.index}` : "patterns";
      });
      const size = library.u32(out);
      this.#block = library.allocate(size);
      forgotten.register(this, { library, block: this.#block }, this);
      library.check(c.pkm_searcher_init(this.#block, size, array, count, how, out));
      this.#handle = library.u32(out);
    });
  }

  /** The instruction set that the searcher runs on. */
  get backend() {
    const library = this.#library;
    const code = library.withScratch((allocate) => {
      const out = allocate(4);
      library.check(library.c.pkm_searcher_backend(this.#live(), out));
      return library.u32(out);
    });
    return /** @type {Backend} */ (Object.entries(BACKENDS).find(([, is]) => is === code)?.[0]);
  }

  /**
   * All matches, also overlapping ones, ordered by position, pattern and strand.
   *
   * @param {Symbols} text
   * @returns {Match[]}
   */
  search(text) {
    return [...this.matches(text)];
  }

  /**
   * The matches of `search`, found as they are asked for.
   *
   * @param {Symbols} text
   * @param {{start?: number, end?: number}} [range] Only those at positions from `start` to before
   *   `end`. They may reach past it, so adjacent ranges lose no match and repeat none.
   * @returns {Generator<Match, void, void>}
   */
  *matches(text, range = {}) {
    onlyOptions(range, ["start", "end"]);
    const packed = toPacked(this.#library, text);
    const end = integer("end", range.end ?? packed.length, 0, packed.length);
    const start = integer("start", range.start ?? 0, 0, end);
    for (const [from, to] of this.#pieces(packed, start, end)) {
      /** @type {Cursor | null} */
      let cursor = { position: 0, query: 0 };
      while (cursor) {
        const batch = this.#collect(packed, from, to, cursor);
        yield* batch.matches;
        cursor = batch.next;
      }
    }
  }

  /**
   * The number of matches.
   *
   * @param {Symbols} text
   * @returns {number}
   */
  count(text) {
    const library = this.#library;
    const packed = toPacked(library, text);
    /** @type {(from: number, to: number) => number} */
    const countWithOverhang = (from, to) =>
      library.withScratch((allocate) => {
        const out = allocate(8);
        const seq = this.#copyPiece(allocate, packed, from, to);
        library.check(library.c.pkm_search_count(this.#live(), seq, out));
        return library.u64(out);
      });
    let count = 0;
    for (const [from, to] of this.#pieces(packed, 0, packed.length)) {
      // A short pattern can match wholly in the overhang, and is the next piece's to count.
      count += countWithOverhang(from, to) - countWithOverhang(to, to);
    }
    return count;
  }

  /** Gives the searcher's memory back now, rather than when it is garbage collected. */
  free() {
    if (forgotten.unregister(this)) this.#library.free(this.#block);
    this.#handle = 0;
  }

  #live() {
    if (this.#handle === 0) throw new TypeError("the searcher was freed");
    return this.#handle;
  }

  /**
   * Cuts a range of positions up. An empty range is one piece, so that its text is checked too.
   *
   * @param {Packed} text
   * @param {number} start
   * @param {number} end
   * @returns {Generator<[from: number, to: number]>}
   */
  *#pieces(text, start, end) {
    const step = Math.floor((PIECE_BYTES * 8) / text.bits);
    for (let from = start; from < end || from === start; from += step) {
      yield [from, Math.min(from + step, end)];
    }
  }

  /**
   * @param {Allocate} allocate
   * @param {Packed} text
   * @param {number} from
   * @param {number} to
   * @returns {number} The address of a pkm_seq of the piece and its overhang.
   */
  #copyPiece(allocate, text, from, to) {
    const seq = allocate(SEQ.sizeof);
    writeSeq(this.#library, allocate, seq, text, from, Math.min(to + this.#overhang, text.length));
    return seq;
  }

  /**
   * One batch of a piece's matches. No memory is held between batches, so an iterator can be dropped.
   *
   * @param {Packed} text
   * @param {number} from
   * @param {number} to
   * @param {Cursor} resume
   * @returns {{matches: Match[], next: Cursor | null}}
   */
  #collect(text, from, to, resume) {
    const library = this.#library;
    const capacity = Math.min(BATCH_MATCHES, (to - from + 1) * this.#queries.length);
    return library.withScratch((allocate) => {
      const [cursor, found, array] = [CURSOR.sizeof, 4, capacity * MATCH.sizeof].map(allocate);
      const seq = this.#copyPiece(allocate, text, from, to);
      library.setU64(cursor + CURSOR.position, resume.position);
      library.setU32(cursor + CURSOR.pattern, resume.query);
      const status = library.check(
        library.c.pkm_search_collect(this.#live(), seq, cursor, array, capacity, found),
      );
      /** @type {Match[]} */
      const matches = [];
      const end = array + library.u32(found) * MATCH.sizeof;
      for (let at = array; at < end; at += MATCH.sizeof) {
        const position = from + library.u64(at + MATCH.position);
        if (position >= to) return { matches, next: null };
        const { index, strand } = this.#queries[library.u32(at + MATCH.pattern)];
        const mismatches = library.u32(at + MATCH.mismatches);
        const distance = library.u64(at + MATCH.distance);
        matches.push({ position, mismatches, distance, pattern: index, strand });
      }
      const next = {
        position: library.u64(cursor + CURSOR.position),
        query: library.u32(cursor + CURSOR.pattern),
      };
      return { matches, next: status === STOPPED ? next : null };
    });
  }
}
