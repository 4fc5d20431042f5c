"""Stored results that are arrays: hulls, amplitudes, surfaces, signals and spectrograms."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from thinship.hulls.multihull import parts_of
from thinship.hulls.particulars import particulars
from thinship.jobs.archives import DRAWN_ANGLES, hull_from, table_from
from thinship.jobs.spectrogram import GaugeSpectrogram, LinearRidge
from thinship.models.base import Forces, labelled
from thinship.records.record import SIMULATED_MARK
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.notices import restored, stored_form
from thinship.support.results import Result, Table, xarray_dataset
from thinship.support.units import SEA_DENSITY
from thinship.water.dispersion import Water

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Header = dict[str, Any]
Arrays = dict[str, Any]
#: A hull given by a formula is tabulated at this many stations and levels.
_STATIONS, _LEVELS = 41, 11


class StoredGrid(Result):
    """Values on a grid. `_axes` are in the order of their indices."""

    warnings: Sequence[str] = ()
    _title: str
    _axes: dict[str, Floats]
    _values: dict[str, Any]
    #: Of the axes and the values alike: "m", or "L" for hull lengths.
    _unit = "L"

    def __init__(self, header: Header) -> None:
        self._header = header

    def to_dict(self) -> Header:
        """The file's header: all that it holds, bar the arrays."""
        return {"warnings": list(self.warnings), **deepcopy(self._header)}

    def to_xarray(self) -> Any:
        """An `xarray.Dataset`, with the numbers and words of `to_dict` as its attributes."""
        units = {name: {"units": self._unit} for name in (*self._axes, *self._values)}
        units["psi"] = {"units": "rad"}
        axes = {name: (name, axis, units[name]) for name, axis in self._axes.items()}
        values = {name: (tuple(axes), each, units[name]) for name, each in self._values.items()}
        return xarray_dataset(values, axes, {"title": self._title, **self.to_dict()})

    def _table(self) -> Table:
        grids = dict(zip(self._axes, np.meshgrid(*self._axes.values(), indexing="ij"), strict=True))
        ending = "_m" if self._unit == "m" else ""
        columns = dict(sorted(grids.items())) | self._values
        return {name + ending: grid.ravel() for name, grid in columns.items()}

    def _summary(self) -> str:
        size = " × ".join(f"{len(axis):,}" for axis in self._axes.values())
        return f"{self._title}, {size} points"


class StoredHull(StoredGrid):
    """The `hull`, which any model takes, and its `length_m`, which the paper's hulls lack.

    The table has the main hull's offsets, in hull lengths.
    """

    def __init__(self, name: str, header: Header, arrays: Arrays) -> None:
        super().__init__(header)
        self.hull, self.length_m = hull_from(deepcopy(header), arrays)
        self._title, self.warnings = name, getattr(self.hull, "warnings", ())
        main = parts_of(self.hull)[0].hull
        if "offsets" in arrays:
            x, z, offsets = _grid(arrays, "stations", "levels", "offsets")
        else:
            x, z = np.linspace(*main.ends, _STATIONS), np.linspace(-main.draft, 0, _LEVELS)
            offsets = main.half_breadth(x[:, None], z)
        self._axes, self._values = {"x": x, "z": z}, {"half_breadth": offsets}

    def to_dict(self) -> Header:
        """The file's header and, if the hull has a length, what `thinship hull` reports."""
        header = super().to_dict()
        density = header["definition"].get("density", SEA_DENSITY)
        return header | (particulars(self.hull, self.length_m, density) if self.length_m else {})

    def plot(self) -> "Figure":
        from thinship.plots.hulls import lines_figure

        return lines_figure(self.hull, self._title)

    def _summary(self) -> str:
        length = f", {self.length_m:.4g} m long" if self.length_m else ""
        return f"{self._title}{length}, beam {self.hull.beam:.3g} L, draft {self.hull.draft:.3g} L"


