import assert from "node:assert/strict";
import { test } from "node:test";
import { load, Packed } from "../pkm/index.js";

const pkm = await load();
const bytes = Uint8Array.of(1, 2, 3);
/** @type {(value: unknown) => never} Gets a wrong argument past the type checker. */
const wrong = (value) => /** @type {never} */ (value);

/** @type {[() => unknown, RegExp][]} */
const refusals = [
  [() => pkm.search("ACGT", "AC", { k: -1 }), /RangeError: k must be an integer from 0/],
  [() => pkm.search("ACGT", "AC", { k: 1.5 }), /k must be an integer .* not 1.5/],
  [() => pkm.search("ACGT", "AC", { k: 2 ** 32 }), /k must be an integer .* not 4294967296/],
  [() => pkm.search("ACGT", "AC", { k: wrong("1") }), /TypeError: k must be a number/],
  [() => pkm.search("ACGT", "AC", wrong(1)), /options must be an object/],
  [() => pkm.search("ACGT", "AC", wrong({ K: 1 })), /no option K/],
  [() => pkm.search("ACGT", wrong({ pattern: "AC", kk: 1 })), /no option kk/],
  [() => pkm.search("ACGT", "AC", { strand: wrong("toString") }), /strand must be one of/],
  [() => pkm.search("ACGT", "AC", { strict: [2] }), /strict index .* from 0 to 1, not 2/],
  [() => pkm.search("ACGT", "AC", { delta: 1 }), /DNA, which takes no delta/],
  [() => pkm.search("ACGT", ["AC", "A-C"], { strand: "reverse" }), /pattern 1, "-" at index 1/],
  [() => pkm.search("ACGT", ["AC", ""], { strand: "both" }), /PkmError: pattern 1: /],
  [() => pkm.search("ACGT", []), /PkmError: patterns: /],
  [() => pkm.search("ACé", "AC"), /PkmError: "é" at index 2: /],
  [() => pkm.dna(`${"A".repeat(200_000)}\n`), /"\\n" at index 200000/],
  [() => pkm.dna(wrong([65])), /a string or a Uint8Array/],
  [() => pkm.search(new Uint8Array(0), "AC"), /PkmError: .*(width|bits)/],
  [() => pkm.search(bytes, Int8Array.of(1)), /PkmError: .*sign/i],
  [() => pkm.search(bytes, wrong([1, 2])), /typed array of integers/],
  [() => pkm.search(wrong(Float32Array.of(1)), bytes), /typed array of integers/],
  [() => pkm.search(bytes, bytes, { strand: "both" }), /only a string of DNA/],
  [() => pkm.search(bytes, bytes, { wildcard: 256 }), /wildcard .* from 0 to 255/],
  [() => pkm.search(bytes, bytes, { model: "lessThan", delta: 1 }), /cannot be combined/],
  [() => [...pkm.searcher(bytes).matches(bytes, { end: 4 })], /end .* from 0 to 3/],
  [() => pkm.pack([8], { bits: 4, signed: true }), /from -8 to 7, not 8/],
  [() => pkm.pack([1], { bits: 33 }), /bits .* from 1 to 32/],
  [() => new Packed(bytes, { bits: 4, offset: 1, length: 6 }), /length .* from 0 to 5/],
  [() => new Packed(bytes, { bits: 1, unknown: Uint8Array.of(0) }), /mask is shorter/],
];

for (const [call, message] of refusals) {
  test(`refuses ${call}`, () => assert.throws(call, message));
}

test("refuses a buffer that was sent elsewhere", () => {
  const data = new Uint8Array(8);
  const text = new Packed(data, { bits: 8 });
  structuredClone(data, { transfer: [data.buffer] });
  assert.throws(() => pkm.search(text, bytes), /detached/);
});

test("a freed searcher is refused, and freeing it again harms no other", () => {
  const first = pkm.searcher("ACGT");
  first.free();
  const second = pkm.searcher("TTTT");
  first.free();
  assert.throws(() => first.search("ACGT"), /freed/);
  assert.equal(second.count("TTTTT"), 2);
});

test("load says what is missing", async () => {
  await assert.rejects(load(new URL("absent.wasm", import.meta.url)), /absent\.wasm/);
});
