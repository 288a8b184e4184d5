"""Names and positions mean the same to partitions, truths and numbers."""

import igraph
import networkx as nx
import numpy as np
import pytest

import genlouvain as gl
from genlouvain.graph import as_graph, read_known_labels, read_labels, read_numbers

pd = pytest.importorskip("pandas")
pytestmark = pytest.mark.filterwarnings("error")

VALUES = [10, 20, 20, 30]
LETTERS = list("dbac")


def named(nodes):
    return gl.Graph(nx.path_graph(nodes))


def vertices(names):
    graph = igraph.Graph.Ring(len(names))
    graph.vs["name"] = names
    return graph


def aged(ages):
    G = nx.empty_graph(ages)
    nx.set_node_attributes(G, ages, "age")
    return G


def nameless():
    return gl.Graph(np.ones((4, 4)))


def shuffled(keys):
    return pd.Series(VALUES, pd.Index(keys, tupleize_cols=False)).iloc[[2, 0, 3, 1]]


def as_partition(graph, given):
    ids, _ = read_labels(graph, given, "given")
    return [[10, 20, 30][i] for i in ids]


def as_truth(graph, given):
    ids, labels = read_known_labels(graph, given, "given")
    return [labels[i] for i in ids]


def as_numbers(graph, given):
    return read_numbers(graph, given, "given").tolist()


PAIRS = [("a", 1), ("b", 0), ("a", 0), ("b", 1)]
CLEAR = {
    "generator": lambda: (named(LETTERS), iter(VALUES)),
    "dict": lambda: (named(LETTERS), shuffled(LETTERS).to_dict()),
    "dict values": lambda: (named(LETTERS), dict(enumerate(VALUES)).values()),
    "dict items": lambda: (named(LETTERS), shuffled(LETTERS).to_dict().items()),
    "pairs": lambda: (named(LETTERS), shuffled(LETTERS).items()),
    "pairs by vertex name": lambda: (gl.Graph(vertices(LETTERS)), shuffled(LETTERS).items()),
    "view of an attribute": lambda: (
        named(LETTERS),
        aged(shuffled(LETTERS).to_dict()).nodes(data="age"),
    ),
    "view of degrees": lambda: (
        named(LETTERS),
        nx.DiGraph((0, v, {"w": w}) for v, w in shuffled(LETTERS).items()).in_degree(LETTERS, "w"),
    ),
    "series": lambda: (named(LETTERS), shuffled(LETTERS)),
    "categories": lambda: (named(LETTERS), shuffled(LETTERS).astype("category")),
    "default index, names": lambda: (named(LETTERS), pd.Series(VALUES)),
    "default index, from one": lambda: (named([1, 2, 3, 4]), pd.Series(VALUES)),
    "default index, digits in order": lambda: (named("0123"), pd.Series(VALUES)),
    "index of numbers": lambda: (named([2, 0, 3, 1]), pd.Series(VALUES, [2, 0, 3, 1])),
    "named index": lambda: (
        named([2, 0, 3, 1]),
        pd.Series([20, 30, 10, 20]).rename_axis("node"),
    ),
    "index of names, matrix": lambda: (nameless(), pd.Series(VALUES, LETTERS)),
    "index of repeated names, matrix": lambda: (nameless(), pd.Series(VALUES, list("aabb"))),
    "named index, matrix": lambda: (nameless(), shuffled(range(4)).rename_axis("node")),
    "tuple nodes": lambda: (named(PAIRS), shuffled(PAIRS)),
    "multi-index": lambda: (
        named(PAIRS),
        pd.Series(VALUES, pd.MultiIndex.from_tuples(PAIRS)).sort_index(),
    ),
    "vertex names": lambda: (gl.Graph(vertices(LETTERS)), shuffled(LETTERS)),
    "vertex names, dict": lambda: (gl.Graph(vertices(LETTERS)), shuffled(LETTERS).to_dict()),
    "vertex ids": lambda: (gl.Graph(vertices(LETTERS)), shuffled(range(4)).to_dict()),
    "vertex ids and names": lambda: (gl.Graph(vertices(LETTERS)), shuffled([0, "b", 2, "c"])),
    "vertex names from one": lambda: (gl.Graph(vertices([4, 2, 1, 3])), shuffled([4, 2, 1, 3])),
    "vertex ids beside digits": lambda: (
        gl.Graph(vertices(list("2031"))),
        pd.Series(VALUES).rename_axis("node"),
    ),
    "frame's labels": lambda: (gl.Graph(pd.DataFrame(1, LETTERS, LETTERS)), shuffled(LETTERS)),
}


