"""The panel method's check of a search, which shortens the step until it confirms a gain."""

from functools import cache
from typing import NamedTuple

from thinship.models.base import FAILED_CHECK
from thinship.models.registry import ModelChoice
from thinship.optimisation.designs import Design
from thinship.optimisation.objective import Performance
from thinship.optimisation.search import HullSearch
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notice, Severity, held, warn

#: A smaller gain than this is within the panel method's scatter.
_LEAST_GAIN = 0.005
#: A shorter step is tried too, unless the panel method finds this share of the predicted gain.
_ENOUGH = 1 / 3


class CheckedStep(NamedTuple):
    """A `design` that goes a `share` of the way to the search's best, and how the `check` ended.

    `thin` and `panel` are the performances before and after. `panel` is empty if it has none.
    """

    design: Design
    share: float
    check: str
    thin: tuple[Performance, Performance]
    panel: tuple[Performance, ...] = ()


def checked(search: HullSearch, best: Design, model: ModelChoice) -> CheckedStep:
    """The step towards the `best` design that the panel `model` favours, which may be none."""
    objective, original = search.objective, search.space.original
    before = objective.performance(search.candidate(None))
    # A hull that breaks the user's own bounds must change, even for the worse.
    is_forced = not (search.space.allows(original.shares) and objective.complies(before))
    doubts: dict[float, list[Notice]] = {}
    tried: list[str] = []

    @cache
    def by_panels(share: float) -> Performance:
        design = original.towards(best, share) if share else None
        with held() as notices:
            found = objective.performance(search.candidate(design, model))
        place = "the new hull" if share else "the original hull"
        doubts[share] = [each.at(place) for each in notices if each.code == FAILED_CHECK]
        return found

    chosen, most = CheckedStep(original, 0, "no better hull", (before, before)), _LEAST_GAIN
    for share in (1.0,) if is_forced else (1.0, 0.5, 0.25):
        design = original.towards(best, share)
        after = objective.performance(search.candidate(design))
        step = CheckedStep(design, share, "confirmed", (before, after))
        if is_forced and not objective.complies(after):
            raise ThinshipError(
                f"no hull with {search.space.words} keeps the wash at {objective.distance:g} m "
                f"within the `limit` of {objective.limit:g} m: the lowest that was found is "
                f"{after.wash.max():.3g} m; raise the limit, or widen `vary`"
            )
        predicted = objective.gain(before, after)
        if not (is_forced or (objective.complies(after) and predicted > _LEAST_GAIN)):
            continue
        try:
            step = step._replace(panel=(by_panels(0), by_panels(share)))
        except ThinshipError as error:
            if 0 in doubts and not is_forced:  # The original was solved, so the step is at fault.
                tried.append(f"no solution ({error})")
                continue
            finding = (
                f"the panel method cannot check the new hull, so its gain may be false: {error}"
            )
            warn(Notice("unchecked-hull", finding, severity=Severity.GRAVE))
            return step._replace(check="not possible")
        tried.append(f"a gain of {(gain := objective.gain(*step.panel)):z.1%}")
        if gain > most or is_forced:
            chosen, most = step, gain
        if chosen.share and (chosen is not step or gain > _ENOUGH * predicted):
            break
    warn(*(failed := [*doubts.get(0, ()), *doubts.get(chosen.share, ())]))
    if most <= _LEAST_GAIN:
        finding = f"no hull with {search.space.words} was found to gain {_LEAST_GAIN:.1%}"
        finding += f". The panel method gave {', then '.join(tried)}" * bool(tried)
        warn(Notice("no-better-hull", finding))
        if not chosen.share:
            return chosen._replace(panel=(by_panels(0),) * 2 if doubts else ())
        return chosen._replace(check="no gain")
    return chosen._replace(check="doubtful") if failed else chosen
