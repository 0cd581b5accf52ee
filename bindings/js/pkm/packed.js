import { integer, onlyOptions } from "./check.js";

/**
 * @typedef {object} Format
 * @property {number} bits Per symbol, 1 to 32.
 * @property {boolean} [signed] Symbols are two's complement.
 * @property {boolean} [msbFirst] Bits count from each byte's highest.
 */

/**
 * @typedef {object} Extent
 * @property {number} [length] Symbols in the view; by default all that `data` holds.
 * @property {number} [offset] Symbols to skip at the start of `data` and of `unknown`.
 * @property {Uint8Array | null} [unknown] One bit a symbol, in the bit order of `data`. A set bit
 *   marks a symbol of a text as unknown, and one of a pattern as wild.
 */

/** A view of symbols that are packed with no gaps. Nothing is copied. */
export class Packed {
  /**
   * @param {Uint8Array} data
   * @param {Format & Extent} options
   */
  constructor(data, options) {
    onlyOptions(options, ["bits", "signed", "msbFirst", "length", "offset", "unknown"]);
    const { bits, signed = false, msbFirst = false, offset = 0, unknown = null } = options;
    if (!(data instanceof Uint8Array && (unknown === null || unknown instanceof Uint8Array))) {
      throw new TypeError("packed data and its unknown mask must each be a Uint8Array");
    }
    /** @readonly */ this.data = data;
    /** @readonly */ this.unknown = unknown;
    /** @readonly */ this.signed = signed;
    /** @readonly */ this.msbFirst = msbFirst;
    /** @readonly */ this.bits = integer("bits", bits, 1, 32);
    const room = Math.floor((data.length * 8) / bits);
    /** @readonly */ this.offset = integer("offset", offset, 0, room);
    /** @readonly */
    this.length = integer("length", options.length ?? room - offset, 0, room - offset);
    if (unknown && unknown.length * 8 < offset + this.length) {
      throw new RangeError("the unknown mask is shorter than the symbols");
    }
    Object.freeze(this);
  }
}
