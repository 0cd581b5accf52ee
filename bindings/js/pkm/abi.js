// The constants and struct layouts of pkm.h on wasm32, where a pointer or a size_t takes 4 bytes.

export const STOPPED = 1;
export const SEQ_FLAGS = { msbFirst: 1, signed: 2 };
export const QUERY_FLAGS = { useWildcard: 1, useGamma: 2 };
export const DNA_REVERSE_COMPLEMENT = 512;
export const MODELS = { equal: 0, classes: 1, delta: 2, lessThan: 3, greaterThan: 4 };
export const ON_UNKNOWN = { mismatch: 0, match: 1, reject: 2 };
export const BACKENDS = { auto: 0, portable: 1, simd128: 128 };

// Each field's offset, and the size of the whole, in bytes.
export const SEQ = { data: 0, len: 8, offset: 16, bits: 24, flags: 28, unknown: 32, sizeof: 40 };
export const MATCH = { position: 0, distance: 8, mismatches: 16, pattern: 20, sizeof: 24 };
export const CURSOR = { position: 0, pattern: 8, sizeof: 16 };
export const OPTIONS = { size: 0, backend: 4, memoryKib: 12, sizeof: 16 };
export const QUERY = {
  size: 0,
  model: 4,
  pattern: 8,
  k: 48,
  flags: 52,
  wildcard: 56,
  onUnknown: 60,
  delta: 64,
  gamma: 72,
  classes: 84,
  strict: 88,
  sizeof: 96,
};

/** @typedef {(...args: number[]) => number} CFunction */

/**
 * What this package uses of pkm.wasm.
 *
 * @typedef {object} Exports
 * @property {WebAssembly.Memory} memory
 * @property {WebAssembly.Global} __heap_base
 * @property {CFunction} pkm_dna_classes
 * @property {CFunction} pkm_dna_pack
 * @property {CFunction} pkm_pack
 * @property {CFunction} pkm_search_collect
 * @property {CFunction} pkm_search_count
 * @property {CFunction} pkm_searcher_backend
 * @property {CFunction} pkm_searcher_check
 * @property {CFunction} pkm_searcher_init
 * @property {CFunction} pkm_searcher_size
 * @property {CFunction} pkm_status_message
 * @property {CFunction} pkm_version
 */
