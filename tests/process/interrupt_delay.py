"""Measures the longest that Ctrl-C could wait, in each job on a graph of 10 million edges.

    python tests/process/interrupt_delay.py [edges]

A timer sends a signal every 10 ms, and the longest gap between two deliveries is reported with
the line that ended it. Gaps are in the main thread's processor time, which load does not stretch.
"""

import signal
import sys
import time

import igraph
import numpy as np

import genlouvain as gl
from genlouvain_ig import community_generic

ALLOWED = 0.5
BUDGET = 8  # seconds, after which a job is interrupted


def longest_gap(job):
    start = last = time.thread_time()
    longest = 0.0, ""

    def note(number, frame):
        nonlocal last, longest
        now = time.thread_time()
        longest = max(longest, (now - last, f"{frame.f_code.co_name}:{frame.f_lineno}"))
        last = now
        if now - start > BUDGET:
            signal.setitimer(signal.ITIMER_REAL, 0)
            raise KeyboardInterrupt

    signal.signal(signal.SIGALRM, note)
    signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
    try:
        job()
    except KeyboardInterrupt:
        longest = max(longest, (time.thread_time() - last, "unwinding"))
    signal.setitimer(signal.ITIMER_REAL, 0)
    return longest


def main(m):
    rng, n = np.random.default_rng(0), m // 1000 * 100
    source = rng.integers(n, size=m)
    nearby = source // 100 * 100 + rng.integers(100, size=m)
    target = np.where(rng.random(m) < 0.7, nearby, rng.integers(n, size=m))
    weights = rng.random(m)
    graph = gl.Graph.from_edges(source, target, weights, n)
    g = igraph.Graph(n, np.column_stack([source, target]))
    sparse_ids = source * 10**6, target * 10**6
    one_giant = np.minimum(np.arange(n) // 50, n // 1000)  # which a helper thread may get
    jobs = {
        "from_edges": lambda: gl.Graph.from_edges(source, target, weights),
        "from_edges, sparse ids": lambda: gl.Graph.from_edges(*sparse_ids),
        "from_csr": lambda: gl.Graph.from_csr(*graph.csr),
        "igraph": lambda: community_generic(g, weights=weights),
        "louvain": lambda: gl.detect(graph).communities,
        "leiden": lambda: gl.detect(graph, "profile_difference", method="leiden"),
        "igraph, unweighted": lambda: community_generic(g),
        "one giant community": lambda: gl.detect(graph, "cpm", resolution=1e-9, initial=one_giant),
        "fixed count": lambda: gl.detect(graph, "shi_malik", n_communities=10),
        "coupled": lambda: gl.detect(graph, "mancoridis_gansner"),
        "ensemble": lambda: gl.detect(graph, method="ensemble", threads=1),
    }
    worst = 0
    for name, job in jobs.items():
        gap, place = longest_gap(job)
        worst = max(worst, gap)
        print(f"{name:24} {gap:5.2f} s  {place}", flush=True)
    return worst > ALLOWED


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 10_000_000))
