"""Times the pkm command beside other programs, and prints a Markdown table.

Times are of whole commands, the least of several runs, with the files in the page cache.
The run fails if two programs disagree.
"""

import argparse
import tempfile
from pathlib import Path

from barcodes import barcodes
from guides import bowtie, genome, guides
from measure import Bench
from primers import memory, pcr, primer

SECTIONS = {it.__name__: it for it in (primer, pcr, barcodes, guides, bowtie, memory, genome)}
# Enough of the first genome to hold a 16S gene.
QUICK_BYTES = 300_000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pkm", type=Path, required=True)
    parser.add_argument("--genomes", type=Path, required=True)
    parser.add_argument("--release", type=Path, help="the command of version 0.1.0")
    parser.add_argument("--quick", action="store_true", help="tiny inputs: only checks the cases")
    parser.add_argument("sections", nargs="*", help=f"of {', '.join(SECTIONS)}; all but the last")
    args = parser.parse_args()
    if unknown := set(args.sections) - set(SECTIONS):
        parser.error(f"no such section: {', '.join(unknown)}")
    print("| Case | pkm | Against | Ratio |\n|---|--:|--:|--:|", flush=True)
    for section in args.sections or [it for it in SECTIONS if args.quick or it != "genome"]:
        with tempfile.TemporaryDirectory() as name:
            bench = Bench(args.pkm, args.release, Path(name), args.genomes, args.quick)
            if args.quick:
                bench.genomes = bench.folder / "start.fa"
                bench.genomes.write_text(args.genomes.read_text()[:QUICK_BYTES] + "\n")
            for row in SECTIONS[section](bench):
                print("|", " | ".join(row), "|", flush=True)


if __name__ == "__main__":
    main()
