"""The zip for Windows that holds its own Python: making it, and what its double-clicks do."""
