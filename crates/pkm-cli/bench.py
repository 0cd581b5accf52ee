"""Times the pkm command beside fuzznuc and seqkit, and prints a Markdown table.

Usage: bench.py PKM GENOMES.fa
Times are of whole commands, the least in a few seconds of runs, with the files in the page cache.
"""

import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

PRIMER = "GTGYCAGCMGCCGCGGTAA"
# seqkit refuses degenerate bases together with mismatches.
PLAIN_PRIMER = "GTGCCAGCAGCCGCGGTAA"
GUIDES = 10_000

Command = list[str | Path]
Row = tuple[str, str, str, str]
# Start, end and strand. Each tool shortens the names of records in its own way.
Matches = list[tuple[int, int, str]]


def race(commands: list[Command], seconds: float) -> list[tuple[float, str]]:
    """The least time and the output of each. They take turns until `seconds` have passed."""
    results = [(float("inf"), "")] * len(commands)
    deadline = time.perf_counter() + seconds
    while time.perf_counter() < deadline:
        for index, command in enumerate(commands):
            with tempfile.TemporaryFile("w+") as out:
                start = time.perf_counter()
                subprocess.run(command, stdout=out, check=True)
                least = min(results[index][0], time.perf_counter() - start)
                out.seek(0)
                results[index] = (least, out.read())
    return results


def bed_matches(output: str) -> Matches:
    rows = (line.split("\t") for line in output.splitlines())
    return sorted((int(row[1]), int(row[2]), row[5]) for row in rows)


def fuzznuc_matches(output: str) -> Matches:
    rows = (line.split("\t") for line in output.splitlines())
    return sorted((int(row[1]) - 1, int(row[2]), row[4]) for row in rows if row[0] != "SeqName")


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.1f} ms" if seconds < 0.1 else f"{seconds * 1000:,.0f} ms"


def beside_peers(pkm: Path, fasta: Path, packed: Path) -> Iterator[Row]:
    fuzznuc = f"fuzznuc -auto -stdout -rformat excel -complement -pmismatch 3 -pattern {PRIMER}"
    seqkit = f"seqkit locate --quiet --bed -j 1 -m 3 -p {PLAIN_PRIMER}"
    for line, primer, parse in [
        (f"{fuzznuc} -sequence", PRIMER, fuzznuc_matches),
        (seqkit, PLAIN_PRIMER, bed_matches),
    ]:
        peer = line.split()[0]
        if not shutil.which(peer):
            yield f"{peer} is not installed", "", "", ""
            continue
        [(theirs, output)] = race([[*line.split(), fasta]], 4)
        expected = parse(output)
        search: Command = [pkm, "search", "-j", "1", "-k", "3", "-p", primer]
        results = race([[*search, fasta], [*search, packed]], 1)
        for kind, (ours, output) in zip(("FASTA", ".2bit"), results):
            if bed_matches(output) != expected:
                sys.exit(f"{peer} and pkm on {kind} find different matches")
            case = f"One primer, k = 3, one thread, {kind} ({len(expected)} matches)"
            yield case, duration(ours), f"{peer}: {duration(theirs)}", f"{theirs / ours:.0f}"


def on_two_threads(pkm: Path, fasta: Path, folder: Path) -> Iterator[Row]:
    if (os.cpu_count() or 1) < 2:
        yield "Two threads need two cores", "", "", ""
        return
    lines = re.sub(r"^>.*\n", "", fasta.read_text(), flags=re.MULTILINE)
    single, guides = folder / "single.fa", folder / "guides.txt"
    single.write_text(">all\n" + lines)
    sites = re.findall("([ACGT]{20}).GG", lines)
    guides.write_text("\n".join(random.Random(1).sample(sites, GUIDES)))
    for kind, path in (("FASTA", fasta), ("as one record", single)):
        search: Command = [pkm, "search", "-k", "3", "--pam", "NGG", "-f", guides, path]
        (one, output), (two, again) = race([[*search, "-j", "1"], [*search, "-j", "2"]], 8)
        if again != output:
            sys.exit("one thread and two print different lines")
        count = output.count("\n")
        case = f"{GUIDES:,} guides, NGG, k = 3, two threads, {kind} ({count:,} matches)"
        yield case, duration(two), f"one thread: {duration(one)}", f"{one / two:.2f}"


def peak_memory(command: Command) -> float:
    """In MiB. GNU time measures it, since a child of this script would count the script too."""
    timed: Command = ["time", "-f", "%M", *command]
    report = subprocess.run(timed, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True)
    return int(report.stderr.split()[-1]) / 1024


def at_ten_times(pkm: Path, fasta: Path, folder: Path) -> Iterator[Row]:
    if not shutil.which("time"):
        yield "GNU time is not installed", "", "", ""
        return
    larger, text = folder / "larger.fa", fasta.read_bytes()
    with larger.open("wb") as out:
        out.writelines(text for _ in range(10))
    for kind, k, pattern in (("one primer, k = 3", "3", PRIMER), ("dense matches", "0", "GAT")):
        search: Command = [pkm, "search", "-j", "1", "-k", k, "-p", pattern]
        once, tenfold = (peak_memory([*search, path]) for path in (fasta, larger))
        case = f"Peak memory at ten times the input, {kind}"
        yield case, f"{tenfold:.1f} MiB", f"the input once: {once:.1f} MiB", f"{once / tenfold:.2f}"


def main() -> None:
    pkm, fasta = (Path(argument).resolve() for argument in sys.argv[1:])
    print("| Case, on both strands | pkm | Against | Ratio |\n|---|--:|--:|--:|", flush=True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        packed = folder / "genomes.2bit"
        subprocess.run([pkm, "pack", fasta, "-o", packed], check=True)
        for rows in (
            beside_peers(pkm, fasta, packed),
            on_two_threads(pkm, fasta, folder),
            at_ten_times(pkm, fasta, folder),
        ):
            for row in rows:
                print("|", " | ".join(row), "|", flush=True)


if __name__ == "__main__":
    main()
