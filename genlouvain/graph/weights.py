"""Reads edge weights as people really hold them, and names the edge of a bad one."""

import difflib
import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from typing import Any

import numpy as np

from .. import _csr
from .._support.checks import warn
from .._support.types import Floats

# NumPy turns these into floats without complaint.
_NOT_REAL = (np.complexfloating, np.datetime64, np.timedelta64)


def read_weights(values: Any, count: int, edge_name: Callable[[int], str]) -> Floats:
    """`count` finite doubles. An array of them already is returned as it is."""
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise TypeError(f"weights must be a sequence with a number for each edge, not {values!r}")
    if np.ma.is_masked(values):
        values = values.tolist()  # type: ignore[attr-defined]
    if hasattr(values, "__array__"):
        values = np.asarray(values)
        if values.ndim != 1:
            raise ValueError(f"weights must be one-dimensional, not of shape {values.shape}")
    elif not isinstance(values, list):
        values = list(values)
    if len(values) != count:
        raise ValueError(f"there are {len(values)} weights for {count} edges; give one for each")

    if isinstance(values, list):
        weights = _csr.plain_floats(values)
        if weights is not None:
            return weights
    elif values.dtype.kind in "biuf":
        with np.errstate(over="ignore"):
            weights = np.require(values, np.float64, ["C", "A"])
        if count == 0 or (math.isfinite(weights.min()) and math.isfinite(weights.max())):
            return weights
        edge = int(np.argmin(np.isfinite(weights)))
        _read_weight(weights[edge].item(), edge, edge_name)
    return np.fromiter(
        (_read_weight(value, edge, edge_name) for edge, value in enumerate(values)), float, count
    )


def _read_weight(value: Any, edge: int, edge_name: Callable[[int], str]) -> float:
    if isinstance(value, np.str_):
        value = str(value)
    try:
        if isinstance(value, _NOT_REAL):
            raise TypeError
        weight = float(value)
    except TypeError:
        raise TypeError(
            f"edge {edge_name(edge)} has weight {value!r}, which is not a real number; "
            "correct it, or leave the weights out"
        ) from None
    except ValueError:
        cure = "write it with a decimal point and no comma" if "," in str(value) else "correct it"
        raise ValueError(
            f"edge {edge_name(edge)} has weight {value!r}, which does not read as a number; "
            f"{cure}, or leave the weights out"
        ) from None
    except OverflowError:
        weight = math.inf
    if not math.isfinite(weight):
        raise ValueError(
            f"edge {edge_name(edge)} has weight {weight}, which is not finite; "
            "correct or remove it, or leave the weights out"
        )
    return weight


def warn_of_missing_weight(name: Hashable, existing: Iterable[Hashable]) -> None:
    names = sorted({repr(other) for other in existing})
    close = difflib.get_close_matches(repr(name), names, n=1)
    advice = f"The edges have {', '.join(names)}." if names else "The edges have no attributes."
    if close:
        advice += f" Did you mean {close[0]}?"
    warn(f"no edge has the attribute {name!r}, so every weight is 1. {advice}")
