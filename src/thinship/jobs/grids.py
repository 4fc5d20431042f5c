"""Opening stored .npz files, and the results on a grid that only the workflow makes."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from thinship.hulls.base import parts_of
from thinship.hulls.particulars import particulars
from thinship.jobs.archives import DRAWN_ANGLES, hull_from, table_from
from thinship.jobs.results import GridResult, Result, Table, TableResult
from thinship.jobs.spectrogram import GaugeSpectrogram, LinearRidge
from thinship.jobs.wake import Pattern
from thinship.models.base import FAILED_CHECK, Forces, labelled
from thinship.records.record import SIMULATED_MARK
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notice, as_warning, restored, stored_form
from thinship.support.units import SEA_DENSITY
from thinship.water.damping import Damping
from thinship.water.dispersion import Water

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Header = dict[str, Any]
Arrays = dict[str, Any]
#: A hull given by a formula is tabulated at this many stations and levels.
_STATIONS, _LEVELS = 41, 11


class HullOffsets(GridResult):
    """The `hull`, which any model takes, and its `length_m`, which the paper's hulls lack.

    The grid has the main hull's offsets, in hull lengths. The settings have the hull's definition
    and, if the hull has a length, what `thinship hull` reports.
    """

    kind = "hull"

    def __init__(self, name: str, header: Header, arrays: Arrays) -> None:
        self.hull, self.length_m = hull_from(deepcopy(header), arrays)
        main = parts_of(self.hull)[0].hull
        if "offsets" in arrays:
            x, z, offsets = _grid(arrays, "stations", "levels", "offsets")
        else:
            x, z = np.linspace(*main.ends, _STATIONS), np.linspace(-main.draft, 0, _LEVELS)
            offsets = main.half_breadth(x[:, None], z)
        if self.length_m:
            density = header["definition"].get("density", SEA_DENSITY)
            header = header | particulars(self.hull, self.length_m, density)
        super().__init__(name, header, {"x": x, "z": z}, {"half_breadth": offsets})
        self.warnings = tuple(map(as_warning, getattr(self.hull, "warnings", ())))

    def plot(self) -> "Figure":
        from thinship.plots.hulls import lines_figure

        return lines_figure(self.hull, self.name)

    def _summary(self) -> str:
        length = f", {self.length_m:.4g} m long" if self.length_m else ""
        return f"{self.name}{length}, beam {self.hull.beam:.3g} L, draft {self.hull.draft:.3g} L"


class Amplitudes(GridResult):
    """A(ψ) of one model at one speed.

    From an amplitude table it has a `model` for `signal` and `surface`, at the stored `tol`. From a
    costly model's solution it has the `forces`, and no angles if the waves were refused.
    """

    def __init__(
        self, about: Header, header: Header, psi: Floats, values: Any, **data: Any
    ) -> None:
        parts = {"real": values.real, "imaginary": values.imag}
        super().__init__(_describe(about), header, {"psi": psi}, parts, **data)

    @classmethod
    def of_table(cls, _: str, header: Header, arrays: Arrays) -> Self:
        model, about = table_from(dict(header), arrays)
        curve = DRAWN_ANGLES, model.amplitude(DRAWN_ANGLES)
        return cls({**about, "froude": model.froude}, header, *curve, kind="amplitude", model=model)

    @classmethod
    def of_solution(cls, _: str, header: Header, arrays: Arrays) -> Self:
        forces = Forces(**header["forces"]) if header["forces"] else None
        settings = header | (forces.figures(header["length_m"]) if forces else {})
        curve = (arrays.get(key, np.empty(0)) for key in ("psi", "amplitude"))
        result = cls(header, settings, *curve, kind="solution", forces=forces)
        doubts = [Notice(FAILED_CHECK, text) for text in (forces and forces.doubts) or ()]
        refusals = [Notice("refused-speed", text) for text in [header["refusal"]] if text]
        return result.with_warnings([*doubts, *refusals])

    def plot(self) -> "Figure":
        from thinship.plots.amplitudes import amplitude_figure
        from thinship.plots.style import notice_figure

        if refusal := self.settings.get("refusal"):
            return notice_figure(self.name, refusal)
        model = self.settings.get("about", self.settings)["model"]
        panel = self.name, {model: self.values["real"] + 1j * self.values["imaginary"]}
        return amplitude_figure(self.axes["psi"], [panel], deep=not self.settings.get("depth"))


class GaugeLine(GridResult):
    """The `elevation` at each `x` along the line of a gauge, in hull lengths."""

    kind = "signal"

    def __init__(self, _: str, header: Header, arrays: Arrays) -> None:
        x, elevation = _grid(arrays, "x", "elevation")
        super().__init__(_describe(header), header, {"x": x}, {"elevation": elevation})

    def plot(self) -> "Figure":
        from thinship.plots.spectrograms import SCALED_AXES
        from thinship.plots.stored import chart_figure

        points = np.column_stack([self.axes["x"] / self.settings["y"], self.values["elevation"]])
        return chart_figure({"": points}, self.name, SCALED_AXES[:2], "-")


def _pattern(_: str, header: Header, arrays: Arrays, unit: str) -> Pattern:
    y, x, elevation = _grid(arrays, "y", "x", "elevation")
    grid = {"y": y, "x": x}, {"elevation": elevation}
    return Pattern(_describe(header), header, *grid, unit=unit, track=arrays.get("track"))


class CaseSpectrograms(Result):
    """The spectrograms of a case. Each of the `panels` is as `spectrogram` returns it."""

    kind, warnings = "spectrograms", ()

    def __init__(self, name: str, header: Header, arrays: Arrays) -> None:
        self._name, self._header, self.panels = name, header, {}
        for source, panel in header["panels"].items():
            about = panel["about"]
            x, elevation = _grid(arrays, f"{source}.x", f"{source}.elevation")
            self.panels[source] = GaugeSpectrogram(
                **_power(arrays, f"{source}."),
                in_si_units=False,
                findings={**about, "window": header["settings"]["window"], "spots": panel["spots"]},
                title=_describe(about),
                heading="",
                trace=(x / about["y"], elevation),
                ridge=LinearRidge(
                    Water.around(about["froude"], about.get("parameters", {}).get("depth"))
                ),
            )

    def to_dict(self) -> Header:
        """The file's header: the settings, and each panel's origin and dark spots."""
        return {"warnings": [], **deepcopy(self._header)}

    def plot(self) -> "Figure":
        from thinship.plots.spectrograms import SpectrogramPanel, spectrogram_figure

        headed = (
            replace(each, heading=each.title.replace("), ", ")\n", 1))
            for each in self.panels.values()
        )
        return spectrogram_figure([SpectrogramPanel(*each.panel()) for each in headed], self._name)

    def to_xarray(self) -> Any:
        """An `xarray.DataTree`, with a node for each panel, since their axes may differ."""
        grids = {source: each.to_xarray() for source, each in self.panels.items()}
        import xarray

        return xarray.DataTree.from_dict(grids)

    def _table(self) -> Table:
        tables: list[Any] = [each._table() for each in self.panels.values()]
        sources = np.repeat(list(self.panels), [len(table["power"]) for table in tables])
        stacked = {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}
        return {"panel": sources, **stacked}

    def _summary(self) -> str:
        return f"{self._name}: {', '.join(self.panels)}"


def _spectrogram(name: str, header: Header, arrays: Arrays, in_si_units: bool) -> GaugeSpectrogram:
    """One that was saved alone, and so without its signal."""
    findings = {key: value for key, value in header.items() if key not in stored_form([])}
    return GaugeSpectrogram(
        **_power(arrays),
        in_si_units=in_si_units,
        findings=findings,
        warnings=tuple(restored(header)),
        title=name,
        heading=SIMULATED_MARK if header.get("simulated") else "",
    )


def _power(arrays: Arrays, prefix: str = "") -> Arrays:
    names = "frequency", "time", "power"
    return dict(zip(names, _grid(arrays, *(prefix + name for name in names)), strict=True))


def _grid(arrays: Arrays, *names: str) -> list[Floats]:
    """Some axes and then the values on them, if they fit one another."""
    *axes, values = found = [arrays[name] for name in names]
    fits = all(axis.ndim == 1 for axis in axes) and values.shape == tuple(map(len, axes))
    if not (fits and values.size and all(each.dtype.kind in "fi" for each in found)):
        raise ThinshipError(f"`{names[-1]}` is no grid of numbers on its axes")
    return found


def _describe(about: Header) -> str:
    """A title that says where the waves came from, and in what conditions."""
    parameters = about.get("parameters", about)
    if "model" in about:
        source = f"{about['model'].replace('_', ' ').capitalize()} (simulated)"
    else:
        is_measured = about["origin"] == "measured"
        source = "Tank record (measured)" if is_measured else "Simulated basin (not measured)"
    parts = [source, f"F = {about['froude']:.3f}"]
    for name, form in (
        ("y", "y = {:.3g} L"),
        ("depth", "depth {:.3g} L"),
        ("depth_m", "{:g} m deep"),
    ):
        if value := about.get(name) or parameters.get(name):
            parts.append(form.format(value))
    return labelled(
        Damping.stated(parameters).labelled(", ".join(parts)), parameters.get("correction")
    )


def _ships_of_tally(name: str, header: Header, arrays: Arrays) -> Result:
    """A row for each ship in one AIS file of a shore's workflow."""
    rows = [ship["about"] | ship["sums"] for ship in header["ships"]]
    return TableResult(name, header, kind="shore tally", rows=rows, **arrays)


#: What opens each kind of .npz file, from its name, its header and its arrays.
ARRAY_KINDS: dict[str, Callable[[str, Header, Arrays], Result]] = {
    "hull": HullOffsets,
    "shore tally": _ships_of_tally,
    "amplitude table": Amplitudes.of_table,
    "solution": Amplitudes.of_solution,
    "surface": partial(_pattern, unit="L"),
    "surface in metres": partial(_pattern, unit="m"),
    "signal": GaugeLine,
    "spectrograms": CaseSpectrograms,
    "spectrogram": partial(_spectrogram, in_si_units=False),
    "spectrogram in SI units": partial(_spectrogram, in_si_units=True),
}
