"""`calibrate`: two pressures that stand in for a model of a hull, or for the ship in a record.

A record is fitted by least squares, from the ship's passing until the waves of ψ = 3π/8 arrive.
The misfit has a minimum for every wavelength that a pressure could slip by, so a search over the
places of the two pressures comes first, and the optimiser polishes the best few.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from scipy.optimize import OptimizeResult, least_squares
from scipy.special import stdtrit

from thinship.calibration import fit
from thinship.jobs.gauge_options import CalibrateOptions
from thinship.jobs.identify import records_of
from thinship.jobs.results import Result
from thinship.models.pressure import POOR_MISFIT, GeneralTwoPressure, TwoPressure
from thinship.records.read import read_record
from thinship.records.record import Record
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.notices import (
    Notice,
    Severity,
    as_warning,
    gathered,
    restored,
    stored_form,
    warn,
)
from thinship.support.options import taking
from thinship.support.threads import one_blas_thread
from thinship.support.units import wave_speed
from thinship.wake.elevation import signal
from thinship.water.damping import Damping
from thinship.water.kelvin import FOLD

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: The key of each quantity that is fitted, and its name in words.
WORDS = {"strength": "ε", "width": "σ", "separation": "ℓ", "passing_time_s": "passing time (s)"}
#: The x/y at which the waves of ψ = 3π/8 arrive. In a tank, reflections soon follow.
_LAST = 5.24
#: The fit runs on for at least this many transverse wavelengths after the cusp.
_FEWEST_WAVES = 4
#: The search takes this many steps to a transverse wavelength, and holds at most this many values.
_STEPS, _MOST_VALUES = 24, 50_000_000
_STARTS, _CONFIDENCE = 6, 0.9
#: A parameter is loosely fixed if its interval is wider than this share of its value.
_LOOSE = 0.5
#: Pressures that stand for a bow and a stern are between these many hull lengths apart.
_HULL_LIKE = 0.5, 1.6


@dataclass(frozen=True, kw_only=True, repr=False)
class RecordCalibration(TwoPressure, Result):
    """The two pressures that fit a record best. It is a model, like any other `TwoPressure`.

    `misfit` is ‖fit − record‖/‖record‖. `intervals` has the 90% interval of the `strength`, the
    `width`, the `separation` and the `passing_time_s`.
    """

    kind: ClassVar[str] = "calibration"
    findings: Mapping[str, Any] = field(compare=False)
    warnings: Sequence[Notice] = field(default=(), compare=False)
    #: The time, the record and the fit, for the figure. A file does not hold them.
    curves: Sequence[Floats] = field(default=(), compare=False)

    __repr__ = Result.__repr__
    passing_time_s = property(lambda self: self.findings["passing_time_s"])
    intervals = property(lambda self: {k: tuple(self.findings[f"{k}_interval"]) for k in WORDS})

    @classmethod
    def from_dict(cls, contents: Mapping[str, Any], curves: Sequence[Floats] = ()) -> Self:
        """The inverse of `to_dict`."""
        names = "froude", "strength", "width", "separation", "depth", "method", "misfit"
        own = {name: contents[name] for name in names}
        return cls(**own, findings=contents, warnings=restored(contents), curves=curves)

    def to_dict(self) -> dict[str, Any]:
        return deepcopy(dict(self.findings))

    def plot(self, title: str = "") -> "Figure":
        """The record with the fitted waves. A stored calibration is drawn as a table."""
        from thinship.plots.measurements import ComparisonPanel, comparison_figure
        from thinship.plots.spectrograms import SI_AXES
        from thinship.plots.stored import table_figure
        from thinship.plots.style import LOOKS

        label = "Simulated record" if self.findings["simulated"] else "Record"
        title = f"{title or label}, F = {self.froude:.3f}: {self.verdict}"
        if not self.curves:
            return table_figure(self.to_pandas().to_dict("list"), title)
        time, measured, fitted = self.curves
        heading = f"{title}\n{';  '.join(self.estimates[:3])}\n{self.estimates[3]};  90% intervals"
        curves = (time, measured), {LOOKS["two_pressure"]: (time, fitted)}
        return comparison_figure([ComparisonPanel(heading, SI_AXES[:2], *curves, label)])

    @property
    def verdict(self) -> str:
        """The misfit in words, with any damping."""
        damping = Damping.stated(self.findings)
        poor = ", a POOR FIT" * (self.findings["misfit"] > POOR_MISFIT)
        return f"{damping.labelled('two pressures')}, misfit {self.misfit:.2f}{poor}"

    @property
    def estimates(self) -> list[str]:
        """Each quantity with its interval, in words."""
        texts = []
        for key, (low, high) in self.intervals.items():
            form = ".3f" if key == "passing_time_s" else "#.4g"
            span = f"{low:{form}} to {high:{form}}" if low < high else "given"
            texts.append(f"{WORDS[key]} = {self.findings[key]:{form}} ({span})")
        return texts

    def _table(self) -> list[dict[str, Any]]:
        return [
            {"quantity": key, "value": self.findings[key], "low": low, "high": high}
            for key, (low, high) in self.intervals.items()
        ]

    def _summary(self) -> str:
        origin = " (simulated)" * self.findings["simulated"]
        return f"{self.verdict}, {', '.join(self.estimates)}{origin}"


@taking(CalibrateOptions, read_record)
@one_blas_thread()
def calibrate(
    model: Any, *, method: str | None = None, **options: Any
) -> TwoPressure | GeneralTwoPressure:
    """Two pressures whose waves are in phase with a model's, or with those in a gauge's record.

    For a model, the result is a `TwoPressure` if the hull is bow–stern symmetric, and otherwise a
    `GeneralTwoPressure`. `method` is "recipe", the paper's, which is the default for the Wigley
    hull, or "least-squares". The result has the `method` that was used, and the `misfit`.

    A record, or the path of a gauge file, needs the ship's `speed`, `distance` and `length`. The
    result is a `TwoPressure` that also has `intervals`, `warnings`, `to_dict()` and `plot()`.
    """
    if hasattr(model, "amplitude"):
        if options:
            raise ThinshipError(f"`{next(iter(options))}` is for a record, and this is a model")
        return fit.calibrate(model, method=method)
    if method not in (None, fit.LEAST_SQUARES):
        raise ThinshipError(f"a record is fitted by {fit.LEAST_SQUARES!r}; leave `method` out")
    chosen, reading = CalibrateOptions.split("calibrate", model, options, "start", "stop")
    records = records_of(model, chosen.depth, reading)
    with gathered(map(as_warning, records[0].warnings)) as notices:
        findings, curves = _RecordFit(records, chosen).findings()
    return RecordCalibration.from_dict(findings | stored_form(notices), curves)


class _RecordFit:
    """The part of a record that holds the first waves, in hull lengths, and the fit to it.

    The parameters are ε, ln σ, ℓ and, if the passing time is unknown, the x of midship.
    """

    def __init__(self, records: Sequence[Record], options: CalibrateOptions) -> None:
        assert options.speed and options.distance and options.length
        self.options, self.length, self.y = (
            options,
            options.length,
            options.distance / options.length,
        )
        self.froude = options.speed / wave_speed(self.length, options.gravity)
        self.depth = options.depth and options.depth / self.length
        self.damping = Damping.asked(options.damping, options.surface_film)
        self.keywords = self.damping.keywords(options.speed, self.length)
        #: Hull lengths per second, the transverse wavelength, and the last x that is fitted.
        self.rate = (options.speed + (options.current or 0)) / self.length
        self.wavelength = 2 * math.pi * self.froude**2
        self.end = max(_LAST * self.y, FOLD[0] * self.y + _FEWEST_WAVES * self.wavelength)
        #: From a width that spares the shortest waves to one that leaves only the longest.
        self.widths = np.pi * self.froude**2 * np.geomspace(0.15, 3, 6)
        self.is_timed = options.passing_time is not None
        #: How far from the first guess midship is sought.
        self.reach = 0 if self.is_timed else fit.FARTHEST + self.wavelength
        TwoPressure(self.froude, 1, 1, 1, depth=self.depth)  # this checks the speed and the depth
        self._check_size(records[0])
        self.records = records
        self._cut_at(self._first_guess() if options.passing_time is None else options.passing_time)

    def _check_size(self, record: Record) -> None:
        if (needed := 4 * self.rate / self.wavelength) > record.sample_rate:
            raise ThinshipError(
                f"at {record.sample_rate:.3g} Hz the record cannot hold this ship's waves, which "
                f"need {needed:.3g} Hz; check `speed`, and the record's unit of time"
            )
        values = 4 * (self.reach + fit.FARTHEST) * self.end * (_STEPS / self.wavelength) ** 2
        if max(values, self.end / self.rate * record.sample_rate * 50) > _MOST_VALUES:
            raise ThinshipError(
                "the wake has too many waves or samples to fit; check `speed`, `distance` and "
                "`length`, which are in m/s and m, or thin out the record"
            )

    def _waves(self, x: Floats, width: float, separation: float = 0) -> Floats:
        """The signal of pressures of unit strength."""
        model = TwoPressure(self.froude, 1, width, separation, depth=self.depth)
        return signal(model, x, self.y, tol=1e-7, **self.keywords)

    def _first_guess(self) -> float:
        """The time at which the waves of one pressure match best. That is the bow or the stern."""
        from scipy.signal import correlate

        best = []
        x = np.arange(0, self.end, self.rate / self.records[0].sample_rate)
        for template in (self._waves(x, width) for width in self.widths):
            for record in self.records:
                match = abs(correlate(record.elevation - record.elevation.mean(), template))
                time = record.time[0] + (match.argmax() + 1 - len(x)) / record.sample_rate
                best.append((match.max() / max(np.linalg.norm(template), 1e-300), float(time)))
        return max(best)[1]

    def _cut_at(self, passing_time: float) -> None:
        """Keep the samples that are fitted, less their mean and their trend."""
        self.origin = passing_time
        first, last = (
            passing_time + (FOLD[0] * self.y + self.wavelength * np.array([0, 2])) / self.rate
        )
        whole = [each for each in self.records if each.time[0] <= first and last <= each.time[-1]]
        if not whole:
            raise ThinshipError(
                f"the first waves come from {first:.1f} to {last:.1f} s, where the record is not "
                "whole; check `passing_time`, `speed` and `distance`, or `start` and `stop`"
            )
        self.record = whole[0]
        x = (self.record.time - passing_time) * self.rate
        kept = (x >= 0) & (x <= self.end)
        self.x = np.linspace(x[kept][0], x[kept][-1], kept.sum())
        self.drift = np.linalg.qr(np.vander(self.x, 2))[0]
        self.measured = self._levelled(self.record.elevation[kept] / self.length)
        self.size = float(np.linalg.norm(self.measured))
        if self.size <= 1e-9 * np.linalg.norm(self.record.elevation[kept]) / self.length:
            raise ThinshipError(
                "the record has no waves where the wake should be; check its column"
            )

    def _levelled(self, values: Floats) -> Floats:
        return values - self.drift @ (self.drift.T @ values)

    def _starts(self) -> Floats:
        """The best few of all pairs of places for the two pressures, each at its best width."""
        step = min(self.wavelength / _STEPS, 0.05)
        count = int((self.reach + fit.FARTHEST) / step)
        places = step * np.arange(-count, count + 1)
        stride = max(int(step / (self.x[1] - self.x[0])), 1)
        x, measured = self.x[::stride], self.measured[::stride]
        fine = np.arange(0, self.end + places[-1], step / 4)
        middle, apart = (places + places[:, None]) / 2, places - places[:, None]
        allowed = (abs(middle) <= self.reach) & (apart > 0) & (apart < 2 * fit.FARTHEST)
        found = []
        for width in self.widths:
            waves = np.interp(x - places[:, None], fine, self._waves(fine, width))
            overlaps, products = waves @ measured, waves @ waves.T
            sums = (overlaps + overlaps[:, None])[allowed]
            norms = (products.diagonal() + products.diagonal()[:, None] + 2 * products)[allowed]
            strengths = 2 * sums / np.maximum(norms, 1e-300)
            found.append([strengths * sums, strengths, np.full_like(sums, math.log(width))])
        scores, strengths, widths = np.transpose(found, (1, 0, 2))
        best, pairs = (scores.argmax(axis=0), np.arange(allowed.sum())), []
        options = np.column_stack([strengths[best], widths[best], apart[allowed], middle[allowed]])
        scores = scores[best]
        for _ in range(_STARTS):
            pairs.append(options[scores.argmax()])
            scores[(abs(options[:, 2:] - pairs[-1][2:]) < 6 * step).all(axis=1)] = -1
        return np.array(pairs)[:, : 4 - self.is_timed]

    def _residual(self, parameters: Floats) -> Floats:
        strength, log_width, separation, *midship = parameters
        waves = self._waves(self.x - sum(midship), math.exp(log_width), separation)
        return (strength * self._levelled(waves) - self.measured) / self.size

    def _polished(self) -> list[OptimizeResult]:
        """The fit from each start, the best first."""
        widths = np.log(self.widths[[0, -1]] * [0.1, 3])
        bounds = np.array([(-np.inf, np.inf), widths, (0, 2 * fit.FARTHEST), (-np.inf, np.inf)])
        how = {"bounds": bounds[: 4 - self.is_timed].T, "x_scale": "jac", "max_nfev": 30}
        fits = [least_squares(self._residual, each, ftol=1e-6, **how) for each in self._starts()]
        return sorted(fits, key=lambda each: each.cost)

    def findings(self) -> tuple[dict[str, Any], tuple[Floats, ...]]:
        """The contents of the JSON, and the curves of the figure."""
        fits = self._polished()
        if not self.is_timed:  # fit the same stretch as if the passing time had been given
            self._cut_at(self.origin + fits[0].x[3] / self.rate)
            fits = self._polished()
        best = fits[0]
        # The intervals take in any other minimum that the noise could have made the best.
        rivals = [each for each in fits if 2 * (each.cost - best.cost) <= _margins(best)[1]]
        ends = [each.x + sign * _margins(each)[0] for each in rivals for sign in (-1, 1)]
        found: dict[str, Any] = {"froude": self.froude, "depth": self.depth}
        columns = map(self._quantities, (best.x, np.min(ends, axis=0), np.max(ends, axis=0)))
        for key, value, low, high in zip(WORDS, *columns, strict=True):
            found |= {key: value, f"{key}_interval": [low, high]}
        time = self.origin + self.x / self.rate
        found |= {"method": "record", "misfit": float(np.linalg.norm(best.fun))}
        found |= {"speed_m_s": self.options.speed, "distance_m": self.options.distance}
        found |= {"length_m": self.length, "fitted_times_s": time[[0, -1]].tolist()}
        found |= {**self.damping.settings, "simulated": self.record.simulated}
        warn(*_doubts(found, [each.x[2] for each in rivals], _margins(best)[0][2]))
        if (excess := abs(self.measured).max() / self.froude**2) > 1:
            finding = (
                f"the record's waves reach {2 * excess:.3g} times U²/2g, which is the highest that "
                "a ship at this speed can lift the water"
            )
            remedy = "if the record is in millimetres or centimetres, say so with `unit`"
            warn(Notice("waves-too-high", finding, remedy, Severity.GRAVE))
        fitted = self.measured + self.size * best.fun
        return found, (time, self.length * self.measured, self.length * fitted)

    def _quantities(self, parameters: Floats) -> tuple[float, ...]:
        strength, log_width, separation, *midship = parameters.tolist()
        width, time = math.exp(min(log_width, 10)), self.origin + sum(midship) / self.rate
        return strength, width, max(separation, 0), time


def _margins(found: OptimizeResult) -> tuple[Floats, float]:
    """The half-width of each parameter's interval, and the rise in misfit² that noise can explain.

    The noise may have any spectrum, as a sea has. So each frequency of the residual counts as much
    as it would move the parameter, and the few frequencies that count set Student's t.
    """
    influence = abs(np.fft.fft(np.linalg.pinv(found.jac), norm="ortho")) ** 2
    # The fit has taken up this share of the noise at each frequency.
    absorbed = (abs(np.fft.fft(np.linalg.qr(found.jac)[0].T, norm="ortho")) ** 2).sum(axis=0)
    noise = abs(np.fft.fft(found.fun, norm="ortho")) ** 2 / np.maximum(1 - absorbed, 0.1)
    parts = influence * noise + 1e-100
    freedom = parts.sum(axis=1) ** 2 / (parts**2).sum(axis=1)
    margins = stdtrit(freedom, (1 + _CONFIDENCE) / 2) * np.sqrt(parts.sum(axis=1))
    return margins, float(2 * (margins**2 / (influence.sum(axis=1) + 1e-100)).max())


def _doubts(found: Mapping[str, Any], rivals: Sequence[float], margin: float) -> Iterator[Notice]:
    """`rivals` are the separations that fit about as well as the best, whose `margin` is given."""
    if (misfit := found["misfit"]) > POOR_MISFIT:
        yield Notice(
            "poor-calibration",
            f"two pressures fit the record poorly, with a misfit of {misfit:.2f}, so their "
            "parameters and intervals may mean little",
            "check `speed`, `distance` and `passing_time`, as with `thinship identify`",
            Severity.GRAVE,
            misfit=misfit,
        )
    elif found["strength"] > 0 or not _HULL_LIKE[0] < found["separation"] < _HULL_LIKE[1]:
        yield Notice(
            "unlike-a-hull",
            "these pressures fit the record, but do not stand for a bow and a stern. A hull's "
            "pressures have a negative strength, and are about one hull length apart",
            "check `speed` and `length`, and give `passing_time` if you know it",
        )
    spans = {key: np.ptp(found[f"{key}_interval"]) for key in list(WORDS)[:3]}
    if others := [each for each in rivals if abs(each - found["separation"]) > margin + 0.01]:
        finding = (
            f"pressures {others[0]:.3g} lengths apart fit the record about as well as those "
            f"{found['separation']:.3g} apart, so the intervals span both"
        )
        yield Notice("ambiguous-calibration", finding, other_separation=others[0])
    elif loose := [key for key, span in spans.items() if span > _LOOSE * abs(found[key])]:
        finding = f"the record fixes the pressures' {' and '.join(loose)} only loosely"
        yield Notice("loose-calibration", finding, "see the intervals", quantities=loose)
