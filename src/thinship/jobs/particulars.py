"""`Ship.hull`: the main dimensions, and the wave profile on the hull's side."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from thinship.hulls.base import Vessel, parts_of
from thinship.hulls.particulars import particulars
from thinship.jobs.options import ProfileOptions
from thinship.jobs.results import TableResult, rows_of, without
from thinship.models.registry import DEFAULT_MODEL
from thinship.models.setting import Setting
from thinship.support.errors import ThinshipError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PROFILE_POINTS = 241


class Particulars(TableResult):
    """A hull's dimensions. The table has one row of them, or at a speed the wave profile."""

    #: The shape, whose lines the figure draws. A printed result does not keep it.
    vessel: Vessel | None = None

    @classmethod
    def from_dict(cls, contents: Mapping[str, Any], name: str, **data: Any) -> Self:
        if "profile" in contents:
            kind, rows = "wave profile", rows_of(contents["profile"])
        else:
            kind, rows = "particulars", [without(contents, "notes", "warnings", "warning_details")]
        return cls(name, contents, kind=kind, rows=rows, **data)

    def plot(self, title: str = "") -> "Figure":
        from thinship.plots.hulls import lines_figure

        if self.vessel is None:
            return super().plot(title)
        if "profile" not in self.settings:
            return lines_figure(self.vessel, title or self.name)
        x, elevation = np.divide(list(self.columns.values()), self.settings["length_m"])
        run = f"{self.name}, F = {self.settings['froude']:.3f}{self._where}"
        return lines_figure(self.vessel, title or self._labelled(run), (x, elevation))

    def _summary(self) -> str:
        sizes = "{length_m:.4g} m long, beam {beam_m:.3g} m, draft {draft_m:.3g} m, "
        sizes += "volume {volume_m3:.4g} m³"
        block = self.settings.get("moulded_block_coefficient", self.settings["block_coefficient"])
        return f"{self.name}, {sizes.format(**self.settings)}, block coefficient {block:.3f}"


def describe_hull(setting: Setting, options: ProfileOptions) -> Particulars:
    found = particulars(setting.vessel, setting.length, setting.density) | setting.shape
    found["notes"] = list(map(str, found["notes"]))
    if options.speed or options.froude:
        found |= _wave_profile(setting, options.pace(setting).froude)
    else:
        idle = ["depth"] * bool(options.depth) + ["model"] * (setting.model.name != DEFAULT_MODEL)
        for name in *idle, *setting.model.options:
            raise ThinshipError(
                f"`{name}` is for the wave profile, so it needs `speed` or `froude`"
            )
    return Particulars.from_dict(found, setting.name, vessel=setting.vessel)


def _wave_profile(setting: Setting, froude: float) -> dict[str, Any]:
    """The elevation along the main hull. Thin-ship theory gives it on the hull's centreplane."""
    from thinship.wake.elevation import signal

    x, y = np.linspace(-0.5, 0.5, _PROFILE_POINTS), parts_of(setting.vessel)[0].y
    elevation = setting.length * signal(setting.model_at(froude), x, y, tol=1e-4, near_field=True)
    return {
        "froude": froude,
        "depth_m": setting.depth_m,
        "highest_crest_m": float(elevation.max()),
        "lowest_trough_m": float(elevation.min()),
        **setting.about(),
        "profile": {"x_m": (setting.length * x).tolist(), "elevation_m": elevation.tolist()},
    }
