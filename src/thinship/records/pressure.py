"""From the pressure under the waves to the surface, by linear theory.

A wave of wavenumber k, in water of depth h, moves the head of water at a height z above the bed by
its own elevation times cosh kz / cosh kh.
"""

import math
from dataclasses import dataclass

import numpy as np

from thinship.records.cleaning import TIDE_PERIOD, extended, slow_level
from thinship.records.formats.table import Column
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notes
from thinship.support.options import Options
from thinship.support.units import GRAVITY, SEA_DENSITY
from thinship.tables.headings import includes_air
from thinship.water.dispersion import Water

STANDARD_ATMOSPHERE = 1013.25  # hPa
#: The default cut-off is the frequency at which the pressure has to be multiplied by this.
LARGEST_GAIN = 10.0
#: The gain has faded to nothing at this multiple of the cut-off.
_FADED = 1.25
_THINNEST_AIR = 700.0  # hPa: a lower reading cannot include the atmosphere
_WEATHER = 0.35  # m of water, by which the atmosphere varies
#: A head whose mean is below this share of its standard deviation has had its mean taken off.
_ZEROED = 0.2
_BLOCK, _MARGIN = 120.0, 60.0  # s
#: A warning comes if this share of the variance, white noise aside, lies above the cut-off.
_LOST_SHARE = 0.1


@dataclass(frozen=True)
class Sensor:
    """A pressure sensor at a `height` above the bed, in water of a mean `depth`, in m.

    `bed` is the head that it would read if the surface were at the bed, so a reading less `bed` is
    the water's depth.
    """

    height: float
    depth: float
    bed: float
    cutoff: float | None

    def surface(self, head: Floats, rate: float, notes: Notes) -> Floats:
        """Return the height of the surface above the bed, from a head of water in metres."""
        from scipy import fft

        level = slow_level(head, rate, TIDE_PERIOD)
        hop, margin = (max(round(min(s * rate, head.size)), 2) for s in (_BLOCK, _MARGIN))
        size = fft.next_fast_len(2 * (hop + margin), real=True)
        waves = np.pad(extended(head - level, margin), (hop, size + hop))
        frequency = fft.rfftfreq(size, 1 / rate)
        fade = 1 - np.abs(np.arange(-hop, hop)) / hop
        surface = np.zeros(head.size + 3 * hop)
        cutoffs, lost, total = [], 0.0, 0.0
        # Each block has the depth of its own moment of the tide, and fades into the next.
        for centre in range(0, head.size + hop - 1, hop):
            gain, cutoff = self._gain(frequency, level[min(centre, head.size - 1)] - self.bed)
            spectrum = fft.rfft(waves[centre : centre + size])
            block = fft.irfft(spectrum * gain, size)[margin : margin + 2 * hop]
            surface[centre : centre + 2 * hop] += fade * block
            power = np.abs(spectrum) ** 2
            noise = power[frequency > max(2 * cutoff, 0.4 * rate)]
            lost += np.sum(power[frequency > cutoff] - (noise.mean() if noise.size else 0))
            total += power.sum()
            cutoffs.append(cutoff)
        low, high = f"{min(cutoffs):.2g}", f"{max(cutoffs):.2g}"
        limit = low if low == high else f"{low} to {high}"
        kept = f"Corrected the waves for their decay with depth, up to a cut-off of {limit} Hz"
        if lost > _LOST_SHARE * total:
            notes.doubt(
                "waves-above-cutoff",
                f"{kept}, but {lost / total:.0%} of the pressure's variance lies above the "
                "cut-off, and is understated or lost",
                "raise `cutoff` if that part is not noise.",
                lost_pct=100 * lost / total,
            )
        else:
            notes.add(f"{kept}; shorter waves are lost.", "cutoff")
        return surface[hop : hop + head.size] + level - self.bed

    def mean_cutoff(self, rate: float) -> float:
        """The cut-off in Hz at the mean depth."""
        return self._gain(np.linspace(0, rate / 2, 4096), self.depth)[1]

    def _gain(self, frequency: Floats, depth: float) -> tuple[Floats, float]:
        """cosh kh / cosh kz up to the cut-off, and then a fade to nothing."""
        if depth <= self.height:  # the sensor has fallen dry
            return np.ones(frequency.size), float(frequency[-1])
        k = Water(GRAVITY, depth).wavenumber(2 * np.pi * frequency)
        kh, kz = k * depth, k * self.height
        logarithm = np.logaddexp(kh, -kh) - np.logaddexp(kz, -kz)
        cutoff = self.cutoff or float(np.interp(math.log(LARGEST_GAIN), logarithm, frequency))
        most = np.interp(cutoff, frequency, logarithm)
        if most > math.log(100 * LARGEST_GAIN):
            raise ThinshipError(
                f"at a `cutoff` of {cutoff:g} Hz, {depth - self.height:.3g} m down, less than a "
                "thousandth of a wave is left in the pressure; lower it"
            )
        beyond = ((frequency / cutoff - 1) / (_FADED - 1)).clip(0, 1)
        return np.exp(np.minimum(logarithm, most)) * np.cos(np.pi / 2 * beyond) ** 2, cutoff


