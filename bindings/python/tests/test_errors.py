"""Wrong input raises an exception that names the cause."""

import numpy as np
import pytest

import pkm
from pkm import Packed, Query, Searcher, dna, pack, search

SAMPLES = np.arange(9, dtype=np.int16)

TYPE_ERRORS = [
    ("float64", lambda: search(np.ones(4), [1])),
    ("float32", lambda: search(SAMPLES, np.ones(2, np.float32))),
    ("float", lambda: search(SAMPLES, [1, 2.0])),
    ("float", lambda: search([0.5], [1])),
    ("float", lambda: pack([1.5], 4)),
    ("float64", lambda: Packed(np.ones(4), 8)),
    ("object", lambda: Packed(np.array([None]), 8)),
    ("k must be an integer, not float", lambda: search(b"a", b"a", 1.0)),
    ("delta must be an integer, not float", lambda: search(b"a", b"a", delta=0.5)),
    ("memory must be an integer, not str", lambda: Searcher("A", memory="1G")),
    ("search_records", lambda: search(["ACGT", "GATT"], "A")),
    ("search_records", lambda: Searcher(b"A").count((b"ACGT", b"GATT"))),
    ("NoneType", lambda: search(None, b"a")),
    ("not int", lambda: search(b"a", 97)),
    ("mixed types.*signed 16-bit.*unsigned 8-bit", lambda: search(SAMPLES, b"a")),
    ("mixed types.*unsigned 16-bit", lambda: search(SAMPLES, pack([1], 16))),
    ("mixed types.*pkm.dna", lambda: search(b"ACGT", "AC")),
    ("mixed types.*DNA", lambda: search("ACGT", b"AC")),
    ("mixed types.*TCAG", lambda: search(Packed(b"a", 2, bases="TCAG"), dna("A"))),
    ("mixed types: the patterns", lambda: Searcher([b"a", "A"])),
    ("strand needs DNA", lambda: search(b"a", b"a", strand="both")),
    ("DNA has strand", lambda: search("A", "A", polarity="both")),
    ("polarity needs symbols of 1 bit", lambda: search(b"\0\1", [1], polarity="both")),
    ("list of texts, not one str", lambda: Searcher("A").search_records("ACGT")),
    ("list of texts, not one bytes", lambda: Searcher(b"A").search_records(b"ACGT")),
    ("give a list", lambda: Searcher("A").search_records({"read": "ACGT"})),
    ("mixed types", lambda: Searcher("A").search_records([b"ACGT"])),
    ("wildcard", lambda: search("A", "A", wildcard="N")),
    ("its own k", lambda: Searcher([Query(b"a")], 1)),
    ("give a list", lambda: Searcher({b"a", b"b"})),
    ("detla", lambda: search(b"a", b"a", detla=1)),
    ("int16", lambda: dna(SAMPLES)),
    ("pkm.pack", lambda: Packed([1, 2], 8)),
    ("slices", lambda: dna("ACGT")[::2]),
]

VALUE_ERRORS = [
    ("16 is too wide.*unsigned 4-bit", lambda: pack([1, 16], 4)),
    ("-1 is too wide", lambda: pack(SAMPLES - 1, 12)),
    ("8 is too wide.*-8 to 7", lambda: pack(SAMPLES, 4, signed=True)),
    ("256 is too wide", lambda: search(b"a", [256])),
    ("256 is too wide", lambda: search(b"a", [{256}])),
    ("4294967296 is too wide", lambda: search(np.array([2**32]), [0])),
    ("too wide", lambda: search(np.array([2**63], np.uint64), [0])),
    ("too wide", lambda: search(b"a", [2**70])),
    ("wildcard 300 is too wide", lambda: search(b"a", b"a", wildcard=300)),
    ("'X' at index 2", lambda: search("ACXT", "A")),
    ("'é' at index 1", lambda: dna("AéT")),
    (r"b'\\n' at index 2", lambda: dna(b"AC\nT")),
    ("pattern 1: .*'Z' at index 0", lambda: Searcher(["A", "ZA"], strand="reverse")),
    ("empty", lambda: search(b"a", b"")),
    ("empty", lambda: Searcher([])),
    ("pattern 1: .*65,?536", lambda: Searcher(["A", "A" * 65537], strand="both")),
    ("k must not be negative", lambda: search(b"a", b"a", -1)),
    ("gamma must not be negative", lambda: search(b"a", b"a", gamma=-1)),
    ("delta has 1 values", lambda: search(b"ab", b"ab", delta=[1])),
    ("strict", lambda: search(b"ab", b"ab", strict=[2])),
    ("strict", lambda: search(b"ab", b"ab", strict=[True])),
    ("model must be one of.*'less_than'", lambda: search(b"a", b"a", model="less")),
    ("on_unknown must be", lambda: search(b"a", b"a", on_unknown="skip")),
    ("strand must be", lambda: search("A", "A", strand="+")),
    ("polarity must be", lambda: Query([1], polarity=True)),
    ("groups has 1 values", lambda: Searcher(["A", "C"]).best_and_rival("A", [0])),
    ("backend must be", lambda: Searcher([1], backend="gpu")),
    ("memory must not be negative", lambda: Searcher([1], memory=-1)),
    ("delta and gamma", lambda: search(b"a", b"a", delta=1, model="equal")),
    ("IUPAC letters and sets", lambda: search("A", "A", delta=1)),
    ("list of sets", lambda: search(b"a", b"a", model="classes")),
    ("at most 8 bits", lambda: search(SAMPLES, [{1}])),
    ("1 dimension", lambda: search(SAMPLES.reshape(3, 3), [1])),
    ("bits must be 1 to 32", lambda: pack([0], 33)),
    ("bits must be 1 to 32", lambda: Packed(b"a", 0)),
    ("data holds 4 symbols", lambda: Packed(b"a", 2, 5)),
    ("data holds 4 symbols", lambda: Packed(b"a", 2, offset=5)),
    ("unknown holds 8 bits", lambda: Packed(b"abc", 2, unknown=b"a")),
    ("2 bits", lambda: Packed(b"a", 4, bases="ACGT")),
]


@pytest.mark.parametrize(("cause", "call"), TYPE_ERRORS)
def test_wrong_types(cause, call):
    with pytest.raises(TypeError, match=cause):
        call()


@pytest.mark.parametrize(("cause", "call"), VALUE_ERRORS)
def test_wrong_values(cause, call):
    with pytest.raises(ValueError, match=cause):
        call()


def test_a_buffer_cannot_shrink_under_its_view():
    data = bytearray(8)
    view = pkm.Packed(data, 8)[2:]
    with pytest.raises(BufferError):
        data.clear()
    assert len(view.unpack()) == 6
