"""The guessers. Each looks at a sheet and proposes a table of the Layout, and reads nothing into the plan."""
