"""NetworkX's own tests that need not pass here. `.ci/networkx_seeds.py` gives the evidence."""

from typing import Any

_KARATE = "pins one seed's communities of the karate club, and their order"
_PINNED = "pins one seed's communities"
# NetworkX's own code fails each of these under other seeds.
DEPEND_ON_THE_SEED = {
    "test_louvain::test_karate_club_partition": _KARATE,
    "test_louvain::test_undirected_selfloops": _KARATE,
    "test_louvain::test_none_weight_param": _KARATE,
    "test_louvain::test_petersen": "pins one seed's choice among equally good partitions",
    "test_louvain::test_multigraph": "some seeds find one partition under both weights",
    "test_leiden::test_expected_stable_across_code_changes_cpm": _PINNED,
    "test_leiden::test_cpm_node_weights_on_G": _PINNED,
    "test_leiden::test_resolution_kwarg_cpm": "some seeds tie on the number of communities",
    "test_leiden::test_weights_matter": "the number and size of levels vary with the seed",
    "test_leiden::test_directed_weights_matter": "the size of communities varies with the seed",
}
TEST_INTERNALS = {
    "test_louvain::test_directed_partition": "pins the order of NetworkX's own community numbers",
    # Self-loops change nothing under CPM: given one seed for both calls, NetworkX fails it too.
    "test_leiden::test_undirected_selfloops[cpm]": "wants two seeds to give unequal lists",
}


def name_of(item: Any) -> str:
    return f"{item.path.stem}::{getattr(item, 'originalname', item.name)}"


def on_start_tests(items: list[Any]) -> None:
    import pytest

    reasons = DEPEND_ON_THE_SEED | TEST_INTERNALS
    for item in items:
        if reason := reasons.get(name_of(item)) or reasons.get(f"{item.path.stem}::{item.name}"):
            item.add_marker(pytest.mark.xfail(reason=reason, strict=False))
