"""Reports progress: a search's pass by pass, and an analysis's run by run."""

import itertools
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Any, NamedTuple, TypeAlias

from ._support.optional import require

_PATIENCE = 2.0  # seconds, before a bar that nobody asked for appears


class ProgressEvent(NamedTuple):
    """A pass over the nodes has ended."""

    level: int  # from 1; it starts over with each Leiden iteration
    passes: int  # so far on this level
    nodes: int  # on this level
    moves: int  # in this pass


class RunEvent(NamedTuple):
    """One of the runs of `compare`, `sweep` or `consensus` has ended."""

    done: int
    total: int
    label: str  # the criterion, or the value that a sweep has reached
    seed: int


Listener: TypeAlias = Callable[[ProgressEvent], object]
Progress: TypeAlias = bool | Listener | None
RunProgress: TypeAlias = bool | Callable[[RunEvent], object] | None


@contextmanager
def listening(progress: Progress, title: str) -> Iterator[Listener | None]:
    """The function to call with each event: the user's own, one that feeds a bar, or None."""
    _check(progress)
    if callable(progress):
        yield progress
    elif progress:
        with _bar(desc=title, unit=" passes") as bar:

            def show(event: ProgressEvent) -> None:
                bar.set_postfix_str(
                    f"level {event.level}, pass {event.passes}: "
                    f"{event.moves:,} of {event.nodes:,} nodes moved",
                    refresh=False,
                )
                bar.update()

            yield show
    else:
        yield None


@contextmanager
def counting_runs(
    progress: RunProgress, title: str, total: int
) -> Iterator[Callable[[str, int], object]]:
    """The function to call with the label and the seed of each run that ends."""
    _check(progress)
    if callable(progress):
        done = itertools.count(1)
        yield lambda label, seed: progress(RunEvent(next(done), total, label, seed))
    elif progress or (progress is None and _is_watched() and find_spec("tqdm")):
        unasked = {} if progress else {"delay": _PATIENCE, "leave": False}
        with _bar(desc=title, total=total, unit=" runs", **unasked) as bar:

            def show(label: str, seed: int) -> None:
                bar.set_postfix_str(f"{label}, seed {seed}", refresh=False)
                bar.update()

            yield show
    else:
        yield lambda label, seed: None


def _check(progress: object) -> None:
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise TypeError(f"progress must be True, False, None or a function, not {progress!r}")


def _bar(**options: Any) -> Any:
    # In a notebook without ipywidgets, tqdm.auto warns before it falls back to text.
    has_widgets = _in_notebook() and find_spec("ipywidgets")
    return require("tqdm.auto" if has_widgets else "tqdm").tqdm(**options)


def _is_watched() -> bool:
    return _in_notebook() or (sys.stderr is not None and sys.stderr.isatty())


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")
