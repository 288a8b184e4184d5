"""Scores, beside optima and those of other programs."""
