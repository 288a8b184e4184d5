"""The score of layers pair by pair, and layers to try it on. Nothing here uses genlouvain."""

from itertools import combinations

import networkx as nx
import numpy as np


def matrix(G):
    w = nx.to_numpy_array(G)
    return w if G.is_directed() else w + np.diag(w.diagonal())


def expected(w):
    return np.outer(w.sum(axis=1), w.sum(axis=0)) / (w.sum() or 1)


def marcotorchino(w):
    a = ((w > 0) | np.eye(len(w), dtype=bool)).astype(float)
    a = 2 * a / (a.sum(axis=1)[:, None] + a.sum(axis=1))
    return a, (a.diagonal()[:, None] + a.diagonal()) / 4


def indetermination(w):
    n, d = len(w), w.sum(axis=1)
    return w, d[:, None] / n + d / n - w.sum() / n**2


# Each gives a layer's edge values and null model.
TERMS = {
    "modularity": lambda w: (w, expected(w)),
    "cpm": lambda w: (w, 1),
    "deviation_to_uniformity": lambda w: (w, w.mean()),
    "deviation_to_indetermination": indetermination,
    "marcotorchino": marcotorchino,
    "signed_modularity": lambda w: (w, expected(w.clip(0)) - expected((-w).clip(0))),
}


def coupled_pairs(graphs, kind):
    """Every coupled pair of (node, layer) copies."""
    return [
        ((node, s), (node, t))
        for s, t in combinations(range(len(graphs)), 2)
        if kind == "categorical" or (kind == "ordinal" and t == s + 1)
        for node in graphs[s]
        if node in graphs[t]
    ]


def definition(graphs, labels, kind, coupling, name="modularity", resolution=1, layer_weights=1):
    """`labels` maps each (node, layer) to its community, or in shared layers each node."""
    resolutions, weights = np.broadcast_arrays(resolution, layer_weights, range(len(graphs)))[:2]
    value = total = 0
    for t, G in enumerate(graphs):
        if len(G):
            own = np.array([labels[node if kind == "shared" else (node, t)] for node in G])
            edges, null = TERMS[name](matrix(G))
            value += weights[t] * ((edges - resolutions[t] * null) * (own[:, None] == own)).sum()
            total += abs(weights[t]) * np.abs(matrix(G)).sum()
    for first, second in coupled_pairs(graphs, kind):
        value += 2 * coupling * (labels[first] == labels[second])
        total += 2 * coupling
    return value / total if total else 0


def random_layers(seed, count=6, n=9, directed=0.0, weights=(0.5, 1, 2, 3.5)):
    """With missing nodes, self-loops, nodes in any order, and layers without edges or nodes."""
    rng = np.random.default_rng(seed)
    graphs = []
    for _ in range(count):
        G = nx.DiGraph() if rng.random() < directed else nx.Graph()
        nodes = [f"v{i}" for i in rng.permutation(n) if rng.random() < 0.85]
        G.add_nodes_from(nodes if rng.random() < 0.9 else [])
        for _ in range(2 * len(G) if rng.random() < 0.85 else 0):
            G.add_edge(*rng.choice(nodes, 2).tolist(), weight=rng.choice(weights).item())
        graphs.append(G)
    return graphs


def planted_layers(n, count, seed, inside=0.35, between=0.03, groups=4):
    """An array of layers whose groups are drawn anew half way, and each copy's group."""
    rng = np.random.default_rng(seed)
    before = np.arange(n) % groups
    after = np.where(rng.random(n) < 0.4, rng.integers(groups, size=n), before)
    truth = np.array([before if 2 * t < count else after for t in range(count)])
    odds = np.where(truth[:, :, None] == truth[:, None, :], inside, between)
    upper = np.triu(rng.random((count, n, n)) < odds, 1)
    return upper | upper.transpose(0, 2, 1), truth.ravel()
