"""The parts of the quality benchmark whose right answers are known."""

import math

import genlouvain as gl

from ..common.command import Options
from ..common.criteria import reference_criterion
from ..common.graphs import shipped
from ..common.report import Section
from .reference import csv_rows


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
    return section
