"""Methods for any plan. `solvers/strategy.py` says which are tried, and in what order."""
