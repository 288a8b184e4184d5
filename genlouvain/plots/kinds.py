"""What each result's `plot` draws: checks its arguments, picks the picture and titles it."""

import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._support.types import Floats, Ids
from ..analysis.comparison import Comparison
from ..analysis.consensus import Consensus
from ..analysis.sweeping import Sweep
from ..graph import Graph
from ..results.partition import Partition
from .charts import draw_bars, draw_confidence, draw_sizes, draw_sweep
from .matrices import draw_adjacency, draw_agreement
from .network import MOST_NODES, draw_communities, draw_nodes, node_places
from .style import axes_for, count_communities, set_title


def plot_partition(
    partition: Partition, labels: Ids, kind: str, ax: Any, options: Mapping[str, Any]
) -> Axes:
    _check_choice("kind", kind, ["graph", "communities", "matrix", "sizes"])
    _check_options(kind, options)
    graph = partition.graph
    if graph.n_nodes == 0:
        raise ValueError("the graph has no nodes, so there is nothing to draw")
    places = _places(graph, [labels], options) if kind == "graph" else None
    ax = axes_for(ax) if kind == "sizes" else axes_for(ax, (6.4, 5.2))
    if kind == "sizes":
        draw_sizes(ax, labels)
    elif kind == "matrix":
        draw_adjacency(ax, graph, labels)
    else:
        _draw_graph(ax, graph, labels, places, options)
    set_title(ax, f"{partition.criterion}: {count_communities(int(labels.max()) + 1)}")
    return ax


def plot_comparison(comparison: Comparison, kind: str, ax: Any, options: Mapping[str, Any]) -> Any:
    _check_choice("kind", kind, ["agreement", "graphs", *comparison.table])
    _check_options(kind, options)
    if kind == "graphs":
        return _side_by_side(comparison.partitions, ax, options)
    count = len(comparison.table)
    if kind == "agreement":
        ax = axes_for(ax, (4.5 + 0.35 * count, 3.2 + 0.35 * count))
        draw_agreement(ax, comparison.agreement)
        set_title(ax, "agreement between criteria")
    else:
        ax = axes_for(ax, (6.4, 1 + 0.3 * count))
        draw_bars(ax, comparison.table[kind])
    return ax


def plot_sweep(sweep: Sweep, column: str | None, ax: Any) -> Axes:
    if column is None:
        column = "stability" if sweep.parameter == "n_communities" else "communities"
    _check_choice("column", column, list(sweep.table.columns.drop("plateau")))
    ax = axes_for(ax)
    draw_sweep(ax, sweep.table[column], sweep.plateaus)
    set_title(ax, sweep.criterion)
    return ax


def plot_consensus(consensus: Consensus, ax: Any) -> Axes:
    partition = consensus.partition
    ax = axes_for(ax)
    draw_confidence(ax, partition.labels, consensus.confidence.to_numpy())
    found = count_communities(len(partition))
    set_title(ax, f"{partition.criterion}, consensus of {len(consensus.runs)} runs: {found}")
    return ax


def _side_by_side(partitions: Mapping[str, Partition], ax: Any, options: Mapping[str, Any]) -> Any:
    graph = next(iter(partitions.values())).graph
    places = _places(graph, [partition.labels for partition in partitions.values()], options)
    panels = _grid(len(partitions)) if ax is None else [axes_for(one) for one in np.ravel(ax)]
    if len(panels) != len(partitions):
        raise ValueError(
            f"ax must hold {len(partitions)} axes, one for each criterion, not {len(panels)}"
        )
    for panel, (name, partition) in zip(panels, partitions.items(), strict=True):
        _draw_graph(panel, partition.graph, partition.labels, places, options)
        set_title(panel, f"{name}\n{count_communities(len(partition))}")
    return panels[0].figure


def _grid(count: int) -> list[Axes]:
    from matplotlib import pyplot

    rows = math.ceil(count / 4)
    columns = math.ceil(count / rows)
    figure = pyplot.figure(figsize=(3.6 * columns, 3.1 * rows), layout="constrained")
    return [figure.add_subplot(rows, columns, place + 1) for place in range(count)]


def _places(graph: Graph, partitions: list[Ids], options: Mapping[str, Any]) -> Floats | None:
    """None for a graph too large to draw node by node."""
    if options.get("pos") is not None or graph.n_nodes <= MOST_NODES:
        return node_places(graph, partitions, options.get("pos"))
    if options.get("node_labels"):
        raise ValueError(
            f"above {MOST_NODES:,} nodes only the communities are drawn; leave node_labels out, "
            "or pass pos"
        )
    return None


def _draw_graph(
    ax: Axes, graph: Graph, labels: Ids, places: Floats | None, options: Mapping[str, Any]
) -> None:
    if places is None:
        draw_communities(ax, graph, labels)
    else:
        draw_nodes(ax, graph, labels, places, options.get("node_labels", False))


def _check_choice(name: str, value: str, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")


def _check_options(kind: str, options: Mapping[str, Any]) -> None:
    known = ["pos", "node_labels"] if kind in ("graph", "graphs") else []
    for name in options:
        if name not in known:
            takes = " and ".join(known) or "no options"
            raise TypeError(f"plot({kind!r}) takes {takes}, not {name!r}")
