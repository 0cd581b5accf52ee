"""Types of symbol, and how Python's values become arrays of them."""

import operator
from collections.abc import Sequence
from functools import lru_cache
from mmap import mmap
from typing import Any, Literal, NamedTuple, Protocol, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Buffer: TypeAlias = bytes | bytearray | memoryview | mmap | Array
Values: TypeAlias = Buffer | Sequence[int]
Bases: TypeAlias = Literal["ACGT", "TCAG"]


class Biopython(Protocol):
    """A `Seq`, `MutableSeq` or `SeqRecord`, which stands for its letters."""

    def __len__(self) -> int: ...

    def reverse_complement(self) -> Any: ...


def is_biopython(value: object) -> bool:
    return _biopython_class(type(value)) is not None  # type: ignore[arg-type]


def str_of(value: Any) -> Any:
    """The letters of a sequence of Biopython. Anything else is returned as it is."""
    name = _biopython_class(type(value))  # type: ignore[arg-type]
    if name != "SeqRecord":
        return str(value) if name else value
    if value.seq is None:
        raise ValueError("the SeqRecord has no sequence")
    return str(value.seq)


@lru_cache
def _biopython_class(kind: type) -> str | None:
    """Goes by name, so that Biopython need not be installed."""
    names = (each.__name__ for each in kind.__mro__ if each.__module__.startswith("Bio."))
    return next((name for name in names if name in ("Seq", "MutableSeq", "SeqRecord")), None)


def natural(name: str, value: SupportsIndex) -> int:
    """`value`, if it is an integer and not negative."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if number < 0:
        raise ValueError(f"{name} must not be negative, but is {number}")
    return number


class Symbols(NamedTuple):
    """What a text and its patterns must have in common."""

    bits: int
    signed: bool = False
    bases: Bases | None = None

    def __str__(self) -> str:
        if self.bases:
            return f"DNA coded as {self.bases}"
        return f"{'signed' if self.signed else 'unsigned'} {self.bits}-bit symbols"

    @property
    def dtype(self) -> np.dtype[Any]:
        """The narrowest that holds a symbol."""
        size = next(size for size in (1, 2, 4) if self.bits <= 8 * size)
        return np.dtype(f"{'i' if self.signed else 'u'}{size}")

    def check(self, values: Array, name: str = "value") -> None:
        """Refuses values that are out of range."""
        least = -(1 << self.bits - 1) if self.signed else 0
        most = least + (1 << self.bits) - 1
        if values.size and not least <= int(values.min()) <= int(values.max()) <= most:
            value = values[(values < least) | (values > most)][0]
            raise ValueError(
                f"{name} {value} is too wide: it does not fit {self} ({least} to {most})"
            )


DNA = Symbols(2, bases="ACGT")
WIDEST = Symbols(32, signed=True)


def is_untyped(values: object) -> bool:
    """Whether `values` are plain Python numbers, which take the type of what they meet."""
    return isinstance(values, list | tuple | range)


def integers(values: Any) -> Array:
    """`values` as a one-dimensional integer array; not a copy if they are an array or a buffer."""
    if is_untyped(values):
        try:
            return np.fromiter(map(operator.index, values), np.int64, len(values))
        except OverflowError:
            raise ValueError("a value is too wide: it does not fit 32 bits") from None

    if hasattr(values, "__dask_graph__"):
        raise TypeError("a Dask array would be loaded whole; use pkm.dask.search")
    is_array = hasattr(values, "__array__") and not isinstance(values, bytes)
    try:
        array = np.asanyarray(values if is_array else memoryview(values))
    except TypeError:
        raise TypeError(f"expected bytes or integers, not {type(values).__name__}") from None
    if array.ndim != 1:
        raise ValueError(f"expected an array of 1 dimension, not {array.ndim}")
    if array.dtype in ("bool", "S1"):
        return array.view(np.uint8)
    if array.dtype.kind not in "iu":
        raise TypeError(f"symbols must be integers, not {array.dtype}")
    return array


def split_mask(array: Array) -> tuple[Array, Array | None]:
    """The values of a possibly masked array, and which are masked, if any is."""
    if hasattr(array, "mask") and np.ma.is_masked(array):
        return np.asarray(array), np.ma.getmaskarray(array)
    return np.asarray(array), None
