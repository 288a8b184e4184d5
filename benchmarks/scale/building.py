"""The memory and time of building a graph from its edges."""

import time

import numpy as np

from ..common.command import Missing, Options, peer
from ..common.report import Section
from .runs import GIB, from_columns, from_parquet, in_fresh_process, scratch_folder
from .searching import describe, search_cells

_IDS = {
    "int64 positions": lambda ids: ids.astype(np.int64),
    "int32 positions": lambda ids: ids,
    "int64, from 1": lambda ids: ids.astype(np.int64) + 1,
    "int64, far apart": lambda ids: ids.astype(np.int64) * 1_000_003,
}


def columns(options: Options) -> Section:
    """Building from columns.

    `Graph.from_edges` on a planted graph of degree 20 with shuffled ids, its rows in random order;
    about one in 200 is a repeat. Memory is the rise of the resident peak above the input, and
    includes the graph itself: 8 bytes an edge, or 24 with weights.
    """
    peer("numba")
    from .planted import Planted

    section, rng = Section(), np.random.default_rng(0)
    planted = Planted(10_000_000 // options.shrink, 20, options.community_size, shuffled=True)
    ends = rng.permutation(np.concatenate(list(planted.pieces()), axis=1), axis=1)
    with scratch_folder(options, 24 * planted.n_draws) as files:
        for weighted in (False, True):
            if weighted:
                np.save(files / "weights.npy", rng.random(planted.n_draws))
            for name, convert in _IDS.items():
                np.save(files / "source.npy", convert(ends[0]))
                np.save(files / "target.npy", convert(ends[1]))
                run = in_fresh_process(from_columns, files)
                section.rows.append(
                    {
                        "ids": name,
                        "weights": "float64" if weighted else "none",
                        "rows": f"{planted.n_draws:,}",
                        "from_edges, s": f"{run['seconds']:.2f}",
                        "peak bytes a row": f"{run['peak'] / planted.n_draws:.1f}",
                    }
                )
    return section


def parquet(options: Options) -> Section:
    """From Parquet files to communities.

    A planted graph is written to Parquet files as two int32 columns, community by community, with
    its repeats and self-loops. A fresh process reads them with pyarrow into `Graph.from_batches`,
    and runs Louvain for modularity on two threads. Peaks are that process's resident memory.
    """
    if options.only is None:
        raise Missing("it needs 18 GiB of memory and 9 of disk; ask for it with --only parquet")
    peer("numba")
    peer("pyarrow")
    from .planted import Planted

    planted = Planted(options.edges // options.shrink, options.degree, options.community_size, True)
    rows = planted.n_draws
    with scratch_folder(options, 8 * rows + 4 * len(planted.members)) as files:
        start = time.perf_counter()
        planted.write_labels(files)
        planted.write_parquet(files)
        del planted
        print(f"wrote {rows:,} rows in {time.perf_counter() - start:.1f} s", flush=True)
        run = in_fresh_process(from_parquet, files)
    cells = {
        "rows": f"{rows:,}",
        "edges": f"{run['edges']:,}",
        "graph": describe(options.degree, True, options),
        "from_batches, s": f"{run['build_seconds']:.2f}",
        "peak GiB while building": f"{run['build_peak'] / GIB:.2f}",
    }
    return Section([cells | search_cells(run)])
