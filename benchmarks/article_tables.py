"""The two tables of Campigotto, Conde Céspedes and Guillaume (2014), for any graphs.

Prints, in Markdown, the median time and number of communities under each of their criteria.
"""

import argparse
import statistics
import time
from pathlib import Path

import networkx as nx
import numpy as np

import genlouvain as gl

CODES = ["ng", "zc", "di", "du", "bm", "g", "pd"]


def read_graph(name: str) -> gl.Graph:
    if name == "karate":
        return gl.Graph(nx.karate_club_graph(), weight=None)
    source, target = np.loadtxt(name, dtype=np.int64, usecols=(0, 1), ndmin=2, unpack=True)
    # A list may give an edge in both directions, which must not double its weight.
    ends = np.unique([np.minimum(source, target), np.maximum(source, target)], axis=1)
    return gl.Graph.from_edges(*ends)


def measure(graph: gl.Graph, code: str, seeds: int, threads: int) -> tuple[float, int]:
    """The median milliseconds and number of communities."""
    times, counts = [], []
    for seed in range(seeds):
        start = time.perf_counter()
        found = gl.detect(graph, code, seed=seed, threads=threads)
        times.append(1000 * (time.perf_counter() - start))
        counts.append(len(found))
    return statistics.median(times), statistics.median_low(counts)


def print_table(title: str, rows: list[list[str]]) -> None:
    header = ["graph", "nodes", "edges", *CODES]
    print(f"\n{title}\n")
    for cells in [header, ["---"] + ["---:"] * (len(header) - 1), *rows]:
        print(f"| {' | '.join(cells)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "graphs", nargs="+", help="files with two integer ids a line, gzipped or not; or 'karate'"
    )
    parser.add_argument("--seeds", type=int, default=9, help="runs for each cell (9)")
    parser.add_argument("--threads", type=int, default=1, help="1, as in the article")
    arguments = parser.parse_args()
    if arguments.seeds < 1:
        parser.error("--seeds must be at least 1")
    for name in arguments.graphs:
        if name != "karate" and not Path(name).is_file():
            parser.error(f"there is no file {name}")

    times, counts = [], []
    for name in arguments.graphs:
        graph = read_graph(name)
        about = [Path(name).name.partition(".")[0], f"{graph.n_nodes:,}", f"{graph.n_edges:,}"]
        cells = [measure(graph, code, arguments.seeds, arguments.threads) for code in CODES]
        times.append(about + [f"{milliseconds:,.1f}" for milliseconds, _ in cells])
        counts.append(about + [f"{count:,}" for _, count in cells])
    print_table("Milliseconds", times)
    print_table("Communities", counts)


if __name__ == "__main__":
    main()
