"""All the claims, in the order of the table."""

from collections.abc import Iterator

from thinship.pipeline.claims import amplitudes, formulas, numbers, spectrograms, tank
from thinship.pipeline.claims.claim import Claim
from thinship.pipeline.claims.evidence import Evidence

CAPTION = (
    "The paper's numbers and statements, against this run. Where the paper speaks in words, the "
    "measure and the tolerance are ours. Rows whose basis is simulated tell whether the simulated "
    "basin shows what the paper measured; they are not measurements, and stay needs-data."
)

_GROUPS = (
    numbers.scales,
    numbers.calibrations,
    numbers.special_speeds,
    formulas.hull_formulas,
    formulas.pressure_formulas,
    formulas.asymptotic_formulas,
    amplitudes.general,
    amplitudes.stationary_points,
    amplitudes.matches,
    spectrograms.branches,
    spectrograms.dark_spot_claims,
    spectrograms.transom,
    spectrograms.signals,
    numbers.runtimes,
    tank.tank_claims,
)


def all_claims(evidence: Evidence) -> Iterator[Claim]:
    for group in _GROUPS:
        yield from group(evidence)
