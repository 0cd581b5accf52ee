import itertools
import random

import numpy as np
import pytest

import pkm


def pieces(text, rng):
    cuts = [0, *sorted(rng.choices(range(len(text)), k=rng.choice([3, len(text) // 2]))), len(text)]
    return [(start, text[start:stop]) for start, stop in itertools.pairwise(cuts)]


@pytest.mark.parametrize("seed", range(24))
def test_each_match_comes_with_its_last_symbol(seed):
    rng = random.Random(seed)
    lengths = rng.choice([[1], [6], [12, 1, 5]])
    if seed % 2:
        text = pkm.dna("".join(rng.choices("AAATTTN", k=120)))
        patterns = ["".join(rng.choices("ATW", k=length)) for length in lengths]
        rule = rng.choice(["match", "mismatch", "reject"])
        searcher = pkm.Searcher(patterns, 3, strand="both", on_unknown=rule)
    else:
        text = pkm.pack(rng.choices([-900, -3, 2], k=120), 12, signed=True, msb_first=True)
        searcher = pkm.Searcher([[0] * length for length in lengths], 2, delta=3)
    everything = searcher.search(text)
    ends = everything["position"] + np.take(lengths, everything["pattern"])
    assert len(everything) > 0

    stream = searcher.stream()
    for start, chunk in pieces(text, rng):
        expected = everything[(start < ends) & (ends <= start + len(chunk))]
        assert stream.feed(chunk).tolist() == expected.tolist()
    assert stream.position == len(text)


def test_a_buffer_can_be_reused():
    stream, buffer = pkm.Searcher(b"abcd").stream(), bytearray(b"ab")
    stream.feed(buffer)
    buffer[:] = b"cde"
    assert stream.feed(buffer)["position"].tolist() == [0]


def test_reset_forgets_the_text():
    stream = pkm.Searcher(b"ab").stream()
    stream.feed(b"xa")
    stream.reset()
    assert stream.feed(b"bab")["position"].tolist() == [1]


def test_a_refused_chunk_changes_nothing():
    stream = pkm.Searcher([1, 2**32 - 1]).stream()
    stream.feed(np.array([1], "<u4"))
    with pytest.raises(TypeError, match="mixed types"):
        stream.feed(b"\2")
    assert stream.feed(np.array([2**32 - 1], ">u4"))["position"].tolist() == [0]
