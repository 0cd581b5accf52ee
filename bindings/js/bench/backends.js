// Times pkm.wasm's simd128 back end against its portable one, on the bases of a FASTA file.
//
// Only the time in pkm_search_count is taken, not that of copying text in. The two back ends
// alternate, so that a change in the machine's speed falls on both alike.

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

const file = process.argv[2] ?? assert.fail("usage: node backends.js FASTA");
const letters = readFileSync(file, "latin1").replace(/>.*|[^ACGT]/gi, "");

const wasm = readFileSync(new URL("../pkm/pkm.wasm", import.meta.url));
const c = /** @type {Exports} */ ((await WebAssembly.instantiate(wasm)).instance.exports);
let milliseconds = 0;
/** @type {CFunction} */
function timedCount(searcher, text, out) {
  const start = performance.now();
  const status = c.pkm_search_count(searcher, text, out);
  milliseconds += performance.now() - start;
  return status;
}
const pkm = new Pkm({ exports: { ...c, pkm_search_count: timedCount } });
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

console.log(`${genome.length} bases; G bases/s, as medians over ${PATTERNS} patterns\n`);
console.log("| m | k | portable | simd128 | Ratio |\n|---|---|---|---|---|");
for (const [m, k] of CASES) {
  const rounds = Array.from({ length: PATTERNS }, (_, i) => {
    const start = Math.floor((i / PATTERNS) * (letters.length - m));
    const pattern = letters.slice(start, start + m);
    const portable = time(pkm.searcher(pattern, { k, backend: "portable" }));
    const simd128 = time(pkm.searcher(pattern, { k, backend: "simd128" }));
    assert.equal(simd128.count, portable.count, pattern);
    return [portable.speed, simd128.speed, simd128.speed / portable.speed];
  });
  const columns = [0, 1, 2].map((i) => median(rounds.map((round) => round[i])).toFixed(1));
  console.log(`| ${[m, k, ...columns].join(" | ")} |`);
}