@pytest.mark.parametrize("read", [as_partition, as_truth, as_numbers])
class TestEveryFace:
    @pytest.mark.parametrize("case", CLEAR.values(), ids=CLEAR)
    def test_a_clear_form_is_read_in_silence(self, read, case):
        assert read(*case()) == VALUES

    def test_an_attribute(self, read):
        G, g = nx.path_graph(LETTERS), vertices(LETTERS)
        nx.set_node_attributes(G, shuffled(LETTERS).to_dict(), "age")
        g.vs["age"] = VALUES
        for source in (G, g):
            assert read(gl.Graph(source, node_attributes=["age"]), "age") == VALUES
            assert read(as_graph(source, None, attributes=["age"]), "age") == VALUES

    @pytest.mark.parametrize("make", [named, lambda names: gl.Graph(vertices(list(names)))])
    def test_a_default_index_beside_digits(self, read, make):
        graph, series = make("2031"), pd.Series(VALUES)
        with pytest.warns(UserWarning, match=r"read by position.*to_numpy.*rename\(index=str\)"):
            assert read(graph, series) == VALUES
        assert read(graph, series.to_numpy()) == VALUES
        assert as_numbers(graph, series.rename(index=str)) == [20, 10, 30, 20]

    def test_a_default_index_beside_numbers_in_another_order(self, read):
        graph, series = named([2, 0, 3, 1]), pd.Series([20, 30, 10, 20])
        with pytest.warns(UserWarning, match="read by its index.*to_dict.*to_numpy"):
            assert read(graph, series) == VALUES
        assert read(graph, series.to_dict()) == VALUES

    def test_a_filtered_index_beside_a_matrix(self, read):
        series = pd.Series(VALUES, [0, 2, 5, 9])
        with pytest.warns(UserWarning, match="read by position"):
            assert read(nameless(), series) == VALUES
        assert read(nameless(), series.to_numpy()) == VALUES

    def test_a_shuffled_index_beside_a_matrix(self, read):
        with pytest.warns(UserWarning, match="read by its index.*to_dict.*to_numpy"):
            assert read(nameless(), shuffled(range(4))) == VALUES
        assert read(nameless(), shuffled(range(4)).to_dict()) == VALUES

    def test_vertex_names_that_are_also_ids(self, read):
        with pytest.warns(UserWarning, match="vertex ids or vertex names"):
            assert read(gl.Graph(vertices([2, 0, 3, 1])), dict(enumerate(VALUES))) == VALUES
        assert read(gl.Graph(vertices(list("2031"))), shuffled(list("2031"))) == VALUES

    def test_a_name_that_two_vertices_share(self, read):
        graph = gl.Graph(vertices(list("abbc")))
        with pytest.raises(ValueError, match="'b', and several nodes have that name"):
            read(graph, {"a": 1, "b": 2, "c": 3})
        assert read(graph, VALUES) == VALUES

    def test_other_names_are_not_positions(self, read):
        for graph in (named(LETTERS), gl.Graph(vertices(LETTERS))):
            with pytest.raises(ValueError, match="none of the graph's nodes: it has 'w'"):
                read(graph, pd.Series(VALUES, list("wxyz")))


def test_readings_that_agree_do_not_warn():
    assert as_numbers(named([0, 2, 1, 3]), pd.Series(VALUES)) == VALUES
    assert as_numbers(named("0213"), pd.Series(VALUES)) == VALUES


@pytest.mark.parametrize(
    "truth",
    [
        {"b": "x", "c": "y", "gone": "z"},
        pd.Series({"c": "y", "b": "x"}),
        pd.Series([None, "x", None, "y"], LETTERS, "category"),
        [None, "x", np.nan, "y"],
        [pd.NA, "x", pd.NaT, "y"],
        list(np.ma.array(list("-x-y"), mask=[1, 0, 1, 0])),
    ],
)
def test_a_truth_may_cover_some_nodes(truth):
    ids, labels = read_known_labels(named(LETTERS), truth, "truth")
    assert (ids.tolist(), labels) == ([-1, 0, -1, 1], ["x", "y"])


def test_groups_by_vertex_name():
    ids, labels = read_known_labels(gl.Graph(vertices(LETTERS)), [{"c"}, ["d", "a"]], "truth")
    assert [labels[i] if i >= 0 else None for i in ids] == [1, None, 1, 0]


def test_labels_may_be_tuples_or_sets():
    graph = named(LETTERS)
    tuples = [("school", value) for value in VALUES]
    assert as_truth(graph, tuples) == tuples
    assert as_truth(graph, dict(zip(LETTERS, [{1}, {2}, {2}, {3}], strict=True)))[1:3] == [{2}] * 2
    assert read_labels(graph, [(node,) for node in "abcd"], "groups")[1] == 4
    assert read_labels(named(PAIRS), [PAIRS[:1], PAIRS[1:]], "groups")[0].tolist() == [0, 1, 1, 1]


def test_a_partial_start_leaves_the_others_alone():
    ids, count = read_labels(named(LETTERS), {"c": 5, "b": 5}, "initial", partial=True)
    assert (ids.tolist(), count) == ([0, 1, 2, 1], 3)


class TestAnotherGraphsPartition:
    @pytest.fixture(params=["ours", "igraph's"])
    def found(self, request):
        g = igraph.Graph.TupleList([("a", "b"), ("c", "d")])
        return gl.detect(g, seed=0) if request.param == "ours" else g.connected_components()

    def test_it_goes_by_name(self, found):
        with pytest.warns(UserWarning, match="read by name"):
            ids, _ = read_labels(gl.Graph(vertices(LETTERS)), found, "initial")
        assert ids.tolist() == [0, 1, 1, 0]

    def test_it_may_be_of_a_larger_graph(self, found):
        for graph in (named("dca"), gl.Graph(vertices(list("dca")))):
            assert read_labels(graph, found, "initial", partial=True)[0].tolist() == [0, 0, 1]

    def test_it_goes_by_position_without_names(self, found):
        assert read_labels(nameless(), found, "initial")[0].tolist() == [0, 0, 1, 1]


def test_a_cover_is_no_partition():
    cover = igraph.VertexCover(igraph.Graph(3), [[0], [1], [2, 1]])
    with pytest.raises(TypeError, match="one for each node"):
        gl.score(nx.path_graph(3), cover)


def test_numbers_are_a_copy():
    ages = np.ones(4)
    assert not np.shares_memory(read_numbers(nameless(), ages, "ages"), ages)


@pytest.mark.parametrize("group", [set, list, np.array, pd.Index])
def test_a_mapping_from_label_to_members(group):
    members = {2: group([0]), 0: group([2, 1]), "last": group([3])}
    for given in (members, pd.Series(members)):
        assert as_truth(nameless(), given) == [2, 0, 0, "last"]
