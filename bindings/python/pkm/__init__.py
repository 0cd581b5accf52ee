"""Finds every place where a pattern occurs with at most k mismatches in packed text.

>>> import pkm
>>> pkm.search(b"ACGTTACCTTAGCT", b"ACGT", k=2)["position"]
array([ 0,  5,  6, 10])
"""

from . import _c
from ._packed import Packed, dna, pack
from ._query import Query
from ._searcher import Searcher, Stream, search

__all__ = ["Packed", "Query", "Searcher", "Stream", "dna", "pack", "search"]
__version__: str = _c.string(_c.lib.pkm_version())
