// Every back end against brute force.

import assert from "node:assert/strict";
import { test } from "node:test";
import { BACKENDS } from "../pkm/abi.js";
import { load } from "../pkm/index.js";
import { PIECE_BYTES, rangeOf } from "../pkm/symbols.js";
import { bruteForce, bruteForceDna, Dice, packByBits } from "./oracle.js";

/** @import { Match, Pattern, Symbols } from "../pkm/index.js" */
/** @import { Rules } from "../pkm/query.js" */

const pkm = await load();
const backends = /** @type {(keyof typeof BACKENDS)[]} */ (Object.keys(BACKENDS));
const CASES = Number(process.env.PKM_CASES ?? 400);

/**
 * @param {Match[]} expected
 * @param {Symbols} text
 * @param {Pattern[]} patterns
 * @param {Rules} rules
 * @param {string} label
 */
function assertFinds(expected, text, patterns, rules, label) {
  for (const backend of backends.filter((name) => name !== "auto")) {
    const searcher = pkm.searcher(patterns, { ...rules, backend });
    assert.equal(searcher.backend, backend);
    assert.deepEqual(searcher.search(text), expected, `${label} on ${backend}`);
    assert.equal(searcher.count(text), expected.length, `${label} on ${backend}`);
    searcher.free();
  }
}

/**
 * Runs seeded cases, most of which must have a match.
 *
 * @param {(dice: Dice, label: string) => Match[]} check
 */
function forEachSeed(check) {
  const seeds = Array.from({ length: CASES }, (_, seed) => seed);
  const fruitful = seeds.filter((seed) => check(new Dice(seed), `seed ${seed}`).length > 0);
  assert.ok(fruitful.length > CASES / 2, `only ${fruitful.length} cases had a match`);
}

/**
 * A part of `text` with a few symbols replaced.
 *
 * @template T
 * @param {Dice} dice
 * @param {T[]} text
 * @param {() => T} other
 */
function mutatedPart(dice, text, other) {
  const length = Math.min(text.length, 1 + dice.below(dice.pick([8, 24, 24, 70, 300])));
  const start = dice.below(text.length - length + 1);
  const part = text.slice(start, start + length);
  for (let left = dice.below(4); left > 0; left--) part[dice.below(length)] = other();
  return part;
}

/** @param {Dice} dice */
const anyK = (dice) => dice.pick([0, 1, 2, 3, 3, 4, 6, 9, 20]);
/** @param {Dice} dice */
const anyOnUnknown = (dice) => dice.pick(["mismatch", "match", "reject"]);
/** @param {Dice} dice */
const anyLength = (dice) => 1 + dice.below(dice.pick([40, 600, 9000]));

test("the default back end is simd128", () => {
  assert.equal(pkm.searcher("GATTACA").backend, "simd128");
});

test("symbols of every width, in every model", () => {
  forEachSeed((dice, label) => {
    const bits = dice.pick([1, 2, 4, 8, 16, 1 + dice.below(32), 1 + dice.below(32)]);
    const format = { bits, signed: dice.below(3) === 0, msbFirst: dice.below(2) === 0 };
    const [min, max] = rangeOf(format);
    const spread = Math.min(max - min + 1, dice.pick([3, 20, Infinity]));
    const low = min + dice.below(max - min + 2 - spread);
    const value = () => low + dice.below(spread);
    const masked = dice.below(4) === 0;
    const symbol = () => (masked && dice.below(30) === 0 ? null : value());
    const text = Array.from({ length: anyLength(dice) }, symbol);

    const queries = Array.from({ length: dice.pick([1, 1, 1, 3]) }, (_, pattern) => {
      const positions = mutatedPart(dice, text, symbol);
      /** @type {Rules} */
      const rules = {
        k: anyK(dice),
        onUnknown: anyOnUnknown(dice),
        ...dice.pick([{}, {}, { strict: [dice.below(positions.length)] }, { wildcard: value() }]),
        ...dice.pick([
          {},
          {},
          {},
          { delta: dice.below(spread / 2) },
          { gamma: dice.below(3 * spread) },
          { delta: dice.below(spread / 2), gamma: dice.below(3 * spread) },
          { model: dice.pick(["lessThan", "greaterThan"]) },
        ]),
      };
      return { positions, rules, pattern, strand: /** @type {const} */ (1) };
    });
    const patterns = queries.map(({ positions, rules }) => ({
      pattern: packByBits(positions, { ...format, msbFirst: dice.below(2) === 0 }, dice.below(11)),
      ...rules,
    }));
    const expected = bruteForce(text, queries);
    assertFinds(expected, packByBits(text, format, dice.below(11)), patterns, {}, label);
    return expected;
  });
});

