"""The paper's signals that no plain model gives: a tank's record, and the transom's variants."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from thinship.hulls.wigley import TransomWigley, Wigley
from thinship.models.base import Model
from thinship.models.ships import Michell
from thinship.paper.analysis import FIRST_WAVES, Analysis, Signal, analyse
from thinship.records.record import Record
from thinship.records.spectra import highest_frequency
from thinship.support.arrays import Complexes
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notice, warn
from thinship.wake.elevation import signal
from thinship.wake.gauge import gauge_axis
from thinship.water.kelvin import FOLD

#: Below this correlation with the model's first waves, an estimated passing time is doubtful.
_WEAK_MATCH = 0.6
#: The titles of the figure that compares the transom's two signals with its `variants`.
TITLES = {
    "control": "Symmetric hull, Michell",
    "hogner_1": "Transom, Hogner",
    "michell_1": "Transom, Michell",
    "conjugated": "A conjugated",
    "halved": "Stern's wave halved",
    "longer": "Appendage factor of 6",
}


def scale_record(
    record: Record,
    model: Model,
    passing_time: float | None,
    window: Mapping[str, float],
    *,
    length: float,
    speed: float,
    gauge_offset: float,
) -> Signal:
    """The part of a record that the spectrogram needs, in hull lengths from midship.

    If `passing_time` is None, it is estimated from the model's first waves, with a warning.
    """
    y, notes = gauge_offset / length, list(record.notes)
    estimated = passing_time is None
    if passing_time is None:
        passing_time, match = match_passing_time(record, model, y, length / speed)
        notice = Notice(
            "estimated-passing-time",
            f"passing_time was not given, and is estimated as {passing_time:.3f} s, where the "
            f"record correlates with Michell's first waves at {match:.2f}",
            "that is weak, so give it if you can" if match < _WEAK_MATCH else "",
            passing_time_s=passing_time,
            correlation=match,
        )
        notes.append(str(notice))
        warn(notice)

    x = (record.time - passing_time) * speed / length
    needed = gauge_axis(model.froude, y, **window)
    kept = (x >= needed[0]) & (x <= needed[-1])
    overhang = 0.55 * window["window"] * model.froude**2
    around_fold = FOLD[0] * y + np.array([-overhang, overhang])
    if x[0] > around_fold[0] or x[-1] < around_fold[1]:
        first, last = passing_time + around_fold * length / speed
        raise ThinshipError(
            f"the record runs from {record.time[0]:g} to {record.time[-1]:g} s, and the first "
            f"waves need {first:.1f} to {last:.1f} s; check passing_time, speed and gauge_offset"
        )
    nyquist = highest_frequency(x, model.froude)
    if nyquist < 2:
        raise ThinshipError(
            f"at {record.sample_rate:g} Hz the record cannot hold this run's waves, which need "
            f"{2 / nyquist * record.sample_rate:.3g} Hz; check its time unit or sample_rate"
        )
    about = {
        "origin": "simulated" if record.simulated else "measured",
        "froude": model.froude,
        "y": y,
        "length_m": length,
        "speed_m_s": speed,
        "passing_time_s": passing_time,
        "passing_time_estimated": estimated,
        "notes": notes,
    }
    return Signal(x[kept], record.elevation[kept] / length, about)


def match_passing_time(
    record: Record, model: Model, y: float, time_scale: float
) -> tuple[float, float]:
    """The passing time at which the model's first waves match best, and their correlation there.

    `time_scale` is L/U, in seconds.
    """
    from scipy.signal import correlate

    x = np.arange(0, FIRST_WAVES * y, 1 / (record.sample_rate * time_scale))
    if not 8 <= len(x) <= 100 * len(record.time):
        raise ThinshipError("the record is too short or too coarse for this run; check its times")
    template = signal(model, x, y, tol=1e-3)
    padded = np.pad(record.elevation, len(x))
    overlap = correlate(padded, template, mode="valid")
    best = 1 + int(np.argmax(overlap[1:-1]))
    before, peak, after = overlap[best - 1 : best + 2]
    if not 2 * peak > before + after:
        raise ThinshipError("the record holds no waves to estimate passing_time from; give it")
    between = (after - before) / (2 * (2 * peak - before - after))
    match = peak / (np.linalg.norm(template) * np.linalg.norm(padded[best : best + len(x)]))
    return float(record.time[0] + (best - len(x) + between) / record.sample_rate), float(match)


class AlteredModel(NamedTuple):
    """A model whose amplitude is any function of ψ."""

    froude: float
    amplitude: Callable[[ArrayLike], Complexes]


def conjugated(model: Model) -> AlteredModel:
    """The model with A conjugated, which swaps the bow and the stern and changes the sign."""
    return AlteredModel(model.froude, lambda psi: np.conj(model.amplitude(psi)))


def variants(michell: Michell, like: Signal, window: Mapping[str, float]) -> dict[str, Analysis]:
    """Analyse a symmetric hull as a control, and three changes to Michell's transom hull.

    Each is sampled at the same gauge and the same points as the signal `like`.
    """
    hull, froude = michell.hull, michell.froude
    assert isinstance(hull, TransomWigley)

    def of(other: TransomWigley | Wigley) -> Michell:
        return Michell(other, froude, michell.submergence)

    bow = of(replace(hull, appendage=0))
    halved = AlteredModel(froude, lambda psi: (michell.amplitude(psi) + bow.amplitude(psi)) / 2)
    models: dict[str, Model] = {
        "control": of(Wigley(hull.beam, hull.draft)),
        "conjugated": conjugated(michell),
        "halved": halved,
        "longer": of(replace(hull, appendage=6)),
    }
    about = {key: like.about[key] for key in ("origin", "froude", "y")}
    return {
        name: analyse(Signal(like.x, signal(model, like.x, about["y"], tol=1e-4), about), window)
        for name, model in models.items()
    }
