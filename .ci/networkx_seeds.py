"""Runs NetworkX's Louvain and Leiden tests under many seeds, on its own code and on this backend.

    python .ci/networkx_seeds.py [seeds] [pytest options]

It prints how often each test passes, unless it always does. That is the evidence behind
`genlouvain_nx/expected_failures.py`. It fails if a test that is said there to depend on the seed
never fails on NetworkX's own code.
"""

import multiprocessing
import os
import random
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache, wraps
from statistics import fmean
from typing import Any

import pytest

from genlouvain_nx.expected_failures import DEPEND_ON_THE_SEED, name_of

METHODS = ("louvain", "leiden")


class Reseeding:
    """A pytest plugin that repeats each test with other seeds. Equal ones stay equal."""

    def __init__(self, count: int) -> None:
        self.count, self.shift = count, 0
        self.outcomes: dict[str, list[bool]] = defaultdict(list)

    def pytest_configure(self) -> None:
        import networkx as nx

        # Drawing this graph takes far longer than any search of it, and no test changes it.
        nx.LFR_benchmark_graph = cache(nx.LFR_benchmark_graph)
        for method in METHODS:
            for name in (f"{method}_communities", f"{method}_partitions"):
                setattr(nx.community, name, self.reseeded(getattr(nx.community, name)))

    def reseeded(self, search: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(search)  # the backend reads its signature
        def call(*args: Any, seed: int | None = None, **kwargs: Any) -> Any:
            return search(*args, seed=None if seed is None else seed + self.shift, **kwargs)

        return call

    @pytest.hookimpl(wrapper=True)
    def pytest_pyfunc_call(self, pyfuncitem: Any) -> Iterator[None]:
        arguments = {name: pyfuncitem.funcargs[name] for name in pyfuncitem._fixtureinfo.argnames}
        for run in range(self.count):
            self.shift = run << 32
            random.seed(run)
            try:
                pyfuncitem.obj(**arguments)
            except NotImplementedError:
                break
            except (Exception, pytest.fail.Exception):
                self.outcomes[name_of(pyfuncitem)].append(False)
            else:
                self.outcomes[name_of(pyfuncitem)].append(True)
        pyfuncitem.obj = lambda **_: None
        return (yield)


def pass_rates(backend: str | None, count: int, selection: list[str]) -> dict[str, float]:
    if backend:
        os.environ.update(NETWORKX_TEST_BACKEND=backend, NETWORKX_FALLBACK_TO_NX="True")
    plugin = Reseeding(count)
    options = ["-q", "--no-summary", "-p", "no:cacheprovider", "-c", os.devnull, "--pyargs"]
    modules = [f"networkx.algorithms.community.tests.test_{method}" for method in METHODS]
    if pytest.main([*options, *modules, *selection], [plugin]):
        raise RuntimeError("the tests could not be run")
    return {name: fmean(outcomes) for name, outcomes in plugin.outcomes.items()}


def main(count: int, selection: list[str]) -> int:
    # NetworkX reads its environment as it is imported, so each run needs a process of its own.
    with ProcessPoolExecutor(
        1, multiprocessing.get_context("spawn"), max_tasks_per_child=1
    ) as pool:
        own, ours = pool.map(pass_rates, [None, "genlouvain"], [count] * 2, [selection] * 2)
    print(f"{'':58} {'NetworkX':>8} {'backend':>8}")
    status = 0
    for name, rate in ours.items():
        is_listed = name in DEPEND_ON_THE_SEED
        is_wrong = is_listed and own.get(name) == 1
        status |= is_wrong
        if is_listed or rate < 1:
            theirs = f"{own[name]:.1%}" if name in own else "-"
            verdict = "LISTED, BUT NEVER FAILS THERE" if is_wrong else "listed" * is_listed
            print(f"{name:58} {theirs:>8} {rate:8.1%} {verdict}")
    return status


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 100, sys.argv[2:]))
