from collections.abc import Hashable, Mapping
from typing import Any

from genlouvain._types import Ids

def read_edges(
    nodes: list[Any], adjacency: Mapping[Any, Any], weight: Hashable, directed: bool, multi: bool
) -> tuple[Ids, Ids, list[Any]]: ...
def read_attribute(data: list[Any], name: Hashable) -> list[Any] | None: ...
