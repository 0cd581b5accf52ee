"""Times the installed Python package against C, on the same library and the same bases.

The rounds alternate, so that a change in the machine's speed falls on all alike. Times are
processor time.
"""

import argparse
import ctypes
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from ctypes import c_char_p, c_int64, c_size_t, c_uint32, c_uint64, c_void_p
from pathlib import Path
from typing import Any

import numpy as np

import pkm

HERE = Path(__file__).resolve().parent
LENGTH, K, PRIMERS = 20, 3, 200
READS, READ_LENGTH, READ_ROUNDS = 100_000, 150, 21


def read_bases(path: Path) -> str:
    """The A, C, G and T of all records."""
    return re.sub(">.*|[^ACGT]", "", path.read_text().upper())


def pieces(bases: str, count: int, length: int) -> list[str]:
    starts = np.linspace(0, len(bases) - length, count, dtype=int)
    return [bases[start : start + length] for start in starts]


def load_c() -> ctypes.CDLL:
    native = Path(pkm.__file__).parent.glob("_native/*")
    library = next(path for path in native if path.suffix in (".so", ".dylib", ".dll"))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        built = f"{folder}/against_c{library.suffix}"
        flags = ["-std=c99", "-O2", "-shared", "-fPIC", f"-I{HERE.parents[2] / 'include'}"]
        subprocess.run(["cc", *flags, HERE / "against_c.c", library, "-o", built], check=True)
        c = ctypes.CDLL(built)
    c.compile.argtypes, c.compile.restype = (c_void_p, c_size_t, c_uint32), c_void_p
    c.release.argtypes, c.release.restype = (c_void_p,), None
    c.search.argtypes, c.search.restype = (c_void_p, c_uint64, c_char_p, c_uint32), c_int64
    for function in c.search_each_read, c.search_records:
        function.argtypes, function.restype = (c_void_p, c_void_p, c_void_p, c_size_t), c_int64
    return c


def c_strings(strings: list[str]) -> Any:
    return (c_char_p * len(strings))(*(each.encode() for each in strings))


def race(title: str, searches: dict[str, Callable[[Any], int]], rounds: Sequence[Any]) -> None:
    """Each search takes the round and gives a count. Ratios are to the first search."""
    seconds: dict[str, list[float]] = {name: [] for name in searches}
    for each in rounds:
        counts = set()
        for name, search in searches.items():
            start = time.thread_time()
            counts.add(search(each))
            seconds[name].append(time.thread_time() - start)
        if len(counts) != 1:
            raise SystemExit(f"{title}: the counts for {each} differ: {counts}")

    print(f"{title}; medians of {len(rounds)}")
    first = next(iter(seconds.values()))
    for name, times in seconds.items():
        ratio = statistics.median(own / c for own, c in zip(times, first, strict=True))
        print(f"  {name:26}{statistics.median(times) * 1e3:9.3f} ms{ratio:8.2f} x")


def one_text(c: ctypes.CDLL, bases: str) -> None:
    genome, primers = pkm.dna(bases), pieces(bases, PRIMERS, LENGTH)
    address = np.frombuffer(genome.data, np.uint8).ctypes.data
    searchers = {primer: pkm.Searcher(primer, K) for primer in primers}
    searches: dict[str, Callable[[str], int]] = {
        "C": lambda primer: c.search(address, len(bases), primer.encode(), K),
        "Searcher.search": lambda primer: len(searchers[primer].search(genome)),
        "pkm.search, new pattern": lambda primer: len(pkm.search(genome, primer, K)),
        "pkm.search, same pattern": lambda primer: len(pkm.search(genome, primer, K)),
    }
    race(f"{len(bases):,} packed bases, m = {LENGTH}, k = {K}", searches, primers)


def many_reads(c: ctypes.CDLL, reads: list[str], patterns: list[str], k: int) -> None:
    """Both sides start from separate strings of letters, and have compiled the patterns."""
    searcher, compiled = pkm.Searcher(patterns, k), c.compile(c_strings(patterns), len(patterns), k)
    lens = (c_size_t * len(reads))(*map(len, reads))
    arguments = compiled, c_strings(reads), lens, len(reads)
    searches: dict[str, Callable[[int], int]] = {
        "C, pkm_search_records": lambda _: c.search_records(*arguments),
        "C, one call for each read": lambda _: c.search_each_read(*arguments),
        "Searcher.search_records": lambda _: len(searcher.search_records(reads)),
    }
    title = f"{len(reads):,} reads, {len(patterns)} x {len(patterns[0])} bases, k = {k}"
    race(title, searches, range(READ_ROUNDS))
    c.release(compiled)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fasta", type=Path)
    bases, c = read_bases(parser.parse_args().fasta), load_c()
    one_text(c, bases)
    reads = pieces(bases, READS, READ_LENGTH)
    many_reads(c, reads, [reads[READS // 2][:LENGTH]], K)
    many_reads(c, reads, pieces(bases, 96, 12), 1)


if __name__ == "__main__":
    main()
