"""The part of the quality benchmark that repeats a table of the article."""

from statistics import median_low

import genlouvain as gl

from ..common.command import Options
from ..common.graphs import each_graph_among
from ..common.report import Row, Section

_CODES = ["ng", "zc", "di", "du", "bm", "g", "pd"]
_PUBLISHED = {"karate": [4, 19, 4, 5, 4, 10, 3], "arxiv": [58, 2557, 64, 77, 54, 3301, 937]}


def counts(options: Options) -> Section:
    """Numbers of communities beside the article's.

    Louvain's median, and the number that Campigotto, Conde Céspedes and Guillaume (2014) give,
    under seven [criteria](../criteria.md). Their count for `zc` on arxiv is not what the
    definition gives. It is close to that of `owsinski_zadrozny` at α = 0.25, which is `zc` with
    every edge counted twice and the largest weight left at 1.
    """
    section = Section()
    for name, edges in each_graph_among(_PUBLISHED, options):
        graph, seeds = edges.graph(), range(options.repeats)
        ours = [median_low(len(gl.detect(graph, code, seed=s)) for s in seeds) for code in _CODES]
        for by, numbers in {"genlouvain": ours, "the article": _PUBLISHED[name]}.items():
            row: Row = {"graph": name, "by": by}
            section.rows.append(row | {c: f"{n:,}" for c, n in zip(_CODES, numbers, strict=True)})
    return section
