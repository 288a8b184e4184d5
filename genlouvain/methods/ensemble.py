"""An ensemble search, after Ovelgönne and Geyer-Schulz's core groups (2013).

Nodes that several good partitions keep together very probably belong together. Contracting
them leaves a far smaller graph, on which a search is both quicker and less easily trapped.
"""

import math
import time
from collections import deque
from collections.abc import Generator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import dataclass

from .._support.types import Ids
from .search import Step
from .strategy import Strategy

_FRESH = 4  # searches from scratch on each graph
_REDUCTIONS = 3
_ELITE = 6

Result = list[Step]


class _OutOfTime(Exception):
    pass


def ensemble(
    strategy: Strategy, start: Ids | None, rounds: int | None, time_limit: float | None
) -> Result:
    """Each round breeds one partition from scratch, and then one from the best so far."""
    if rounds is None:
        # More where they are cheap, unless the graph is so small that it needs no more.
        rounds = max(12, min(36, 3_000_000 // (strategy.level.entries + 1), strategy.level.n // 8))
    breeder = _Breeder(math.inf if time_limit is None else time.monotonic() + time_limit)
    elite = [strategy.leiden(start, 2)]
    with suppress(_OutOfTime), closing(breeder.newcomers(strategy, rounds)) as newcomers:
        for newcomer in newcomers:
            elite.append(newcomer)
            elite.append(breeder.combine(strategy, elite))
            elite = _best(elite, _ELITE)
    return _best(elite, 1)[0]


def _best(results: list[Result], count: int) -> list[Result]:
    return sorted(results, key=lambda steps: -steps[-1].value)[:count]


@dataclass
class _Breeder:
    deadline: float

    def newcomers(self, strategy: Strategy, rounds: int) -> Generator[Result, None, None]:
        """Rounds do not depend on each other, so each may have a thread of its own."""
        threads = strategy.search.threads if strategy.search.problem.objective.concurrent else 1
        parent = strategy.fork()  # so that seeds do not depend on how far ahead threads run
        if threads == 1 or strategy.level.entries < 2_000:
            yield from (self.breed(parent.fork()) for _ in range(rounds))
            return
        running: deque[tuple[Strategy, Future[Result]]] = deque()
        with ThreadPoolExecutor(threads) as pool:
            try:
                for done in range(rounds):
                    while len(running) < min(threads, rounds - done):
                        fork = parent.fork()
                        running.append((fork, pool.submit(self.breed, fork)))
                    result = running[0][1].result()
                    running.popleft()
                    yield result
            finally:
                for fork, _ in running:
                    fork.search.engine.cancel()

    def breed(self, strategy: Strategy) -> Result:
        return self.combine(strategy, [self.leiden(strategy, None, 1) for _ in range(_FRESH)])

    def combine(self, strategy: Strategy, pool: list[Result]) -> Result:
        """Search what the pool disagrees on, a few times over, then refine on the full graph."""
        size = strategy.level.n
        for _ in range(_REDUCTIONS):
            reduced = strategy.where_agreed([steps[-1].labels for steps in pool])
            if reduced.level.n >= size:
                break
            size = reduced.level.n
            champion = self.leiden(reduced, _best(pool, 1)[0], 1)
            rivals = [self.leiden(reduced, None, 2) for _ in range(_FRESH)]
            pool = _best([champion, *rivals], 3)
        return self.leiden(strategy, _best(pool, 1)[0], 2)

    def leiden(self, strategy: Strategy, start: Result | None, n_iterations: int) -> Result:
        if time.monotonic() >= self.deadline:
            raise _OutOfTime
        if start is None:
            return strategy.leiden(None, n_iterations)
        return strategy.iterate(start, n_iterations)
