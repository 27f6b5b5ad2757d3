"""Stage 5: readings on rows become one value for each interval."""