test("DNA, with IUPAC codes and strands", () => {
  forEachSeed((dice, label) => {
    const alphabet = dice.pick(["ACGT", "ACGT", "AAAAAAAT", `${"ACGTacgu".repeat(9)}NR`]);
    const text = dice.letters(anyLength(dice), alphabet);
    const codes = dice.pick(["ACGT", "ACGTRYSWKMBDHVNn"]);
    const patterns = Array.from({ length: dice.pick([1, 1, 2, 5]) }, () =>
      mutatedPart(dice, [...text], () => dice.pick(codes)).join(""),
    );
    const strand = dice.pick(["forward", "forward", "both", "both", "reverse"]);
    const strict = dice.pick([[], [], [0]]);
    const rules = { k: anyK(dice), onUnknown: anyOnUnknown(dice), strand, strict };
    const expected = bruteForceDna(text, patterns, rules);
    assertFinds(expected, text, patterns, rules, label);
    return expected;
  });
});

test("a large set of guides with a strict PAM", () => {
  const dice = new Dice(1);
  const text = dice.letters(12_000);
  const sites = [...text.matchAll(/.{21}GG/g)].slice(0, 200);
  const guides = sites.map(([site]) => `${dice.letters(2)}${site.slice(2, 20)}NGG`);
  /** @type {Rules} */
  const rules = { k: 3, strand: "both", strict: [21, 22] };
  const expected = bruteForceDna(text, guides, rules);
  assert.ok(expected.length >= 200);
  assertFinds(expected, text, guides, rules, "guides");
});

test("no match is lost or repeated where the text is cut into pieces", () => {
  const piece = PIECE_BYTES * 4;
  const text = new Dice(2).letters(piece + 999, `${"ACGT".repeat(50)}N`);
  // The short ones match in the long one's overhang, and so often that they fill many batches.
  const patterns = [text.slice(piece - 1, piece + 299), "ACGT", text.slice(piece, piece + 9)];
  const expected = bruteForceDna(text, patterns, { k: 1 });
  assert.ok(expected.some(({ position, pattern }) => position === piece - 1 && pattern === 0));
  assertFinds(expected, pkm.dna(text), patterns, { k: 1 }, "pieces");
});

test("adjacent ranges, searched in turns, make up the whole", () => {
  const text = pkm.dna(new Dice(3).letters(9000));
  const searcher = pkm.searcher(["AC", "GATTACA"], { k: 1, strand: "both" });
  const ranges = [{ end: 4001 }, { start: 4001, end: 4001 }, { start: 4001 }];
  const iterators = ranges.map((range) => searcher.matches(text, range));
  const firsts = iterators.map((iterator) => iterator.next().value ?? []);
  const joined = iterators.flatMap((iterator, i) => [firsts[i], ...iterator].flat());
  assert.deepEqual(joined, searcher.search(text));
});

test("pack agrees with packing a bit at a time", () => {
  const dice = new Dice(4);
  for (let bits = 1; bits <= 32; bits++) {
    const format = { bits, signed: bits % 2 === 0, msbFirst: bits % 3 === 0 };
    const [min, max] = rangeOf(format);
    const random = () => min + dice.below(max - min + 1);
    const values = [min, max, ...Array.from({ length: bits === 13 ? PIECE_BYTES : 50 }, random)];
    assert.deepEqual(pkm.pack(values, format), packByBits(values, format));
  }
});

test("a typed array has its type's width and sign, and may be a part of a buffer", () => {
  for (const Type of [Uint8Array, Uint16Array, Uint32Array, Int8Array, Int16Array, Int32Array]) {
    const text = Type.of(9, 9, -1, 5, 0, 5).subarray(2);
    const found = pkm.search(text, Type.of(0, 5), { delta: 1 }).map((match) => match.position);
    assert.deepEqual(found, Type.name.startsWith("Int") ? [0, 2] : [2], Type.name);
  }
});
