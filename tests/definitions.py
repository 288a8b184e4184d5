"""The built-in criteria, pair by pair on dense matrices. Nothing here uses genlouvain.

A resolution of r takes r - 1 more times the null model from each pair within a community.
"""

import math
from functools import cached_property

import numpy as np


def definition(name, G, labels, **parameters):
    """The score of labels in node order, or of each row of them, on a NetworkX graph."""
    return DEFINITIONS[name](Pairs(G, np.asarray(labels)), **parameters)


class Pairs:
    """The symbols of the definitions, as matrices that broadcast over rows of labels."""

    def __init__(self, G, labels):
        self.n, self.labels, self.directed = len(G), labels, G.is_directed()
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


def cpm(p, resolution=1, node_weights=1):
    penalty = resolution * np.outer(node_weights, node_weights)
    return over(total((p.w - penalty) * p.x), np.abs(p.w).sum())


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


def signed_modularity(p, resolution=1, asymmetric=False):
    def excess(w):
        expected = over(np.outer(w.sum(axis=1), w.sum(axis=0)), w.sum())
        return total((w - resolution * expected) * p.x)

    plus, minus, both = np.maximum(p.w, 0), np.maximum(-p.w, 0), np.abs(p.w).sum()
    return over(excess(plus), plus.sum() if asymmetric else both) - over(excess(minus), both)


def bipartite_modularity(p, side, resolution=1):
    row_to_column = np.outer(side, np.logical_not(side))
    m = p.two_m / 2
    return over(total((p.w - resolution * over(p.d_i * p.d_j, m)) * row_to_column * p.x), m)


def modularity_density(p):
    return total(p.w * (p.x - p.apart) / p.s_i)


def plogp(x):
    return x * np.log2(np.where(x > 0, x, 1))


def flow(p, teleportation):
    """How often a random walk takes each arc. Its jumps go to the tail of a random arc."""
    if not p.directed:
        w = p.w - np.diag(p.w.diagonal()) / 2
        return over(w, w.sum())
    step, jump = over(p.w, p.d_i), over(p.d_i, p.two_m).T
    walk = np.where(p.d_i > 0, (1 - teleportation) * step + teleportation * jump, jump)
    equations = np.vstack([walk.T - np.eye(p.n), np.ones(p.n)])
    visits = np.linalg.lstsq(equations, np.eye(p.n + 1)[-1], rcond=None)[0]
    return over(visits[:, None] * step, visits @ step.sum(axis=1))


def map_equation(p, markov_time=1, teleportation=0.15):
    """Each node stands for its community, so a sum over nodes is divided by the sizes."""
    F = flow(p, teleportation)
    visits = F.sum(axis=0)[:, None]
    crossing = markov_time * F * p.apart
    leaves = p.x @ crossing.sum(axis=-1)[..., None]
    enters = p.x @ crossing.sum(axis=-2)[..., None]
    index = plogp(total(crossing)) - total(plogp(enters) / p.s_i)
    modules = total((plogp(leaves + p.x @ visits) - plogp(leaves)) / p.s_i) - plogp(visits).sum()
    return index + modules


def divergence(q, p):
    def part(a, b):
        defined = (a > 1e-15) & (b > 0)
        return a * np.log(np.where(defined, over(a, b), 1))

    return np.where(q < p, -1, 1) * (part(q, p) + part(1 - q, 1 - p))


def surprise(p):
    together = over(total(p.x) - p.n, p.n * (p.n - 1))
    return p.two_m / 2 * divergence(over(total(p.w * p.x), p.two_m), together)


def significance(p):
    a = (p.w > 0) & ~np.eye(p.n, dtype=bool)
    inner = p.x @ (a * p.x).sum(axis=-1)[..., None]
    density = over(inner, p.s_i * (p.s_i - 1))
    return total((p.s_i - 1) / 2 * divergence(density, over(a.sum(), p.n * (p.n - 1))))


def planted_partition(p):
    log_factorial = np.vectorize(lambda x: math.lgamma(x + 1), otypes=[float])

    def log_choose(n, k):
        return log_factorial(n) - log_factorial(k) - log_factorial(n - k)

    m, k, loops = p.two_m / 2, p.k, p.w.diagonal() / 2
    volume, edges = p.x @ p.d_i, p.x @ (p.w * p.x).sum(axis=-1)[..., None] / 2
    groups = log_factorial(volume) - edges * np.log(2) - log_factorial(edges)
    groups += log_choose(p.s_i + volume - 1, volume) - log_factorial(p.s_i)
    m_in = total(p.w * p.x) / 2
    counts = log_choose(k + m_in - 1, m_in) + log_choose(p.n - 1, k - 1) - log_factorial(m - m_in)
    counts += (k > 1) * ((m - m_in) * np.log(np.maximum(k * (k - 1) / 2, 1)) + np.log(m + 1))
    fixed = log_factorial(p.n) + np.log(p.n) - log_factorial(p.d_i).sum()
    fixed += log_factorial(np.triu(p.w, 1)).sum() + (loops * np.log(2) + log_factorial(loops)).sum()
    return total(groups / p.s_i) + counts + fixed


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
# Those that another program specialises in. tests/criteria/test_specialised.py puts them to work.
SPECIALISED = [
    "map_equation",
    "surprise",
    "significance",
    "planted_partition",
    "signed_modularity",
    "modularity_density",
    "bipartite_modularity",
]
DEFINITIONS = {name: globals()[name] for name in NAMES + SPECIALISED}


def sign(name):
    """Times this, a higher score is better."""
    return -1 if name in ("shi_malik", "map_equation", "planted_partition") else 1


def fewest_communities(name):
    return 2 if name == "mancoridis_gansner" else 1
