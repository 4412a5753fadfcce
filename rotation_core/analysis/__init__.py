"""Questions about a plan that can be solved: what rotation costs, whose turn it was, and the study."""
