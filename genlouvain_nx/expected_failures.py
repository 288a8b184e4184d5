"""NetworkX's own tests that need not pass here, since they hold only for some random orders.

Each fails on NetworkX's own code under other seeds, as `.ci/networkx_seeds.py` shows.
"""

from typing import Any

_KARATE = "pins one seed's communities of the karate club, and their order"
DEPEND_ON_THE_SEED = {
    "test_louvain::test_karate_club_partition": _KARATE,
    "test_louvain::test_undirected_selfloops": _KARATE,
    "test_louvain::test_none_weight_param": _KARATE,
    "test_louvain::test_directed_partition": "pins the order of the communities",
    "test_louvain::test_petersen": "pins one seed's choice among equally good partitions",
    "test_leiden::test_expected_stable_across_code_changes_cpm": "pins one seed's communities",
    "test_leiden::test_expected_stable_across_code_changes_qmod": "pins one seed's communities",
    "test_leiden::test_cpm_node_weights_on_G": "pins one seed's communities",
    "test_louvain::test_partition_iterator": "some seeds need only one level",
    "test_louvain::test_multigraph": "some seeds find one partition under both weights",
    "test_leiden::test_partition_iterator": "some seeds need only one level",
    "test_leiden::test_resolution_kwarg_cpm": "some seeds tie on the number of communities",
    "test_leiden::test_barbell_communities_across_algos": "a few seeds cut the bar elsewhere",
    "test_leiden::test_comms_change_after_aggregation": "some seeds need only one level",
    "test_leiden::test_undirected_selfloops": "small self-loops change some seeds' result",
    "test_leiden::test_weights_matter": "the number and size of levels vary with the seed",
    "test_leiden::test_directed_weights_matter": "the size of communities varies with the seed",
}


def name_of(item: Any) -> str:
    return f"{item.path.stem}::{getattr(item, 'originalname', item.name)}"


def on_start_tests(items: list[Any]) -> None:
    import pytest

    for item in items:
        if reason := DEPEND_ON_THE_SEED.get(name_of(item)):
            item.add_marker(pytest.mark.xfail(reason=reason, strict=False))
