"""Two pressures that stand in for a hull: by the paper's recipe, or by least squares.

The recipe matches the root and the peak of A that lie nearest to the cusp. Least squares fits the
complex amplitude, since |A| alone would leave the positions free to wander off. Its misfit has a
local minimum for every wavelength that a pressure could slip by, so a search over a grid of widths
and positions comes first, and the optimiser polishes the best few.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np
from scipy.optimize import brentq, least_squares

from thinship.hulls.wigley import Wigley
from thinship.models.base import Model
from thinship.models.depth import require_deep
from thinship.models.pressure import (
    POOR_MISFIT,
    GeneralTwoPressure,
    SinglePressure,
    TwoPressure,
    patch_amplitude,
)
from thinship.support.arrays import Complexes, Floats
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notice, warn
from thinship.support.threads import one_blas_thread
from thinship.water.dispersion import Water
from thinship.water.kelvin import CUSP_ANGLE

RECIPE, LEAST_SQUARES = "recipe", "least-squares"
#: A bow–stern symmetric hull has an imaginary A. This much real part is put down to meshing.
_SYMMETRY = 0.01

#: The directions that are fitted. Steeper waves are damped in real water.
FIT_ANGLES = np.linspace(0, 3 * np.pi / 8, 400)
#: No pressure lies further from midship than this.
FARTHEST = 1.5
_WIDTH_RANGE = (0.005, 20.0)
_STARTS = 8

Pressures = TypeVar("Pressures", TwoPressure, GeneralTwoPressure)


@one_blas_thread()
def calibrate(model: Model, *, method: str | None = None) -> TwoPressure | GeneralTwoPressure:
    """Two pressures whose waves are in phase with the model's.

    The result is a `TwoPressure` for a bow–stern symmetric hull and a `GeneralTwoPressure`
    otherwise. `method` is "recipe", the paper's, which is the default for the Wigley hull, or
    "least-squares". The result's `method` tells which was used, and its `misfit` is ‖A₂ − A‖/‖A‖
    over 0 ≤ ψ ≤ 3π/8, or up to the model's `steepest_angle` if that is less. The panel method's
    waves are never symmetric, so it gets least squares. The model must be in deep water.
    """
    require_deep(model, "calibration")
    if method not in (None, RECIPE, LEAST_SQUARES):
        raise ThinshipError(f"method must be {RECIPE!r} or {LEAST_SQUARES!r}, not {method!r}")
    target = np.asarray(model.amplitude(FIT_ANGLES), complex)
    target = target[getattr(model, "steepest_angle", np.inf) >= FIT_ANGLES]
    if not 0 < np.linalg.norm(target) < np.inf:
        raise ThinshipError("the model's amplitude is zero or not finite, so nothing can be fitted")
    symmetric = np.linalg.norm(target.real) <= _SYMMETRY * np.linalg.norm(target)
    is_wigley = isinstance(getattr(model, "hull", None), Wigley)
    if method is None and is_wigley and symmetric and not getattr(model, "correction", None):
        method = RECIPE

    if method == RECIPE:
        if not symmetric:
            raise ThinshipError(
                f"the paper's recipe needs a bow–stern symmetric hull; use {LEAST_SQUARES!r}"
            )
        pressures = follow_recipe(model)
        # A misfit of 1 is what no pressures at all would achieve.
        if pressures is not None and (error := misfit(pressures, target)) < 1:
            warn(poor_fit(model.froude, RECIPE, error))
            return replace(pressures, method=RECIPE, misfit=error)
        finding = (
            f"at F = {model.froude:.4g} the paper's recipe finds no pressures that fit better than "
            "no waves at all, so least squares was used instead"
        )
        warn(Notice("recipe-failed", finding, froude=model.froude))
    fitted = (fit_symmetric if symmetric else fit_general)(model.froude, target)
    warn(poor_fit(model.froude, LEAST_SQUARES, error := misfit(fitted, target)))
    return replace(fitted, method=LEAST_SQUARES, misfit=error)


def poor_fit(froude: float, method: str, error: float) -> Notice | None:
    """The warning on a calibration to a model, if its misfit is large."""
    if error <= POOR_MISFIT:
        return None
    finding = f"at F = {froude:.4g} two pressures fit the hull poorly, with a misfit of {error:.2f}"
    remedy = f"for a better fit than the paper's recipe gives, use the method {LEAST_SQUARES!r}"
    return Notice("poor-calibration", finding, remedy * (method == RECIPE), misfit=error)


def enveloping_pressure(pair: TwoPressure | GeneralTwoPressure) -> SinglePressure:
    """One pressure whose |A| is the envelope of the pair's, as in the paper.

    The envelope is exact for two equal pressures. For unequal pressures, the result is the best fit
    to the sum of their two |A|.
    """
    if isinstance(pair, TwoPressure):
        return SinglePressure(pair.froude, pair.strength, pair.width)
    k = Water.around(pair.froude).free_waves(np.tan(FIT_ANGLES))[2]
    parts = [each.strength * -patch_amplitude(k, each.width).imag for each in pair.patches]
    envelope = np.abs(parts).sum(axis=0)
    widths = np.geomspace(min(pair.widths), max(pair.widths), 200)
    shapes = np.abs([patch_amplitude(k, width) for width in widths])
    overlaps, norms = shapes @ envelope, np.maximum(np.sum(shapes**2, axis=1), 1e-300)
    best = np.argmax(overlaps**2 / norms)
    strength = np.copysign(overlaps[best] / norms[best], np.sum(parts))
    return SinglePressure(pair.froude, float(strength), float(widths[best]))


def misfit(pressures: Model, target: Complexes) -> float:
    """‖A₂ − A‖/‖A‖, where `target` is A at `FIT_ANGLES`, which may be cut short."""
    difference = pressures.amplitude(FIT_ANGLES[: len(target)]) - target
    return float(np.linalg.norm(difference) / np.linalg.norm(target))


def follow_recipe(model: Model) -> TwoPressure | None:
    """The paper's two pressures, or None where no width σ puts a peak of A₂ at ψ*."""
    froude = model.froude
    root, peak = root_and_peak(model)
    if root is None or peak is None:
        return None
    # Of the separations (2n + 1) π F² cos ψ̄, the one nearest the hull's length has as many roots.
    unit = np.pi * froude**2 * np.cos(root)
    separation = float((2 * round((1 / unit - 1) / 2) + 1) * unit)
    cosine = np.cos(peak)
    balance = 8 * froude**2 * cosine - separation * np.tan(separation / (2 * froude**2 * cosine))
    if balance <= 0:
        return None
    width = float(np.pi * froude * np.sqrt(cosine**3 * balance / 2))
    target, shape = (
        each.amplitude(np.array([peak]))[0].imag
        for each in (model, TwoPressure(froude, 1, width, separation))
    )
    return TwoPressure(froude, float(target / shape), width, separation) if shape else None


