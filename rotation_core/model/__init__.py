"""What is planned, and the result: frozen, and validated once."""
