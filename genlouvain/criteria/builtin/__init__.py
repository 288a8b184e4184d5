"""The built-in criteria. docs/criteria.md gives their definitions and sources.

Throughout, w is the weights, d the degrees, n the number of nodes, 2m the sum of the degrees,
W the largest weight, and x is 1 for a pair in one community and 0 otherwise.
"""

from .bipartite import BipartiteModularity
from .densities import CPM, Marcotorchino, OwsinskiZadrozny, ZahnCondorcet
from .flow import MapEquation
from .null_models import (
    BalancedModularity,
    DeviationToIndetermination,
    DeviationToUniformity,
    Modularity,
    SignedModularity,
)
from .ratios import (
    Goldberg,
    MancoridisGansner,
    MichalskiDecaestecker,
    ModularityDensity,
    ProfileDifference,
    ShiMalik,
)
from .statistical import PlantedPartition, Significance, Surprise

__all__ = [
    "CPM",
    "BalancedModularity",
    "BipartiteModularity",
    "DeviationToIndetermination",
    "DeviationToUniformity",
    "Goldberg",
    "MancoridisGansner",
    "MapEquation",
    "Marcotorchino",
    "MichalskiDecaestecker",
    "Modularity",
    "ModularityDensity",
    "OwsinskiZadrozny",
    "PlantedPartition",
    "ProfileDifference",
    "ShiMalik",
    "SignedModularity",
    "Significance",
    "Surprise",
    "ZahnCondorcet",
]
