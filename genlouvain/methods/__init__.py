"""The search methods: each strings the core's compiled phases together, level by level."""
