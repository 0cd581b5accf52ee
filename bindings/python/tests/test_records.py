"""Many records in one call, and the best match with its rival."""

import random
import sys

import numpy as np
import oracle
import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

import pkm


def random_reads(count, seed=0):
    rng = random.Random(seed)
    return ["".join(rng.choices("ACGT" * 5 + "N", k=rng.randrange(16))) for _ in range(count)]


@pytest.mark.parametrize(
    "form",
    [
        list,
        iter,
        np.array,
        lambda reads: map(Seq, reads),
        lambda reads: [SeqRecord(Seq(read)) for read in reads],
        lambda reads: [(str, Seq, pkm.dna)[i % 3](read) for i, read in enumerate(reads)],
        lambda reads: [np.frombuffer(read.encode(), "S1") for read in reads],
    ],
)
def test_reads_in_every_form(form):
    reads = random_reads(300)
    found = pkm.Searcher("GAYT", 1, strand="both").search_records(form(reads))
    assert found.dtype.names == (
        "record",
        "position",
        "mismatches",
        "distance",
        "pattern",
        "strand",
    )
    expected = [
        (i, *m) for i, read in enumerate(reads) for m in oracle.dna_matches(read, "GAYT", 1)
    ]
    assert found.tolist() == expected != []


@pytest.mark.parametrize(
    "form",
    [
        lambda rows: rows,
        lambda rows: rows.astype(">i2"),
        lambda rows: rows.tolist(),
        lambda rows: [bytes(row.tolist()) for row in rows],
        lambda rows: [pkm.pack(row, 3, msb_first=i % 2 == 0) for i, row in enumerate(rows)],
    ],
)
def test_records_of_numbers(form):
    rows = np.random.default_rng(0).integers(0, 3, (200, 7))
    patterns = [[0, 1, 2], [2, 2, 1, 0, 1]]
    expected = sorted(
        (i, match[0], index, match[1])
        for i, row in enumerate(rows.tolist())
        for index, pattern in enumerate(patterns)
        for match in oracle.matches(row, pattern, 1)
    )
    found = pkm.Searcher(patterns, 1).search_records(form(rows))
    assert found[["record", "position", "pattern", "mismatches"]].tolist() == expected != []


def test_no_records_and_empty_ones():
    searcher = pkm.Searcher("AC", strand="both")
    for records in [], [""], ["", "A", "C", ""]:
        found = searcher.search_records(records)
        assert (len(found), found.dtype) == (0, searcher.search_records(["AC"]).dtype)


def test_many_reads_take_few_python_calls():
    searcher, reads, calls = pkm.Searcher("AA"), ["AAA", "CA", "AAAAAC"] * 33_333, []
    sys.setprofile(lambda *event: calls.append(None))
    found = searcher.search_records(reads)
    sys.setprofile(None)
    assert len(calls) < len(reads) // 10
    assert np.array_equal(np.bincount(found["record"]), [2, 0, 4] * 33_333)
    assert np.array_equal(found["position"], [0, 1, 0, 1, 2, 3] * 33_333)


@pytest.mark.parametrize("index", [1, 4096, 5000])
@pytest.mark.parametrize(
    ("good", "bad", "error", "cause"),
    [
        ("AC", "AXC", ValueError, "'X' at index 1"),
        ("AC", b"AC", TypeError, "mixed types"),
        ("AC", None, TypeError, "NoneType"),
        (b"AC", np.ones(2, np.int8), TypeError, "mixed types"),
        (np.ones(2, np.int16), np.ones(2, np.int8), TypeError, "mixed types"),
        (np.ones(2, np.int16), np.ones((1, 2), np.int16), ValueError, "1 dimension"),
    ],
)
def test_the_record_at_fault_is_named(index, good, bad, error, cause):
    with pytest.raises(error, match=f"^record {index}: .*{cause}"):
        pkm.Searcher([1]).search_records([good] * index + [bad])


@pytest.mark.parametrize("seed", range(8))
def test_best_and_rival(seed):
    rng = random.Random(seed)
    barcodes = ["".join(rng.choices("ACGT", k=6)) for _ in range(4)]
    groups = [None, ["a", "b", "a", "c"], np.array([-1, 2**40, 0, -1])][seed % 3]
    group = list(range(4) if groups is None else groups)
    searcher, seen = pkm.Searcher(barcodes, 2, strand="both"), set()
    for read in random_reads(100, seed):
        matches = [
            (at, count, 0, index, strand)
            for index, barcode in enumerate(barcodes)
            for at, count, _, _, strand in oracle.dna_matches(read, barcode, 2)
        ]
        matches.sort(key=lambda match: (match[1], match[0], match[3], -match[4]))
        rivals = [match for match in matches if group[match[3]] != group[matches[0][3]]]
        expected = [*matches[:1], *rivals[:1]]
        found = [None if m is None else m.tolist() for m in searcher.best_and_rival(read, groups)]
        assert found == expected + [None] * (2 - len(expected))
        seen.add(len(expected))
    assert seen == {0, 1, 2}


@pytest.mark.parametrize("last", ["TA", "uA", "Au", "u", ""])
def test_no_match_takes_in_what_stands_between_reads(last):
    reads = ["A", "A", "", "ATA", "T", last]
    searcher = pkm.Searcher(["T", "AT", "TA"])
    found = searcher.search_records(reads)[["record", "position", "pattern"]].tolist()
    assert found == [
        (index, *match)
        for index, read in enumerate(reads)
        for match in searcher.search(read)[["position", "pattern"]].tolist()
    ]
