"""Compares this build's times and scores with another's. The two take turns, in two processes."""

import argparse
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import genlouvain as gl

from ..common.command import Options, folder, keep_to_two_cores
from ..common.contenders import until
from ..common.criteria import (
    add_criteria_option,
    is_defined,
    keywords_for,
    needs_count,
    resolution_for,
)
from ..common.graphs import add_graph_options, each_graph
from ..common.report import Ratio, Row, Section
from ..common.timing import add_pace_options, paced_race
from .build import Build

GRAPHS = ["arxiv", "pgp", "facebook", "grid3d", "lfr100k"]
METHODS = ["louvain", "leiden", "fixed", "ensemble"]
SCORES = """Lead in score, as a share of the other's gain over singletons, or of its score with a
fixed number of communities. Positive is better, and "same" means the same labels for every seed."""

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


def compare(this: Build, other: Build, scratch: Path, options: Options) -> None:
    times: dict[str, Row] = defaultdict(dict)
    scores: dict[str, Row] = defaultdict(dict)
    criteria = [name for name in options.criteria if name in other.criteria]
    for name, edges in each_graph(GRAPHS, options):
        graph, file = edges.graph(), scratch / f"{name}.npz"
        edges.save(file)
        for case, keywords in cases(graph, criteria, options):
            field = {
                "this": this.contender(file, keywords),
                "other": other.contender(file, keywords),
            }
            own, its = paced_race(field, options).values()
            same = all(a == b for a, b in zip(this.digests, other.digests, strict=False))
            times[case][name] = Ratio(own.seconds / its.seconds)
            scores[case][name] = "same" if same else lead(graph, keywords, own.score, its.score)
            print(f"{name}, {case}: {own} against {its}", flush=True)

    print("\nThis build's time over the other's.\n")
    print(Section.by_name("case", times).with_row_means().with_means().table())
    print(f"\n{SCORES}\n")
    print(Section.by_name("case", scores).table())


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.builds", description=__doc__)
    parser.add_argument("other", type=folder, help="the folder that holds its built `genlouvain`")
    parser.add_argument(
        "--methods",
        nargs="+",
        choices=METHODS,
        default=METHODS,
        help="fixed: Louvain with n_communities, for modularity and the criteria that need it",
    )
    parser.add_argument(
        "--time-limits",
        nargs="+",
        type=float,
        default=[0.5],
        metavar="SECONDS",
        help="of the ensemble (0.5)",
    )
    add_graph_options(parser)
    add_criteria_option(parser)
    add_pace_options(parser, repeats=5, budget=1)
    parser.set_defaults(shrink=1)
    options = parser.parse_args()
    keep_to_two_cores()
    with (
        closing(Build(Path(gl.__file__).parents[1])) as this,
        closing(Build(options.other)) as other,
        tempfile.TemporaryDirectory() as scratch,
    ):
        compare(this, other, Path(scratch), options)


if __name__ == "__main__":
    main()
