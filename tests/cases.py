"""The seven models of the reference data, and slow, plain versions of the defining integrals."""

from pathlib import Path

import numpy as np
from numpy.polynomial.legendre import leggauss

import thinship as ts

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
WIGLEY = ts.Wigley(beam=0.1, draft=0.0667)
TRANSOM = ts.TransomWigley(beam=0.1, draft=0.0667, appendage=3)
PRESSURES = {0.287: (0.0106, 0.1729, 1.0167), 0.3704: (0.0188, 0.1915, 1.0487)}

MODELS = {
    "single_pressure": lambda f: ts.SinglePressure(f, *PRESSURES.get(f, PRESSURES[0.287])[:2]),
    "two_pressure": lambda f: ts.TwoPressure(f, *PRESSURES.get(f, PRESSURES[0.287])),
    "general_two_pressure": lambda f: ts.GeneralTwoPressure(
        f, (0.010, 0.014), (0.178, 0.178), (-0.50835, 0.775)
    ),
    "michell_wigley": lambda f: ts.Michell(WIGLEY, f, submergence=0.000667),
    "michell_transom": lambda f: ts.Michell(TRANSOM, f, submergence=0.000667),
    "hogner_wigley": lambda f: ts.Hogner(WIGLEY, f),
    "hogner_transom": lambda f: ts.Hogner(TRANSOM, f),
}


def reference(name):
    """The rows of a reference file, by (model, Froude number)."""
    rows = np.genfromtxt(DATA / name, delimiter=",", names=True, dtype=None, encoding="utf-8")
    keys = dict.fromkeys(zip(rows["model"].tolist(), rows["froude"].tolist(), strict=True))
    return {key: rows[(rows["model"] == key[0]) & (rows["froude"] == key[1])] for key in keys}


def gauss(start, stop, panels):
    nodes, weights = leggauss(20)
    half = (stop - start) / panels / 2
    middles = start + half * (2 * np.arange(panels) + 1)
    return (middles[:, None] + half * nodes).ravel(), np.tile(half * weights, panels)


def defining_amplitude(hull, froude, psi, submergence=0.0, on_hull=True):
    """The paper's double integral over a formula hull, by Gauss quadrature in x and z."""
    beam, draft = hull.beam, hull.draft
    k = 1 / (froude * np.cos(psi)) ** 2
    kx, ky = k * np.cos(psi), k * np.sin(psi) * on_hull
    deepest = min(draft, submergence + 40 / k)
    z, dz = gauss(-deepest, -submergence, 4 + int((ky + kx) * beam * (deepest / draft) ** 2 / 12))
    s, ds = gauss(0, 1, 2 + int((kx + 2 * ky * beam) / 12))
    breadth = beam / 2 * (1 - z[:, None] ** 2 / draft**2)
    transom = isinstance(hull, ts.TransomWigley)
    x = -0.5 + s * (0.5 if transom else 1)
    # Each part is x, Y and dY/ds.
    parts = [(x, breadth * (1 - 4 * x**2), -8 * breadth * x * (0.5 if transom else 1))]
    if transom and hull.appendage:
        hollow = 2 * hull.appendage * breadth
        parts.append((0.5 + hollow * s, breadth * (1 - s**2), -2 * breadth * s))
    along = sum((rise * np.exp(1j * kx * x) * np.cos(ky * y)) @ ds for x, y, rise in parts)
    return 2 / (np.pi * froude**2 * np.cos(psi) ** 3) * np.sum(dz * np.exp(k * z) * along)


def error_of_peak(values, exact):
    return np.abs(values - exact).max() / np.abs(exact).max()
