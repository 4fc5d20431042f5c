"""Stored spectrograms as titled panels. A title always says where its signal came from."""

from collections.abc import Sequence

from thinship.paper.analysis import FIRST_WAVES, Analysis, Signal
from thinship.paper.departures import are_alike
from thinship.plots.spectrograms import SpectrogramPanel
from thinship.plots.style import LOOKS, lettered, misfit_note, resolved_note
from thinship.records.spectra import linear_theory

SIMULATED_TITLE = "Simulated basin (not measured)"


def tank_title(signal: Signal) -> str:
    return SIMULATED_TITLE if signal.about["origin"] == "simulated" else "Measured record"


def panel(
    name: str, analysis: Analysis, run_label: str | None, *, arrows: bool
) -> SpectrogramPanel:
    """The panel of a signal. `run_label` is the user's name for a run in the tank."""
    signal, source = analysis.signal, name.rpartition("_")[0]
    about, place = signal.about, f"y = {signal.about['y']:.3g} L"
    if source == "tank":
        run = run_label or f"L = {about['length_m']:g} m, F = {about['froude']:.3f}, {place}"
        timing = ", passing time estimated" if about["passing_time_estimated"] else ""
        title = f"{tank_title(signal)}{timing}\n{run}"
    else:
        title = f"{LOOKS[source].label}, {place}{resolved_note(about)}"
        title += misfit_note(about.get("parameters", {}))
    # Reflections fill a tank's spectrogram with minima that have nothing to do with the hull.
    spots = [spot for spot in analysis.spots if source != "tank" or spot.time < FIRST_WAVES]
    fold, divergent = (
        [(spot.time, spot.frequency) for spot in spots if arrows and spot.branch == branch]
        for branch in ("fold", "divergent")
    )
    # In deep water the dispersion curve would run over the very spots that the panel is to show.
    is_deep = signal.water.is_deep
    curve = None if is_deep else linear_theory(signal.water)
    trace = signal.time, signal.elevation
    return SpectrogramPanel(
        title, *trace, analysis.picture, curve, fold, divergent, has_fold=is_deep
    )


def speeds_title(title: str, analyses: Sequence[Analysis]) -> str:
    """The title, which gives the first panel's F, with a remark on any panel at another F."""
    first, *_ = froudes = [each.signal.about["froude"] for each in analyses]
    return title + "".join(
        f"; {lettered(index, f'is at F = {froude:.3f}')}"
        for index, froude in enumerate(froudes)
        if not are_alike(froude, first)
    )
