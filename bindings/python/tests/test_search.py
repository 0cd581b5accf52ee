import array
import importlib.metadata
import importlib.resources
import mmap
import pickle
import random
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import oracle
import pytest

import pkm

TEXT = b"ACGTTACCTTAGCT"


def starts(*args, **options):
    return pkm.search(*args, **options)["position"].tolist()


def test_the_result_is_a_structured_array():
    found = pkm.search(TEXT, b"ACGT", k=2)
    assert found.dtype.names == ("position", "mismatches", "distance", "pattern")
    assert found.tolist() == [(0, 0, 0, 0), (5, 1, 0, 0), (6, 2, 0, 0), (10, 2, 0, 0)]
    for text in b"", b"AC":
        nothing = pkm.search(text, b"ACGT", k=10**30)
        assert (len(nothing), nothing.dtype) == (0, found.dtype)


def test_a_remembered_pattern_does_not_hide_other_arguments():
    assert [len(pkm.search(TEXT, b"ACGT", k)) for k in (1, 2, 1)] == [2, 4, 2]
    assert len(pkm.search(TEXT, b"ACGT", 1, wildcard=b"T")) > 2
    with pytest.raises(TypeError, match="float"):
        pkm.search(TEXT, b"ACGT", 1.0)


def test_the_package_is_typed_and_has_the_version_of_the_library():
    assert (importlib.resources.files("pkm") / "py.typed").is_file()
    assert pkm.__version__ == importlib.metadata.version("pkm-search")


@pytest.mark.parametrize("dtype", [o + s + n for o in "<>" for s in "iu" for n in "1248"])
@pytest.mark.parametrize("step", [1, 3, -1])
def test_every_integer_type_byte_order_and_stride(dtype, step):
    limits = np.iinfo(dtype.replace("8", "4"))
    values = np.random.default_rng(1).choice([limits.min, 1, 2, limits.max], 600)
    text = values.astype(dtype)[::step]
    pattern = text[20:26]
    expected = oracle.matches(text.tolist(), pattern.tolist(), 2, lambda t, p: not p <= t)
    for form in pattern, pattern.astype(pattern.dtype.newbyteorder()), pattern.tolist():
        assert pkm.search(text, form, 2, model="less_than").tolist() == expected


def test_other_containers():
    assert starts(array.array("h", [5, -1, 5]), [-1, 5]) == [1]
    assert starts(memoryview(b"a.b.a.b")[::2], bytearray(b"ab")) == [0, 2]
    assert starts(np.array([True, False, True]), [1]) == [0, 2]
    assert starts(np.frombuffer(TEXT, "S1"), b"TT") == [3, 8]
    assert starts(np.frombuffer(b"\0\1\0\2\0", "<u2", offset=1), [2]) == [1]
    assert starts([3, -4, 5], range(5, 6)) == starts([3, 4, 5], b"\5") == [2]


@pytest.mark.parametrize("kind", ["bytes", "mmap", "memmap", "<i2", ">u4", "packed"])
def test_text_is_not_copied(kind, tmp_path):
    data = bytes(1 << 21) + b"\1\1\1\1"
    path = tmp_path / "text"
    path.write_bytes(data)
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped:
        others = {"bytes": data, "mmap": mapped, "memmap": np.memmap(path, mode="r")}
        others["packed"] = pkm.Packed(data, 8)[3:]
        text = others[kind] if kind in others else np.frombuffer(data, kind)
        tracemalloc.start()
        found = pkm.search(text, [1], model="less_than")
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert found["position"][-1] == len(text) - 1
    assert peak < len(data) // 4


@pytest.mark.parametrize("bits", range(1, 33))
@pytest.mark.parametrize("signed", [False, True])
def test_packed_sequences_of_every_width(bits, signed):
    least = -(1 << bits - 1) if signed else 0
    values = random.Random(bits).choices([least, least + 1, least + (1 << bits) - 1], k=200)
    for msb_first in False, True:
        whole = pkm.pack(values, bits, signed=signed, msb_first=msb_first)
        assert (whole.bits, whole.signed, len(whole.data)) == (bits, signed, 25 * bits)
        text = pickle.loads(pickle.dumps(whole[3:][8:-2]))
        assert text.unpack().tolist() == values[11:-2]
        expected = oracle.matches(values[11:-2], values[50:57], 2)
        assert pkm.search(text, whole[50:57], 2).tolist() == expected
        assert pkm.search(text, values[50:57], 2).tolist() == expected


