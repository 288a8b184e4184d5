"""The part of the benchmark that chooses a resolution."""

import numpy as np

import genlouvain as gl

from ..common.command import Options, peer
from ..common.graphs import LABELLED, each_graph_among, known_classes
from ..common.report import Section

_COLUMNS = ["resolution 1", "`best`, no labels", "`best`, 5% of labels", "hindsight"]


def few_labels(options: Options) -> Section:
    """Choosing a resolution from a few labels.

    Adjusted mutual information with the known classes, on the nodes whose labels were not given:
    the mean over random draws of 5% of the nodes. The sweep is of modularity, at its defaults.
    Hindsight is the best of its partitions, which takes knowing every label.
    """
    means = {}
    for name, edges in each_graph_among(LABELLED, options):
        graph, classes = edges.graph(), known_classes(name, options.data)
        unaided = gl.sweep(graph).best
        draws = [_one_draw(graph, classes, unaided, seed) for seed in range(options.repeats)]
        means[name] = np.mean(draws, axis=0)
    if means:
        means["mean"] = np.mean(list(means.values()), axis=0)
    return Section(
        [
            {"graph": name}
            | {column: f"{ami:.3f}" for column, ami in zip(_COLUMNS, row, strict=True)}
            for name, row in means.items()
        ]
    )


def _one_draw(
    graph: gl.Graph, classes: np.ndarray, unaided: gl.Partition, seed: int
) -> list[float]:
    order = np.random.default_rng(seed).permutation(graph.n_nodes)
    given, hidden = np.split(order, [round(0.05 * graph.n_nodes)])
    score = peer("sklearn.metrics").adjusted_mutual_info_score

    def ami(found: gl.Partition) -> float:
        return score(classes[hidden], found.labels[hidden])

    swept = gl.sweep(graph, truth=dict(zip(given.tolist(), classes[given].tolist(), strict=True)))
    hindsight = max(map(ami, swept.partitions.values()))
    return [ami(gl.detect(graph, seed=seed)), ami(unaided), ami(swept.best), hindsight]
