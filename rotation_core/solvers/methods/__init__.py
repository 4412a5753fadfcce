"""The steps that `strategy.py` puts in order. Each says when it applies, and how much time it may have."""
