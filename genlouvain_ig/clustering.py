"""`community_generic`: `genlouvain.detect` in igraph's habits."""

from typing import Any

import igraph

import genlouvain as gl
from genlouvain._support.checks import Seed

from .convert import edge_weights, from_igraph


def community_generic(
    graph: igraph.Graph,
    criterion: str | gl.Criterion = "modularity",
    *,
    weights: Any = None,
    resolution: float = 1,
    method: str = "louvain",
    n_communities: int | None = None,
    initial_membership: Any = None,
    return_levels: bool = False,
    seed: Seed = None,
    threads: int | None = None,
    **options: Any,
) -> igraph.VertexClustering | list[igraph.VertexClustering]:
    """Find connected communities that score well under any criterion.

    Parameters
    ----------
    criterion
        One of `genlouvain.CRITERIA`, its code, or a criterion object.
    weights
        None, an edge attribute's name, or a sequence. A weight of None counts as 1.
    initial_membership
        A membership list or a `VertexClustering` to start from.
    return_levels
        Return a list with every level of the hierarchy, finest first.
    seed
        By default the `random` module is used, as in igraph, so `random.seed` repeats a run.
    resolution, method, n_communities, threads, **options
        As for `genlouvain.detect`.

    Returns
    -------
    VertexClustering
        Its `quality` is the criterion's score, and its `modularity` uses the same weights (and,
        if the criterion is modularity, the same resolution).
    """
    if not isinstance(graph, igraph.Graph):
        raise TypeError(
            f"community_generic takes an igraph.Graph, not {type(graph).__name__}; "
            "genlouvain.detect takes other kinds"
        )
    for theirs, ours in (("weight", "weights"), ("initial", "initial_membership")):
        if theirs in options:
            raise TypeError(f"community_generic calls this argument {ours!r}, not {theirs!r}")
    values = edge_weights(graph, weights)
    found = gl.detect(
        from_igraph(graph, values),
        criterion,
        resolution=resolution,
        method=method,
        n_communities=n_communities,
        initial=initial_membership,
        seed=seed,
        threads=threads,
        **options,
    )
    parameters: dict[str, Any] = {"weights": None if values is None else values.tolist()}
    if found.criterion == "modularity":
        parameters["resolution"] = float(resolution)

    def clustering(level: int) -> igraph.VertexClustering:
        return igraph.VertexClustering(
            graph,
            found.levels[level].tolist(),
            params={"quality": found.scores[level]},
            modularity_params=parameters,
        )

    return list(map(clustering, range(len(found.levels)))) if return_levels else clustering(-1)
