"""Identifying a ship from one gauge record.

    events → focus → segment → fit (sources, evidence) → verdict → estimate

Inside, a steady wake is described by its `Passage`, and times and lengths are in the waves' own
units U/g and U²/g, so that one method serves a model and a ship.
"""
