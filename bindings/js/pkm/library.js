// An instance of pkm.wasm. The library never allocates, so its memory is managed here.

import { PkmError } from "./error.js";

/** @import { Exports } from "./abi.js" */
/** @typedef {(size: number) => number} Allocate Gives the address of `size` zero bytes. */

const PAGE_BYTES = 65536;
/** Searchers and structs need 8; vectors load faster from 16. */
const ALIGNMENT = 16;

/** @param {number} size Rounded up, also from 0, so that no two blocks share an address. */
const aligned = (size) => Math.max(1, Math.ceil(size / ALIGNMENT)) * ALIGNMENT;

export class Library {
  /** @type {{start: number, end: number}[]} The blocks in use, in order of address. */
  #blocks = [];
  #view;

  /** @param {WebAssembly.Instance} instance */
  constructor(instance) {
    this.c = /** @type {Exports} */ (instance.exports);
    this.#view = new DataView(this.c.memory.buffer);
  }

  /**
   * A part of memory. Do not keep it across an allocation, which may detach it.
   *
   * @param {number} address
   * @param {number} size
   */
  bytes(address, size) {
    return new Uint8Array(this.#view.buffer, address, size);
  }

  /** @param {number} address Of a uint32_t, a size_t or a pointer. */
  u32(address) {
    return this.#view.getUint32(address, true);
  }

  /** @param {number} address Of a uint64_t below 2^53. */
  u64(address) {
    return this.u32(address) + this.u32(address + 4) * 2 ** 32;
  }

  /**
   * @param {number} address
   * @param {number} value
   */
  setU32(address, value) {
    this.#view.setUint32(address, value, true);
  }

  /**
   * @param {number} address
   * @param {number} value
   */
  setU64(address, value) {
    this.setU32(address, value % 2 ** 32);
    this.setU32(address + 4, Math.floor(value / 2 ** 32));
  }

  /** @param {number} address Of a C string. */
  string(address) {
    const rest = new Uint8Array(this.#view.buffer, address);
    return new TextDecoder().decode(rest.subarray(0, rest.indexOf(0)));
  }

  /**
   * @param {number} status
   * @param {() => string} [culprit] Names what was refused.
   * @returns {number} The status, unless it is an error.
   */
  check(status, culprit) {
    if (status >= 0) return status;
    const message = this.string(this.c.pkm_status_message(status));
    throw new PkmError(culprit ? `${culprit()}: ${message}` : message, status);
  }

  /**
   * Takes the first gap that is large enough. Its bytes may hold anything.
   *
   * @param {number} size
   * @returns {number} The address, for `free`.
   */
  allocate(size) {
    let start = aligned(this.c.__heap_base.value);
    let index = 0;
    for (const block of this.#blocks) {
      if (start + aligned(size) <= block.start) break;
      start = block.end;
      index++;
    }
    const end = start + aligned(size);
    if (end > this.#view.byteLength) this.#growTo(end);
    this.#blocks.splice(index, 0, { start, end });
    return start;
  }

  /** @param {number} address */
  free(address) {
    this.#blocks = this.#blocks.filter((block) => block.start !== address);
  }

  /**
   * Runs `work` with memory that is freed when it ends.
   *
   * @template T
   * @param {(allocate: Allocate) => T} work
   * @returns {T}
   */
  withScratch(work) {
    /** @type {number[]} */
    const blocks = [];
    let [next, room] = [0, 0];
    try {
      return work((size) => {
        const taken = aligned(size);
        // Small requests share a page, so that a large set of queries makes few blocks.
        if (taken > room) {
          room = Math.max(taken, PAGE_BYTES);
          next = this.allocate(room);
          blocks.push(next);
        }
        this.bytes(next, size).fill(0);
        next += taken;
        room -= taken;
        return next - taken;
      });
    } finally {
      for (const block of blocks) this.free(block);
    }
  }

  /**
   * @param {Allocate} allocate
   * @param {Uint8Array} bytes
   * @returns {number} The address of a copy.
   */
  copy(allocate, bytes) {
    const address = allocate(bytes.length);
    this.bytes(address, bytes.length).set(bytes);
    return address;
  }

  /** @param {number} size */
  #growTo(size) {
    try {
      this.c.memory.grow(Math.ceil((size - this.#view.byteLength) / PAGE_BYTES));
    } catch (cause) {
      const mebibytes = Math.ceil(size / 2 ** 20);
      throw new RangeError(`pkm needs ${mebibytes} MiB of memory, and cannot have it`, { cause });
    }
    this.#view = new DataView(this.c.memory.buffer);
  }
}
