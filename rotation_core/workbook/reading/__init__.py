"""Cells become a plan. Start at `plan.py`."""
