"""Bars and lines: sizes, a column of a table, a sweep, and confidence."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from .._support.types import Floats, Ids
from ..analysis.measures import short_number
from ..graph.communities import largest_first
from .style import COLOURS, INK, PLAIN, colours_of

if TYPE_CHECKING:
    import pandas as pd

_MOST_BARS = 25
_MOST_STEPS = 2000


def draw_sizes(ax: Axes, labels: Ids) -> None:
    sizes = np.bincount(labels)
    order = largest_first(sizes)
    if len(sizes) <= _MOST_BARS:
        ax.bar(range(len(sizes)), sizes[order], color=COLOURS[0], tick_label=order.astype(str))
        ax.yaxis.set_major_locator(MaxNLocator(integer=True))
        ax.set_xlabel("community")
    else:
        distinct, counts = np.unique(sizes, return_counts=True)
        ranks = np.cumsum([1, *counts[::-1]])
        ax.stairs(distinct[::-1], ranks, baseline=None, color=COLOURS[0], lw=2)
        ax.set(xscale="log", yscale="log", xlabel="rank of community, largest first")
        ax.set_ylim(0.8, 1.5 * distinct[-1])
        _plain_log_ticks(ax.xaxis, len(sizes))
        _plain_log_ticks(ax.yaxis, distinct[-1])
    ax.set_ylabel("nodes")


def draw_bars(ax: Axes, column: "pd.Series") -> None:
    places = range(len(column))
    bars = ax.barh(places, column.to_numpy(float), color=COLOURS[0])
    ax.bar_label(
        bars, fmt="{:,.0f}" if column.dtype.kind == "i" else short_number, padding=3, size=8
    )
    ax.set_yticks(places, [str(name) for name in column.index], **PLAIN)
    ax.set(ylim=(len(column) - 0.5, -0.5), xlabel=column.name)
    ax.margins(x=0.15)


def draw_sweep(ax: Axes, column: "pd.Series", plateaus: "pd.DataFrame") -> None:
    x, y = column.index.to_numpy(), column.to_numpy(float, na_value=np.nan)
    ax.plot(x, y, "o-", color=COLOURS[0], markersize=4)
    for number, plateau in enumerate(plateaus.itertuples()):
        label = None if number else "partition holds steady"
        ax.axvspan(plateau.start, plateau.stop, color=COLOURS[1], alpha=0.25, lw=0, label=label)
    if len(plateaus):
        ax.legend(frameon=False)
    ax.set(xlabel=column.index.name, ylabel=column.name)
    for axis, values, kind, set_scale in (
        (ax.xaxis, x, x.dtype.kind, ax.set_xscale),
        (ax.yaxis, y, column.dtype.kind, ax.set_yscale),
    ):
        may_be_log = axis is ax.xaxis or kind == "i"
        if may_be_log and 0 < 15 * values.min() < values.max():
            set_scale("log")
            _plain_log_ticks(axis, values.max() / values.min())
        elif kind == "i":
            axis.set_major_locator(MaxNLocator(integer=True))


def draw_confidence(ax: Axes, labels: Ids, confidence: Floats) -> None:
    """A bar for each node, as in a silhouette plot. Communities too small to see are grey."""
    n, sizes = len(labels), np.bincount(labels)
    heights = confidence[np.lexsort((-confidence, labels, -sizes[labels]))]

    def fill(values: Floats, start: int, colour: str) -> None:
        edges = np.linspace(0, len(values), min(len(values), _MOST_STEPS) + 1).astype(int)
        ax.stairs(values[edges[:-1]], start + edges, fill=True, color=colour)

    # Where colours repeat, taking them in turn keeps neighbours apart.
    order, repeats = largest_first(sizes), np.count_nonzero(sizes > 1) > len(COLOURS)
    colours = np.resize(COLOURS, len(sizes)) if repeats else colours_of(sizes)[order]
    start = 0
    for label, colour in zip(order, colours, strict=True):
        if sizes[label] < n / 150:
            fill(np.sort(heights[start:])[::-1], start, "#999999")
            break
        fill(heights[start : start + sizes[label]], start, colour)
        if sizes[label] > n / 25:
            ax.text(start + sizes[label] / 2, 1.01, str(label), ha="center", va="bottom", color=INK)
        start += sizes[label]
    ax.set(xlim=(0, n), ylim=(0, 1.08), xlabel="nodes, by community", ylabel="confidence")
    ax.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    ax.xaxis.set_major_formatter("{x:,.0f}")


def _plain_log_ticks(axis: Axis, ratio: float) -> None:
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if ratio <= 300 else (1,)))
    axis.set_major_formatter("{x:,g}")
    axis.set_minor_formatter(NullFormatter())
