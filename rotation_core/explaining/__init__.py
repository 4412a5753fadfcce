"""Why nothing fits, and what would help. It stands on the solvers, and `solving.py` stands on it."""
