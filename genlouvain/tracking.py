"""The address under which stored trackings name their classes."""

from .analysis.tracking import Event, Tracking, track

__all__ = ["Event", "Tracking", "track"]
