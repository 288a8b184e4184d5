"""Times contenders side by side."""

import gc
import time
from collections.abc import Callable, Mapping
from statistics import fmean, median
from typing import Any, NamedTuple

_MOST_CALLS = 15
# OpenMP threads spin for some milliseconds after a call, on cores that the next contender needs.
_PAUSE = 0.03


class Contender(NamedTuple):
    """`run` takes a seed and is timed; `score` takes what it returned and is not."""

    run: Callable[[int], Any]
    score: Callable[[Any], float]


class Timing(NamedTuple):
    seconds: float  # the median
    score: float  # the mean

    @property
    def milliseconds(self) -> str:
        ms = 1000 * self.seconds
        return f"{ms:,.0f}" if ms >= 100 else f"{ms:.3g}"

    def cells(self, name: str) -> dict[str, str]:
        return {f"{name}, ms": self.milliseconds, f"{name}, score": format_score(self.score)}


def format_score(score: float) -> str:
    return f"{score:.5f}" if abs(score) < 100 else f"{score:,.1f}"


def race(
    contenders: Mapping[str, Contender], budget: float = 3, batch: int = 1
) -> dict[str, Timing]:
    """Call each in turn, round after round, until it has had 15 calls or `budget` seconds.

    A call that is too short to time alone is made `batch` times over.
    """
    seconds: dict[str, list[float]] = {name: [] for name in contenders}
    scores: dict[str, list[float]] = {name: [] for name in contenders}
    # Frozen, one library's graph of Python objects does not slow another's collections.
    gc.collect()
    gc.freeze()
    for turn in range(_MOST_CALLS):
        for name, contender in contenders.items():
            if turn and batch * sum(seconds[name]) >= budget:
                continue
            time.sleep(_PAUSE)
            start = time.perf_counter()
            results = [contender.run(turn * batch + call) for call in range(batch)]
            seconds[name].append((time.perf_counter() - start) / batch)
            scores[name] += map(contender.score, results)
            del results
    gc.unfreeze()
    return {name: Timing(median(seconds[name]), fmean(scores[name])) for name in contenders}
