"""The address under which stored partitions name their class."""

from .results.partition import LevelRecord, Partition

__all__ = ["LevelRecord", "Partition"]
