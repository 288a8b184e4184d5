"""A user's `LinearCriterion`."""

import math

import networkx as nx
import numpy as np
import pytest
from core.samples import METHODS, assert_sound, blocks, brief, random_labels, random_multigraph
from criteria.examples import LinearZahn

import genlouvain as gl

PATH = nx.path_graph(4)


class Given(gl.LinearCriterion):
    takes_directed = True

    def __init__(self, terms):
        self.given = terms

    def terms(self, graph):
        return self.given


@pytest.mark.parametrize("method", METHODS)
def test_zahn_condorcet(method):
    G = blocks(4, 10)
    found = gl.detect(G, LinearZahn(), seed=0, **brief(method))
    assert_sound(G, found, "zahn_condorcet")
    assert found.score == pytest.approx(gl.detect(G, "zc", seed=0, **brief(method)).score, 0.005)
    assert found.criterion == "linear_zahn"


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("rank", [0, 1, 2, 4])
def test_any_edge_values_and_null_model(rank, directed):
    rng = np.random.default_rng(rank)
    for _ in range(8):
        graph = gl.Graph(random_multigraph(rng, "any", directed=directed))
        n = graph.n_nodes
        values = rng.normal(size=len(graph.indices))
        null = [(rng.normal(), *rng.normal(size=(2, n))) for _ in range(rank)]
        criterion = Given(gl.Terms(null, values, factor=3, constant=-1))
        pairs = np.zeros((n, n))
        pairs[graph.sources, graph.indices] = values
        pairs[np.diag_indices(n)] *= 1 if directed else 2
        pairs -= 0.5 * sum(c * np.outer(u, v) for c, u, v in null)

        def definition(graph, labels, pairs=pairs):
            return 3 * pairs[labels[:, None] == labels].sum() - 1

        labels = random_labels(rng, n)
        score = gl.score(graph, labels, criterion, resolution=0.5)
        assert score == pytest.approx(definition(graph, labels))
        assert gl.check_criterion(criterion, graph, resolution=0.5, definition=definition, trials=4)


@pytest.mark.parametrize("value", [2.5, 1, 0, -1])
def test_equal_edge_values_and_constant_vectors(value):
    graph = gl.Graph(nx.Graph([(0, 0), (0, 1), (1, 2), (2, 3)]))
    terms = gl.Terms([(np.full(4, 0.5), np.full(4, 3))], np.full(len(graph.indices), value))
    assert gl.score(graph, [0, 0, 1, 1], Given(terms)) == pytest.approx(6 * value - 8 * 1.5)


def test_null_model_from_a_generator_of_fresh_vectors():
    vectors = ([float(i)] * 4 for i in range(1, 4))
    criterion = Given(gl.Terms((vector, np.float32(1)) for vector in vectors))
    assert gl.score(PATH, [0, 0, 0, 0], criterion) == 6 - 16 * (1 + 2 + 3)


@pytest.mark.parametrize(
    ("terms", "error", "message"),
    [
        (None, TypeError, "must return a gl.Terms"),
        (gl.Terms(None), TypeError, "null must be a list"),
        (gl.Terms((np.ones(4), np.ones(4))), TypeError, "null must be a list"),
        (gl.Terms([(np.ones(3), 1)]), ValueError, "4 values, one for each node"),
        (gl.Terms([([1, 1, math.nan, 1], 1)]), ValueError, "nan at node 2"),
        (gl.Terms([(list("abcd"), 1)]), TypeError, "real numbers"),
        (gl.Terms([(math.inf, 1, 1)]), ValueError, "null coefficient"),
        (gl.Terms([(np.arange(4), np.arange(4)) for _ in range(40)]), ValueError, "at most"),
        (gl.Terms([], edges=np.ones(3)), ValueError, "6 values, one for each stored entry"),
        (gl.Terms([], edges=math.nan), ValueError, "edge values is nan"),
        (gl.Terms([], gl.EdgeValues(divisors=0)), ValueError, "divisors must be positive"),
        (gl.Terms([], factor=-1), ValueError, "factor"),
    ],
)
def test_bad_terms(terms, error, message):
    with pytest.raises(error, match=message):
        gl.detect(PATH, Given(terms))
