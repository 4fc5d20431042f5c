"""The gallery's figures that go beyond the paper. Each function's docstring is its caption."""

import warnings
from itertools import product
from pathlib import Path

import numpy as np
from scipy.signal import find_peaks

import thinship as ts
from thinship.hulls.particulars import waterplanes
from thinship.models.base import water_of
from thinship.paper.analysis import dark_spots
from thinship.plots.spectrograms import SpectrogramPanel, spectrogram_figure
from thinship.plots.style import HEAT_MAP, LOOKS, lettered, new_figure
from thinship.plots.surfaces import surface_figure
from thinship.records.spectra import WINDOW, linear_theory
from thinship.wake.gauge import gauge_axis

HULL, DEPTH = ts.Wigley(), 0.16
TITLE = f"Wigley hull by Michell's model, in water {DEPTH} L deep"
ANGLES = np.linspace(0, 75, 1501)


def through_critical():
    with warnings.catch_warnings(action="ignore", category=ts.ThinshipWarning):
        return {
            each: ts.Michell(HULL, each * DEPTH**0.5, depth=DEPTH) for each in (0.7, 0.9, 1.2, 2)
        }


def shallow_wakes():
    """Wakes through the critical speed, with the near field. The wedge opens as the ship nears
    √(gh). Above that speed there are no transverse waves, and the wedge closes again."""
    x, y = np.linspace(-1.5, 8, 761), np.linspace(-4, 4, 641)
    panels = {
        f"F/√h = {speed:g}, wedge {np.degrees(ts.wedge_angle(speed)):.0f}°": ts.surface(
            model, x, y, near_field=True
        )
        for speed, model in through_critical().items()
    }
    return surface_figure(x, y, panels, TITLE, waterplanes=waterplanes(HULL))


def shallow_spectrograms():
    """The same wakes at a gauge eight lengths from the track, with the dispersion curve dashed.
    The transverse branch sinks to zero frequency, and is gone above the critical speed."""
    panels = []
    for speed, model in through_critical().items():
        x = gauge_axis(model.froude, 8)
        elevation = ts.signal(model, x, 8, near_field=True)
        picture = ts.spectrogram(x, elevation, froude=model.froude, y=8)
        curve = linear_theory(water_of(model))
        panels.append(
            SpectrogramPanel(f"Depth Froude number {speed:g}", x / 8, elevation, picture, curve)
        )
    return spectrogram_figure(panels, TITLE)


def catamaran():
    """A catamaran beside its monohull, in deep water. The transverse waves double, and the two
    hulls' divergent waves cancel along some rays."""
    x, y = np.linspace(-1, 5, 721), np.linspace(-2, 2, 481)
    hulls = {"Monohull": HULL, "Catamaran, spacing 0.4 L": ts.Catamaran(HULL, 0.4)}
    panels = {
        name: ts.surface(ts.Michell(hull, 0.45), x, y, near_field=True)
        for name, hull in hulls.items()
    }
    figure = surface_figure(x, y, panels, "Wigley hulls by Michell's model, F = 0.45")
    for axes, hull in zip(figure.axes, hulls.values(), strict=False):
        for outline in waterplanes(hull):
            axes.fill(*outline, facecolor="0.25")
    return figure


def dips(model, steepest):
    """The ψ of each minimum of |A|², in degrees, and how far it is below its lower side, in dB."""
    level = 20 * np.log10(abs(model.amplitude(np.radians(ANGLES))) + 1e-12)
    places, found = find_peaks(-level, prominence=1)
    resolved = ANGLES[places] < steepest
    return ANGLES[places][resolved], found["prominences"][resolved]


def spots_and_picture(model):
    """The first three dark spots, as rows of x/y and ωU/g, and the spectrogram at y = 2."""
    x = gauge_axis(model.froude, 2)
    picture = ts.spectrogram(x, ts.signal(model, x, 2), froude=model.froude, y=2)
    spots = [(each.time, each.frequency) for each in dark_spots(picture, model.froude, 2, WINDOW)]
    return np.reshape(spots[:3], (-1, 2)), picture


