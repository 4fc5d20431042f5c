"""Hull shapes. Lengths are in waterline lengths, the bow is at x = −1/2 and z points up.

A hull is a formula (`wigley`) or a grid of `offsets`, and `base` says what both offer. To make a
grid, `read` passes a table to `offset_tables`, or a mesh to `meshes`. Both end in `build`.
"""
