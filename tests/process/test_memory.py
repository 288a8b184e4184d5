"""Memory stays flat, and running out of it is an ordinary error."""

import os
import sys

import pytest

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or "libasan" in os.environ.get("LD_PRELOAD", ""),
    reason="needs Linux's own allocator and accounts",
)


def test_ten_thousand_calls_leave_memory_flat(run_python):
    script = """
        import gc, sys
        from contextlib import suppress
        import igraph, networkx as nx
        import genlouvain as gl
        from genlouvain_ig import community_generic

        def fail(*arguments):
            raise ValueError

        nx.config.warnings_to_ignore.add("cache")
        G, bad = nx.karate_club_graph(), nx.Graph([(0, 1, {"weight": "1,5"})])
        g, graph = igraph.Graph.from_networkx(G), gl.Graph(G)
        broken = gl.SeparableCriterion.from_function(
            lambda inside, size, volume: fail() if size > 2 else inside, compile=False
        )
        calls = [
            lambda: gl.detect(G).communities,
            lambda: nx.community.louvain_communities(G, backend="genlouvain"),
            lambda: community_generic(g, "goldberg", weights="weight"),
            lambda: gl.detect(graph, method="leiden", n_iterations=1),
            lambda: gl.score(graph, [0, 1] * 17, "mg"),
            lambda: gl.detect(graph, "mg", progress=fail),
            lambda: gl.detect(graph, broken),
            lambda: gl.detect(graph, initial=[0]),
            lambda: nx.community.louvain_communities(bad, backend="genlouvain"),
            lambda: gl.Graph.from_csr([0, 1, 1], [1]),
        ]
        slow_calls = [
            lambda: gl.detect(graph, "sm", n_communities=3),
            lambda: gl.detect(graph, method="ensemble", rounds=1),
        ]

        def after(rounds):
            for call in calls * rounds + slow_calls * (rounds // 100):
                with suppress(ValueError):
                    call()
            gc.collect()
            resident = next(line for line in open("/proc/self/status") if "VmRSS" in line)
            return int(resident.split()[1]), sys.getallocatedblocks()

        print(*after(200), *after(1000))
    """
    kilobytes, objects, kilobytes_after, objects_after = map(int, run_python(script).split())
    assert kilobytes_after - kilobytes < 1000
    assert objects_after - objects < 500


def test_a_failed_allocation_is_a_memory_error(run_python):
    script = """
        import resource
        import numpy as np
        import genlouvain as gl

        ids = np.arange(200_000)
        graph = gl.Graph.from_edges(ids[1:], ids[:-1])
        limits = resource.getrlimit(resource.RLIMIT_AS)
        endings = []
        # Each try has a little more room, so the failure moves through the phases.
        while "result" not in endings:
            used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_AS, (used + len(endings) * 2**20, limits[1]))
            try:
                score = gl.detect(graph, seed=0, threads=1).score
                endings.append("result")
            except MemoryError as error:
                endings.append(str(error))
            resource.setrlimit(resource.RLIMIT_AS, limits)
        assert score == gl.detect(graph, seed=0).score
        print(endings)
    """
    assert "genlouvain could not allocate" in run_python(script, MALLOC_MMAP_THRESHOLD_="65536")
