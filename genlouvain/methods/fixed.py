"""Search under a fixed number of communities, k.

On the way up, nodes merge by best gain until k are left. On the way down, the nodes of each
level move between those k communities, none of which may appear or vanish.
"""

from dataclasses import dataclass
from operator import itemgetter

import numpy as np

from .. import _core
from .._support.types import Floats, Ids
from .search import Hierarchy, Search, Step, carried_up

_CHEAP_LEVEL = 2_000  # entries
_RANDOM_ATTEMPTS = 3
_FAR = 8  # times k
_value = itemgetter(1)


class Ladder(Hierarchy):
    """A hierarchy that keeps levels for the way down."""

    def __init__(self, search: Search, level: _core.Network) -> None:
        super().__init__(search, level)
        self.rungs: list[tuple[_core.Network, Ids]] = []  # a level, and its nodes on the next

    @property
    def depth(self) -> int:
        return len(self.rungs) + 1

    def contract(self, parts: Ids, count: int) -> None:
        if self.rungs and not self._is_worth_keeping():
            below, upward = self.rungs[-1]
            self.rungs[-1] = below, _core.compose(upward, parts)
        else:
            self.rungs.append((self.top, parts))
        super().contract(parts, count)

    def _is_worth_keeping(self) -> bool:
        below = self.rungs[-1][0]
        if self.search.base.entries <= _CHEAP_LEVEL:
            return True
        if self.top.entries <= 20_000:
            return 5 * self.top.n <= 4 * below.n
        return not self.search.is_large(self.top) and 3 * self.top.entries <= 2 * below.entries


