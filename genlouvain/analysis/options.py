"""The arguments that an analysis hands on to `detect`, and the lists that it loops over."""

import inspect
import itertools
import numbers
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeVar

from .._support.checks import integer
from ..detection import detect

Item = TypeVar("Item")

_MOST_RUNS = 1_000_000  # which turns an endless iterator into an error
_KEYWORDS = {
    name
    for name, parameter in inspect.signature(detect).parameters.items()
    if parameter.kind is parameter.KEYWORD_ONLY
}


def read_options(options: Mapping[str, Any], without: Iterable[str] = ()) -> dict[str, Any]:
    """Options that `detect` knows, in forms that can be read more than once."""
    known = _KEYWORDS.difference(without)
    for name in options:
        if name not in known:
            raise TypeError(
                f"unknown argument {name!r}; those passed on to detect are "
                + ", ".join(sorted(known))
            )
    return {
        name: list(value) if isinstance(value, Iterator) else value
        for name, value in options.items()
    }


def read_seeds(seeds: int | Iterable[int], least: int = 1) -> list[int]:
    if isinstance(seeds, numbers.Integral) or not isinstance(seeds, Iterable):
        seeds = range(integer("seeds", seeds, least))
    chosen = [integer("each of seeds", seed) for seed in listed("seeds", seeds)]
    if len(chosen) < least:
        raise ValueError(f"seeds must hold at least {least}, not {len(chosen)}")
    if len(set(chosen)) < len(chosen):
        raise ValueError("seeds holds one seed twice, which only repeats a run; make them differ")
    return chosen


def listed(name: str, items: Iterable[Item]) -> list[Item]:
    first = list(itertools.islice(items, _MOST_RUNS + 1))
    if len(first) > _MOST_RUNS:
        raise ValueError(f"{name} asks for more than {_MOST_RUNS:,} runs; ask for fewer")
    return first
