"""What it means for two graphs to be the same."""

import numpy as np

from genlouvain.graph import as_graph


def assert_same_graph(found, expected):
    assert repr(found) == repr(expected)
    assert list(found.nodes) == list(expected.nodes)
    assert list(map(type, found.nodes)) == list(map(type, expected.nodes))
    assert (found.names, dict(found.node_attributes)) == (
        expected.names,
        dict(expected.node_attributes),
    )
    np.testing.assert_array_equal(found.sides, expected.sides)
    assert (found.directed, found.as_given) == (expected.directed, expected.as_given)
    for weight in ("weight", None):
        one, other = as_graph(found, weight), as_graph(expected, weight)
        for name in ("indptr", "indices", "weights", "degrees", "max_weight"):
            np.testing.assert_array_equal(getattr(one, name), getattr(other, name), name)
