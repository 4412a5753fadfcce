"""Methods for any plan. Start at `steps.py`."""
