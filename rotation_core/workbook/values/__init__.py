"""What one cell can say: a number, a date, a name, a mark, or a word of one of our languages."""
