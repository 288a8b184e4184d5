from collections import Counter

from fuzz import run_case


def test_broken_arrays_end_in_a_result_or_a_clear_error():
    endings = Counter(map(run_case, range(250)))
    assert endings["result"] > 60
    assert endings["ValueError"] > 30
