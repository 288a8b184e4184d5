"""Criteria that sum a function of each community's own totals."""

import math
from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core.ratio import Ratio as RatioObjective
from .._support.checks import real
from .._support.types import Floats
from ..graph import Graph
from .base import Criterion, Problem, records_of, values_for
from .edges import as_edge_values
from .formula import Formula


@dataclass(frozen=True)
class Ratio:
    """A community is worth `inside / mass + bonus`, or 0 where its mass is 0::

        score = factor * sum(worth) + constant

    The core has this function inlined, and maximises the sum: a negative factor is for a
    criterion that is minimised.

    Parameters
    ----------
    mass
        A value for each node, or one number for all, which is summed over the community.
    edges
        What `inside` sums: an array in the order of `graph.indices`, or an `EdgeValues`. By
        default, the weights.
    """

    mass: Any
    edges: Any = None
    bonus: float = 0.0
    factor: float = 1.0
    constant: float = 0.0


class SeparableCriterion(Criterion):
    """Make one with `from_function`, or subclass this and write `ratio`."""

    @abstractmethod
    def ratio(self, graph: Graph) -> Ratio:
        """What a community of this graph is worth."""

    def formulate(self, graph: Graph, resolution: float) -> Problem:
        ratio = self.ratio(graph)
        if not isinstance(ratio, Ratio):
            raise TypeError(f"{self.name}.ratio must return a gl.Ratio, not {ratio!r}")
        masses = records_of([values_for("mass", ratio.mass, graph.n_nodes)])
        if masses.min(initial=0) < 0:
            raise ValueError("a Ratio's mass must not be negative")
        factor = real("factor", ratio.factor)
        if (factor < 0) != self.minimised:
            raise ValueError(
                "the sum of a Ratio is always maximised, so a criterion that sets minimised = True "
                f"needs a negative factor, and any other a positive one; {self.name} has {factor}"
            )
        return Problem(
            RatioObjective(
                real("bonus", ratio.bonus), masses.min(where=masses > 0, initial=math.inf)
            ),
            as_edge_values(ratio.edges).network(graph, masses),
            factor,
            real("constant", ratio.constant),
        )

    @staticmethod
    def from_function(
        function: Any,
        *,
        quantities: Mapping[str, Any] | None = None,
        name: str | None = None,
        minimised: bool = False,
        compile: bool | None = None,
    ) -> "FunctionCriterion":
        """The criterion that sums `function(inside, size, volume)` over the communities.

        Parameters
        ----------
        function
            Takes the weight inside a community (over ordered pairs, so each edge twice), its
            number of nodes and the sum of their degrees. It may be a `scipy.LowLevelCallable`.
        quantities
            More totals, which `function` takes under these names after the first three. Each is
            an array in node order, a mapping from node to number, or a function that makes
            either from a `Graph`.
        name
            Shown in results and errors.
        minimised
            Whether a lower score is better.
        compile
            Whether to compile `function` with numba. By default it is, if numba is installed
            and can; otherwise it is called as Python, on one thread.

        Examples
        --------
        >>> import genlouvain as gl
        >>> density = gl.SeparableCriterion.from_function(
        ...     lambda inside, size, volume: inside / size, compile=False
        ... )
        >>> gl.score(gl.Graph.from_edges([0, 2], [1, 3]), [0, 0, 1, 1], density)
        2.0
        """
        return FunctionCriterion(function, quantities or {}, name, minimised, compile)


class FunctionCriterion(SeparableCriterion):
    """What `SeparableCriterion.from_function` returns."""

    def __init__(
        self,
        function: Callable[..., float],
        quantities: Mapping[str, Any],
        name: str | None,
        minimised: bool,
        compile: bool | None,
    ) -> None:
        if not isinstance(quantities, Mapping):
            raise TypeError("quantities must map each name to its values, as in {'age': ages}")
        self._formula = Formula(function, list(quantities), minimised, compile)
        self.quantities = {key: quantities[key] for key in self._formula.extras}
        own_name = getattr(function, "__name__", "")
        self.name = name or (own_name if own_name.isidentifier() else "custom")
        self.minimised = minimised

    def __repr__(self) -> str:
        return f"<SeparableCriterion {self.name}, {'compiled' if self.compiled else 'in Python'}>"

    @property
    def compiled(self) -> bool:
        """Whether the function runs as machine code, without the GIL."""
        return self._formula.address != 0

    def ratio(self, graph: Graph) -> Ratio:
        raise TypeError(f"{self.name} is given by a function, not a ratio")

    def formulate(self, graph: Graph, resolution: float) -> Problem:
        columns = [np.ones(graph.n_nodes), graph.degrees]
        columns += [_per_node(name, values, graph) for name, values in self.quantities.items()]
        network = as_edge_values(None).network(graph, records_of(columns))
        signed = [graph.as_given.negative_edge is not None]
        signed += [bool(column.min(initial=0) < 0) for column in columns]
        objective = self._formula.objective(np.where(signed, -np.inf, 0.0))
        return Problem(objective, network, -1.0 if self.minimised else 1.0)


def _per_node(name: str, values: Any, graph: Graph) -> Floats:
    if callable(values):
        values = values(graph)
    if isinstance(values, Mapping):
        for node in graph.nodes:
            if node not in values:
                raise ValueError(f"quantity {name!r} has no value for node {node!r}")
        values = [values[node] for node in graph.nodes]
    return values_for(f"quantity {name!r}", values, graph.n_nodes)
