"""The parts of the speed benchmark that compare criteria with each other."""

from collections import defaultdict
from statistics import geometric_mean

import genlouvain as gl
from tests.criteria.examples import IncrementalZahn, LinearZahn

from ..common.command import Options, peer
from ..common.contenders import ours
from ..common.criteria import LINEAR_OR_SEPARABLE, needs_count, resolution_for
from ..common.generators import enlarged
from ..common.graphs import BENCHMARK_SET, each_graph
from ..common.report import Section
from ..common.timing import format_score, race


def criteria(options: Options) -> Section:
    """Every criterion against modularity.

    Milliseconds, with the score in brackets, and the geometric mean of the time over
    modularity's. The resolution of cpm is 0.05.
    """
    return _against_modularity(BENCHMARK_SET, options, free=True, fixed=False)


def fixed_count(options: Options) -> Section:
    """Every criterion with a fixed number of communities.

    As above, with k the number of communities that modularity finds.
    """
    return _against_modularity(BENCHMARK_SET, options, free=False, fixed=True)


def hubs(options: Options) -> Section:
    """Hubs of degree 100,000.

    As above, on 300,000 nodes in groups of 100, with five hubs.
    """
    return _against_modularity(["hubs"], options, free=True, fixed=True)


def _against_modularity(graphs: list[str], options: Options, free: bool, fixed: bool) -> Section:
    rows: dict[str, dict[str, str]] = defaultdict(dict)
    ratios = defaultdict(list)
    for graph_name, edges in each_graph(graphs, options):
        graph = edges.graph()
        k = len(gl.detect(graph, seed=0))
        field = {"modularity": ours(graph)}
        for name in LINEAR_OR_SEPARABLE:
            resolution = resolution_for(name)
            if free and not needs_count(name):
                field[name] = ours(graph, name, resolution=resolution)
            if fixed:
                field[f"{name}, fixed k"] = ours(
                    graph, name, resolution=resolution, n_communities=k
                )
        timings = race(field, budget=0.3)
        for label, timing in timings.items():
            rows[label][graph_name] = f"{timing.milliseconds} ({format_score(timing.score)})"
            ratios[label].append(timing.seconds / timings["modularity"].seconds)

    section = Section()
    for label, cells in rows.items():
        ratio = geometric_mean(ratios[label])
        section.rows.append({"criterion": label, **cells, "times modularity's": f"{ratio:.2f}"})
        if label != "modularity":
            bound = 5 if label.endswith("fixed k") else 2
            section.at_most(f"{label}, times modularity's time", ratio, bound)
    return section


def coupled(options: Options) -> Section:
    """Mancoridis-Gansner.

    The larger graph is ten copies of arxiv, with a tenth of the edges running between copies.
    """
    section = Section()
    for name, edges in each_graph(["arxiv"], options):
        graph = edges.graph()
        timings = race(
            {
                f"modularity, {name}": ours(graph),
                f"mancoridis_gansner, {name}": ours(graph, "mg"),
                f"mancoridis_gansner, ten times {name}": ours(enlarged(edges, 10).graph(), "mg"),
            }
        )
        section.rows += [
            {"run": run} | timing.cells("genlouvain") for run, timing in timings.items()
        ]
        modularity, small, large = (timing.seconds for timing in timings.values())
        section.at_most("times modularity's time", small / modularity, 100)
        section.at_most("times as long on ten times the graph", large / small, 25)
    return section


def custom(options: Options) -> Section:
    """A user's criteria against the built-in ones.

    Goldberg through `from_function`, and Zahn-Condorcet as a `LinearCriterion` and as an
    `IncrementalCriterion`. A gain is a score above that of singletons. Compiling is not timed.
    """
    peer("numba")

    def density(inside: float, size: float, volume: float) -> float:
        return inside / size

    from_function = gl.SeparableCriterion.from_function
    forms = {
        "from_function, numba": ("goldberg", from_function(density, compile=True), 1.5),
        "from_function, Python": ("goldberg", from_function(density, compile=False), None),
        "LinearCriterion": ("zahn_condorcet", LinearZahn(), 1.5),
        "IncrementalCriterion": ("zahn_condorcet", IncrementalZahn(), None),
    }
    section = Section()
    ratios, shares = defaultdict(list), defaultdict(list)
    for graph_name, edges in each_graph(["arxiv", "facebook"], options):
        graph = edges.graph()
        for form, (name, criterion, _) in forms.items():
            own, built_in = race({form: ours(graph, criterion), name: ours(graph, name)}).values()
            alone = gl.score(graph, range(edges.n), name)
            ratios[form].append(own.seconds / built_in.seconds)
            shares[form].append((own.score - alone) / (built_in.score - alone))
            section.rows.append(
                {"graph": graph_name, "form": form}
                | own.cells("user's")
                | built_in.cells("built-in")
                | {"times as long": f"{ratios[form][-1]:.2f}"}
            )
    for form in ratios:
        section.at_least(f"{form}, share of the built-in gain", min(shares[form]), 0.995)
        if bound := forms[form][2]:
            section.at_most(f"{form}, times as long", geometric_mean(ratios[form]), bound)
    return section
