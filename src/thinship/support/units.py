"""The units that files and options may use, and the constants of the sea."""

import math
import re

from thinship.support.errors import ThinshipError, finite, positive

METRES_PER = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
SECONDS_PER = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "h": 3600.0, "d": 86400.0}
PASCALS_PER = {"Pa": 1.0, "hPa": 1e2, "kPa": 1e3, "MPa": 1e6, "mbar": 1e2, "dbar": 1e4, "bar": 1e5}
PASCALS_PER |= {"psi": 6894.757, "atm": 101_325.0, "mmHg": 133.3224, "inHg": 3386.389}
PASCALS_PER |= {f"{unit}H2O": 9806.65 * metres for unit, metres in METRES_PER.items()}
#: In m/s.
KNOT = 1852 / 3600
METRES_PER_SECOND = {
    **dict.fromkeys(("", "m/s"), 1.0),
    **dict.fromkeys(("kn", "kt", "kts", "knot", "knots"), KNOT),
    **dict.fromkeys(("km/h", "kmh", "kph"), 1 / 3.6),
    "mph": 0.44704,
    "ft/s": 0.3048,
}
NEWTONS_PER = {"N": 1.0, "kN": 1e3, "kgf": 9.80665, "lbf": 4.4482216152605}
KILOGRAMS_PER = {"": 1e3, "t": 1e3, "kg": 1.0, "lb": 0.45359237, "lt": 1016.0469088}
#: Of sea water at 15 °C, in kg/m³ and m²/s.
SEA_DENSITY, SEA_VISCOSITY = 1025, 1.19e-6
#: g in m/s², wherever the user gives no other.
GRAVITY = 9.81
_UNIX_SECONDS = (6e8, 4e9)  # the years 1989 to 2096


def wave_speed(length: float, gravity: float = GRAVITY) -> float:
    """√(gL), the speed at which a hull of this length has a Froude number of 1."""
    return math.sqrt(gravity * length)


def _quantity(text: str, units: dict[str, float]) -> float | None:
    """A number above 0 times the size of the unit after it, or None if the text is not that."""
    parts = re.fullmatch(r"\s*([-+]?[\d.]+(?:e[-+]?\d+)?)\s*(\S*)\s*", text.lower())
    try:
        if parts and 0 < (value := float(parts[1]) * units[parts[2]]) < math.inf:
            return value
    except (KeyError, ValueError):
        pass
    return None


def read_speed(speed: object) -> float:
    """A speed such as 4, "8kn" or "15 km/h", in m/s."""
    if not isinstance(speed, str):
        return positive("speed", speed)
    if found := _quantity(speed, METRES_PER_SECOND):
        return found
    raise ValueError(
        f"must be a speed above 0, in m/s or followed by kn, km/h, mph or ft/s, not {speed!r}"
    )


def read_current(current: object) -> float:
    """As `read_speed`, but a current may be zero or negative."""
    if not isinstance(current, str):
        return finite("current", current)
    size = current.strip().removeprefix("-")
    if re.fullmatch(r"\+?0*\.?0+\s*[a-z/]*", size):
        return 0.0
    if found := _quantity(size, METRES_PER_SECOND):
        return found if size == current.strip() else -found
    raise ValueError(f"must be in m/s, or followed by kn, km/h, mph or ft/s, not {current!r}")


def displaced_volume(displacement: object, density: float = SEA_DENSITY) -> float:
    """In m³, from tonnes or from text such as "120t", "5000 kg" or "117m3"."""
    density = positive("density", density)
    if not isinstance(displacement, str):
        return positive("displacement", displacement) * KILOGRAMS_PER["t"] / density
    kilograms = KILOGRAMS_PER | dict.fromkeys(("m3", "m³"), density)
    if mass := _quantity(displacement, kilograms):
        return mass / density
    raise ThinshipError(
        "displacement must be above 0, in tonnes or followed by t, kg, lb, LT or m3, "
        f"not {displacement!r}"
    )


def unix_unit(time: float) -> str | None:
    """The unit in which a time would be a recent one, counted from 1970."""
    low, high = _UNIX_SECONDS
    return next((u for u in ("s", "ms", "us", "ns") if low < time * SECONDS_PER[u] < high), None)
