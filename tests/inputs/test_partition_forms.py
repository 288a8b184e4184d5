"""The forms of `communities` and `initial`."""

import igraph
import networkx as nx
import numpy as np
import pytest

import genlouvain as gl

NODES = ["f", 1, ("d", 0), 0, "b", frozenset("a")]
G = nx.relabel_nodes(nx.barbell_graph(3, 0), dict(enumerate(NODES)))
LABELS = [0, 0, 0, 1, 1, 1]
SETS = [set(NODES[:3]), set(NODES[3:])]
BY_NODE = dict(zip(NODES, LABELS, strict=True))


def series(*args, **kwargs):
    return pytest.importorskip("pandas").Series(*args, **kwargs)


def reordered():
    H = nx.empty_graph(NODES[1:] + NODES[:1])
    H.add_edges_from(G.edges)
    return H


FORMS = {
    "sets": lambda: SETS,
    "lists": lambda: [NODES[3:], [], NODES[:3]],
    "generator": lambda: (group for group in SETS),
    "set of frozensets": lambda: set(map(frozenset, SETS)),
    "mapping": lambda: dict(reversed(BY_NODE.items())),
    "labels": lambda: LABELS,
    "mixed labels": lambda: ["x", "x", "x", 2.5, 2.5, 2.5],
    "negative": lambda: np.array(LABELS) - 1,
    "huge": lambda: np.array(LABELS, np.uint64) * np.uint64(2**63),
    "equal in 32 bits": lambda: np.array(LABELS) * 2**32,
    "beyond 64 bits": lambda: [label * 2**80 for label in LABELS],
    "strided, swapped": lambda: np.repeat(LABELS, 2).astype(">i4")[::2],
    "bools": lambda: np.array(LABELS, bool),
    "floats": lambda: np.array(LABELS) / 2,
    "text": lambda: np.array(list("aaabbb")),
    "series by node": lambda: series(BY_NODE).iloc[[3, 0, 4, 1, 5, 2]],
    "series in order": lambda: series(LABELS),
    "clustering": lambda: igraph.VertexClustering(igraph.Graph(6), LABELS),
    "partition": lambda: gl.detect(G, seed=0),
    "partition in another order": lambda: gl.detect(reordered(), seed=0),
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_every_form_means_the_same(form):
    assert gl.score(G, form()) == pytest.approx(5 / 14)
    found = gl.detect(G, initial=form(), seed=0)
    assert found.communities == SETS
    assert sum(found.moves) == 0


@pytest.mark.parametrize("method", ["louvain", "leiden", "ensemble"])
@pytest.mark.parametrize("initial", [[{"f", 1, "gone"}], {"f": 7, 1: 7, "gone": 7}, [], {}])
def test_a_start_by_node_may_lack_nodes_and_name_others(initial, method):
    assert gl.detect(G, initial=initial, method=method, seed=0).communities == SETS


def test_a_start_is_not_changed():
    labels = np.array([0, 1, 0, 1, 0, 1], np.int32)
    gl.detect(G, initial=labels, seed=0)
    assert labels.tolist() == [0, 1, 0, 1, 0, 1]


def test_a_start_that_names_no_node_is_a_mistake():
    with pytest.raises(ValueError, match="initial names none of the graph's nodes: it has '0'"):
        gl.detect(nx.path_graph(2), initial={"0": 0, "1": 0})


@pytest.mark.parametrize(
    ("communities", "message"),
    [
        ([SETS[0]], "leaves out node 0"),
        ([*SETS, {"gone"}], "names 'gone'"),
        (BY_NODE | {"gone": 0}, "names 'gone'"),
    ],
)
def test_a_score_needs_exactly_the_graphs_nodes(communities, message):
    with pytest.raises(ValueError, match=message):
        gl.score(G, communities)


@pytest.mark.parametrize(
    ("bad", "error", "message"),
    [
        ([*SETS, {"f"}], ValueError, "puts node 'f' in two"),
        (LABELS[1:], ValueError, "has 5 labels for 6 nodes"),
        (np.zeros(7, np.int32), ValueError, "has 7 labels for 6 nodes"),
        (np.zeros((6, 1), int), ValueError, "must be one-dimensional"),
        ([None, *LABELS[1:]], ValueError, "gives node 'f' the label None"),
        (np.array([0, np.nan, 0, 1, 1, 1]), ValueError, "gives node 1 the label nan"),
        (np.ma.masked_equal(LABELS, 1), ValueError, "gives node 0 the label None"),
        ([SETS, SETS], TypeError, "has a set where a node should be"),
        ([[], *LABELS[1:]], TypeError, "must hold hashable labels"),
        (set(range(6)), TypeError, "is one set of nodes"),
        (3, TypeError, "must be a list of node sets"),
    ],
)
def test_bad_partitions(bad, error, message):
    with pytest.raises(error, match=f"communities {message}"):
        gl.score(G, bad)
    with pytest.raises(error, match=f"initial {message}"):
        gl.detect(G, initial=bad)


def test_a_series_with_two_rows_for_a_node():
    with pytest.raises(ValueError, match="two rows for node 0"):
        gl.score(nx.path_graph(2), series([0, 1, 1], index=[0, 0, 1]))


def test_text_names_an_attribute_and_is_no_list_of_labels():
    with pytest.raises(ValueError, match="no node has the attribute 'aabb'"):
        gl.score(nx.path_graph(4), "aabb")
