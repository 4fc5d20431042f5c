"""The table of a study that says how far to trust each of its results."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from thinship.jobs.setting import Setting, span_of
from thinship.jobs.trust import breaking_doubt, doubt, steepness_along, warn_of
from thinship.jobs.wake import Line
from thinship.models.registry import DEFAULT_MODEL, MODELS, ModelChoice
from thinship.pipeline.solutions import NoWavesError
from thinship.pipeline.stored import read_stored_hull
from thinship.support.archive import read_arrays, read_header, read_json
from thinship.tables.writing import Row
from thinship.water.dispersion import Water

CAPTION = (
    "Every warning on the study's results. With none, the hulls and the speeds are like those on "
    "which the models agreed with towing tanks, in deep water."
)


def warnings_table(hulls: Sequence[Mapping[str, Any]], study: Mapping[str, Any]) -> list[Row]:
    """Each of `hulls` has its `label`, and the paths of what was stored for it.

    Those are its `hull`, its `cases`, its `sweeps` by kind, and the signals or surfaces that are
    its `waves`. `study` has the `models`, their `options` and the `gravity`.
    """
    names = [name for name in study["models"] if name in MODELS] or [DEFAULT_MODEL]
    rows: list[Row] = []
    for each in hulls:
        hull, length = read_stored_hull(each["hull"])
        assert length
        froudes = sorted({read_json(path, "case")["froude"] for path in each["cases"]})
        found = [("reading the hull", text) for text in getattr(hull, "warnings", ())]
        for name in names:
            choice = ModelChoice.sharing(name, study["options"])
            setting = Setting("", hull, length, choice, None, study["gravity"])
            doubts = doubt(setting, froudes), _breaking(setting, each["waves"])
            warn_of(*(text and f"{each['label']}: {text}" for text in doubts))
            found += [("wakes", text) for text in doubts if text]
        refused = (header for header in map(read_header, each["waves"]) if header.get("refusal"))
        found += dict.fromkeys(("wakes", str(NoWavesError(header))) for header in refused)
        for kind, path in each["sweeps"].items():
            found += _stored_warnings(kind, read_json(path, kind))
        rows += [{"hull": each["label"], "job": job, "warning": text} for job, text in found]
    return rows or [{"hull": None, "job": None, "warning": None}]


def _breaking(setting: Setting, paths: Iterable[str]) -> str | None:
    """One doubt for all the signals and surfaces by the setting's model."""
    slopes = {}
    for path in paths:
        if read_header(path).get("refusal"):
            continue
        kind = path.split(".")[-2]
        about, arrays = read_arrays(path, kind)
        if about["model"] != setting.model.name:
            continue
        x, elevation = arrays["x"], arrays["elevation"]
        if kind == "surface":
            elevation = Line.beside(setting.vessel, x, arrays["y"], elevation).elevation
        water = Water.around(about["froude"], about["parameters"].get("depth"))
        if slope := steepness_along(x, elevation, water):
            slopes[slope] = about["froude"] * setting.wave_speed
    if not slopes:
        return None
    where = f"by the model {setting.model.name} at {span_of(list(slopes.values()), 'm/s')}"
    return breaking_doubt(list(slopes), where)


def _stored_warnings(kind: str, sweep: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for water in sweep, *sweep.get("depths", ()), *sweep.get("waters", ()):
        where = f" in {water['depth_m']:g} m" if water.get("depth_m") else ""
        yield from ((kind + where, text) for text in water.get("warnings", ()))
        asked = water.get("asked", {}).get("warnings", ())
        yield from ((f"power at the study's speeds{where}", text) for text in asked)
    for site in sweep.get("sites", ()):
        yield from ((f"wash at {site['site']}", text) for text in site["warnings"])
