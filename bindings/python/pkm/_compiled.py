"""Queries compiled by the C library for one type of symbol."""

from collections.abc import Sequence, Set
from typing import Any

import numpy as np

from ._c import address, check, constant, ffi, lib
from ._packed import Packed, as_packed, dna_classes
from ._query import STRANDS, Query
from ._symbols import Array, Symbols, integers

_FIELDS = [("position", "i8"), ("mismatches", "i4"), ("distance", "i8"), ("pattern", "i4")]
_MATCH, _STRANDED_MATCH = np.dtype(_FIELDS), np.dtype([*_FIELDS, ("strand", "i1")])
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

# Turns a class of one base into that base's code, as a digit.
_DIGITS = bytes.maketrans(b"\1\2\4\10", b"0123")


class Compiled:
    """Owns a `pkm_searcher`, in which each strand of a query is a query of its own."""

    def __init__(
        self, queries: Sequence[Query], symbols: Symbols, backend: int, algorithm: int
    ) -> None:
        origins = [
            (i, strand) for i, query in enumerate(queries) for strand in STRANDS[query.strand]
        ]
        self._origins = np.array(origins) if any(strand < 0 for _, strand in origins) else None

        # A struct does not keep alive what it points to, so `fields` must outlive the calls.
        fields = [_fields(queries[i], symbols, strand) for i, strand in origins]
        options = ffi.new("pkm_options *", (ffi.sizeof("pkm_options"), backend, algorithm))
        arguments = ffi.new("pkm_query[]", fields), len(fields), options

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
        results = np.empty(
            sum(map(len, batches)), _MATCH if self._origins is None else _STRANDED_MATCH
        )
        common, start = results if self._origins is None else results[_NAMES], 0
        for batch in batches:
            common[start : start + len(batch)] = batch
            start += len(batch)
        if self._origins is not None:
            results["pattern"], results["strand"] = self._origins[results["pattern"]].T
        return results


def _fields(query: Query, symbols: Symbols, strand: int) -> dict[str, Any]:
    """The fields of a `pkm_query`."""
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
        strict = bytearray(len(query.pattern))
        for position in query.strict:
            strict[position] = 1
        fields["strict"] = address(strict[::strand])
    return fields


def _pattern_fields(query: Query, symbols: Symbols, strand: int) -> dict[str, Any]:
    pattern: Any = query.pattern
    if query.model != "classes":
        model = constant("model", "PKM_MODEL_", str(query.model))
        return {"model": model, "pattern": as_packed(pattern, symbols)._fields}

    seq = {"len": len(pattern), "bits": symbols.bits, "flags": lib.PKM_SIGNED * symbols.signed}
    if isinstance(pattern, str):
        classes = dna_classes(pattern, symbols.bases, reverse=strand < 0)
        # Plain bases take the simpler model. Packed, they are a little-endian number in base 4.
        if (digits := classes.translate(_DIGITS)).isdigit():
            seq["data"] = address(int(digits[::-1], 4).to_bytes((len(digits) + 3) // 4, "little"))
            return {"model": lib.PKM_MODEL_EQUAL, "pattern": seq}
    else:
        classes = _class_table(pattern, symbols)
    return {"model": lib.PKM_MODEL_CLASSES, "pattern": seq, "classes": address(classes)}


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
