"""What `compare`, `sweep` and `consensus` share: several settings, each run with several seeds."""

import time
from collections.abc import Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._support.executors import ExecutorLike, execute
from .._support.types import Ids
from ..criteria.base import Criterion
from ..detection import detect, score
from ..layers import Layers
from ..progress import RunProgress, counting_runs
from ..results.partition import Partition
from .sources import Source, graph_of


@dataclass(frozen=True)
class Setting:
    """All the arguments of `detect` but the seed."""

    label: str
    source: Source
    criterion: Criterion
    options: Mapping[str, Any]
    coupling: float | None = None  # in place of the layers' own, so that they are sent only once

    @property
    def searched(self) -> Source:
        return _coupled(self.source, self.coupling)

    def score(self, labels: Ids) -> float:
        options = {
            name: self.options[name] for name in ("resolution", "threads") if name in self.options
        }
        return score(self.searched, labels, self.criterion, **options)


class Trial(NamedTuple):
    """One setting's runs."""

    setting: Setting
    runs: list[Partition]  # in the order of the seeds
    ranking: list[int]  # places in `runs`, from the best score to the worst
    seconds: float  # of a mean run

    @property
    def best(self) -> Partition:
        return self.runs[self.ranking[0]]


def run_trials(
    settings: Sequence[Setting],
    seeds: Sequence[int],
    executor: ExecutorLike,
    progress: RunProgress,
    title: str,
) -> Generator[Trial, None, None]:
    """One setting's trial at a time, so that a caller need not hold every run at once."""
    sources = tuple({id(setting.source): setting.source for setting in settings}.values())
    places = {id(source): place for place, source in enumerate(sources)}
    # An executor's workers already fill the cores.
    defaults = {} if executor is None else {"threads": 1}
    tasks = [
        partial(
            _timed_run,
            places[id(setting.source)],
            setting.coupling,
            setting.criterion,
            {**defaults, **setting.options, "seed": seed},
        )
        for setting in settings
        for seed in seeds
    ]
    with (
        counting_runs(progress, title, len(tasks)) as count_run,
        closing(execute(tasks, sources, executor)) as results,
    ):
        for setting in settings:
            runs, seconds, searched = [], 0.0, setting.searched
            for seed in seeds:
                kind, state, elapsed = next(results)
                runs.append(_restored(kind, state, searched))
                seconds += elapsed
                count_run(setting.label, seed)
            sign = 1 if setting.criterion.minimised else -1
            ranking = np.argsort([sign * run.score for run in runs], kind="stable").tolist()
            yield Trial(setting, runs, ranking, seconds / len(seeds))


def _timed_run(
    place: int,
    coupling: float | None,
    criterion: Criterion,
    options: Mapping[str, Any],
    sources: Sequence[Source],
) -> tuple[type[Partition], dict[str, Any], float]:
    """Returns all of the result but its source, which need not travel back from a worker."""
    start = time.perf_counter()
    found = detect(_coupled(sources[place], coupling), criterion, **options)
    elapsed = time.perf_counter() - start
    return type(found), found.__getstate__() | dict.fromkeys(_held(sources[place])), elapsed


def _coupled(source: Source, coupling: float | None) -> Source:
    if coupling is None:
        return source
    if not isinstance(source, Layers):
        raise ValueError("coupling is for a gl.Layers, not for one graph; leave it out")
    return source.with_coupling(coupling)


def _restored(kind: type[Partition], state: dict[str, Any], source: Source) -> Partition:
    found = kind.__new__(kind)
    found.__setstate__(state | _held(source))
    return found


def _held(source: Source) -> dict[str, Any]:
    """The entries of a result's state that hold its source."""
    return {"graph": graph_of(source)} | ({"layers": source} if isinstance(source, Layers) else {})
