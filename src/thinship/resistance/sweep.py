"""A hull's resistance over a range of speeds, and the speeds at which its waves cancel."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from thinship.calibration.cancellation import weakest_froudes
from thinship.hulls.multihull import Vessel
from thinship.models.base import FAILED_CHECK, Forces, Model, failed_check, solve_each, water_of
from thinship.models.depth import TRANSCRITICAL, sweeping
from thinship.models.registry import ModelChoice
from thinship.resistance.integral import forces_on
from thinship.support.errors import ThinshipError
from thinship.support.notices import held, muted, warn
from thinship.water.kelvin import CUSP_ANGLE

_TOLERANCE = 1e-5


@dataclass(frozen=True, eq=False)
class Sweep:
    """A `hull` by one `model`, in water whose `depth` is in hull lengths."""

    hull: Vessel
    model: ModelChoice
    depth: float | None = None

    def forces(
        self,
        froudes: Sequence[float],
        progress: Callable[[Sequence[float]], Iterable[float]] = iter,
    ) -> list[Forces]:
        """The forces at each speed. `progress` may wrap the loop over the speeds."""
        found, refusals = self.outcomes(froudes, progress)
        for reason in refusals.values():
            raise ThinshipError(reason)
        return [found[froude] for froude in froudes]

    def outcomes(
        self,
        froudes: Sequence[float],
        progress: Callable[[Sequence[float]], Iterable[float]] = iter,
    ) -> tuple[dict[float, Forces], dict[float, str]]:
        """By Froude number: the forces, and a costly model's reason for each that it refuses.

        A costly model takes several speeds at once. The others share each speed among the cores.
        """

        def at(froude: float) -> Forces:
            return forces_on(self._model_at(froude), _TOLERANCE)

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
