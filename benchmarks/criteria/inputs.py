"""The graphs with arcs, signs, two sides or known classes."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..common.command import Options, peer
from ..common.generators import Edges

PLAIN = ["arxiv", "pgp", "lastfm", "astro", "facebook"]


def columns(options: Options, name: str) -> Iterator[np.ndarray]:
    """The columns of a file in `--data`, if it is at hand and `--graphs` chooses no others."""
    if options.graphs is None and options.data and (path := options.data / f"{name}.gz").exists():
        yield np.loadtxt(path, np.int32).T
    else:
        print(f"skipped {name}: pass --data with a folder that holds {name}.gz, and no --graphs")


def small_and_labelled(options: Options) -> Iterator[tuple[str, Edges]]:
    for name in ("football", "email"):
        for ends in columns(options, f"{name}.edges"):
            yield name, Edges.simplified(int(ends.max()) + 1, *ends)


def directed(options: Options) -> Iterator[tuple[str, Edges]]:
    for ends in columns(options, "wiki-vote.arcs"):
        nodes, positions = np.unique(ends.ravel(), return_inverse=True)
        yield "wiki-vote", Edges(len(nodes), *positions.astype(np.int32).reshape(2, -1))


def signed(options: Options) -> Iterator[tuple[str, np.ndarray]]:
    for source, target, signs in columns(options, "bitcoin.signed"):
        n = max(source.max(), target.max()) + 1
        matrix = np.zeros((n, n))
        matrix[source, target] = matrix[target, source] = signs
        yield "bitcoin", matrix
    for n in (200, 1000):
        yield f"correlations of {n:,}", correlations(max(n // options.shrink, 20))


def correlations(n: int) -> np.ndarray:
    """Of short series, each a noisy mix of eight signals in which one stands out."""
    rng = np.random.default_rng(n)
    mixes = rng.normal(0, 0.4, (n, 8)) + np.eye(8)[rng.integers(8, size=n)]
    matrix = np.corrcoef(mixes @ rng.normal(size=(8, 150)) + rng.normal(0, 1.5, (n, 150)))
    np.fill_diagonal(matrix, 0)
    return (matrix + matrix.T) / 2


def two_sided(options: Options) -> Iterator[tuple[str, Any]]:
    for rows, positions in columns(options, "votes.pairs"):
        yield "votes", biadjacency(rows, positions)
    n = max(100_000 // options.shrink, 1000)
    yield f"{n:,} shoppers", purchases(n)


def purchases(n: int) -> Any:
    """Each of n rows picks 10 of n / 4 columns, popular ones more often, 70% from its own group."""
    rng = np.random.default_rng(0)
    rows, n_groups = np.repeat(np.arange(n), 10), n // 500
    groups = np.where(rng.random(len(rows)) < 0.7, rows, rng.permutation(rows)) % n_groups
    return biadjacency(rows, groups + n_groups * (125 * rng.random(len(rows)) ** 2).astype(int))


def biadjacency(rows: np.ndarray, positions: np.ndarray) -> Any:
    return peer("scipy.sparse").csr_array((np.ones(len(rows)), (rows, positions)))
