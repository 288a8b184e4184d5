"""The parts of the speed benchmark that start from a NetworkX or igraph graph."""

import numpy as np

import genlouvain as gl

from ..common import contenders
from ..common.command import Options
from ..common.graphs import QUICK_SET, each_graph
from ..common.report import Ratio, Row, Section
from ..common.timing import paced_race
from .peers import SPEED_UP


def igraph(options: Options) -> Section:
    """From an igraph graph.

    Milliseconds for `community_generic`, conversion included, beside `detect` on a ready `Graph`
    and igraph's `community_multilevel`. The weights are an edge attribute, uniform from 0.5 to 1.5.
    """
    section = Section()
    for name, edges in each_graph(QUICK_SET, options):
        g = contenders.as_igraph(edges)
        g.es["strength"] = np.random.default_rng(0).uniform(0.5, 1.5, g.ecount()).tolist()
        plain, weighted = gl.Graph(g, weight=None), gl.Graph(g, weight="strength")
        field = {
            "adapter": contenders.igraph_adapter(g),
            "search": contenders.ours(plain),
            "weighted adapter": contenders.igraph_adapter(g, weights="strength"),
            "weighted search": contenders.ours(weighted),
            "multilevel": contenders.igraph_method(g, plain, "community_multilevel"),
        }
        adapter, search, w_adapter, w_search, multilevel = paced_race(field, options).values()
        section.rows.append(
            {
                "graph": name,
                "`community_generic`": adapter.milliseconds,
                "over the search alone": Ratio(adapter.seconds / search.seconds),
                "with weights": w_adapter.milliseconds,
                "over the search with weights": Ratio(w_adapter.seconds / w_search.seconds),
                SPEED_UP + "igraph's Louvain": Ratio(multilevel.seconds / adapter.seconds),
            }
        )
    return section.with_means()


def networkx(options: Options) -> Section:
    """From a NetworkX graph.

    Milliseconds for `louvain_communities`, with the modularity in brackets: through the backend,
    conversion included and nothing cached, and NetworkX's own. A named graph has strings for nodes,
    and weights uniform from 0.5 to 1.5.
    """
    section = Section()
    for name, edges in each_graph(["karate", "arxiv", "pgp", "astro"], options):
        for named in (False, True):
            G = contenders.as_networkx(edges, named)
            batch = max(1, 10_000 // G.number_of_edges())
            field = {
                by: contenders.networkx_louvain(G, by)._replace(batch=batch)
                for by in ("genlouvain", "networkx")
            }
            own, its = paced_race(field, options).values()
            row: Row = {"graph": name + ", named" * named, "genlouvain": own, "NetworkX": its}
            section.rows.append(row | {SPEED_UP + "NetworkX": Ratio(its.seconds / own.seconds)})
    return section.with_means()
