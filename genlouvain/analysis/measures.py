"""A trial as a row of a table."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._support.optional import require
from .._support.types import CommunitiesLike, GraphLike, Ids
from ..detection import score
from ..graph import Graph
from ..graph.attributes import read_attribute
from ..graph.communities import totals
from ..graph.labels import read_labels
from .similarity import ami, ari, mean_ari
from .trials import Trial


def read_truth(source: GraphLike, graph: Graph, truth: str | CommunitiesLike) -> Ids | None:
    if truth is None:
        return None
    require("sklearn")  # now, and not after the runs
    if isinstance(truth, str):
        truth = read_attribute(source, truth)
    if isinstance(truth, Mapping):
        # NetworkX's LFR generator labels each node with the set of its community's members.
        sets = {id(label): label for label in truth.values() if isinstance(label, set)}
        frozen = {key: frozenset(members) for key, members in sets.items()}
        truth = {node: frozen.get(id(label), label) for node, label in truth.items()}
    return read_labels(graph, truth, "truth")[0]


def measure(trial: Trial, graph: Graph, truth: Ids | None) -> dict[str, Any]:
    """All but `stability` and `seconds` describe the best run."""
    best = trial.best
    found = totals(graph, best.labels)
    is_signed = graph.as_given.negative_edge is not None
    inner, outer = found.inner_weight.sum(), found.outer_weight.sum() / 2
    conductances = found.conductance[~np.isnan(found.conductance)]
    row = {
        "communities": len(best),
        "median_size": np.median(found.size),
        "largest": found.size.max(),
        "singletons": np.count_nonzero(found.size == 1) / graph.n_nodes,
        "score": best.score,
        "modularity": math.nan if is_signed else score(graph, best.labels),
        "coverage": math.nan if is_signed or inner + outer == 0 else inner / (inner + outer),
        "conductance": conductances.mean() if conductances.size else math.nan,
        "stability": mean_ari([run.labels for run in trial.runs]),
        "levels": len(best.levels),
        "passes": sum(best.passes),
        "seconds": trial.seconds,
    }
    if truth is not None:
        row |= {"ami": ami(truth, best.labels), "ari": ari(truth, best.labels)}
    return row
