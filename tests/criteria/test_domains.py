"""The criteria's names, and which graphs and parameters each takes."""

import re

import networkx as nx
import pytest
from core.samples import required
from definitions import DIRECTED, LINEAR, NAMES, NEED_A_COUNT, SIGNED

import genlouvain as gl

CODES = ["ng", "zc", "oz", "wc", "bm", "di", "du", "cpm", "g", "pd", "md", "sm", "mg"]
PATH = nx.path_graph(4)


@pytest.mark.parametrize(("name", "code"), list(zip(NAMES, CODES, strict=True)))
def test_spellings(name, code):
    for spelling in (name, code, code.upper(), name.title().replace("_", "-")):
        assert gl.get_criterion(spelling).name == name


def test_wrong_name_lists_the_right_ones():
    with pytest.raises(ValueError, match="Did you mean 'goldberg'") as caught:
        gl.get_criterion("goldburg")
    assert all(name in str(caught.value) for name in NAMES)


@pytest.mark.parametrize(("wrong", "cure"), [(gl.Goldberg, "instance"), (max, "from_function")])
def test_not_a_criterion(wrong, cure):
    with pytest.raises(TypeError, match=cure):
        gl.get_criterion(wrong)


@pytest.mark.parametrize("alpha", [0, 1, -0.5, float("nan")])
def test_alpha_out_of_range(alpha):
    with pytest.raises(ValueError, match="alpha"):
        gl.OwsinskiZadrozny(alpha)


@pytest.mark.parametrize("name", [name for name in NAMES if name not in DIRECTED])
def test_directed_graph_is_refused(name):
    with pytest.raises(gl.UnsupportedGraphError, match=f"{name} .*to_undirected"):
        gl.detect(PATH.to_directed(), name, **required(name))


@pytest.mark.parametrize("name", [name for name in NAMES if name not in SIGNED])
def test_negative_weight_is_refused(name):
    G = nx.Graph([("a", "b"), ("b", "c", {"weight": -2})])
    with pytest.raises(gl.UnsupportedGraphError, match=r"'b', 'c'.*-2.*cpm, zahn_condorcet"):
        gl.detect(G, name, **required(name))


@pytest.mark.parametrize("name", [name for name in NAMES if name not in LINEAR])
def test_resolution_is_refused(name):
    with pytest.raises(ValueError, match="has no resolution"):
        gl.detect(PATH, name, resolution=2, **required(name))


@pytest.mark.parametrize("name", NEED_A_COUNT)
def test_count_is_required(name):
    with pytest.raises(ValueError, match="needs n_communities: without it"):
        gl.detect(PATH, name)


def test_marcotorchino_refuses_unequal_weights():
    with pytest.raises(ValueError, match="weight=None"):
        gl.detect(nx.karate_club_graph(), "marcotorchino")


def test_mancoridis_gansner_needs_two_communities():
    with pytest.raises(ValueError, match="2 communities or more"):
        gl.score(PATH, [0, 0, 0, 0], "mg")
    with pytest.raises(ValueError, match="at least 2 nodes"):
        gl.detect(nx.empty_graph(1), "mg")
    with pytest.raises(ValueError, match="from 2 to 4"):
        gl.detect(PATH, "mg", n_communities=1)


@pytest.mark.parametrize(
    ("graph", "takers"),
    [
        (nx.DiGraph([(0, 1)]), {"modularity", "cpm", "map_equation"}),
        (nx.Graph([(0, 1, {"weight": -1})]), {*SIGNED, "signed_modularity"}),
        (nx.DiGraph([(0, 1, {"weight": -1})]), {"cpm"}),
    ],
    ids=["arcs", "signs", "both"],
)
def test_a_refusal_names_the_criteria_that_take_the_graph(graph, takers):
    for name in gl.CRITERIA:
        if name in takers:
            gl.score(graph, [0, 1], name)
            continue
        with pytest.raises(gl.UnsupportedGraphError) as caught:
            gl.score(graph, [0, 1], name)
        advice = str(caught.value).partition(";")[2]
        assert set(re.findall(r"\w+", advice)) & set(gl.CRITERIA) == takers


@pytest.mark.parametrize(
    ("name", "weight"),
    [("significance", 2), ("planted_partition", 0.5), ("planted_partition", 1e30)],
)
def test_weights_outside_the_domain_name_the_edge_and_the_cure(name, weight):
    G = nx.Graph([("a", "b"), ("b", "c", {"weight": weight})])
    with pytest.raises(gl.UnsupportedGraphError, match=r"\('b', 'c'\).*weight=None"):
        gl.detect(G, name)
    gl.detect(G, name, weight=None)


@pytest.mark.parametrize(
    ("side", "message"),
    [
        (None, "needs to know each node's side"),
        ([0, 1, 1, 0], r"edge \(1, 2\) has both ends on one side"),
        ([0, 1, 2, 1], "two labels, but has 3"),
        ({0: 0, 1: 1, 3: 1}, "no label for node 2"),
        ({0, 2, 7}, "names 7"),
    ],
)
def test_bad_sides(side, message):
    with pytest.raises(ValueError, match=message):
        gl.detect(PATH, gl.BipartiteModularity(side))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gl.MapEquation(markov_time=0), "markov_time must be above 0"),
        (lambda: gl.MapEquation(teleportation=0), "teleportation must be above 0"),
        (lambda: gl.detect(PATH, "map_equation", resolution=2), "markov_time"),
        (lambda: gl.detect(PATH, gl.MapEquation(1e307)), "too extreme"),
        (lambda: gl.detect(PATH, gl.CPM([1, 1, -1, 1])), "node 2 the weight -1"),
        (lambda: gl.detect(PATH, gl.CPM([1, 1, 1e200, 1])), "too extreme"),
        (lambda: gl.detect(PATH, "cpm", resolution=1e308), "too extreme"),
    ],
)
def test_bad_parameters(call, message):
    with pytest.raises(ValueError, match=message):
        call()
