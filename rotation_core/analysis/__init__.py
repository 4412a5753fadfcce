"""Questions about a plan: why nothing fits, what rotation costs, and where cover is thin."""
