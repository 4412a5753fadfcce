"""A Layout says where a sheet holds its people, tasks and dates. This package follows one exactly.

It guesses nothing, and knows no word of any language beyond how dates and numbers are written.
"""
