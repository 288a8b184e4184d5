"""Size limits, subdividing, and choosing a resolution from a few labels."""
