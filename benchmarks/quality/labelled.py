"""Which criteria recover a graph's known classes better than modularity does?

For each NAME, FOLDER holds NAME.edges.gz (two ids from 0 a line) and NAME.labels.gz (line i is
node i's class).
"""

import argparse
import random
import time
from pathlib import Path
from typing import Any

import igraph as ig
import numpy as np
import pandas as pd
from sklearn.metrics import adjusted_mutual_info_score

import genlouvain as gl

COLUMNS = ["communities", "singletons", "modularity", "stability", "ami", "ari"]
RUNS = 20


def igraph_leiden_ami(edges: np.ndarray, classes: np.ndarray) -> list[float]:
    graph = ig.Graph(len(classes), edges.tolist())
    random.seed(0)
    runs = [graph.community_leiden("modularity").membership for _ in range(RUNS)]
    return [adjusted_mutual_info_score(classes, labels) for labels in runs]


def ami_by_seed(graph: gl.Graph, classes: np.ndarray, **options: Any) -> pd.DataFrame:
    """A row for each seed and a column for each criterion."""
    runs = [gl.compare(graph, truth=classes, seeds=[seed], **options) for seed in range(RUNS)]
    return pd.DataFrame([run.table["ami"] for run in runs])


def print_means(title: str, ami: pd.DataFrame) -> None:
    """One run's AMI varies by more than the best criteria differ, so a lead must beat the noise."""
    mean, error = ami.mean(), ami.sem()
    is_ahead = mean - mean["modularity"] > 2 * np.hypot(error, error["modularity"])
    print(f"\n{title}, AMI over {RUNS} seeds:")
    print(pd.DataFrame({"mean": mean, "standard error": error}).round(3).to_string())
    print(f"Above modularity's AMI: {', '.join(mean.index[is_ahead]) or 'none'}")


def report(folder: Path, name: str, method: str) -> None:
    edges = np.loadtxt(folder / f"{name}.edges.gz", dtype=np.int64)
    classes = np.loadtxt(folder / f"{name}.labels.gz", dtype=np.int64)
    graph = gl.Graph.from_edges(*edges.T, n_nodes=len(classes))
    n_classes = len(np.unique(classes))

    start = time.perf_counter()
    table = gl.compare(graph, truth=classes, method=method).table
    seconds = time.perf_counter() - start
    print(f"\n## {name}: {graph.n_nodes:,} nodes, {graph.n_edges:,} edges, {n_classes} classes")
    print(f"\ngl.compare took {seconds:.1f} s\n{table[COLUMNS].round(3).to_string()}")

    defaults = ami_by_seed(graph, classes, method=method)
    print_means("At the defaults", defaults.assign(igraph_leiden=igraph_leiden_ami(edges, classes)))
    fixed = ["modularity", "shi_malik", "michalski_decaestecker"]
    told = ami_by_seed(graph, classes, criteria=fixed, n_communities=n_classes, method=method)
    print_means(f"With n_communities={n_classes}", told)

    print("\nThe best AMI of a sweep, which takes knowing the classes:")
    for criterion in ["modularity", "owsinski_zadrozny", "cpm"]:
        swept = gl.sweep(graph, criterion, truth=classes, method=method)
        ami = swept.table["ami"]
        print(f"  {criterion}: {ami.max():.3f} at {swept.parameter} {ami.idxmax():g}")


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
