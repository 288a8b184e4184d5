"""The criteria: four forms to build on, those that are built in, and their names."""

from .base import Criterion
from .lookup import CRITERIA, CriterionLike, get_criterion

__all__ = ["CRITERIA", "Criterion", "CriterionLike", "get_criterion"]
