"""Search of chunked Dask arrays. Needs Dask."""

import math
from collections.abc import Iterator, Sequence
from typing import Unpack

import numpy as np

try:
    import dask.array as da
    from dask.delayed import delayed
except ImportError as error:
    raise ImportError('pkm.dask needs Dask: pip install "dask[array]"') from error

from ._query import QueryOptions
from ._searcher import Patterns, Searcher
from ._symbols import Array

__all__ = ["search"]


def search(
    text: da.Array, pattern: Patterns | Searcher, k: int = 0, **options: Unpack[QueryOptions]
) -> da.Array:
    """As `pkm.search`, but lazy, with one task for each chunk of `text`.

    `text` has one dimension, and holds integers or, with the dtype "S1", letters of DNA. Each chunk
    of the result has the matches that start in that chunk of the text.
    """
    if not isinstance(text, da.Array):
        raise TypeError(f"expected a Dask array, not {type(text).__name__}")
    if text.ndim != 1:
        raise ValueError(f"expected an array of 1 dimension, not {text.ndim}")
    if math.isnan(text.size):
        raise ValueError("the sizes of the chunks are unknown: call compute_chunk_sizes() first")
    if isinstance(pattern, Searcher) and (k or options):
        raise TypeError("a Searcher has its own k and options; give them there")
    searcher = pattern if isinstance(pattern, Searcher) else Searcher(pattern, k, **options)
    # This also refuses a text of the wrong type here, and not on a worker.
    empty = searcher.search(np.empty(0, text.dtype))

    shared = delayed(searcher, traverse=False)
    chunks, sizes = text.to_delayed(), text.chunks[0]
    reach = int(searcher._lengths.max()) - 1
    parts, start = [], 0
    for index, chunk in enumerate(chunks):
        heads = [
            chunks[later] if size == sizes[later] else delayed(_head)(chunks[later], size)
            for later, size in _following(sizes, index, reach)
        ]
        matches = delayed(_search_chunk)(shared, start, chunk, *heads)
        parts.append(da.from_delayed(matches, (math.nan,), meta=empty))
        start += sizes[index]
    result: da.Array = da.concatenate(parts)
    return result


def _following(sizes: Sequence[int], index: int, reach: int) -> Iterator[tuple[int, int]]:
    """The chunks that hold the `reach` symbols after chunk `index`, and how many each holds."""
    for later in range(index + 1, len(sizes)):
        if reach == 0:
            return
        size = min(sizes[later], reach)
        reach -= size
        yield later, size


def _head(chunk: Array, size: int) -> Array:
    """A task of its own, so that workers send each other these few symbols and not whole chunks."""
    return chunk[:size].copy()


def _search_chunk(searcher: Searcher, start: int, chunk: Array, *heads: Array) -> Array:
    stream = searcher.stream()
    matches = stream.feed(chunk)
    crossing = [found[found["position"] < len(chunk)] for found in map(stream.feed, heads)]
    if any(map(len, crossing)):
        # A long pattern can end later than a short one that starts after it.
        matches = np.concatenate([matches, *crossing])
        matches = matches[np.lexsort((matches["pattern"], matches["position"]))]
    matches["position"] += start
    return matches
