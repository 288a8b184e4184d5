"""The thirteen criteria. docs/criteria.md gives their definitions and sources.

Throughout, w is the weights, d the degrees, n the number of nodes, 2m the sum of the degrees,
W the largest weight, and x is 1 for a pair in one community and 0 otherwise.
"""

import numpy as np

from .._core.coupled import Coupled
from .._support.checks import UnsupportedGraphError, real
from ..graph import Graph
from .base import Criterion, Problem
from .edges import EdgeValues
from .linear import LinearCriterion, Terms
from .separable import Ratio, SeparableCriterion


def _over(denominator: float) -> float:
    """A reciprocal, with 0 for a graph that has no weight or no nodes."""
    return 1 / denominator if denominator else 0.0


def _missing_weight(graph: Graph) -> float:
    """The sum of W - w over all ordered pairs."""
    return graph.max_weight * graph.n_nodes**2 - graph.total_weight


class Modularity(LinearCriterion):
    """Newman and Girvan: sum (w_ij - d_i d_j / 2m) x_ij / 2m."""

    takes_directed = True

    def terms(self, graph: Graph) -> Terms:
        share = _over(graph.total_weight)
        return Terms([(share, graph.out_degrees, graph.in_degrees)], factor=share)


class ZahnCondorcet(LinearCriterion):
    """The weight within communities plus the weight that is missing between them."""

    takes_negative = True

    def terms(self, graph: Graph) -> Terms:
        return Terms([(graph.max_weight / 2, 1, 1)], factor=2, constant=_missing_weight(graph))


class OwsinskiZadrozny(LinearCriterion):
    """Zahn-Condorcet with its halves weighed 1 - alpha and alpha.

    A community pays off where its density is above `alpha`.
    """

    takes_negative = True

    def __init__(self, alpha: float = 0.5) -> None:
        self.alpha = real("alpha", alpha)
        if not 0 < self.alpha < 1:
            raise ValueError(f"alpha must be above 0 and below 1, not {alpha}")

    def __repr__(self) -> str:
        return f"OwsinskiZadrozny(alpha={self.alpha})"

    def terms(self, graph: Graph) -> Terms:
        null = [(self.alpha * graph.max_weight, 1, 1)]
        return Terms(null, constant=self.alpha * _missing_weight(graph))


class Marcotorchino(LinearCriterion):
    """Condorcet's criterion on 2 a_ij / (d_i + d_j), every node being its own neighbour."""

    def check_graph(self, graph: Graph) -> None:
        super().check_graph(graph)
        if not graph.as_given.are_equal:
            raise UnsupportedGraphError(
                "marcotorchino is for unweighted graphs, and these weights differ; "
                "pass weight=None to ignore them"
            )

    def terms(self, graph: Graph) -> Terms:
        degrees = np.diff(graph.indptr) + (graph.self_loops == 0)
        own = 1 / degrees
        edges = EdgeValues(1, divisors=degrees / 2, diagonal=own)
        constant = graph.n_nodes * own.sum() - edges.sums(graph)[0]
        return Terms([(0.5, 1, own)], edges, factor=2, constant=constant)


class BalancedModularity(LinearCriterion):
    """Modularity plus its mirror image on the weight that is missing between communities."""

    def terms(self, graph: Graph) -> Terms:
        n, d, total, top = graph.n_nodes, graph.degrees, graph.total_weight, graph.max_weight
        missing, share = _missing_weight(graph), _over(total)
        if missing <= 1e-14 * total:  # nothing, up to rounding: only self-loops can do that
            null = [(share / 2, d, d), (top / 2, 1, 1)]
            return Terms(null, factor=2 * share, constant=missing * share)
        null = [
            ((share - 1 / missing) / 2, d, d),
            (n * top / missing, 1, d),
            (-total * (top / missing) / 2, 1, 1),
        ]
        return Terms(null, factor=2 * share)


class DeviationToIndetermination(LinearCriterion):
    """sum (w_ij - d_i / n - d_j / n + 2m / n^2) x_ij / 2m."""

    def terms(self, graph: Graph) -> Terms:
        n, total = graph.n_nodes, graph.total_weight
        null = [(2 * _over(n), 1, graph.degrees), (-total * _over(n**2), 1, 1)]
        return Terms(null, factor=_over(total))


class DeviationToUniformity(LinearCriterion):
    """sum (w_ij - 2m / n^2) x_ij / 2m."""

    def terms(self, graph: Graph) -> Terms:
        total = graph.total_weight
        return Terms([(total * _over(graph.n_nodes**2), 1, 1)], factor=_over(total))


class CPM(LinearCriterion):
    """The constant Potts model: sum (w_ij - resolution) x_ij / sum |w_ij|."""

    takes_directed = takes_negative = True

    def terms(self, graph: Graph) -> Terms:
        return Terms([(1, 1)], factor=_over(graph.absolute_weight))


class Goldberg(SeparableCriterion):
    """The sum of each community's inner weight over its size."""

    def ratio(self, graph: Graph) -> Ratio:
        return Ratio(mass=1)


class ProfileDifference(SeparableCriterion):
    """-sum (2 w_ij / (d_i + d_j) - x_ij / size)^2."""

    def ratio(self, graph: Graph) -> Ratio:
        edges = EdgeValues(divisors=graph.degrees / 2)
        return Ratio(1, edges, bonus=-0.5, factor=2, constant=-edges.sums(graph)[1])


class MichalskiDecaestecker(SeparableCriterion):
    """Condorcet's criterion with each pair weighed by the inverse of its community's size."""

    needs_n_communities = "on a sparse graph its best partition leaves every node alone"

    def ratio(self, graph: Graph) -> Ratio:
        edges = EdgeValues(diagonal=2 * graph.self_loops - graph.degrees / 2)
        each = graph.n_nodes * graph.max_weight
        return Ratio(1, edges, bonus=each / 2, factor=2, constant=-each)


class ShiMalik(SeparableCriterion):
    """The normalised cut: the sum of each community's outer weight over its volume. Minimised."""

    minimised = True
    needs_n_communities = "its best partition is one community, which cuts nothing"

    def ratio(self, graph: Graph) -> Ratio:
        return Ratio(graph.degrees, bonus=-1, factor=-1)


class MancoridisGansner(Criterion):
    """The mean density within communities plus the mean missing density between them."""

    min_communities = 2
    merges_in_bulk = True

    def formulate(self, graph: Graph, resolution: float) -> Problem:
        network = EdgeValues().network(graph, np.ones((graph.n_nodes, 1)))
        return Problem(Coupled(), network, constant=graph.max_weight)
