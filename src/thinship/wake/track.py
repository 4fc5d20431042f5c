"""The waves of a ship on any track, from the amplitudes of its steady wakes.

Each moment τ of the track sends out a ring of waves. At a distance R(τ) from midship,

    ζ(t) = Re ∫ dk k/4π ∫ dτ 2U(τ) I(kx, k) H₀⁽¹⁾(kR(τ)) exp(−iω(t − τ))

I is the spectrum of the hull's sources, taken at kx = min(ω/U, k). That is the steady free wave of
the frequency ω at that moment's speed, so any model's amplitude gives it. docs/theory/track.md
has the details. All is in SI units, and a place is x + iy.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.special import j0, y0

from thinship.models.base import (
    FROUDE_RANGE,
    Model,
    at_slopes,
    report_refusals,
    solve_each,
    water_of,
    wave_making,
)
from thinship.models.depth import sweeping
from thinship.models.setting import Setting
from thinship.support.arrays import Complexes, Floats
from thinship.support.errors import ThinshipError
from thinship.support.threads import one_blas_thread
from thinship.tracks.track import UNDER_WAY, Track
from thinship.wake.table import SLOPES
from thinship.water.dispersion import steady_root

#: A model is solved at speeds this far apart, as a share of the top speed. A costly model is solved
#: at no more than five speeds, and at none below half of the top speed.
_SPEED_STEP, _COSTLY_STEP, _COSTLY_SLOWEST = 0.025, 0.125, 0.5
#: The shortest waves are left out once their height at a gauge is below this share of the highest.
_FAINT = 0.004
#: A record lasts until the divergent waves have fallen to this share.
_WANED = 0.4
#: Nor are any kept whose slope t, at the top speed, is above this.
_STEEPEST = 60
#: The limits on a record's samples, and on the moments times the frequencies of one sum.
MOST_SAMPLES, MOST_TERMS = 5_000_000, 50_000_000_000
_FREQUENCIES_AT_ONCE = 32


class TrackRidge(NamedTuple):
    """A track's dispersion curves at a gauge, in s and Hz, with NaN between the curves."""

    time: Floats
    frequency: Floats

    def curve(self) -> tuple[Floats, Floats]:
        return self.time, self.frequency


