"""Whether the criteria find what is known to be there, and nothing where there is nothing."""

import re
from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean
from typing import Any

import networkx as nx
import numpy as np

import genlouvain as gl

from ..common.command import Missing, Options, peer
from ..common.report import Section
from . import inputs

_GUIDE_TABLE = re.compile(r"^\| AMI \|.*\n(\|.*\n)+", re.MULTILINE)


def structure(options: Options) -> Section:
    """Communities found in noise and in planted graphs.

    The least and the most over the seeds, with Leiden. Each graph has 2,000 nodes and a mean
    degree near 10; in the planted ones, a fifth of the edges join two groups.
    """
    n, rows = 2000, []
    graphs = {
        "Erdős-Rényi": nx.gnm_random_graph(n, 5 * n, seed=0),
        "regular": nx.random_regular_graph(10, n, seed=0),
        "Barabási-Albert": nx.barabasi_albert_graph(n, 5, seed=0),
    }
    for k in (2, 10, 50):
        graphs[f"{k} planted"] = nx.planted_partition_graph(
            k, n // k, 8 * k / n, 2 / n / (1 - 1 / k), 0
        )
    for name, G in graphs.items():
        row, graph = {"graph": name}, gl.Graph(G)
        for criterion in ("modularity", "map_equation", "surprise", "planted_partition"):
            counts = {len(found) for found in _runs(graph, criterion, options)}
            row[criterion] = " to ".join(map(str, sorted({min(counts), max(counts)})))
        rows.append(row)
    return Section(rows)


def labels(options: Options) -> Section:
    """The mean AMI with each NAME.labels.gz in `--data`. The guide states the method."""
    ami = peer("sklearn.metrics").adjusted_mutual_info_score
    table: dict[str, dict[str, str]] = defaultdict(dict)
    for name, graph, classes in _labelled(options):
        two_sided = [] if graph.sides is None else ["bipartite_modularity"]
        for criterion in [*gl.CRITERIA, *two_sided]:
            needs_count = gl.get_criterion(criterion).needs_n_communities
            count = len(set(classes)) if needs_count else None
            runs = _runs(graph, criterion, options, n_communities=count)
            mean = fmean(ami(classes, found.labels[: len(classes)]) for found in runs)
            table[criterion][name] = f"{mean:z.2f}"
    if not table:
        raise Missing("none of its graphs is at hand")
    for name in table["modularity"]:
        best = max(float(row[name]) for row in table.values() if name in row)
        for row in table.values():
            if name in row and float(row[name]) == best:
                row[name] = f"**{row[name]}**"
    return Section.by_name("AMI", {f"`{name}`": row for name, row in table.items()})


def update_guide(options: Options) -> None:
    try:
        table = labels(options).table()
    except Missing as reason:
        print(f"skipped labels: {reason}")
        return
    print(f"\n{table}")
    if (guide := options.docs / "criteria.md").exists():
        text = _GUIDE_TABLE.sub(f"{table}\n", guide.read_text(encoding="utf-8"))
        guide.write_text(text, encoding="utf-8")


def _runs(graph: gl.Graph, criterion: str, options: Options, **more: Any) -> Iterator[gl.Partition]:
    for seed in range(options.seeds):
        yield gl.detect(graph, criterion, method="leiden", seed=seed, **more)


def _labelled(options: Options) -> Iterator[tuple[str, gl.Graph, np.ndarray]]:
    if options.data is None:
        raise Missing("pass --data with a folder of labelled graphs")
    for path in sorted(options.data.glob("*.labels.gz")):
        name, classes = path.name.partition(".")[0], np.loadtxt(path, int)
        if options.graphs is not None and name not in options.graphs:
            continue
        if (edges := options.data / f"{name}.edges.gz").exists():
            graph = gl.Graph.from_edges(*np.loadtxt(edges, int).T, n_nodes=len(classes))
        elif (layers := options.data / f"{name}.layers.gz").exists():
            ends = np.unique(np.sort(np.loadtxt(layers, int, usecols=(1, 2))), axis=0)
            graph = gl.Graph.from_edges(*ends.T, n_nodes=len(classes))
        else:
            pairs = np.loadtxt(options.data / f"{name}.pairs.gz", int)
            graph = gl.Graph.from_biadjacency(inputs.biadjacency(*pairs.T))
        yield name, graph, classes
