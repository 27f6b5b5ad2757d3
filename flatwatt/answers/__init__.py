"""Solving a valid request, and laying out the fields of its reply."""
