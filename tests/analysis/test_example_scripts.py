import json
import runpy
import sys
from pathlib import Path

import matplotlib
import networkx as nx
import numpy as np
import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    def run(script, *arguments):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr(sys, "argv", [script, *arguments])
        runpy.run_path(str(ROOT / script), run_name="__main__")
        return capsys.readouterr().out

    return run


def test_the_quickstart_prints_a_table_and_saves_a_picture(run, tmp_path):
    matplotlib.use("agg")
    rows = [line.split() for line in run("examples/quickstart.py").splitlines()[3:9]]
    assert rows[0][:2] == ["modularity", "4"]
    assert all(
        through_networkx == through_igraph for _, through_networkx, through_igraph, *_ in rows
    )
    assert (tmp_path / "quickstart.png").read_bytes().startswith(b"\x89PNG")


def test_the_benchmarks_find_cliques(run, tmp_path):
    edges = np.array(nx.ring_of_cliques(4, 6).edges)
    np.savetxt(tmp_path / "ring.edges.gz", edges, "%d")
    np.savetxt(tmp_path / "ring.labels.gz", np.arange(24) // 6, "%d")
    np.savetxt(tmp_path / "twice.txt", np.vstack([edges, edges[:, ::-1]]), "%d")
    assert "| twice | 24 | 64 | 4 | 4 | 4 |" in run("benchmarks/article_tables.py", "twice.txt")
    assert "Above modularity's AMI: none" in run("benchmarks/labelled_graphs.py", ".", "ring")


def test_the_notebooks_hold_no_outputs():
    notebooks = [json.loads(path.read_bytes()) for path in ROOT.glob("examples/*.ipynb")]
    assert notebooks
    assert not any(cell.get("outputs") for notebook in notebooks for cell in notebook["cells"])
