"""Louvain's levels, Leiden, the ensemble and warm starts."""

import networkx as nx
import numpy as np
import pytest
from core.samples import METHODS, assert_sound, blocks, brief, random_labels, required
from criteria.examples import IncrementalZahn, LinearZahn
from definitions import FREE, NAMES, definition, sign

import genlouvain as gl
from genlouvain.methods import iterating

G = blocks()
GRAPH = gl.Graph(G)
BARBELL = nx.barbell_graph(5, 0)
BELLS = [set(range(5)), set(range(5, 10))]


def mean_score(name, seeds, **options):
    options |= required(name, 8) | {"resolution": 0.2 if name == "cpm" else 1}
    scores = [gl.detect(GRAPH, name, seed=seed, **options).score for seed in range(seeds)]
    return sign(name) * np.mean(scores)


@pytest.mark.parametrize("method", METHODS)
def test_max_level_returns_that_level(method):
    whole = gl.detect(GRAPH, seed=0, **brief(method))
    for j, labels in enumerate([*whole.levels, whole.labels], start=1):
        found = gl.detect(GRAPH, seed=0, max_level=j, **brief(method))
        assert np.array_equal(found.labels, labels)
        assert_sound(G, found, "modularity")


def test_each_level_records_the_effort_that_was_reported():
    events = []
    found = gl.detect(GRAPH, seed=0, progress=events.append)
    by_level = [[e for e in events if e.level == j + 1] for j in range(len(found.levels))]
    assert found.passes == [len(own) for own in by_level]
    assert found.moves == [sum(event.moves for event in own) for own in by_level]
    assert [own[0].nodes for own in by_level[1:]] == [max(at) + 1 for at in found.levels[:-1]]


def test_history_begins_with_the_first_iteration_and_ends_with_the_result():
    H = nx.gnm_random_graph(200, 600, seed=0)
    once, twice = (gl.detect(H, method="leiden", n_iterations=k, seed=1) for k in (1, 4))
    assert once.score < twice.score
    assert [record.score for record in twice.history][: len(once.scores)] == once.scores
    assert np.array_equal(twice.history[-1].labels, twice.labels)


def test_level_that_falls_short_of_the_threshold_is_the_last():
    assert len(gl.detect(GRAPH, seed=0).levels) > 1
    assert len(gl.detect(GRAPH, seed=0, threshold=1).levels) == 1


def test_louvain_scores_as_networkx_does():
    runs = [nx.community.louvain_communities(G, seed=s, backend="networkx") for s in range(8)]
    theirs = np.mean([nx.community.modularity(G, run) for run in runs])
    assert mean_score("modularity", 8) > theirs - 0.01


@pytest.mark.parametrize("name", NAMES)
def test_slower_methods_score_no_worse(name):
    louvain = mean_score(name, 12)
    leiden = mean_score(name, 12, method="leiden")
    best = mean_score(name, 2, method="ensemble")
    assert louvain <= leiden + 1e-9 and leiden <= best + 1e-9


@pytest.mark.parametrize("name", ["modularity", "zahn_condorcet", "goldberg"])
def test_leiden_scores_better(name):
    assert mean_score(name, 12) < mean_score(name, 12, method="leiden")


@pytest.mark.parametrize("name", NAMES)
def test_more_iterations_never_score_lower(name):
    scores = [mean_score(name, 1, method="leiden", n_iterations=count) for count in (1, 2, 5)]
    assert scores == sorted(scores)
    assert mean_score(name, 1, method="leiden", n_iterations=-1) >= scores[1]


def test_leiden_iterates_twice_by_default():
    twice = gl.detect(GRAPH, method="leiden", n_iterations=2, seed=0)
    assert np.array_equal(gl.detect(GRAPH, method="leiden", seed=0).labels, twice.labels)


@pytest.mark.parametrize("theta", [0, 1e-300, 1, 1e300])
def test_any_theta(theta):
    assert_sound(G, gl.detect(GRAPH, method="leiden", theta=theta, seed=0), "modularity")


