"""Each kind of rule as the solvers see it."""
