"""Draws the speed page's comparisons with peers, from its own tables."""

from collections.abc import Iterator
from pathlib import Path

from ..common.command import peer
from ..common.report import MEAN, read_sections, read_table
from .peers import SPEED_UP


def plot_speed(page: Path, image: Path) -> None:
    """A line for each peer, with a dot for each graph and a bar at their geometric mean."""
    lines = dict(_speed_ups(page))
    if not lines:
        return
    figure = peer("matplotlib.figure").Figure((7, 0.4 * len(lines) + 0.9), layout="constrained")
    axes = figure.subplots()
    for y, ratios in enumerate(lines.values()):
        mean = ratios.pop(MEAN)
        axes.scatter(list(ratios.values()), [y] * len(ratios), s=22, color="#2a6f97", alpha=0.5)
        axes.vlines(mean, y - 0.2, y + 0.2, color="black")
        axes.text(mean, y - 0.24, f"{mean:g}×", ha="center", fontsize=8)
    axes.axvline(1, color="grey", linewidth=0.8)
    axes.set_yticks(range(len(lines)), list(lines))
    axes.set_ylim(len(lines) - 0.5, -0.7)
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("")
    axes.set_xlabel("times as fast: each graph, and their geometric mean")
    axes.tick_params(left=False)
    axes.spines[["left", "top", "right"]].set_visible(False)
    image.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(image, dpi=130)


def _speed_ups(page: Path) -> Iterator[tuple[str, dict[str, float]]]:
    for text in read_sections(page).values():
        rows = read_table(text)
        for column in rows[0]:
            if column.startswith(SPEED_UP):
                ratios = {row["graph"]: float(row[column]) for row in rows if row[column]}
                yield column.removeprefix(SPEED_UP), ratios
