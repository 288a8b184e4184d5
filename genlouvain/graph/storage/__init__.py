"""Saves a graph to a folder, and loads it memory-mapped."""

from .contents import Folder, load_graph, save_graph

__all__ = ["Folder", "load_graph", "save_graph"]
