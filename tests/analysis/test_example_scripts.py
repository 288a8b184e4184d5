import json
import runpy
import sys
from pathlib import Path

import matplotlib
import networkx as nx
import numpy as np
import pytest

import genlouvain as gl

ROOT = Path(__file__).parents[2]


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    def run(script, *arguments):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr(sys, "argv", [script, *arguments])
        if script.endswith(".py"):
            runpy.run_path(str(ROOT / script), run_name="__main__")
        else:
            monkeypatch.syspath_prepend(ROOT)
            runpy.run_module(script, run_name="__main__")
        return capsys.readouterr().out

    return run


@pytest.mark.filterwarnings("error::UserWarning")
def test_the_quickstart_prints_a_table_and_saves_a_picture(run, tmp_path):
    matplotlib.use("agg")
    rows = [line.split() for line in run("examples/quickstart.py").splitlines()[3:9]]
    assert len(rows) == 6 and all(row[0] in gl.CRITERIA for row in rows)
    assert all(
        through_networkx == through_igraph for _, through_networkx, through_igraph, *_ in rows
    )
    assert (tmp_path / "quickstart.png").read_bytes().startswith(b"\x89PNG")


def test_the_benchmarks_find_cliques(run, tmp_path):
    edges = np.array(nx.ring_of_cliques(4, 6).edges)
    np.savetxt(tmp_path / "ring.edges.gz", edges, "%d")
    np.savetxt(tmp_path / "ring.labels.gz", np.arange(24) // 6, "%d")
    np.savetxt(tmp_path / "twice.txt", np.vstack([edges, edges[:, ::-1]]), "%d")
    tables = run("benchmarks.quality.article", "twice.txt")
    assert "| twice | 24 | 64 |" in tables and "| twice | genlouvain | 4 | 4 | 4 |" in tables
    assert "Above modularity's AMI: none" in run("benchmarks.quality.labelled", ".", "ring")


def test_the_articles_counts_stand_beside_ours(run, tmp_path):
    printed = run("benchmarks.quality.article", "karate", "--output", "results/article.md")
    assert "| karate | the article | 4 | 19 | 4 | 5 | 4 | 10 | 3 |" in printed
    assert (tmp_path / "results/article.md").read_text(encoding="utf-8") == printed


def test_the_resolution_limit_is_drawn(run, tmp_path):
    matplotlib.use("agg")
    run("examples/resolution_limit.py", "ring.png")
    assert (tmp_path / "ring.png").read_bytes().startswith(b"\x89PNG")


def test_the_notebooks_hold_no_outputs():
    notebooks = [json.loads(path.read_bytes()) for path in ROOT.glob("examples/*.ipynb")]
    assert notebooks
    assert not any(cell.get("outputs") for notebook in notebooks for cell in notebook["cells"])
