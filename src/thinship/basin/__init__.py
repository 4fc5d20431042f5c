"""A simulated gauge record: a thin ship towed from rest along a basin with four reflecting walls.

`layout` describes the run and moves the hull, and `simulate` sums the basin's standing waves.
Unlike the steady models, both are in SI units.
"""
