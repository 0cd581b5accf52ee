"""A searcher's budget, and memory that cannot be had."""

import pickle
import random
import re
import subprocess
import sys

import pytest

import pkm


def guides(count):
    rng = random.Random(count)
    return ["".join(rng.choices("ACGT", k=20)) for _ in range(count)]


def test_a_budget_changes_the_size_and_not_the_matches():
    patterns = guides(3000)
    text = "".join(patterns[::30])
    roomy, least = pkm.Searcher(patterns, 4), pkm.Searcher(patterns, 4, memory=0)
    budget = (roomy.nbytes + least.nbytes) // 2
    tight = pkm.Searcher(patterns, 4, memory=budget)
    assert least.nbytes <= tight.nbytes <= budget < roomy.nbytes
    assert pickle.loads(pickle.dumps(tight)).nbytes == tight.nbytes

    expected = roomy.search(text).tolist()
    assert len(expected) >= 100
    assert tight.search(text).tolist() == least.search(text).tolist() == expected


def test_a_budget_may_exceed_what_the_library_can_count():
    assert pkm.Searcher("AC", memory=2**70).count("ACAC") == 2


UNDER_A_CAP = """
import pkm, resource

# Classes of bytes take 32 bytes a position, so these few objects make a large searcher.
query = pkm.Query([{0, 1}] * 4096)
with open("/proc/self/statm") as statm:
    in_use = int(statm.read().split()[0]) * resource.getpagesize()
# Room for Python's copy of each table, but not for the searcher's as well.
cap = in_use + 48 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
try:
    pkm.Searcher([query] * 256).count(b"text")
except MemoryError as error:
    print(error)
print(pkm.Searcher("AC").count("ACAC"))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces RLIMIT_AS")
def test_a_failed_allocation_is_a_clear_error_after_which_pkm_still_works():
    output = subprocess.check_output([sys.executable, "-c", UNDER_A_CAP], text=True)
    assert re.fullmatch(r"cannot allocate \d+ MiB for the searcher: .*`memory`.*\n2\n", output)
