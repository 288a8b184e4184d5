"""How the benchmarks run each criterion."""

import genlouvain as gl

LINEAR_OR_SEPARABLE = [name for name in gl.CRITERIA if name != "mancoridis_gansner"]


def needs_count(name: str) -> bool:
    return gl.get_criterion(name).needs_n_communities is not None


def resolution_for(name: str) -> float:
    """At a resolution of 1, cpm leaves an unweighted graph in singletons, which takes no work."""
    return 0.05 if name == "cpm" else 1


def reference_criterion(name: str) -> gl.Criterion:
    """With the parameters that the reference figures were made with."""
    return gl.OwsinskiZadrozny(0.2) if name == "owsinski_zadrozny" else gl.get_criterion(name)
