"""Surfaces and signals from any model.

`table` tabulates the model's amplitude. `rule` gives each strip of the grid a trapezoid rule in t =
tan ψ, and sums it by a non-uniform FFT. `local` adds the near field, and `elevation` runs the
whole.
"""
