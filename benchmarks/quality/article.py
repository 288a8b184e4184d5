"""The two tables of Campigotto, Conde Céspedes and Guillaume (2014), for any graphs.

Prints, in Markdown, the median time and number of communities under each of their criteria.
Run it as `python -m benchmarks.quality.article`.
"""

import argparse
import statistics
import time
from pathlib import Path

import networkx as nx
import numpy as np

import genlouvain as gl

from ..common.report import Row, Section

CODES = ["ng", "zc", "di", "du", "bm", "g", "pd"]
ARTICLE_COUNTS = {"karate": [4, 19, 4, 5, 4, 10, 3], "arxiv": [58, 2557, 64, 77, 54, 3301, 937]}
INTRODUCTION = """# Beside the article's tables

Campigotto, Conde Céspedes and Guillaume (2014) tabulate the time and the number of communities
under seven criteria, whose codes are explained in [Choosing a criterion](../criteria.md).
"""
ARXIV_NOTE = """
arxiv is the citation graph of the KDD Cup 2003. The article's count for `zc` on it is not what the
definition gives. It is close to that of `owsinski_zadrozny` at α = 0.25, which is `zc` with every
edge counted twice and the largest weight left at 1.
"""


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


def row(about: Row, values: list[float] | list[int], form: str = ",") -> Row:
    return about | {code: format(value, form) for code, value in zip(CODES, values, strict=True)}


def page(graphs: list[str], seeds: int, threads: int) -> str:
    times, counts = Section(), Section()
    names = [Path(path).name.partition(".")[0] for path in graphs]
    for name, path in zip(names, graphs, strict=True):
        graph = read_graph(path)
        cells = [measure(graph, code, seeds, threads) for code in CODES]
        size = {"graph": name, "nodes": f"{graph.n_nodes:,}", "edges": f"{graph.n_edges:,}"}
        times.rows.append(row(size, [milliseconds for milliseconds, _ in cells], ",.2f"))
        counts.rows.append(row({"graph": name, "by": "genlouvain"}, [count for _, count in cells]))
        if name in ARTICLE_COUNTS:
            counts.rows.append(row({"graph": name, "by": "the article"}, ARTICLE_COUNTS[name]))

    files = " ".join(Path(path).name for path in graphs)
    command = f"python -m benchmarks.quality.article {files} --seeds {seeds} --threads {threads}"
    method = f"`gl.detect` by Louvain on the unweighted graph; the median of {seeds} seeds."
    return (
        f"{INTRODUCTION}\n## Communities\n\n{counts.as_markdown(method, command)}\n"
        f"{ARXIV_NOTE if 'arxiv' in names else ''}\n## Milliseconds\n\n"
        f"{times.as_markdown('Our times for the same runs, with the graph loaded.', command)}\n"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "graphs", nargs="+", help="files with two integer ids a line, gzipped or not; or 'karate'"
    )
    parser.add_argument("--seeds", type=int, default=9, help="runs for each cell (9)")
    parser.add_argument("--threads", type=int, default=1, help="1, as in the article")
    parser.add_argument("--output", type=Path, metavar="PAGE", help="also write the tables here")
    arguments = parser.parse_args()
    if arguments.seeds < 1:
        parser.error("--seeds must be at least 1")
    for name in arguments.graphs:
        if name != "karate" and not Path(name).is_file():
            parser.error(f"there is no file {name}")

    text = page(arguments.graphs, arguments.seeds, arguments.threads)
    print(text, end="")
    if arguments.output:
        arguments.output.parent.mkdir(parents=True, exist_ok=True)
        arguments.output.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
