"""What the methods share: an engine bound to one problem, and the hierarchy that it climbs."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from .. import _core
from .._support.types import Flags, Ids
from ..criteria.base import Problem
from ..progress import Listener, ProgressEvent

# A level ends at a pass that adds less than this share of what the level has gained.
PASS_TOLERANCE = 5e-3
# A coarse level with more entries than this, and a third of the graph's, is not kept for long.
_LARGE_LEVEL = 1 << 25


class Step(NamedTuple):
    """A partition of the original nodes, its value, and the effort since the step before."""

    labels: Ids
    value: float
    passes: int
    moves: int
    seconds: float


@dataclass
class Search:
    """One thread of search. Labels of None stand for singletons."""

    problem: Problem
    threads: int
    seed: int
    signed_edges: bool = False  # whether only positive edges hold a community together
    listener: Listener | None = None
    engine: _core.Engine = field(init=False)

    def __post_init__(self) -> None:
        self.base = self.problem.network
        self.engine = _core.Engine(self.problem.objective, self.base.n, self.threads, self.seed)
        self._passes, self._moves, self._since = 0, 0, time.perf_counter()

    def fork(self) -> Self:
        """An independent search on one thread, with a seed drawn from this one."""
        return replace(self, threads=1, seed=self.engine.draw(), listener=None)

    def move(
        self,
        level: _core.Network,
        labels: Ids | None,
        depth: int,
        *,
        due: Flags | None = None,
        keep_count: bool = False,
        inertia: float = 0,
    ) -> tuple[Ids, float]:
        """Move nodes until a pass gains too little; return their labels and the gain."""
        count = len(np.unique(labels)) if keep_count and labels is not None else 0
        limits = (count, count, 0, 0) if keep_count else None
        labels, passes, moves, gain = self.engine.move(
            level, labels, limits, due, PASS_TOLERANCE, inertia, self._reporter(depth)
        )
        self._passes += passes
        self._moves += moves
        return labels, gain

    def split(self, level: _core.Network, labels: Ids) -> tuple[Ids, int]:
        return self.engine.split(level, labels, self.signed_edges)

    def value(self, level: _core.Network, labels: Ids) -> float:
        return self.engine.value(self.engine.contract(level, *_core.renumber(labels)))

    def step(self, labels: Ids, value: float) -> Step:
        now = time.perf_counter()
        step = Step(labels, value, self._passes, self._moves, now - self._since)
        self._passes, self._moves, self._since = 0, 0, now
        return step

    def is_large(self, level: _core.Network) -> bool:
        return level is not self.base and level.entries > max(_LARGE_LEVEL, self.base.entries // 3)

    def _reporter(self, depth: int) -> Callable[[int, int, int], object] | None:
        listener = self.listener
        if listener is None:
            return None
        return lambda passes, nodes, moves: listener(ProgressEvent(depth, passes, nodes, moves))


class Hierarchy:
    """Ever coarser levels, of which only the top one's graph is kept."""

    def __init__(self, search: Search, level: _core.Network) -> None:
        self.search, self.top = search, level
        self.steps: list[Step] = []
        self._merged: Flags | None = None

    @property
    def depth(self) -> int:
        return len(self.steps) + 1

    def contract(self, parts: Ids, count: int) -> None:
        """Make each part of the top level one node."""
        search = self.search
        if search.is_large(self.top):
            # Going back to the original graph lets this level be freed before the next is built.
            parts, self.top = self.top.project(parts), search.base
        self.top = search.engine.contract(self.top, parts, count)

    def climb(self) -> tuple[Ids, int, float]:
        """Move the top level's nodes from singletons; return the parts, how many, and the gain."""
        search, n = self.search, self.top.n
        labels, gain = search.move(self.top, None, self.depth, due=self._merged)
        parts, count = (labels, n) if gain == 0 else search.split(self.top, labels)
        self._merged = None
        if n > count > 0.9 * n and search.problem.objective.is_local:
            # Two nodes that stayed alone had nothing to gain from each other, and still do not.
            self._merged = (np.bincount(parts) > 1).view(np.uint8)
        return parts, count, gain

    def record(self) -> Step:
        self.steps.append(self.search.step(self.top.membership, self.search.engine.value(self.top)))
        return self.steps[-1]

    def finish(self) -> list[Step]:
        """The steps taken; singletons, if there were none."""
        return self.steps or [self.record()]


def carried_up(labels: Ids, parts: Ids, count: int) -> Ids:
    """The label of each part, all of whose nodes share one."""
    coarse = np.empty(count, np.int32)
    coarse[parts] = labels
    return coarse
