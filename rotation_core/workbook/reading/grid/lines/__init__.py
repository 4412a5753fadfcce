"""Which rows and columns of a grid are people or tasks: their facts, the clues, and the one classifier."""
