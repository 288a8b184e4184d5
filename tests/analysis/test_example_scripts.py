import json
import runpy
import sys
from pathlib import Path

import matplotlib
import pytest

import genlouvain as gl

ROOT = Path(__file__).parents[2]


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    def run(script, *arguments):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr(sys, "argv", [script, *arguments])
        runpy.run_path(str(ROOT / script), run_name="__main__")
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


def test_the_resolution_limit_is_drawn(run, tmp_path):
    matplotlib.use("agg")
    run("examples/resolution_limit.py", "ring.png")
    assert (tmp_path / "ring.png").read_bytes().startswith(b"\x89PNG")


def test_the_notebooks_hold_no_outputs():
    notebooks = [json.loads(path.read_bytes()) for path in ROOT.glob("examples/*.ipynb")]
    assert notebooks
    assert not any(cell.get("outputs") for notebook in notebooks for cell in notebook["cells"])
