"""Falling back to NetworkX, and living with its conversion cache."""

import copy
import pickle

import networkx as nx
import pytest

import genlouvain as gl
from genlouvain_nx import convert

pytestmark = pytest.mark.filterwarnings(r"ignore:(?s).*saved to cache")

PAIRS, WHOLE = [{0, 1}, {2, 3}], [{0, 1, 2, 3}]


def louvain(G, **kwargs):
    return nx.community.louvain_communities(G, seed=0, backend="genlouvain", **kwargs)


def bridged(weight):
    G = nx.path_graph(4)
    G[1][2]["weight"] = weight
    return G


@pytest.fixture
def prioritised(monkeypatch):
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["genlouvain"])


@pytest.fixture
def conversions(monkeypatch):
    weights, original = [], convert.from_networkx
    monkeypatch.setattr(
        convert, "from_networkx", lambda G, weight: weights.append(weight) or original(G, weight)
    )
    return weights


def test_unchanged_code_runs_on_the_backend(prioritised, conversions, karate):
    found = nx.community.louvain_communities(karate, seed=0)
    assert conversions == ["weight"]
    assert found == gl.detect(karate, seed=0).communities


@pytest.mark.parametrize(("weight", "resolution"), [(-1, 1), (1, -0.5)])
def test_what_only_networkx_accepts_falls_back(prioritised, karate, weight, resolution):
    karate[0][1]["weight"] = weight
    options = {"resolution": resolution, "seed": 0}
    levels = list(nx.community.louvain_partitions(karate, backend="networkx", **options))
    assert list(nx.community.louvain_partitions(karate, **options)) == levels
    assert nx.community.louvain_communities(karate, **options) == levels[-1]
    score = nx.community.modularity(karate, levels[0], resolution=resolution, backend="networkx")
    assert nx.community.modularity(karate, iter(levels[0]), resolution=resolution) == score


@pytest.mark.parametrize("name", ["louvain_communities", "louvain_partitions"])
def test_declining_happens_at_the_call_and_names_the_cause(name):
    with pytest.raises(NotImplementedError) as caught:
        getattr(nx.community, name)(bridged(-1), backend="genlouvain")
    assert "edge (1, 2) has weight -1" in str(caught.value.__cause__)


def test_with_an_extra_keyword_nothing_is_declined(prioritised):
    with pytest.raises(ValueError, match=r"edge \(1, 2\) has weight -1"):
        nx.community.louvain_partitions(bridged(-1), threads=1)
    with pytest.raises(ValueError, match="to_undirected"):
        nx.community.louvain_communities(nx.DiGraph([(0, 1)]), criterion="goldberg")


def test_each_weight_is_converted_once(conversions, karate):
    for weight in ("weight", None, "weight", None):
        assert (
            louvain(karate, weight=weight)
            == gl.detect(nx.to_numpy_array(karate, weight=weight), seed=0).communities
        )
    assert conversions == ["weight", None]


def test_the_cache_follows_networkx_methods_but_not_edits_in_place():
    G = bridged(0.01)
    assert louvain(G) == PAIRS
    G[1][2]["weight"] = 100
    with pytest.warns(UserWarning, match="saved to cache"):
        assert louvain(G) == PAIRS
    G.__networkx_cache__.clear()
    assert louvain(G) == WHOLE
    G.add_edge(1, 2, weight=0.01)
    assert louvain(G) == PAIRS


def test_without_the_cache_every_edit_is_seen(monkeypatch):
    monkeypatch.setattr(nx.config, "cache_converted_graphs", False)
    G = bridged(0.01)
    assert louvain(G) == PAIRS
    G[1][2]["weight"] = 100
    assert louvain(G) == WHOLE


def test_a_view_follows_its_graph():
    G = bridged(0.01)
    view = G.subgraph(G)
    assert louvain(view) == PAIRS
    G.add_edge(1, 2, weight=100)
    assert louvain(view) == WHOLE


@pytest.mark.parametrize(
    ("bad", "error"),
    [(float("nan"), ValueError), (None, TypeError), (-1, NotImplementedError)],
)
def test_a_bad_weight_fails_every_time_until_corrected_in_place(bad, error):
    G = bridged(bad)
    for _ in range(2):
        with pytest.raises(error):
            louvain(G)
    G[1][2]["weight"] = 0.01
    assert louvain(G) == PAIRS


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda G: pickle.loads(pickle.dumps(G))])
def test_a_copy_of_a_cached_graph_stands_alone(duplicate):
    G = bridged(0.01)
    louvain(G)
    H = duplicate(G)
    H[1][2]["weight"] = 100
    assert (louvain(G), louvain(H)) == (PAIRS, WHOLE)
