"""Many short texts, joined into few long ones for `pkm_search_records`."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ._errors import blame
from ._lists import check_not_letters, check_order, is_single
from ._packed import Packed, as_packed, dna, join, pack_as
from ._symbols import Array, Symbols, is_biopython, str_of

# Records in a batch. That many short reads stay in the processor's cache while they are joined,
# packed and searched, and are enough to hide Python's cost for a batch.
_BATCH = 4096
# Stands between records of DNA, since finding it takes less time than asking each for its length.
# It is a base, and so needs no mask, but one that is seldom written this way.
_SPACER = "u"


class Batch(NamedTuple):
    """Records that follow each other in one text."""

    first: int
    text: Packed
    # One row for each, laid out as a `pkm_record`.
    bounds: Array


def batches(records: Any, expected: Symbols | None) -> Iterator[Batch]:
    """`expected` is as in `as_packed`."""
    if is_single(records):
        raise TypeError(f"expected a list of texts, not one {type(records).__name__}")
    check_order(records, "records")
    first, symbols = 0, None
    for some in _slices(records):
        if first == 0:
            check_not_letters(records, some, "records")
        joined = _join_alike(some, expected)
        if joined is None or symbols not in (None, joined[0]._symbols):
            joined = _join_any(some, first, expected, symbols), _bounds(some)
        symbols = joined[0]._symbols
        yield Batch(first, *joined)
        first += len(some)


def _slices(records: Any) -> Iterator[list[Any]]:
    if type(records) is list:
        return (records[start : start + _BATCH] for start in range(0, len(records), _BATCH))
    rest = iter(records)
    return iter(lambda: list(islice(rest, _BATCH)), [])


def _join_alike(records: list[Any], expected: Symbols | None) -> tuple[Packed, Array] | None:
    """Joins records of one common type at once. None if they are not, or one is at fault."""
    model = records[0]
    with suppress(TypeError, ValueError):
        if isinstance(model, str):
            return _join_dna(records)
        if set(map(type, records)) != {type(model)}:
            return None
        if is_biopython(model):
            return _join_dna(list(map(str_of, records)))
        if isinstance(model, bytes | bytearray):
            return as_packed(b"".join(records)), _bounds(records)
        if type(model) is np.ndarray:
            return as_packed(np.concatenate(records, casting="no"), expected), _bounds(records)
    return None


def _join_dna(records: list[str]) -> tuple[Packed, Array]:
    letters = _SPACER.join(records).encode("ascii")
    spacers = np.flatnonzero(np.frombuffer(letters, np.uint8) == ord(_SPACER))
    if len(spacers) != len(records) - 1:
        return dna("".join(records)), _bounds(records)
    bounds = np.empty((len(records), 2), np.int64)
    bounds[0, 0], bounds[1:, 0] = 0, spacers + 1
    bounds[:-1, 1], bounds[-1, 1] = spacers, len(letters)
    return dna(letters), bounds


def _join_any(
    records: list[Any], first: int, expected: Symbols | None, symbols: Symbols | None
) -> Packed:
    """Joins records one by one. `symbols` are those of earlier records."""
    texts = []
    for index, record in enumerate(records, first):
        try:
            texts.append(as_packed(record, symbols or expected))
            own = texts[-1]._symbols
            if symbols not in (None, own):
                raise TypeError(f"mixed types: a text of {own} follows {symbols}")
            symbols = own
        except (TypeError, ValueError) as error:
            blame(error, f"record {index}")
            raise
    return pack_as(texts[0]._symbols, join([text.unpack() for text in texts]))


def _bounds(records: list[Any]) -> Array:
    ends = np.fromiter(map(len, records), np.int64, len(records)).cumsum()
    bounds = np.zeros((len(ends), 2), np.int64)
    bounds[1:, 0], bounds[:, 1] = ends[:-1], ends
    return bounds