def test_ensemble_stops_at_its_time_limit():
    found = gl.detect(GRAPH, method="ensemble", rounds=10**9, time_limit=0, seed=0)
    assert_sound(G, found, "modularity")
    assert found.score > 0.4


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", FREE)
def test_never_below_the_connected_parts_of_the_start(name, method):
    rng = np.random.default_rng(0)
    good = gl.detect(GRAPH, name, method="leiden", n_iterations=-1, seed=1).labels
    for start in (good, random_labels(rng, len(G)), np.arange(len(G)) // 60):
        inner = nx.empty_graph(G)
        inner.add_edges_from((u, v) for u, v in G.edges if start[u] == start[v])
        parts = [min(nx.node_connected_component(inner, node)) for node in G]
        found = gl.detect(GRAPH, name, initial=start, seed=0, **brief(method))
        assert_sound(G, found, name)
        assert found.score >= definition(name, G, parts) - 1e-9


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", NAMES)
def test_start_is_brought_to_the_count_and_never_worsened(name, method):
    start = gl.detect(GRAPH, name, method="leiden", n_communities=8, seed=1)
    for k in (5, 11, 8):
        found = gl.detect(GRAPH, name, n_communities=k, initial=start, seed=0, **brief(method))
        assert_sound(G, found, name, k)
    assert sign(name) * (found.score - start.score) >= -1e-9


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "initial",
    [
        [0] * 10,
        [0, 0, 1, 1, 1, 2, 2, 3, 3, 3],
        [{0, 1, "gone"}, {8, 9}],
        {0: "a", 1: "a", 9: "b", "gone": "b"},
    ],
    ids=["must split", "must merge", "sets that lack nodes", "mapping that lacks nodes"],
)
def test_warm_start(initial, method):
    assert gl.detect(BARBELL, initial=initial, seed=0, **brief(method)).communities == BELLS


@pytest.mark.parametrize("method", ["louvain", "leiden"])
def test_start_decides_between_equal_optima(method):
    for shift in range(3):
        arcs = np.roll(np.arange(9) // 3, shift)
        found = gl.detect(nx.cycle_graph(9), initial=arcs, method=method, seed=0)
        assert len(set(zip(arcs, found.labels, strict=True))) == len(found) == 3


@pytest.mark.parametrize("method", METHODS)
def test_mancoridis_gansner_leaves_a_start_of_one_community(method):
    found = gl.detect(BARBELL, "mg", initial=[0] * 10, seed=0, **brief(method))
    assert len(found) >= 2
    assert_sound(BARBELL, found, "mancoridis_gansner")


@pytest.mark.parametrize("method", ["louvain", "leiden"])
@pytest.mark.parametrize("name", ["modularity", "goldberg", "map_equation"])
def test_inertia_asks_for_a_clear_gain(name, method):
    H = nx.barbell_graph(5, 0)
    start = [0] * 5 + [1] * 5 + [0]

    def side(pull, **options):
        H.add_weighted_edges_from([(10, 0, 2), (10, 1, 2), (10, 8, 2 * pull), (10, 9, 2 * pull)])
        found = gl.detect(H, name, initial=start, method=method, seed=0, n_communities=2, **options)
        return found.labels[10]

    assert side(1.05) == side(3, inertia=0.5) == 1
    assert side(1.05, inertia=0.5) == 0


@pytest.mark.parametrize("method", METHODS)
def test_a_bad_start_is_not_held_and_a_good_one_not_lost(method):
    H = nx.planted_partition_graph(10, 30, 0.3, 0.01, seed=0)
    best = gl.detect(H, method="leiden", n_iterations=-1, seed=0)
    for seed in range(5):
        options = {"seed": seed} | brief(method)
        for bad in ([v % 3 for v in H], [0] * len(H)):
            assert gl.detect(H, initial=bad, **options).score > best.score - 0.005
        assert min(gl.detect(H, initial=best, max_level=1, **options).scores) >= best.score - 1e-12


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("form", [LinearZahn, IncrementalZahn])
def test_min_communities_holds(form, method):
    criterion = type("AtLeastThree", (form,), {"min_communities": 3})()
    for initial in (None, [0] * 8):
        found = gl.detect(nx.complete_graph(8), criterion, initial=initial, seed=0, **brief(method))
        assert sorted(found.sizes) == [1, 1, 6]


@pytest.mark.parametrize("method", METHODS)
def test_gains_that_overflow_are_an_error(method):
    heavy = gl.Graph.from_edges([0, 1, 2], [1, 2, 3], [1e100] * 3)
    with pytest.raises(ValueError, match="too extreme"):
        gl.detect(heavy, resolution=1e300, n_communities=2, seed=0, **brief(method))


def test_an_iteration_that_scores_lower_is_dropped(monkeypatch):
    best = gl.detect(BARBELL, seed=0)
    monkeypatch.setattr(iterating, "leiden", lambda search, network, _: [search.step(network)])
    assert gl.detect(BARBELL, initial=best, method="leiden", seed=0).score == best.score
