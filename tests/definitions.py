"""The thirteen criteria, pair by pair on dense matrices. Nothing here uses genlouvain.

A resolution of r takes r - 1 more times the null model from each pair within a community.
"""

from functools import cached_property

import numpy as np


def definition(name, G, labels, **parameters):
    """The score of labels in node order, or of each row of them, on a NetworkX graph."""
    return DEFINITIONS[name](Pairs(G, np.asarray(labels)), **parameters)


class Pairs:
    """The symbols of the definitions, as matrices that broadcast over rows of labels."""

    def __init__(self, G, labels):
        self.n = len(G)
        position = {node: i for i, node in enumerate(G)}
        self.w = np.zeros((self.n, self.n))
        for u, v, weight in G.edges(data="weight", default=1):
            self.w[position[u], position[v]] += weight
            if not G.is_directed():
                self.w[position[v], position[u]] += weight
        largest = (self.w - np.diag(self.w.diagonal()) / 2).max()
        self.W = largest if largest > 0 else 1
        self.d_i = self.w.sum(axis=1)[:, None]
        self.d_j = self.w.sum(axis=0)[None, :]
        self.two_m = self.w.sum()
        self.x = (labels[..., :, None] == labels[..., None, :]).astype(float)
        self.apart = 1 - self.x
        self.s_i = self.x.sum(axis=-1, keepdims=True)
        self.s_j = self.x.sum(axis=-2, keepdims=True)

    @cached_property
    def k(self):
        return np.rint(total(1 / self.s_i))


def total(terms):
    return terms.sum(axis=(-2, -1))


def over(numerator, denominator):
    """A quotient that is 0 where the denominator is."""
    return numerator / np.where(denominator == 0, np.inf, denominator)


def modularity(p, resolution=1):
    return over(total((p.w - resolution * over(p.d_i * p.d_j, p.two_m)) * p.x), p.two_m)


def zahn_condorcet(p, resolution=1):
    return total(p.w * p.x + (p.W - p.w) * p.apart - (resolution - 1) * p.W * p.x)


def owsinski_zadrozny(p, resolution=1, alpha=0.5):
    agreement = (1 - alpha) * p.w * p.x + alpha * (p.W - p.w) * p.apart
    return total(agreement - (resolution - 1) * alpha * p.W * p.x)


def marcotorchino(p, resolution=1):
    a = ((p.w > 0) | np.eye(p.n, dtype=bool)).astype(float)
    a = 2 * a / (a.sum(axis=1)[:, None] + a.sum(axis=1))
    own = (a.diagonal()[:, None] + a.diagonal()) / 2
    return total(a * p.x + (own - a) * p.apart - (resolution - 1) * own * p.x)


def balanced_modularity(p, resolution=1):
    expected = over(p.d_i * p.d_j, p.two_m)
    missing = p.n**2 * p.W - p.two_m
    expected_missing = 0
    if missing > 1e-12 * p.two_m:
        expected_missing = (p.n * p.W - p.d_i) * (p.n * p.W - p.d_j) / missing
    terms = (p.w - expected) * p.x + (p.W - p.w - expected_missing) * p.apart
    null = expected + p.W - expected_missing
    return over(total(terms - (resolution - 1) * null * p.x), p.two_m)


def deviation_to_indetermination(p, resolution=1):
    null = p.d_i / p.n + p.d_j / p.n - p.two_m / p.n**2
    return over(total((p.w - resolution * null) * p.x), p.two_m)


def deviation_to_uniformity(p, resolution=1):
    return over(total((p.w - resolution * p.two_m / p.n**2) * p.x), p.two_m)


def cpm(p, resolution=1):
    return over(total((p.w - resolution) * p.x), np.abs(p.w).sum())


def goldberg(p):
    return total(p.w * p.x / p.s_i)


def profile_difference(p):
    return -total((over(2 * p.w, p.d_i + p.d_j) - p.x / p.s_i) ** 2)


def michalski_decaestecker(p):
    share = p.x / p.s_i
    return total(p.w * share + (p.W - p.w) * ((1 / p.s_i + 1 / p.s_j) / 2 - share))


def shi_malik(p):
    return total(over(p.w * p.apart, p.x @ p.d_i))


def mancoridis_gansner(p):
    within = total(p.w * p.x / (p.s_i * p.s_j))
    between = total((p.W - p.w) * p.apart / (p.s_i * p.s_j))
    return within / p.k + between / (p.k * (p.k - 1))


LINEAR = [
    "modularity",
    "zahn_condorcet",
    "owsinski_zadrozny",
    "marcotorchino",
    "balanced_modularity",
    "deviation_to_indetermination",
    "deviation_to_uniformity",
    "cpm",
]
NEED_A_COUNT = ["michalski_decaestecker", "shi_malik"]
NAMES = [*LINEAR, "goldberg", "profile_difference", *NEED_A_COUNT, "mancoridis_gansner"]
FREE = [name for name in NAMES if name not in NEED_A_COUNT]
DIRECTED = ["modularity", "cpm"]
SIGNED = ["cpm", "zahn_condorcet", "owsinski_zadrozny"]
DEFINITIONS = {name: globals()[name] for name in NAMES}


def sign(name):
    """Times this, a higher score is better."""
    return -1 if name == "shi_malik" else 1


def fewest_communities(name):
    return 2 if name == "mancoridis_gansner" else 1