class TrackWaves:
    """The free waves of a ship in a `setting` that follows a `track`."""

    def __init__(self, setting: Setting, track: Track) -> None:
        self.setting, self.track, self.water = setting, track, setting.water
        self.top = track.top_speed
        #: The period of the transverse waves at the top speed in deep water.
        self.period = 2 * math.pi * self.top / self.water.gravity

    # The hull's sources.

    @cached_property
    def models(self) -> dict[float, Model]:
        """The model at enough of the track's speeds to interpolate between, the slowest first."""
        setting, is_costly = self.setting, self.setting.model.is_costly
        slowest = max(
            abs(self.track.motion(self.track.moments)[1]).min(),
            FROUDE_RANGE[0] * setting.wave_speed * (1 + 1e-9),
            _COSTLY_SLOWEST * self.top * is_costly,
        )
        steps = (1 - slowest / self.top) / (_COSTLY_STEP if is_costly else _SPEED_STEP)
        speeds = np.linspace(self.top, slowest, math.ceil(steps - 0.01) + 1)[::-1].tolist()

        def solve(speed: float) -> Model:
            model = setting.model_at(speed / setting.wave_speed)
            if is_costly:
                model.amplitude(0)
            return model

        froudes = [speed / setting.wave_speed for speed in speeds]
        with sweeping(setting.depth, froudes, setting.vessel.draft):
            if not is_costly:
                return {speed: solve(speed) for speed in speeds}
            models, reasons = solve_each(solve, speeds)
        report_refusals(reasons, speeds)
        return models

    def _frequency_at(self, share: float) -> float:
        """The ω beyond which the divergent waves stay below a share of the highest, at a gauge."""
        frequency, height = self._heights
        return frequency[height >= share * height.max()].max()

    @cached_property
    def _heights(self) -> tuple[Floats, Floats]:
        """Some ω of the waves at the top speed, and ωI, which their heights at a gauge follow."""
        speed, model = list(self.models.items())[-1]
        slope = SLOPES[SLOPES < _STEEPEST]
        kx, _, k = water_of(model).free_waves(slope)
        return kx * speed / self.setting.length, kx * abs(_sources(model, slope, k))

    @cached_property
    def _highest(self) -> float:
        """The waves are faded out towards this ω."""
        return 1.3 * self._frequency_at(_FAINT)

    @cached_property
    def _table(self) -> tuple[float, Complexes]:
        """The step in kx, and I[speed, kx] in m². At one kx, I changes slowly with the speed."""
        length = self.setting.length
        step = min(0.2, 0.02 * self.water.gravity * length / self.top**2)
        kx = step * np.arange(self._highest / self.top * length / step + 2)
        rows: list[Complexes] = []
        for model in reversed(self.models.values()):
            water = water_of(model)
            least = water.free_waves(np.zeros(1))[0][0]
            # No free wave has a lower kx. A faster speed has one, or else I is continued smoothly.
            wanted = np.append(least, np.where(kx < least, 2 * least - kx, kx)).clip(1e-6)
            k = water.wavenumber(wanted)
            found = _sources(model, water.slope_at(np.sqrt(abs(k * k - wanted**2))).clip(1e-6), k)
            mirrored = (2 * found[0] - found[1:]) * _fade(1 - kx / least)
            rows.append(np.where(kx < least, rows[-1] if rows else mirrored, found[1:]))
        return step / length, length**2 * np.array([rows[0], *rows][::-1])

    def _strengths(self, speed: Floats, frequency: Floats, k: Floats) -> Complexes:
        """U k I/2π, for arrays that broadcast together."""
        step, table = self._table
        rung = np.interp(speed, list(self.models), np.arange(len(self.models)))
        # Just below the frequency of the transverse waves, a kink in kx would make false waves.
        excess = frequency / (k * np.maximum(speed, 1e-9)) - 1
        place = k / step * (1 + excess * _fade(2 * excess))
        is_tabulated = place < table.shape[1] - 1
        place *= is_tabulated
        row, column = rung.astype(int), place.astype(int)
        index, up, along = row * table.shape[1] + column, rung - row, place - column
        slower, faster = (
            (1 - along) * table.take(at) + along * table.take(at + 1)
            for at in (index, index + table.shape[1])
        )
        return (slower + up * (faster - slower)) * (is_tabulated * speed * k / (2 * np.pi))

    def _decay(self, k: Floats) -> Complexes:
        return self.setting.damping.rate(self.water, k).conj()

    # A gauge.

    def record(self, gauge: complex, astern: float | None = None) -> tuple[Floats, Floats]:
        """The times from the track's start, and the elevation at a gauge.

        The record lasts as long as the track, and until the highest waves have passed or the ship
        has gone `astern` metres past. A ring counts only at the frequencies that arrive at about
        that time, so one FFT sums the rings without wrapping round.
        """
        start, water = self.track.time[0], self.water
        times, distances = self.track.approaches(gauge)
        nearest, duration = distances.min(), self._end(times, distances, astern) - start
        margin = duration / 8 + 4 * self.period
        cycle = duration + 3 * margin
        # Slower waves than these come too late, even from the nearest point.
        highest = min(self._highest, water.gravity * cycle / nearest)
        count, lead = math.ceil(highest * cycle / (2 * np.pi)), cycle * self._lead

        def quickest(frequency: float) -> float:
            """A ring counts only while its phase at the gauge changes more slowly than this."""
            swerve = self.top**2 / nearest + self.track.top_acceleration
            return 8 * math.sqrt(water.wavenumber(frequency) * swerve) + 10 * self.top / nearest

        step = 2 * np.pi / (1.2 * quickest(highest))
        size = max(6 * count, round(64 * cycle / self.period))
        _check_size("samples", max(size, (lead + cycle) / step), MOST_SAMPLES)
        _check_size("terms", count * cycle / step, MOST_TERMS)
        moment = np.arange(-lead, duration + 2 * margin, step)
        place, velocity = self.track.motion(start + moment)
        distance, closing = _approach(gauge - place, velocity)
        speed, onset = np.abs(velocity), _fade(-3 * moment / lead - 2)

        def block(frequency: Floats) -> Complexes:
            k, slowness = water.wavenumber(frequency), 1 / water.group_speed(frequency)
            limit = quickest(frequency[-1])
            stride = max(int(quickest(highest) / limit), 1)
            some = np.s_[::stride]
            may_count = (
                (moment[some] + slowness[0] * distance[some] < duration + 2 * margin)
                & (closing[some] > ((frequency - limit) / k).min())
                & (closing[some] < ((frequency + limit) / k).max())
            )
            ring = stride * np.flatnonzero(may_count & (speed[some] > 0))[:, None]
            age, phase = slowness * distance[ring], k * distance[ring]
            weight = _fade(2 * abs(frequency - k * closing[ring]) / limit - 1) * onset[ring]
            weight *= _fade((abs(moment[ring] + age - duration / 2) - duration / 2) / margin - 1)
            terms = (
                self._strengths(speed[ring], frequency, k) * weight * (j0(phase) + 1j * y0(phase))
            )
            terms *= np.exp(1j * frequency * moment[ring] - self._decay(k) * age)
            return terms.sum(axis=0) * slowness * step * stride

        frequency = 2 * np.pi / cycle * np.arange(1, count + 1)
        blocks = np.array_split(frequency, math.ceil(count / _FREQUENCIES_AT_ONCE))
        spectrum = np.concatenate(list(map(block, blocks))) * _fade(4 * frequency / highest - 3)
        size = fft.next_fast_len(size)
        elevation = frequency[0] * fft.fft(np.append(0, spectrum), size).real
        kept = math.ceil(size * duration / cycle) + 1
        return start + cycle / size * np.arange(kept), elevation[:kept]

    def _end(self, time: Floats, distance: Floats, astern: float | None) -> float:
        """When a record ends, from `Track.approaches`. The slow parts of the track do not count."""
        speed = abs(self.track.motion(time)[1])
        at = np.where(speed > self.top / 2, distance, np.inf).argmin()
        slowness = max(10 / speed[at], 1.3 / self.water.group_speed(self._frequency_at(_WANED)))
        wait = astern / speed[at] if astern else distance[at] * slowness + 3 * self.period
        return max(self.track.time[-1], time[at] + wait)

    @property
    def _lead(self) -> float:
        """How long before a record its waves may have been made, for each second of the record.

        Just below the critical speed the transverse waves all but keep up with the ship.
        """
        speed = abs(self.track.motion(self.track.time[:1])[1][0])
        if speed < UNDER_WAY * self.top:
            return 0.01
        water = self.water.seen_at(speed)
        lag = water.steadiness(water.free_waves(np.zeros(1))[2])[0] / 2
        return 1 + 1.5 * min((1 - lag) / lag, 10)

    def ridge(self, gauge: complex, end: float) -> TrackRidge:
        """When the waves of each moment up to `end` reach a gauge, and at what frequency.

        Their phase speed is the speed at which the ship then nears the gauge.
        """
        start = self.track.time[0]
        time = np.linspace(start - (end - start) * self._lead, end, 20_000)
        place, velocity = self.track.motion(time)
        distance, closing = _approach(gauge - place, velocity)
        water = self.water
        exists = (closing > 0.01 * self.top) & (closing < 0.9999 * water.critical_speed)
        k = water.gravity / np.where(exists, closing, 1e-3 * self.top) ** 2
        if not water.is_deep:
            k = steady_root(k * water.depth, 0.0) / water.depth
        frequency = np.where(exists, water.frequency(k), np.nan)
        return TrackRidge(time + distance / water.group_speed(frequency), frequency / (2 * np.pi))

    # The whole pattern.

    def grid(self, time: float, span: float, cells: int) -> tuple[Floats, Floats]:
        """The axes of square cells that hold the waves of the last `span` seconds of the track."""
        age = np.linspace(0, span, 200)
        place, velocity = self.track.motion(time - age)
        # In deep water, the waves of one moment lie on a circle that touches the ship's place then,
        # and whose radius is a quarter of the run since. Shallow water widens the circle.
        share = 0.28 + 0.2 * np.minimum(abs(velocity) / self.water.critical_speed, 1) ** 4
        centre = place + share * velocity * age
        radius = share * abs(velocity) * age + self.setting.length
        ends = [
            ((each - radius).min(), (each + radius).max()) for each in (centre.real, centre.imag)
        ]
        cell = max(high - low for low, high in ends) / cells
        x, y = (low + cell * np.arange(round((high - low) / cell) + 1) for low, high in ends)
        return x, y

    @one_blas_thread()
    def pattern(self, x: Floats, y: Floats, time: float) -> Floats:
        """ζ[y, x] on a grid of square cells, without the waves that are too short for the grid.

        For the rings that have been made so far, H₀ and 2J₀ give the same free waves, and 2J₀ is
        smooth on the track too.
        """
        water, cell = self.water, x[1] - x[0]
        # The oldest rings that count were made three or more widths of the grid ago.
        widths = 3 + 3 * min(self.top / water.critical_speed, 1) ** 4
        oldest = widths * cell * max(len(x), len(y)) / self.top
        shortest = min(0.9 * np.pi / cell, water.wavenumber(self._highest))
        step = 1.6 * np.pi / (water.frequency(shortest) + shortest * self.top)
        passing = self.setting.length / self.top
        age = np.arange(-passing, oldest, step)
        place, velocity = self.track.motion(time - age)
        weight = 2 * step * _fade(5 * age / oldest - 4) * _fade(0.5 - age / passing / 2)
        place -= x[0] + 1j * y[0]
        x, y = x - x[0], y - y[0]
        furthest = abs(place - (x[-1] + 1j * y[-1]) / 2).max() + math.hypot(x[-1], y[-1]) / 2
        # The sum over k must not mistake a ring that has spread this far for a nearer one.
        spread = furthest + oldest * min(water.critical_speed, 2 * self.top)
        k = np.arange(0.5, shortest * spread / (2 * np.pi)) * 2 * np.pi / spread
        radius = np.arange(0, furthest + cell, cell / 4)
        frequency = water.frequency(k)
        rings = self._strengths(np.abs(velocity)[:, None], frequency, k) * weight[:, None]
        rings *= np.exp(-1j * frequency * age[:, None] - self._decay(k) * age.clip(0)[:, None])
        rings = rings.real * 2 * k[0] * _fade(3 * k / shortest - 2)
        profiles = rings.astype(np.float32) @ j0(k[:, None] * radius).astype(np.float32)
        # Each ring's profile is refined, so that every point can take the nearest value.
        fine, elevation = np.arange(0.5, 4 * len(radius)) * cell / 16, np.zeros((len(y), len(x)))
        for centre, profile in zip(place[velocity != 0], profiles[velocity != 0], strict=True):
            across, up = (
                np.square(16 / cell * each, dtype=np.float32)
                for each in (x - centre.real, y - centre.imag)
            )
            index = np.sqrt(across + up[:, None]).astype(np.intp)
            elevation += np.interp(fine, radius, profile).take(index)
        return elevation


def _sources(model: Model, slope: Floats, k: Floats) -> Complexes:
    """I of a model's free waves, in hull lengths, from its amplitude alone."""
    return at_slopes(model, slope) / wave_making(water_of(model), slope, k)


def _approach(offset: Complexes, velocity: Complexes) -> tuple[Floats, Floats]:
    """The distance to a gauge that is `offset` from the ship, and how fast that distance falls."""
    distance = abs(offset).clip(1e-3)
    return distance, (offset.conj() * velocity).real / distance


def _fade(share: Floats) -> Floats:
    """1 up to a share of 0, and 0 from a share of 1, with a very smooth fall between."""
    share = share.clip(0, 1)
    return 1 - share**3 * (10 - share * (15 - 6 * share))


def _check_size(what: str, needed: float, most: int) -> None:
    if needed > most:
        raise ThinshipError(
            f"this track needs {needed:,.0f} {what}, and the limit is {most:,}; take a part of it "
            "with `track_span`, and check that its units are seconds and metres"
        )
