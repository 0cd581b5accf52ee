"""Queries compiled by the C library for one type of symbol."""

from collections.abc import Callable, Sequence, Set
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ._c import address, check, constant, ffi, lib
from ._errors import blame
from ._matches import C_MATCH, C_RECORD_MATCH, Origins
from ._packed import Packed, as_packed, dna_classes, pack_as
from ._query import Query
from ._symbols import Array, Symbols, integers, natural

# Matches are collected in batches that grow, so that few matches cost little memory and many cost
# few calls.
_FIRST_BATCH, _LARGEST_BATCH = 1 << 12, 1 << 20

# A larger k, delta or gamma means the same as these.
_MAX_U32, _MAX_U64 = 2**32 - 1, 2**64 - 1

# Turns a class of one base into that base's code, as a digit.
_DIGITS = bytes.maketrans(b"\1\2\4\10", b"0123")

# Flipping each bit turns the order of symbols round.
_INVERTED_MODELS = {"less_than": "greater_than", "greater_than": "less_than"}


class Options(NamedTuple):
    """The fields of a `pkm_options`."""

    backend: int
    algorithm: int
    memory_kib: int


def kibibytes(memory: int | None) -> int:
    """A budget as `pkm_options` holds it, in which 0 asks for the default."""
    return 0 if memory is None else min(max(natural("memory", memory) // 1024, 1), _MAX_U32)


class Compiled:
    """Owns a `pkm_searcher`. Its searches give matches as the C library does."""

    def __init__(
        self, queries: Sequence[Query], origins: Origins, symbols: Symbols, options: Options
    ) -> None:
        # A struct does not keep alive what it points to, so `fields` must outlive the calls.
        fields = []
        for index, sign in origins.pairs:
            try:
                fields.append(_fields(queries[index], symbols, sign))
            except ValueError as error:
                if len(queries) > 1:
                    blame(error, f"pattern {index}")
                raise
        c_options = ffi.new(
            "pkm_options *", {"size": ffi.sizeof("pkm_options")} | options._asdict()
        )
        arguments = ffi.new("pkm_query[]", fields), len(fields), c_options

        size = ffi.new("size_t *")
        if lib.pkm_searcher_size(*arguments, size) < 0:
            refused = ffi.new("size_t *")
            status = lib.pkm_searcher_check(*arguments, refused)
            is_one = refused[0] < len(fields)
            check(status, f"pattern {origins.pairs[refused[0]][0]}: " if is_one else "")
        try:
            self._memory = ffi.new("uint64_t[]", (size[0] + 7) // 8)
        except MemoryError:
            raise MemoryError(
                f"cannot allocate {size[0] / 2**20:,.0f} MiB for the searcher: give a smaller "
                "budget as `memory`, or fewer patterns"
            ) from None
        handle = ffi.new("pkm_searcher **")
        check(lib.pkm_searcher_init(self._memory, size[0], *arguments, handle))
        self._handle = handle[0]
        self.nbytes = int(size[0])

    def search(self, text: Packed) -> list[Array]:
        call = partial(lib.pkm_search_collect, self._handle, text._seq)
        return _collect(call, C_MATCH, "pkm_match[]")

    def search_records(self, text: Packed, bounds: Array) -> list[Array]:
        records = address(bounds, "pkm_record[]")
        call = partial(lib.pkm_search_records, self._handle, text._seq, records, len(bounds))
        return _collect(call, C_RECORD_MATCH, "pkm_record_match[]")

    def count(self, text: Packed) -> int:
        count = ffi.new("uint64_t *")
        check(lib.pkm_search_count(self._handle, text._seq, count))
        return int(count[0])

    def best(self, text: Packed) -> Array:
        return _at_most(1, partial(lib.pkm_search_best, self._handle, text._seq))

    def best_and_rival(self, text: Packed, groups: Array) -> Array:
        numbers = address(groups, "uint32_t[]")
        return _at_most(2, partial(lib.pkm_search_best_and_rival, self._handle, text._seq, numbers))


def _collect(call: Callable[..., int], dtype: np.dtype[Any], ctype: str) -> list[Array]:
    """Repeats `call(cursor, matches, capacity, found)` until it has given all matches."""
    cursor, found = ffi.new("pkm_cursor *"), ffi.new("size_t *")
    batches: list[Array] = []
    capacity = _FIRST_BATCH
    while True:
        batch = np.empty(capacity, dtype)
        if check(call(cursor, address(batch, ctype), capacity, found)) != lib.PKM_STOPPED:
            return [*batches, batch[: found[0]]]
        batches.append(batch)
        capacity = min(4 * capacity, _LARGEST_BATCH)


def _at_most(count: int, call: Callable[..., int]) -> Array:
    """What `call(matches, found)` finds."""
    matches, found = np.empty(count, C_MATCH), ffi.new("size_t *")
    check(call(address(matches, "pkm_match[]"), found))
    return matches[: found[0]]


def _fields(query: Query, symbols: Symbols, sign: int) -> dict[str, Any]:
    """The fields of a `pkm_query`. `sign` is -1 for the reverse strand or the inverted polarity."""
    if query.polarity != "normal" and symbols.bits != 1:
        raise TypeError(f"polarity needs symbols of 1 bit, not {symbols}; pkm.pack packs them")
    reverse = sign < 0 and query.strand != "forward"
    invert = sign < 0 and not reverse
    fields = _pattern_fields(query, symbols, reverse, invert) | {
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
        fields["wildcard"] = int(_raw_bits([query.wildcard], symbols, "the wildcard")[0]) ^ invert
    if isinstance(query.strict, tuple) and query.strict:
        strict = bytearray(len(query.pattern))
        for position in query.strict:
            strict[position] = 1
        fields["strict"] = address(strict[::-1] if reverse else strict)
    return fields


def _pattern_fields(query: Query, symbols: Symbols, reverse: bool, invert: bool) -> dict[str, Any]:
    pattern: Any = query.pattern
    if query.model != "classes":
        model = str(query.model)
        is_array = isinstance(pattern, np.ndarray)
        packed = pack_as(symbols, pattern) if is_array else as_packed(pattern, symbols)
        if invert:
            model = _INVERTED_MODELS.get(model, model)
            packed = pack_as(symbols, packed.unpack() ^ (-1 if symbols.signed else 1))
        return {"model": constant("model", "PKM_MODEL_", model), "pattern": packed._fields}

    seq = {"len": len(pattern), "bits": symbols.bits, "flags": lib.PKM_SIGNED * symbols.signed}
    if isinstance(pattern, str):
        classes = dna_classes(pattern, symbols.bases, reverse)
        # Plain bases take the simpler model. Packed, they are a little-endian number in base 4.
        if (digits := classes.translate(_DIGITS)).isdigit():
            seq["data"] = address(int(digits[::-1], 4).to_bytes((len(digits) + 3) // 4, "little"))
            return {"model": lib.PKM_MODEL_EQUAL, "pattern": seq}
    else:
        classes = _class_table(pattern, symbols, invert)
    return {"model": lib.PKM_MODEL_CLASSES, "pattern": seq, "classes": address(classes)}


def _class_table(sets: Sequence[Set[int]], symbols: Symbols, invert: bool) -> bytes:
    if symbols.bits > 8:
        raise ValueError(f"sets need symbols of at most 8 bits, not {symbols.bits}")
    members = np.zeros((len(sets), 1 << symbols.bits), bool)
    for row, each in zip(members, sets, strict=True):
        row[_raw_bits(list(each), symbols, "value") ^ invert] = True
    return np.packbits(members, axis=1, bitorder="little").tobytes()


def _raw_bits(values: Sequence[object], symbols: Symbols, name: str) -> Array:
    array = integers(values)
    symbols.check(array, name)
    return array & (1 << symbols.bits) - 1
