"""Source integrals of hulls whose waterlines are made of parabolas, such as Wigley's.

Depth is left to Gauss rules that follow the layer exp(kz). Along a waterline the integrand is a
straight line times a chirp, which is integrated exactly, however fast it oscillates. The integral
is the difference of two tails, each running from an end of the interval out to infinity:

    Gₙ(p, q) = ∫₀^∞ vⁿ exp(i(pv + qv²)) dv,   n = 0, 1,   p ≥ 0,  q ≥ 0.

With S = p + 2√q, the product Sⁿ⁺¹ Gₙ is a smooth function of 2√q/S on [0, 1]. One small table of
polynomials thus serves every case, from a plain sinusoid (q = 0) to a stationary end (p = 0).
"""

import math
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev, laguerre, legendre, polynomial

from thinship.kernels.jit import DEEPEST, helper, kernel, rotation
from thinship.support.arrays import Complexes, Floats

_PIECES = 64
_TERMS = 7
#: Over a smaller change of phase the two tails would cancel, and a short Gauss rule is exact.
_SLOW_SWING = 0.1
_SLOW_NODES, _SLOW_WEIGHTS = legendre.leggauss(6)
_PANEL_NODES, _PANEL_WEIGHTS = legendre.leggauss(16)
_LAYER_NODES, _LAYER_WEIGHTS = laguerre.laggauss(8)
#: One Legendre panel resolves this much change in the exponent to 1e-13.
_PANEL_SWING = 18.0
#: The Laguerre rule does as well if the phase changes by less than this through the layer.
_LAYER_SWING = 2.0


@cache
def tail_polynomials() -> Complexes:
    """Coefficients [piece, power, n] of Sⁿ⁺¹ Gₙ, good to 1e-14."""
    local = chebyshev.chebpts1(_TERMS)
    share = (np.arange(_PIECES)[:, None] + (local + 1) / 2) / _PIECES
    # Along the ray v = r exp(iπ/4) the integrand decays, to 1e-18 by r = 60.
    nodes, weights = legendre.leggauss(16)
    ray = np.exp(0.25j * np.pi)
    v = ray * (np.arange(2, 60, 4)[:, None] + 2 * nodes).ravel()
    dv = ray * np.tile(2 * weights, 15)
    chirp = np.exp(1j * ((1 - share[..., None]) * v + (share[..., None] * v / 2) ** 2))
    tails = chirp @ np.stack([dv, v * dv], axis=1)
    return np.linalg.solve(polynomial.polyvander(local, _TERMS - 1), tails).astype(complex)


@helper
def _tail(tails: Complexes, value: float, slope: float, p: float, root_q: float) -> complex:
    """∫ (value + slope v) exp(i(pv + qv²)) dv from 0 outwards, away from the stationary point."""
    inverse = 1 / (abs(p) + 2 * root_q)
    place = 2 * root_q * inverse * _PIECES
    piece = min(int(place), _PIECES - 1)
    local = 2 * (place - piece) - 1
    real_0 = imag_0 = real_1 = imag_1 = 0.0
    for power in range(_TERMS - 1, -1, -1):
        real_0 = real_0 * local + tails[piece, power, 0].real
        imag_0 = imag_0 * local + tails[piece, power, 0].imag
        real_1 = real_1 * local + tails[piece, power, 1].real
        imag_1 = imag_1 * local + tails[piece, power, 1].imag
    weight_0 = (value if p >= 0 else -value) * inverse
    weight_1 = slope * inverse * inverse
    return complex(weight_0 * real_0 + weight_1 * real_1, weight_0 * imag_0 + weight_1 * imag_1)


