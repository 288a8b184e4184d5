"""What every floor needs, and which knows nothing of graphs."""
