"""Each criterion's own program, with the graph already in its form."""

import json
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..common.command import Missing, peer
from ..common.contenders import as_igraph
from ..common.generators import Edges


class Peer(NamedTuple):
    name: str
    run: Callable[[int], Any]  # takes a seed, and is timed
    read: Callable[[Any], tuple[Any, float]]  # its result as labels, and its own score of them


def infomap(edges: Edges, directed: bool) -> Peer:
    network = peer("infomap").Network()
    network.add_nodes(range(edges.n))
    network.add_links(np.column_stack([edges.source, edges.target]))

    def run(seed: int) -> Any:
        return peer("infomap").run(network, two_level=True, directed=directed, seed=seed + 1)

    def read(result: Any) -> tuple[Any, float]:
        return result.modules(), result.codelength

    return Peer("Infomap", run, read)


def leidenalg(edges: Edges, kind: str) -> Peer:
    module, g = peer("leidenalg"), as_igraph(edges)
    return Peer(
        "leidenalg",
        lambda seed: module.find_partition(g, getattr(module, kind), seed=seed),
        lambda partition: (partition.membership, partition.quality()),
    )


@contextmanager
def graph_tool(edges: Edges, python: str) -> Iterator[Peer]:
    script = Path(__file__).with_name("graph_tool_server.py")
    try:
        server = subprocess.Popen(
            [python, "-I", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
    except OSError:
        raise Missing(f"{python} cannot be run; see --graph-tool") from None

    def ask(request: Any) -> Any:
        assert server.stdin and server.stdout
        try:
            print(json.dumps(request), file=server.stdin, flush=True)
            return json.loads(server.stdout.readline())
        except (BrokenPipeError, json.JSONDecodeError):
            raise Missing(f"{python} has no graph-tool; see --graph-tool") from None

    with server:
        ask([edges.n, np.column_stack([edges.source, edges.target]).tolist()])
        yield Peer("graph-tool", ask, lambda labels: (labels, ask(labels)))


def bctpy(matrix: np.ndarray, asymmetric: bool) -> Peer:
    louvain = peer("bct").community_louvain
    variant = "negative_asym" if asymmetric else "negative_sym"
    return Peer("bctpy", lambda seed: louvain(matrix, B=variant, seed=seed), tuple)


def scikit_network(biadjacency: Any) -> Peer:
    clustering, sparse = peer("sknetwork.clustering"), peer("scipy.sparse")
    matrix = sparse.csr_matrix(biadjacency)
    # Its modularity of the arcs from rows to columns is Barber's.
    arcs = peer("sknetwork.utils").bipartite2directed(matrix)

    def run(seed: int) -> Any:
        model = clustering.Louvain(
            shuffle_nodes=True, random_state=seed, return_probs=False, return_aggregate=False
        )
        return model.fit(matrix, force_bipartite=True)

    def read(model: Any) -> tuple[Any, float]:
        labels = np.concatenate([model.labels_row_, model.labels_col_])
        return labels, clustering.get_modularity(arcs, labels)

    return Peer("scikit-network", run, read)
