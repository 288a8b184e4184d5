"""What `compare`, `sweep` and `consensus` share: several settings, each run with several seeds."""

import inspect
import numbers
import time
from collections.abc import Generator, Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._support.checks import integer
from .._support.executors import ExecutorLike, execute
from ..criteria.base import Criterion
from ..detection import detect
from ..graph import Graph, as_graph
from ..progress import RunProgress, counting_runs
from ..results.partition import LevelRecord, Partition

_OPTIONS = inspect.signature(detect).parameters.keys() - {"graph", "criterion", "seed", "progress"}


@dataclass(frozen=True)
class Setting:
    """All the arguments of `detect` but the graph and the seed."""

    label: str
    criterion: Criterion
    options: Mapping[str, Any]

    def __post_init__(self) -> None:
        if "seed" in self.options:
            raise TypeError("pass seeds, not seed: how many to run, or a list such as seeds=[7]")
        for name in self.options:
            if name not in _OPTIONS:
                known = ", ".join(sorted(_OPTIONS))
                raise TypeError(f"unknown argument {name!r}; those passed on to detect are {known}")

    def view(self, graph: Graph) -> Graph:
        """The graph as this setting's runs see it."""
        return as_graph(graph, self.options.get("weight", "weight"))


class Trial(NamedTuple):
    """One setting's runs."""

    runs: list[Partition]  # in the order of the seeds
    ranking: list[int]  # places in `runs`, from the best score to the worst
    seconds: float  # of a mean run

    @property
    def best(self) -> Partition:
        return self.runs[self.ranking[0]]


def read_seeds(seeds: int | Iterable[int], least: int = 1) -> list[int]:
    if isinstance(seeds, numbers.Integral) or not isinstance(seeds, Iterable):
        return list(range(integer("seeds", seeds, least)))
    chosen = [integer("each of seeds", seed) for seed in seeds]
    if len(chosen) < least:
        raise ValueError(f"seeds must hold at least {least}, not {len(chosen)}")
    if len(set(chosen)) < len(chosen):
        raise ValueError("seeds holds one seed twice, which only repeats a run; make them differ")
    return chosen


def read_graph(graph: Any, weight: Any) -> Graph:
    converted = as_graph(graph, weight)
    if converted.n_nodes == 0:
        raise ValueError("the graph has no nodes, so there is nothing to analyse")
    return converted


def run_trials(
    graph: Graph,
    settings: Sequence[Setting],
    seeds: Sequence[int],
    executor: ExecutorLike,
    progress: RunProgress,
    title: str,
) -> Generator[Trial, None, None]:
    """One setting's trial at a time, so that a caller need not hold every run at once."""
    # An executor's workers already fill the cores.
    defaults = {} if executor is None else {"threads": 1}
    tasks = [
        partial(_timed_run, setting.criterion, {**defaults, **setting.options, "seed": seed})
        for setting in settings
        for seed in seeds
    ]
    with (
        closing(execute(tasks, graph, executor)) as results,
        counting_runs(progress, title, len(tasks)) as count_run,
    ):
        for setting in settings:
            runs, seconds = [], 0.0
            for seed in seeds:
                records, elapsed = next(results)
                levels = [LevelRecord(*fields) for fields in records]
                runs.append(Partition(setting.view(graph), setting.criterion.name, levels))
                seconds += elapsed
                count_run(setting.label, seed)
            sign = 1 if setting.criterion.minimised else -1
            ranking = np.argsort([sign * run.score for run in runs], kind="stable").tolist()
            yield Trial(runs, ranking, seconds / len(seeds))


def _timed_run(
    criterion: Criterion, options: Mapping[str, Any], graph: Graph
) -> tuple[list[tuple[Any, ...]], float]:
    """Returns records, because a `Partition` would carry the graph back from a worker."""
    start = time.perf_counter()
    found = detect(graph, criterion, **options)
    return found.records(), time.perf_counter() - start
