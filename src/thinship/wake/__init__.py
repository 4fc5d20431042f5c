"""Surfaces and signals from any model.

The model is surveyed (`envelope`) and tabulated (`table`). Each strip of the grid gets a trapezoid
rule in t = tan ψ (`rule`), which a non-uniform FFT sums (`transform`). `elevation` runs the whole.
"""
