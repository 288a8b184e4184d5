"""The arithmetic behind the published figures. No time is asserted."""

import importlib
import sys
from pathlib import Path

import networkx as nx
import pytest


@pytest.fixture
def module(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[1])
    return lambda name: importlib.import_module(f"benchmarks.{name}")


def test_means_are_geometric_and_leave_out_missing_cells(module):
    report = module("common.report")
    rows = {"a": {"x": report.Ratio(1), "y": report.Ratio(4)}, "b": {"x": report.Ratio(9)}}
    table = report.Section.by_name("graph", rows).with_row_means().with_means().table()
    assert [list(row.values()) for row in report.read_table(table)] == [
        ["a", "1.00", "4.00", "2.00"],
        ["b", "9.00", "", "9.00"],
        ["geometric mean", "3.00", "4.00", "4.24"],
    ]


def test_a_race_gives_the_median_of_a_contenders_own_clock_and_its_mean_score(module):
    timing = module("common.timing")
    contender = timing.Contender(run=[1, 2, 9].__getitem__, score=float, clock=float)
    assert timing.race({"it": contender}, budget=float("inf"), repeats=3) == {"it": (2, 4)}
    assert timing.race({"it": contender}, budget=0, repeats=3) == {"it": (1, 1)}


@pytest.mark.parametrize("name, sides", [("grid2d", [4, 4]), ("grid3d", [3, 3, 3])])
def test_the_grids_are_grids(module, name, sides):
    expected = nx.grid_graph(sides)
    edges = getattr(module("common.generators"), name)(len(expected)).shuffled()
    assert nx.is_isomorphic(nx.Graph(zip(edges.source, edges.target, strict=True)), expected)


def test_a_part_rewrites_only_its_own_section(module, monkeypatch, tmp_path):
    read_sections, page = module("common.report").read_sections, tmp_path / "results/speed.md"

    def run(*arguments):
        common = ["speed", "--docs", str(tmp_path), "--graphs", "karate", "--repeats", "1"]
        monkeypatch.setattr(sys, "argv", [*common, "--only", *arguments])
        module("speed.__main__").main()
        return read_sections(page)

    monkeypatch.setattr(module("speed.__main__"), "keep_to_two_cores", lambda: None)
    first = run("criteria", "--criteria", "goldberg")
    both = run("igraph")
    assert first.items() < both.items()
    assert "--criteria goldberg" in first["Every criterion against modularity"]
    assert str(tmp_path) not in page.read_text(encoding="utf-8")
    assert (tmp_path / "images/speed.png").read_bytes().startswith(b"\x89PNG")
