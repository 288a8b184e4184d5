"""Runs NetworkX's Louvain and Leiden tests on this backend under many random streams.

    python .ci/networkx_seeds.py [streams] [pytest options]

It prints how often each test passes, unless it always does. That is the evidence behind
`genlouvain_nx/expected_failures.py`, and it fails if the two disagree.
"""

import os
import random
import sys
from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import Any

import networkx as nx
import pytest

from genlouvain import detection
from genlouvain._support.checks import draw_seed
from genlouvain_nx.expected_failures import DEPENDS_ON_SEED, PINS_OUTPUT, name_of

MODULES = [f"networkx.algorithms.community.tests.test_{name}" for name in ("louvain", "leiden")]


class Streams:
    """A pytest plugin that repeats each test with the core's seeds changed. Equal seeds stay so."""

    def __init__(self, count: int) -> None:
        self.count = count
        self.runs: Counter[str] = Counter()
        self.passes: Counter[str] = Counter()

    def pytest_configure(self) -> None:
        # Drawing this graph takes far longer than any search of it, and no test changes it.
        nx.LFR_benchmark_graph = cache(nx.LFR_benchmark_graph)

    @pytest.hookimpl(wrapper=True)
    def pytest_pyfunc_call(self, pyfuncitem: Any) -> Iterator[None]:
        arguments = {name: pyfuncitem.funcargs[name] for name in pyfuncitem._fixtureinfo.argnames}
        test = pyfuncitem.obj
        for stream in range(self.count):
            detection.draw_seed = lambda seed, stream=stream: draw_seed(seed) ^ stream << 32
            random.seed(stream)
            self.runs[name_of(pyfuncitem)] += 1
            try:
                test(**arguments)
            except (Exception, pytest.fail.Exception):
                continue
            self.passes[name_of(pyfuncitem)] += 1
        pyfuncitem.obj = lambda **_: None
        return (yield)


def main(count: int, selection: list[str]) -> int:
    os.environ.update(NETWORKX_TEST_BACKEND="genlouvain", NETWORKX_FALLBACK_TO_NX="True")
    streams = Streams(count)
    options = ["-q", "--no-summary", "-p", "no:cacheprovider", "-c", os.devnull, "--pyargs"]
    status = int(pytest.main([*options, *MODULES, *selection], [streams]))
    print(f"NetworkX {nx.__version__}")
    for name, runs in streams.runs.items():
        passes = streams.passes[name]
        if name in PINS_OUTPUT:
            verdict = "pins one seed's output"
        elif name in DEPENDS_ON_SEED and passes:
            verdict = "depends on the seed"
        elif passes < runs:
            verdict, status = "UNEXPECTED", 1
        else:
            continue
        print(f"{name:58} {passes:5} of {runs:<5} {verdict}")
    return status


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 100, sys.argv[2:]))
