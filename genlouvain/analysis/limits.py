"""Size limits and pins as arrays, for the analyses that search something other than the graph."""

import math
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple, Self

import numpy as np

from .._support.types import Floats, Ids
from ..criteria.builtin import Modularity
from ..graph.labels import read_numbers
from ..methods.constraints import ROUNDING, read_constraints
from .sources import Source, by_node, graph_of


class Limits(NamedTuple):
    """What `detect`'s constraints ask of the nodes of one graph."""

    min_size: float | None
    max_size: float | None
    node_sizes: Floats | None
    pins: Ids | None  # each node's place in `pinned`, or -1 if it is free
    pinned: Mapping[Hashable, int] | None  # for each label, its first node in the whole graph

    @classmethod
    def read(cls, source: Source, options: Mapping[str, Any]) -> Self:
        graph, bounds = graph_of(source), [options.get("min_size"), options.get("max_size")]
        sizes, fixed = (
            None if options.get(name) is None else by_node(source, options[name])
            for name in ("node_sizes", "fixed")
        )
        if sizes is not None:
            sizes = read_numbers(graph, sizes, "node_sizes")
        # The count is left to each search, and modularity asks nothing of it.
        checked = read_constraints(graph, Modularity(), None, bounds[0], bounds[1], sizes, fixed)
        least, most = (None if bound in (None, math.inf) else float(bound) for bound in bounds)
        return cls(least, most, sizes, checked.pins, checked.pinned)

    def too_large(self, labels: Ids) -> np.ndarray:
        """Which communities pass `max_size` by more than rounding."""
        largest = math.inf if self.max_size is None else self.max_size * (1 + ROUNDING)
        return np.bincount(labels, self.node_sizes) > largest

    def arguments(self) -> dict[str, Any]:
        """As `detect` takes them, leaving out those that ask nothing."""
        limits: dict[str, Any] = {"min_size": self.min_size, "max_size": self.max_size}
        limits = {name: value for name, value in limits.items() if value is not None}
        if limits and self.node_sizes is not None:
            limits["node_sizes"] = self.node_sizes
        if self.pins is not None and (self.pins >= 0).any():
            limits["fixed"] = [None if pin < 0 else pin for pin in self.pins.tolist()]
        return limits

    def at(self, positions: np.ndarray) -> Self:
        """For the subgraph of the nodes at these positions."""
        return self._replace(
            node_sizes=None if self.node_sizes is None else self.node_sizes[positions],
            pins=None if self.pins is None else self.pins[positions],
        )

    def of_groups(self, groups: Ids, count: int) -> Self:
        """For a graph with a node for each group. The groups must themselves break no limit."""
        sizes = np.bincount(groups, self.node_sizes, count).astype(float)
        if self.max_size is not None:
            sizes = np.minimum(sizes, self.max_size)  # which they can pass only by rounding
        if self.pins is None:
            return self._replace(node_sizes=sizes)
        pins = np.full(count, -1, np.int32)
        np.maximum.at(pins, groups, self.pins)
        return self._replace(node_sizes=sizes, pins=pins)

    def possible_counts(self, n_nodes: int, fewest: int) -> range:
        """The numbers of communities that the totals do not rule out."""
        most = n_nodes
        if self.pins is not None:
            n_labels = len(np.unique(self.pins[self.pins >= 0]))
            fewest, most = max(fewest, n_labels), int(np.count_nonzero(self.pins < 0)) + n_labels
        total = n_nodes if self.node_sizes is None else float(self.node_sizes.sum())
        if self.max_size:
            fewest = max(fewest, math.ceil(min(total / self.max_size * (1 - ROUNDING), most)))
        if self.min_size:
            most = math.floor(min(total / self.min_size * (1 + ROUNDING), most))
        return range(fewest, most + 1)
