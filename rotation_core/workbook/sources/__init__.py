"""A file of any format becomes plain cells. Start at `files.py`."""
