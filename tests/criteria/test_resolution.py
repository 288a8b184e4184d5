"""A user's criterion gets the resolution if it asks, and is told if it cannot."""

import networkx as nx
import pytest
from criteria.examples import IncrementalZahn

import genlouvain as gl

from_function = gl.SeparableCriterion.from_function
G, HALVES = nx.barbell_graph(4, 0), [0] * 4 + [1] * 4


class PricedRatio(gl.SeparableCriterion):
    def ratio(self, graph, resolution):
        return gl.Ratio(1, bonus=resolution)


class PricedSums(gl.SumsCriterion):
    def sums(self, graph, resolution):
        def combine(density, count, price):
            return density + price * count

        return gl.Sums(lambda i, s, _: (i / s, 1), combine, parameters=[resolution], compile=False)


class ResolvedZahn(IncrementalZahn):
    def init(self, level):
        super().init(level)
        self.top *= level.resolution

    def score(self, graph, labels, resolution):
        return gl.score(graph, labels, "zahn_condorcet", resolution=resolution)


@pytest.mark.parametrize(
    "make",
    [
        PricedRatio,
        PricedSums,
        lambda: from_function(lambda i, s, v, resolution: i / s + resolution),
        lambda: from_function(
            lambda i, s, v: (i / s, 1),
            combine=lambda density, count, resolution: density + resolution * count,
            compile=False,
        ),
    ],
    ids=["ratio", "sums", "function", "combine"],
)
def test_it_is_honoured(make):
    criterion = make()
    assert gl.score(G, HALVES, criterion, resolution=0.25) == 2 * (3 + 0.25)
    assert len(gl.detect(G, criterion, resolution=10, seed=0)) == 8


def test_it_reaches_the_four_operations():
    assert gl.check_criterion(ResolvedZahn(), resolution=0.3, trials=3)
    assert len(gl.detect(G, ResolvedZahn(), resolution=0, seed=0)) == 1


class DeafRatio(gl.SeparableCriterion):
    def ratio(self, graph):
        return gl.Ratio(1)


@pytest.mark.parametrize(
    "criterion",
    [
        DeafRatio(),
        IncrementalZahn(),
        from_function(lambda i, s, v, resolution=0.5: i - resolution * s * s, compile=False),
    ],
    ids=["ratio", "incremental", "a default"],
)
def test_a_form_that_ignores_it_warns(criterion):
    criterion.has_resolution = True
    plain = gl.score(G, HALVES, criterion)
    with pytest.warns(UserWarning, match="does not reach it.*last parameter named resolution"):
        assert gl.score(G, HALVES, criterion, resolution=2) == plain


def test_a_formulate_of_ones_own_is_trusted():
    class Own(DeafRatio):
        has_resolution = True

        def formulate(self, graph, resolution):
            return super().formulate(graph, resolution)._replace(constant=resolution)

    assert gl.score(G, HALVES, Own(), resolution=2) == 8
