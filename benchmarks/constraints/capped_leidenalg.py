"""leidenalg under a size limit, in a process of its own, since nothing else can stop it."""

import multiprocessing
import time

import igraph
import numpy as np

from ..common.command import peer
from ..common.contenders import as_igraph
from ..common.generators import Edges

_graph: igraph.Graph  # in the other process


def capped_leidenalg(edges: Edges, cap: int, limit: float) -> tuple[float, np.ndarray] | None:
    """The seconds and the labels of one run, or None if it takes longer than `limit`."""
    peer("leidenalg")
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        pool.apply(_load, [edges])
        try:
            return pool.apply_async(_search, [cap]).get(limit)
        except multiprocessing.TimeoutError:
            return None


def _load(edges: Edges) -> None:
    global _graph
    peer("leidenalg")
    _graph = as_igraph(edges)
    _graph.es["weight"] = 1.0 if edges.weights is None else edges.weights.tolist()


def _search(cap: int) -> tuple[float, np.ndarray]:
    leidenalg = peer("leidenalg")
    start = time.perf_counter()
    partition = leidenalg.ModularityVertexPartition(_graph, weights="weight")
    optimiser = leidenalg.Optimiser()
    optimiser.set_rng_seed(0)
    optimiser.max_comm_size = cap
    optimiser.community_constraint_enforcement = 1000  # at its default of 0, the cap is ignored
    optimiser.optimise_partition(partition, n_iterations=2)
    return time.perf_counter() - start, np.array(partition.membership)
