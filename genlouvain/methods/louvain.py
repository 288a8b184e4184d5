"""The Louvain method: move nodes, split what is disconnected, contract, and start over."""

from .search import Hierarchy, Search, Step


def louvain(search: Search, threshold: float, max_level: int | None = None) -> list[Step]:
    """Climb until nothing merges, or a level gains no more than `threshold` of the scale."""
    hierarchy = Hierarchy(search, search.base)
    first = previous = search.engine.value(search.base)
    while len(hierarchy.steps) != max_level:
        labels, gain = search.move(hierarchy.top, None, hierarchy.depth)
        if gain == 0:
            break
        parts, count = search.split(hierarchy.top, labels)
        if count == hierarchy.top.n:
            break
        hierarchy.contract(parts, count)
        value = hierarchy.record().value
        if abs(value - previous) <= threshold * (search.problem.scale or abs(value - first)):
            break
        previous = value
    return hierarchy.finish()
