"""GVE-Louvain (Sahu 2023) as a contender, through the output of its own program."""

import re
import subprocess
import tempfile
from operator import itemgetter
from pathlib import Path

import numpy as np

from ..common.command import THREADS, Missing, peer
from ..common.generators import Edges
from ..common.timing import Contender

IN_A_ROW = 5  # searches behind each time that its program prints, as its authors build it
_REPORT = re.compile(r"\{(\d+) threads\} -> \{([\d.]+)ms.* (-?[\d.]+) modularity\}")


def gve_louvain(edges: Edges, program: Path | None) -> Contender:
    """The time is the program's own, which leaves out reading the graph and allocating memory."""
    if program is None:
        raise Missing("pass --gve with the path of its built program")
    weighted = edges.weights is not None
    values = edges.weights if weighted else np.ones(len(edges.source))
    below_diagonal = peer("scipy.sparse").coo_array(
        (values, (edges.target, edges.source)), shape=(edges.n, edges.n)
    )
    scratch = tempfile.TemporaryDirectory()  # lasts as long as `run`

    def path() -> Path:
        return Path(scratch.name) / "graph.mtx"

    field = "real" if weighted else "pattern"
    peer("scipy.io").mmwrite(path(), below_diagonal, field=field, symmetry="symmetric")

    def run(seed: int) -> tuple[float, float]:
        command = [program.resolve(), path(), "1", str(int(weighted))]
        output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        report = _REPORT.search(output)
        if report is None:
            raise Missing(f"{program} does not print what GVE-Louvain prints")
        if int(report[1]) != THREADS:
            raise Missing(f"{program} was built for {int(report[1])} threads, not {THREADS}")
        return float(report[2]) / 1000, float(report[3])

    return Contender(run, score=itemgetter(1), clock=itemgetter(0))
