"""The functions that NetworkX dispatches to, with its arguments, errors and return types."""

import inspect
import math
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from numbers import Real
from typing import Any

import networkx as nx
from networkx.algorithms.community.quality import NotAPartition

import genlouvain as gl
from genlouvain._support.checks import Seed

from .convert import BackendGraph

Communities = list[set[Any]]

_THRESHOLD = 0.0000001
_EXTRA_KEYWORDS = {"criterion", "n_communities", "initial", "threads", "progress", "n_iterations"}
# NetworkX 3.6 has Leiden only for backends, and means modularity; 3.7 has a `metric`.
_HAS_METRIC = "metric" in inspect.signature(nx.community.leiden_partitions).parameters
_METRIC = "cpm" if _HAS_METRIC else "modularity"


def convert_from_nx(G: nx.Graph, *args: Any, **kwargs: Any) -> BackendGraph:
    return BackendGraph(G)


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    return result.source if isinstance(result, BackendGraph) else result


def on_start_tests(items: list[Any]) -> None:
    from .expected_failures import mark

    mark(items)


def louvain_communities(
    G: BackendGraph,
    weight: Hashable = "weight",
    resolution: float = 1,
    threshold: float = _THRESHOLD,
    max_level: int | None = None,
    seed: Seed = None,
    **extras: Any,
) -> Communities:
    return _louvain(G, weight, resolution, threshold, max_level, seed, extras).communities


def louvain_partitions(
    G: BackendGraph,
    weight: Hashable = "weight",
    resolution: float = 1,
    threshold: float = _THRESHOLD,
    seed: Seed = None,
    **extras: Any,
) -> Iterator[Communities]:
    found = _louvain(G, weight, resolution, threshold, None, seed, extras)
    return (found.communities_at(level) for level in range(len(found.levels)))


def leiden_communities(
    G: BackendGraph,
    weight: Hashable = "weight",
    resolution: float = 1,
    max_level: int | None = None,
    seed: Seed = None,
    *,
    metric: str = _METRIC,
    theta: float = 0.01,
    **extras: Any,
) -> Communities:
    return _leiden(G, weight, resolution, max_level, seed, metric, theta, extras).communities


def leiden_partitions(
    G: BackendGraph,
    weight: Hashable = "weight",
    resolution: float = 1,
    seed: Seed = None,
    *,
    metric: str = _METRIC,
    theta: float = 0.01,
    **extras: Any,
) -> Iterator[Communities]:
    found = _leiden(G, weight, resolution, None, seed, metric, theta, extras)
    levels = list(range(len(found.levels)))
    if _HAS_METRIC and found.n_communities < found.graph.n_nodes:
        levels.append(-1)  # NetworkX's own ends on the level that gained nothing
    return (found.communities_at(level) for level in levels)


def modularity(
    G: BackendGraph,
    communities: Iterable[Any],
    weight: Hashable = "weight",
    resolution: float = 1,
    *,
    criterion: str | gl.Criterion | None = None,
) -> float:
    is_plain = criterion is None
    # NetworkX is handed the same iterator if we decline, so it is read last.
    with _declining(is_plain, resolution), G.converted(weight) as graph:
        criterion = gl.get_criterion("modularity" if criterion is None else criterion)
        criterion.check_graph(graph)
        groups = list(communities)
        labels = {node: label for label, group in enumerate(groups) for node in group}
        if not len(G.source) == len(labels) == sum(map(len, groups)) or any(
            node not in labels for node in graph.nodes
        ):
            raise NotAPartition(G.source, groups)
        return gl.score(graph, labels, criterion, resolution=resolution)


def _louvain(
    G: BackendGraph,
    weight: Hashable,
    resolution: float,
    threshold: float,
    max_level: int | None,
    seed: Seed,
    extras: dict[str, Any],
) -> gl.Partition:
    options: dict[str, Any] = {"max_level": max_level, "seed": seed}
    if threshold != _THRESHOLD:
        is_infinite = threshold in (math.inf, -math.inf)
        options["threshold"] = math.copysign(1e300, threshold) if is_infinite else threshold
    return _detect(G, weight, "modularity", resolution, options, extras)


def _leiden(
    G: BackendGraph,
    weight: Hashable,
    resolution: float,
    max_level: int | None,
    seed: Seed,
    metric: str,
    theta: float,
    extras: dict[str, Any],
) -> gl.Partition:
    if metric not in ("cpm", "modularity"):
        raise nx.NetworkXError(
            f'metric must be "cpm" or "modularity", not {metric!r}; use criterion= for any other'
        )
    criterion = extras.get("criterion")
    if metric != _METRIC and criterion is not None and gl.get_criterion(criterion).name != metric:
        raise ValueError(f"metric={metric!r} and criterion={criterion!r} disagree; pass only one")
    options = {"method": "leiden", "max_level": max_level, "seed": seed, "theta": theta}
    return _detect(G, weight, metric, resolution, options, extras)


def _detect(
    G: BackendGraph,
    weight: Hashable,
    criterion: str,
    resolution: float,
    options: dict[str, Any],
    extras: dict[str, Any],
) -> gl.Partition:
    for name in extras.keys() - _EXTRA_KEYWORDS:
        raise TypeError(
            f"unexpected keyword argument {name!r}; the genlouvain backend adds "
            f"{', '.join(sorted(_EXTRA_KEYWORDS))}"
        )
    if isinstance(options["max_level"], Real) and options["max_level"] <= 0:
        raise ValueError("max_level argument must be a positive integer or None")
    given = {name: value for name, value in extras.items() if value is not None}
    arguments: dict[str, Any] = {"criterion": criterion, **options, **given}
    with _declining(not extras, resolution), G.converted(weight) as graph:
        return gl.detect(graph, resolution=resolution, **arguments)


@contextmanager
def _declining(is_plain: bool, resolution: float) -> Iterator[None]:
    """Let NetworkX take over a call that it can serve and we cannot: one with no extra keyword."""
    if is_plain and isinstance(resolution, Real) and resolution < 0:
        raise NotImplementedError(f"genlouvain takes no negative resolution, such as {resolution}")
    try:
        yield
    except gl.UnsupportedGraphError as error:
        if is_plain:
            raise NotImplementedError(str(error)) from None
        raise