@helper
def integrate_chirp(
    tails: Complexes, value: float, slope: float, phase: float, p: float, q: float, length: float
) -> complex:
    """∫ (value + slope v) exp(i(phase + pv + qv²)) dv over 0 < v < length."""
    if (abs(p) + abs(q) * length) * length < _SLOW_SWING:
        total = 0j
        for node in range(len(_SLOW_NODES)):
            v = (1 + _SLOW_NODES[node]) * length / 2
            total += _SLOW_WEIGHTS[node] * (value + slope * v) * rotation(phase + (p + q * v) * v)
        return total * (length / 2)
    mirrored = q < 0
    if mirrored:
        phase, p, q = -phase, -p, -q
    root_q = math.sqrt(q)
    end_p = p + 2 * q * length
    end_phase = phase + (p + q * length) * length
    total = rotation(phase) * _tail(tails, value, slope, p, root_q)
    total -= rotation(end_phase) * _tail(tails, value + slope * length, slope, end_p, root_q)
    if p < 0 <= end_p:
        stationary = -p / (2 * q)
        height = (value + slope * stationary) * math.sqrt(math.pi) / root_q
        total += height * rotation(phase + p * stationary / 2 + math.pi / 4)
    return total.conjugate() if mirrored else total


@helper
def _waterline(tails: Complexes, arcs: Floats, fullness: float, kx: float, ky: float) -> complex:
    """∫ Yₓ exp(i kx x) cos(ky Y) dx along the waterline where 1 − z²/δ² = fullness."""
    sides = 2 if ky > 0 else 1
    total = 0j
    for arc in range(len(arcs)):
        start = arcs[arc, 0]
        length = arcs[arc, 1] + arcs[arc, 2] * fullness
        offset = fullness * arcs[arc, 3]
        slope = fullness * arcs[arc, 4] / length
        bend = fullness * arcs[arc, 5] / (length * length)
        for side in range(sides):
            across = ky * (1 - 2 * side)
            phase = kx * start + across * offset
            rate = kx + across * slope
            total += integrate_chirp(tails, slope, 2 * bend, phase, rate, across * bend, length)
    return total * (1 / sides)


@kernel
def integrate_parabolas(
    tails: Complexes,
    arcs: Floats,
    beam: float,
    draft: float,
    submergence: float,
    water_depth: float,
    kx: Floats,
    ky: Floats,
    k: Floats,
    out: Complexes,
) -> None:
    """Fill `out` with ∬ Yₓ Z exp(i kx x) cos(ky Y) dx dz over −draft < z < −submergence.

    `arcs` has a row for each `hulls.wigley.Arc`, and Z = cosh k(z + h)/cosh kh.
    """
    stretch = 0.0
    for arc in range(len(arcs)):
        stretch += arcs[arc, 2]
    for n in range(len(k)):
        layer = min(draft - submergence, DEEPEST / k[n])
        fullness_lost = layer * (layer + 2 * submergence) / (draft * draft)
        swing = fullness_lost * (ky[n] * beam / 2 + kx[n] * stretch)
        thin = layer < draft - submergence and swing < _LAYER_SWING
        panels = math.ceil((k[n] * layer + 2 * swing) / _PANEL_SWING)
        total = 0j
        for node in range(len(_LAYER_NODES) if thin else panels * len(_PANEL_NODES)):
            if thin:
                below = _LAYER_NODES[node] / k[n]
                weight = _LAYER_WEIGHTS[node] / k[n]
            else:
                panel, place = divmod(node, len(_PANEL_NODES))
                below = (panel + (1 + _PANEL_NODES[place]) / 2) * layer / panels
                weight = _PANEL_WEIGHTS[place] * layer / (2 * panels) * math.exp(-k[n] * below)
            to_bed = k[n] * (water_depth - submergence - below)
            if not thin and to_bed < DEEPEST / 2:
                weight *= 1 + math.exp(-2 * to_bed)
            depth = (submergence + below) / draft
            total += weight * _waterline(tails, arcs, 1 - depth * depth, kx[n], ky[n])
        out[n] = total * (math.exp(-k[n] * submergence) / (1 + math.exp(-2 * k[n] * water_depth)))
