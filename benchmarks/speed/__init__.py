"""Times, beside those of other programs."""
