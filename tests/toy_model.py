"""A model that the package does not know, with round numbers that a test can check by hand."""

import warnings

import numpy as np

import thinship as ts
from thinship.models.base import Forces
from thinship.models.registry import Entry
from thinship.support.options import Option


class Plain:
    """The least that a model can be: Michell's waves, at twice their height."""

    def __init__(self, hull, froude):
        self.froude, self._michell = froude, ts.Michell(hull, froude)

    def amplitude(self, psi):
        return 2 * self._michell.amplitude(psi)


class Toy:
    """The same waves times `gain`, with forces, a near field and a warning of its own."""

    is_costly = True
    #: The Froude number of each one that was made.
    built = []  # noqa: RUF012

    def __init__(self, hull, froude, depth=None, free=True, gain=2.0):
        warnings.warn("this is a toy", ts.ThinshipWarning, stacklevel=2)
        if froude > 1.1:
            raise ts.ThinshipError("the toy would capsize")
        self.built.append(froude)
        self.hull, self.froude, self.depth, self.free, self.gain = hull, froude, depth, free, gain
        self._michell = ts.Michell(hull, froude, depth=depth)

    def amplitude(self, psi):
        return self.gain * self._michell.amplitude(psi)

    def forces(self):
        area = self.hull.wetted_area
        attitude = {"sinkage": 0.01, "trim": np.radians(0.5)} if self.free else {}
        return Forces(self.gain * 1e-3 * area, None, 5e-4 * area, **attitude)

    def near_field(self, x, y, elsewhere):
        return np.full((len(y), len(x)), -0.002)


_FIXED = Option("fixed", bool, "Hold it still.", False)
ENTRIES = {
    "plain": Entry("toy_model", "Plain"),
    "toy": Entry(
        "toy_model", "Toy", (_FIXED, Option("gain", float, "Of its waves.")), {"fixed": "free"}
    ),
}
