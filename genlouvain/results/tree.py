"""Nested levels as a tree of communities."""

from collections.abc import Sequence

import numpy as np

from .._support.types import Ids


def community_tree(levels: Sequence[Ids]) -> dict[str, np.ndarray]:
    """Columns with a row for each distinct community, from the top down. -1 is no parent."""
    top = len(levels) - 1
    sizes = np.bincount(levels[top])
    rows = np.arange(len(sizes))  # of the communities of the level at hand
    depths = np.zeros_like(rows)
    blocks = [(np.full_like(rows, -1), depths, np.full_like(rows, top), rows, sizes)]
    n_rows = len(rows)
    for level in reversed(range(top)):
        sizes_above, sizes = sizes, np.bincount(levels[level])
        above = np.empty(len(sizes), np.int64)
        above[levels[level]] = levels[level + 1]
        new = np.flatnonzero(sizes < sizes_above[above])
        rows, depths = rows[above], depths[above]
        depths[new] += 1
        blocks.append((rows[new], depths[new], np.full_like(new, level), new, sizes[new]))
        rows[new] = n_rows + np.arange(len(new))
        n_rows += len(new)
    columns = map(np.concatenate, zip(*blocks, strict=True))
    tree = dict(zip(["parent", "depth", "level", "label", "size"], columns, strict=True))
    tree["is_leaf"] = ~np.isin(np.arange(n_rows), tree["parent"])
    return tree
