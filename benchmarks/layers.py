"""Compares searches of layers with leidenalg's, and writes docs/results/layers.md."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np

import genlouvain as gl

from .common.command import THREADS, Options, folder, make_parser, peer, run_parts
from .common.report import Row, Section
from .common.timing import Contender, format_score, race

_METHODS = ("louvain", "leiden", "ensemble")
_SEEDS = range(5)


def planted_layers(
    n: int, n_layers: int, *, groups: int = 5, degree: int = 12, mixing: float = 0.25, seed: int = 0
) -> tuple[list[gl.Graph], np.ndarray]:
    """Layers in which a third of the nodes change group half way, and the groups by copy."""
    rng = np.random.default_rng(seed)
    before = np.arange(n) % groups
    after = np.where(rng.random(n) < 1 / 3, (before + rng.integers(1, groups, n)) % groups, before)
    truth = [before if 2 * layer < n_layers else after for layer in range(n_layers)]
    graphs = []
    for labels in truth:
        members, sizes = np.argsort(labels), np.bincount(labels, minlength=groups)
        source = rng.integers(n, size=n * degree // 2)
        own = labels[source]
        fellow = members[(np.cumsum(sizes) - sizes)[own] + rng.integers(sizes[own])]
        target = np.where(rng.random(len(own)) < mixing, rng.integers(n, size=len(own)), fellow)
        ends = np.unique(np.sort([source, target], axis=0)[:, source != target], axis=1)
        graphs.append(gl.Graph.from_edges(*ends, n_nodes=n))
    return graphs, np.concatenate(truth)


def planted(options: Options) -> Section:
    """Planted layers.

    200 nodes in 20 layers and five groups; a third of the nodes change group half way. Each
    method's column is its lowest score over five seeds (one for the ensemble).
    """
    graphs, truth = planted_layers(max(200 // options.shrink, 20), 20)
    rows = []
    for kind, couplings in (("ordinal", (0.1, 1, 10)), ("categorical", (0.01, 0.1, 1))):
        for coupling in couplings:
            layers = gl.Layers(graphs, coupling, kind)
            row = {"kind": kind, "coupling": f"{coupling:g}"}
            row["planted"] = format_score(gl.score(layers, truth))
            for method in _METHODS:
                seeds = _SEEDS[:1] if method == "ensemble" else _SEEDS
                scores = [gl.detect(layers, method=method, seed=seed).score for seed in seeds]
                row[method] = format_score(min(scores))
            rows.append(row)
    return Section(rows)


def quality(options: Options) -> Section:
    """Scores beside leidenalg's.

    Mean modularity over five seeds, against `find_partition_temporal` for ordinal layers and
    `find_partition_multiplex` for shared ones, both with `RBConfigurationVertexPartition`.
    """
    rows = []
    for name, layers in _quality_cases(options):
        rival = _leidenalg(layers)
        row = {"layers": name, "kind": layers.kind}
        row["coupling"] = "" if layers.kind == "shared" else f"{layers.coupling:g}"
        row["leidenalg"] = format_score(fmean(rival.score(rival.run(seed)) for seed in _SEEDS))
        for method in _METHODS[:2]:
            scores = (gl.detect(layers, method=method, seed=seed).score for seed in _SEEDS)
            row[method] = format_score(fmean(scores))
        rows.append(row)
    return Section(rows)


def speed(options: Options) -> Section:
    """Speed beside leidenalg's.

    Planted ordinal layers with a coupling of 1. Each side starts from a list of igraph graphs, so
    reading and coupling them is timed.
    """
    rows = []
    for size, n_layers in ((200, 10), (200, 40), (500, 40)):
        n = max(size // options.shrink, 20)
        layers = gl.Layers(planted_layers(n, n_layers)[0])
        graphs = _as_igraph(layers)
        contenders = {method: _ours(graphs, method) for method in _METHODS[:2]}
        timings = race({"leidenalg": _leidenalg(layers), **contenders})
        row: Row = {"nodes": f"{n:,}", "layers": str(n_layers)}
        row |= timings["leidenalg"].cells("leidenalg")
        for method in contenders:
            ratio = timings["leidenalg"].seconds / timings[method].seconds
            row |= timings[method].cells(method) | {f"{method}, times faster": f"{ratio:,.0f}"}
        rows.append(row)
    return Section(rows)


def growth(options: Options) -> Section:
    """Growth with the number of layers.

    1,000 planted nodes, with Louvain. The ordinal coupling is 1, and the categorical one 2 over
    the number of layers, which pulls as hard on a copy. Memory is what generating the layers and
    searching them adds to the peak of a fresh process.
    """
    n, rows = max(1000 // options.shrink, 20), []
    for kind in ("ordinal", "categorical", "shared"):
        runs = {str(count): _growth_run(kind, n, count) for count in (30, 300)}
        few, many = race({name: Contender(run, float) for name, run in runs.items()}, 2).values()
        less, more = (_added_megabytes(kind, n, count) for count in (30, 300))
        rows.append(
            {
                "kind": kind,
                "30 layers, ms": few.milliseconds,
                "300 layers, ms": many.milliseconds,
                "time, ratio": f"{many.seconds / few.seconds:.1f}",
                "30 layers, MB": f"{less:.1f}",
                "300 layers, MB": f"{more:.1f}",
                "memory, ratio": f"{more / less:.1f}" if less else "",
            }
        )
    return Section(rows)


def _growth_run(kind: Any, n: int, n_layers: int) -> Callable[[int], float]:
    graphs = planted_layers(n, n_layers)[0]
    coupling = 2 / n_layers if kind == "categorical" else 1
    return lambda seed: (
        gl.detect(gl.Layers(graphs, coupling, kind), seed=seed, threads=THREADS).score
    )


def _added_megabytes(kind: str, n: int, n_layers: int) -> float:
    code = f"from benchmarks.layers import print_added_memory as p; p({kind!r}, {n}, {n_layers})"
    root = Path(__file__).parents[1]
    return float(subprocess.check_output([sys.executable, "-c", code], cwd=root))


def print_added_memory(kind: str, n: int, n_layers: int) -> None:
    def megabytes(field: str) -> float:
        # Unlike getrusage's, this peak is not inherited from the parent process.
        return int(Path("/proc/self/status").read_text().split(field)[1].split()[0]) / 1000

    _growth_run(kind, 20, 2)(0)  # loads the code
    before = megabytes("VmRSS:")
    _growth_run(kind, n, n_layers)(0)
    print(megabytes("VmHWM:") - before)


def _quality_cases(options: Options) -> Iterator[tuple[str, gl.Layers]]:
    n = max(120 // options.shrink, 20)
    sources: dict[str, Callable[..., gl.Layers]] = {
        "planted": partial(gl.Layers, planted_layers(n, 10)[0]),
        "planted, faint": partial(gl.Layers, planted_layers(n, 10, degree=6, mixing=0.5)[0]),
    }
    for name in ("school", "aucs"):
        if options.data and (path := options.data / f"{name}.layers.gz").exists():
            layer, source, target, weights = np.loadtxt(path, int).T
            sources[name] = partial(gl.Layers.from_edges, source, target, layer, weights)
        else:
            print(f"skipped {name}: pass --data with a folder that holds {name}.layers.gz")
    for name, build in sources.items():
        yield from ((name, build(coupling=coupling)) for coupling in (0.2, 1, 5))
        yield name, build(kind="shared")


def _ours(graphs: list[Any], method: Any) -> Contender:
    return Contender(
        lambda seed: gl.detect(gl.Layers(graphs), method=method, seed=seed, threads=THREADS),
        lambda found: found.score,
    )


def _leidenalg(layers: gl.Layers) -> Contender:
    leidenalg, graphs = peer("leidenalg"), _as_igraph(layers)
    modularity = leidenalg.RBConfigurationVertexPartition

    def run(seed: int) -> np.ndarray:
        if layers.kind == "shared":
            found = leidenalg.find_partition_multiplex(
                graphs, modularity, weights="weight", seed=seed
            )
            return np.array(found[0])
        found = leidenalg.find_partition_temporal(graphs, modularity, layers.coupling, seed=seed)
        return np.concatenate(found[0])

    return Contender(run, partial(gl.score, layers))


def _as_igraph(layers: gl.Layers) -> list[Any]:
    """leidenalg wants every node in every one of shared layers."""
    graphs = []
    for graph in layers.graphs:
        ids = layers.nodes if layers.kind == "shared" else list(graph.nodes)
        position = {node: place for place, node in enumerate(ids)}
        places = np.array([position[node] for node in graph.nodes])
        once = graph.sources <= graph.indices
        ends = np.stack([places[graph.sources[once]], places[graph.indices[once]]], axis=1)
        graphs.append(
            peer("igraph").Graph(
                len(ids),
                ends.tolist(),
                vertex_attrs={"id": ids},
                edge_attrs={"weight": graph.weights[once].tolist()},
            )
        )
    return graphs


PARTS = [planted, quality, speed, growth]


def main() -> None:
    parser = make_parser("layers", __doc__, PARTS)
    parser.add_argument(
        "--data",
        type=folder,
        metavar="DIR",
        help="holds school.layers.gz and aucs.layers.gz: layer, source, target and weight a line",
    )
    run_parts("layers", PARTS, parser.parse_args())


if __name__ == "__main__":
    main()