class StoredAmplitude(StoredGrid):
    """A table of A(ψ). Its `model` goes into `signal` and `surface`, at the stored `tol`."""

    def __init__(self, name: str, header: Header, arrays: Arrays) -> None:
        super().__init__(header)
        self.model, about = table_from(dict(header), arrays)
        self._title = _describe({**about, "froude": self.model.froude})
        amplitude = self.model.amplitude(DRAWN_ANGLES)
        self._axes = {"psi": DRAWN_ANGLES}
        self._values = {"real": amplitude.real, "imaginary": amplitude.imag}

    def plot(self) -> "Figure":
        from thinship.plots.amplitudes import amplitude_figure

        curves = {self._header["about"]["model"]: self.model.amplitude(DRAWN_ANGLES)}
        return amplitude_figure(DRAWN_ANGLES, [(self._title, curves)], deep=not self.model.depth)


class StoredSolution(StoredGrid):
    """A costly model at one speed: its `forces`, and A(ψ) unless its waves were refused."""

    def __init__(self, name: str, header: Header, arrays: Arrays) -> None:
        super().__init__(header)
        self.forces = Forces(**header["forces"]) if header["forces"] else None
        doubts = self.forces.doubts if self.forces else None
        self._title = _describe(header)
        self.warnings = tuple(filter(None, [*(doubts or ()), header["refusal"]]))
        psi, self._amplitude = (arrays.get(key, np.empty(0)) for key in ("psi", "amplitude"))
        self._axes = {"psi": psi}
        self._values = {"real": self._amplitude.real, "imaginary": self._amplitude.imag}

    def to_dict(self) -> Header:
        """The file's header, with the sinkage, the trim and the checks as `wake` reports them."""
        figures = self.forces.figures(self._header["length_m"]) if self.forces else {}
        return super().to_dict() | figures

    def plot(self) -> "Figure":
        from thinship.plots.amplitudes import amplitude_figure
        from thinship.plots.style import notice_figure

        if refusal := self._header["refusal"]:
            return notice_figure(self._title, refusal)
        panel = self._title, {self._header["model"]: self._amplitude}
        return amplitude_figure(self._axes["psi"], [panel], deep=not self._header["depth"])


class StoredSurface(StoredGrid):
    """`elevation[y, x]`, with `x` and `y`: in metres from a command, or else in hull lengths."""

    def __init__(self, name: str, header: Header, arrays: Arrays, unit: str = "L") -> None:
        super().__init__(header)
        self.y, self.x, self.elevation = _grid(arrays, "y", "x", "elevation")
        self._title, self._unit = _describe(header), unit
        self._axes, self._values = {"y": self.y, "x": self.x}, {"elevation": self.elevation}

    def plot(self) -> "Figure":
        from thinship.plots.surfaces import surface_figure

        unit = "m" if self._unit == "m" else None
        return surface_figure(self.x, self.y, {"": self.elevation}, self._title, unit)


class StoredSignal(StoredGrid):
    """The `elevation` at each `x` along the line of a gauge, in hull lengths."""

    def __init__(self, name: str, header: Header, arrays: Arrays) -> None:
        super().__init__(header)
        self.x, self.elevation = _grid(arrays, "x", "elevation")
        self._title = _describe(header)
        self._axes, self._values = {"x": self.x}, {"elevation": self.elevation}

    def plot(self) -> "Figure":
        from thinship.plots.spectrograms import SCALED_AXES
        from thinship.plots.stored import chart_figure

        points = np.column_stack([self.x / self._header["y"], self.elevation])
        return chart_figure({"": points}, self._title, SCALED_AXES[:2], "-")


class StoredSpectrograms(Result):
    """The spectrograms of a case. Each of the `panels` is as `spectrogram` returns it."""

    warnings = ()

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
    return labelled(", ".join(parts), parameters.get("correction"))


#: What opens each kind of .npz file, from its name, its header and its arrays.
ARRAY_KINDS: dict[str, Callable[[str, Header, Arrays], Result]] = {
    "hull": StoredHull,
    "amplitude table": StoredAmplitude,
    "solution": StoredSolution,
    "surface": StoredSurface,
    "surface in metres": partial(StoredSurface, unit="m"),
    "signal": StoredSignal,
    "spectrograms": StoredSpectrograms,
    "spectrogram": partial(_spectrogram, in_si_units=False),
    "spectrogram in SI units": partial(_spectrogram, in_si_units=True),
}
