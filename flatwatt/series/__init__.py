"""Series as feeds deliver them.

`delivered` is the way in. `wrappers` finds a feed's lists, `entries` reads each by its `keys`, and
`choosing` joins them. `timed` makes that a `TimedSeries`, and `periods` lie on top of it, of a
number or of a list. `sampling` cuts any of these into pieces, and `on_intervals` brings those to a
plan's intervals.
"""
