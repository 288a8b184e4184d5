"""Draws the resolution limit: a ring of cliques under modularity, and two ways around it."""

import argparse

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np

import genlouvain as gl

CLIQUES, SIZE = 30, 5
CRITERIA = {
    "modularity": {},
    "modularity, resolution 2": {"resolution": 2},
    "cpm, resolution 0.1": {"criterion": "cpm", "resolution": 0.1},
}


def ring_layout() -> np.ndarray:
    clique, member = np.divmod(np.arange(CLIQUES * SIZE), SIZE)
    # Members 0 and 1 hold the edges to the next cliques, so they face the middle.
    offset = -0.07 * np.exp(2j * np.pi * (0.5 - member) / SIZE)
    places = np.exp(2j * np.pi * clique / CLIQUES) * (1 + offset)
    return np.column_stack([places.real, places.imag])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", nargs="?", default="resolution-limit.png", help="where to save")
    picture = parser.parse_args().picture

    comparison = gl.compare(nx.ring_of_cliques(CLIQUES, SIZE), CRITERIA)
    figure, axes = plt.subplots(1, len(CRITERIA), figsize=(12, 4.4), layout="constrained")
    comparison.plot("graphs", ax=axes, pos=ring_layout())
    figure.savefig(picture, dpi=100)
    print(f"Saved {picture}")


if __name__ == "__main__":
    main()
