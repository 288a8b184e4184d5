"""The criteria's names, and which graphs and parameters each takes."""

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
