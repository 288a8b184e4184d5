"""Built-in criteria as a user would write them."""

import numpy as np

import genlouvain as gl


class LinearZahn(gl.LinearCriterion):
    def terms(self, graph):
        top, ones = graph.max_weight, np.ones(graph.n_nodes)
        constant = top * graph.n_nodes**2 - graph.total_weight
        return gl.Terms([(top * ones, ones)], edges=2 * graph.weights, constant=constant)


class IncrementalZahn(gl.IncrementalCriterion):
    def init(self, level):
        self.top = level.graph.max_weight
        self.node_sizes = level.sizes.tolist()
        self.sizes = level.sizes.tolist()

    def remove(self, node, community, links):
        self.sizes[community] -= self.node_sizes[node]

    def insert(self, node, community, links):
        self.sizes[community] += self.node_sizes[node]

    def gain(self, node, community, links):
        return 4 * links - 2 * self.top * self.node_sizes[node] * self.sizes[community]

    def score(self, graph, labels):
        together = labels[graph.sources] == labels[graph.indices]
        inside = graph.weights[together].sum() + graph.self_loops.sum()
        pairs_apart = graph.n_nodes**2 - np.square(np.bincount(labels)).sum()
        return 2 * inside + graph.max_weight * pairs_apart - graph.total_weight


class IncrementalGoldberg(gl.IncrementalCriterion):
    """Unlike Zahn-Condorcet, it depends on the `links` that `remove` and `insert` are told."""

    def init(self, level):
        self.own = np.column_stack([level.inside, level.sizes])
        self.totals = self.own.copy()

    def remove(self, node, community, links):
        self.totals[community] -= self.own[node] + (2 * links, 0)

    def insert(self, node, community, links):
        self.totals[community] += self.own[node] + (2 * links, 0)

    def gain(self, node, community, links):
        inside, size = self.totals[community]
        joined = (inside + self.own[node, 0] + 2 * links) / (size + self.own[node, 1])
        return joined - (inside / size if size else 0)

    def score(self, graph, labels):
        together = labels[graph.sources] == labels[graph.indices]
        shares = 1 / np.bincount(labels)[labels]
        return (graph.weights * together) @ shares[graph.sources] + graph.self_loops @ shares
