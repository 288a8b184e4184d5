import itertools
import math
import pickle

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_mutual_info_score, adjusted_rand_score

import genlouvain as gl

KARATE = nx.karate_club_graph()
CLUBS = [club for _, club in KARATE.nodes(data="club")]


@pytest.mark.parametrize("criterion", ["modularity", "goldberg", "zahn_condorcet"])
def test_a_row_equals_what_networkx_and_scikit_learn_say(criterion):
    found = gl.compare(KARATE, [criterion], "club", seeds=4)
    runs = [gl.detect(KARATE, criterion, seed=seed) for seed in range(4)]
    best = max(runs, key=lambda run: run.score)
    sizes = [len(members) for members in best]
    inner = sum(KARATE.subgraph(members).size("weight") for members in best)
    pairs = itertools.combinations([run.labels for run in runs], 2)
    expected = {
        "communities": len(sizes),
        "median_size": np.median(sizes),
        "largest": max(sizes),
        "singletons": sizes.count(1) / 34,
        "score": best.score,
        "modularity": nx.community.modularity(KARATE, best.communities),
        "coverage": inner / KARATE.size("weight"),
        "conductance": np.mean([nx.conductance(KARATE, c, weight="weight") for c in best]),
        "stability": np.mean([adjusted_rand_score(*pair) for pair in pairs]),
        "levels": len(best.levels),
        "passes": sum(best.passes),
        "ami": adjusted_mutual_info_score(CLUBS, best.labels),
        "ari": adjusted_rand_score(CLUBS, best.labels),
    }
    assert found.table.loc[criterion].drop("seconds").to_dict() == pytest.approx(expected)
    assert found.partitions[criterion].communities == best.communities


def test_the_best_run_of_a_minimised_criterion_is_the_lowest():
    G = nx.gnm_random_graph(80, 240, seed=0)
    scores = [gl.detect(G, "sm", n_communities=6, seed=seed).score for seed in range(5)]
    assert gl.compare(G, "sm", n_communities=6).table["score"].item() == min(scores) < max(scores)


def test_agreement_is_the_adjusted_rand_index():
    found = gl.compare(KARATE, ["ng", "g", "pd"], seeds=1)
    for (a, first), (b, second) in itertools.product(found.partitions.items(), repeat=2):
        expected = adjusted_rand_score(first.labels, second.labels)
        assert found.agreement.loc[a, b] == pytest.approx(expected)


def test_each_criterion_runs_or_is_left_out_with_a_reason():
    found = gl.compare(KARATE, seeds=1)
    assert set(found.left_out) == {
        "marcotorchino",
        "significance",
        "shi_malik",
        "michalski_decaestecker",
    }
    assert {*found.table.index, *found.left_out} == set(gl.CRITERIA)
    for text in (repr(found), found._repr_html_()):
        assert "weight=None" in text and "shi_malik needs n_communities" in text
    assert math.isnan(found.table.loc["modularity", "stability"])


def test_with_a_count_and_no_weights_all_run():
    table = gl.compare(KARATE, seeds=1, weight=None, n_communities=3).table
    assert table["communities"].to_dict() == dict.fromkeys(gl.CRITERIA, 3)


def test_directed_and_signed_graphs_keep_the_criteria_that_take_them():
    arcs = nx.gnm_random_graph(30, 90, seed=0, directed=True)
    found = gl.compare(arcs, seeds=1)
    assert list(found.table.index) == ["modularity", "cpm", "map_equation"]
    expected = nx.community.modularity(arcs, found.partitions["modularity"].communities)
    assert found.table.loc["modularity", "modularity"] == pytest.approx(expected)

    signed = nx.Graph([(0, 1, {"weight": 3}), (1, 2, {"weight": -1}), (2, 3, {"weight": 3})])
    table = gl.compare(signed, seeds=1).table
    assert set(table.index) == {"cpm", "zahn_condorcet", "owsinski_zadrozny", "signed_modularity"}
    assert table[["modularity", "coverage", "conductance"]].isna().all(axis=None)


@pytest.mark.parametrize("n", [1, 4])
def test_a_graph_without_edges_is_all_singletons(n):
    table = gl.compare(nx.empty_graph(n), seeds=2, truth=[0] * n).table
    assert (table["singletons"].drop("planted_partition") == 1).all()
    assert table.loc["planted_partition", "communities"] == 1  # its word for no structure


def test_truth_and_graph_in_every_form_give_one_answer():
    members = {club: {n for n in KARATE if CLUBS[n] == club} for club in set(CLUBS)}
    like_lfr = KARATE.copy()
    nx.set_node_attributes(like_lfr, {n: members[CLUBS[n]] for n in KARATE}, "community")
    cases = [
        (KARATE, "club"),
        (KARATE, dict(enumerate(CLUBS))),
        (KARATE, list(members.values())),
        (like_lfr, "community"),
        (ig.Graph.from_networkx(KARATE), "club"),
        (nx.to_scipy_sparse_array(KARATE), CLUBS),
    ]
    assert len({gl.compare(g, "ng", truth, 1).table["ami"].item() for g, truth in cases}) == 1


