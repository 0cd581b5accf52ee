// pkm.wasm itself, as an embedder without the package sees it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { MATCH, SEQ, STOPPED } from "../pkm/abi.js";
import { Pkm } from "../pkm/index.js";
import { Library } from "../pkm/library.js";
import { toPacked, writeSeq } from "../pkm/symbols.js";
import { Dice } from "./oracle.js";

/** @import { CFunction, Exports } from "../pkm/abi.js" */

/** @param {string} path */
const read = (path) => readFileSync(new URL(path, import.meta.url));
const module = new WebAssembly.Module(read("../pkm/pkm.wasm"));

test("it exports every function of the header and no other, and imports nothing", () => {
  const header = read("../../../include/pkm.h").toString();
  const declared = [...header.matchAll(/^\w[\w ]* \*?(pkm_\w+)\(/gm)].map((found) => found[1]);
  const functions = WebAssembly.Module.exports(module).filter(({ kind }) => kind === "function");
  assert.deepEqual(functions.map(({ name }) => name).sort(), declared.sort());
  assert.deepEqual(WebAssembly.Module.imports(module), []);
});

test("the package has the library's version", () => {
  const { version } = JSON.parse(read("../package.json").toString());
  assert.equal(new Pkm(new WebAssembly.Instance(module)).version, version);
});

test("a reporter can be added to the table of functions", () => {
  // A table takes only WebAssembly's functions, so JavaScript's go through a module:
  // (module (func (export "f") (import "m" "f") (param i32 i32) (result i32)))
  const sections = [
    "0061736d01000000",
    "01070160027f7f017f",
    "020701016d01660000",
    "07050101660000",
  ];
  const adapter = new WebAssembly.Module(Buffer.from(sections.join(""), "hex"));
  const instance = new WebAssembly.Instance(module);
  const library = new Library(instance);
  /** @type {number[]} */
  const positions = [];
  /** @type {CFunction} */
  const f = (limit, match) => Number(positions.push(library.u64(match + MATCH.position)) === limit);
  const table = /** @type {WebAssembly.Table} */ (instance.exports.__indirect_function_table);
  const reporter = table.grow(1, new WebAssembly.Instance(adapter, { m: { f } }).exports.f);

  const search = /** @type {CFunction} */ (instance.exports.pkm_search_mismatches);
  const status = library.withScratch((allocate) => {
    const [text, pattern] = [SEQ.sizeof, SEQ.sizeof].map(allocate);
    writeSeq(library, allocate, text, toPacked(library, "ACGTTACCTTAGCT"));
    writeSeq(library, allocate, pattern, toPacked(library, "ACGT"));
    return search(text, pattern, 2, reporter, 3);
  });
  assert.deepEqual([status, positions], [STOPPED, [0, 5, 6]]);
});

test("memory is reused, after errors and dropped iterators too", () => {
  const instance = new WebAssembly.Instance(module);
  const { memory } = /** @type {Exports} */ (instance.exports);
  const pkm = new Pkm(instance);
  const text = pkm.dna(new Dice(1).letters(100_000));
  const round = () => {
    const searcher = pkm.searcher(["ACGT", "GATTACA"], { k: 1 });
    searcher.matches(text).next();
    assert.throws(() => pkm.search(text, ["ACGT", "?"]));
    searcher.free();
  };
  round();
  const size = memory.buffer.byteLength;
  for (let i = 0; i < 500; i++) round();
  assert.equal(memory.buffer.byteLength, size);
});

test("a budget makes a large set take less memory, and changes no match", () => {
  const dice = new Dice(3);
  const guides = Array.from({ length: 3000 }, () => dice.letters(20));
  const [tight, roomy] = [0, undefined].map((budget) => {
    const instance = new WebAssembly.Instance(module);
    const matches = new Pkm(instance).search(guides[7] + guides[9], guides, {
      k: 4,
      memory: budget,
    });
    return { matches, bytes: /** @type {Exports} */ (instance.exports).memory.buffer.byteLength };
  });
  assert.ok(tight.bytes < roomy.bytes, `${tight.bytes} bytes, and ${roomy.bytes} with no budget`);
  assert.ok(roomy.matches.length >= 2);
  assert.deepEqual(tight.matches, roomy.matches);
});

test("searchers that come and go in any order keep their own memory", () => {
  const pkm = new Pkm(new WebAssembly.Instance(module));
  const dice = new Dice(2);
  const make = () => {
    const letters = dice.letters(20 + dice.below(3000));
    return { letters, searcher: pkm.searcher(letters) };
  };
  const live = Array.from({ length: 30 }, make);
  for (let i = 0; i < 300; i++) {
    const slot = dice.below(live.length);
    assert.equal(live[slot].searcher.count(live[slot].letters), 1);
    live[slot].searcher.free();
    live[slot] = make();
  }
});

test("memory that cannot be had is an error, after which the library still works", () => {
  const library = new Library(new WebAssembly.Instance(module));
  assert.throws(() => library.allocate(2 ** 32), /pkm needs \d+ MiB of memory/);
  assert.equal(toPacked(library, "ACGT").data[0], 0b11100100);
});
