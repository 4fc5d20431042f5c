"""A hull's resistance over a range of speeds, and the speeds at which its waves cancel."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize_scalar

from thinship.hulls.base import Vessel
from thinship.models.base import (
    FAILED_CHECK,
    Forces,
    Model,
    checked_froude,
    failed_check,
    solve_each,
    water_of,
)
from thinship.models.choice import chosen_forces
from thinship.models.depth import TRANSCRITICAL, sweeping
from thinship.models.registry import AUTO, ModelChoice
from thinship.models.ships import Michell
from thinship.resistance.integral import forces_on
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.notices import held, muted, warn
from thinship.support.threads import Progress
from thinship.water.kelvin import CUSP_ANGLE


def cancelling_froudes(
    hull: Vessel,
    psi: float,
    lowest: float = 0.2,
    highest: float = 0.6,
    *,
    model: Callable[[Vessel, float], Model] = Michell,
) -> Floats:
    """The Froude numbers between `lowest` and `highest` at which |A(ψ)| has a minimum, rising.

    ψ = 0 gives the transverse waves and ψ = arctan(1/√2) those on the cusp. The minima are zeros
    for a bow–stern symmetric hull; any other cancels only in part.
    """
    return weakest_froudes(lambda froude: model(hull, froude), lambda _: psi, lowest, highest)


def weakest_froudes(
    model_at: Callable[[float], Model],
    heading: Callable[[Model], float],
    lowest: float,
    highest: float,
) -> Floats:
    """Like `cancelling_froudes`, for a direction ψ that changes with speed, as a shallow cusp's."""
    if not checked_froude(lowest) < checked_froude(highest):
        raise ThinshipError(f"lowest, {lowest:g}, must be below highest, {highest:g}")

    def power(wavenumber: float) -> float:
        froude = float(np.clip(wavenumber**-0.5, lowest, highest))
        model = model_at(froude)
        return float(abs(model.amplitude(np.array([heading(model)]))[0]) ** 2)

    # Minima recur every 2π cos ψ in 1/F²; the scan takes 30 steps from one to the next.
    span, psi = lowest**-2 - highest**-2, heading(model_at(lowest))
    scan = np.linspace(highest**-2, lowest**-2, 20 + int(5 * span / np.cos(psi)))
    values = np.array([power(wavenumber) for wavenumber in scan])
    walled = np.pad(values, 1, constant_values=np.inf)
    found = []
    for dip in np.flatnonzero((values < walled[:-2]) & (values <= walled[2:])).tolist():
        bounds = scan[max(dip - 1, 0)], scan[min(dip + 1, len(scan) - 1)]
        best = minimize_scalar(power, bounds=bounds, method="bounded", options={"xatol": 1e-9})
        if best.fun < min(map(power, bounds)):
            found.append(best.x**-0.5)
    return np.sort(found)


_TOLERANCE = 1e-5


@dataclass(frozen=True, eq=False)
class Sweep:
    """A `hull` by one `model`, in water whose `depth` is in hull lengths.

    The model `auto` makes its choice for a total with this `form_factor`.
    """

    hull: Vessel
    model: ModelChoice
    depth: float | None = None
    form_factor: float | str = 0.0

    def forces(
        self,
        froudes: Sequence[float],
        progress: Progress = iter,
    ) -> list[Forces]:
        """The forces at each speed. `progress` may wrap the loop over the speeds."""
        found, refusals = self.outcomes(froudes, progress)
        for reason in refusals.values():
            raise ThinshipError(reason)
        return [found[froude] for froude in froudes]

    def outcomes(
        self,
        froudes: Sequence[float],
        progress: Progress = iter,
    ) -> tuple[dict[float, Forces], dict[float, str]]:
        """By Froude number: the forces, and a costly model's reason for each that it refuses.

        A costly model takes several speeds at once. The others share each speed among the cores.
        """

        def at(froude: float) -> Forces:
            def by(model: ModelChoice) -> Forces:
                return forces_on(replace(self, model=model)._model_at(froude), _TOLERANCE)

            if self.model.name == AUTO:
                return chosen_forces(self.model, self.hull, froude, self.form_factor, by)
            return by(self.model)

        with (
            sweeping(self.depth, froudes, self.hull.draft),
            muted(FAILED_CHECK),
        ):
            if self.model.is_costly:
                found, refusals = solve_each(at, froudes, progress)
            else:
                found, refusals = {froude: at(froude) for froude in progress(froudes)}, {}
        for doubt in dict.fromkeys(text for each in found.values() for text in each.doubts or ()):
            at_fault = [f for f, each in found.items() if doubt in (each.doubts or ())]
            warn(failed_check(doubt, at_fault))
        return found, refusals

    def cancelling_froudes(self, lowest: float, highest: float) -> dict[str, list[float]]:
        """Where in a range of F the "transverse" and the "cusp" waves are weakest.

        The search tries hundreds of speeds, so it is not made for a costly model.
        """
        if self.model.is_costly:
            return {}
        # Nearer to the critical speed, the transverse waves and the cusp die out altogether.
        highest = min(highest, TRANSCRITICAL[0] * math.sqrt(self.depth or math.inf))
        headings: dict[str, Callable[[Model], float]] = {"transverse": lambda _: 0, "cusp": _cusp}
        with held():
            return {
                waves: weakest_froudes(self._model_at, heading, lowest, highest).tolist()
                if lowest < highest
                else []
                for waves, heading in headings.items()
            }

    def _model_at(self, froude: float) -> Model:
        """The resistance converges with no submergence, which gives Michell's classical values."""
        return self.model.build(self.hull, froude, self.depth, submergence=0)


def _cusp(model: Model) -> float:
    """ψ of the waves on the edge of the wake."""
    return CUSP_ANGLE if (water := water_of(model)).is_deep else water.cusp_heading
