"""The Leiden method (Traag, Waltman and van Eck, 2019).

It contracts not the communities but a refinement of them, so that a part of a community can
still leave it on the next level.
"""

from collections.abc import Callable
from itertools import count as count_up

import numpy as np

from .. import _core
from .._types import Ids
from .search import Hierarchy, Search, Step

THETA = 0.01


def leiden_iteration(
    search: Search, level: _core.Level, labels: Ids | None, theta: float = THETA
) -> list[Step]:
    """Climb once from `level`, whose nodes start in `labels`. The last step is the result."""
    hierarchy = Hierarchy(search, level)
    while True:
        n = hierarchy.top.n
        labels, communities = _core.renumber(search.move(hierarchy.top, labels, hierarchy.depth)[0])
        if communities == n:
            break
        parts, count = search.engine.refine(hierarchy.top, labels, theta)
        if 20 * (n - count) < n - communities:
            # Some communities pay off only as a whole, and no refinement can grow them.
            parts, count = search.split(hierarchy.top, labels)
            if count == n:
                break
        hierarchy.contract(parts, count)
        hierarchy.record()
        labels = carried_up(labels, parts, count)
    return hierarchy.finish()


def carried_up(labels: Ids, parts: Ids, count: int) -> Ids:
    """The label of each part, all of whose nodes share one."""
    coarse = np.empty(count, np.int32)
    coarse[parts] = labels
    return coarse


def iterate(
    improve: Callable[[Ids], list[Step]], steps: list[Step], n_iterations: int
) -> list[Step]:
    """Improve on `steps` so many times or, if that is negative, until nothing improves."""
    for _ in range(n_iterations) if n_iterations >= 0 else count_up():
        before = steps[-1].value
        attempt = improve(steps[-1].labels)
        # Splitting a disconnected community can lower a score.
        if attempt[-1].value >= before:
            steps = attempt
        if n_iterations < 0 and attempt[-1].value - before <= 1e-13 * abs(before):
            break
    return steps
