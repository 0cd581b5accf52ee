"""Tells one sequence of symbols from a list of sequences."""

from collections.abc import Iterable, Mapping, Set, Sized
from numbers import Number
from typing import Any

import numpy as np

from ._errors import blame
from ._packed import Packed
from ._query import Query, QueryOptions
from ._symbols import is_biopython


def is_single(value: Any) -> bool:
    """Whether the type of `value` shows that it is no list of patterns or texts."""
    if isinstance(value, str | bytes | Packed | Query) or is_biopython(value):
        return True
    if hasattr(value, "__array__"):
        array = np.asarray(value)
        holds_strings = array.dtype.kind in "OSTU" and array.dtype != "S1"
        return array.ndim == 0 or (array.ndim == 1 and not holds_strings)
    return not isinstance(value, Iterable) or _is_buffer(value)


def check_order(items: Any, name: str) -> None:
    if isinstance(items, Set | Mapping):
        raise TypeError(f"matches name {name} by index: give a list, not a {type(items).__name__}")


def check_not_letters(container: Any, items: list[Any], name: str) -> None:
    """Refuses what yields single letters, as a string type does, unless it is plainly a list."""
    if isinstance(container, list | tuple) or len(items) < 2:
        return
    if all(_is_letter(item) for item in items):
        raise TypeError(
            f"the {type(container).__name__} yields single letters: give a str if they are one "
            f"sequence, or a list if each is one of the {name}"
        )


def queries(patterns: Any, k: int, options: QueryOptions) -> tuple[Query, ...]:
    """The queries for one pattern or a list of them."""
    made = []
    listed = _listed(patterns)
    if not listed:
        raise ValueError("the pattern, or the list of patterns, is empty")
    for index, each in enumerate(listed):
        if isinstance(each, Query) and (k or options):
            raise TypeError("a Query has its own k and options; give them there")
        try:
            made.append(each if isinstance(each, Query) else Query(each, k, **options))
        except (TypeError, ValueError) as error:
            if len(listed) > 1:
                blame(error, f"pattern {index}")
            raise
    return tuple(made)


def _listed(patterns: Any) -> list[Any]:
    if is_single(patterns):
        return [patterns]
    check_order(patterns, "patterns")
    items = list(patterns)
    if items and isinstance(items[0], Number | Set):
        return [items]
    check_not_letters(patterns, items, "patterns")
    return items


def _is_letter(item: Any) -> bool:
    return (
        isinstance(item, Sized)
        and not isinstance(item, list | tuple | np.ndarray)
        and len(item) == 1
    )


def _is_buffer(value: Any) -> bool:
    try:
        memoryview(value).release()
    except TypeError:
        return False
    return True
