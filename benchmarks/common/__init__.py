"""What the benchmarks share: graphs, contenders, timing, options and result pages."""
