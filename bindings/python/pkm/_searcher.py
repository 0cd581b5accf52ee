"""Searchers and streams."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property, lru_cache, partial
from typing import Any, Literal, TypeAlias, Unpack

import numpy as np

from ._c import constant
from ._compiled import Compiled, Options, kibibytes
from ._errors import releases_buffers
from ._lists import queries
from ._matches import C_RECORD_MATCH, Origins
from ._packed import Packed, Text, as_packed, join, pack_as
from ._query import Pattern, Query, QueryOptions, array_symbols_of, symbols_of
from ._records import batches
from ._symbols import Array, Symbols

Patterns: TypeAlias = Pattern | Query | Iterable[Pattern | Query]
Backend: TypeAlias = Literal["auto", "portable", "avx2", "avx512", "neon"]
Algorithm: TypeAlias = Literal["auto", "popcount", "word_ram", "ac0", "small_k", "large_k"]


@releases_buffers
def search(text: Text, pattern: Patterns, k: int = 0, **options: Unpack[QueryOptions]) -> Array:
    """Finds each window of `text` that differs from `pattern` in at most `k` symbols.

    This is `Searcher(pattern, k, **options).search(text)`; `Query` describes the options.
    """
    is_immutable = _IMMUTABLE.issuperset(map(type, (pattern, k, *options.values())))
    make: Callable[..., Searcher] = _recent_searcher if is_immutable else Searcher
    return make(pattern, k, **options).search(text)


class Searcher:
    """One pattern or a list of them, compiled once. Threads can share it, and it can be pickled.

    Args:
        patterns: Patterns, which share `k` and the keywords of `Query`; or `Query` objects.
        backend: Forces an instruction set.
        algorithm: Forces one of the paper's algorithms.
        memory: A budget in bytes, 1 GiB by default. An index is shrunk until it fits;
            if none does, the searcher is as small as it can be.

    The last three never change what is found.
    """

    @releases_buffers
    def __init__(
        self,
        patterns: Patterns,
        k: int = 0,
        *,
        backend: Backend = "auto",
        algorithm: Algorithm = "auto",
        memory: int | None = None,
        **options: Unpack[QueryOptions],
    ) -> None:
        self._queries = queries(patterns, k, options)
        self._origins = Origins(self._queries)
        self._keywords: dict[str, Any] = dict(backend=backend, algorithm=algorithm, memory=memory)
        self._options = Options(
            constant("backend", "PKM_BACKEND_", backend),
            constant("algorithm", "PKM_ALGORITHM_", algorithm),
            kibibytes(memory),
        )

        types = {symbols_of(query) for query in self._queries} - {None}
        if len(types) > 1:
            raise TypeError(
                f"mixed types: the patterns are {' and '.join(sorted(map(str, types)))}"
            )
        self._symbols = types.pop() if types else None
        # A text of plain numbers takes the type of the patterns, even if they are only arrays.
        types = {array_symbols_of(query) for query in self._queries} - {None}
        self._expected = self._symbols or (types.pop() if len(types) == 1 else None)
        # Numbers suit texts of any type, and IUPAC letters either code of DNA.
        self._compiled: dict[Symbols, Compiled] = {}
        if self._symbols:
            self._compile(self._symbols)

    @property
    def queries(self) -> tuple[Query, ...]:
        """What is searched for. A match's `pattern` is an index into this."""
        return self._queries

    @property
    def nbytes(self) -> int:
        """The memory that `memory` limits. Plain numbers are compiled only by the first search."""
        return sum(compiled.nbytes for compiled in self._compiled.values())

    @releases_buffers
    def search(self, text: Text) -> Array:
        """All matches, also overlapping ones, ordered by position and then by pattern.

        The structured array has the fields `position`, `mismatches`, `distance` and `pattern`.
        If any query searches the reverse strand, it also has `strand`, which is 1 or -1; and
        likewise `polarity`.
        """
        packed = as_packed(text, self._expected)
        return self._origins.results(self._compile(packed._symbols).search(packed))

    @releases_buffers
    def search_records(self, records: Iterable[Text] | Array) -> Array:
        """The matches in each of many texts, such as reads: far faster than a search of each.

        The array has one more field than that of `search`, and is ordered by it: `record`, the
        index of the text. Records are taken a few thousand at a time, so they may come from a file.
        """
        found = []
        for first, text, bounds in batches(records, self._expected):
            for matches in self._compile(text._symbols).search_records(text, bounds):
                matches["record"] += first
                # A copy, to let go of the unused room.
                found.append(matches.copy())
        return self._origins.results(found, C_RECORD_MATCH)

    @releases_buffers
    def count(self, text: Text) -> int:
        """The number of matches."""
        packed = as_packed(text, self._expected)
        return self._compile(packed._symbols).count(packed)

    @releases_buffers
    def best(self, text: Text) -> np.void | None:
        """The match with the fewest mismatches, then the least distance, then the first."""
        packed = as_packed(text, self._expected)
        return next(
            iter(self._origins.results([self._compile(packed._symbols).best(packed)])), None
        )

    @releases_buffers
    def best_and_rival(
        self, text: Text, groups: Sequence[Hashable] | Array | None = None
    ) -> tuple[np.void | None, np.void | None]:
        """The `best` match, and the best of any other pattern. Each is None if there is none.

        The strands or polarities of a pattern are not each other's rivals; nor are patterns with
        the same value in `groups`, which has one for each. A rival is a match too: to accept k
        mismatches and see every rival that is fewer than d behind, search with k + d - 1.
        """
        packed = as_packed(text, self._expected)
        found = self._compile(packed._symbols).best_and_rival(packed, self._origins.groups(groups))
        best, rival, *_ = *self._origins.results([found]), None, None
        return best, rival

    def stream(self) -> "Stream":
        """A search of text that arrives in chunks."""
        return Stream(self)

    def __reduce__(self) -> tuple[Any, ...]:
        # Compiled memory suits one processor and one version of the library.
        return partial(Searcher, **self._keywords), (self._queries,)

    def __repr__(self) -> str:
        more = f" and {len(self._queries) - 1} more" if len(self._queries) > 1 else ""
        return f"<pkm.Searcher for {self._queries[0].pattern!r}{more}>"

    @cached_property
    def _lengths(self) -> Array:
        return np.array([len(query.pattern) for query in self._queries])

    def _compile(self, symbols: Symbols) -> Compiled:
        if symbols not in self._compiled:
            self._check_type(symbols)
            self._compiled[symbols] = Compiled(self._queries, self._origins, symbols, self._options)
        return self._compiled[symbols]

    def _check_type(self, text: Symbols) -> None:
        own = self._symbols
        if own is None or own == text:
            return
        if text.bases and all(isinstance(query.pattern, str) for query in self._queries):
            return
        hint = (
            "a str is DNA, and pkm.dna packs other letters"
            if own.bases or text.bases
            else "convert one, or give the pattern as a list or an array"
        )
        raise TypeError(f"mixed types: the text is {text}, but the pattern is {own}; {hint}")


