"""The parts of the speed benchmark that ask how well the cores are used."""

import subprocess
import sys
import time

import genlouvain as gl
from genlouvain import _core

from ..common.command import THREADS, Missing, Options
from ..common.contenders import ours
from ..common.graphs import each_graph
from ..common.report import Ratio, Row, Section
from ..common.timing import paced_race


def serial(options: Options) -> Section:
    """Time that no second thread can share.

    Louvain on modularity, from timers in the core. For each phase, its serial time and in brackets
    all its time, both as shares of the whole call. What lies outside the phases counts as serial.
    """
    if not hasattr(_core, "phase_times"):
        raise Missing("this build has no timers")
    section = Section()
    for name, edges in each_graph(["lfr100k", "neighbours-shuffled", "lfr1m"], options):
        graph = edges.graph()
        gl.detect(graph, seed=0)  # the graph keeps what the first call works out about it
        for count in (1, THREADS):
            shares = _shares_of_phases(graph, count, options)
            section.rows.append({"graph": name, "threads": count} | shares)
    return section


def _shares_of_phases(graph: gl.Graph, threads: int, options: Options) -> Row:
    _core.phase_times()  # starts them again
    start = time.perf_counter()
    for seed in range(options.repeats):
        gl.detect(graph, seed=seed, threads=threads)
        whole = time.perf_counter() - start
        if whole >= options.budget:
            break
    phases = {name: times for name, times in _core.phase_times().items() if times[0]}
    in_phases, shared = map(sum, zip(*phases.values(), strict=True))
    cells = {
        name: f"{(seconds - parallel) / whole:.1%} ({seconds / whole:.0%})"
        for name, (seconds, parallel) in phases.items()
    }
    return {
        "serial": f"{1 - shared / whole:.1%}",
        **cells,
        "outside": f"{1 - in_phases / whole:.1%}",
    }


def threads(options: Options) -> Section:
    """Two threads against one.

    Louvain on modularity: how many times as fast it is on two threads, with two cores to itself
    and while another process keeps one of them busy.
    """
    section = Section()
    for name, edges in each_graph(["facebook", "github", "grid3d", "lfr100k", "lfr1m"], options):
        graph = edges.graph()
        idle = _speed_up(graph, options)
        with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as hog:
            try:
                busy = _speed_up(graph, options)
            finally:
                hog.kill()
        section.rows.append({"graph": name, "both cores free": idle, "one core busy": busy})
    return section.with_means()


def _speed_up(graph: gl.Graph, options: Options) -> Ratio:
    field = {"one": ours(graph, threads=1), "two": ours(graph, threads=2)}
    one, two = paced_race(field, options).values()
    return Ratio(one.seconds / two.seconds)
