"""From a mesh or a CAD file to a hull.

`formats` tells a file's format, and `loaders` or `cad` reads its triangles. `vessel` stands those
upright and finds the hulls among them, and `sampling` measures each hull on a grid. `facets` has
the geometry that they share.
"""
