"""The keywords that say how to read a measurement, and the verdict of a comparison with it."""

import json
import re
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from thinship.jobs.setting import Setting, as_list
from thinship.records.read import read_record
from thinship.support.errors import ThinshipError, ThinshipWarning, finite, positive
from thinship.support.files import PathLike
from thinship.support.notices import Notes
from thinship.support.options import options_of

if TYPE_CHECKING:
    from thinship.measurements.agreement import Agreement
    from thinship.measurements.columns import Choices
    from thinship.measurements.resistance import MeasuredResistance
    from thinship.resistance.friction import Friction

#: What follows `measured_` in the keywords that every kind of measurement takes.
_SHARED = ("columns", "units", "where", "range", "length", "reference_length", "sheet", "encoding")
#: Thin-ship theory is not out by more than this factor, so a unit probably is.
_BELIEVABLE_RATIO = 8


@dataclass(frozen=True)
class Measurement:
    """A file, how to pick its columns and rows, and the `length` in m of the model that was towed.

    `reference_length` (m) is the L of the file's ratios, such as Lpp, if it is not the waterline's.
    `part` and `area` (m²) are for a resistance test, `origin` and `forward` are for a wave cut, and
    `record` holds options of `read_record`, for a gauge's record.
    """

    path: PathLike
    choices: "Choices"
    length: float | None = None
    part: str | None = None
    origin: str | float | None = None
    forward: bool = False
    record: Mapping[str, Any] = field(default_factory=dict)
    reference_length: float | None = None
    area: float | None = None

    def read_resistance(self, setting: Setting, friction: "Friction") -> "MeasuredResistance":
        """At the scale of the test, whose friction is not the ship's."""
        from thinship.measurements.resistance import Trial, read_resistance

        towed = setting.vessel, self.length or setting.length, friction, setting.gravity
        trial = Trial(*towed, self.reference_length, self.area)
        found = read_resistance(self.path, trial, self.choices, self.part)
        found.notes.warn()
        return found


def take_measurement(
    path: PathLike | None, keywords: dict[str, Any], *own: str
) -> Measurement | None:
    """Remove the `measured_` keywords from a method's `keywords`. `own` are those of its kind."""
    taken = {name: keywords.pop(f"measured_{name}", None) for name in (*_SHARED, *own)}
    given = {name: value for name, value in taken.items() if value is not None}
    if path is None:
        if given:
            raise ThinshipError(f"--measured-{next(iter(given))} needs --measured FILE")
        return None
    from thinship.measurements.columns import Choices

    if not isinstance(path, str) and not hasattr(path, "__fspath__"):
        raise ThinshipError(f"`measured` must be the path of a file, not {path!r:.60}")
    columns, units, span = (_pair(name, given.get(name)) for name in ("columns", "units", "range"))
    choices = Choices(
        columns,
        units and [str(unit) for unit in units],
        {name: str(cell) for name, cell in _pairs("where", given.get("where", {})).items()},
        span and [finite("measured_range", end) for end in span],
        given.get("sheet"),
        given.get("encoding"),
    )
    if "record" in given:
        given["record"] = _reading(_pairs("record", given["record"]))
    sizes = given.keys() & {"length", "reference_length", "area"}
    rest = {name: given[name] for name in given.keys() & own}
    rest |= {name: positive(f"measured_{name}", given[name]) for name in sizes}
    return Measurement(path, choices, **rest)


def _pair(name: str, given: Any) -> list[Any] | None:
    if given is None:
        return None
    if len(pair := as_list(f"measured_{name}", given)) != 2:
        raise ThinshipError(f"`measured_{name}` takes two values, not {given!r}")
    return pair


def _pairs(name: str, given: Any) -> dict[str, Any]:
    """From {"attitude": "fixed"}, or from text such as "attitude=fixed"."""
    if isinstance(given, Mapping):
        return {str(key): value for key, value in given.items()}
    pairs = {}
    for text in as_list(f"measured_{name}", given):
        key, equals, value = str(text).rpartition("=")
        if not equals:
            example = "attitude=fixed" if name == "where" else "sensor_height=0.3"
            raise ThinshipError(f"`measured_{name}` must be like {example}, not {text!r}")
        pairs[key.strip()] = value
    return pairs


def _reading(pairs: dict[str, Any]) -> dict[str, Any]:
    """Options of `read_record`, with any text turned into a number or a truth."""
    known, reading = options_of(read_record), {}
    for key, value in pairs.items():
        if (name := key.replace("-", "_")) not in known:
            raise ThinshipError(f"`measured_record` takes {', '.join(known)}; not {key!r}")
        reading[name] = value
        if isinstance(value, str):
            with suppress(ValueError):
                reading[name] = json.loads(re.sub(r"^(-?)\.", r"\g<1>0.", value.lower()))
    return reading


def verdict(agreement: "Agreement", notes: Notes, **errors: float | None) -> dict[str, Any]:
    """The findings of a comparison, with the `errors` that suit it."""
    ratio = agreement.ratio
    if ratio is not None and not 1 / _BELIEVABLE_RATIO < ratio < _BELIEVABLE_RATIO:
        warnings.warn(
            f"{notes.source}: the prediction is {ratio:.3g} times the measurement; check "
            "--measured-units, --measured-length and the hull's size",
            ThinshipWarning,
            stacklevel=2,
        )
    return {
        "measured": notes.source,
        "measured_points": len(agreement.measured),
        **errors,
        "rms_ratio": ratio,
        "correlation": agreement.correlation,
        "notes": [line for line in notes.lines if line not in notes.doubts],
    }


def legend_of(notes: Notes) -> str:
    """What a figure calls the measured points."""

    name = Path(notes.source).name
    return f"{name} (simulated, not measured)" if notes.has("simulated-data") else name
