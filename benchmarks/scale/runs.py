"""Measurements that each get a process of their own, so that its peak memory is theirs alone.

python -m benchmarks.scale.runs NAME FOLDER [ARGUMENT]
"""

import json
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

import genlouvain as gl

from ..common.command import THREADS, Missing, Options
from ..common.criteria import needs_count, resolution_for

GIB = 2**30

Figures = dict[str, float]

_STATUS = Path("/proc/self/status")


@contextmanager
def scratch_folder(options: Options, size: float) -> Iterator[Path]:
    """A folder with room for `size` bytes, which is removed afterwards."""
    if not _STATUS.exists():
        raise Missing(f"peak memory is read from {_STATUS}, which only Linux has")
    if shutil.disk_usage(options.scratch).free < 1.05 * size:
        raise Missing(
            f"it needs {1.05 * size / GIB:.1f} GiB free in {options.scratch}; "
            "choose another --scratch"
        )
    with tempfile.TemporaryDirectory(prefix="genlouvain-planted-", dir=options.scratch) as folder:
        yield Path(folder).resolve()


def in_fresh_process(run: Callable[..., Figures], folder: Path, *arguments: str) -> Figures:
    command = [sys.executable, "-m", __spec__.name, run.__name__, str(folder), *arguments]
    return json.loads(subprocess.check_output(command, cwd=Path(__file__).parents[2]))


def from_columns(folder: Path) -> Figures:
    paths = [folder / f"{name}.npy" for name in ("source", "target", "weights")]
    columns = [np.load(path) for path in paths if path.exists()]
    before, start = _memory("VmRSS"), time.perf_counter()
    graph = gl.Graph.from_edges(*columns)
    seconds = time.perf_counter() - start
    return {"seconds": seconds, "peak": _memory("VmHWM") - before, "edges": graph.n_edges}


def from_csr(folder: Path, criterion: str) -> Figures:
    arrays = [np.load(folder / f"{name}.npy", mmap_mode="r") for name in ("indptr", "indices")]
    return _build_and_search(lambda: gl.Graph.from_csr(*arrays), folder, criterion)


def from_parquet(folder: Path) -> Figures:
    import pyarrow.parquet as pq

    paths = sorted(folder.glob("*.parquet"))
    files = (pq.ParquetFile(path, pre_buffer=False) for path in paths)
    batches = (batch for file in files for batch in file.iter_batches(1 << 20))
    return _build_and_search(lambda: gl.Graph.from_batches(batches), folder, "modularity")


def _build_and_search(build: Callable[[], gl.Graph], folder: Path, name: str) -> Figures:
    start = time.perf_counter()
    graph = build()
    figures = {"build_seconds": time.perf_counter() - start, "build_peak": _memory("VmHWM")}
    print(
        f"built in {figures['build_seconds']:.1f} s and {figures['build_peak'] / GIB:.2f} GiB",
        file=sys.stderr,
    )
    k = int(np.load(folder / "labels.npy").max()) + 1 if needs_count(name) else None
    resolution = resolution_for(name)
    start = time.perf_counter()
    found = gl.detect(graph, name, resolution=resolution, n_communities=k, seed=0, threads=THREADS)
    figures |= {"seconds": time.perf_counter() - start, "peak": _memory("VmHWM")}
    figures |= {"edges": graph.n_edges, "communities": len(found), "score": found.score}
    print(f"{name}: {figures['score']:.6g} in {figures['seconds']:.1f} s", file=sys.stderr)
    del found
    planted = np.load(folder / "labels.npy")
    return figures | {"planted_score": gl.score(graph, planted, name, resolution=resolution)}


def _memory(field: str) -> int:
    """In bytes. getrusage would also count what the parent held before this process began."""
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", _STATUS.read_text())[0])


if __name__ == "__main__":
    runs = {run.__name__: run for run in (from_columns, from_csr, from_parquet)}
    print(json.dumps(runs[sys.argv[1]](Path(sys.argv[2]), *sys.argv[3:])))
