"""A model and a hull of your own, which examples/own.yaml names. Both are in hull lengths."""

import numpy as np

import thinship as ts


class Damped:
    """Michell's waves, less the short ones, which real water damps."""

    def __init__(self, hull, froude, cutoff=60):
        self.froude, self.cutoff = froude, cutoff
        self.michell = ts.Michell(hull, froude)

    def amplitude(self, psi):
        wavenumber = 1 / (self.froude * np.cos(psi)) ** 2
        return self.michell.amplitude(psi) * np.exp(-((wavenumber / self.cutoff) ** 2))


def full_ends(x, z):
    """The half-breadth Y(x, z), with the bow at x = -1/2 and the keel at z = -1/16."""
    return 0.05 * (1 - (16 * z) ** 2) * (1 - 4 * x**2) * (1 + 0.8 * x**2)
