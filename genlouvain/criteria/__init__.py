"""The criteria: three kinds to build on, the thirteen built in, and their names."""

import difflib
from typing import TypeAlias

from . import builtin
from .base import Criterion

CriterionLike: TypeAlias = str | Criterion

_BY_CODE: dict[str, type[Criterion]] = {
    "ng": builtin.Modularity,
    "zc": builtin.ZahnCondorcet,
    "oz": builtin.OwsinskiZadrozny,
    "wc": builtin.Marcotorchino,
    "bm": builtin.BalancedModularity,
    "di": builtin.DeviationToIndetermination,
    "du": builtin.DeviationToUniformity,
    "cpm": builtin.CPM,
    "g": builtin.Goldberg,
    "pd": builtin.ProfileDifference,
    "md": builtin.MichalskiDecaestecker,
    "sm": builtin.ShiMalik,
    "mg": builtin.MancoridisGansner,
}
_BY_NAME = {kind.name: kind for kind in _BY_CODE.values()}

CRITERIA = tuple(_BY_NAME)
"""The names of the built-in criteria."""


def get_criterion(criterion: CriterionLike) -> Criterion:
    """The criterion with this name or code, in any letter case; an object is returned as it is."""
    if isinstance(criterion, Criterion):
        return criterion
    if isinstance(criterion, type) and issubclass(criterion, Criterion):
        raise TypeError(f"criterion is a class; pass an instance, as in {criterion.__name__}()")
    if not isinstance(criterion, str):
        raise TypeError(
            f"criterion must be a name or a gl.Criterion, not {criterion!r}; to use a function "
            "of each community, wrap it with gl.SeparableCriterion.from_function"
        )
    key = criterion.lower().replace("-", "_")
    if kind := _BY_NAME.get(key) or _BY_CODE.get(key):
        return kind()
    guess = "".join(
        f" Did you mean {name!r}?" for name in difflib.get_close_matches(key, CRITERIA, 1)
    )
    known = ", ".join(f"{kind.name} ({code})" for code, kind in _BY_CODE.items())
    raise ValueError(f"unknown criterion {criterion!r}.{guess} The criteria are: {known}")
