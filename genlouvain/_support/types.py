"""Names for the arrays and arguments that recur."""

from collections.abc import Hashable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ids: TypeAlias = NDArray[np.int32]
Offsets: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.uint8]
Nodes: TypeAlias = Sequence[Hashable] | NDArray[Any]

# A NetworkX or igraph graph, a SciPy sparse matrix, a square NumPy array or a `Graph`.
GraphLike: TypeAlias = Any
# A list of node sets, a mapping from node to label, labels in node order or a `Partition`.
CommunitiesLike: TypeAlias = Any
