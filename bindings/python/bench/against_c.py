"""Times the installed Python package against C, on the same library and the same packed bases.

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
from collections.abc import Callable
from pathlib import Path

import numpy as np

import pkm

HERE = Path(__file__).resolve().parent
LENGTH, K, ROUNDS = 20, 3, 200


def read_bases(path: Path) -> str:
    """The A, C, G and T of all records."""
    return re.sub(">.*|[^ACGT]", "", path.read_text().upper())


def load_c_search() -> Callable[[int, int, bytes, int], int]:
    library = next(Path(pkm.__file__).parent.glob("_native/*.so"))
    with tempfile.TemporaryDirectory() as folder:
        built = f"{folder}/against_c.so"
        flags = ["-std=c99", "-O2", "-shared", "-fPIC", f"-I{HERE.parents[2] / 'include'}"]
        subprocess.run(["cc", *flags, HERE / "against_c.c", library, "-o", built], check=True)
        search = ctypes.CDLL(built).search
    search.argtypes = ctypes.c_void_p, ctypes.c_uint64, ctypes.c_char_p, ctypes.c_uint32
    search.restype = ctypes.c_int64
    return search


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fasta", type=Path)
    bases = read_bases(parser.parse_args().fasta)
    genome = pkm.dna(bases)
    address, c_search = np.frombuffer(genome.data, np.uint8).ctypes.data, load_c_search()
    searches: dict[str, Callable[[str], int]] = {
        "C": lambda primer: c_search(address, len(bases), primer.encode(), K),
        "Searcher.search": lambda primer: len(searchers[primer].search(genome)),
        "pkm.search, new pattern": lambda primer: len(pkm.search(genome, primer, K)),
        "pkm.search, same pattern": lambda primer: len(pkm.search(genome, primer, K)),
    }
    starts = np.linspace(0, len(bases) - LENGTH, ROUNDS, dtype=int)
    primers = [bases[start : start + LENGTH] for start in starts]
    searchers = {primer: pkm.Searcher(primer, K) for primer in primers}

    seconds: dict[str, list[float]] = {name: [] for name in searches}
    for primer in primers:
        counts = set()
        for name, search in searches.items():
            start = time.thread_time()
            counts.add(search(primer))
            seconds[name].append(time.thread_time() - start)
        if len(counts) != 1:
            raise SystemExit(f"the counts for {primer} differ: {counts}")

    print(f"{len(bases):,} bases, m = {LENGTH}, k = {K}, medians of {ROUNDS} patterns")
    for name, times in seconds.items():
        ratio = statistics.median(own / c for own, c in zip(times, seconds["C"], strict=True))
        print(f"{name:26}{statistics.median(times) * 1e3:9.3f} ms{ratio:8.3f} x C")


if __name__ == "__main__":
    main()