def root_and_peak(model: Model) -> tuple[float | None, float | None]:
    """ψ̄ and ψ*: the root of an imaginary A, and the interior peak of |A|, nearest to ψc."""
    # A has a root for every 2π of kx, so this covers four of them past the cusp.
    last_secant = 1 / np.cos(CUSP_ANGLE) + 8 * np.pi * model.froude**2
    secants = np.linspace(1, last_secant, 400 + int(4 / model.froude**2))
    angles = np.union1d(
        np.arccos(1 / secants[1:]), np.linspace(1e-3, np.arccos(1 / secants[1]), 50)
    )

    def signed(psi: Floats) -> Floats:
        return np.imag(model.amplitude(psi))

    def rise(psi: Floats) -> Floats:
        step = 1e-5 * np.cos(psi)
        return (signed(psi + step) - signed(psi - step)) / (2 * step)

    peaks = [psi for psi in _roots(rise, angles) if _is_crest(signed, psi)]
    return _nearest_cusp(_roots(signed, angles)), _nearest_cusp(peaks)


def _roots(function: Callable[[Floats], Floats], grid: Floats) -> list[float]:
    crossings = np.flatnonzero(np.diff(np.signbit(function(grid))))
    return [
        brentq(lambda psi: function(np.array([psi]))[0], grid[i], grid[i + 1], xtol=1e-13)
        for i in crossings
    ]


def _is_crest(signed: Callable[[Floats], Floats], psi: float) -> bool:
    before, here, after = np.abs(signed(psi + 1e-3 * np.cos(psi) * np.array([-1.0, 0, 1])))
    return bool(2 * here > before + after)


