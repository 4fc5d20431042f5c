"""The result of `Ship.hull`: the main dimensions, and the wave profile on the hull's side."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from thinship.hulls.multihull import parts_of
from thinship.hulls.particulars import particulars
from thinship.jobs.setting import Setting, ShipResult
from thinship.support.arrays import Floats
from thinship.support.results import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PROFILE_POINTS = 241


class Particulars(ShipResult):
    """A hull's dimensions. The table has one row of them, or at a speed the wave profile."""

    def __init__(self, setting: Setting, froude: float | None, density: float) -> None:
        self.setting, self._froude = setting, froude
        self._figures = particulars(setting.vessel, setting.length, density)
        self._profile = _wave_profile(setting, froude) if froude else None

    def plot(self) -> "Figure":
        from thinship.plots.hulls import lines_figure

        setting, title = self.setting, self.setting.name
        if self._froude:
            title = setting.labelled(f"{title}, F = {self._froude:.3f}{setting.where}")
        return lines_figure(setting.vessel, title, self._profile)

    def _findings(self) -> dict[str, Any]:
        findings = {**self._figures, **self.setting.shape, "notes": list(self._notes())}
        if self._profile is None:
            return findings
        x, elevation = ((self.setting.length * each).tolist() for each in self._profile)
        return findings | {
            "froude": self._froude,
            "depth_m": self.setting.depth_m,
            "highest_crest_m": max(elevation),
            "lowest_trough_m": min(elevation),
            **self.setting.about(),
            "profile": {"x_m": x, "elevation_m": elevation},
        }

    def _notes(self) -> Sequence[str]:
        return self._figures["notes"]

    def _table(self) -> Table:
        findings = self._findings()
        del findings["notes"]
        return findings.get("profile", [findings])

    def _summary(self) -> str:
        sizes = (
            "{length_m:.4g} m long, beam {beam_m:.3g} m, draft {draft_m:.3g} m, "
            "volume {volume_m3:.4g} m³, block coefficient {moulded_block_coefficient:.3f}"
        )
        return f"{self.setting.name}, {sizes.format(**self._figures)}"


def _wave_profile(setting: Setting, froude: float) -> tuple[Floats, Floats]:
    """x and ζ along the main hull, in hull lengths. Thin-ship theory has ζ on the centreplane."""
    from thinship.wake.elevation import signal

    x, y = np.linspace(-0.5, 0.5, _PROFILE_POINTS), parts_of(setting.vessel)[0].y
    return x, signal(setting.model_at(froude), x, y, tol=1e-4, near_field=True)