def test_packed_views_of_foreign_bytes():
    sync = pkm.Packed(b"\x2d\xd4", 1, msb_first=True)
    assert starts(pkm.Packed(b"\x02\xdd\x40", 1, msb_first=True), sync, 1) == [4]
    two_bit = pkm.Packed(b"\xf6\x7f", 2, 5, msb_first=True, bases="TCAG")
    assert (starts(two_bit, "CAC"), starts(two_bit, "SAY"), starts(two_bit, "ACT")) == (
        [2],
        [2],
        [],
    )


def test_models():
    samples = np.array([10, -20, 30, 12, -17, 90, 10, -20, 31], np.int16)
    shape = [10, -20, 30]
    assert pkm.search(samples, shape, delta=1).tolist() == [(0, 0, 0, 0), (6, 0, 1, 0)]
    assert starts(samples, shape, 1, delta=3) == [0, 3, 6]
    assert starts(samples, shape, delta=[2, 3, 60]) == [0, 3, 6]
    assert starts(samples, shape, delta=[2, 2, 10**12]) == [0, 6]
    assert starts(samples, shape, gamma=65) == [0, 3, 6]
    assert starts(samples, shape, gamma=64) == [0, 6]
    assert starts(samples, shape, 1, delta=3, gamma=5) == [0, 6]
    assert starts(samples, shape, 1, delta=3, gamma=5, gamma_skips_mismatches=True) == [0, 3, 6]
    assert starts(samples, [12, -17], model="less_than") == [2, 3, 5]
    assert starts(samples, [10, -20], model="greater_than") == [0, 6]
    assert starts(samples, [10, 0], wildcard=-20) == [0, 6]
    assert starts(b"cat c?t cut", b"ca?", wildcard=b"?") == [0, 4]
    assert starts(b"cat cot cut", [ord("c"), set(b"au")]) == [0, 8]
    assert starts(np.array([-1, 2, 3], np.int8), [{-1, 2}, {2, 3}], model="classes") == [0, 1]


@pytest.mark.parametrize("strict", [slice(-2, None), [6, -1], range(6, 8), np.arange(8) > 5])
def test_strict_positions(strict):
    assert starts("GACCTAGGTTGACTTACG", "GACTTNGG", 1) == [0, 10]
    assert starts("GACCTAGGTTGACTTACG", "GACTTNGG", 1, strict=strict) == [0]


@pytest.mark.parametrize("seed", range(20))
def test_dna_on_both_strands(seed):
    rng = random.Random(seed)
    text = "".join(rng.choices("ACGT" * 5 + "N", k=400))
    pattern = "".join(rng.choices(list(oracle.IUPAC) if seed % 2 else "ACGT", k=5))
    expected = oracle.dna_matches(text, pattern, 2, strict=[3, 4])
    for form in text.lower().replace("t", "u"), pkm.dna(text.encode()), np.array(list(text), "S1"):
        assert pkm.search(form, pattern, 2, strand="both", strict=[3, 4]).tolist() == expected
    reverse = pkm.search(text, pattern, 2, strand="reverse", strict=[3, 4])
    assert reverse.tolist() == [match for match in expected if match[-1] == -1] != []


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize(
    "options",
    [{}, {"strict": [0, 1]}, {"model": "less_than"}, {"model": "greater_than"}, {"wildcard": 0}],
)
def test_the_inverted_polarity_is_a_search_of_the_inverted_text(signed, options):
    one = -1 if signed else 1
    bits = np.random.default_rng(3).choice([0, one], 300)
    text, inverted = (
        pkm.pack(each, 1, signed=signed, msb_first=True) for each in (bits, bits ^ one)
    )
    word = bits[40:49]
    patterns = [word, word.tolist(), text[40:49], np.ma.masked_array(word, np.arange(9) == 4)]
    if "model" not in options:
        patterns.append([{0, one}, *word[1:].tolist()])
    for pattern in patterns:
        normal, other = (
            pkm.search(each, pattern, 2, **options).tolist() for each in (text, inverted)
        )
        normal, other = [(*match, 1) for match in normal], [(*match, -1) for match in other]
        assert pkm.search(text, pattern, 2, polarity="inverted", **options).tolist() == other != []
        found = pkm.search(text, pattern, 2, polarity="both", **options)
        assert found.dtype.names[-1] == "polarity"
        assert found.tolist() == sorted(normal + other, key=lambda match: match[0])


