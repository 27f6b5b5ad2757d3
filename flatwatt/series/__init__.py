"""Series as feeds deliver them.

`delivered` is the way in. `wrappers` finds a feed's lists, `entries` reads each by its `keys`, and
`choosing` joins them. `timed` makes that a `TimedSeries`, as `patterns` makes a `DailyPattern`, and
`sampling` cuts either to a plan's intervals.
"""
