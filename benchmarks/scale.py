"""Measures memory and growth on large planted graphs, and writes docs/results/scale.md."""

import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np

import genlouvain as gl

from .command import Missing, Options, folder, make_parser, peer, positive, run_parts
from .contenders import bare_pass
from .criteria import LINEAR_OR_SEPARABLE
from .report import Row, Section
from .scale_run import STATUS, Run
from .timing import format_score, race

_GIB = 2**30
_MIXING = 0.3


class Shape(NamedTuple):
    n_edges: int
    degree: int
    shuffled: bool

    def describe(self, options: Options) -> str:
        order = "shuffled" if self.shuffled else "in order"
        return f"degree {self.degree}, groups of {options.community_size}, ids {order}"


def memory(options: Options) -> Section:
    """Peak memory at 100 million edges.

    The graphs on this page are unweighted, with planted communities that 30% of the edges cross.
    Each run is Louvain on two threads in a fresh process, and its peak resident memory includes the
    memory-mapped CSR arrays and Python itself. Where a criterion needs a number of communities, it
    is the planted one; the resolution of cpm is 0.05.
    """
    section, shape = Section(), Shape(100_000_000, 20, shuffled=True)
    with _planted(shape, options) as files:
        for name in options.criteria:
            run = _in_fresh_process(files, name)
            section.rows.append({"criterion": name} | _cells(run, shape, options))
            bound = 24 if name == "modularity" else 48
            section.at_most(f"{name}, bytes an edge", run.peak_bytes / run.n_edges, bound)
    return section


def growth(options: Options) -> Section:
    """From 10 to 100 million edges.

    Modularity, the run with the median time of three. The bare pass reads every neighbour's label
    on one thread and does nothing with it: its growth is what the machine's memory alone imposes.
    """
    section = Section()
    for shuffled in (False, True):
        runs = []
        for n_edges in (10_000_000, 100_000_000):
            shape = Shape(n_edges, 20, shuffled)
            with _planted(shape, options) as files:
                repeats = [_in_fresh_process(files, "modularity") for _ in range(3)]
                bare = _time_bare_pass(files)
            runs.append(sorted(repeats, key=lambda run: run.seconds)[1])
            section.rows.append(_cells(runs[-1], shape, options) | {"bare pass, s": f"{bare:.3f}"})
        (small, large), order = runs, "shuffled" if shuffled else "in order"
        section.at_most(f"ids {order}, growth in time", large.seconds / small.seconds, 14)
        section.at_most(f"ids {order}, growth in memory", large.peak_bytes / small.peak_bytes, 11)
    return section


def billion(options: Options) -> Section:
    """1.1 billion edges.

    Modularity, one run, on more than 2^31 stored entries.
    """
    if options.only is None:
        raise Missing("it needs 20 GiB of memory and 10 of disk; ask for it with --only billion")
    shape = Shape(1_100_000_000, options.degree, shuffled=True)
    with _planted(shape, options) as files:
        run = _in_fresh_process(files, "modularity")
    section = Section([_cells(run, shape, options)])
    section.at_most("peak GiB", run.peak_bytes / _GIB, 20)
    section.at_most("seconds", run.seconds, 200)
    section.at_least("score over the planted score", run.score / run.planted_score, 0.999)
    return section


PARTS = [memory, growth, billion]


@contextmanager
def _planted(shape: Shape, options: Options) -> Iterator[Path]:
    """A folder with the graph's files, which is removed afterwards."""
    if not STATUS.exists():
        raise Missing(f"peak memory is read from {STATUS}, which only Linux has")
    peer("numba")
    from .planted import write_planted

    n_edges = shape.n_edges // options.shrink
    needed = 1.05 * (8 * n_edges + 12 * 2 * n_edges / shape.degree)
    if shutil.disk_usage(options.scratch).free < needed:
        raise Missing(
            f"it needs {needed / _GIB:.1f} GiB free in {options.scratch}; choose another --scratch"
        )
    with tempfile.TemporaryDirectory(prefix="genlouvain-planted-", dir=options.scratch) as files:
        write_planted(
            Path(files), n_edges, shape.degree, options.community_size, _MIXING, shape.shuffled
        )
        yield Path(files)


def _in_fresh_process(files: Path, name: str) -> Run:
    command = [sys.executable, "-m", "benchmarks.scale_run", str(files.resolve()), name]
    run = Run(*json.loads(subprocess.check_output(command, cwd=Path(__file__).parents[1])))
    print(f"{name} on {run.n_edges:,} edges: {run.seconds:.1f} s", flush=True)
    return run


def _time_bare_pass(files: Path) -> float:
    graph = gl.Graph.from_csr(np.load(files / "indptr.npy"), np.load(files / "indices.npy"))
    return race({"bare": bare_pass(graph)})["bare"].seconds


def _cells(run: Run, shape: Shape, options: Options) -> Row:
    return {
        "edges": f"{run.n_edges:,}",
        "graph": shape.describe(options),
        "from_csr, s": f"{run.opening_seconds:.2f}",
        "detect, s": f"{run.seconds:.2f}",
        "peak GiB": f"{run.peak_bytes / _GIB:.2f}",
        "bytes an edge": f"{run.peak_bytes / run.n_edges:.1f}",
        "communities": f"{run.n_communities:,}",
        "score": format_score(run.score),
        "planted score": format_score(run.planted_score),
    }


def main() -> None:
    parser = make_parser("scale", __doc__, PARTS)
    parser.add_argument(
        "--criteria",
        nargs="+",
        choices=LINEAR_OR_SEPARABLE,
        default=LINEAR_OR_SEPARABLE,
        metavar="NAME",
        help="those whose memory is measured; by default every linear and separable one",
    )
    parser.add_argument("--community-size", type=positive, default=1000, metavar="NODES")
    parser.add_argument("--degree", type=positive, default=50, help="for the billion edges")
    parser.add_argument(
        "--scratch",
        type=folder,
        default=tempfile.gettempdir(),
        metavar="DIR",
        help="where a graph's files are kept while it is measured",
    )
    options = parser.parse_args()
    if options.community_size <= (least := max(20, options.degree) + 1):
        parser.error(f"--community-size must be above {least}, to leave room for the edges")
    run_parts("scale", PARTS, options)


if __name__ == "__main__":
    main()
