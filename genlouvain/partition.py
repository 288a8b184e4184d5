"""`Partition`: the result of a search."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from . import _csr
from ._types import Ids
from .graph import Graph


class LevelRecord(NamedTuple):
    """One level of a hierarchy, and what it took to find."""

    labels: Ids
    score: float
    passes: int
    moves: int
    seconds: float


class Partition:
    """Communities of a graph's nodes, with the hierarchy that led to them.

    Iterating gives the communities, so NetworkX's functions take a `Partition` as it is.

    Attributes
    ----------
    graph : Graph
        The graph that was searched.
    criterion : str
        The criterion's name.
    levels : list of arrays
        Labels at each level, finest first. They nest, and the last is `labels`.
    scores, passes, moves, seconds : lists
        Each level's score, its passes over the nodes, the moves made in them, and its time.
    """

    def __init__(self, graph: Graph, criterion: str, records: Sequence[LevelRecord]) -> None:
        self.graph = graph
        self.criterion = criterion
        self.levels = [record.labels for record in records]
        self.scores = [record.score for record in records]
        self.passes = [record.passes for record in records]
        self.moves = [record.moves for record in records]
        self.seconds = [record.seconds for record in records]

    @property
    def labels(self) -> Ids:
        """Each node's community, in node order. Communities are numbered by their first node."""
        return self.levels[-1]

    @property
    def score(self) -> float:
        """The criterion's value for this partition."""
        return self.scores[-1]

    @cached_property
    def sizes(self) -> np.ndarray:
        """The number of nodes in each community."""
        return np.bincount(self.labels)

    @property
    def n_communities(self) -> int:
        return len(self.sizes)

    @cached_property
    def communities(self) -> list[set[Any]]:
        """Each community as a set of the graph's own nodes."""
        return self.communities_at(-1)

    def communities_at(self, level: int) -> list[set[Any]]:
        """The communities of `levels[level]`, as new sets."""
        labels = self.levels[level]
        return _csr.group(labels, int(labels.max(initial=-1)) + 1, self.graph.nodes)

    def to_dict(self) -> dict[Any, int]:
        """Each node's label."""
        return dict(zip(self.graph.nodes, self.labels.tolist(), strict=True))

    def __len__(self) -> int:
        return self.n_communities

    def __iter__(self) -> Iterator[set[Any]]:
        return iter(self.communities)

    def __repr__(self) -> str:
        return (
            f"<Partition: {self.n_communities:,} communities of {self.graph.n_nodes:,} nodes, "
            f"{self.criterion} {self.score:.6g}>"
        )

    def records(self) -> list[tuple[Any, ...]]:
        """The fields of each level's `LevelRecord`: all but the graph, in plain types."""
        fields = self.levels, self.scores, self.passes, self.moves, self.seconds
        return list(zip(*fields, strict=True))

    def __getstate__(self) -> dict[str, Any]:
        return {
            "format": 1,
            "graph": self.graph,
            "criterion": self.criterion,
            "records": self.records(),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        records = [LevelRecord(*fields) for fields in state["records"]]
        Partition.__init__(self, state["graph"], state["criterion"], records)
