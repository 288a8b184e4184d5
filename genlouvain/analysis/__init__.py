"""What takes many runs: `compare`, `sweep`, `consensus`, `track` and `subdivide`.

Each module loads pandas, SciPy or scikit-learn only inside the functions that use them.
"""
