"""The parts of the quality benchmark that compare scores with other programs'."""

from collections import defaultdict
from statistics import fmean
from typing import Any

import genlouvain as gl

from ..common import contenders
from ..common.command import THREADS, Options
from ..common.criteria import reference_criterion
from ..common.graphs import each_graph_among
from ..common.report import Row, Section
from ..common.timing import format_score, paced_race
from .reference import csv_rows, peer_figures

_VIECLUS_SECONDS = 20


def original(options: Options) -> Section:
    """Against the article's program.

    Louvain's gain, and after it Leiden's, as a percentage of the gain of the C++ program of
    Campigotto, Conde Céspedes and Guillaume. A gain is a mean score less that of singletons.
    Owsiński-Zadrożny has α = 0.2.
    """
    figures = csv_rows("original-program.csv", options)
    rows: dict[str, Row] = defaultdict(dict)
    for name, edges in each_graph_among(dict.fromkeys(row["graph"] for row in figures), options):
        graph = edges.graph()
        for row in (row for row in figures if row["graph"] == name):
            criterion = reference_criterion(row["criterion"])
            theirs, alone = float(row["score_mean"]), float(row["score_singletons"])
            scores = (_mean(graph, criterion, options, method=by) for by in ("louvain", "leiden"))
            shares = (100 * (score - alone) / (theirs - alone) for score in scores)
            rows[row["criterion"]][name] = ", ".join(f"{share:.1f}" for share in shares)
    return Section.by_name("criterion", rows)


def ensemble(options: Options) -> Section:
    """The ensemble against VieClus.

    Milliseconds at the default budget, with the modularity in brackets, against one run of
    VieClus for 20 seconds. Its score is a recorded one, unless the command has `--vieclus`.
    """
    figures = peer_figures("Peers: modularity", "VieClus", options)
    section = Section()
    for name, edges in each_graph_among(figures, options):
        graph = edges.graph()
        field = {"genlouvain": contenders.ours(graph, method="ensemble")}
        if options.vieclus:
            field["VieClus"] = contenders.vieclus(graph, _VIECLUS_SECONDS / options.shrink)
        timings = paced_race(field, options)
        theirs = timings["VieClus"].score if options.vieclus else figures[name]
        section.rows.append({"graph": name, **timings, "VieClus": format_score(theirs)})
    return section


def normalised_cut(options: Options) -> Section:
    """The normalised cut against spectral clustering.

    Milliseconds, with the cut in brackets; lower is better. Louvain on `shi_malik`, against
    scikit-learn's `SpectralClustering` with `assign_labels="cluster_qr"`.
    """
    counts = {"karate": (2, 4), "arxiv": (8, 64), "lastfm": (8, 18), "pgp": (8, 64)}
    section = Section()
    for name, edges in each_graph_among(counts, options):
        graph = edges.graph()
        for k in counts[name]:
            field = {
                "genlouvain": contenders.ours(graph, "shi_malik", n_communities=k),
                "scikit-learn": contenders.spectral(graph, k),
            }
            section.rows.append({"graph": name, "communities": k} | paced_race(field, options))
    return section


def _mean(graph: gl.Graph, criterion: Any, options: Options, **keywords: Any) -> float:
    return fmean(
        gl.detect(graph, criterion, seed=seed, threads=THREADS, **keywords).score
        for seed in range(options.repeats)
    )
