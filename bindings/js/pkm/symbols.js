// Turns what callers give as text into packed symbols, and those into a pkm_seq.

import { SEQ, SEQ_FLAGS } from "./abi.js";
import { integer, onlyOptions } from "./check.js";
import { Packed } from "./packed.js";

/** @import { Allocate, Library } from "./library.js" */
/** @import { Format } from "./packed.js" */
/**
 * A string is DNA. An array's symbols have the width and sign of its type.
 *
 * @typedef {string | Packed | Uint8Array | Uint8ClampedArray | Uint16Array | Uint32Array
 *   | Int8Array | Int16Array | Int32Array} Symbols
 */

/**
 * How much goes through WebAssembly's memory at a time, which never shrinks. It fits a core's own
 * cache, and is a multiple of 8, so that a piece of any width ends on a byte.
 */
export const PIECE_BYTES = 1 << 17;

const UNSIGNED = [Uint8Array, Uint8ClampedArray, Uint16Array, Uint32Array];
const SIGNED = [Int8Array, Int16Array, Int32Array];

/** @param {Format} format */
function flagsOf({ msbFirst, signed }) {
  return (msbFirst ? SEQ_FLAGS.msbFirst : 0) | (signed ? SEQ_FLAGS.signed : 0);
}

/**
 * @param {Library} library
 * @param {Symbols} symbols
 * @returns {Packed}
 */
export function toPacked(library, symbols) {
  if (symbols instanceof Packed) return symbols;
  if (typeof symbols === "string") return packDna(library, symbols);
  const signed = SIGNED.some((type) => symbols instanceof type);
  if (!signed && !UNSIGNED.some((type) => symbols instanceof type)) {
    throw new TypeError("symbols must be a string of DNA, a Packed, or a typed array of integers");
  }
  const bytes = new Uint8Array(symbols.buffer, symbols.byteOffset, symbols.byteLength);
  return new Packed(bytes, { bits: symbols.BYTES_PER_ELEMENT * 8, signed });
}

/**
 * Names the letter that the library refused. All before it are ASCII, so bytes count letters.
 *
 * @param {string | Uint8Array} letters
 * @param {number} index
 */
export function letterAt(letters, index) {
  const code = typeof letters === "string" ? letters.codePointAt(index) : letters[index];
  return `${JSON.stringify(String.fromCodePoint(code ?? 0))} at index ${index}`;
}

/**
 * @param {Library} library
 * @param {string | Uint8Array} letters
 * @returns {Packed}
 */
export function packDna(library, letters) {
  const ascii = typeof letters === "string" ? new TextEncoder().encode(letters) : letters;
  if (!(ascii instanceof Uint8Array)) throw new TypeError("DNA must be a string or a Uint8Array");
  const data = new Uint8Array(Math.ceil(ascii.length / 4));
  const unknown = new Uint8Array(Math.ceil(ascii.length / 8));
  for (let start = 0; start < ascii.length; start += PIECE_BYTES) {
    const piece = ascii.subarray(start, start + PIECE_BYTES);
    const [size, maskSize] = [Math.ceil(piece.length / 4), Math.ceil(piece.length / 8)];
    library.withScratch((allocate) => {
      const [bases, mask, refused] = [size, maskSize, 4].map(allocate);
      const input = library.copy(allocate, piece);
      library.check(
        library.c.pkm_dna_pack(input, piece.length, 0, bases, size, mask, maskSize, refused),
        () => letterAt(letters, start + library.u32(refused)),
      );
      data.set(library.bytes(bases, size), start / 4);
      unknown.set(library.bytes(mask, maskSize), start / 8);
    });
  }
  // A text with no mask is searched faster.
  const masked = unknown.some((byte) => byte !== 0);
  return new Packed(data, { bits: 2, length: ascii.length, unknown: masked ? unknown : null });
}

/**
 * The values that a symbol can have.
 *
 * @param {Format} format
 * @returns {[min: number, max: number]}
 */
export function rangeOf({ bits, signed }) {
  return signed ? [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1] : [0, 2 ** bits - 1];
}

/**
 * @param {Library} library
 * @param {ArrayLike<number>} values
 * @param {Format} format
 * @returns {Packed}
 */
export function pack(library, values, format) {
  onlyOptions(format, ["bits", "signed", "msbFirst"]);
  const bits = integer("bits", format.bits, 1, 32);
  const length = integer("values.length", values.length);
  const [min, max] = rangeOf(format);
  const data = new Uint8Array(Math.ceil((length * bits) / 8));
  for (let start = 0; start < length; start += PIECE_BYTES / 4) {
    const count = Math.min(PIECE_BYTES / 4, length - start);
    const size = Math.ceil((count * bits) / 8);
    library.withScratch((allocate) => {
      const [input, output] = [4 * count, size].map(allocate);
      for (let i = 0; i < count; i++) {
        library.setU32(input + 4 * i, integer("a value", values[start + i], min, max));
      }
      library.check(library.c.pkm_pack(input, count, bits, flagsOf(format), output, size, 0));
      data.set(library.bytes(output, size), (start * bits) / 8);
    });
  }
  return new Packed(data, { ...format, length });
}

/**
 * Copies symbols `start` to `end` into memory, and describes them in the pkm_seq at `seq`.
 *
 * @param {Library} library
 * @param {Allocate} allocate
 * @param {number} seq
 * @param {Packed} packed
 */
export function writeSeq(library, allocate, seq, packed, start = 0, end = packed.length) {
  // Every eighth symbol starts a byte of both the data and the mask.
  const offset = (packed.offset + start) % 8;
  const first = packed.offset + start - offset;
  /** @type {(bytes: Uint8Array, bits: number) => number} */
  const copy = (bytes, bits) => {
    const size = Math.ceil(((packed.offset + end) * bits) / 8);
    if (bytes.length < size) throw new RangeError("the buffer of a Packed was detached or shrunk");
    return library.copy(allocate, bytes.subarray((first * bits) / 8, size));
  };
  library.setU32(seq + SEQ.data, copy(packed.data, packed.bits));
  library.setU64(seq + SEQ.len, end - start);
  library.setU64(seq + SEQ.offset, offset);
  library.setU32(seq + SEQ.bits, packed.bits);
  library.setU32(seq + SEQ.flags, flagsOf(packed));
  library.setU32(seq + SEQ.unknown, packed.unknown ? copy(packed.unknown, 1) : 0);
}
