"""Timing whole commands, and comparing what they print."""

import filecmp
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

Command = list[str | Path]
# The case, pkm's figure, the other's, and their ratio.
Row = tuple[str, str, str, str]


@dataclass
class Run:
    seconds: float
    output: Path

    def rows(self, separator: str | None = "\t") -> list[list[str]]:
        return [line.split(separator) for line in self.output.read_text().splitlines()]

    def lines(self) -> int:
        with self.output.open("rb") as file:
            return sum(1 for _ in file)

    def prints_as(self, other: "Run") -> bool:
        return filecmp.cmp(self.output, other.output, shallow=False)


@dataclass
class Bench:
    pkm: Path
    release: Path | None
    folder: Path
    genomes: Path
    # Tiny inputs and one run each, to check that the cases work.
    quick: bool

    def race(self, commands: list[Command], seconds: float) -> list[Run]:
        """The least time of each. They take turns until `seconds` have passed.

        The outputs last until the next race.
        """
        runs = [Run(float("inf"), self.folder / f"output{i}") for i in range(len(commands))]
        deadline = time.perf_counter() + (0 if self.quick else seconds)
        while True:
            for command, run in zip(commands, runs):
                with run.output.open("wb") as out:
                    start = time.perf_counter()
                    done = subprocess.run(command, stdout=out, stderr=subprocess.PIPE, check=False)
                    run.seconds = min(run.seconds, time.perf_counter() - start)
                expect(done.returncode == 0, f"{command[0]} failed: {done.stderr.decode()}")
            if time.perf_counter() >= deadline:
                return runs

    def with_memory(self, command: Command) -> tuple[Run, float]:
        """One run, and its peak in MiB. A child of this script would count the script too."""
        report = self.folder / "memory"
        [run] = self.race([["time", "-o", report, "-f", "%M", *command]], 0)
        return run, int(report.read_text()) / 1024


def expect(holds: bool, otherwise: str) -> None:
    if not holds:
        sys.exit(otherwise)


def duration(seconds: float) -> str:
    if seconds >= 1:
        return f"{seconds:,.2f} s" if seconds < 10 else f"{seconds:,.1f} s"
    return f"{seconds * 1000:.1f} ms" if seconds < 0.1 else f"{seconds * 1000:.0f} ms"


def against(case: str, ours: Run, name: str, theirs: Run) -> Row:
    ratio = theirs.seconds / ours.seconds
    shown = f"{ratio:.{0 if ratio >= 20 else 1 if ratio >= 2 else 2}f}"
    return case, duration(ours.seconds), f"{name}: {duration(theirs.seconds)}", shown


def missing(what: str) -> Row:
    return f"{what} is missing", "", "", ""
