"""`detect` and `score`."""

import os
from collections.abc import Hashable

from . import _core
from ._support.checks import Seed, draw_seed, integer, real
from ._support.types import CommunitiesLike, GraphLike
from .criteria import CriterionLike, get_criterion
from .criteria.base import Criterion, Problem
from .graph import Graph, as_graph
from .graph.labels import read_labels
from .methods.ensemble import ensemble
from .methods.leiden import THETA
from .methods.louvain import louvain
from .methods.search import Search
from .methods.strategy import Strategy
from .progress import Progress, listening
from .results.partition import LevelRecord, Partition

_THRESHOLD = 1e-7
_MAX_THREADS = 256
_OPTIONS = {
    "louvain": ("threshold",),
    "leiden": ("n_iterations", "theta"),
    "ensemble": ("rounds", "time_limit"),
}

if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_core.release_threads)


def detect(
    graph: GraphLike,
    criterion: CriterionLike = "modularity",
    *,
    weight: Hashable = "weight",
    resolution: float = 1,
    method: str = "louvain",
    n_communities: int | None = None,
    initial: CommunitiesLike = None,
    max_level: int | None = None,
    seed: Seed = None,
    threads: int | None = None,
    progress: Progress = None,
    threshold: float | None = None,
    n_iterations: int | None = None,
    theta: float | None = None,
    rounds: int | None = None,
    time_limit: float | None = None,
) -> Partition:
    """Find connected communities that score well under a criterion.

    One graph, in one node order, with one seed gives one result, on any number of threads.

    Parameters
    ----------
    graph
        A NetworkX or igraph graph, a SciPy sparse matrix, a square NumPy array or a `Graph`.
    criterion
        One of `CRITERIA`, its code, or a criterion object.
    weight
        The edge attribute that holds the weights (1 where missing), or None to ignore them.
    resolution
        Multiplies a linear criterion's null model: the higher, the smaller the communities.
    method
        "louvain" is the fastest, "leiden" scores better, and "ensemble" best.
    n_communities
        Return exactly this many. Below the number of components, whole ones are grouped.
    initial
        A partition to start from: node sets, a mapping, labels in node order or a `Partition`.
        Given by node, it may lack nodes, which start alone, and name nodes that are gone.
    max_level
        Return this level of the hierarchy, counted from 1, or the last if there are fewer.
    seed
        An integer, a `random.Random` or a NumPy generator. By default the `random` module is used.
    threads
        By default, the cores that this process may use, or what OpenMP has been told.
    progress
        True for a bar, or a function that takes a `ProgressEvent` after each pass.
    threshold
        Louvain: stop after a level that gains no more than this (1e-7) of the criterion's scale.
    n_iterations, theta
        Leiden: how often to run (2, of which `initial` counts as one; if negative, until
        nothing improves), and how randomly to refine (0.01).
    rounds, time_limit
        Ensemble: its budget (12 to 36, by the graph's size), and the seconds after which it
        returns the best so far.

    Examples
    --------
    >>> import networkx as nx, genlouvain as gl
    >>> gl.detect(nx.barbell_graph(4, 0), "zahn_condorcet", seed=0).communities
    [{0, 1, 2, 3}, {4, 5, 6, 7}]

    References
    ----------
    Blondel, Guillaume, Lambiotte and Lefebvre, Fast unfolding of communities in large networks
    (2008). Campigotto, Conde Céspedes and Guillaume, A generalized and adaptive method for
    community detection (2014). Traag, Waltman and van Eck, From Louvain to Leiden (2019).
    """
    criterion = get_criterion(criterion)
    _check_options(
        method,
        threshold=threshold,
        n_iterations=n_iterations,
        theta=theta,
        rounds=rounds,
        time_limit=time_limit,
    )
    if threshold is not None and (n_communities is not None or initial is not None):
        raise ValueError("threshold has no effect with n_communities or initial; leave it out")
    threshold = _THRESHOLD if threshold is None else real("threshold", threshold)
    if n_iterations is None:
        n_iterations = 2 if initial is None else 1
    if integer("n_iterations", n_iterations) == 0:
        raise ValueError("n_iterations must be positive, or negative to run until nothing improves")
    theta = THETA if theta is None else real("theta", theta, 0)
    rounds = None if rounds is None else integer("rounds", rounds, 1)
    time_limit = None if time_limit is None else real("time_limit", time_limit, 0)
    max_level = None if max_level is None else integer("max_level", max_level, 1)
    threads = _core.default_threads() if threads is None else integer("threads", threads, 1)

    graph = as_graph(graph, weight)
    problem = _formulate(graph, criterion, resolution)
    k = _check_count(graph, criterion, n_communities)
    start = None if initial is None else read_labels(graph, initial, "initial", partial=True)[0]
    signed_edges = k is None and graph.as_given.negative_edge is not None

    with criterion.exclusively(), listening(progress, criterion.name) as listener:
        search = Search(
            problem, min(threads, _MAX_THREADS), draw_seed(seed), signed_edges, listener
        )
        if graph.n_nodes == 0 or (method == "louvain" and k is None and start is None):
            steps = louvain(search, threshold, max_level)
        else:
            strategy = Strategy.of(search, criterion, k, theta)
            if method == "louvain":
                steps = strategy.louvain(start)
            elif method == "leiden":
                steps = strategy.leiden(start, n_iterations)
            else:
                steps = ensemble(strategy, start, rounds, time_limit)
    records = [
        LevelRecord(step.labels, problem.score(step.value), *step[2:]) for step in steps[:max_level]
    ]
    return Partition(graph, criterion.name, records)


