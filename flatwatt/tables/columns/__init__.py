"""Stage 4: which numbers are the load, the PV and the prices, and in which unit."""
