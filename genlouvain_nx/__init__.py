"""The NetworkX backend: `nx.community.louvain_communities(G, backend="genlouvain")`.

NetworkX finds it through entry points, and imports `info` whenever it is imported itself, so
this package must load nothing.
"""
