"""Queries compiled by the C library for one type of symbol."""

from collections.abc import Sequence, Set
from typing import Any

import numpy as np

from ._c import address, check, constant, ffi, lib
from ._packed import Packed, as_packed, dna_classes, pack_as
from ._query import STRANDS, Query
from ._symbols import Array, Symbols, integers

_FIELDS = [("position", "i8"), ("mismatches", "i4"), ("distance", "i8"), ("pattern", "i4")]
_NAMES = [name for name, _ in _FIELDS]
_C_MATCH = np.dtype(
    {
        "names": _NAMES,
        "formats": [kind for _, kind in _FIELDS],
        "offsets": [ffi.offsetof("pkm_match", name) for name in _NAMES],
        "itemsize": ffi.sizeof("pkm_match"),
    }
)

# Matches are collected in batches that grow, so that few matches cost little memory and many cost
# few calls.
_FIRST_BATCH, _LARGEST_BATCH = 1 << 12, 1 << 20

# A larger k, delta or gamma means the same as these.
_MAX_U32, _MAX_U64 = 2**32 - 1, 2**64 - 1

# For a class of one base, that base's code; for other classes 255.
_ONLY_BASE = bytes({1: 0, 2: 1, 4: 2, 8: 3}.get(bits, 255) for bits in range(256))


class Compiled:
    """Owns a `pkm_searcher`, in which each strand of a query is a query of its own."""

    def __init__(
        self, queries: Sequence[Query], symbols: Symbols, backend: int, algorithm: int
    ) -> None:
        origins = [
            (i, strand) for i, query in enumerate(queries) for strand in STRANDS[query.strand]
        ]
        self._patterns, self._strands = np.array(origins).T
        self._stranded = bool((self._strands < 0).any())
        self.dtype = np.dtype([*_FIELDS, ("strand", "i1")] if self._stranded else _FIELDS)

        # A struct does not keep alive what it points to, so `fields` must outlive the calls.
        fields = [_fields(queries[i], symbols, strand) for i, strand in origins]
        structs = [each | {"pattern": each["pattern"]._seq[0]} for each in fields]
        options = ffi.new("pkm_options *", (ffi.sizeof("pkm_options"), backend, algorithm))
        arguments = ffi.new("pkm_query[]", structs), len(structs), options

        size = ffi.new("size_t *")
        if lib.pkm_searcher_size(*arguments, size) < 0:
            refused = ffi.new("size_t *")
            status = lib.pkm_searcher_check(*arguments, refused)
            check(
                status, f"pattern {origins[refused[0]][0]}: " if refused[0] < len(origins) else ""
            )
        self._memory = ffi.new("uint64_t[]", (size[0] + 7) // 8)
        handle = ffi.new("pkm_searcher **")
        check(lib.pkm_searcher_init(self._memory, size[0], *arguments, handle))
        self._handle = handle[0]

    def search(self, text: Packed) -> Array:
        cursor, found = ffi.new("pkm_cursor *"), ffi.new("size_t *")
        batches, capacity, status = [], _FIRST_BATCH, lib.PKM_STOPPED
        while status == lib.PKM_STOPPED:
            batch = np.empty(capacity, _C_MATCH)
            outputs = address(batch, "pkm_match[]"), capacity, found
            status = check(lib.pkm_search_collect(self._handle, text._seq, cursor, *outputs))
            batches.append(batch[: found[0]])
            capacity = min(4 * capacity, _LARGEST_BATCH)
        return self._results(batches)

    def count(self, text: Packed) -> int:
        count = ffi.new("uint64_t *")
        check(lib.pkm_search_count(self._handle, text._seq, count))
        return int(count[0])

    def best(self, text: Packed) -> np.void | None:
        match, found = ffi.new("pkm_match *"), ffi.new("size_t *")
        check(lib.pkm_search_best(self._handle, text._seq, match, found))
        return self._results([np.frombuffer(ffi.buffer(match), _C_MATCH)])[0] if found[0] else None

    def _results(self, batches: list[Array]) -> Array:
        results = np.empty(sum(map(len, batches)), self.dtype)
        common, start = results[_NAMES] if self._stranded else results, 0
        for batch in batches:
            common[start : start + len(batch)] = batch
            start += len(batch)
        if self._stranded:
            results["strand"] = self._strands[results["pattern"]]
            results["pattern"] = self._patterns[results["pattern"]]
        return results


def _fields(query: Query, symbols: Symbols, strand: int) -> dict[str, Any]:
    """The fields of a `pkm_query`, with the pattern still as a `Packed`."""
    fields = _pattern_fields(query, symbols, strand) | {
        "size": ffi.sizeof("pkm_query"),
        "k": min(query.k, _MAX_U32),
        "on_unknown": constant("on_unknown", "PKM_UNKNOWN_", query.on_unknown),
        "flags": lib.PKM_GAMMA_SKIPS_MISMATCHES if query.gamma_skips_mismatches else 0,
    }
    if query.gamma is not None:
        fields["flags"] |= lib.PKM_USE_GAMMA
        fields["gamma"] = min(query.gamma, _MAX_U64)
        fields["delta"] = _MAX_U32 if query.delta is None else 0
    if isinstance(query.delta, int):
        fields["delta"] = min(query.delta, _MAX_U32)
    elif query.delta is not None:
        fields["deltas"] = ffi.new("uint32_t[]", [min(each, _MAX_U32) for each in query.delta])
    if query.wildcard is not None:
        fields["flags"] |= lib.PKM_USE_WILDCARD
        fields["wildcard"] = int(_raw_bits([query.wildcard], symbols, "the wildcard")[0])
    if isinstance(query.strict, tuple) and query.strict:
        strict = np.zeros(len(query.pattern), np.uint8)
        strict[list(query.strict)] = 1
        fields["strict"] = address(strict[::strand].copy())
    return fields


def _pattern_fields(query: Query, symbols: Symbols, strand: int) -> dict[str, Any]:
    pattern: Any = query.pattern
    if query.model != "classes":
        model = constant("model", "PKM_MODEL_", str(query.model))
        return {"model": model, "pattern": as_packed(pattern, symbols)}

    if isinstance(pattern, str):
        classes = dna_classes(pattern, symbols.bases, reverse=strand < 0)
        # Plain bases take the simpler model.
        if 255 not in (codes := classes.translate(_ONLY_BASE)):
            return {"model": lib.PKM_MODEL_EQUAL, "pattern": pack_as(symbols, integers(codes))}
    else:
        classes = _class_table(pattern, symbols)
    # This model reads the pattern's length and type, but not its symbols.
    blank = Packed(bytes(len(pattern)), length=len(pattern), **symbols._asdict())
    return {"model": lib.PKM_MODEL_CLASSES, "pattern": blank, "classes": address(classes)}


def _class_table(sets: Sequence[Set[int]], symbols: Symbols) -> bytes:
    if symbols.bits > 8:
        raise ValueError(f"sets need symbols of at most 8 bits, not {symbols.bits}")
    members = np.zeros((len(sets), 1 << symbols.bits), bool)
    for row, each in zip(members, sets, strict=True):
        row[_raw_bits(list(each), symbols, "value")] = True
    return np.packbits(members, axis=1, bitorder="little").tobytes()


def _raw_bits(values: Sequence[object], symbols: Symbols, name: str) -> Array:
    array = integers(values)
    symbols.check(array, name)
    return array & (1 << symbols.bits) - 1
