"""Networks of several layers: `Layers`, the problem that they pose, and their partitions."""

from .layers import Layers
from .partition import LayeredPartition, PartitionOfLayer

__all__ = ["LayeredPartition", "Layers", "PartitionOfLayer"]
