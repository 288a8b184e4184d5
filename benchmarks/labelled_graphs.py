"""Which criteria recover a graph's known classes better than modularity does?

For each NAME, FOLDER holds NAME.edges.gz (two ids from 0 a line) and NAME.labels.gz (line i is
node i's class).
"""

import argparse
import random
import statistics
import time
from pathlib import Path

import igraph as ig
import numpy as np
from sklearn.metrics import adjusted_mutual_info_score

import genlouvain as gl

COLUMNS = ["communities", "singletons", "modularity", "stability", "ami", "ari"]


def igraph_leiden_ami(edges: np.ndarray, classes: np.ndarray) -> float:
    """The mean of five runs on modularity."""
    graph = ig.Graph(len(classes), edges.tolist())
    random.seed(0)
    runs = [graph.community_leiden("modularity").membership for _ in range(5)]
    return statistics.fmean(adjusted_mutual_info_score(classes, labels) for labels in runs)


def report(folder: Path, name: str, method: str) -> None:
    edges = np.loadtxt(folder / f"{name}.edges.gz", dtype=np.int64)
    classes = np.loadtxt(folder / f"{name}.labels.gz", dtype=np.int64)
    graph = gl.Graph.from_edges(*edges.T, n_nodes=len(classes))
    n_classes = len(np.unique(classes))

    start = time.perf_counter()
    table = gl.compare(graph, truth=classes, method=method).table
    seconds = time.perf_counter() - start
    print(f"\n## {name}: {graph.n_nodes:,} nodes, {graph.n_edges:,} edges, {n_classes} classes")
    print(f"\ngl.compare took {seconds:.1f} s\n{table[COLUMNS].round(3).to_string()}\n")
    better = table.index[table["ami"] > table.loc["modularity", "ami"]]
    print(f"Above modularity's AMI: {', '.join(better) or 'none'}")
    print(f"igraph's Leiden: {igraph_leiden_ami(edges, classes):.3f}")

    print("\nThe best AMI of a sweep, which takes knowing the classes:")
    for criterion in ["modularity", "owsinski_zadrozny", "cpm"]:
        swept = gl.sweep(graph, criterion, truth=classes, method=method)
        ami = swept.table["ami"]
        print(f"  {criterion}: {ami.max():.3f} at {swept.parameter} {ami.idxmax():g}")

    fixed = ["modularity", "shi_malik", "michalski_decaestecker"]
    table = gl.compare(graph, fixed, classes, n_communities=n_classes, method=method).table
    print(f"\nWith n_communities={n_classes}:\n{table[COLUMNS].round(3).to_string()}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("names", nargs="*", default=["email", "lastfm"], metavar="NAME")
    parser.add_argument("--method", default="louvain", choices=["louvain", "leiden", "ensemble"])
    arguments = parser.parse_args()
    for name in arguments.names:
        for file in (f"{name}.edges.gz", f"{name}.labels.gz"):
            if not (arguments.folder / file).is_file():
                parser.error(f"there is no {file} in {arguments.folder}")
    for name in arguments.names:
        report(arguments.folder, name, arguments.method)


if __name__ == "__main__":
    main()
