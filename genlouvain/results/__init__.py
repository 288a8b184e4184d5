"""What a search returns: `Partition`, and its tables and summaries."""