def test_unknown_symbols():
    masked = np.ma.masked_equal([1, 1, 2**40, 2**40, 2**40, 2**40, 1, 1], 2**40)
    texts = [masked, masked.astype(">i2"), pkm.pack(masked, 3, msb_first=True)]
    for text, pattern in [("CCNNNNCC", "TTTT"), *((text, [3] * 4) for text in texts)]:
        assert starts(text, pattern, 1) == []
        assert starts(text, pattern, 1, on_unknown="match") == [1, 2, 3]
        assert starts(text, pattern, 4, on_unknown="reject") == []
    assert pkm.dna("AAAAAAAAACNT")[9:].unpack().tolist() == [1, None, 3]
    assert starts(b"abc", np.ma.masked_equal(np.array([0, 99], "u1"), 0)) == [1]


def test_sets_of_patterns():
    searcher = pkm.Searcher([pkm.Query("GGTT", strand="both"), "TT", pkm.Query("AAG", 1)])
    expected = [(0, 0, 0, 0, -1), (0, 1, 0, 2, 1), (4, 0, 0, 1, 1)]
    assert searcher.search("AACCTT").tolist() == expected
    assert searcher.count("AACCTT") == 3
    assert searcher.best("AAGT").tolist() == (0, 0, 0, 2, 1)
    assert searcher.best("CCCC") is None
    assert searcher.queries[1].pattern == "TT"

    rows = np.frombuffer(b"TTAC", np.uint8).reshape(2, 2)
    for patterns in rows, rows.tolist(), iter([b"TT", b"AC"]), np.array([b"TT", b"AC"]):
        assert pkm.search(TEXT, patterns)["pattern"].tolist() == [1, 0, 1, 0]


def test_plain_numbers_suit_each_type_of_text():
    searcher = pkm.Searcher([1, 2], backend="portable")
    for text in b"\0\1\2", np.arange(3), pkm.pack([0, 1, 2], 5), "ACG":
        assert searcher.search(text)["position"].tolist() == [1]


def test_a_searcher_pickles_as_the_queries_that_it_was_given():
    pattern, deltas = np.array([1, 2], np.uint8), [0, 1]
    large = pkm.Packed(bytearray(b"\5\6") * 50_000, 8)
    searcher = pkm.Searcher([pkm.Query(pattern, delta=deltas), large[:2]])
    pattern[:], deltas[1] = 9, 0
    pickled = pickle.dumps(searcher)
    assert len(pickled) < 2000
    assert bytes(pkm._c.ffi.buffer(searcher._compile(large._symbols)._memory))[:8] not in pickled
    for each in searcher, pickle.loads(pickled):
        assert each.search(b"\1\3\5\6").tolist() == [(0, 0, 1, 0), (2, 0, 0, 1)]


def test_many_matches_take_few_python_calls():
    searcher, text, calls = pkm.Searcher([b"\0", b"\0\0", b"\0"]), bytes(200_000), []
    sys.setprofile(lambda *event: calls.append(None))
    found = searcher.search(text)
    sys.setprofile(None)
    assert len(calls) < 500
    everywhere = np.delete(np.arange(3 * len(text)), -2)
    assert np.array_equal(found["position"] * 3 + found["pattern"], everywhere)


def test_the_gil_is_released():
    searcher, text = pkm.Searcher(b"pattern", 2), bytes(1 << 20)
    go, ran = threading.Event(), []
    thread = threading.Thread(target=lambda: ran.append(go.wait()))
    interval = sys.getswitchinterval()
    # Now the other thread runs only if this one lets go of the GIL by itself.
    sys.setswitchinterval(1000)
    try:
        thread.start()
        go.set()
        assert any(len(searcher.search(text)) == 0 and ran for _ in range(2000))
    finally:
        sys.setswitchinterval(interval)
        thread.join()


def test_threads_share_a_searcher():
    searcher = pkm.Searcher([65, 67], 1)
    texts = [TEXT * count for count in range(40)]
    with ThreadPoolExecutor(4) as pool:
        counts = list(pool.map(searcher.count, texts))
    assert counts == [len(oracle.matches(text, b"AC", 1)) for text in texts]
