import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import networkx as nx
import pytest

import genlouvain as gl

G = nx.les_miserables_graph()


def fatal_modularity(fuse):
    """Ends the first process that runs it while `fuse` exists. A local class is sent by value."""

    class Fatal(gl.Modularity):
        def terms(self, graph):
            try:
                os.remove(fuse)
            except FileNotFoundError:
                return super().terms(graph)
            os._exit(1)

    return Fatal()


class ExitOnArrival(gl.Modularity):
    """Ends any process that unpickles it."""

    def __reduce__(self):
        return os._exit, (1,)


def outcome(comparison):
    communities = [partition.communities for partition in comparison.partitions.values()]
    return comparison.table.drop(columns="seconds").to_dict(), communities


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture(params=["threads", "dask"])
def executor(request):
    if request.param == "dask":
        yield request.getfixturevalue("client")
    else:
        with ThreadPoolExecutor(3) as pool:
            yield pool


def test_results_equal_a_local_runs(executor):
    assert outcome(gl.compare(G, seeds=2, executor=executor)) == outcome(gl.compare(G, seeds=2))
    here, there = (gl.sweep(G, alpha=[0.01, 0.1], executor=e).table for e in (None, executor))
    assert here.drop(columns="seconds").equals(there.drop(columns="seconds"))
    here, there = (gl.consensus(G, "g", seeds=4, executor=e).to_frame() for e in (None, executor))
    assert here.equals(there)


def test_a_workers_error_comes_out_as_itself(executor):
    with pytest.raises(ValueError, match="method must be"):
        gl.compare(G, "ng", executor=executor, method="best")


def test_a_process_pool_gives_local_results_even_once_broken():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        criteria = ["g", "ng"]
        assert outcome(gl.compare(G, criteria, executor=pool)) == outcome(gl.compare(G, criteria))
        criteria = ["g", ExitOnArrival(), "pd"]
        with pytest.warns(RuntimeWarning, match="a worker died"):
            found = gl.compare(G, criteria, executor=pool)
    assert outcome(found) == outcome(gl.compare(G, criteria))


def test_the_graph_goes_to_a_cluster_once(client, monkeypatch):
    pickled = []
    get_state = gl.Graph.__getstate__
    monkeypatch.setattr(gl.Graph, "__getstate__", lambda self: pickled.append(1) or get_state(self))
    gl.compare(G, "ng", seeds=1, executor=client)
    for_one_run = len(pickled)
    gl.compare(G, "ng", seeds=12, executor=client)
    assert len(pickled) == 2 * for_one_run > 0


def test_a_cluster_gives_local_results_when_a_worker_dies_midway(client, tmp_path):
    fuse = tmp_path / "fuse"
    criteria = ["g", fatal_modularity(str(fuse)), "pd"]
    expected = outcome(gl.compare(G, criteria))
    fuse.touch()
    assert outcome(gl.compare(G, criteria, executor=client)) == expected
    assert not fuse.exists()
