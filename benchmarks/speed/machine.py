"""The parts of the speed benchmark that ask how well the machine is used."""

import cProfile
import pstats
import subprocess
import sys

import genlouvain as gl

from ..common.command import THREADS, Options, peer
from ..common.contenders import bare_pass, ours
from ..common.graphs import BENCHMARK_SET, each_graph
from ..common.report import Row, Section
from ..common.timing import race


def threads(options: Options) -> Section:
    """Two threads against one.

    Louvain on modularity. The result is the same on both.
    """
    section = Section()
    for name, ratio in _time_two_over_one(section, ["github", "lfr100k", "lfr1m"], options).items():
        if name == "lfr1m":
            section.at_least("lfr1m, times as fast on two threads", 1 / ratio, 1.6)
    return section


def busy_core(options: Options) -> Section:
    """Two threads against one while another process keeps a core busy.

    Both processes share two cores.
    """
    section = Section()
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as hog:
        try:
            ratios = _time_two_over_one(
                section, ["facebook", "github", "lfr100k", "lfr1m"], options
            )
        finally:
            hog.kill()
    if ratios:
        section.at_most("times as long on two threads, worst graph", max(ratios.values()), 1.5)
    return section


def _time_two_over_one(section: Section, names: list[str], options: Options) -> dict[str, float]:
    ratios = {}
    for name, edges in each_graph(names, options):
        graph = edges.graph()
        field = {"one": ours(graph, threads=1), "two": ours(graph, threads=2)}
        one, two = race(field, budget=5).values()
        ratios[name] = two.seconds / one.seconds
        section.rows.append(
            {"graph": name}
            | one.cells("one thread")
            | two.cells("two threads")
            | {"two over one": f"{ratios[name]:.2f}"}
        )
    return ratios


def floor(options: Options) -> Section:
    """Against one bare pass over the edges.

    The bare pass reads every neighbour's label in storage order, on one thread, and does nothing
    with it. Louvain runs on two. The phases' shares are from cProfile, over ten runs.
    """
    peer("numba")
    section = Section()
    for name, edges in each_graph(BENCHMARK_SET, options):
        graph = edges.graph()
        louvain, bare = race({"louvain": ours(graph), "bare": bare_pass(graph)}).values()
        section.rows.append(
            {"graph": name}
            | louvain.cells("Louvain")
            | {
                "ns an edge": f"{1e9 * louvain.seconds / len(edges.source):.0f}",
                "bare pass, ms": bare.milliseconds,
                "bare passes": f"{louvain.seconds / bare.seconds:.0f}",
            }
            | _shares_of_phases(graph)
        )
    return section


def _shares_of_phases(graph: gl.Graph) -> Row:
    with cProfile.Profile() as profile:
        for seed in range(10):
            gl.detect(graph, seed=seed, threads=THREADS)
    functions = pstats.Stats(profile).get_stats_profile().func_profiles
    whole = functions["detect"].cumtime
    return {
        name: f"{functions[name].cumtime / whole:.0%}" for name in ("move", "split", "contract")
    }
