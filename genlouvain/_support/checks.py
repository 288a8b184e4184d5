"""Checks of scalar arguments, whose messages name the argument and what it takes."""

import math
import numbers
import operator
import random
import sys
import warnings
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np

Seed: TypeAlias = int | random.Random | np.random.Generator | np.random.RandomState | None

_LIBRARIES = {"genlouvain", "genlouvain_nx", "genlouvain_ig", "networkx", "contextlib"}


class UnsupportedGraphError(ValueError):
    """The graph is sound, but the criterion is not defined on it."""


class LimitsNotMetError(ValueError):
    """The search found no partition within the limits, though they might be met."""


def integer(name: str, value: Any, least: int | None = None, most: int | None = None) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    number = operator.index(value)
    if least is not None and most is not None and not least <= number <= most:
        raise ValueError(f"{name} must be from {least} to {most}, not {number}")
    if least is not None and number < least:
        raise ValueError(f"{name} must be at least {least}, not {number}")
    return number


def real(name: str, value: Any, least: float = -math.inf) -> float:
    if not isinstance(value, float | int | numbers.Real | Decimal):
        raise TypeError(f"{name} must be a number, not {value!r}")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number) or number < least:
        bound = f" of at least {least:g}" if math.isfinite(least) else ""
        raise ValueError(f"{name} must be a finite number{bound}, not {value!r}")
    return number


def check_total(what: str, total: float) -> None:
    """Refuse a sum so near the ends of a double's range that arithmetic on it would leave it."""
    if total != 0 and not 1e-290 < total < 1e290:
        raise ValueError(
            f"{what} add up to {total:g}, which is too extreme for double precision; multiply "
            "them all by one factor"
        )


def draw_seed(seed: Any) -> int:
    """The core's seed, drawn with `.random()`: the one method that every generator has."""
    if seed is None:
        seed = random
    elif isinstance(seed, int | np.integer):
        seed = random.Random(int(seed))
    elif not callable(getattr(seed, "random", None)):
        raise TypeError(
            f"seed must be None, an integer, a random.Random or a NumPy generator, not {seed!r}"
        )
    return int(seed.random() * 2**53)


def warn(message: str) -> None:
    """Warn at the user's own line, however many calls lie between."""
    frame, depth = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _LIBRARIES:
        frame, depth = frame.f_back, depth + 1
    warnings.warn(message, stacklevel=depth)
