"""One primer and one pair, on the five genomes."""

import re
import shutil
import subprocess
from collections.abc import Iterator

from measure import Bench, Command, Row, Run, against, expect, missing

# 515F and 806R.
FORWARD, REVERSE = "GTGYCAGCMGCCGCGGTAA", "GGACTACNVGGGTWTCTAAT"
# seqkit refuses degenerate bases together with mismatches.
PLAIN_FORWARD = "GTGCCAGCAGCCGCGGTAA"
LONGEST_PRODUCT = 3000

# Start, end and strand. Each tool shortens the names of records in its own way.
Places = list[tuple[int, int, str]]


def from_bed(run: Run) -> Places:
    return sorted((int(row[1]), int(row[2]), row[5]) for row in run.rows())


def from_fuzznuc(run: Run) -> Places:
    rows = (row for row in run.rows() if row[0] != "SeqName")
    return sorted((int(row[1]) - 1, int(row[2]), row[4]) for row in rows)


def from_ipcress(run: Run) -> Places:
    strands = {"forward": "+", "revcomp": "-"}
    rows = (row for row in run.rows(None) if row[-1] in strands)
    return sorted((int(row[5]), int(row[5]) + int(row[3]), strands[row[-1]]) for row in rows)


def from_primersearch(run: Run) -> Places:
    """It has no limit on a product's length."""
    products = re.findall(
        r"(\S+) hits forward strand at (\d+).*?length: (\d+)", run.output.read_text(), re.DOTALL
    )
    return sorted(
        (int(at) - 1, int(at) - 1 + int(length), "+" if primer.startswith(FORWARD[:3]) else "-")
        for primer, at, length in products
        if int(length) <= LONGEST_PRODUCT
    )


def primer(bench: Bench) -> Iterator[Row]:
    packed = bench.folder / "genomes.2bit"
    subprocess.run([bench.pkm, "pack", bench.genomes, "-o", packed], check=True)
    fuzznuc = f"fuzznuc -auto -stdout -rformat excel -complement -pmismatch 3 -pattern {FORWARD}"
    seqkit = f"seqkit locate --quiet --bed -j 1 -m 3 -p {PLAIN_FORWARD}"
    for line, pattern, parse in [
        (f"{fuzznuc} -sequence", FORWARD, from_fuzznuc),
        (seqkit, PLAIN_FORWARD, from_bed),
    ]:
        peer = line.split()[0]
        if not shutil.which(peer):
            yield missing(peer)
            continue
        [theirs] = bench.race([[*line.split(), bench.genomes]], 4)
        expected = parse(theirs)
        search: Command = [bench.pkm, "search", "-j", "1", "-k", "3", "-p", pattern]
        runs = bench.race([[*search, bench.genomes], [*search, packed]], 1)
        for kind, ours in zip(("FASTA", ".2bit"), runs):
            expect(from_bed(ours) == expected, f"{peer} and pkm on {kind} find different matches")
            yield against(
                f"One primer, k = 3, {kind} ({len(expected)} matches)", ours, peer, theirs
            )


def pcr(bench: Bench) -> Iterator[Row]:
    pair, experiment = bench.folder / "pair", bench.folder / "experiment"
    pair.write_text(f"V4 {FORWARD} {REVERSE}\n")
    experiment.write_text(f"V4 {FORWARD} {REVERSE} 1 {LONGEST_PRODUCT}\n")
    # 11% of 19 or 20 bases is two.
    emboss = ["primersearch", "-auto", "-stdout", "-mismatchpercent", "11", "-infile"]
    peers: list[Command] = [
        [*emboss, pair, "-seqall"],
        ["ipcress", "-m", "2", "-p", "F", experiment],
    ]
    own: Command = [bench.pkm, "pcr", "-j", "1", "-k", "2", "-f", pair]
    for command, parse in zip(peers, (from_primersearch, from_ipcress)):
        peer = str(command[0])
        if not shutil.which(peer):
            yield missing(peer)
            continue
        ours, theirs = bench.race([[*own, bench.genomes], [*command, bench.genomes]], 5)
        expect(from_bed(ours) == parse(theirs), f"{peer} and pkm find different products")
        yield against(
            f"PCR with 515F and 806R, k = 2 ({ours.lines()} products)", ours, peer, theirs
        )


def memory(bench: Bench) -> Iterator[Row]:
    if not shutil.which("time"):
        yield missing("GNU time")
        return
    larger, text = bench.folder / "larger.fa", bench.genomes.read_bytes()
    with larger.open("wb") as out:
        out.writelines(text for _ in range(10))
    for kind, k, pattern in (("one primer, k = 3", "3", FORWARD), ("dense matches", "0", "GAT")):
        search: Command = [bench.pkm, "search", "-j", "1", "-k", k, "-p", pattern]
        once, tenfold = (bench.with_memory([*search, path])[1] for path in (bench.genomes, larger))
        case = f"Peak memory at ten times the input, {kind}"
        yield case, f"{tenfold:.1f} MiB", f"the input once: {once:.1f} MiB", f"{once / tenfold:.2f}"
