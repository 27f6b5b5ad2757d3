"""A car: what it needs, what its wallbox can do, and the current that it gets now."""
