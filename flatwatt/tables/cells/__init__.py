"""What one cell says: a number, a timestamp, a unit or a heading."""
