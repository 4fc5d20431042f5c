"""Fitting the whole waveform of a wake, which gives the speed and the length as well.

`ship` runs the steps:

    focus → fit → shallows → misfit, fold → choice → length → intervals

A `choice` is among the fits of `ends` (with `symmetry` and `supercritical`) and of `catamaran`, and
measures its `rivals`. Each fit is a `descent` of the `evidence` that a `segment` of the record
gives for some `sources`, their `parameters` and the `noise`.

Times and lengths are in the waves' own units U/g and U²/g, so that one method serves a model and a
ship. A `cost` is minus the logarithm of a likelihood, so a gain of 12 is odds of 160,000 to 1.
"""
