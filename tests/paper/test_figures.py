"""The switches of the paper's figures, their captions, and the formulas in the summary."""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.text import Annotation

import thinship as ts
from thinship.jobs.archives import DRAWN_ANGLES
from thinship.paper.captions import caption
from thinship.paper.summary import _MISPRINTS, _mathml, _misprints
from thinship.pipeline.schema import Figures
from thinship.plots.amplitudes import amplitude_figure
from thinship.plots.spectrograms import SpectrogramPanel, spectrogram_figure
from thinship.plots.style import notice_figure, save, styled
from thinship.records.spectra import Spectrogram

SPOT = 3.6, 1.8


def panel(around_spot=1.0):
    """A picture with a peak of 1 in the fold, and a dark spot in a patch of the given power."""
    time, frequency = np.linspace(0, 10, 201), np.linspace(0, 5, 101)
    distance = np.hypot(time - SPOT[0], frequency[:, None] - SPOT[1])
    power = np.where((distance > 0.06) & (distance < 0.5), around_spot, 0)
    power[20, 60] = 1
    empty = SpectrogramPanel("", np.empty(0), np.empty(0), Spectrogram(time, frequency, power))
    return replace(empty, divergent_spots=[SPOT], has_fold=True)


def drawn(around_spot=1.0, **style):
    """The main axes of a figure of that picture."""
    with styled(**style):
        return spectrogram_figure([panel(around_spot)], "", decades=4).axes[0]


def arrows(axes):
    """The number of arrows in the main axes, and then in any inset."""
    return [sum(isinstance(t, Annotation) for t in a.texts) for a in (axes, *axes.child_axes)]


def test_insets_and_arrows_can_be_switched_off():
    assert arrows(drawn()) == [0, 1]
    assert arrows(drawn(arrows=False)) == [0, 0]
    bare = drawn(insets=False)
    assert arrows(bare) == [1] and len(bare.figure.axes) == 2  # and no bar for the insets


def test_arrow_goes_only_where_its_spot_can_be_seen():
    assert arrows(drawn(1e-2)) == [1, 0]  # too faint for the inset's 1.8 decades
    assert arrows(drawn(1e-5)) == [0, 0]


def test_even_colour_scale_gives_each_decade_the_same_share():
    decades = [-4.0, -3, -2, -1, 0]
    assert np.diff(drawn(colour_scale="even").images[0].norm(decades)).tolist() == [0.25] * 4
    assert drawn().images[0].norm(-2) < 0.4


def test_caption_follows_the_settings():
    def words(name, **figures):
        config = {"spectrogram": {"window": 24, "decades": 3}, "figures": dict(Figures(**figures))}
        return caption(name, {"low": 0.3}, config)

    usual = words("fig07_spectrograms_low")
    assert all(each in usual for each in ("24 U²/g", "3 decades", "uneven", "Arrows", "inset"))
    bare = words("fig07_spectrograms_low", colour_scale="even", insets=False, arrows=False)
    assert not any(each in bare for each in ("uneven", "Arrows", "inset"))
    assert "near field" in words("fig08_surfaces")
    assert "near field" not in words("fig08_surfaces", near_field=False)


def test_svg_keeps_its_text_as_text(tmp_path):
    save(notice_figure("A title", "Some words"), tmp_path / "figure.svg")
    texts = ElementTree.parse(tmp_path / "figure.svg").findall(".//{*}text")
    assert {each.text for each in texts} == {"A title", "Some words"}


def test_band_follows_the_ripples_of_hogners_crests():
    """Gauss quadrature of the paper's double integral gives these two troughs and two peaks."""
    amplitude = ts.Hogner(ts.Wigley(), 0.286902).amplitude(DRAWN_ANGLES)
    outline = amplitude_figure(DRAWN_ANGLES, [("", {"hogner": amplitude})]).axes[1].lines[1]
    heights = np.interp(np.arctan([6.72, 8.13, 8.74, 9.32]), *outline.get_data())
    assert heights == pytest.approx([0.1273, 0.0779, 0.0931, 0.0702], abs=1e-3)


def test_formula_is_typeset():
    assert _mathml("{a^2}/«b» < 1") == (
        "<math><mrow><mfrac><mrow><msup><mi>a</mi><mn>2</mn></msup></mrow>"
        "<mstyle><mi>b</mi></mstyle></mfrac><mo>&lt;</mo><mn>1</mn></mrow></math>"
    )


@pytest.mark.parametrize("name", _MISPRINTS)
def test_misprint_stands_beside_a_different_formula(name):
    *_, printed, corrected, _ = _misprints([{"id": name, "place": "", "claim": ""}])
    forms = [ElementTree.fromstring(cell.removeprefix("<td>")) for cell in (printed, corrected)]
    assert len({"".join(form.itertext()) for form in forms}) == 2
