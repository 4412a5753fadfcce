"""Methods that use a plan's structure to bound it, and often to solve it outright."""
