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
    rest, first, symbols = iter(records), 0, None
    while some := list(islice(rest, _BATCH)):
        if first == 0:
            check_not_letters(records, some, "records")
        text = _join_alike(some, expected)
        if text is None or symbols not in (None, text._symbols):
            text = _join_any(some, first, expected, symbols)
        symbols = text._symbols
        yield Batch(first, text, _bounds(some))
        first += len(some)


def _join_alike(records: list[Any], expected: Symbols | None) -> Packed | None:
    """Joins records of one common type at once. None if they are not, or one is at fault."""
    model = records[0]
    with suppress(TypeError, ValueError):
        if isinstance(model, str):
            return dna("".join(records))
        if set(map(type, records)) != {type(model)}:
            return None
        if is_biopython(model):
            return dna("".join(map(str_of, records)))
        if isinstance(model, bytes | bytearray):
            return as_packed(b"".join(records))
        if type(model) is np.ndarray:
            return as_packed(np.concatenate(records, casting="no"), expected)
    return None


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
