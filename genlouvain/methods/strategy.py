"""How to start and to improve a partition, with a free or a fixed number of communities."""

from dataclasses import dataclass, replace
from itertools import count as count_up
from typing import Self

import numpy as np

from .. import _core
from .._support.types import Ids
from ..criteria.base import Criterion
from .fixed import FixedSearch, components_bridged
from .leiden import leiden_iteration
from .search import Search, Step, carried_up

# A user's start is worth keeping: to leave its community in the first climb, a node must gain this
# share of what is at stake. Without it, a tenth of the nodes change sides for next to nothing.
_LOUVAIN_INERTIA = 0.2
_LEIDEN_INERTIA = 0.05


@dataclass
class Strategy:
    """Partitions of `level`'s nodes. All labels, in and out, are of the original nodes."""

    search: Search
    level: _core.Network
    criterion: Criterion
    n_communities: int | None
    theta: float

    @classmethod
    def of(cls, search: Search, criterion: Criterion, k: int | None, theta: float) -> Self:
        bridged = None if k is None else components_bridged(search, k)
        return cls(search, bridged or search.base, criterion, k, theta)

    def louvain(self, start: Ids | None) -> list[Step]:
        """One climb, which from a start must refine as Leiden does, or nothing could split."""
        if self.n_communities is None and self.criterion.min_communities == 1:
            return leiden_iteration(
                self.search, self.level, start, self.theta, hurried=True, inertia=_LOUVAIN_INERTIA
            )
        return self.leiden(start, 1)

    def leiden(self, start: Ids | None, n_iterations: int) -> list[Step]:
        if start is not None:
            first = self.iterate(self._adopt(start), 1, _LEIDEN_INERTIA)
        elif self.n_communities is None:
            first = leiden_iteration(self.search, self.level, None, self.theta)
        else:
            first = self._fixed(self.n_communities).from_scratch()
        return self.iterate(first, n_iterations - 1)

    def iterate(self, steps: list[Step], n_iterations: int, inertia: float = 0) -> list[Step]:
        """Improve on `steps` so many times or, if that is negative, until nothing improves."""
        for _ in range(n_iterations) if n_iterations >= 0 else count_up():
            before = steps[-1].value
            attempt = self._improve(self._on_level(steps[-1].labels), inertia)
            # Splitting a disconnected community can lower a score.
            if attempt[-1].value >= before:
                steps = attempt
            if n_iterations < 0 and attempt[-1].value - before <= 1e-13 * abs(before):
                break
        return steps

    def where_agreed(self, partitions: list[Ids]) -> Self:
        """The same search, on the connected groups that no partition separates."""
        groups = np.zeros(self.level.n, np.int32)
        for labels in partitions:
            pairs = groups.astype(np.int64) << 32 | self._on_level(labels)
            groups = np.unique(pairs, return_inverse=True)[1].astype(np.int32)
        parts, count = self.search.split(self.level, groups)
        return replace(self, level=self.search.engine.contract(self.level, parts, count))

    def fork(self) -> Self:
        return replace(self, search=self.search.fork())

    def _adopt(self, labels: Ids) -> list[Step]:
        """A user's partition, split into connected parts and brought to the right number."""
        labels, count = self.search.split(self.level, self._on_level(labels))
        fixed = self._fixed(self.n_communities or max(count, self.criterion.min_communities))
        return fixed.steps(labels if count == fixed.k else fixed.reach(self.level, labels)[0])

    def _improve(self, labels: Ids, inertia: float) -> list[Step]:
        if self.n_communities is not None:
            return self._fixed(self.n_communities).improve(labels)
        steps = leiden_iteration(self.search, self.level, labels, self.theta, inertia=inertia)
        return self._thin_out(steps) if self.criterion.merges_in_bulk else steps

    def _thin_out(self, steps: list[Step]) -> list[Step]:
        """Halve the number of communities for as long as that pays.

        A mean over communities can gain from many merges at once, though each alone loses.
        """
        parts = self.search.split(self.level, np.zeros(self.level.n, np.int32))[1]
        fewest = max(parts, self.criterion.min_communities)
        while (count := int(steps[-1].labels.max()) + 1) > fewest:
            fewer = self._fixed((count + fewest) // 2)
            labels, _ = fewer.reach(self.level, self._on_level(steps[-1].labels))
            attempt = leiden_iteration(self.search, self.level, labels, self.theta)
            if attempt[-1].value <= steps[-1].value + 1e-6 * abs(steps[-1].value):
                break
            steps = attempt
        return steps

    def _fixed(self, k: int) -> FixedSearch:
        return FixedSearch(self.search, self.level, k, self.criterion.needs_n_communities is None)

    def _on_level(self, labels: Ids) -> Ids:
        if self.level is self.search.base:
            return labels
        coarse = carried_up(labels, self.level.membership, self.level.n)
        return _core.renumber(coarse, len(labels))[0]
