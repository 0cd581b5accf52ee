"""Objects that could be misread."""

import collections
import mmap
import pickle
import subprocess
import sys

import numpy as np
import pytest
from Bio.Seq import MutableSeq, Seq
from Bio.SeqRecord import SeqRecord

import pkm

INTEGERS = [sign + size for sign in "iu" for size in "1248"]


class Primer(Seq):
    pass


class Letters:
    """A string type of some other library."""

    def __iter__(self):
        return iter("GACY")


@pytest.mark.parametrize("form", [Seq, MutableSeq, Primer, lambda text: SeqRecord(Seq(text))])
def test_biopython_sequences_are_dna(form):
    for text, pattern in ("TTGACCTG", form("GACY")), (form("ttgacctg"), "GACY"):
        assert pkm.search(text, pattern).tolist() == [(2, 0, 0, 0)]
    searcher = pkm.Searcher([form("RGTC"), pkm.Query(form("RGTC"), strand="reverse")])
    assert searcher.search(pkm.dna(form("TTGACCTG"))).tolist() == [(2, 0, 0, 1, -1)]
    assert searcher.stream().feed(form("GGTC"))["position"].tolist() == [0]
    assert b"Bio" not in pickle.dumps(searcher)


def test_a_biopython_object_without_letters_is_refused():
    for empty in SeqRecord(None), Seq(None, 9), SeqRecord(Seq(None, 9)):
        with pytest.raises(ValueError, match=r"no sequence|undefined"):
            pkm.search(empty, "A")


def test_biopython_is_not_imported():
    code = "import sys, pkm; pkm.search('AC', ['A', 'C']); sys.exit('Bio' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize(
    "make",
    [
        Letters,
        lambda: collections.UserString("GACY"),
        lambda: reversed("GACY"),
        lambda: (letter for letter in Seq("GACY")),
        lambda: np.array(list("GACY")),
        lambda: iter([b"G", b"A"]),
    ],
)
def test_letters_are_not_taken_for_a_list(make):
    with pytest.raises(TypeError, match="single letters"):
        pkm.search("TTGACCTG", make())
    with pytest.raises(TypeError, match="single letters"):
        pkm.Searcher("G").search_records(make())


def test_a_list_of_letters_is_one():
    for patterns in ["G", "A"], ("G", "A"), iter(["G", "AC"]), {"x": "G", "y": "AC"}.values():
        assert pkm.search("GAC", patterns)["pattern"].tolist() == [0, 1]


@pytest.mark.parametrize("pattern_type", INTEGERS)
def test_an_array_pattern_suits_any_text_that_it_fits(pattern_type):
    searcher = pkm.Searcher(np.array([3, 1], pattern_type))
    texts = [np.array([1, 3, 1, 2], each) for each in INTEGERS]
    for text in *texts, b"\1\3\1", [1, 3, 1], pkm.pack([1, 3, 1], 2), "CTC":
        assert searcher.search(text)["position"].tolist() == [1]


def test_an_array_pattern_is_read_by_value():
    assert len(pkm.search(np.array([2**32 - 1], "u4"), np.array([2**32 - 1]))) == 1
    assert len(pkm.search([2**32 - 1], np.array([2**32 - 1], "u4"))) == 1
    both = [np.array([-3], "i1"), np.array([300], "u2")]
    assert pkm.search(np.array([300, -3], "i2"), both)["pattern"].tolist() == [1, 0]
    assert len(pkm.search(b"ab", np.ma.masked_equal([999, 98], 999))) == 1
    for text, pattern in (b"\xff", np.array([-1], "i1")), (np.array([-1], "i1"), np.uint8([255])):
        with pytest.raises(ValueError, match="does not fit"):
            pkm.search(text, pattern)
    with pytest.raises(ValueError, match=r"pattern 1: .*300"):
        pkm.search(np.zeros(3, "i1"), both)


@pytest.mark.parametrize("pattern", [bytearray(b"a"), memoryview(b"a"), np.array([b"a"])])
def test_characters_are_not_numbers(pattern):
    with pytest.raises(TypeError, match="mixed types"):
        pkm.search(np.array([97], "i2"), pattern)


def test_packed_copies_only_a_strided_buffer():
    data = np.arange(6, dtype=np.uint8)
    whole, strided = pkm.Packed(data, 8), pkm.Packed(data[::2], 8)
    data[0] = 9
    assert (whole.unpack()[0], strided.unpack().tolist()) == (9, [0, 2, 4])


@pytest.mark.parametrize(
    ("error", "call"),
    [
        (TypeError, lambda data: pkm.search(data, "ACGT")),
        (TypeError, lambda data: pkm.search(pkm.Packed(data, 2), b"A")),
        (TypeError, lambda data: pkm.search(b"A", data, strand="both")),
        (TypeError, lambda data: pkm.Searcher([data, "A"])),
        (TypeError, lambda data: pkm.Searcher("A").search(data)),
        (TypeError, lambda data: pkm.Searcher("A").count(data)),
        (TypeError, lambda data: pkm.Searcher("A").best(data)),
        (TypeError, lambda data: pkm.Searcher("A").best_and_rival(data)),
        (TypeError, lambda data: pkm.Searcher("A").stream().feed(data)),
        (TypeError, lambda data: pkm.Searcher(b"A").search_records([data, "A"])),
        (TypeError, lambda data: pkm.Packed(data, 2, unknown=[1])),
        (ValueError, lambda data: pkm.Packed(data, 2, 99)),
        (ValueError, lambda data: pkm.Query(data, -1)),
        (ValueError, lambda data: pkm.search(data, [256])),
        (ValueError, lambda data: pkm.pack(data, 1)),
        (ValueError, lambda data: pkm.dna(data)),
    ],
)
def test_an_error_leaves_an_mmap_free_to_close(error, call):
    with pytest.raises(error), mmap.mmap(-1, 8) as data:
        data.write(b"ACGT#CGT")
        call(data)
