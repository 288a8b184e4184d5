"""Which criterion suits a graph, and how far to trust a result.

Each module loads pandas, SciPy or scikit-learn only inside the functions that use them.
"""
