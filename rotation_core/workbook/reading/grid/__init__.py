"""The table of people and tasks: where it stands, and what its cells mean. Start at `choosing.py`."""
