"""The wash on a real shore, by tracing rays from the tracks of ships.

1. `seascape` puts the coast and the depths on one grid, and cuts the coast into stretches.
2. `voyages` gives each ship a hull, and finds the waves that it makes along its track.
3. `arrivals` sends those waves out as rays, and adds up the rays that reach each stretch.
4. `tally` does that for all the ships, in a form that can be stored and added to.
"""
