"""The memory and time of a search, on graphs that are ready as CSR arrays."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

import genlouvain as gl

from ..common.command import Options, peer
from ..common.contenders import bare_pass
from ..common.report import Row, Section
from ..common.timing import format_score, race
from .runs import GIB, Figures, from_csr, in_fresh_process, scratch_folder

_DEGREE = 20


def memory(options: Options) -> Section:
    """Peak memory at 100 million edges.

    An unweighted graph with planted communities that 30% of the edges cross.
    Each run is Louvain on two threads in a fresh process, and its peak resident memory includes the
    memory-mapped CSR arrays and Python itself. Where a criterion needs a number of communities, it
    is the planted one; the resolution of cpm is 0.05.
    """
    section = Section()
    with _csr_files(100_000_000, True, options) as files:
        for name in options.criteria:
            run = in_fresh_process(from_csr, files, name)
            section.rows.append({"criterion": name} | _cells(run, True, options))
    return section


def growth(options: Options) -> Section:
    """From 10 to 100 million edges.

    Modularity, the run with the median time of three. The bare pass reads every neighbour's label
    on one thread and does nothing with it: its growth is what the machine's memory alone imposes.
    """
    section = Section()
    for shuffled in (False, True):
        for n_edges in (10_000_000, 100_000_000):
            with _csr_files(n_edges, shuffled, options) as files:
                runs = [in_fresh_process(from_csr, files, "modularity") for _ in range(3)]
                bare = _time_bare_pass(files)
            run = sorted(runs, key=lambda run: run["seconds"])[1]
            section.rows.append(_cells(run, shuffled, options) | {"bare pass, s": f"{bare:.3f}"})
    return section


def describe(degree: int, shuffled: bool, options: Options) -> str:
    order = "shuffled" if shuffled else "in order"
    return f"degree {degree}, groups of {options.community_size}, ids {order}"


def search_cells(run: Figures) -> Row:
    return {
        "detect, s": f"{run['seconds']:.2f}",
        "peak GiB": f"{run['peak'] / GIB:.2f}",
        "bytes an edge": f"{run['peak'] / run['edges']:.1f}",
        "communities": f"{run['communities']:,}",
        "score": format_score(run["score"]),
        "planted score": format_score(run["planted_score"]),
    }


def _cells(run: Figures, shuffled: bool, options: Options) -> Row:
    return {
        "edges": f"{run['edges']:,}",
        "graph": describe(_DEGREE, shuffled, options),
        "from_csr, s": f"{run['build_seconds']:.2f}",
    } | search_cells(run)


@contextmanager
def _csr_files(n_edges: int, shuffled: bool, options: Options) -> Iterator[Path]:
    peer("numba")
    from .planted import Planted

    n_edges //= options.shrink
    with scratch_folder(options, (8 + 24 / _DEGREE) * n_edges) as files:
        planted = Planted(n_edges, _DEGREE, options.community_size, shuffled)
        planted.write_labels(files)
        planted.write_csr(files)
        yield files


def _time_bare_pass(files: Path) -> float:
    graph = gl.Graph.from_csr(np.load(files / "indptr.npy"), np.load(files / "indices.npy"))
    return race({"bare": bare_pass(graph)})["bare"].seconds
