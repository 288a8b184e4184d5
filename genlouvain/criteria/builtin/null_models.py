"""Linear criteria that reward the weight beyond what a random graph would hold."""

import numpy as np

from ... import _csr
from ..._support.types import Floats
from ...graph import Graph
from ..linear import LinearCriterion, Terms
from .shared import missing_weight, over


class Modularity(LinearCriterion):
    """Newman and Girvan: sum (w_ij - d_i d_j / 2m) x_ij / 2m."""

    takes_directed = True

    def terms(self, graph: Graph) -> Terms:
        share = over(graph.total_weight)
        return Terms([(share, graph.out_degrees, graph.in_degrees)], factor=share)


class BalancedModularity(LinearCriterion):
    """Modularity plus its mirror image on the weight that is missing between communities."""

    def terms(self, graph: Graph) -> Terms:
        n, d, total, top = graph.n_nodes, graph.degrees, graph.total_weight, graph.max_weight
        missing, share = missing_weight(graph), over(total)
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
        null = [(2 * over(n), 1, graph.degrees), (-total * over(n**2), 1, 1)]
        return Terms(null, factor=over(total))


class DeviationToUniformity(LinearCriterion):
    """sum (w_ij - 2m / n^2) x_ij / 2m."""

    def terms(self, graph: Graph) -> Terms:
        total = graph.total_weight
        return Terms([(total * over(graph.n_nodes**2), 1, 1)], factor=over(total))


class SignedModularity(LinearCriterion):
    """The modularity of the positive weights minus that of the negative ones.

    Parameters
    ----------
    asymmetric
        By default each sign counts by its share of the weight (Gómez, Jensen and Arenas 2009).
        If true, the positive weights count in full, as is usual for correlations between brain
        regions (Rubinov and Sporns 2011).
    """

    takes_negative = True

    def __init__(self, asymmetric: bool = False) -> None:
        if not isinstance(asymmetric, bool | np.bool_):
            raise TypeError(f"asymmetric must be True or False, not {asymmetric!r}")
        self.asymmetric = bool(asymmetric)

    def __repr__(self) -> str:
        return self._repr(asymmetric=self.asymmetric or None)

    def terms(self, graph: Graph) -> Terms:
        if graph.as_given.negative_edge is None:
            return Modularity().terms(graph)
        losses = np.minimum(graph.weights, 0)
        gains = graph.weights - losses
        plus, minus = _degrees(graph, gains), -_degrees(graph, losses)
        total = plus.sum() + minus.sum()
        boost = total * over(plus.sum()) if self.asymmetric else 1  # of the positive weights
        null = [(boost * over(plus.sum()), plus, plus), (-over(minus.sum()), minus, minus)]
        return Terms(null, boost * gains + losses if self.asymmetric else None, over(total))


def _degrees(graph: Graph, weights: Floats) -> Floats:
    sums, loops = _csr.row_sums(graph.indptr, graph.indices, weights)
    return sums + loops