def test_rows_may_have_their_own_labels_and_options():
    rows = {"fine": {"resolution": 3}, "plain": {"criterion": "wc", "weight": None}, "g": "g"}
    found = gl.compare(KARATE, rows, seeds=[7])
    fine = gl.detect(KARATE, resolution=3, seed=7)
    assert list(found.table.index) == ["fine", "plain", "g"]
    assert found.partitions["fine"].communities == fine.communities
    assert not found.partitions["plain"].graph.weighted

    twins = gl.compare(KARATE, [gl.OwsinskiZadrozny(0.1), gl.OwsinskiZadrozny(0.2)], seeds=1)
    assert twins.table.index[0] == "OwsinskiZadrozny(alpha=0.1)"


def test_it_pickles_and_escapes_labels():
    found = pickle.loads(pickle.dumps(gl.compare(KARATE, {"<i>": "ng"}, seeds=1)))
    assert "<i>" not in found._repr_html_() and "&lt;i&gt;" in found._repr_html_()


def test_a_row_may_have_weights_of_its_own():
    G = KARATE.copy()
    nx.set_edge_attributes(G, {(u, v): 1 + u * v for u, v in G.edges}, "other")
    rows = {name: {"weight": name} for name in ("weight", "other")}
    table = gl.compare(G, rows, seeds=[0], weight=None).table
    assert table["score"].to_dict() == {n: gl.detect(G, weight=n, seed=0).score for n in rows}


def test_the_default_list_runs_on_fractional_weights():
    G = nx.Graph((u, v, {"weight": w / 7}) for u, v, w in KARATE.edges(data="weight"))
    found = gl.compare(G, seeds=1)
    assert "planted_partition" in found.left_out and "surprise" in found.partitions


def test_a_partial_truth_in_any_form_is_measured_on_the_nodes_in_common():
    known = {node: CLUBS[node] for node in range(33, 0, -3)}
    G = nx.Graph(KARATE)
    nx.set_node_attributes(G, known, "some")
    forms = [
        "some",
        {**known, "a stranger": "Officer"},
        pd.Series(known),
        [known.get(node) for node in G],
        list(nx.utils.groups(known).values()),
    ]
    labels = gl.detect(G, seed=0).labels[list(known)]
    for truth in forms:
        found = gl.compare(G, "ng", truth, seeds=1)
        assert found.n_labelled == 11 and "on the 11 of 34 nodes" in found._repr_html_()
        for column, index in [("ami", adjusted_mutual_info_score), ("ari", adjusted_rand_score)]:
            assert found.table[column].item() == pytest.approx(index([*known.values()], labels))


@pytest.mark.parametrize("truth", [{0: "a"}, {0: "a", 33: "a"}, {0: "a", 1: "b"}])
def test_labels_that_say_nothing_get_a_warning(truth):
    with pytest.warns(UserWarning, match="some that belong apart"):
        assert gl.compare(KARATE, "ng", truth, seeds=1).table["ami"].notna().all()


@pytest.mark.parametrize(
    ("arguments", "error", "message", "cure"),
    [
        ({"criteria": []}, ValueError, "criteria is empty", {"criteria": ["ng"]}),
        (
            {"criteria": ["ng", "modularity"]},
            ValueError,
            "a dict",
            {"criteria": {1: "ng", 2: "ng"}},
        ),
        ({"criteria": ["ng", "wc"]}, gl.UnsupportedGraphError, "weight=None", {"weight": None}),
        ({"criteria": ["ng", "sm"]}, ValueError, "needs n_communities", {"n_communities": 2}),
        (
            {"criteria": ["ng", "g"], "resolution": 2},
            ValueError,
            "no resolution",
            {"resolution": 1},
        ),
        ({"truth": "clubs"}, ValueError, "node attributes: 'club'", {"truth": "club"}),
        ({"truth": [0, 1]}, ValueError, "for 34 nodes", {"truth": CLUBS}),
        ({"truth": [None] * 34}, ValueError, "or leave it out", {"truth": None}),
        ({"truth": {"x": 0}}, ValueError, "none of the graph's nodes", {"truth": CLUBS}),
        ({"seeds": 0}, ValueError, "at least 1", {"seeds": 1}),
        ({"seeds": [1, 1]}, ValueError, "make them differ", {"seeds": [1, 2]}),
        ({"seeds": itertools.count()}, ValueError, "ask for fewer", {"seeds": 2}),
        ({"seed": 0}, TypeError, "pass seeds", None),
        ({"random_state": 0}, TypeError, "pass seeds", None),
        ({"metod": "leiden"}, TypeError, "metod", None),
        ({"executor": 4}, TypeError, "executor must be", {"executor": None}),
        ({"progress": "yes"}, TypeError, "progress must be", {"progress": False}),
        ({"graph": nx.Graph()}, ValueError, "no nodes", None),
        ({"graph": np.eye(2), "truth": "club"}, TypeError, "pass the labels", {"truth": [0, 1]}),
    ],
)
def test_bad_input_is_refused_before_any_run_with_advice_that_works(
    arguments, error, message, cure
):
    events = []
    arguments = {"graph": KARATE, "criteria": "ng", "progress": events.append, **arguments}
    with pytest.raises(error, match=message):
        gl.compare(**arguments)
    assert not events
    assert not gl.compare(
        **(arguments | cure if cure else {"graph": KARATE, "seeds": [7]})
    ).table.empty