def score(
    graph: GraphLike,
    communities: CommunitiesLike,
    criterion: CriterionLike = "modularity",
    *,
    weight: Hashable = "weight",
    resolution: float = 1,
) -> float:
    """The criterion's value for a partition, whose communities need not be connected.

    `communities` is a list of node sets, a mapping from node to label, labels in node order or
    a `Partition`. The other arguments are those of `detect`.

    Examples
    --------
    >>> import networkx as nx, genlouvain as gl
    >>> gl.score(nx.barbell_graph(4, 0), [{0, 1, 2, 3}, {4, 5, 6, 7}], "goldberg")
    6.0
    """
    criterion = get_criterion(criterion)
    graph = as_graph(graph, weight)
    problem = _formulate(graph, criterion, resolution)
    labels, count = read_labels(graph, communities, "communities")
    if 0 < count < criterion.min_communities:
        raise ValueError(
            f"{criterion.name} is defined for {criterion.min_communities} communities or more, "
            f"not {count}"
        )
    with criterion.exclusively():
        search = Search(problem, _core.default_threads(), seed=0)
        return problem.score(search.value(search.base, labels))


def _formulate(graph: Graph, criterion: Criterion, resolution: float) -> Problem:
    resolution = real("resolution", resolution, 0)
    criterion.check_resolution(resolution)
    criterion.check_graph(graph)
    return criterion.formulate(graph, resolution)


def _check_count(graph: Graph, criterion: Criterion, n_communities: int | None) -> int | None:
    if n_communities is not None:
        return integer("n_communities", n_communities, criterion.min_communities, graph.n_nodes)
    if criterion.needs_n_communities:
        raise ValueError(
            f"{criterion.name} needs n_communities: without it, {criterion.needs_n_communities}"
        )
    return None


def _check_options(method: str, **options: object) -> None:
    if not isinstance(method, str) or method not in _OPTIONS:
        raise ValueError(f"method must be 'louvain', 'leiden' or 'ensemble', not {method!r}")
    for name, value in options.items():
        if value is not None and name not in _OPTIONS[method]:
            owner = next(other for other, names in _OPTIONS.items() if name in names)
            raise ValueError(f"{name} is for method={owner!r}, not {method!r}")
