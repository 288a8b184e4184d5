"""Measures memory and growth on large planted graphs, and writes docs/results/scale.md."""

import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .command import Missing, Options, folder, make_parser, peer, positive, run_parts
from .criteria import LINEAR_OR_SEPARABLE
from .report import Row, Section
from .scale_run import STATUS, Run
from .timing import format_score

_DEGREE = 20
_GIB = 2**30


def memory(options: Options) -> Section:
    """Peak memory at 100 million edges.

    The graphs on this page are unweighted, of mean degree 20, with planted communities and node
    ids in random order. Each run is Louvain on two threads in a fresh process, and its peak resident
    memory includes the memory-mapped CSR arrays and Python itself. Where a criterion needs a number
    of communities, it is the planted one; the resolution of cpm is 0.05.
    """
    section = Section()
    with _planted(100_000_000, options) as files:
        for name in options.criteria:
            run = _in_fresh_process(files, name)
            section.rows.append({"criterion": name} | _cells(run, options))
            bound = 24 if name == "modularity" else 48
            section.at_most(f"{name}, bytes an edge", run.peak_bytes / run.n_edges, bound)
    return section


def growth(options: Options) -> Section:
    """From 10 to 100 million edges.

    Modularity, the run with the median time of three.
    """
    runs = []
    for n_edges in (10_000_000, 100_000_000):
        with _planted(n_edges, options) as files:
            repeats = [_in_fresh_process(files, "modularity") for _ in range(3)]
        runs.append(sorted(repeats, key=lambda run: run.seconds)[1])
    small, large = runs
    section = Section([_cells(run, options) for run in runs])
    section.at_most("growth in time", large.seconds / small.seconds, 14)
    section.at_most("growth in memory", large.peak_bytes / small.peak_bytes, 11)
    return section


def billion(options: Options) -> Section:
    """1.1 billion edges.

    Modularity, one run, on more than 2^31 stored entries.
    """
    if options.only is None:
        raise Missing("it needs 20 GiB of memory and 10 of disk; ask for it with --only billion")
    with _planted(1_100_000_000, options) as files:
        run = _in_fresh_process(files, "modularity")
    section = Section([_cells(run, options)])
    section.at_most("peak GiB", run.peak_bytes / _GIB, 20)
    section.at_most("seconds", run.seconds, 200)
    section.at_least("score over the planted score", run.score / run.planted_score, 0.999)
    return section


PARTS = [memory, growth, billion]


@contextmanager
def _planted(n_edges: int, options: Options) -> Iterator[Path]:
    """A folder with the graph's files, which is removed afterwards."""
    if not STATUS.exists():
        raise Missing(f"peak memory is read from {STATUS}, which only Linux has")
    peer("numba")
    from .planted import write_planted

    n_edges //= options.shrink
    needed = 1.05 * (8 * n_edges + 12 * 2 * n_edges / _DEGREE)
    if shutil.disk_usage(options.scratch).free < needed:
        raise Missing(
            f"it needs {needed / _GIB:.1f} GiB free in {options.scratch}; choose another --scratch"
        )
    with tempfile.TemporaryDirectory(prefix="genlouvain-planted-", dir=options.scratch) as files:
        write_planted(Path(files), n_edges, _DEGREE, options.community_size, options.mixing)
        yield Path(files)


def _in_fresh_process(files: Path, name: str) -> Run:
    command = [sys.executable, "-m", "benchmarks.scale_run", str(files.resolve()), name]
    run = Run(*json.loads(subprocess.check_output(command, cwd=Path(__file__).parents[1])))
    print(f"{name} on {run.n_edges:,} edges: {run.seconds:.1f} s", flush=True)
    return run


def _cells(run: Run, options: Options) -> Row:
    return {
        "edges": f"{run.n_edges:,}",
        "planted size, mixing": f"{options.community_size}, {options.mixing}",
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
    parser.add_argument("--mixing", type=float, default=0.3, help="the share of edges that cross")
    parser.add_argument(
        "--scratch",
        type=folder,
        default=tempfile.gettempdir(),
        metavar="DIR",
        help="where a graph's files are kept while it is measured",
    )
    options = parser.parse_args()
    if not 0 <= options.mixing <= 1:
        parser.error("--mixing must be from 0 to 1")
    if options.community_size <= _DEGREE + 1:
        parser.error(f"--community-size must be above {_DEGREE + 1}, to leave room for the edges")
    run_parts("scale", PARTS, options)


if __name__ == "__main__":
    main()
