"""Answers each line of JSON with one `detect`, by whichever genlouvain is on the path.

It runs as a script, and imports nothing of the benchmarks, which may not suit that build.
"""

import json
import sys
import time
import zlib
from functools import lru_cache

import numpy as np

import genlouvain as gl


@lru_cache(maxsize=1)
def load(path: str) -> gl.Graph:
    with np.load(path) as stored:
        n, source, target, *weights = stored.values()
    graph = gl.Graph.from_edges(source, target, *weights, n_nodes=int(n))
    gl.detect(graph, seed=0)  # the graph keeps what the first call works out about it
    return graph


def main() -> None:
    greeting = {"file": gl.__file__, "version": gl.__version__, "criteria": list(gl.CRITERIA)}
    print(json.dumps(greeting), flush=True)
    for line in sys.stdin:
        path, keywords = json.loads(line)
        graph = load(path)
        start = time.perf_counter()
        found = gl.detect(graph, **keywords)
        seconds = time.perf_counter() - start
        digest = zlib.crc32(found.labels.astype(np.int64))
        print(json.dumps({"seconds": seconds, "score": found.score, "digest": digest}), flush=True)


if __name__ == "__main__":
    main()
