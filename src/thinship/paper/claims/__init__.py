"""Every number and testable statement of the paper, each set against what we compute."""

from collections.abc import Iterable, Iterator, Sequence

from thinship.paper.claims import amplitudes, numbers, spectrograms
from thinship.paper.claims.claim import Claim, Evidence
from thinship.paper.departures import Departure, sentence
from thinship.paper.tables import ASIDES, STATUSES, count

CAPTION = (
    "The paper's numbers and statements, against this run. Where the paper speaks in words, the "
    "measure and the tolerance are ours. The rows of status runtime and simulated are not counted: "
    "the paper's runtimes are of other hardware, and a simulated basin can only suggest what a "
    "measurement would show."
)

#: Each group of claims, with the runs that a claim is about unless it names its own.
_GROUPS = {
    numbers.scales: (),
    numbers.calibrations: (),
    numbers.special_speeds: ("hull",),
    numbers.hull_formulas: ("low",),
    numbers.pressure_formulas: ("high",),
    numbers.asymptotic_formulas: ("transom",),
    amplitudes.ray_geometry: (),
    amplitudes.general: ("high",),
    amplitudes.uncalibrated: ("high", "guess"),
    amplitudes.stationary_points: (),
    amplitudes.matches: ("low",),
    amplitudes.transom: ("transom",),
    amplitudes.pressures: ("low", "transom"),
    amplitudes.wave_makers: ("low",),
    spectrograms.branches: ("low",),
    spectrograms.dark_spot_claims: ("low",),
    spectrograms.transom: ("transom",),
    spectrograms.signals: ("high",),
    numbers.runtimes: (),
    spectrograms.tank_claims: (),
}


def all_claims(evidence: Evidence, found: Sequence[Departure] = ()) -> Iterator[Claim]:
    """Every claim. One that the config's departures, `found`, affect is marked as not tested."""
    for group, things in _GROUPS.items():
        for claim in group(evidence):
            yield claim.of(*claim.about or things).given(found)


def claims_table(
    claims: Iterable[Claim], found: Sequence[Departure] = ()
) -> tuple[list[dict[str, str]], str]:
    """The rows, in order of status, and a caption that opens with the count of each."""
    order = (*STATUSES, *ASIDES)
    rows = [claim.row() for claim in sorted(claims, key=lambda claim: order.index(claim.status))]
    counts = count(rows)
    shown = STATUSES if found else STATUSES[:-1]
    summary = ", ".join(f"{counts[status]} {status}" for status in shown)
    return rows, f"{counts.total()} claims: {summary}. {sentence(found)} {CAPTION}"