# As in the `re` module, a pattern that is used again is not compiled again.
_recent_searcher = lru_cache(maxsize=32, typed=True)(Searcher)
_IMMUTABLE = frozenset({bool, bytes, int, str, type(None)})


class Stream:
    """A search of text that arrives in chunks of any length. One thread at a time may use it."""

    # The C library's streams report through a callback, which would run Python for each match. So
    # this collects twice: in the chunk, where it lies, and in a copy of the seam before it.

    def __init__(self, searcher: Searcher) -> None:
        self._searcher = searcher
        self._reach = int(searcher._lengths.max()) - 1
        self.reset()

    @property
    def position(self) -> int:
        """The number of symbols so far."""
        return self._position

    def reset(self) -> None:
        """Forgets all text and goes back to position 0."""
        self._position = 0
        self._symbols: Symbols | None = None
        self._tail: Array = np.empty(0, np.uint8)

    @releases_buffers
    def feed(self, chunk: Text) -> Array:
        """The matches whose last symbol is in `chunk`, with positions from the stream's start.

        The chunk's buffer may be reused afterwards. After an exception the stream is unchanged.
        """
        packed = as_packed(chunk, self._symbols or self._searcher._expected)
        if self._symbols not in (None, packed._symbols):
            raise TypeError(f"mixed types: a chunk of {packed._symbols} follows {self._symbols}")
        matches = self._searcher.search(packed)
        if len(self._tail) and len(packed):
            matches = np.concatenate([self._crossing(packed), matches])
        matches["position"] += self._position

        known = join([self._tail, packed[max(len(packed) - self._reach, 0) :].unpack()])
        self._tail = known[max(len(known) - self._reach, 0) :]
        self._symbols = packed._symbols
        self._position += len(packed)
        return matches

    def _crossing(self, chunk: Packed) -> Array:
        """The matches that start before `chunk` and end in it, with positions from its start."""
        seam = pack_as(chunk._symbols, join([self._tail, chunk[: self._reach].unpack()]))
        matches = self._searcher.search(seam)
        matches["position"] -= len(self._tail)
        ends = matches["position"] + self._searcher._lengths[matches["pattern"]]
        crossing: Array = matches[(matches["position"] < 0) & (ends > 0)]
        return crossing
