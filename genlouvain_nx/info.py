"""What NetworkX shows of this backend in `help()`."""

from typing import Any

_CRITERION = {
    "criterion : str or genlouvain.Criterion, optional": (
        "The criterion to use in place of the default: one of genlouvain.CRITERIA, or your own."
    ),
}
_SEARCH = {
    **_CRITERION,
    "n_communities : int, optional": "Return exactly this many communities.",
    "initial : list of sets, dict or genlouvain.Partition, optional": "A partition to start from.",
    "threads : int, optional": "By default, all cores. The result does not depend on it.",
    "progress : bool or callable, optional": "Show a bar, or call this after each pass.",
}
_LEIDEN = {
    **_SEARCH,
    "n_iterations : int, optional": "2 by default; if negative, until nothing improves.",
}


def backend_info() -> dict[str, Any]:
    search = "Every community is connected. A seed gives other communities than NetworkX's own."
    return {
        "backend_name": "genlouvain",
        "project": "genlouvain",
        "package": "genlouvain_nx",
        "short_summary": "Compiled, threaded Louvain and Leiden for any criterion.",
        "functions": {
            "louvain_communities": {"additional_docs": search, "additional_parameters": _SEARCH},
            "louvain_partitions": {"additional_docs": search, "additional_parameters": _SEARCH},
            "leiden_communities": {"additional_docs": search, "additional_parameters": _LEIDEN},
            "leiden_partitions": {"additional_docs": search, "additional_parameters": _LEIDEN},
            "modularity": {"additional_parameters": _CRITERION},
        },
    }
