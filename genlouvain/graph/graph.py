"""`Graph`: a graph in the form that the core reads, converted once and reused."""

import math
from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from .. import _csr
from .._support.optional import is_instance
from .._support.types import Floats, GraphLike, Ids, Nodes, Offsets
from .arrays import (
    CSR,
    check_node_count,
    check_offsets,
    checked_csr,
    in_order,
    merged,
    symmetrised,
)
from .columns import number_nodes
from .matrices import matrix_arrays
from .weights import read_weights


class WeightsAsGiven(NamedTuple):
    """What some criteria must know of the weights before parallel edges were added up."""

    negative_edge: str | None = None
    are_equal: bool = True  # among the positive ones


class Graph:
    """A graph held as CSR arrays.

    Parameters
    ----------
    graph
        A NetworkX or igraph graph, a SciPy sparse matrix or array, or a square NumPy array, in
        which a diagonal entry is a self-loop's weight.
    weight
        The edge attribute that holds the weights (1 where missing), or None to ignore them.
    directed
        Whether a matrix holds arcs. An asymmetric matrix is an error without it.

    Examples
    --------
    >>> import genlouvain as gl
    >>> gl.Graph.from_edges(["a", "b"], ["b", "c"])
    <Graph: 3 nodes, 2 edges>
    """

    csr: CSR
    directed: bool
    as_given: WeightsAsGiven
    _nodes: Nodes
    _weight_name: Hashable
    _unit_edges: CSR | None  # the edges as given, where ignoring weights needs more than `csr`
    _borrowed: CSR  # arrays that their owner can still change, if there is a `_fingerprint`
    _fingerprint: tuple[int, ...] | None

    def __init__(
        self, graph: GraphLike, weight: Hashable = "weight", *, directed: bool | None = None
    ) -> None:
        converted = as_graph(graph, weight, directed=bool(directed))
        if directed is not None and directed != converted.directed:
            raise ValueError(
                f"directed={directed} is for matrices, and this graph says otherwise; "
                "convert the graph itself instead"
            )
        vars(self).update(vars(converted))
        self._weight_name = weight

    @classmethod
    def from_edges(
        cls,
        source: Any,
        target: Any,
        weights: Any = None,
        n_nodes: int | None = None,
        directed: bool = False,
    ) -> Self:
        """A graph from columns: NumPy, pandas, Polars, Arrow or lists. Repeated edges add up.

        Integers are node positions if `n_nodes` is given, or if they include 0 and at least
        half of the numbers up to the largest. Any other ids are mapped: the nodes are then
        those that appear, in sorted order.
        """
        source, target, nodes = number_nodes(source, target, n_nodes)
        return cls.from_positions(source, target, weights, nodes, directed)

    @classmethod
    def from_positions(
        cls,
        source: Ids,
        target: Ids,
        weights: Any,
        nodes: Nodes,
        directed: bool,
        names: Nodes | None = None,
    ) -> Self:
        """For adapters: edges as int32 positions in `nodes`. Errors cite `names`, if given."""

        def edge_name(edge: int) -> str:
            return _pair(nodes if names is None else names, source[edge], target[edge])

        check_node_count(len(nodes))
        if weights is not None:
            weights = read_weights(weights, len(source), edge_name)
        edges = CSR(*_csr.assemble(len(nodes), source, target, weights, directed))
        graph = cls._of(merged(edges), nodes, directed, _survey(weights, edge_name))
        if len(graph.indices) < len(edges.indices):
            graph._unit_edges = graph.csr if weights is None else edges._replace(weights=None)
        return graph

    @classmethod
    def from_csr(
        cls, indptr: Any, indices: Any, weights: Any = None, directed: bool = False
    ) -> Self:
        """A graph from CSR arrays, which must be symmetric unless `directed`.

        Arrays with sorted rows and no repeats or zeros are used in place, read-only and
        memory-mapped ones too, if they are int64, int32 and float64 respectively. Any others
        are copied and put in order.
        """
        given = checked_csr(indptr, indices, weights)
        csr = in_order(given, symmetric=not directed)
        as_given = _survey(None if weights is None else csr.weights, lambda e: str(csr.ends(e)))
        graph = cls._of(csr, range(len(csr.indptr) - 1), directed, as_given)
        if csr.indices is given.indices:
            graph._borrowed, graph._fingerprint = given, given.fingerprint()
        return graph

    @classmethod
    def _of(cls, csr: CSR, nodes: Nodes, directed: bool, as_given: WeightsAsGiven) -> Self:
        graph = cls.__new__(cls)
        graph.csr, graph._nodes, graph.as_given = csr.read_only(), nodes, as_given
        graph.directed, graph._weight_name = bool(directed), "weight"
        graph._unit_edges = graph._fingerprint = None
        return graph

    def __repr__(self) -> str:
        kind = "arcs" if self.directed else "edges"
        weighted = ", weighted" if self.weighted else ""
        return f"<Graph: {self.n_nodes:,} nodes, {self.n_edges:,} {kind}{weighted}>"

    def __len__(self) -> int:
        return self.n_nodes

    def __copy__(self) -> Self:
        # Going through the pickled state would forget that the arrays are borrowed.
        graph = type(self).__new__(type(self))
        vars(graph).update(vars(self))
        return graph

    def __getstate__(self) -> dict[str, Any]:
        current = self._current()
        return {
            "format": 1,
            "csr": tuple(current.csr),
            "nodes": self._nodes,
            "directed": self.directed,
            "as_given": tuple(current.as_given),
            "weight_name": self._weight_name,
            "unit_edges": self._unit_edges and tuple(self._unit_edges),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        csr, as_given = checked_csr(*state["csr"]), WeightsAsGiven(*state["as_given"])
        vars(self).update(vars(self._of(csr, state["nodes"], state["directed"], as_given)))
        self._weight_name = state["weight_name"]
        self._unit_edges = state["unit_edges"] and checked_csr(*state["unit_edges"])

    @property
    def n_nodes(self) -> int:
        return len(self._nodes)

    @cached_property
    def n_edges(self) -> int:
        """Parallel edges count once, and edges of no weight not at all."""
        entries = len(self.indices)
        return entries if self.directed else (entries + int(np.count_nonzero(self.self_loops))) // 2

    @cached_property
    def nodes(self) -> range | list[Any]:
        """The user's own nodes, in node order."""
        nodes = self._nodes
        if isinstance(nodes, np.ndarray):
            return nodes.tolist()
        return nodes if isinstance(nodes, range | list) else list(nodes)

    @property
    def indptr(self) -> Offsets:
        return self.csr.indptr

    @property
    def indices(self) -> Ids:
        """The column of each stored entry. An undirected edge has two entries, a self-loop one."""
        return self.csr.indices

    @property
    def sources(self) -> Ids:
        """The row of each stored entry."""
        return self.csr.sources()

    @property
    def weights(self) -> Floats:
        """The weight of each stored entry."""
        weights = self.csr.weights
        return np.broadcast_to(1.0, self.indices.shape) if weights is None else weights

    @property
    def weighted(self) -> bool:
        return self.csr.weights is not None

    @cached_property
    def _row_sums(self) -> tuple[Floats, Floats]:
        if self._fingerprint is not None:
            check_offsets(self.indptr, len(self.indices))
        sums, diagonal = _csr.row_sums(*self.csr)
        if not self.directed:
            with np.errstate(over="ignore"):
                sums += diagonal
        return _frozen(sums), _frozen(diagonal)

    @property
    def self_loops(self) -> Floats:
        """The weight of each node's self-loop."""
        return self._row_sums[1]

    @property
    def degrees(self) -> Floats:
        """Weighted degrees, as NetworkX counts them: a self-loop twice, arcs in and out."""
        return self.undirected._row_sums[0]

    @property
    def out_degrees(self) -> Floats:
        return self._row_sums[0]

    @cached_property
    def in_degrees(self) -> Floats:
        if not self.directed:
            return self.degrees
        return _frozen(np.bincount(self.indices, self.csr.weights, self.n_nodes).astype(float))

    @cached_property
    def total_weight(self) -> float:
        """The sum of w_ij over ordered pairs: 2m if undirected, m if directed."""
        with np.errstate(over="ignore", invalid="ignore"):
            return float(self.out_degrees.sum())

    @cached_property
    def absolute_weight(self) -> float:
        """The sum of the absolute values of w_ij."""
        if self.as_given.negative_edge is None:
            return self.total_weight
        loops = 0 if self.directed else np.abs(self.self_loops).sum()
        with np.errstate(over="ignore"):
            return float(np.abs(self.weights).sum() + loops)

    @cached_property
    def max_weight(self) -> float:
        """The largest edge weight, or 1 where none is positive."""
        largest = 1.0 if self.csr.weights is None else float(self.csr.weights.max())
        return largest if largest > 0 else 1.0

    @property
    def undirected(self) -> "Graph":
        """The graph with each arc as an edge."""
        return self._symmetrised if self.directed else self

    @cached_property
    def _symmetrised(self) -> "Graph":
        return self._of(symmetrised(self.csr), self._nodes, False, self.as_given)

    @cached_property
    def _unweighted(self) -> "Graph":
        csr = self.csr._replace(weights=None) if self._unit_edges is None else self._unit_edges
        graph = self._of(merged(csr), self._nodes, self.directed, WeightsAsGiven())
        graph._unit_edges = graph.csr
        if self._fingerprint is not None:
            graph._borrowed, graph._fingerprint = csr, csr.fingerprint()
        return graph

    def _current(self) -> "Graph":
        """The graph as its arrays now stand: their owner may have changed them."""
        if self._fingerprint is None or self._borrowed.fingerprint() == self._fingerprint:
            return self
        return self.from_csr(*self._borrowed, directed=self.directed)


def as_graph(graph: GraphLike, weight: Hashable = "weight", *, directed: bool = False) -> Graph:
    """Any kind of graph as a `Graph`. This is the one place that reaches an adapter."""
    if not isinstance(weight, Hashable) or callable(weight):
        raise TypeError(f"weight must be the name of an edge attribute, or None, not {weight!r}")
    if isinstance(graph, Graph):
        ready = graph._current()
    elif is_instance(graph, "networkx", "Graph"):
        from genlouvain_nx.convert import from_networkx

        return from_networkx(graph, weight)
    elif is_instance(graph, "igraph", "Graph"):
        from genlouvain_ig.convert import from_igraph

        return from_igraph(graph, weight, optional=weight == "weight")
    else:
        ready = Graph.from_csr(*matrix_arrays(graph), directed=directed)
    if weight is None:
        return ready._unweighted
    if weight not in ("weight", ready._weight_name):
        raise ValueError(
            f"weight={weight!r} names an edge attribute, but this graph holds its weights "
            "itself; leave the argument out, or pass weight=None to ignore them"
        )
    return ready


def _survey(weights: Floats | None, edge_name: Callable[[int], str]) -> WeightsAsGiven:
    if weights is None or weights.size == 0:
        return WeightsAsGiven()
    lowest, highest = weights.min(), weights.max()
    negative = f"{edge_name(int(weights.argmin()))} has weight {lowest}" if lowest < 0 else None
    if lowest <= 0:
        lowest = weights.min(where=weights > 0, initial=math.inf)
    return WeightsAsGiven(negative, bool(lowest >= highest))


def _pair(nodes: Nodes, i: Any, j: Any) -> str:
    if isinstance(nodes, np.ndarray):
        return repr(tuple(nodes[[i, j]].tolist()))
    return repr((nodes[i], nodes[j]))


def _frozen(array: Floats) -> Floats:
    array.flags.writeable = False
    return array
