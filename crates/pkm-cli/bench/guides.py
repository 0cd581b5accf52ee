"""A library of CRISPR guides against human DNA."""

import gzip
import os
import random
import re
import shutil
import subprocess
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from measure import Bench, Command, Row, against, duration, expect, missing

GUIDE_LENGTH = 20
GENOME_LENGTH = 3_000_000_000


def human() -> Path:
    """The first 70 M bases of chromosome X (GRCh37), from Debian's examples for SMALT."""
    cache = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"))
    path = cache / "pkm-bench" / "human.fa"
    if not path.exists():
        with tempfile.TemporaryDirectory(dir=path.parent) as name:
            folder, fetch = Path(name), "apt-get -qq download smalt-examples && dpkg-deb -x *.deb ."
            subprocess.run(fetch, shell=True, cwd=folder, check=True)
            [packed] = folder.rglob("hs37chrXtrunc.fa.gz")
            (folder / "whole").write_bytes(gzip.decompress(packed.read_bytes()))
            (folder / "whole").rename(path)
    return path


class Library:
    """Guides from random sites of the text that have a PAM, repeats and all."""

    def __init__(self, bench: Bench) -> None:
        self.text, self.count = (bench.genomes, 100) if bench.quick else (human(), 10_000)
        self.bases = re.sub(r">.*|\n", "", self.text.read_text()).upper()
        dice, site = random.Random(1), re.compile(f"([ACGT]{{{GUIDE_LENGTH}}})[ACGT]GG")
        guides: list[str] = []
        while len(guides) < self.count:
            if found := site.match(self.bases, dice.randrange(len(self.bases))):
                guides.append(found[1])
        self.path = bench.folder / "guides.fa"
        self.path.write_text("".join(f">g{i}\n{guide}\n" for i, guide in enumerate(guides)))

    def search(self, pkm: Path, k: int, *flags: str | Path) -> Command:
        return [pkm, "search", "-k", str(k), "--pam", "NGG", "-f", self.path, *flags]

    def has_pam(self, start: int, strand: str) -> bool:
        if strand == "+":
            return bool(
                re.fullmatch(
                    "[ACGT]GG", self.bases[start + GUIDE_LENGTH : start + GUIDE_LENGTH + 3]
                )
            )
        return bool(re.fullmatch("CC[ACGT]", self.bases[max(start - 3, 0) : start]))


def guides(bench: Bench) -> Iterator[Row]:
    library = Library(bench)
    for kind, flags in (("counted", ["--count"]), ("printed", [])):
        programs = [(bench.pkm, "1"), (bench.pkm, "2")]
        programs += [(bench.release, "1")] if bench.release else []
        commands = [library.search(pkm, 4, *flags, "-j", j, library.text) for pkm, j in programs]
        # The release is slow, so it runs once, and the last race leaves all three outputs.
        earlier = bench.race(commands[:2], 20)
        runs = bench.race(commands, 0)
        for run, other in zip(runs, earlier):
            run.seconds = min(run.seconds, other.seconds)
        one, two, *released = runs
        expect(all(run.prints_as(one) for run in runs[1:]), "the guides' matches differ")
        matches = sum(int(row[1]) for row in one.rows()) if flags else one.lines()
        case = f"{library.count:,} guides, k = 4, {matches:,} matches {kind}"
        yield from (against(case, one, "0.1.0", theirs) for theirs in released)
        yield against("The same on two threads", two, "one thread", one)


def bowtie(bench: Bench) -> Iterator[Row]:
    """Bowtie knows no PAM, so it aligns the guides alone, and its matches are filtered untimed."""
    if not shutil.which("bowtie"):
        yield missing("bowtie")
        return
    library, index = Library(bench), bench.folder / "index"
    [indexing] = bench.race([["bowtie-build", "-q", library.text, index]], 0)
    align: Command = ["bowtie", "-v", "3", "-a", "--suppress", "3,5,6,7,8", "-x", index, "-f"]
    [theirs] = bench.race([[*align, library.path]], 0)
    with theirs.output.open() as lines:
        rows = (line.split() for line in lines)
        expected = Counter(name for name, strand, at in rows if library.has_pam(int(at), strand))
    search = library.search(bench.pkm, 3, "-j", "1", "--text-n", "reject", library.text)
    [ours] = bench.race([search], 5)
    expect(Counter(row[3] for row in ours.rows()) == expected, "bowtie and pkm count differently")
    case = f"{library.count:,} guides, k = 3, {expected.total():,} matches printed"
    yield against(case, ours, f"bowtie, after {duration(indexing.seconds)} for its index", theirs)


def genome(bench: Bench) -> Iterator[Row]:
    """At the size of a human genome: the text again and again, as records of their own."""
    library, whole = Library(bench), bench.folder / "whole.fa"
    copies = 2 if bench.quick else -(-GENOME_LENGTH // len(library.bases))
    lines = library.text.read_bytes().partition(b"\n")[2]
    with whole.open("wb") as out:
        out.writelines(b">copy%d\n%s" % (copy, lines) for copy in range(copies))
    [once] = bench.race([library.search(bench.pkm, 4, "--count", library.text)], 0)
    expected = [copies * int(row[1]) for row in once.rows()]
    run, peak = bench.with_memory(library.search(bench.pkm, 4, "--count", "-j", "1", whole))
    expect([int(row[1]) for row in run.rows()] == expected, "the copies have other matches")
    case = f"{library.count:,} guides, k = 4, {copies * len(library.bases):,} bases"
    yield f"{case}, {sum(expected):,} matches", f"{duration(run.seconds)}, {peak:.0f} MiB", "", ""
