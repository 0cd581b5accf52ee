"""From the matches of the C library to the arrays that callers get."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ._c import ffi
from ._query import POLARITIES, STRANDS, Query
from ._symbols import Array

_FIELDS = [("position", "i8"), ("mismatches", "i4"), ("distance", "i8"), ("pattern", "i4")]
_RECORD = ("record", "i8")


def _c_type(struct: str, fields: list[tuple[str, str]], offsets: list[int]) -> np.dtype[Any]:
    names, formats = [name for name, _ in fields], [kind for _, kind in fields]
    return np.dtype(
        {"names": names, "formats": formats, "offsets": offsets, "itemsize": ffi.sizeof(struct)}
    )


C_MATCH = _c_type("pkm_match", _FIELDS, [ffi.offsetof("pkm_match", name) for name, _ in _FIELDS])
C_RECORD_MATCH = _c_type(
    "pkm_record_match",
    [_RECORD, *_FIELDS],
    [ffi.offsetof("pkm_record_match", "record")]
    + [ffi.offsetof("pkm_record_match", "match", name) for name, _ in _FIELDS],
)


class Origins:
    """In C, each strand or polarity of a query is a query of its own. This knows whose each is.

    Attributes:
        pairs: For each query in C, the index of the caller's, and -1 if it is the reverse strand
            or the inverted polarity, else 1.
    """

    def __init__(self, queries: Sequence[Query]) -> None:
        self.pairs = [
            (index, strand * polarity)
            for index, query in enumerate(queries)
            for strand in STRANDS[query.strand]
            for polarity in POLARITIES[query.polarity]
        ]
        self._indices = np.array([index for index, _ in self.pairs], np.uint32)
        self._signs = np.array([sign for _, sign in self.pairs], np.int8)
        self._sign_field = None
        if self._signs.min() < 0:
            is_dna = any(query.strand != "forward" for query in queries)
            self._sign_field = "strand" if is_dna else "polarity"
        fields = _FIELDS + ([(self._sign_field, "i1")] if self._sign_field else [])
        self._types = {C_MATCH: np.dtype(fields), C_RECORD_MATCH: np.dtype([_RECORD, *fields])}

    def groups(self, given: Any) -> Array:
        """A number for each query in C, which is the same for those that are not rivals."""
        if given is None:
            return self._indices
        count = self.pairs[-1][0] + 1
        if len(given) != count:
            raise ValueError(f"groups has {len(given)} values, but there are {count} patterns")
        numbers: dict[object, int] = {}
        numbered = [numbers.setdefault(group, len(numbers)) for group in given]
        return np.array(numbered, np.uint32)[self._indices]

    def results(self, batches: list[Array], c_type: np.dtype[Any] = C_MATCH) -> Array:
        """Batches of `c_type` as one array."""
        results = np.empty(sum(map(len, batches)), self._types[c_type])
        common, start = results[list(c_type.names or ())] if self._sign_field else results, 0
        for batch in batches:
            common[start : start + len(batch)] = batch
            start += len(batch)
        if self._sign_field:
            results[self._sign_field] = self._signs[results["pattern"]]
            results["pattern"] = self._indices[results["pattern"]]
        return results
