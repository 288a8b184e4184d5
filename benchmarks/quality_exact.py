"""The parts of the quality benchmark whose right answers are known."""

import math

import networkx as nx
import numpy as np

import genlouvain as gl
from tests.core.brute_force import connected_partitions, small_connected_graph
from tests.definitions import definition, sign

from .command import Options
from .criteria import needs_count, reference_criterion
from .graphs import shipped
from .reference import csv_rows
from .report import Section


def brute_force(options: Options) -> Section:
    """Louvain against brute force.

    On 200 random connected graphs of 4 to 9 nodes, how often the best of 20 seeds is the optimum
    over all partitions into connected communities, each scored by the pair-by-pair definition. The
    fixed k is drawn from 2 to n - 1, and the resolution of cpm is 0.4.
    """
    graphs = [small_connected_graph(seed) for seed in range(max(200 // options.shrink, 1))]
    cases = [(G, gl.Graph(G), connected_partitions(G)) for G in graphs]
    section, errors = Section(), []
    for name in gl.CRITERIA:
        rng = np.random.default_rng(0)
        parameters = {"resolution": 0.4} if name == "cpm" else {}
        hits: dict[str, list[bool]] = {"free k": [], "fixed k": []}
        for G, graph, partitions in cases:
            scores = sign(name) * _defined_scores(name, G, partitions, parameters)
            counts = partitions.max(axis=1) + 1
            for k in [int(rng.integers(2, len(G)))] + [None] * (not needs_count(name)):
                runs = [
                    gl.detect(graph, name, n_communities=k, seed=seed, **parameters)
                    for seed in range(20)
                ]
                best = max(runs, key=lambda run: sign(name) * run.score)
                errors.append(abs(best.score - definition(name, G, best.labels, **parameters)))
                optimum = scores[counts == k].max() if k else scores.max()
                hits["fixed k" if k else "free k"].append(sign(name) * best.score > optimum - 1e-9)
        shares = {kind: 100 * float(np.mean(found)) for kind, found in hits.items() if found}
        section.rows.append({"criterion": name} | {k: f"{x:.1f}%" for k, x in shares.items()})
        wanted = 90 if name == "mancoridis_gansner" else 95
        section.at_least(f"{name}, % optimal", min(shares.values()), wanted)
    section.at_most("largest difference between a score and its definition", max(errors), 1e-9)
    return section


def _defined_scores(
    name: str, G: nx.Graph, partitions: np.ndarray, parameters: dict[str, float]
) -> np.ndarray:
    """The worst possible score where a partition has too few communities."""
    scores = np.full(len(partitions), -sign(name) * np.inf)
    allowed = partitions.max(axis=1) + 1 >= gl.get_criterion(name).min_communities
    scores[allowed] = definition(name, G, partitions[allowed], **parameters)
    return scores


def optima(options: Options) -> Section:
    """The ensemble against proven optima.

    The optima come from an integer program. The ensemble has its default budget.
    """
    section, all_hits = Section(), []
    for row in csv_rows("optima.csv", options):
        graph = gl.Graph(shipped(row["graph"]), "weight" if row["weighted"] == "True" else None)
        criterion, optimum = reference_criterion(row["criterion"]), float(row["score"])
        runs = [gl.detect(graph, criterion, method="ensemble", seed=seed) for seed in range(10)]
        all_hits.append(sum(math.isclose(run.score, optimum, abs_tol=1e-8) for run in runs))
        section.rows.append(
            {
                "graph": row["graph"] + ", weighted" * graph.weighted,
                "criterion": row["criterion"],
                "optimum": f"{optimum:.7g}",
                "seeds of 10 that reach it": str(all_hits[-1]),
            }
        )
    section.at_least("seeds of 10 that reach the optimum, worst case", min(all_hits), 9)
    return section
