"""Draws the speed page's comparisons with peers, from its own tables."""

from pathlib import Path

from ..common.command import peer
from ..common.report import read_sections, read_table
from .peers import SPEED_UP


def plot_speed(page: Path, image: Path) -> None:
    tables = {title: read_table(text) for title, text in read_sections(page).items()}
    duels = {title: rows for title, rows in tables.items() if SPEED_UP in rows[0]}
    if not duels:
        return
    heights = [len(rows) + 1 for rows in duels.values()]
    size = 7, 0.2 * sum(heights) + 0.3 * len(duels) + 0.6
    figure = peer("matplotlib.figure").Figure(size, layout="constrained")
    panels = figure.subplots(len(duels), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    for axes, (title, rows) in zip(panels, duels.items(), strict=True):
        speed_ups = [float(row[SPEED_UP]) for row in rows]
        graphs = [row["graph"] for row in rows]
        bars = axes.barh(graphs, [ratio - 1 for ratio in speed_ups], left=1, color="#2a6f97")
        axes.bar_label(bars, [f"{ratio:g}×" for ratio in speed_ups], padding=3, fontsize=8)
        axes.axvline(1, color="black", linewidth=0.8)
        axes.set_title(title, loc="left", fontsize=10, fontweight="bold")
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.margins(x=0.1)
        axes.invert_yaxis()
        axes.tick_params(labelsize=8, left=False)
        axes.spines[["left", "top", "right"]].set_visible(False)
    panels[-1].set_xlabel(f"{SPEED_UP} as the peer")
    image.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(image, dpi=130)
