"""The one clock: zones, timestamps, durations, and putting a series on intervals."""
