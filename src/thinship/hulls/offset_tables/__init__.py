"""From a table of offsets, however it is laid out, to a hull.

`sheet` finds the table, has `grid` or `points` read it into `raw_offsets`, and scales those to a
hull. `labels` interprets the table's text.
"""
