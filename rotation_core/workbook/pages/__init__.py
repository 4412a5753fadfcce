"""A result becomes pages, which know no painter. Start at `page.py`."""
