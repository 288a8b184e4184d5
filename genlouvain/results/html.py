"""HTML summaries for notebooks. They need no optional package."""

import math
from collections.abc import Iterable, Sequence
from html import escape

import numpy as np

from .._support.types import Ids
from ..graph import Graph
from ..graph.communities import largest_first, totals

_COMMUNITIES_SHOWN = 8
_MEMBERS_SHOWN = 5
_LONGEST_NAME = 24
# Density and conductance take a pass over the edges, which above this many can be felt.
_MOST_ENTRIES = 200_000
_MOST_LEVELS = 12
# Jupyter would otherwise typeset whatever lies between two dollar signs.
_NO_MATH = "tex2jax_ignore mathjax_ignore"


def section(title: str, table: str, notes: Iterable[str] = ()) -> str:
    """`table` is HTML; `title` and `notes` are plain text."""
    footer = "".join(f"<div><small>{escape(note)}</small></div>" for note in notes)
    return f'<div class="{_NO_MATH}"><p><b>{escape(title)}</b></p>{table}{footer}</div>'


def partition_summary(title: str, graph: Graph, levels: Sequence[Ids], sizes: np.ndarray) -> str:
    """The largest communities of the last level, whose `sizes` these are."""
    labels, measures = levels[-1], {}
    if len(graph.indices) + graph.n_nodes <= _MOST_ENTRIES:
        found = totals(graph, labels)
        measures = {"density": found.density, "conductance": found.conductance}
    rows = [_row("th", ["community", "size", *measures, "members"])]
    for label in _largest(sizes).tolist():
        members = _first_members(labels, label, min(sizes[label], _MEMBERS_SHOWN))
        names = [_shortened(str(node)) for node in nodes_at(graph, members)]
        listing = ", ".join(names + ["…"] * int(sizes[label] > _MEMBERS_SHOWN))
        cells = [_number(values[label]) for values in measures.values()]
        rows.append(_row("td", [str(label), f"{sizes[label]:,}", *cells, listing]))

    counts = [f"{level.max(initial=-1) + 1:,}" for level in levels[-_MOST_LEVELS:]]
    notes = ["Communities by level: " + " → ".join(["…"] * (len(levels) > len(counts)) + counts)]
    if len(sizes) > _COMMUNITIES_SHOWN:
        notes.insert(0, f"The largest {_COMMUNITIES_SHOWN}; community_table() has them all.")
    return section(title, f"<table>{''.join(rows)}</table>", notes)


def nodes_at(graph: Graph, positions: np.ndarray) -> list[object]:
    """A few nodes, without the list of them all that `graph.nodes` may have to build."""
    nodes = graph._nodes
    if isinstance(nodes, np.ndarray):
        return nodes[positions].tolist()
    return [nodes[position] for position in positions.tolist()]


def _largest(sizes: np.ndarray) -> np.ndarray:
    """As the start of `largest_first`, without sorting millions."""
    if len(sizes) <= _COMMUNITIES_SHOWN:
        return largest_first(sizes)
    least = np.partition(sizes, -_COMMUNITIES_SHOWN)[-_COMMUNITIES_SHOWN]
    larger, tied = np.flatnonzero(sizes > least), np.flatnonzero(sizes == least)
    shown = np.concatenate([larger, tied[: _COMMUNITIES_SHOWN - len(larger)]])
    return shown[largest_first(sizes[shown])]


def _first_members(labels: Ids, label: int, count: int) -> np.ndarray:
    """Reads only as far as it must."""
    stop = 1024
    while len(members := np.flatnonzero(labels[:stop] == label)) < count and stop < len(labels):
        stop *= 8
    return members[:count]


def _row(tag: str, cells: Iterable[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"


def _number(value: float) -> str:
    return "" if math.isnan(value) else f"{value:.3g}"


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
