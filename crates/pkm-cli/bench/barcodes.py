"""Assigning reads to the barcodes that they start with."""

import random
import re
from collections.abc import Iterator

from measure import Bench, Command, Row, against, duration, expect

BARCODES, BARCODE_LENGTH, READ_LENGTH = 96, 8, 150
# Any two barcodes differ in this many bases, so that one error leaves no doubt.
DISTANCE = 3
READS_WITH_AN_ERROR = 0.1


def design(dice: random.Random) -> list[str]:
    codes: list[str] = []
    while len(codes) < BARCODES:
        code = "".join(dice.choices("ACGT", k=BARCODE_LENGTH))
        if all(sum(a != b for a, b in zip(code, other)) >= DISTANCE for other in codes):
            codes.append(code)
    return codes


def barcodes(bench: Bench) -> Iterator[Row]:
    dice, count = random.Random(1), 2000 if bench.quick else 1_000_000
    codes, table, reads = design(dice), bench.folder / "barcodes.csv", bench.folder / "reads.fq"
    table.write_text("".join(f"S{i},{code}\n" for i, code in enumerate(codes)))
    bases, truth = re.sub(r">.*|\n", "", bench.genomes.read_text()), {}
    with reads.open("w") as out:
        for read in range(count):
            sample, at = dice.randrange(BARCODES), dice.randrange(len(bases) - READ_LENGTH)
            code = list(codes[sample])
            if dice.random() < READS_WITH_AN_ERROR:
                wrong = dice.randrange(BARCODE_LENGTH)
                code[wrong] = dice.choice("ACGT".replace(code[wrong], ""))
            letters = "".join(code) + bases[at + BARCODE_LENGTH : at + READ_LENGTH]
            out.write(f"@r{read}\n{letters}\n+\n{'I' * READ_LENGTH}\n")
            truth[f"r{read}"] = f"S{sample}"

    best: Command = ["search", "-j", "1", "-k", "1", "--strand", "forward", "--best", "-f", table]
    commands: list[Command] = [[bench.pkm, *best, "--at", "0", "--margin", "1", reads]]
    commands += [[bench.release, *best, reads]] if bench.release else []
    ours, *others = bench.race(commands, 10)
    rows = ours.rows()
    expect({row[0]: row[3] for row in rows} == truth, "pkm gives a read the wrong barcode")
    case = f"{count:,} reads to {BARCODES} barcodes, k = 1, `--at 0 --best --margin 1`"
    if not others:
        yield case, duration(ours.seconds), "", ""
    for theirs in others:
        released = theirs.rows()
        same = all(old == new for old, new in zip(released, rows) if old[1] == "0")
        expect(same, "the release has other matches at position 0")
        wrong = sum(truth[row[0]] != row[3] for row in released)
        yield against(case, ours, f"0.1.0's `--best` ({wrong:,} wrong)", theirs)
