"""The parts of the speed benchmark that race other libraries."""

from collections.abc import Callable
from statistics import fmean, geometric_mean

from ..common import contenders
from ..common.command import Options, peer
from ..common.generators import Edges
from ..common.graphs import BENCHMARK_SET, SHAPES, each_graph
from ..common.report import Section
from ..common.timing import Contender, race

SPEED_UP = "times as fast"
_WITHIN_REACH_OF_NETWORKX = [name for name in BENCHMARK_SET if name != "lfr1m"]

Pair = tuple[Contender, Contender]


class Duel(Section):
    """genlouvain against one peer on several graphs."""

    def __init__(
        self,
        rival: str,
        pair: Callable[[Edges], Pair],
        names: list[str],
        options: Options,
        wanted: float | None,
        **pace: int,
    ) -> None:
        super().__init__()
        self.speed_ups: list[float] = []
        self.leads: list[float] = []
        for name, edges in each_graph(names, options):
            ours, theirs = race(
                dict(zip(("ours", rival), pair(edges), strict=True)), **pace
            ).values()
            self.speed_ups.append(theirs.seconds / ours.seconds)
            self.leads.append(ours.score - theirs.score)
            self.rows.append(
                {"graph": name, "edges": f"{len(edges.source):,}"}
                | ours.cells("genlouvain")
                | theirs.cells(rival)
                | {SPEED_UP: f"{self.speed_ups[-1]:.1f}"}
            )
        if self.rows and wanted:
            self.at_least(f"{SPEED_UP}, geometric mean", geometric_mean(self.speed_ups), wanted)


def _with_plm(edges: Edges) -> Pair:
    graph = edges.graph()
    return contenders.ours(graph), contenders.plm(edges, graph)


def _with_networkx(edges: Edges, named_and_weighted: bool = False) -> Pair:
    G = contenders.as_networkx(edges, named_and_weighted)
    return contenders.networkx_louvain(G, "genlouvain"), contenders.networkx_louvain(G, "networkx")


def louvain(options: Options) -> Section:
    """Louvain against NetworKit's PLM.

    Modularity on two threads, each graph already in the library's own form. Here and below the
    contenders take turns; a time is the median of up to 15 calls, and a score their mean.
    """
    peer("networkit")
    duel = Duel("PLM", _with_plm, BENCHMARK_SET, options, wanted=4, budget=10)
    if duel.rows:
        duel.at_least(f"{SPEED_UP}, worst graph", min(duel.speed_ups), 2.5)
        duel.at_least("modularity above PLM's, mean", fmean(duel.leads), 0)
        duel.at_least("modularity above PLM's, worst graph", min(duel.leads), -0.003)
    return duel


def shapes(options: Options) -> Section:
    """Other shapes against NetworKit's PLM.

    A weighted nearest-neighbour graph, a grid, a graph of stars and a random graph, each with its
    nodes in their natural order and shuffled.
    """
    peer("networkit")
    return Duel("PLM", _with_plm, SHAPES, options, wanted=None, budget=2)


def leiden(options: Options) -> Section:
    """Leiden against igraph's.

    Modularity, two iterations, each graph already in the library's own form.
    """

    def pair(edges: Edges) -> Pair:
        graph, g = edges.graph(), contenders.as_igraph(edges)
        return contenders.ours(graph, method="leiden"), contenders.igraph_method(
            g, graph, "community_leiden", objective_function="modularity", n_iterations=2
        )

    return Duel("igraph", pair, BENCHMARK_SET, options, wanted=5)


def igraph(options: Options) -> Section:
    """From an igraph graph.

    `community_generic`, conversion included, against `community_multilevel`.
    """

    def pair(edges: Edges) -> Pair:
        g = contenders.as_igraph(edges)
        multilevel = contenders.igraph_method(g, edges.graph(), "community_multilevel")
        return contenders.igraph_adapter(g), multilevel

    return Duel("igraph", pair, BENCHMARK_SET, options, wanted=6)


def networkx(options: Options) -> Section:
    """From a NetworkX graph.

    `louvain_communities` through the backend, conversion included and nothing cached, against
    NetworkX's own.
    """
    return Duel("NetworkX", _with_networkx, _WITHIN_REACH_OF_NETWORKX, options, wanted=100)


def networkx_weighted(options: Options) -> Section:
    """From a NetworkX graph with string nodes and float weights.

    The weights are uniform from 0.5 to 1.5.
    """

    def pair(edges: Edges) -> Pair:
        return _with_networkx(edges, named_and_weighted=True)

    return Duel("NetworkX", pair, _WITHIN_REACH_OF_NETWORKX, options, wanted=100)


def karate(options: Options) -> Section:
    """One call on a tiny graph.

    The karate club through the NetworkX backend, nothing cached, timed a hundred calls at a time.
    """
    return Duel("NetworkX", _with_networkx, ["karate"], options, wanted=5, batch=100)
