// Times pkm.wasm's simd128 back end against its portable one, on the bases of a FASTA file.
//
// The compiler turns parts of the portable back end into vector code too, so a module that was
// built without simd128 is timed as well. Only the time in pkm_search_count is taken, not that of
// copying text in. All three alternate, so that a change in the machine's speed falls on all alike.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Pkm } from "../pkm/index.js";

/** @import { CFunction, Exports } from "../pkm/abi.js" */
/** @import { Searcher } from "../pkm/index.js" */

/** The length and k of each search. */
const CASES = [
  [20, 0],
  [20, 1],
  [20, 3],
  [23, 4],
  [32, 6],
  [100, 10],
];
const PATTERNS = 51;

let milliseconds = 0;

/** @param {string | URL} file A module, whose counts will add to `milliseconds`. */
async function loadTimed(file) {
  const { instance } = await WebAssembly.instantiate(readFileSync(file));
  const c = /** @type {Exports} */ (instance.exports);
  /** @type {CFunction} */
  const timedCount = (searcher, text, out) => {
    const start = performance.now();
    const status = c.pkm_search_count(searcher, text, out);
    milliseconds += performance.now() - start;
    return status;
  };
  return new Pkm({ exports: { ...c, pkm_search_count: timedCount } });
}

assert.equal(process.argv.length, 4, "usage: node backends.js FASTA SCALAR.wasm");
const letters = readFileSync(process.argv[2], "latin1").replace(/>.*|[^ACGT]/gi, "");
const pkm = await loadTimed(new URL("../pkm/pkm.wasm", import.meta.url));
const scalar = await loadTimed(process.argv[3]);
assert.equal(scalar.searcher("A").backend, "portable", "the second module has simd128");
const genome = pkm.dna(letters);

/** @param {number[]} values */
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** @param {Searcher} searcher */
function time(searcher) {
  milliseconds = 0;
  const count = searcher.count(genome);
  searcher.free();
  return { count, speed: genome.length / milliseconds / 1e6 };
}

console.log(`${genome.length} bases; medians over ${PATTERNS} patterns\n`);
console.log("| m | k | simd128, G bases/s | Times portable | Times portable, built scalar |");
console.log("|---|---|---|---|---|");
for (const [m, k] of CASES) {
  const rounds = Array.from({ length: PATTERNS }, (_, i) => {
    const start = Math.floor((i / PATTERNS) * (letters.length - m));
    const pattern = letters.slice(start, start + m);
    const [simd128, ...others] = [
      pkm.searcher(pattern, { k, backend: "simd128" }),
      pkm.searcher(pattern, { k, backend: "portable" }),
      scalar.searcher(pattern, { k }),
    ].map(time);
    for (const { count } of others) assert.equal(count, simd128.count, pattern);
    return [simd128.speed, ...others.map(({ speed }) => simd128.speed / speed)];
  });
  const columns = [0, 1, 2].map((i) => median(rounds.map((round) => round[i])).toFixed(1));
  console.log(`| ${[m, k, ...columns].join(" | ")} |`);
}
