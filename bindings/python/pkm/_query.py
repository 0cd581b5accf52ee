"""What to look for, in Python's terms."""

import copy
import operator
from collections.abc import Iterable, Sequence, Set
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np

from ._c import constant
from ._errors import releases_buffers
from ._packed import Packed, Text, as_packed, dna_classes
from ._symbols import DNA, Array, Symbols, integers, is_untyped, natural, str_of

Pattern: TypeAlias = Text | Sequence[int | Set[int]]
Model: TypeAlias = Literal["equal", "classes", "delta", "less_than", "greater_than"]
OnUnknown: TypeAlias = Literal["mismatch", "match", "reject"]
Strand: TypeAlias = Literal["forward", "reverse", "both"]
Polarity: TypeAlias = Literal["normal", "inverted", "both"]

STRANDS = {"forward": (1,), "reverse": (-1,), "both": (1, -1)}
POLARITIES = {"normal": (1,), "inverted": (-1,), "both": (1, -1)}


class QueryOptions(TypedDict, total=False):
    """The keywords of `Query`."""

    model: Model | None
    delta: int | Sequence[int] | Array | None
    gamma: int | None
    gamma_skips_mismatches: bool
    wildcard: int | bytes | None
    strict: slice | Sequence[int] | Array | None
    on_unknown: OnUnknown
    strand: Strand
    polarity: Polarity


@dataclass(frozen=True, eq=False)
class Query:
    """A pattern and what counts as a match of it. The arguments are copied.

    Args:
        pattern: Bytes, integers or a `Packed`; for DNA, IUPAC letters as a str or a sequence of
            Biopython; or a list that has, at some positions, a set of the symbols that match there.
        k: The most mismatches that a match may have.
        model: When text symbol t matches pattern symbol p: "equal"; "classes", t is in the set p;
            "delta"; "less_than", p <= t; or "greater_than", p >= t. The first three follow from
            the other arguments.
        delta: The largest difference that matches, or one for each position.
        gamma: The largest sum of differences. Without `delta`, only this sum counts.
        gamma_skips_mismatches: Sum only the positions that match.
        wildcard: A symbol that matches anything, in the text or in the pattern.
        strict: Positions that may not mismatch: indices, a slice or one bool for each.
        on_unknown: What an unknown text symbol does: "mismatch", "match", or "reject" the window.
        strand: For a str: "forward", "reverse" (its reverse complement) or "both".
        polarity: For symbols of 1 bit: "normal", "inverted" (as if each bit of the text were
            flipped) or "both".
    """

    pattern: Pattern
    k: int = 0
    _: KW_ONLY
    model: Model | None = None
    delta: int | Sequence[int] | Array | None = None
    gamma: int | None = None
    gamma_skips_mismatches: bool = False
    wildcard: int | bytes | None = None
    strict: slice | Sequence[int] | Array | None = None
    on_unknown: OnUnknown = "mismatch"
    strand: Strand = "forward"
    polarity: Polarity = "normal"

    @releases_buffers
    def __post_init__(self) -> None:
        pattern = _copy_pattern(str_of(self.pattern))
        if len(pattern) == 0:
            raise ValueError("the pattern is empty")
        constant("on_unknown", "PKM_UNKNOWN_", self.on_unknown)
        if self.strand not in STRANDS:
            raise ValueError(f"strand must be 'forward', 'reverse' or 'both', not {self.strand!r}")
        if self.strand != "forward" and not isinstance(pattern, str):
            raise TypeError("strand needs DNA: give the pattern as a str")
        if self.polarity not in POLARITIES:
            raise ValueError(
                f"polarity must be 'normal', 'inverted' or 'both', not {self.polarity!r}"
            )
        if self.polarity != "normal" and isinstance(pattern, str):
            raise TypeError("polarity is for bits; DNA has strand")

        uses_delta = self.delta is not None or self.gamma is not None or self.gamma_skips_mismatches
        checked = {
            "pattern": pattern,
            "k": natural("k", self.k),
            "model": _model(self.model, pattern, uses_delta),
            "delta": _deltas(self.delta, len(pattern)),
            "gamma": None if self.gamma is None else natural("gamma", self.gamma),
            "wildcard": _wildcard(self.wildcard),
            "strict": _strict_positions(self.strict, len(pattern)),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)


def symbols_of(query: Query) -> Symbols | None:
    """The type that the pattern wants of a text; None for numbers, which suit any that they fit."""
    pattern: Any = query.pattern
    if isinstance(pattern, str):
        return DNA
    return None if isinstance(pattern, tuple | np.ndarray) else as_packed(pattern)._symbols


def array_symbols_of(query: Query) -> Symbols | None:
    """The type of a pattern that is an array."""
    pattern = query.pattern
    return as_packed(pattern[:0])._symbols if isinstance(pattern, np.ndarray) else None


def _copy_pattern(pattern: Any) -> Any:
    if isinstance(pattern, str):
        dna_classes(pattern, DNA.bases, reverse=False)
        return pattern
    if isinstance(pattern, bytes | Packed):
        return copy.copy(pattern)
    if not is_untyped(pattern):
        # Characters stay bytes, and are not taken for numbers.
        array = integers(pattern)
        is_numpy = hasattr(pattern, "__array__") and np.asarray(pattern).dtype != "S1"
        if is_numpy or array.dtype != np.uint8:
            return array.copy()
        return copy.copy(as_packed(array)) if np.ma.is_masked(array) else array.tobytes()
    if any(isinstance(each, Set) for each in pattern):
        sets = (each if isinstance(each, Set) else {each} for each in pattern)
        return tuple(frozenset(map(operator.index, each)) for each in sets)
    return tuple(map(operator.index, pattern))


def _model(model: Model | None, pattern: Any, uses_delta: bool) -> Model:
    has_classes = isinstance(pattern, str) or (
        isinstance(pattern, tuple) and isinstance(pattern[0], Set)
    )
    model = model or ("delta" if uses_delta else "classes" if has_classes else "equal")
    constant("model", "PKM_MODEL_", model)
    if uses_delta and model != "delta":
        raise ValueError(f"delta and gamma cannot be used with the model {model!r}")
    if has_classes and model != "classes":
        raise ValueError(f"IUPAC letters and sets cannot be used with the model {model!r}")
    if model == "classes" and not has_classes:
        raise ValueError("the model 'classes' needs IUPAC letters or a list of sets")
    return model


def _deltas(delta: Any, length: int) -> int | tuple[int, ...] | None:
    if not isinstance(delta, Iterable):
        return None if delta is None else natural("delta", delta)
    deltas = tuple(natural("delta", each) for each in delta)
    if len(deltas) != length:
        raise ValueError(f"delta has {len(deltas)} values, but the pattern has {length} symbols")
    return deltas


def _wildcard(wildcard: int | bytes | None) -> int | None:
    if isinstance(wildcard, bytes) and len(wildcard) == 1:
        return wildcard[0]
    try:
        return None if wildcard is None else operator.index(wildcard)  # type: ignore[arg-type]
    except TypeError:
        raise TypeError(f"wildcard must be an integer or one byte, not {wildcard!r}") from None


def _strict_positions(strict: Any, length: int) -> tuple[int, ...] | None:
    if strict is None:
        return None
    try:
        chosen = np.arange(length)[strict if isinstance(strict, slice) else list(strict)]
    except (IndexError, TypeError) as error:
        raise ValueError(f"strict must select among {length} positions: {error}") from None
    return tuple(chosen.tolist())
