// Holds the genome and the matches, and does all slow work, off the page's thread.

import { readFasta } from "./fasta.js";
import { load } from "./pkm/index.js";
import { Results } from "./results.js";

/** @import { Fasta } from "./fasta.js" */
/** @import { Pattern } from "./patterns.js" */
/** @import { Options, Packed } from "./pkm/index.js" */

/** About 100 MB of objects. */
const MAX_MATCHES = 1_000_000;
/** Windows times patterns between looks at the clock: some tens of milliseconds at the worst. */
const STEP_WINDOWS = 1 << 22;
/** How often slow work reports its progress, and lets a newer request in. */
const PAUSE_MILLISECONDS = 50;

const loading = load();
/** @type {{fasta: Fasta, packed: Packed} | undefined} */
let genome;
/** @type {Results | undefined} */
let results;
let currentJob = new AbortController();

/**
 * Starts slow work, and ends any that came before.
 *
 * @returns {(fraction: number) => Promise<void>} To call often. It throws once the work is ended.
 */
function startJob() {
  currentJob.abort();
  currentJob = new AbortController();
  const { signal } = currentJob;
  let lastPause = performance.now();
  results = undefined;
  return async (fraction) => {
    if (!signal.aborted && performance.now() - lastPause > PAUSE_MILLISECONDS) {
      postMessage({ progress: fraction });
      await new Promise((resolve) => setTimeout(resolve));
      lastPause = performance.now();
    }
    signal.throwIfAborted();
  };
}

function finished() {
  if (!results) throw new Error("No search has finished.");
  return results;
}

const methods = {
  /** @param {Blob} file */
  async open(file) {
    const progress = startJob();
    genome = undefined;
    const [pkm, fasta] = await Promise.all([loading, readFasta(file, progress)]);
    await progress(1);
    genome = { fasta, packed: pkm.dna(fasta.letters) };
    return { records: fasta.records.length, bases: fasta.letters.length };
  },

  /**
   * @param {Pattern[]} patterns
   * @param {Options} options
   */
  async search(patterns, options) {
    const progress = startJob();
    if (!genome) throw new Error("No genome is open.");
    const { fasta, packed } = genome;
    const found = new Results(fasta, patterns);
    const began = performance.now();
    const letters = patterns.map((pattern) => pattern.letters);
    const searcher = (await loading).searcher(letters, options);
    try {
      const step = Math.ceil(STEP_WINDOWS / patterns.length);
      for (let start = 0; start < packed.length; start += step) {
        const end = Math.min(start + step, packed.length);
        for (const match of searcher.matches(packed, { start, end })) {
          found.add(match);
          if (found.total > MAX_MATCHES) {
            throw new Error(
              `There are more than ${MAX_MATCHES.toLocaleString("en")} matches. ` +
                "Allow fewer mismatches, lengthen the patterns, or use the pkm command.",
            );
          }
        }
        await progress(end / packed.length);
      }
    } finally {
      searcher.free();
    }
    results = found;
    return { total: found.total, counts: found.counts, milliseconds: performance.now() - began };
  },

  /** Ends a search whose patterns are no longer wanted. */
  cancel() {
    startJob();
  },

  /** @type {Results["rows"]} */
  rows: (first, count) => finished().rows(first, count),
  /** @type {Results["maps"]} */
  maps: (first, count) => finished().maps(first, count),
  bed: () => finished().bed(),
};

/** @typedef {typeof methods} Methods */

addEventListener("message", async ({ data: { id, method, args } }) => {
  try {
    const value = await Reflect.apply(methods[/** @type {keyof Methods} */ (method)], null, args);
    postMessage({ id, value });
  } catch (error) {
    postMessage({ id, error: /** @type {Error} */ (error).message });
  }
});
