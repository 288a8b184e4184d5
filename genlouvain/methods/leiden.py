"""The Leiden method (Traag, Waltman and van Eck, 2019).

It contracts not the communities but a refinement of them, so that a part of a community can
still leave it on the next level.
"""

from .. import _core
from .._support.types import Ids
from .search import Hierarchy, Search, Step, carried_up

THETA = 0.01


def leiden_iteration(
    search: Search,
    level: _core.Network,
    labels: Ids | None,
    theta: float,
    *,
    hurried: bool = False,
    inertia: float = 0,
) -> list[Step]:
    """Climb once from `level`, whose nodes start in `labels`. The last step is the result.

    A `hurried` climb moves no nodes on the large levels above the first.
    """
    hierarchy = Hierarchy(search, level)
    while True:
        n = hierarchy.top.n
        if labels is None or not (
            hurried and level.entries < 8 * hierarchy.top.entries < 8 * level.entries
        ):
            labels, _ = search.move(hierarchy.top, labels, hierarchy.depth, inertia=inertia)
        labels, communities = _core.renumber(labels)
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
