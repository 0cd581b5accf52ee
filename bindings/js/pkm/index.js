// pkm for Node and browsers: every place where a pattern occurs with at most k mismatches.

import { Library } from "./library.js";
import { Searcher } from "./searcher.js";
import { pack, packDna } from "./symbols.js";

export { PkmError } from "./error.js";
export { Packed } from "./packed.js";
export { Searcher };

/** @import { Format, Packed } from "./packed.js" */
/** @typedef {import("./query.js").Pattern} Pattern */
/** @typedef {import("./searcher.js").Match} Match */
/** @typedef {import("./searcher.js").Options} Options */
/** @typedef {import("./symbols.js").Symbols} Symbols */

/**
 * Loads the library.
 *
 * @param {URL | BufferSource | WebAssembly.Module} [source] pkm.wasm; by default the package's own.
 * @returns {Promise<Pkm>}
 */
export async function load(source = new URL("pkm.wasm", import.meta.url)) {
  const module =
    source instanceof WebAssembly.Module
      ? source
      : await WebAssembly.compile(source instanceof URL ? await read(source) : source);
  return new Pkm(await WebAssembly.instantiate(module));
}

/**
 * @param {URL} url
 * @returns {Promise<BufferSource>}
 */
async function read(url) {
  // Node's fetch reads no files. An `import` of fs would trouble bundlers for browsers.
  const fs = url.protocol === "file:" && globalThis.process?.getBuiltinModule("node:fs/promises");
  if (fs) return fs.readFile(url);
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url}: HTTP status ${response.status}`);
  return response.arrayBuffer();
}

/** The loaded library. `load` makes one. */
export class Pkm {
  #library;

  /** @param {WebAssembly.Instance} instance Of pkm.wasm. Its memory is this object's from now on. */
  constructor(instance) {
    this.#library = new Library(instance);
  }

  /** The library's version, as "major.minor.patch". */
  get version() {
    return this.#library.string(this.#library.c.pkm_version());
  }

  /**
   * All matches in one text, ordered by position, pattern and strand.
   *
   * @param {Symbols} text
   * @param {Pattern | Pattern[]} patterns
   * @param {Options} [options]
   * @returns {Match[]}
   */
  search(text, patterns, options = {}) {
    const searcher = this.searcher(patterns, options);
    try {
      return searcher.search(text);
    } finally {
      searcher.free();
    }
  }

  /**
   * Compiles patterns once, for many texts.
   *
   * @param {Pattern | Pattern[]} patterns
   * @param {Options} [options]
   * @returns {Searcher}
   */
  searcher(patterns, options = {}) {
    return new Searcher(this.#library, patterns, options);
  }

  /**
   * Packs DNA in either case, with U for T. N and the other ambiguity codes are unknown.
   *
   * @param {string | Uint8Array} letters
   * @returns {Packed}
   */
  dna(letters) {
    return packDna(this.#library, letters);
  }

  /**
   * Packs integers to `format.bits` each.
   *
   * @param {ArrayLike<number>} values
   * @param {Format} format
   * @returns {Packed}
   */
  pack(values, format) {
    return pack(this.#library, values, format);
  }
}
