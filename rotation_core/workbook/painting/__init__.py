"""Pages become an .xlsx file."""