def _nearest_cusp(angles: list[float]) -> float | None:
    return min(angles, key=lambda psi: abs(psi - CUSP_ANGLE), default=None)


def fit_symmetric(froude: float, target: Complexes) -> TwoPressure:
    """The two equal pressures, evenly placed about midship, that fit the target best."""
    widths, positions, patches = _candidates(froude, FIT_ANGLES[: len(target)])
    pairs = 1j * patches.imag
    norms, overlaps = np.sum(np.abs(pairs) ** 2, axis=1), (pairs.conj() @ target).real
    best = np.argsort(-(overlaps**2) / norms)[:_STARTS]
    starts = np.column_stack([overlaps / norms, widths, 2 * positions])[best]
    bounds = [(-np.inf, np.inf), _WIDTH_RANGE, (0, 2 * FARTHEST)]
    return _polish(lambda p: TwoPressure(froude, p[0], p[1], p[2]), starts, bounds, target)


def fit_general(froude: float, target: Complexes) -> GeneralTwoPressure:
    """The two pressures, one ahead of midship and one astern, that fit the target best."""
    widths, positions, sterns = _candidates(froude, FIT_ANGLES[: len(target)])
    bows = -sterns.conj()
    # The normal equations of the two strengths, for every bow (row) and stern (column) at once.
    norms = np.sum(np.abs(sterns) ** 2, axis=1) * (1 + 1e-6)
    cross = (bows.conj() @ sterns.T).real
    with_bow, with_stern = (bows.conj() @ target).real[:, None], (sterns.conj() @ target).real
    determinant = norms[:, None] * norms - cross**2
    bow_share = (with_bow * norms - cross * with_stern) / determinant
    stern_share = (with_stern * norms[:, None] - cross * with_bow) / determinant
    explained = bow_share * with_bow + stern_share * with_stern
    # Fewer angles leave more pairs that fit nearly as well.
    count = _STARTS if len(target) == len(FIT_ANGLES) else 4 * _STARTS
    best = np.argpartition(-explained.ravel(), count)[:count]
    bow, stern = np.unravel_index(np.sort(best), explained.shape)
    strengths = 2 * bow_share[bow, stern], 2 * stern_share[bow, stern]
    starts = np.column_stack(
        [*strengths, widths[bow], widths[stern], -positions[bow], positions[stern]]
    )
    bounds = [(-np.inf, np.inf)] * 2 + [_WIDTH_RANGE] * 2 + [(-FARTHEST, 0), (0, FARTHEST)]

    def build(p: list[float]) -> GeneralTwoPressure:
        return GeneralTwoPressure(froude, (p[0], p[1]), (p[2], p[3]), (p[4], p[5]))

    return _polish(build, starts, bounds, target)


def _candidates(froude: float, psi: Floats) -> tuple[Floats, Floats, Complexes]:
    """Widths, positions astern of midship, and the amplitude of a unit pressure for each."""
    kx, _, k = Water.around(froude).free_waves(np.tan(psi))
    # From a width that spares the shortest waves to one that leaves only the longest.
    widths = np.clip(np.pi * np.geomspace(0.5 / k[-1], 4 / k[0], 7), *_WIDTH_RANGE)
    spacing = np.clip(1 / kx[-1], 0.004, 0.05)  # a radian of the shortest wave, within reason
    positions = np.arange(spacing / 2, FARTHEST, spacing)
    width, position = (grid.ravel() for grid in np.meshgrid(widths, positions))
    patches = np.array([patch_amplitude(k, each) for each in width])
    return width, position, patches * np.exp(1j * kx * position[:, None])


def _polish(
    build: Callable[[list[float]], Pressures],
    starts: Floats,
    bounds: list[tuple[float, float]],
    target: Complexes,
) -> Pressures:
    """Run the optimiser from each of the starts, and keep the best."""

    def residual(parameters: Floats) -> Floats:
        difference = build(parameters.tolist()).amplitude(FIT_ANGLES[: len(target)]) - target
        return difference.view(float) / np.linalg.norm(target)

    fits = [
        least_squares(residual, start, bounds=np.transpose(bounds), x_scale="jac", max_nfev=200)
        for start in starts
    ]
    return build(min(fits, key=lambda fit: fit.cost).x.tolist())
