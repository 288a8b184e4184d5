"""The parts of the benchmark that limit the size of communities."""

from functools import partial
from operator import attrgetter
from typing import Any

import numpy as np

import genlouvain as gl

from ..common.command import THREADS, Options, peer
from ..common.contenders import ours
from ..common.generators import Edges
from ..common.graphs import REAL, each_graph
from ..common.report import Ratio, Row, Section
from ..common.timing import Contender, Timing, paced_race
from .capped_leidenalg import capped_leidenalg


def caps(options: Options) -> Section:
    """A size limit against leidenalg's.

    Milliseconds, with the modularity in brackets, under `max_size`. leidenalg runs once, for two
    iterations, with `max_comm_size` and a `community_constraint_enforcement` of 1000. The mean
    leaves out the runs that it did not finish.
    """
    section = Section()
    for name, edges in each_graph(REAL, options):
        graph = edges.graph()
        for cap in options.caps:
            field = {
                by: ours(graph, method=by.lower(), max_size=cap) for by in ("Louvain", "Leiden")
            }
            timings = paced_race(field, options)
            largest = max(run(0).sizes.max() for run, *_ in field.values())
            row: Row = {"graph": name, "cap": cap, **timings}
            if finished := capped_leidenalg(edges, cap, options.peer_limit):
                seconds, labels = finished
                row["leidenalg"] = Timing(seconds, gl.score(graph, labels))
                row["largest community: ours, its"] = f"{largest}, {np.bincount(labels).max()}"
                row["Leiden, times as fast"] = Ratio(seconds / timings["Leiden"].seconds)
            else:
                row["leidenalg"] = f"over {1000 * options.peer_limit:,}"
                row["largest community: ours, its"] = largest
            section.rows.append(row)
    return section.with_means()


def subdivide(options: Options) -> Section:
    """Subdividing against graspologic's hierarchical Leiden.

    Milliseconds, with the modularity of the top level in brackets. Both run at their defaults,
    which leave whole a community that modularity will not split. graspologic-native gets a ready
    list of edges.
    """
    section = Section()
    for name, edges in each_graph([*REAL, "lfr100k"], options):
        graph = edges.graph()
        for cap in options.caps:
            field = {
                "genlouvain": _ours(graph, cap),
                "graspologic": _graspologic(edges, graph, cap),
            }
            timings = paced_race(field, options)
            ratio = Ratio(timings["graspologic"].seconds / timings["genlouvain"].seconds)
            section.rows.append({"graph": name, "cap": cap, **timings, "times as fast": ratio})
    return section.with_means()


def _ours(graph: gl.Graph, cap: int) -> Contender:
    search = partial(gl.subdivide, graph, max_size=cap, indivisible="keep", threads=THREADS)
    return Contender(lambda seed: search(seed=seed), attrgetter("score"))


def _graspologic(edges: Edges, graph: gl.Graph, cap: int) -> Contender:
    weights = np.ones(len(edges.source)) if edges.weights is None else edges.weights
    ends = (map(str, column.tolist()) for column in (edges.source, edges.target))
    triples = list(zip(*ends, weights.tolist(), strict=True))
    # It splits a community of exactly `max_cluster_size` nodes too.
    search = partial(peer("graspologic_native").hierarchical_leiden, max_cluster_size=cap + 1)

    def top_level_score(entries: list[Any]) -> float:
        labels = np.arange(edges.n) + edges.n  # it never sees a node without edges
        for entry in entries:
            if entry.level == 0:
                labels[int(entry.node)] = entry.cluster
        return gl.score(graph, labels)

    return Contender(lambda seed: search(triples, seed=seed + 1), top_level_score)
