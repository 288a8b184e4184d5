"""The compiled core. Its sources are in the top-level folder of the same name."""

from .engine import (
    MAX_MASSES,
    OPENMP_VERSION,
    Engine,
    Goal,
    Level,
    compose,
    default_threads,
    let_helpers_retire,
    release_threads,
    renumber,
)

__all__ = [
    "MAX_MASSES",
    "OPENMP_VERSION",
    "Engine",
    "Goal",
    "Level",
    "compose",
    "default_threads",
    "let_helpers_retire",
    "release_threads",
    "renumber",
]
