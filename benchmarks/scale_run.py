"""One run on a planted graph's files, in a process of its own so that its peak memory is its own.

python -m benchmarks.scale_run FOLDER CRITERION
"""

import json
import re
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

import genlouvain as gl

from .command import THREADS
from .criteria import needs_count, resolution_for

STATUS = Path("/proc/self/status")


class Run(NamedTuple):
    n_edges: int
    opening_seconds: float
    seconds: float
    peak_bytes: int
    n_communities: int
    score: float
    planted_score: float


def measure(folder: Path, name: str) -> Run:
    indptr, indices, planted = (
        np.load(folder / f"{array}.npy", mmap_mode="r") for array in ("indptr", "indices", "labels")
    )
    k = int(np.load(folder / "labels.npy").max()) + 1 if needs_count(name) else None
    resolution = resolution_for(name)
    start = time.perf_counter()
    graph = gl.Graph.from_csr(indptr, indices)
    opened = time.perf_counter()
    found = gl.detect(graph, name, resolution=resolution, n_communities=k, seed=0, threads=THREADS)
    seconds = opened - start, time.perf_counter() - opened
    # getrusage would also count what the parent held before this process began.
    peak = 1024 * int(re.findall(r"VmHWM:\s*(\d+)", STATUS.read_text())[0])
    result = len(found), found.score
    del found
    planted_score = gl.score(graph, planted, name, resolution=resolution)
    return Run(len(indices) // 2, *seconds, peak, *result, planted_score)


if __name__ == "__main__":
    print(json.dumps(measure(Path(sys.argv[1]), sys.argv[2])))
