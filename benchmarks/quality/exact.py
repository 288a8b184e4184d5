"""The part of the quality benchmark whose right answers are known."""

import math
from collections import defaultdict

import genlouvain as gl

from ..common.command import Options
from ..common.criteria import reference_criterion
from ..common.graphs import shipped
from ..common.report import Row, Section
from .reference import csv_rows


def optima(options: Options) -> Section:
    """The ensemble against proven optima.

    How many seeds reach the optimum of an integer program, at the default budget.
    """
    rows: dict[str, Row] = defaultdict(dict)
    for row in csv_rows("optima.csv", options):
        graph = gl.Graph(shipped(row["graph"]), "weight" if row["weighted"] == "True" else None)
        criterion, optimum = reference_criterion(row["criterion"]), float(row["score"])
        seeds = range(options.repeats)
        runs = [gl.detect(graph, criterion, method="ensemble", seed=seed) for seed in seeds]
        hits = sum(math.isclose(run.score, optimum, abs_tol=1e-8) for run in runs)
        column = row["graph"] + ", weighted" * graph.weighted
        rows[row["criterion"]][column] = f"{hits} of {len(runs)}"
    return Section.by_name("criterion", rows)