def cutoff_under(rise: float, cutoff: float) -> float:
    """Lower the `cutoff` (Hz) of the mean depth, for a tide that stands `rise` m higher."""
    per_metre = (2 * math.pi) ** 2 / (GRAVITY * math.log(LARGEST_GAIN))
    return 1 / math.sqrt(cutoff**-2 + per_metre * max(rise, 0))


def metres_per_pascal(options: Options) -> float:
    return 1 / ((options.density or SEA_DENSITY) * GRAVITY)


def place_sensor(
    probe: Column, values: Floats, metres: float, options: Options, notes: Notes
) -> Sensor:
    """Work out the depth, the sensor's height or the atmosphere, from the other two.

    The probe's `values` times `metres` are a head of water.
    A reading either includes the atmosphere or does not. The numbers rule out what they can, and
    only then does the probe's name or unit choose.
    """
    depth, height = options.depth, options.sensor_height
    mean_head = float(np.nanmean(values)) * metres
    if None in (depth, height) and abs(mean_head) < _ZEROED * np.nanstd(values) * metres:
        raise notes.error(
            f"{probe} swings about zero, so it does not show how deep the sensor is; set both "
            "`depth` and `sensor_height`, or leave out `sensor_height` if it is the surface itself"
        )
    per_hectopascal = 100 * metres_per_pascal(options)

    def immersion(air: float) -> float:
        return mean_head - air * per_hectopascal

    def fits(air: float) -> bool:
        if depth is None:
            return immersion(air) > 0
        slack = _WEATHER + 0.05 * depth
        if height is None:
            return 0 < immersion(air) <= depth + slack
        return abs(immersion(air) + height - depth) <= slack

    def reading(air: float) -> str:
        return (
            f"with {air:g} hPa of atmosphere taken off, the sensor is {immersion(air):.3g} m down"
        )

    said = includes_air(f"{probe.label} {probe.meaning}")
    choices = _atmospheres(said, mean_head / per_hectopascal, options)
    possible = [air for air in choices if fits(air)]
    air = (possible or choices)[0]
    if depth is not None and height is not None:
        if not possible or (said is not None and air != choices[0]):
            notes.doubt(
                "conflicting-sensor-depth",
                f"Took the sensor as {depth - height:.3g} m down, from the depth and the sensor's "
                f"height. But by its readings, {reading(choices[0])}",
                "check `depth`, `sensor_height`, `unit` and `atmosphere`.",
            )
    else:
        # A reading just under one atmosphere may be an absolute one from a lake in the hills.
        if not possible or (choices[0] and not air):
            raise notes.error(
                f"{reading(air)}, which is impossible; check `depth`, `unit` and `atmosphere`"
            )
        if options.atmosphere is None and (air or len(possible) > 1 or air != choices[0]):
            other = ""
            if len(possible) > 1:
                other = f", and not {immersion(possible[1]):.3g} m as with {possible[1]:g} hPa"
            if said is not None and air != choices[0]:
                other = f", although the heading of {probe} says otherwise"
            notes.doubt(
                "assumed-atmosphere",
                f"Assumed that, {reading(air)}{other}",
                "set `atmosphere`, or both `depth` and `sensor_height`.",
                atmosphere_hpa=air,
            )
        height = max((depth or 0) - immersion(air), 0) if height is None else height
        depth = depth or immersion(air) + height
    notes.add(
        f"Converted {probe} from the pressure {height:.3g} m above the bed, in water of a mean "
        f"depth of {depth:.3g} m and a density of {options.density or SEA_DENSITY:g} kg/m³."
    )
    return Sensor(height, depth, mean_head - depth, options.cutoff)


def _atmospheres(said: bool | None, mean: float, options: Options) -> list[float]:
    """The air pressures, in hPa, that a mean reading may include. The likeliest comes first."""
    if options.atmosphere is not None:
        return [options.atmosphere]
    if mean < _THINNEST_AIR:  # if that is called absolute, the unit is likely to be wrong
        return [STANDARD_ATMOSPHERE] if said else [0.0]
    return [0.0, STANDARD_ATMOSPHERE] if said is False else [STANDARD_ATMOSPHERE, 0.0]
