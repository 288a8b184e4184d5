"""Places for a graph's nodes, the same on every call."""

import numpy as np

from .._support.types import Floats

_STEPS = 150
_GRAVITY = 0.3


def force_layout(n: int, sources: np.ndarray, targets: np.ndarray, pull: Floats) -> Floats:
    """Fruchterman and Reingold's layout, with gravity to keep stray components in the picture.

    Each edge is given once. The result has a row for each node, and coordinates of about ±1.
    """
    spacing = 1 / np.sqrt(max(n, 1))
    places = np.random.default_rng(0).uniform(-1, 1, (n, 2)).astype(np.float32)
    # Pull that does not grow with the mean degree keeps dense graphs from collapsing.
    pull = pull * (1.5 * n / pull.sum()) if pull.size else pull
    for step in np.geomspace(0.5, 0.005, _STEPS):
        squares = np.square(places).sum(axis=1)
        nearness = squares[:, None] + squares - 2 * places @ places.T
        np.reciprocal(np.maximum(nearness, 1e-5, out=nearness), out=nearness)
        force = spacing**2 * (places * nearness.sum(axis=1)[:, None] - nearness @ places)
        force -= _GRAVITY * places

        spans = places[targets] - places[sources]
        tension = spans * (pull * np.hypot(*spans.T) / spacing)[:, None]
        for axis in range(2):
            force[:, axis] += np.bincount(sources, tension[:, axis], n)
            force[:, axis] -= np.bincount(targets, tension[:, axis], n)
        places += force * (step / np.maximum(np.hypot(*force.T), step))[:, None]
    return _lying_flat(_gathered(places.astype(float))) if n > 1 else np.zeros((n, 2))


def _gathered(places: Floats) -> Floats:
    """Centred, with the outermost nodes drawn in so that they do not shrink all the others."""
    places = places - places.mean(axis=0)
    radii = np.hypot(*places.T)
    rim = np.quantile(radii, 0.85)
    far = radii > rim
    places[far] *= (rim * (1 + 0.5 * np.tanh(2 * (radii[far] / rim - 1))) / radii[far])[:, None]
    return places


def _lying_flat(places: Floats) -> Floats:
    """Turned so that the long axis is horizontal, as figures are wider than tall."""
    places = places @ np.linalg.eigh(places.T @ places)[1][:, ::-1]
    return places / np.abs(places).max()
