"""The two ways to start and to improve a partition: with a free or a fixed number of parts."""

from dataclasses import dataclass, replace
from typing import Self

from .. import _core
from .._types import Ids
from .fixed import FixedSearch, components_bridged
from .leiden import carried_up, leiden_iteration
from .search import Search, Step


@dataclass
class Strategy:
    """Partitions of `level`'s nodes. All labels, in and out, are of the original nodes."""

    search: Search
    level: _core.Level
    theta: float
    n_communities: int | None
    min_communities: int
    merges_freely: bool

    def __post_init__(self) -> None:
        if self.n_communities is not None and self.level is self.search.base:
            self.level = components_bridged(self.search, self.n_communities) or self.level

    def from_scratch(self) -> list[Step]:
        if self.n_communities is None:
            return leiden_iteration(self.search, self.level, None, self.theta)
        return self._fixed(self.n_communities).from_scratch()

    def adopt(self, labels: Ids) -> list[Step]:
        """A user's partition, split into connected parts and brought to the right number."""
        labels, count = self.search.split(self.level, self._on_level(labels))
        fixed = self._fixed(self.n_communities or max(count, self.min_communities))
        return fixed.steps(labels if count == fixed.k else fixed.reach(self.level, labels)[0])

    def improve(self, labels: Ids) -> list[Step]:
        if self.n_communities is None:
            return leiden_iteration(self.search, self.level, self._on_level(labels), self.theta)
        return self._fixed(self.n_communities).improve(self._on_level(labels))

    def fork(self) -> Self:
        return replace(self, search=self.search.fork())

    def _fixed(self, k: int) -> FixedSearch:
        return FixedSearch(self.search, self.level, k, self.merges_freely)

    def _on_level(self, labels: Ids) -> Ids:
        if self.level is self.search.base:
            return labels
        coarse = carried_up(labels, self.level.membership, self.level.n)
        return _core.renumber(coarse, len(labels))[0]
