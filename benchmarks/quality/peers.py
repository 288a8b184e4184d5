"""The parts of the quality benchmark that compare scores with other programs'."""

from collections.abc import Iterable, Iterator
from statistics import fmean
from typing import Any

import genlouvain as gl

from ..common import contenders
from ..common.command import THREADS, Missing, Options
from ..common.criteria import reference_criterion
from ..common.graphs import each_graph
from ..common.report import Row, Section
from ..common.timing import format_score, race
from .reference import csv_rows, peer_figures

_MODULARITY = "Peers: modularity"
_VIECLUS_SECONDS = 20


def original(options: Options) -> Section:
    """Louvain against the article's program.

    Means of ten seeds, against ten runs of the C++ program of Campigotto, Conde Céspedes and
    Guillaume. A gain is a score above that of singletons. Owsiński-Zadrożny has α = 0.2.
    """
    section = Section()
    shares: dict[bool, list[float]] = {False: [], True: []}
    count_errors = []
    for row, graph in _original_rows(options):
        score, count = _means(graph, reference_criterion(row["criterion"]), seeds=10)
        theirs, alone = float(row["score_mean"]), float(row["score_singletons"])
        share = 100 * (score - alone) / (theirs - alone)
        shares[row["graph"] == "karate"].append(share)
        if row["graph"] == "arxiv":
            count_errors.append(100 * abs(count / float(row["communities"]) - 1))
        section.rows.append(
            {
                "graph": row["graph"],
                "criterion": row["criterion"],
                "score": format_score(score),
                "its score": format_score(theirs),
                "share of its gain": f"{share:.2f}%",
                "communities": f"{count:,.1f}",
                "its communities": f"{float(row['communities']):,.1f}",
            }
        )
    if shares[False]:
        section.at_least("% of its gain, worst row but karate's", min(shares[False]), 99.5)
    if shares[True]:
        section.at_least("% of its gain, worst row of karate", min(shares[True]), 95)
    if count_errors:
        section.at_most("% difference in communities on arxiv, worst row", max(count_errors), 15)
    return section


def leiden_original(options: Options) -> Section:
    """Leiden against the article's program at its best.

    The mean of ten seeds, against that program's best of ten runs.
    """
    section, leads = Section(), []
    for row, graph in _original_rows(options):
        if row["graph"] == "karate":
            continue
        score, _ = _means(graph, reference_criterion(row["criterion"]), seeds=10, method="leiden")
        best, alone = float(row["score_best"]), float(row["score_singletons"])
        leads.append(100 * (score - best) / (best - alone))
        section.rows.append(
            {
                "graph": row["graph"],
                "criterion": row["criterion"],
                "mean score": format_score(score),
                "its best": format_score(best),
                "more gain": f"{leads[-1]:+.2f}%",
            }
        )
    if leads:
        section.at_least("% more gain than its best, worst row", min(leads), 0)
    return section


def leiden(options: Options) -> Section:
    """Leiden against igraph's.

    Modularity after two iterations, means of ten seeds.
    """
    figures = peer_figures(_MODULARITY, "igraph Leiden, 2 iterations", options)
    section, leads = Section(), []
    for name, edges in each_graph(figures, options):
        score, _ = _means(edges.graph(), "modularity", seeds=10, method="leiden")
        leads.append(score - figures[name])
        section.rows.append(
            {
                "graph": name,
                "genlouvain": format_score(score),
                "igraph": format_score(figures[name]),
            }
        )
    if leads:
        section.at_least("modularity above igraph's, worst graph", min(leads), -0.0005)
    return section


def ensemble(options: Options) -> Section:
    """The ensemble against VieClus.

    Modularity at the default budget (the mean of up to 15 seeds), against one run of VieClus
    for 20 seconds, to five decimals.
    """
    figures = peer_figures(_MODULARITY, "VieClus", options)
    section, reached = Section(), 0
    for name, edges in each_graph(figures, options):
        graph = edges.graph()
        field = {"ours": contenders.ours(graph, method="ensemble")}
        if options.vieclus:
            field["VieClus"] = contenders.vieclus(graph, _VIECLUS_SECONDS / options.shrink)
        timings = race(field, budget=10 / options.shrink)
        ours, theirs = (
            timings["ours"],
            timings["VieClus"].score if options.vieclus else figures[name],
        )
        in_time = ours.seconds <= _VIECLUS_SECONDS / 4
        reached += in_time and round(ours.score, 5) >= round(theirs, 5)
        section.rows.append(
            {"graph": name} | ours.cells("genlouvain") | {"VieClus, score": format_score(theirs)}
        )
    section.at_least("graphs on which it is reached in a quarter of the time", reached, 4)
    return section


def normalised_cut(options: Options) -> Section:
    """The normalised cut against spectral clustering.

    Louvain on `shi_malik`, the mean of five seeds, against scikit-learn's `SpectralClustering` with
    `assign_labels="cluster_qr"`. Lower is better.
    """
    figures = peer_figures("Peers: normalised cut", "", options)
    cases = [case.split(", ") for case in figures]
    graphs = _graphs((name for name, _ in cases), options)
    section, ratios, speed_ups = Section(), [], []
    for (name, k), theirs in zip(cases, figures.values(), strict=True):
        if name not in graphs:
            continue
        score, _ = _means(graphs[name], "shi_malik", seeds=5, n_communities=int(k))
        ratios.append(round(score, 5) / theirs)
        row = {"graph": name, "k": k, "cut": format_score(score), "its cut": format_score(theirs)}
        section.rows.append(row)
        if name != "karate" and (speed_up := _time_both_cuts(graphs[name], int(k), row)):
            speed_ups.append(speed_up)
    if ratios:
        section.at_least("cases at or below its cut", sum(ratio <= 1 for ratio in ratios), 7)
        section.at_most("cut over its cut, worst case", max(ratios), 1.05)
    if speed_ups:
        section.at_least("times as fast, worst case", min(speed_ups), 5)
    return section


def _time_both_cuts(graph: gl.Graph, k: int, row: Row) -> float | None:
    """Add the times to a row, and return how many times as fast genlouvain is."""
    try:
        spectral = contenders.spectral(graph, k)
    except Missing as reason:
        print(f"skipped the times: {reason}")
        return None
    field = {"ours": contenders.ours(graph, "shi_malik", n_communities=k), "theirs": spectral}
    ours, theirs = race(field, budget=1).values()
    row.update({"ms": ours.milliseconds, "its ms": theirs.milliseconds})
    return theirs.seconds / ours.seconds


def _graphs(names: Iterable[str], options: Options) -> dict[str, gl.Graph]:
    return {name: edges.graph() for name, edges in each_graph(dict.fromkeys(names), options)}


def _original_rows(options: Options) -> Iterator[tuple[Row, gl.Graph]]:
    rows = csv_rows("original-program.csv", options)
    graphs = _graphs((row["graph"] for row in rows), options)
    return ((row, graphs[row["graph"]]) for row in rows if row["graph"] in graphs)


def _means(graph: gl.Graph, criterion: Any, seeds: int, **options: Any) -> tuple[float, float]:
    """The score and the number of communities."""
    runs = [gl.detect(graph, criterion, seed=s, threads=THREADS, **options) for s in range(seeds)]
    return fmean(run.score for run in runs), fmean(map(len, runs))
