"""Reports a search's progress, pass by pass."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, TypeAlias

from ._optional import require


class ProgressEvent(NamedTuple):
    """A pass over the nodes has ended."""

    level: int  # from 1; it starts over with each Leiden iteration
    passes: int  # so far on this level
    nodes: int  # on this level
    moves: int  # in this pass


Listener: TypeAlias = Callable[[ProgressEvent], object]
Progress: TypeAlias = bool | Listener | None


@contextmanager
def listening(progress: Progress, title: str) -> Iterator[Listener | None]:
    """The function to call with each event: the user's own, one that feeds a bar, or None."""
    if progress is None or progress is False:
        yield None
    elif callable(progress):
        yield progress
    elif progress is True:
        with require("tqdm.auto").tqdm(desc=title, unit=" passes") as bar:

            def show(event: ProgressEvent) -> None:
                bar.set_postfix_str(
                    f"level {event.level}, pass {event.passes}: "
                    f"{event.moves:,} of {event.nodes:,} nodes moved",
                    refresh=False,
                )
                bar.update()

            yield show
    else:
        raise TypeError(f"progress must be True, False, None or a function, not {progress!r}")
