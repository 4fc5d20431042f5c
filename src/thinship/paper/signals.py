"""The paper's signals that no plain model gives: a tank's record, and variants of Michell's."""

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
from thinship.support.arrays import Complexes, Floats
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notice, warn
from thinship.wake.elevation import signal
from thinship.wake.gauge import gauge_axis
from thinship.wake.table import tabulate
from thinship.water.damping import Damping
from thinship.water.dispersion import Water
from thinship.water.kelvin import FOLD

#: Below this correlation with the model's first waves, an estimated passing time is doubtful.
_WEAK_MATCH = 0.6
#: The viscosities in m²/s, and the ψ of the cut, with which the short waves are lost.
_MOLECULAR, _EDDY, _CUT_OFF = 1e-6, 1e-5, 3 * np.pi / 8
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


def losses(
    michell: Michell,
    window: Mapping[str, float],
    *,
    length: float,
    speed: float,
    gauge_offset: float,
) -> dict[str, Analysis]:
    """Analyse Michell's signal with no loss of its short waves, and with each kind of loss alone.

    Each signal's `title` names the loss, and the share of the short waves' height that is left.
    """
    froude, y = michell.froude, gauge_offset / length
    whole, x = Michell(michell.hull, froude, 0), gauge_axis(froude, y, **window)
    table = tabulate(whole, 1e-4)

    def damped(viscosity: float, surface_film: bool = False) -> Floats:
        keywords = Damping(viscosity, surface_film).keywords(speed, length)
        return signal(table, x, y, tol=1e-4, **keywords)

    signals = {
        "none": ("No loss", damped(0)),
        "submerged": (
            f"Sunk by {michell.submergence:.2g} L",
            signal(michell, x, y, tol=1e-4),
        ),
        "molecular": (f"Clean, {_MOLECULAR:g} m²/s", damped(_MOLECULAR)),
        "eddy": (f"Eddy, {_EDDY:g} m²/s", damped(_EDDY)),
        "film": (f"Film, {_MOLECULAR:g} m²/s", damped(_MOLECULAR, True)),
        "cut": ("Cut off at ψ = 3π/8", _cut_off(whole, x, y)),
    }
    about, analyses = {"origin": "theory", "model": "michell", "froude": froude, "y": y}, {}
    about["length_m"] = length
    for name, (title, elevation) in signals.items():
        analyses[name] = analyse(Signal(x, elevation, about | {"title": title}), window)
    powers = [each.picture.power[each.picture.frequency > 3].sum() for each in analyses.values()]
    for analysis, power in zip(analyses.values(), powers, strict=True):
        if powers[0]:
            share = np.sqrt(power / powers[0])
            analysis.signal.about["title"] += f"\nShort waves: {share:.0%}"
    return analyses


def _cut_off(model: Model, x: Floats, y: float) -> Floats:
    """The signal of the waves up to `_CUT_OFF`. `signal` cannot give it, as it ends smoothly."""
    import finufft

    count = 1000 + int(20 * (x[-1] + 6 * y) / model.froude**2)
    psi = (np.arange(count) + 0.5) * _CUT_OFF / count
    kx, ky, _ = Water.around(model.froude).free_waves(np.tan(psi))
    strength = 2 * _CUT_OFF / count * model.amplitude(psi) * np.cos(ky * y)
    return np.where(x < 0, 0, finufft.nufft1d3(kx, strength, x, isign=-1, nthreads=1).real)
