"""The network on which a search under constraints begins.

Nodes that must end together are contracted first, so that no phase need know of them. What is
left of the constraints is each node's load: its size, and whether it is pinned.
"""

from collections.abc import Callable

import numpy as np

from .. import _core
from .._support.types import Ids
from .constraints import ANY_COUNT, Constraints, Limits, sizes_and_pins

_BRIDGES = 50_000  # up to this many, every two nodes get one


def ground(
    engine: _core.Engine,
    network: _core.Network,
    constraints: Constraints,
    connected: bool,
    split: Callable[[_core.Network, Ids], tuple[Ids, int]],
) -> _core.Network:
    """The network with its loads, inseparable nodes contracted, and any bridges that it needs.

    Raise a ValueError if the components show that no partition can meet the constraints.
    """
    limits = constraints.limits
    if constraints.has_loads:
        network = _pinned(engine, network, constraints)
    if limits.most == ANY_COUNT and not limits.smallest and limits.fewest <= network.n:
        return network

    everyone = np.zeros(network.n, np.int32)
    components, count = split(network, everyone)
    sizes, pins = _tally(network, components, constraints.has_loads)
    needed, allowed = possible_counts(limits, sizes, pins, np.bincount(components))
    if connected and np.maximum(pins, 1).sum() <= limits.most:
        _check_counts(constraints, needed, allowed, sizes)
        if not limits.smallest:
            return network
        network = _whole(engine, network, components, allowed == 1)
        return _excusing(network, split(network, everyone[: network.n])[0], limits.smallest)

    # Communities may, or must, span components.
    size = sizes.sum(keepdims=True)
    _check_counts(
        constraints, *possible_counts(limits, size, pins.sum(keepdims=True), network.n), size
    )
    if size[0] < limits.smallest:
        return _excusing(_contracted(engine, network, everyone), everyone[:1], limits.smallest)
    if connected:
        network = _whole(engine, network, components, needed == 1)
    return network if connected and count == 1 else bridged(engine, network)


def bridged(engine: _core.Engine, network: _core.Network) -> _core.Network:
    """With edges of no value that let any nodes merge: among very many, in a random ring."""
    n = network.n
    reach = min(n // 2, max(2, _BRIDGES // n))
    offsets = np.unique(np.r_[1 : reach + 1, n - reach : n])
    # Runs of consecutive ids keep a very long ring friendly to the cache.
    run = n // _BRIDGES + 1
    ring = (engine.permutation(-(-n // run))[:, None] * np.int64(run) + np.arange(run)).ravel()
    ring = ring[ring < n]
    others = np.empty((n, len(offsets)), np.int32)
    for column, offset in enumerate(offsets):
        others[ring, column] = np.roll(ring, -offset)
    return network.bridged(others)


def _pinned(
    engine: _core.Engine, network: _core.Network, constraints: Constraints
) -> _core.Network:
    sizes, pins = constraints.sizes, constraints.pins
    loads = np.zeros(network.n, np.uint64) if sizes is None else sizes.copy()
    if pins is None or constraints.pinned is None:
        return network.with_loads(loads)
    firsts = np.fromiter(constraints.pinned.values(), np.int32)
    loads[firsts] += np.uint64(_core.PIN)
    groups = np.where(pins < 0, np.arange(network.n, dtype=np.int32), firsts[pins])
    return _contracted(engine, network.with_loads(loads), groups)


def _whole(
    engine: _core.Engine, network: _core.Network, components: Ids, is_whole: np.ndarray
) -> _core.Network:
    """With one node for each component that will not be divided."""
    firsts = np.empty(len(is_whole), np.int32)
    nodes = np.arange(network.n, dtype=np.int32)
    firsts[components[::-1]] = nodes[::-1]
    return _contracted(engine, network, np.where(is_whole[components], firsts[components], nodes))


def _contracted(engine: _core.Engine, network: _core.Network, groups: Ids) -> _core.Network:
    groups, count = _core.renumber(groups)
    return network if count == network.n else engine.contract(network, groups, count)


def _excusing(network: _core.Network, components: Ids, smallest: int) -> _core.Network:
    """A node that is a whole component counts as large enough, and so stays as it is."""
    loads = network.loads
    shortfalls = np.maximum(smallest - (loads % np.uint64(_core.PIN)).view(np.int64), 0)
    is_alone = np.bincount(components)[components] == 1
    return network.with_loads(loads + (shortfalls * is_alone).view(np.uint64))


def _tally(network: _core.Network, labels: Ids, has_loads: bool) -> tuple[np.ndarray, np.ndarray]:
    if has_loads:
        return sizes_and_pins(network, labels)
    nothing = np.zeros(int(labels.max()) + 1, np.int64)
    return nothing, nothing


def possible_counts(
    limits: Limits, sizes: np.ndarray, pins: np.ndarray, nodes: np.ndarray | int
) -> tuple[np.ndarray, np.ndarray]:
    """The fewest and the most communities that each component can be."""
    needed = np.maximum(np.maximum(pins, 1), -(-sizes // max(limits.largest, 1)))
    room = np.maximum(sizes // limits.smallest, 1) if limits.smallest else sizes + ANY_COUNT
    return needed, np.minimum(room, nodes)


def _check_counts(
    constraints: Constraints, needed: np.ndarray, allowed: np.ndarray, sizes: np.ndarray
) -> None:
    fewest, most = constraints.limits[:2]
    apart = f", in {len(sizes):,} connected components," if len(sizes) > 1 else ""
    nodes = "the nodes"
    if constraints.sizes is not None:
        nodes = f"nodes of total size {constraints.shown(sizes.sum())}"
    if (needed > allowed).any():
        worst = int(np.argmax(needed > allowed))
        reason = (
            f"{'a connected component' if apart else 'the graph'} of size "
            f"{constraints.shown(sizes[worst])} would need at least {needed[worst]} communities, "
            f"and has room for {allowed[worst]}"
        )
    elif needed.sum() > most:
        reason = f"{nodes}{apart} need at least {needed.sum():,} communities"
    elif allowed.sum() < fewest:
        reason = f"{nodes}{apart} make at most {allowed.sum():,}"
    else:
        return
    raise ValueError(f"{constraints} contradict each other: {reason}; loosen one of them")
