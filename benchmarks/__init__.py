"""Run from the repository's root, with the `peers` and `numba` extras installed:

python -m benchmarks.speed --data DIR
python -m benchmarks.quality --data DIR --reference DIR
python -m benchmarks.scale

Each takes `--help`, prints every target beside what it measured, and rewrites the sections that
it ran in docs/results. A peer or a graph that is missing is skipped by name.
"""
