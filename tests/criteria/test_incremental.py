"""A user's `IncrementalCriterion`."""

import itertools
import math
import traceback
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from core.samples import METHODS, assert_sound, blocks, brief
from criteria.examples import IncrementalGoldberg, IncrementalZahn

import genlouvain as gl

G = blocks(4, 10)


@pytest.mark.parametrize("k", [None, 4])
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("kind", "name"), [(IncrementalZahn, "zahn_condorcet"), (IncrementalGoldberg, "goldberg")]
)
def test_reaches_the_built_in_score(kind, name, method, k):
    options = {"n_communities": k, "seed": 0} | brief(method)
    found = gl.detect(G, kind(), **options)
    assert_sound(G, found, name, k)
    assert found.score == pytest.approx(gl.detect(G, name, **options).score, 0.03)


def test_fewer_communities_than_components():
    H = nx.disjoint_union_all(nx.complete_graph(size) for size in (4, 1, 3, 2))
    assert_sound(H, gl.detect(H, IncrementalGoldberg(), n_communities=2, seed=0), "goldberg", 2)


def test_minimised():
    class Negated(IncrementalZahn):
        minimised = True

        def gain(self, *arguments):
            return -super().gain(*arguments)

        def score(self, *arguments):
            return -super().score(*arguments)

    assert gl.detect(G, Negated(), seed=0).score == -gl.detect(G, IncrementalZahn(), seed=0).score


def test_levels_describe_their_groups():
    levels = []

    class Watching(IncrementalZahn):
        def init(self, level):
            levels.append(level)
            super().init(level)

    gl.detect(G, Watching(), seed=0)
    level = levels[-1]
    groups = [np.flatnonzero(level.membership == node).tolist() for node in range(level.n_nodes)]
    assert level.n_nodes < len(G)
    assert level.sizes.tolist() == [len(group) for group in groups]
    assert level.volumes.tolist() == [nx.volume(G, group) for group in groups]
    assert level.inside.tolist() == [2 * G.subgraph(group).size() for group in groups]
    assert level.total(np.arange(len(G))).tolist() == [sum(group) for group in groups]


def test_one_object_serves_several_threads():
    criterion = IncrementalZahn()

    def run(seed):
        return gl.detect(blocks(4, 10 + seed), criterion, seed=seed).communities

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(run, range(8))) == list(map(run, range(8)))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("operation", ["init", "remove", "insert", "gain", "score"])
def test_exception_comes_out_as_itself(operation, method):
    def broken(*arguments):
        raise KeyError(operation)

    criterion = IncrementalZahn()
    setattr(criterion, operation, broken)
    with pytest.raises(KeyError, match=operation) as caught:
        gl.detect(G, criterion, seed=0, **brief(method))
    assert traceback.extract_tb(caught.tb)[-1].name == "broken"


@pytest.mark.parametrize("operation", ["gain", "score"])
@pytest.mark.parametrize(
    ("result", "error"), [(math.nan, ValueError), (math.inf, ValueError), (None, TypeError)]
)
def test_result_must_be_a_finite_number(operation, result, error):
    criterion = IncrementalZahn()
    setattr(criterion, operation, lambda *arguments: result)
    with pytest.raises(error, match=f"incremental_zahn.{operation} gave {result}"):
        gl.detect(G, criterion, seed=0)


@pytest.mark.parametrize("k", [None, 3])
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("trend", ["rising", "falling", "random"])
def test_inconsistent_gain_cannot_run_for_ever(trend, method, k):
    calls, rng = itertools.count(), np.random.default_rng(0)

    def gain(node, community, links):
        count = next(calls)
        assert count < 2_000_000, "the run does not end"
        return {"rising": count**2, "falling": -count, "random": rng.random()}[trend]

    criterion, ring = IncrementalZahn(), nx.cycle_graph(6)
    criterion.gain = gain
    options = {"method": method, "n_iterations": -1} if method == "leiden" else brief(method)
    found = gl.detect(ring, criterion, n_communities=k, seed=0, **options)
    assert_sound(ring, found, "zahn_condorcet", k)
