"""The words that go with each figure, in the report, the summary and the gallery.

They pass through reStructuredText, so they have no markup, and no text of a user's.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from thinship.paper.departures import Departure, sentence, touching


class Words(NamedTuple):
    """What a figure `shows` with any config, and what the paper `says` of it.

    Our `finding` is given only if the runs that the figure is `about` are as in the paper. The
    caption also describes what the figure `has`, which is "pressures" or a key of `_settings`.
    """

    heading: str
    about: tuple[str, ...]
    shows: str
    says: str = ""
    finding: str = ""
    has: tuple[str, ...] = ()


_AMPLITUDES = (
    "The steepest waves have axes of their own, on the right. Where crests are too close to "
    "draw, a pale band reaches up to them."
)
_SPECTROGRAMS = ("window", "colours", "arrows", "insets", "pressures")
_FOUR = "(a) one pressure, (b) two pressures, (c) Michell's model and (d) Hogner's"
_WIGLEY = (
    f"Signals and spectrograms of the Wigley hull by {_FOUR}, and then in the tank, which is "
    "marked if it is simulated."
)

FIGURES = {
    "fig01_schematic": Words(
        "Figure 1",
        (),
        "Two angles describe the wake. A point lies on the ray θ from the ship's present position. "
        "The waves found there left an earlier position, heading at ψ to the course.",
        "θ locates a point in the wake, and ψ is the heading of the waves that reach it.",
    ),
    "fig02_hulls": Words(
        "Figure 2",
        ("hull",),
        "The Wigley hull (a) and its transom-stern variant (b), below the waterline, which is "
        "black. Sections are a tenth of a length apart, forward ones on the right.",
        "Both hulls have a beam of 0.1 and a draft of 0.0667, and they share their forebody.",
    ),
    "fig03_amplitudes_uncalibrated": Words(
        "Figure 3",
        ("high", "guess"),
        f"The size of the amplitude function, with pressures that are set by hand. {_AMPLITUDES}",
        "One pressure gives a single hump, while two interfere and give a row of zeros.",
        "Two pressures give zeros, as the hulls do, but in the wrong places.",
        has=("pressures",),
    ),
    "fig04_stationary_phase": Words(
        "Figure 4",
        (),
        "Each ray inside the wedge receives one transverse and one divergent wave (a). The two "
        "merge at ψc, where their weight in the stationary-phase approximation is unbounded (b).",
        "The waves near ψc weigh most in the wake, and the steepest weigh next to nothing.",
    ),
    "fig05_amplitudes_calibrated": Words(
        "Figure 5",
        ("low", "middle", "high"),
        "The amplitude functions, with the pressures' width σ, separation ℓ and strength ε "
        f"calibrated to Michell's. {_AMPLITUDES}",
        "Matched at one root and one peak, two pressures follow Michell's amplitude from ψc to "
        "5π/16. Hogner's stays near Michell's but for the steepest waves.",
        "The hull makes no transverse waves in (b) and no cusp waves in (c). Before ψc the "
        "pressures fall well short of it in (a) and (c). The ripples in Hogner's band are real.",
        has=("pressures",),
    ),
    "fig06_sources": Words(
        "Figure 6",
        ("low", "transom"),
        "Where each model disturbs the water, seen from above, for (a) the Wigley hull and (b) the "
        "transom. The solid hull is grey, and any virtual appendage continues behind it.",
        "The pressures lie in much the same places at each speed. The transom's second one is "
        "moved back, towards the end of the appendage.",
        has=("pressures",),
    ),
    "fig07_spectrograms_low": Words(
        "Figure 7",
        ("low", "low_small"),
        _WIGLEY,
        "Two pressures capture the dark spot in the fold that Michell's model and the tank show, "
        "and one pressure cannot. The hull models have more spots along the divergent branch.",
        "All the models but the single pressure have a dark spot in the fold.",
        has=_SPECTROGRAMS,
    ),
    "fig08_surfaces": Words(
        "Figure 8",
        ("low",),
        f"The wave patterns of {_FOUR}. The hull moves to the left.",
        "All but the single pressure make waves at both the bow and the stern. The paper draws "
        "only the far field.",
        "Waves spread from both ends in (b) to (d), and from midship in (a).",
        has=("near_field", "pressures"),
    ),
    "fig09_spectrograms_middle": Words(
        "Figure 9",
        ("middle", "middle_small"),
        _WIGLEY,
        "At F = 0.334 the bow's and the stern's transverse waves cancel, so the hull models lose "
        "their horizontal branch. Two pressures still match around the fold.",
        "This speed cancels the hull's transverse waves, while the pressures keep some of theirs.",
        has=_SPECTROGRAMS,
    ),
    "fig10_spectrograms_high": Words(
        "Figure 10",
        ("high", "high_small"),
        _WIGLEY,
        "At F = 0.370 the waves at the cusp cancel, which puts a dark spot in the middle of the "
        "fold. Two pressures capture that well.",
        "This speed cancels the cusp waves, and darkens the middle of the fold in (b) to (d).",
        has=_SPECTROGRAMS,
    ),
    "fig11_amplitudes_transom": Words(
        "Figure 11",
        ("transom",),
        "The amplitude functions of the transom hull, and of two pressures that are set by hand. "
        f"{_AMPLITUDES}",
        "Hogner's amplitude has minima but no zeros. The pressures were tuned to match its first "
        "minimum, and follow it fairly well up to 3π/8.",
        "With the printed numbers it is the second minimum that matches, and the pressures fade "
        "before 3π/8.",
        has=("pressures",),
    ),
    "fig12_spectrograms_transom": Words(
        "Figure 12",
        ("transom",),
        "Signals and spectrograms of the transom hull by (a) two pressures, (b) Michell's model "
        "and (c) Hogner's, and (d) in the tank, which is marked if simulated.",
        "The pressures, Hogner's model and the tank have the same dark spots. Michell's lie on the "
        "other side of the divergent branch.",
        "Michell's and Hogner's spots lie on the same side of the divergent branch.",
        has=_SPECTROGRAMS,
    ),
    "fig13_signals": Words(
        "Figure 13",
        ("high",),
        "The signals of three models, and over them the tank's as a heavy line. The legend says "
        "whether the tank's signal is simulated or measured.",
        "The first waves in the tank agree with the models' in phase and height, and the measured "
        "signal dies away near x/y = 6.",
        "The pressures must be suctions to be in phase with the hull.",
        has=("pressures",),
    ),
    "extra_transom_sides": Words(
        "Extra: what moves the transom's dark spots",
        ("transom",),
        "The divergent branch of (a) a symmetric hull, which is the control, and of the transom by "
        "(b) Hogner's model and (c) Michell's. Then Michell's with (d) A conjugated, (e) the "
        "stern's wave halved and (f) an appendage factor of 6. A positive side is the upper one.",
        finding="Each of the three changes moves the spots to the lower side, so any of them could "
        "explain the paper's Figure 12b.",
        has=("window",),
    ),
    "extra_transom_fit": Words(
        "Extra: the best pressures for the transom",
        ("transom",),
        "Hogner's complex amplitude for the transom hull, the pressures of Figure 11, and the pair "
        "found by least squares.",
    ),
    "extra_damping": Words(
        "Extra: ways of losing the short waves",
        ("low",),
        "Michell's spectrogram of the Wigley hull (a) with no loss, and (b) with its sources ended "
        "below the surface, as in the paper. Then come the paper's alternatives, each alone: (c) "
        "water's own viscosity, to first order, (d) an eddy viscosity and (f) a cut-off. Panel (e) "
        "adds the film that forms on a tank. The viscosities and the cut are our choice. Each "
        "heading gives the share of the waves' height that is left above ωU/g = 3.",
        finding="The paper's own way takes little from these waves. Viscosity shortens the "
        "divergent branch and leaves its dark spots in place, while the cut-off draws a false "
        "line at its own frequency.",
        has=("window",),
    ),
    "extra_convergence": Words(
        "Extra: the error against the tolerance",
        ("low",),
        "The largest error of a signal against brute-force quadrature, near the ship and far "
        "astern, for each tolerance that may be asked for. Points below the dashed line meet it.",
    ),
    "extra_track": Words(
        "Extra: a turning and an accelerating hull",
        ("hull",),
        "The Wigley hull in deep water, (a) after a quarter turn of six lengths' radius at F = "
        "0.37, and (d) on reaching F = 0.5 from rest at an acceleration of 0.007 g. The lettered "
        "gauges are a distance d of two lengths from the dashed track. U is the speed abreast of "
        "the gauge, t is the time since then, and the window is 36 U/g long. White lines are the "
        "track's own dispersion curves, and the dashed grey line is that of a steady course.",
        finding="Inside the turn the curve has two more folds, where the waves are focused. Behind "
        "the accelerating hull the transverse branch rises, since its later waves were made "
        "earlier, at lower speeds.",
    ),
}


def caption(
    name: str, froudes: Mapping[str, float], config: Mapping[str, Any], left_out: str = ""
) -> str:
    """What a figure shows, given each run's Froude number and the config.

    `left_out` names a run that the figure omits, because it is at another speed.
    """
    words = FIGURES[name]
    parts = [words.shows, *map(_settings(config).get, words.has)]
    speeds = [f"{froudes[run]:.3f}" for run in words.about if run in froudes and run != left_out]
    parts.append(f"F = {', '.join(dict.fromkeys(speeds))}." if speeds else "")
    if left_out:
        parts.append(
            f"The run {left_out} is left out, as it is at F = {froudes[left_out]:.3f}; give it the "
            "same froude to see it."
        )
    return " ".join(filter(None, parts))


def finding(name: str, found: Sequence[Departure]) -> str:
    """What we find in a figure, or else how the config departs from the paper's."""
    if changes := touching(found, FIGURES[name].about):
        return sentence(changes)
    # A departure that touches no run, such as another window, may still show other things.
    return FIGURES[name].finding if all(each["touches"] for each in found) else ""


def _settings(config: Mapping[str, Any]) -> dict[str, str]:
    """A sentence on each setting that a caption may need. A feature that is off has none."""
    spectrogram, figures = config["spectrogram"], config["figures"]
    is_even = figures["colour_scale"] == "even"
    spread = "is even in log S" if is_even else "is uneven in log S: it favours the brightest ones"
    sentences = {
        "window": f"The four-term Blackman–Harris window is {spectrogram['window']:g} U²/g long.",
        "colours": f"The colour scale covers {spectrogram['decades']:g} decades, and {spread}.",
        "arrows": "Arrows point at computed minima, where bow and stern waves cancel: white in the "
        "fold, red on the divergent branch. The minima between the branches are only their beats.",
        "insets": "Any inset enlarges the framed fold, and is scaled to its own peak on the bar at "
        "the bottom.",
        "near_field": "The near field is included, in the wakes and in the close-ups above them, "
        "where dots mark the pressures.",
    }
    return {key: text for key, text in sentences.items() if figures.get(key, True)}
