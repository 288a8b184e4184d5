"""The igraph adapter. Importing it adds the method `igraph.Graph.community_generic`.

>>> import igraph as ig, genlouvain_ig
>>> ig.Graph.Famous("Zachary").community_generic("modularity", method="ensemble", seed=0).sizes()
[11, 5, 12, 6]
"""

import igraph

from .clustering import community_generic

igraph.Graph.community_generic = community_generic

__all__ = ["community_generic"]
