"""One input sheet a file."""
