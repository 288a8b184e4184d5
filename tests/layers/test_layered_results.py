"""The tables, pictures and pickles of a partition of layers."""

import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import genlouvain as gl

SAMPLE = Path(__file__).with_name("layered_partition.format-1.pickle")


def graphs():
    """Node c changes sides once and returns; f is missing from the middle layers."""
    left, right = ["ab", "ac", "bc", "de"], ["ab", "cd", "ce", "de"]
    edges = {"one": [*left, "df", "ef"], "two": right, "three": left, "four": [*left, "df", "ef"]}
    return {name: nx.Graph(pairs) for name, pairs in edges.items()}


def search(kind="ordinal", coupling=0.1):
    return gl.detect(gl.Layers(graphs(), coupling, kind), seed=0)


def test_labels_run_layer_by_layer():
    found = search()
    assert found.graph.nodes == [(node, name) for name, G in graphs().items() for node in G]
    assert found.labels.tolist() == [
        label for part in found.partitions.values() for label in part.labels
    ]


def test_table_of_shared_layers_is_a_partition():
    pytest.importorskip("pandas")
    found = search("shared", 1)
    table = found.table()
    assert gl.score(found.layers, table) == pytest.approx(found.score)
    table.loc["c", "two"] = 9
    with pytest.raises(ValueError, match=r"one copy of node 'c', but it has .* in layer 'two'"):
        gl.score(found.layers, table)


def test_table():
    pytest.importorskip("pandas")
    found = search()
    table = found.table()
    assert table.loc["c"].to_dict() == {"one": 0, "two": 1, "three": 0, "four": 0}
    assert table.loc["f"].isna().tolist() == [False, True, True, False]
    assert np.array_equal(table.fillna(-1).to_numpy(int), found.to_array())
    assert gl.score(found.layers, table) == pytest.approx(found.score)


@pytest.mark.parametrize(
    ("kind", "coupling", "share"),
    [("ordinal", 0.1, 2 / 3), ("categorical", 0.1, 3 / 6), ("shared", 1, 0)],
)
def test_flexibility(kind, coupling, share):
    pytest.importorskip("pandas")
    assert search(kind, coupling).flexibility.to_dict() == dict.fromkeys("abdef", 0) | {"c": share}


def test_a_layer_keeps_the_labels_of_the_whole():
    found = gl.detect(gl.Layers([nx.Graph(["ab", "cd"]), nx.Graph(["cd", "ef"])]), seed=0)
    second = found.layer(1)
    assert second.to_dict() == {"c": 1, "d": 1, "e": 2, "f": 2}
    assert list(second) == second.communities == [{"c", "d"}, {"e", "f"}]
    assert len(second) == 2
    assert list(second.community_graph()) == [1, 2]
    assert gl.score(nx.Graph(["cd", "ef"]), second) == 0.5
    with pytest.raises(KeyError, match="only 0, 1"):
        found.layer("May")


def test_write_to():
    found, targets = search(), graphs()
    found.write_to(targets, "club")
    written = {(node, name): G.nodes[node]["club"] for name, G in targets.items() for node in G}
    assert written == found.to_dict()


def test_picture():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    pyplot.switch_backend("Agg")
    found = search()
    ax = found.plot()
    rows = [found.layers.nodes.index(text.get_text()) for text in ax.get_yticklabels()]
    labels, pixels = found.to_array()[rows].ravel(), ax.images[0].get_array().reshape(-1, 4)
    assert np.array_equal(labels[:, None] == labels, (pixels[:, None] == pixels).all(axis=2))
    assert [text.get_text() for text in ax.get_xticklabels()] == list(graphs())

    ax = found.plot(groups=dict(zip("abcdef", "xxyyzz", strict=True)))
    assert [text.get_text() for text in ax.get_yticklabels()] == ["x", "y", "z"]
    pyplot.close("all")


@pytest.mark.parametrize("stored", [False, True])
def test_pickle(stored):
    found = search("categorical")
    back = pickle.loads(SAMPLE.read_bytes() if stored else pickle.dumps(found))
    assert back.to_dict() == found.to_dict()
    assert repr(back.layers) == repr(found.layers)
    assert gl.score(back.layers, back) == pytest.approx(back.score)


def test_later_format_is_refused():
    layers = search().layers
    with pytest.raises(ValueError, match="newer genlouvain"):
        gl.Layers.__new__(gl.Layers).__setstate__(layers.__getstate__() | {"format": 2})
