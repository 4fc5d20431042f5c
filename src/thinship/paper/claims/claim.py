"""A claim of the paper, the results that claims are tested on, and the usual ways to test one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from thinship.models.base import Model
from thinship.paper.analysis import Analysis, Spot
from thinship.paper.departures import Departure, touching
from thinship.paper.signals import variants
from thinship.support.arrays import Floats

#: The three runs of the Wigley hull, and the figure of each one's spectrograms.
WIGLEY_RUNS = {"low": "Figure 7", "middle": "Figure 9", "high": "Figure 10"}
#: The four models, as a sentence names them.
NAMES = {
    "single_pressure": "single-pressure",
    "two_pressure": "two-pressure",
    "michell": "Michell",
    "hogner": "Hogner",
}


@dataclass(frozen=True)
class Claim:
    """A statement of the paper, at a `place` in it, and whether it `holds`.

    holds: None if there are no data to tell. For a `misprint`, True means that the corrected form
        is right and the printed form is wrong.
    expected: What `holds` is for the paper's own config, or None if that depends on a record.
    basis: "theory", "measured", "simulated" or "timed".
    about: The things that the claim depends on, by the names in `Departure.touches`. The claim is
        not tested if one of them differs from the paper's by more than the `leeway`.
    """

    id: str
    place: str
    claim: str
    paper: str
    computed: str
    tolerance: str
    holds: bool | None
    expected: bool | None = True
    misprint: bool = False
    basis: str = "theory"
    about: tuple[str, ...] = ()
    leeway: float = 0
    applies: bool = True

    def of(self, *things: str) -> "Claim":
        """The same claim, about these things."""
        return replace(self, about=things)

    def given(self, found: Sequence[Departure]) -> "Claim":
        """The claim for a config with these departures from the paper's."""
        keys = [each["key"] for each in touching(found, self.about) if each["size"] > self.leeway]
        if not keys:
            return self
        computed = f"not tested, as the config changes {', '.join(keys)}"
        return replace(self, computed=computed, holds=None, expected=None, applies=False)

    @property
    def status(self) -> str:
        """One of `tables.STATUSES`, or of `tables.ASIDES` for a simulation or a runtime."""
        if self.basis in ("simulated", "timed"):
            return "simulated" if self.basis == "simulated" else "runtime"
        if not self.applies:
            return "not-tested"
        if self.holds is None:
            return "needs-data"
        if not self.holds:
            return "differs"
        return "corrected" if self.misprint else "reproduced"

    def row(self) -> dict[str, str]:
        words = {True: "yes", False: "no", None: ""}
        texts = ("id", "place", "claim", "paper", "computed", "tolerance", "basis")
        return {
            **{name: getattr(self, name) for name in texts},
            "holds": words[self.holds],
            "expected": words[self.expected],
            "status": self.status,
        }


@dataclass(frozen=True)
class Evidence:
    """The `models`, their amplitude `tables` and the `analyses` of signals, by run and name.

    `runs` holds each run's `length` and `speed`, `window` the settings of the spectrograms, and
    `seconds` each model's time for a surface.
    """

    runs: Mapping[str, Mapping[str, float]]
    gravity: float
    window: Mapping[str, float]
    models: Mapping[str, Mapping[str, Model]]
    tables: Mapping[str, Mapping[str, Model]]
    analyses: Mapping[str, Mapping[str, Analysis]]
    seconds: Mapping[str, float]

    @cached_property
    def transom_variants(self) -> dict[str, Analysis]:
        like = self.analysis("transom", "michell").signal
        return variants(self.model("transom", "michell"), like, self.window)

    def model(self, run: str, name: str) -> Any:
        return self.models[run][name]

    def magnitude(self, run: str, name: str, start: float, stop: float) -> Floats:
        """|A| from the stored table, on even steps of start ≤ ψ ≤ stop."""
        return np.abs(self.tables[run][name].amplitude(np.linspace(start, stop, 2000)))

    def analysis(self, run: str, source: str) -> Analysis:
        return self.analyses[run][f"{source}_1"]

    def spots(self, run: str, source: str, branch: str) -> list[Spot]:
        return [spot for spot in self.analysis(run, source).spots if spot.branch == branch]


def printed(id: str, place: str, claim: str, digits: str, value: float) -> Claim:
    """A number in the paper, which holds if our `value` rounds to the printed `digits`."""
    decimals = len(digits.partition(".")[2])
    half_unit = 0.5 * 10.0**-decimals
    holds = bool(abs(value - float(digits)) <= half_unit)
    return Claim(id, place, claim, digits, f"{value:.{decimals + 2}f}", f"± {half_unit:g}", holds)


def at_most(
    id: str, place: str, claim: str, measure: str, value: float, limit: float, *, known: bool = True
) -> Claim:
    """A statement in words, tested by a measure that must be small. `known` is `Claim.expected`."""
    computed, holds = f"{measure}: {_short(value, limit)}", bool(value <= limit)
    return Claim(id, place, claim, "stated", computed, f"≤ {limit:g}", holds, known)


def at_least(
    id: str, place: str, claim: str, measure: str, value: float, limit: float, *, known: bool = True
) -> Claim:
    """A statement in words, tested by a measure that must be large."""
    computed, holds = f"{measure}: {_short(value, limit)}", bool(value >= limit)
    return Claim(id, place, claim, "stated", computed, f"≥ {limit:g}", holds, known)


def misprint(id: str, place: str, claim: str, errors: tuple[float, float], limit: float) -> Claim:
    """A formula that is wrong as printed. `errors` are those of the printed and corrected forms."""
    wrong, right = errors
    computed = f"error as printed: {wrong:.3g}; corrected: {_short(right, limit)}"
    holds = bool(right <= limit < wrong)
    return Claim(id, place, claim, "as printed", computed, f"≤ {limit:g}", holds, misprint=True)


def difference(values: ArrayLike, reference: ArrayLike) -> float:
    """The root-mean-square difference, relative to the reference."""
    return float(np.linalg.norm(np.subtract(values, reference)) / np.linalg.norm(reference))


def _short(value: float, limit: float) -> str:
    """The value to three digits, unless it is rounding noise, which varies between machines."""
    return "below 1e-12" if abs(value) < 1e-12 < limit < 1e-3 else f"{value:.3g}"
