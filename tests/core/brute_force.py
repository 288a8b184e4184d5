"""Small connected graphs, and every partition of one into connected communities."""

from itertools import combinations

import networkx as nx
import numpy as np


def small_connected_graph(seed, most_nodes=9):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(4, most_nodes + 1))
    G = nx.random_labeled_tree(n, seed=seed)
    density = rng.uniform(0, 0.5)
    G.add_edges_from(pair for pair in combinations(range(n), 2) if rng.random() < density)
    return G


def connected_partitions(G):
    """One row of labels a partition, for a graph whose nodes are 0 to n - 1."""
    n = len(G)
    labels = np.zeros((1, 1), int)
    for _ in range(n - 1):
        rows, next_label = np.nonzero(np.arange(n) <= labels.max(axis=1, keepdims=True) + 1)
        labels = np.column_stack([labels[rows], next_label])
    together = labels[:, :, None] == labels[:, None, :]
    steps = (nx.to_numpy_array(G, range(n)) + np.eye(n)) * together
    reached = np.linalg.matrix_power(steps, n) > 0
    return labels[(reached == together).all(axis=(1, 2))]
