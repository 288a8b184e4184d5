"""The part of the speed benchmark that asks what more time buys."""

import math

from ..common.command import Options
from ..common.contenders import ours, until
from ..common.graphs import each_graph
from ..common.report import Section
from ..common.timing import race

GRAPHS = ["email", "arxiv", "pgp", "lastfm", "astro", "facebook"]


def ensemble(options: Options) -> Section:
    """The ensemble's score in a given time.

    Milliseconds, with the modularity in brackets. Its rounds are not limited, so it ends at
    `time_limit`, or when it has nothing left to try.
    """
    section = Section()
    for name, edges in each_graph(GRAPHS, options):
        graph = edges.graph()
        field = {f"in {limit:g} s": ours(graph, **until(limit)) for limit in options.time_limits}
        field = {"Leiden": ours(graph, method="leiden")} | field
        section.rows.append({"graph": name} | race(field, math.inf, options.repeats))
    return section
