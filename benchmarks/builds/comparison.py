"""A table of this build's times and scores against another's."""

import math
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import genlouvain as gl

from ..common.command import Options
from ..common.contenders import until
from ..common.criteria import (
    is_defined,
    keywords_for,
    needs_count,
    resolution_for,
)
from ..common.graphs import each_graph
from ..common.report import Ratio, Row, Section
from ..common.timing import race
from .build import Build

GRAPHS = ["email", "arxiv", "facebook", "grid3d", "lfr100k"]
METHODS = ["louvain", "leiden", "fixed", "ensemble"]

Keywords = dict[str, Any]


def cases(graph: gl.Graph, criteria: list[str], options: Options) -> Iterator[tuple[str, Keywords]]:
    criteria = [name for name in criteria if is_defined(name, graph)]
    k = len(gl.detect(graph, seed=0))
    for method in options.methods:
        if method == "ensemble":
            for limit in options.time_limits:
                keywords = keywords_for("modularity", None) | until(limit)
                yield f"modularity, ensemble in {limit:g} s", keywords
        elif method == "fixed":
            for name in criteria:
                if name == "modularity" or needs_count(name):
                    yield f"{name}, fixed number", keywords_for(name, k)
        else:
            for name in criteria:
                if not needs_count(name):
                    yield f"{name}, {method}", keywords_for(name, None) | {"method": method}


def lead(graph: gl.Graph, keywords: Keywords, own: float, other: float) -> str:
    name, alone = keywords["criterion"], 0.0
    if keywords["n_communities"] is None:
        alone = gl.score(graph, range(graph.n_nodes), name, resolution=resolution_for(name))
    ahead = other - own if gl.get_criterion(name).minimised else own - other
    return f"{ahead / (abs(other - alone) or 1):+.3%}"


class Outcome(Ratio):
    """A ratio of times, shown with the lead in score."""

    lead = "same"

    def __str__(self) -> str:
        return f"{super().__str__()} ({self.lead})"


def compare(options: Options) -> Section:
    """This build against another.

    This build's time over the other's; the two take turns, in two processes. In brackets is its
    lead in score, as a share of the other's gain over singletons, or of the other's score if the
    number of communities is fixed. Positive is better, and "same" means the same labels.
    """
    rows: dict[str, Row] = defaultdict(dict)
    with (
        closing(Build(Path(gl.__file__).parents[1])) as this,
        closing(Build(options.other)) as other,
        tempfile.TemporaryDirectory() as scratch,
    ):
        criteria = [name for name in options.criteria if name in other.criteria]
        for name, edges in each_graph(GRAPHS, options):
            graph, file = edges.graph(), Path(scratch) / f"{name}.npz"
            edges.save(file)
            for case, keywords in cases(graph, criteria, options):
                field = {
                    "this": this.contender(file, keywords),
                    "other": other.contender(file, keywords),
                }
                budget = math.inf if "time_limit" in keywords else options.budget
                own, its = race(field, budget, options.repeats).values()
                rows[case][name] = outcome = Outcome(own.seconds / its.seconds)
                if any(a != b for a, b in zip(this.digests, other.digests, strict=False)):
                    outcome.lead = lead(graph, keywords, own.score, its.score)
    return Section.by_name(f"against {other.version}", rows).with_row_means()
