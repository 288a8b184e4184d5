"""A first partition and then better ones, by whichever iteration the constraints call for.

A result is a list of steps whose last meets every constraint, or is empty if none was found.
"""

from itertools import count as count_up

import numpy as np

from .. import _core
from .._support.types import Ids
from . import fixed_count
from .constraints import Limits
from .fitting import fit, has_right_sizes, merge_down, reach_count, without_overfull
from .grounding import bridged
from .hierarchy import Hierarchy
from .leiden import leiden
from .search import PASS_TOLERANCE, Search, Step, carried_to

Result = list[Step]

_COARSE = 32  # among more communities than this, moving nodes between merges seldom pays
_KEPT_SHARE = 0.75  # of the communities, by a round of gradual merging
_FEW = 5  # among so few communities, halving their number would skip the best


def begin(search: Search, network: _core.Network) -> Result:
    """The first iteration: from the criterion's starts, if it has any, or from singletons."""
    if search.starts is not None and network is search.bottom:
        starts = list(filter(None, (adopt(search, start) for start in search.starts(search))))
        if starts:
            return _from_starts(search, starts)
    if search.has_fixed_count:
        return fixed_count.from_scratch(search, network)
    return complete(search, network, leiden(search, network, None))


def complete(search: Search, network: _core.Network, climbed: Result) -> Result:
    """What a climb from singletons leaves undone."""
    if search.limits.smallest:
        return improve(search, network, _fitted(search, network, climbed))
    return climbed if search.criterion.connected else _merged(search, climbed)


def adopt(search: Search, start: Ids) -> Result:
    """A partition of the original nodes, in connected parts and within the limits."""
    network = search.bottom
    labels, _ = search.split(network, carried_to(network, start))
    fitted = fit(search, network, without_overfull(search, network, labels))
    return [] if fitted is None else [search.step(search.contract(network, fitted))]


def iterate(
    search: Search,
    network: _core.Network,
    result: Result,
    n_iterations: int,
    history: list[Step] | None = None,
) -> Result:
    """Improve on a result so many times or, if that is negative, until nothing improves."""
    for _ in range(n_iterations) if n_iterations >= 0 else count_up():
        before, result = result, improve(search, network, result)
        if not result:
            break
        if history is not None:
            history += [step for step in result if step.value > value_of(history)]
        # Values are finite and only rise, and there are only so many partitions.
        gain = value_of(result) - value_of(before)
        is_same = np.array_equal(result[-1].labels, before[-1].labels)
        if n_iterations < 0 and (is_same or gain <= 1e-13 * abs(value_of(before))):
            break
    return result


def settle(search: Search, network: _core.Network, result: Result) -> Result:
    """Iterate while that gains much: once from a good start, a few times from a bad one."""
    first = value_of(result)
    while True:
        before, result = value_of(result), improve(search, network, result)
        scale = search.problem.scale or value_of(result) - first
        if value_of(result) - before <= PASS_TOLERANCE * scale:
            return result


def improve(search: Search, network: _core.Network, result: Result) -> Result:
    """One more iteration, or the same result if that scores lower."""
    if not result:
        return result
    labels = carried_to(network, result[-1].labels)
    if search.has_fixed_count:
        attempt = fixed_count.improve(search, network, labels)
    elif search.limits.smallest:
        attempt = _fitted(search, network, leiden(search, network, labels))
    else:
        attempt = leiden(search, network, labels)
        if not search.criterion.connected:
            attempt = _merged(search, attempt)
        # Among a few hostile camps, a merge often gains only after nodes have regrouped.
        has_camps = search.signed_edges and attempt[-1].labels.max() < _COARSE
        if (search.criterion.merges_in_bulk or has_camps) and not search.inertia:
            attempt = _thinned_out(search, network, attempt)
    # It can: splitting a community that has come apart may cost more than the moves gained.
    return attempt if attempt and value_of(attempt) >= value_of(result) else result


def value_of(result: Result) -> float:
    return result[-1].value


def _fitted(search: Search, network: _core.Network, climbed: Result) -> Result:
    """As one step, since the levels below it hold communities that are too small."""
    labels = fit(search, network, carried_to(network, climbed[-1].labels))
    if labels is None:
        return []
    steps = [*climbed, search.step(search.contract(network, labels))]
    return [joined(steps)]


def joined(steps: Result) -> Step:
    """The last step, with the effort of them all."""
    _, _, *efforts = zip(*steps, strict=True)
    return Step(*steps[-1][:2], *map(sum, efforts))


def _from_starts(search: Search, starts: list[Result]) -> Result:
    best = max((_merged(search, start) for start in starts), key=value_of)
    best = improve(search, search.bottom, best)
    divided = [start for start in starts if start[-1].labels.any()]
    is_free = search.limits == Limits(search.criterion.min_communities)
    is_coarse = best[-1].labels.max() < _COARSE
    if not (divided and is_free and is_coarse) or search.problem.starts:  # those of layers are pure
        return best
    return max(best, _merged_gradually(search, max(divided, key=value_of)), key=value_of)


def _merged_gradually(search: Search, start: Result) -> Result:
    """The best partition on a way down in which nodes move after every few merges.

    A start cuts large communities into impure pieces. Merged all at once, they would stay impure,
    and be worth less than one community.
    """
    network, best = search.bottom, start
    labels, count = _core.renumber(carried_to(network, start[-1].labels))
    while True:
        moved, _ = search.move(network, labels, search.limits._replace(most=count), 1)
        labels, count = search.split(network, moved)
        top = _top(search, labels)
        if (step := search.step(top)).value < value_of(best):
            return best
        best, count = [step], int(_KEPT_SHARE * count)
        hierarchy, limits = Hierarchy(search, top), search.limits._replace(most=count)
        if count < max(limits.fewest, 2) or not merge_down(hierarchy, limits):
            return best
        labels = carried_to(network, hierarchy.top.membership)


def _merged(search: Search, start: Result) -> Result:
    """With whole communities merged where that gains, which shows cheaply what a start is worth."""
    if search.has_fixed_count:
        return start
    top = _top(search, carried_to(search.bottom, start[-1].labels))
    return max(start, [joined(start + leiden(search, top, None))], key=value_of)


def _top(search: Search, labels: Ids) -> _core.Network:
    """One node for each community. If they need not be connected, any two of them may merge."""
    top = search.contract(search.bottom, labels)
    return top if search.criterion.connected else bridged(search.engine, top)


def _thinned_out(search: Search, network: _core.Network, result: Result) -> Result:
    """Halve the number of communities for as long as that pays.

    Merges that lose one by one can gain together, as under a mean, or once nodes have moved again.
    """
    components = search.connected_parts(network, np.zeros(network.n, np.int32))[1]
    fewest = max(components, search.limits.fewest)
    while (count := int(result[-1].labels.max()) + 1) > fewest:
        most = count - 1 if count <= _FEW else (count + fewest) // 2
        limits = search.limits._replace(most=most)
        labels = reach_count(search, network, carried_to(network, result[-1].labels), limits)
        if labels is None or not has_right_sizes(search, network, labels):
            break
        attempt = leiden(search, network, labels)
        if value_of(attempt) <= value_of(result) + 1e-6 * abs(value_of(result)):
            break
        result = attempt
    return result
