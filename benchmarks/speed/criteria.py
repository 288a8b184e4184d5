"""The parts of the speed benchmark that compare criteria with each other."""

from collections import defaultdict

import genlouvain as gl
from tests.criteria.examples import IncrementalZahn, LinearZahn

from ..common.command import Options, peer
from ..common.contenders import ours
from ..common.criteria import is_defined, keywords_for, needs_count
from ..common.graphs import REAL, each_graph
from ..common.report import Ratio, Row, Section
from ..common.timing import paced_race

_GRAPHS = [*REAL, "grid2d-shuffled", "lfr100k"]


def criteria(options: Options) -> Section:
    """Every criterion against modularity.

    Louvain's time over its time for modularity. The resolution of cpm is 0.05.
    """
    free = [name for name in options.criteria if not needs_count(name) and name != "modularity"]
    return _against_modularity(free, options, fixed=False)


def fixed_count(options: Options) -> Section:
    """Every criterion with a fixed number of communities.

    Louvain's time over its time for modularity with a free number. The number asked for is the one
    that modularity finds.
    """
    return _against_modularity(options.criteria, options, fixed=True)


def _against_modularity(names: list[str], options: Options, fixed: bool) -> Section:
    rows: dict[str, Row] = defaultdict(dict)
    for graph_name, edges in each_graph(_GRAPHS, options):
        graph = edges.graph()
        k = len(gl.detect(graph, seed=0)) if fixed else None
        field = {
            name: ours(graph, **keywords_for(name, k)) for name in names if is_defined(name, graph)
        }
        timings = paced_race({"unit": ours(graph)} | field, options)
        for name in field:
            rows[name][graph_name] = Ratio(timings[name].seconds / timings["unit"].seconds)
    return Section.by_name("criterion", rows).with_row_means()


def custom(options: Options) -> Section:
    """A user's criteria against the built-in ones.

    Milliseconds, with the score in brackets: Goldberg through `from_function`, and Zahn-Condorcet
    as a `LinearCriterion` and as an `IncrementalCriterion`. Compiling is not timed.
    """
    peer("numba")

    def density(inside: float, size: float, volume: float) -> float:
        return inside / size

    from_function = gl.SeparableCriterion.from_function
    forms = {
        "`from_function`, numba": ("goldberg", from_function(density, compile=True)),
        "`from_function`, Python": ("goldberg", from_function(density, compile=False)),
        "`LinearCriterion`": ("zahn_condorcet", LinearZahn()),
        "`IncrementalCriterion`": ("zahn_condorcet", IncrementalZahn()),
    }
    section = Section()
    for graph_name, edges in each_graph(["arxiv", "facebook"], options):
        graph = edges.graph()
        for form, (name, criterion) in forms.items():
            field = {"user's": ours(graph, criterion), "built-in": ours(graph, name)}
            timings = paced_race(field, options)
            ratio = Ratio(timings["user's"].seconds / timings["built-in"].seconds)
            section.rows.append(
                {"graph": graph_name, "form": form, **timings, "times as long": ratio}
            )
    return section
