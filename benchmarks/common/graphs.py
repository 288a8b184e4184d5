"""The benchmarks' graphs by name: public ones from a folder, and generated ones from a cache."""

import argparse
import inspect
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path

import networkx as nx
import numpy as np

from . import generators
from .command import Missing, Options, folder
from .generators import Edges

CACHE = Path(tempfile.gettempdir()) / "genlouvain-benchmarks"

_PUBLIC = ["arxiv", "pgp", "astro", "lastfm", "facebook", "github"]
_SHIPPED = {"karate": nx.karate_club_graph, "florentine": nx.florentine_families_graph}
_GENERATED = {
    "lfr100k": (generators.lfr, 100_000),
    "lfr1m": (generators.lfr, 1_000_000),
    "neighbours": (generators.nearest_neighbours, 100_000),
    "grid": (generators.grid, 250_000),
    "stars": (generators.stars, 300_000),
    "random": (generators.no_communities, 100_000),
    "hubs": (generators.hubs, 300_000),
}

BENCHMARK_SET = ["arxiv", "pgp", "astro", "facebook", "github", "lfr100k", "lfr1m"]
SHAPES = [
    shape + order
    for shape in ("neighbours", "grid", "stars", "random")
    for order in ("", "-shuffled")
]


def add_graph_options(parser: argparse.ArgumentParser) -> None:
    names = list(dict.fromkeys([*_SHIPPED, *_PUBLIC, *_GENERATED, *SHAPES]))
    parser.add_argument(
        "--data",
        type=folder,
        metavar="DIR",
        help="holds the public graphs as NAME.edges.gz: one edge a line, with ids from 0",
    )
    parser.add_argument("--graphs", nargs="+", choices=names, metavar="NAME", help=", ".join(names))


def each_graph(names: Iterable[str], options: Options) -> Iterator[tuple[str, Edges]]:
    """Those that were asked for and are at hand, unweighted unless they are generated."""
    for name in names:
        if options.graphs is None or name in options.graphs:
            try:
                edges = _load(name, options)
            except Missing as reason:
                print(f"skipped {name}: {reason}")
            else:
                yield name, edges


def shipped(name: str) -> nx.Graph:
    """A graph that comes with NetworkX, with its weights."""
    return _SHIPPED[name]()


def _load(name: str, options: Options) -> Edges:
    if name.endswith("-shuffled"):
        return _load(name.removesuffix("-shuffled"), options).shuffled()
    if name in _GENERATED:
        return _generated(name, options.shrink)
    if name in _SHIPPED:
        ends = np.array(nx.convert_node_labels_to_integers(shipped(name)).edges)
    elif options.data and (path := options.data / f"{name}.edges.gz").exists():
        ends = np.loadtxt(path, np.int32)
    else:
        raise Missing(f"pass --data with a folder that holds {name}.edges.gz")
    return Edges.simplified(int(ends.max()) + 1, *ends.T)


def _generated(name: str, shrink: int) -> Edges:
    generate, size = _GENERATED[name]
    size = max(size // shrink, 1000)
    version = zlib.crc32(inspect.getsource(generate).encode())
    path = CACHE / f"{generate.__name__}-{size}-{version:x}.npz"
    if not path.exists():
        CACHE.mkdir(exist_ok=True)
        unfinished = path.with_suffix(".part.npz")
        np.savez(unfinished, *(field for field in generate(size) if field is not None))
        unfinished.replace(path)
    with np.load(path) as stored:
        n, *columns = stored.values()
    return Edges(int(n), *columns)
