"""Score and time beside each criterion's own program."""

import math
from typing import Any

import numpy as np

import genlouvain as gl

from ..common.command import Options
from ..common.contenders import ours
from ..common.generators import Edges
from ..common.graphs import each_graph
from ..common.report import Row, Section
from ..common.timing import Contender, Timing, race
from . import inputs, peers


def flow(options: Options) -> Section:
    """The map equation beside Infomap.

    Bits a step: lower is better. Infomap runs with `--two-level`; wiki-vote is directed. Every
    table here gives our Leiden on two threads, median times and mean scores, and checks that we
    score each of the peer's partitions as the peer does.
    """
    graphs = [(name, edges, False) for name, edges in each_graph(inputs.PLAIN, options)]
    graphs += [(name, edges, True) for name, edges in inputs.directed(options)]
    rows = []
    for name, edges, directed in graphs:
        rival = peers.infomap(edges, directed)
        rows.append(_row(name, _race(_graph(edges, directed), "map_equation", rival, options)))
    return Section(rows)


def surprise(options: Options) -> Section:
    """Surprise beside leidenalg."""
    return _beside_leidenalg("surprise", "SurpriseVertexPartition", options)


def significance(options: Options) -> Section:
    """Significance beside leidenalg."""
    return _beside_leidenalg("significance", "SignificanceVertexPartition", options)


def planted(options: Options) -> Section:
    """The planted partition model beside graph-tool.

    Nats: lower is better. A saving is the score of one group less the score found.
    """
    rows = []
    for name, edges in [*inputs.small_and_labelled(options), *each_graph(inputs.PLAIN, options)]:
        graph = edges.graph()
        with peers.graph_tool(edges, options.graph_tool) as rival:
            times = _race(graph, "planted_partition", rival, options)
        one_group = gl.score(graph, np.zeros(edges.n, int), "planted_partition")
        mine, theirs = (one_group - timing.score for timing in times.values())
        rows.append(_row(name, times) | {"share of its saving": f"{mine / theirs:.1%}"})
    return Section(rows)


def signed(options: Options) -> Section:
    """Signed modularity beside bctpy."""
    rows = []
    for name, matrix in inputs.signed(options):
        for variant, asymmetric in {"symmetric": False, "asymmetric": True}.items():
            criterion, rival = gl.SignedModularity(asymmetric), peers.bctpy(matrix, asymmetric)
            times = _race(gl.Graph(matrix), criterion, rival, options)
            rows.append(_row(f"{name}, {variant}", times))
    return Section(rows)


def bipartite(options: Options) -> Section:
    """Bipartite modularity beside scikit-network."""
    rows = []
    for name, matrix in inputs.two_sided(options):
        graph, rival = gl.Graph.from_biadjacency(matrix), peers.scikit_network(matrix)
        rows.append(_row(name, _race(graph, "bipartite_modularity", rival, options)))
    return Section(rows)


def _beside_leidenalg(criterion: str, kind: str, options: Options) -> Section:
    return Section(
        [
            _row(name, _race(edges.graph(), criterion, peers.leidenalg(edges, kind), options))
            for name, edges in each_graph(inputs.PLAIN, options)
        ]
    )


def _graph(edges: Edges, directed: bool = False) -> gl.Graph:
    return gl.Graph.from_edges(edges.source, edges.target, n_nodes=edges.n, directed=directed)


def _race(
    graph: gl.Graph, criterion: Any, rival: peers.Peer, options: Options
) -> dict[str, Timing]:
    def checked_score(result: Any) -> float:
        labels, theirs = rival.read(result)
        mine = gl.score(graph, labels, criterion)
        if not math.isclose(mine, theirs, rel_tol=1e-9):
            raise RuntimeError(f"{rival.name} scores its partition {theirs}, and we {mine}")
        return theirs

    contenders = {
        "genlouvain": ours(graph, criterion, method="leiden"),
        rival.name: Contender(rival.run, checked_score),
    }
    return race(contenders, options.seconds)


def _row(name: str, times: dict[str, Timing]) -> Row:
    row = {"graph": name}
    for program, timing in times.items():
        row |= timing.cells(program)
    mine, theirs = times.values()
    return row | {"times as fast": f"{theirs.seconds / mine.seconds:,.1f}"}
