from collections.abc import Hashable, Mapping
from typing import Any

from genlouvain._support.types import Floats, Ids

def read_edges(
    nodes: list[Any], adjacency: Mapping[Any, Any], weight: Hashable, directed: bool, multi: bool
) -> tuple[Ids, Ids, Floats | list[Any] | None]: ...