def compare_dark_spots(row, title, hull, froude):
    """Draw one hull at one speed in a row of three axes, and print what the caption rests on."""
    michell, panel = ts.Michell(hull, froude), ts.Panel(hull, froude)
    models = {"Michell": michell, "Panel": panel}
    models["Panel, fine"] = ts.Panel(hull, froude, resolution="fine")
    steepest = np.degrees(panel.steepest_angle)
    found = {name: spots_and_picture(model) for name, model in models.items()}
    for axes, name in zip(row, ("Michell", "Panel"), strict=False):
        picture = found[name][1]
        level = np.log10(picture.power / picture.power.max() + 1e-12)
        box = *picture.time[[0, -1]], *picture.frequency[[0, -1]]
        look = {"cmap": HEAT_MAP, "vmin": -3.5, "vmax": 0, "aspect": "auto", "origin": "lower"}
        image = axes.imshow(level, extent=box, **look)
        axes.plot(*found["Michell"][0].T, "o", ms=6, mfc="none", mec="k", label="Michell's spots")
        if name == "Panel":
            axes.plot(*found[name][0].T, "s", ms=6, mfc="none", mec="m", label="Panel's spots")
            top = 1 / np.cos(panel.steepest_angle)
            axes.axhspan(top, 5, color="w", alpha=0.6, lw=0)
        axes.set(xlim=(1.5, 7), ylim=(0.5, 3.5))
        axes.set_title(f"{title}: {name}" if name == "Michell" else "Panel, free")
    row[0].set_ylabel(r"$\omega U/g$")

    scale = abs(michell.amplitude(np.radians(ANGLES))).max()
    colours = LOOKS["michell"].colour, LOOKS["panel"].colour, "k"
    for (name, model), colour, dashes in zip(models.items(), colours, "--:", strict=True):
        size = abs(model.amplitude(np.radians(ANGLES))) / scale
        row[2].plot(ANGLES, size, dashes, color=colour, label=name)
        angles, depths = dips(model, steepest)
        print(f"{title}, {name}: ψ {angles.round(1)}°, {depths.round(1)} dB deep;", end=" ")
        print("spots at", found[name][0].round(2).tolist())
    row[2].axvspan(steepest, 90, color="0.9", lw=0, label="Not resolved")
    row[2].set(xlim=(0, ANGLES[-1]), ylim=(0, 1.35), title="$|A|$ over Michell's largest")
    return image


def dark_spots_of_real_hulls():
    """**Do the dark spots stay where Michell's model puts them?** For the Wigley hull, they nearly
    do. For a fuller hull, they do so only at the lower speed. The figure compares Michell's model
    with [the panel method](../theory/panel.md), in which the hull is free to sink and trim. The
    gauge is two lengths from the track. The coaster is an invented hull, `examples/coaster.csv`,
    which is 6.7 beams long and has a block coefficient of 0.65.

    Each spot comes from a dip in the amplitude, and the panels resolve the first three dips. A
    dip's depth is measured from the lower of the two peaks beside it.

    | Hull | F | Dips, lower in ψ by | Spots, earlier by | Depth, Michell | Depth, panels |
    |---|---|---|---|---|---|
    | Wigley | 0.287 | 1.2° to 1.8° | 2% to 5% | Over 40 dB | 16 to 21 dB |
    | Wigley | 0.370 | 1.2° to 1.6° | 6% to 8% | Over 39 dB | 9 to 17 dB |
    | Coaster | 0.287 | 0.3° to 1.9° | 4% to 8% | 13 to 14 dB | 6 to 9 dB |
    | Coaster | 0.370 | 2.1° to 5.4° | They leave the ridge | 14 to 18 dB | 1 to 5 dB |

    So the spots come a little early, and the cancellation is never complete. In (d) they are
    only notches in the ridge's earlier edge, and the fold is bright where Michell has it dark.
    On the fine grid no dip moves by more than 0.3°. Only the third dip changes its depth by more
    than 0.5 dB, and it deepens by up to 4 dB. All this is simulated, with no boundary layer to
    weaken the stern's waves."""
    coaster = ts.read_hull(Path(__file__).parents[1] / "examples" / "coaster.csv", bow="-x")
    runs = product({"Wigley": HULL, "Coaster": coaster}.items(), (0.287, 0.370))
    figure = new_figure(7.4, 8.2)
    grid = figure.subplots(4, 3, sharex="col", width_ratios=(1, 1, 1.15))
    for index, ((name, hull), froude) in enumerate(runs):
        title = lettered(index, f"{name}, F = {froude:.3f}")
        image = compare_dark_spots(grid[index], title, hull, froude)
    for axes, label in zip(grid[-1], ("$x/y$", "$x/y$", "ψ (°)"), strict=True):
        axes.set_xlabel(label)
    bar = {"location": "top", "shrink": 0.6, "aspect": 35, "pad": 0.01}
    figure.colorbar(image, ax=grid[:, :2], label=r"$\log_{10} S/S_\mathrm{max}$ (simulated)", **bar)
    handles = [each for axes in grid[0, 1:] for each in axes.get_legend_handles_labels()[0]]
    figure.legend(handles=handles, loc="outside lower center", ncols=6, columnspacing=1)
    return figure


FIGURES = shallow_wakes, shallow_spectrograms, catamaran, dark_spots_of_real_hulls
