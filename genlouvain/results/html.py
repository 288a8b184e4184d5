"""HTML summaries for notebooks. They need no optional package."""

import math
from collections.abc import Iterable
from html import escape
from typing import TYPE_CHECKING

import numpy as np

from ..graph.communities import largest_first, totals

if TYPE_CHECKING:
    from .partition import Partition

_COMMUNITIES_SHOWN = 8
_MEMBERS_SHOWN = 5
_LONGEST_NAME = 24
# Jupyter would otherwise typeset whatever lies between two dollar signs.
_NO_MATH = "tex2jax_ignore mathjax_ignore"


def section(title: str, table: str, notes: Iterable[str] = ()) -> str:
    """`table` is HTML; `title` and `notes` are plain text."""
    footer = "".join(f"<div><small>{escape(note)}</small></div>" for note in notes)
    return f'<div class="{_NO_MATH}"><p><b>{escape(title)}</b></p>{table}{footer}</div>'


def partition_summary(partition: "Partition") -> str:
    found, nodes = totals(partition.graph, partition.labels), partition.graph.nodes
    rows = [_row("th", ["community", "size", "density", "conductance", "members"])]
    for label in largest_first(found.size)[:_COMMUNITIES_SHOWN].tolist():
        members = np.flatnonzero(partition.labels == label)
        names = [_shortened(str(nodes[member])) for member in members[:_MEMBERS_SHOWN]]
        listing = ", ".join(names + ["…"] * (len(members) > _MEMBERS_SHOWN))
        measures = _number(found.density[label]), _number(found.conductance[label])
        rows.append(_row("td", [str(label), f"{len(members):,}", *measures, listing]))

    counts = " → ".join(f"{labels.max(initial=-1) + 1:,}" for labels in partition.levels)
    notes = [f"Communities by level: {counts}"]
    if len(partition) > _COMMUNITIES_SHOWN:
        notes.insert(0, f"The largest {_COMMUNITIES_SHOWN}; community_table() has them all.")
    return section(repr(partition)[1:-1], f"<table>{''.join(rows)}</table>", notes)


def _row(tag: str, cells: Iterable[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"


def _number(value: float) -> str:
    return "" if math.isnan(value) else f"{value:.3g}"


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
