"""Builds a graph from edges that arrive in pieces."""

from .collecting import read_batches
from .progress import BuildEvent, BuildProgress

__all__ = ["BuildEvent", "BuildProgress", "read_batches"]
