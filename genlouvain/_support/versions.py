"""Says which build this is, for bug reports."""

import platform
from importlib import metadata

from .. import _core
from .threads import thread_count

_PACKAGES = ("numpy", "networkx", "igraph", "scipy", "numba", "pandas", "matplotlib", "dask")


def installed_version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"


def show_versions() -> None:
    """Print this build's version, whether it has threads, and the versions of what it uses."""
    threaded = f"OpenMP {_core.OPENMP_VERSION}, {thread_count(None)} threads by default"
    rows = {
        "genlouvain": installed_version("genlouvain"),
        "build": threaded if _core.OPENMP_VERSION else "single-threaded, without OpenMP",
        "python": f"{platform.python_version()} on {platform.system()} {platform.machine()}",
    }
    rows |= {package: installed_version(package) for package in _PACKAGES}
    for name, value in rows.items():
        print(f"{name:>10}: {value}")
