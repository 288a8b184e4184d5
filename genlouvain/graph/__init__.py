"""`Graph`, and every reader of edges, matrices, weights and labels."""

from .graph import Graph, WeightsAsGiven, as_graph

__all__ = ["Graph", "WeightsAsGiven", "as_graph"]
