import dask.array as da
import numpy as np
import oracle
import pytest
from distributed import Client, LocalCluster, get_task_stream

import pkm
import pkm.dask

BITS = np.random.default_rng(1).integers(0, 2, 60, np.uint8)


@pytest.fixture(scope="module", autouse=True)
def client():
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
        # Without a dashboard the scheduler still serves HTTP, by default on a fixed port.
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster) as client:
        yield client


@pytest.mark.parametrize("chunks", [60, 25, 9, 8, 3, 1, ((0, 20, 0, 0, 1, 2, 37, 0),)])
def test_no_match_is_lost_or_doubled(chunks):
    patterns = [BITS[20:29], BITS[:1], BITS[-4:]]
    queries = [pkm.Query(pattern, len(pattern) // 2) for pattern in patterns]
    expected = [
        match
        for index, pattern in enumerate(patterns)
        for match in oracle.matches(BITS.tolist(), pattern.tolist(), len(pattern) // 2, index=index)
    ]
    found = pkm.dask.search(da.from_array(BITS, chunks), pkm.Searcher(queries)).compute()
    assert found.tolist() == sorted(expected, key=lambda match: (match[0], match[3]))


def test_both_workers_search(client):
    text = da.zeros(4000, dtype=np.int16, chunks=100)
    with get_task_stream(client) as tasks:
        found = pkm.dask.search(text, [1] * 7, delta=1)["position"].compute()
    assert found.tolist() == list(range(3994))
    assert len({task["worker"] for task in tasks.data if "search_chunk" in str(task["key"])}) == 2


def test_dna_on_both_strands():
    letters = "".join(np.random.default_rng(2).choice(list("AACCGGTTN"), 90))
    text = da.from_array(np.array(list(letters), "S1"), 4)
    found = pkm.dask.search(text, "ARYTNC", 3, strand="both").compute()
    assert found.tolist() == oracle.dna_matches(letters, "ARYTNC", 3)


def test_masked_and_short_texts():
    masked = da.ma.masked_equal(da.from_array(BITS, 7), 1)
    assert len(pkm.dask.search(masked, [0, 0, 0], on_unknown="match").compute()) == 58
    for length in 0, 2:
        assert pkm.dask.search(da.from_array(BITS[:length], 1), [0] * 3, 3).compute().tolist() == []


def test_wrong_input_is_refused_before_any_work():
    text = da.from_array(BITS, 7)
    for error, cause, call in [
        (TypeError, "float64", lambda: pkm.dask.search(text / 2, [1])),
        (TypeError, "mixed types", lambda: pkm.dask.search(text, "ACGT")),
        (TypeError, "Dask array", lambda: pkm.dask.search(BITS, [1])),
        (TypeError, "its own k", lambda: pkm.dask.search(text, pkm.Searcher([1]), 1)),
        (TypeError, "pkm.dask.search", lambda: pkm.search(text, [1])),
        (ValueError, "1 dimension", lambda: pkm.dask.search(text[None], [1])),
        (ValueError, "compute_chunk_sizes", lambda: pkm.dask.search(text[text > 0], [1])),
    ]:
        with pytest.raises(error, match=cause):
            call()
