"""The one clock: zones, timestamps, durations, the calendar, and putting a series on intervals."""
