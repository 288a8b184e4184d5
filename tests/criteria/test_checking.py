"""`check_criterion`."""

from functools import partial

import networkx as nx
import numpy as np
import pytest
from criteria.examples import IncrementalGoldberg, IncrementalZahn, LinearZahn
from definitions import NAMES

import genlouvain as gl


class HalfTheLinks(IncrementalZahn):
    def gain(self, node, community, links):
        return super().gain(node, community, links / 2)


class EveryNodeOfSizeOne(IncrementalZahn):
    def init(self, level):
        super().init(level)
        self.node_sizes, self.sizes = [1] * level.n_nodes, [1] * level.n_nodes


class ForgetsToRemove(IncrementalZahn):
    def remove(self, node, community, links):
        pass


@pytest.mark.parametrize(
    "criterion", [*NAMES, LinearZahn(), IncrementalZahn(), IncrementalGoldberg()], ids=str
)
def test_sound_criteria_pass(criterion):
    report = gl.check_criterion(criterion, trials=6)
    assert report
    assert f"all {report.n_moves} gains agree" in str(report)


@pytest.mark.parametrize("kind", [HalfTheLinks, EveryNodeOfSizeOne, ForgetsToRemove])
def test_mismatch_can_be_reproduced(kind):
    report = gl.check_criterion(kind())
    case = report.mismatch
    others = [community - case.moved - case.target for community in case.partition]
    after = [case.moved | case.target, *filter(None, others)]
    scores = [gl.score(case.graph, partition, "zc") for partition in (case.partition, after)]
    assert not report
    assert case.true_difference == pytest.approx(scores[1] - scores[0])
    assert case.claimed_gain != pytest.approx(case.true_difference)


def test_smallest_case_is_printed():
    report = gl.check_criterion(HalfTheLinks())
    case = report.mismatch
    assert (case.graph.n_nodes, case.graph.n_edges, case.earlier_moves) == (2, 1, 0)
    assert f"[(0, 1, {case.graph.max_weight})]" in str(report)
    assert f"partition:       {case.partition}" in str(report)
    assert f"claimed gain:    {case.claimed_gain:g}" in str(report)
    assert f"true difference: {case.true_difference:g}" in str(report)


def test_fault_that_only_aggregation_shows():
    report = gl.check_criterion(EveryNodeOfSizeOne())
    assert report.mismatch.aggregated
    assert report.mismatch.graph.n_nodes == 3
    assert "after aggregation" in str(report)


def test_given_graph_is_reported_in_its_own_nodes():
    G = nx.les_miserables_graph()
    report = gl.check_criterion(HalfTheLinks(), G)
    assert set().union(*report.mismatch.partition) == set(G)
    assert "77 nodes" in str(report)


def test_definition_shows_terms_that_say_something_else():
    zahn = partial(gl.score, criterion="zahn_condorcet")
    assert gl.check_criterion(LinearZahn(), definition=zahn, trials=4)
    assert not gl.check_criterion(LinearZahn(), definition=zahn, resolution=1.001)


def test_node_data_needs_its_graph():
    criterion = gl.SeparableCriterion.from_function(
        lambda inside, size, volume, mass: inside / mass,
        quantities={"mass": np.arange(1, 35)},
        compile=False,
    )
    assert gl.check_criterion(criterion, nx.karate_club_graph())
    with pytest.raises(ValueError, match="34 numbers for 2 nodes") as caught:
        gl.check_criterion(criterion)
    assert "pass that as the second argument" in caught.value.__notes__[0]


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"graph": nx.empty_graph(1)}, ValueError, "no move"),
        ({"graph": nx.DiGraph([(0, 1)])}, ValueError, "directed"),
        ({"resolution": 2}, ValueError, "has no resolution"),
        ({"trials": 0}, ValueError, "trials must be at least 1"),
        ({"definition": "zc"}, TypeError, "definition must be a function"),
    ],
)
def test_bad_argument(arguments, error, message):
    with pytest.raises(error, match=message):
        gl.check_criterion("goldberg", **arguments)


def test_a_definition_that_differs_by_a_constant_is_pointed_out():
    def shifted(graph, labels):
        return gl.score(graph, labels, "goldberg") + 100

    with pytest.warns(UserWarning, match="add the missing constant"):
        assert gl.check_criterion("goldberg", nx.path_graph(6), definition=shifted)


def test_slips_in_a_function_are_named():
    from_function, path = (
        partial(gl.SeparableCriterion.from_function, compile=False),
        nx.path_graph(4),
    )
    with pytest.warns(UserWarning, match="reorder or rename"):
        from_function(lambda inside, volume, size: inside / size)
    with pytest.raises(TypeError, match="pass combine="):
        gl.detect(path, from_function(lambda inside, size, volume: (inside, size)))
    with pytest.raises(ValueError, match="with no default"):
        gl.detect(path, from_function(lambda i, s, v, resolution=1: i), resolution=2)
