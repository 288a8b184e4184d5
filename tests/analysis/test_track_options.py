"""`track` refuses what only the first snapshot could use."""

import networkx as nx
import pytest

import genlouvain as gl


def test_threshold_is_refused_before_any_snapshot_is_read():
    snapshots = iter([nx.path_graph(4)] * 2)
    with pytest.raises(ValueError, match="threshold has no effect in track"):
        gl.track(snapshots, threshold=0)
    assert len(list(snapshots)) == 2