@dataclass
class FixedSearch:
    """Partitions of `level`'s nodes into exactly k connected communities.

    `level` must have at most k components.
    """

    search: Search
    level: _core.Network
    k: int
    merges_freely: bool  # whether the criterion alone coarsens a graph sensibly

    def from_scratch(self) -> list[Step]:
        ladder = Ladder(self.search, self.level)
        too_coarse = self._coarsen_freely(ladder) if self.merges_freely else None
        if self.merges_freely and ladder.top.entries > _CHEAP_LEVEL:
            # Every merge from here on loses. Far from k nearly all must be made, in any order.
            self._merge_at_random(ladder, _FAR * self.k, None)
        found = [self._regroup(ladder)]
        if too_coarse is not None:
            # The criterion wants fewer communities: it may rather shed nodes than forgo merges.
            found.append(self._settle(self.level, *self.reach(self.level, too_coarse), 1))
        if self.level.entries <= _CHEAP_LEVEL:
            # Best gain first is the same for every seed, and on a small graph easily misled.
            for attempt in range(_RANDOM_ATTEMPTS):
                ladder = Ladder(self.search, self.level)
                self._merge_at_random(ladder, self.k + attempt, None)
                found.append(self._regroup(ladder))
        return self.steps(max(found, key=_value)[0])

    def improve(self, labels: Ids) -> list[Step]:
        """Coarsen within the communities, try to regroup the pieces, and come down again."""
        ladder = Ladder(self.search, self.level)
        grouping = self._merge_at_random(ladder, 3 * self.k, labels)
        assert grouping is not None
        top = ladder.top
        kept = self._settle(top, grouping, self.search.value(top, grouping), ladder.depth)
        regrouped = self._regroup(Ladder(self.search, top))
        return self.steps(self._descend(ladder, *max(kept, regrouped, key=_value))[0])

    def steps(self, labels: Ids) -> list[Step]:
        top = self.search.engine.contract(self.level, *_core.renumber(labels))
        return [self.search.step(top.membership, self.search.engine.value(top))]

    def reach(self, level: _core.Network, labels: Ids) -> tuple[Ids, float]:
        """Split and merge communities by best gain until there are k, each connected."""
        engine = self.search.engine
        labels, count = self.search.split(level, labels)
        while count < self.k:
            ranking = self._rank(engine.appraise(level, labels, None), self.k - count)
            labels, _ = engine.resize(level, labels, None, None, ranking, -np.inf, self.k)
            labels, count = self.search.split(level, labels)
        ladder = Ladder(self.search, engine.contract(level, labels, count))
        self._merge_best_first(ladder, boldly=self.level.entries > _CHEAP_LEVEL)
        for _, upward in ladder.rungs:
            labels = _core.compose(labels, upward)
        return labels, engine.value(ladder.top)

    def _coarsen_freely(self, ladder: Ladder) -> Ids | None:
        """Take Louvain's levels while they have k nodes or more; return the first with fewer."""
        while (n := ladder.top.n) > self.k:
            parts, count, _ = ladder.climb()
            if count >= self.k and 50 * (n - count) < n:
                break
            if count < self.k:
                for _, upward in reversed(ladder.rungs):
                    parts = _core.compose(upward, parts)
                return parts
            ladder.contract(parts, count)
        return None

    def _merge_best_first(self, ladder: Ladder, boldly: bool = False) -> None:
        """Merge in rounds until the top level has k nodes; `boldly`, try to in one."""
        engine = self.search.engine
        while (n := ladder.top.n) > self.k:
            quota = n - self.k if boldly else max(1, (n - self.k) // (2 if n > 20 * self.k else 3))
            gains = engine.appraise(ladder.top, None, None)
            ranking = self._rank(gains, 2 * quota)
            least = gains[ranking[-1]]
            parts, count = engine.resize(ladder.top, None, None, None, ranking, least, n - quota)
            if 4 * (n - count) < quota:
                # Each merge spoils the next, as around a hub: take them all the same.
                parts, count = engine.resize(
                    ladder.top, None, None, None, ranking, -np.inf, n - quota
                )
            ladder.contract(parts, count)

    def _merge_at_random(self, ladder: Ladder, goal: int, within: Ids | None) -> Ids | None:
        """Let nodes in random order make their best merge; return `within` for the new top."""
        engine = self.search.engine
        while ladder.top.n > goal:
            order = engine.permutation(ladder.top.n)
            parts, count = engine.resize(ladder.top, None, None, within, order, -np.inf, goal)
            ladder.contract(parts, count)
            if within is not None:
                within = carried_up(within, parts, count)
        return within

    def _rank(self, gains: Floats, most: int) -> Ids:
        """The nodes with the best offers, best first, and ties in random order."""
        if not gains.max() > -np.inf:  # or is NaN
            raise ValueError(
                "the gains overflow: the weights or the resolution are too extreme for double "
                "precision; rescale them"
            )
        nodes = self.search.engine.permutation(len(gains))
        losses = -gains[nodes]
        most = min(most, len(gains))
        cutoff = min(np.partition(losses, most - 1)[most - 1], np.finfo(float).max)
        chosen = np.flatnonzero(losses <= cutoff)
        return nodes[chosen[np.argsort(losses[chosen], kind="stable")]]

    def _regroup(self, ladder: Ladder) -> tuple[Ids, float]:
        self._merge_best_first(ladder)
        labels = np.arange(self.k, dtype=np.int32)
        return self._descend(ladder, labels, self.search.engine.value(ladder.top))

    def _descend(self, ladder: Ladder, labels: Ids, value: float) -> tuple[Ids, float]:
        while ladder.rungs:
            level, upward = ladder.rungs.pop()
            labels = _core.compose(upward, labels)
            labels, value = self._settle(level, labels, value, ladder.depth)
        return labels, value

    def _settle(
        self, level: _core.Network, labels: Ids, value: float, depth: int
    ) -> tuple[Ids, float]:
        """Move nodes, and mend the communities that this disconnects; never for the worse."""
        moved, gain = self.search.move(level, labels, depth, keep_count=True)
        if gain == 0:
            return labels, value
        parts, count = self.search.split(level, moved)
        if count == self.k:
            return parts, value + gain
        mended = self.reach(level, parts)
        return mended if mended[1] > value else (labels, value)


def components_bridged(search: Search, k: int) -> _core.Network | None:
    """The graph's components as nodes that may all merge, if there are more than k."""
    parts, count = search.split(search.base, np.zeros(search.base.n, np.int32))
    if count <= k:
        return None
    # Each is joined to every other, or among very many to a ring of random others.
    reach = min(count // 2, max(2, 50_000 // count))
    offsets = np.unique(np.r_[1 : reach + 1, count - reach : count])
    ring = search.engine.permutation(count)
    neighbours = np.empty((count, len(offsets)), np.int32)
    neighbours[ring] = ring[(np.arange(count)[:, None] + offsets) % count]
    return search.engine.contract(search.base, parts, count).bridged(neighbours)
