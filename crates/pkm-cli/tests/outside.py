"""Checks the command against other programs, and on a terminal. PKM names the binary."""

import os
import pty
import random
import re
import select
import subprocess
import time
from pathlib import Path

import pytest
from Bio import SeqIO
from Bio.Seq import Seq

PKM = str(Path(os.environ["PKM"]).resolve())
PRIMER = "GTGYCAGCMG"


def run(*command, stdin=None):
    return subprocess.run(command, input=stdin, stdout=subprocess.PIPE, check=True).stdout


def rows(output):
    return [line.split("\t") for line in output.decode().splitlines()]


def write_fasta(path, records):
    with open(path, "w") as out:
        for name, bases in records.items():
            out.write(f">{name} about it\n")
            out.writelines(bases[at : at + 70] + "\n" for at in range(0, len(bases), 70))
    return path


def genome(pools):
    """Records of several lengths, in runs that each draw on one of the pools of letters."""
    rng = random.Random(1)
    records = {}
    for length in (150_001, 1, 2, 3, 4, 997, 20_000):
        bases = ""
        while len(bases) < length:
            bases += "".join(rng.choices(rng.choice(pools), k=rng.choice((1, 7, 60, 900))))
        records[f"chr{length}"] = bases[:length]
    return records


@pytest.fixture
def fasta(tmp_path):
    return write_fasta(tmp_path / "genome.fa", genome(["ACGT", "acgt"]))


def test_fuzznuc_finds_the_same_matches(fasta):
    table = run(
        *("fuzznuc", "-auto", "-stdout", "-rformat", "excel", "-complement"),
        *("-sequence", fasta, "-pattern", PRIMER, "-pmismatch", "2"),
    )
    theirs = sorted(
        (name, int(start) - 1, int(end), strand, int(k.replace(".", "0")))
        for name, start, end, _, strand, _, k in rows(table)
        if name != "SeqName"
    )
    ours = sorted(
        (name, int(start), int(end), strand, int(k))
        for name, start, end, _, k, strand, _ in rows(
            run(PKM, "search", "-k", "2", "-p", PRIMER, fasta)
        )
    )
    assert len(ours) > 100
    assert ours == theirs


def test_bedtools_finds_the_same_bases_at_those_places(tmp_path):
    fasta = write_fasta(tmp_path / "gapped.fa", genome(["ACGT", "acgt", "ACGTNRY"]))
    bed = run(PKM, "search", "-k", "2", "-p", PRIMER, fasta)
    fetched = run("bedtools", "getfasta", "-s", "-tab", "-fi", fasta, "-bed", "-", stdin=bed)
    assert {row[5] for row in rows(bed)} == {"+", "-"}
    assert [row[1].upper() for row in rows(fetched)] == [row[6].upper() for row in rows(bed)]
    assert run("bedtools", "merge", "-i", "-", stdin=bed), "merge needs sorted input"


def test_biopython_reads_back_what_is_packed(tmp_path):
    records = genome(["ACGT", "acgt", "N", "n", "ACGTNacgtn"]) | {"empty": "", "codes": "AcRyUu"}
    packed = tmp_path / "genome.2bit"
    run(PKM, "pack", write_fasta(tmp_path / "genome.fa", records), "-o", packed)
    with open(packed, "rb") as handle:
        found = {record.id: str(record.seq) for record in SeqIO.parse(handle, "twobit")}
    assert list(found.items()) == list((records | {"codes": "AcNnTt"}).items())


def test_the_reverse_strand_is_spelled_as_biopython_spells_it():
    codes = "ACGTRYSWKMBDHVN"
    found = run(PKM, "search", "-p", "N" * len(codes), stdin=f">r\n{codes}\n".encode())
    assert [row[6] for row in rows(found)] == [codes, str(Seq(codes).reverse_complement())]


@pytest.mark.parametrize(
    "compressor",
    ["gzip", "bzip2 -1", "xz -T2 --block-size=40000", "xz --check=sha256", "zstd -19", "pzstd -p2"],
)
def test_the_compressors_own_files_are_read(fasta, compressor):
    search = (PKM, "search", "-k", "2", "-p", PRIMER)
    compressed = run(*compressor.split(), "-c", stdin=fasta.read_bytes())
    assert run(*search, stdin=compressed * 2) == run(*search, fasta) * 2


def test_the_manual_page_renders_without_warnings():
    page = run(PKM, "man")
    groff = subprocess.run(
        ("groff", "-man", "-ww", "-Tutf8", "-P-cbou"), input=page, capture_output=True, check=True
    )
    assert groff.stderr == b""
    assert b"pkm search -k 3 -p GTGYCAGCMGCCGCGGTAA" in groff.stdout


def test_bash_completes_a_flag():
    script = run(PKM, "completions", "bash").decode()
    script += "COMP_WORDS=(pkm search --stra); COMP_CWORD=2\n"
    script += '_pkm pkm --stra search; echo "${COMPREPLY[@]}"'
    assert run("bash", "-c", script) == b"--strand\n"


def on_terminal(stream, arguments, pieces, **variables):
    """What a terminal on `stream` shows while `pieces` arrive, a second apart."""
    screen, terminal = pty.openpty()
    streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, stream: terminal}
    command = (PKM, "search", *arguments.split())
    env = {"TERM": "xterm", **variables}
    with subprocess.Popen(command, stdin=subprocess.PIPE, env=env, **streams) as child:
        for index, piece in enumerate(pieces):
            time.sleep(1 if index else 0)
            child.stdin.write(piece)
            child.stdin.flush()
    assert child.returncode == 0
    shown = b""
    while select.select([screen], [], [], 0.2)[0]:
        shown += os.read(screen, 65536)
    os.close(screen)
    os.close(terminal)
    return shown.decode()


@pytest.mark.parametrize(
    ("arguments", "text", "shown"),
    [
        ("-k 1 -p GATTACA", b">r\nTGTAGTC\n", "GA<c>TACA"),
        ("--bits 8 -k 1 --delta 2 -p 5,5,5", bytes([7, 8, 3]), "7,<8>,3\t7"),
        ("--bits 1 --msb-first --both-polarities -k 1 -p 0x2DD4", b"\xd2\x2a", "0x2DD<5>"),
    ],
)
def test_mismatches_are_red_on_a_terminal_unless_no_color_is_set(arguments, text, shown):
    coloured = on_terminal("stdout", arguments, [text])
    assert re.sub("\x1b\\[1;31m(.*?)\x1b\\[0m", r"<\1>", coloured).endswith(f"\t{shown}\r\n")
    plain = on_terminal("stdout", arguments, [text], NO_COLOR="1")
    assert plain.endswith("\t" + re.sub("[<>]", "", shown) + "\r\n")


def test_progress_is_shown_for_long_work_only():
    # More than a pipe holds, so the pause starts after the command has.
    start = b">r\n" + b"C" * 200_000
    assert " read" in on_terminal("stderr", "-p A", [start, b"C"])
    assert on_terminal("stderr", "-p A", [b">r\nC"]) == ""
