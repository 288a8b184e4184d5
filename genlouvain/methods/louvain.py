"""The Louvain method: move nodes, split what is disconnected, contract, and start over."""

from .search import Hierarchy, Search, Step


def louvain(search: Search, threshold: float, max_level: int | None = None) -> list[Step]:
    """Climb until nothing merges, or a level gains no more than `threshold` of the scale."""
    hierarchy = Hierarchy(search, search.base)
    gained = 0.0
    while len(hierarchy.steps) != max_level:
        parts, count, gain = hierarchy.climb()
        if count == hierarchy.top.n:
            break
        hierarchy.contract(parts, count)
        hierarchy.record()
        gained += gain
        if gain <= threshold * (search.problem.scale or gained):
            break
    return hierarchy.finish()
