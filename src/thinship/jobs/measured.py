"""Reading a towing tank's measurement for a ship's job, and judging a prediction against it."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from thinship.jobs.options import Measurement, ResistanceTest, WaveCut
from thinship.measurements.agreement import Agreement
from thinship.measurements.columns import Choices
from thinship.measurements.cuts import MeasuredCut, read_cut
from thinship.measurements.resistance import MeasuredResistance, Trial, read_resistance
from thinship.models.setting import Setting
from thinship.records.read import read_record
from thinship.resistance.friction import Friction
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notes, Notice, Severity, warn
from thinship.support.options import options_of
from thinship.support.units import wave_speed

#: Thin-ship theory is never out by more than this factor, so a greater error points to a unit.
_BELIEVABLE_RATIO = 8
#: A profile on the hull may reach this many hull lengths beyond the hull's ends.
_OVERHANG = 0.25


def choices_of(file: Measurement) -> Choices:
    """Which columns and rows of the file to read."""
    return Choices(
        file.measured_columns,
        file.measured_units,
        file.measured_where or {},
        file.measured_range,
        file.measured_sheet,
        file.measured_encoding,
    )


def read_test(setting: Setting, test: ResistanceTest, friction: Friction) -> MeasuredResistance:
    """A resistance test, at the scale of its own model, whose friction is not the ship's."""
    towed = setting.vessel, test.measured_length or setting.length, friction, setting.water.gravity
    trial = Trial(*towed, test.measured_reference_length, test.measured_area)
    found = read_resistance(test.measured, trial, choices_of(test), test.measured_part)
    found.notes.warn()
    return found


def read_wave_cut(setting: Setting, cut: WaveCut, froude: float, is_on_hull: bool) -> MeasuredCut:
    """A cut in hull lengths. A profile on the hull must lie along the hull."""
    length = cut.measured_length or setting.length
    towed = length, froude * wave_speed(length, setting.water.gravity), froude
    frame = cut.measured_origin, "+x" if cut.measured_forward else "-x"
    depth = setting.depth_m and setting.depth_m * length / setting.length
    reading = {"depth": depth, **_record_options(cut.measured_record or {})}
    reference = cut.measured_reference_length
    found = read_cut(cut.measured, *towed, choices_of(cut), *frame, reading, reference)
    bow, stern = setting.vessel.ends
    if is_on_hull and (found.x[0] < bow - _OVERHANG or found.x[-1] > stern + _OVERHANG):
        raise found.notes.error(
            f"runs from {found.x[0]:.3g} to {found.x[-1]:.3g} lengths astern of midship, so it "
            "is no profile on the hull; give --gauge, or check --measured-units and -origin"
        )
    return found


def _record_options(pairs: Mapping[str, Any]) -> dict[str, Any]:
    """Options of `read_record`, with any text turned into a number or a truth value."""
    known, reading = options_of(read_record), {}
    for key, value in pairs.items():
        if (name := key.replace("-", "_")) not in known:
            raise ThinshipError(f"`measured_record` takes {', '.join(known)}; not {key!r}")
        reading[name] = value
        if isinstance(value, str):
            with suppress(ValueError):
                reading[name] = json.loads(re.sub(r"^(-?)\.", r"\g<1>0.", value.lower()))
    return reading


def verdict(agreement: Agreement, notes: Notes, **errors: float | None) -> dict[str, Any]:
    """The findings of a comparison, with the `errors` that suit its kind of measurement."""
    ratio = agreement.ratio
    if ratio is not None and not 1 / _BELIEVABLE_RATIO < ratio < _BELIEVABLE_RATIO:
        finding = f"the prediction is {ratio:.3g} times the measurement"
        remedy = "check --measured-units, --measured-length and the hull's size"
        notice = Notice("far-from-measurement", finding, remedy, Severity.GRAVE, ratio=ratio)
        warn(notice.at(notes.source))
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
