"""What becomes of the arguments of `detect` in `track`."""

import igraph as ig
import networkx as nx
import pytest

import genlouvain as gl


def test_threshold_is_refused_before_any_snapshot_is_read():
    snapshots = iter([nx.path_graph(4)] * 2)
    with pytest.raises(ValueError, match="threshold has no effect in track"):
        gl.track(snapshots, threshold=0)
    assert len(list(snapshots)) == 2


def test_inertia_keeps_a_node_that_is_nearly_tied():
    before, after = (nx.barbell_graph(5, 1) for _ in range(2))
    before.edges[4, 5]["weight"], after.edges[5, 6]["weight"] = 2, 1.002
    assert gl.track([before, after], seed=0).to_dict(1)[5] == 0
    assert gl.track([before, after], seed=0, inertia=0).to_dict(1)[5] == 1
    start = gl.detect(before, seed=0)
    assert gl.track([after], initial=start, seed=0).to_dict(0)[5] == 0


def test_pins_hold_in_the_snapshots_that_have_their_nodes():
    graphs = [nx.complete_graph(nodes) for nodes in ("abc", "xyz", "abcd")]
    fixed = {"a": 1, "d": 2}
    for snapshots in (graphs, [ig.Graph.TupleList(G.edges) for G in graphs]):
        found = gl.track(snapshots, fixed=fixed).partitions
        assert [list(each.pinned) for each in found] == [[1], [], [1, 2]]
        assert [len(each) for each in found] == [1, 1, 2]
    with pytest.warns(UserWarning, match="'typo', which is in no snapshot"):
        gl.track(graphs, fixed={**fixed, "typo": 3})


def test_a_dict_gives_its_graphs_and_converted_graphs_keep_their_names():
    edges = [[("a", "b"), ("x", "y")], [("x", "y"), ("a", "b")]]
    snapshots = {
        day: gl.Graph(ig.Graph.TupleList(rows)) for day, rows in zip("MT", edges, strict=True)
    }
    assert gl.track(snapshots).labels[1].tolist() == [1, 1, 0, 0]


def test_an_unknown_argument_is_refused_without_a_snapshot():
    with pytest.raises(TypeError, match="metod"):
        gl.track([], metod="leiden")


def test_the_ensemble_has_no_inertia():
    snapshots = [nx.barbell_graph(4, 0)] * 2
    with pytest.raises(ValueError, match="use method='leiden', or leave inertia out"):
        gl.track(snapshots[:1], method="ensemble", inertia=0.1)
    assert not gl.track(snapshots, method="ensemble", rounds=1).events
    assert not gl.track(snapshots, method="leiden", inertia=0.1).events


def test_pins_given_as_sets_may_also_come_and_go():
    graphs = [nx.complete_graph(nodes) for nodes in ("xyz", "bcd", "abcd")]
    found = gl.track(graphs, fixed=[{"a"}, {"b", "c"}]).partitions
    assert [list(each.pinned) for each in found] == [[], [1], [0, 1]]
    assert [len(each) for each in found] == [1, 1, 2]
