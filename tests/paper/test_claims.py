"""The measures behind the claims can fail: each is tried on a control."""

from dataclasses import replace

import pytest

import thinship as ts
from thinship.basin.layout import Basin, Tow
from thinship.basin.simulate import simulate_basin
from thinship.paper.analysis import CLEAR, Signal, analyse, side
from thinship.paper.claims import claims_table
from thinship.paper.claims.claim import Evidence, at_least, at_most, misprint, printed
from thinship.paper.claims.spectrograms import _at_the_fold, revival
from thinship.wake.gauge import gauge_axis

WINDOW = {"window": 36, "end": 10, "max_frequency": 5}


def seen(model):
    x = gauge_axis(model.froude, 2, **WINDOW)
    about = {"origin": "theory", "froude": model.froude, "y": 2}
    return analyse(Signal(x, ts.signal(model, x, 2, tol=1e-3), about), WINDOW)


@pytest.mark.parametrize("froude", [0.282, 0.334, 0.37])
def test_symmetric_hulls_spots_lie_on_neither_side(froude):
    assert abs(side(seen(ts.Michell(ts.Wigley(), froude)), 36)) < CLEAR / 1.5


def test_spots_lie_towards_the_weaker_pressure():
    def side_with(bow, stern):
        return side(seen(ts.GeneralTwoPressure(0.3, (bow, stern), (0.05, 0.05), (-0.5, 0.5))), 36)

    assert side_with(1, 1.5) == pytest.approx(-side_with(1.5, 1), abs=0.08)
    assert side_with(1, 1.5) > 2 * CLEAR


def test_wigley_hulls_record_does_not_pass_for_the_transoms():
    michell = ts.Michell(ts.TransomWigley(), 0.282)
    hogner = seen(ts.Hogner(michell.hull, 0.282))
    signals = {"michell_1": seen(michell), "hogner_1": hogner}
    analyses = dict.fromkeys(["low", "middle", "high", "transom"], signals)
    evidence = Evidence({}, 9.8, WINDOW, {"transom": {"michell": michell}}, {}, analyses, {})
    test = next(each for each in _at_the_fold(evidence) if each.id == "side")
    assert test.value(seen(ts.Hogner(ts.Wigley(), 0.282))) < test.limit < test.value(hogner)


@pytest.mark.slow
@pytest.mark.parametrize("speed", [1.10, 1.42])
def test_reflection_is_seen_with_side_walls_and_not_without(speed):
    def measured(basin):
        tow = Tow(1.5, speed, 0.25, start=4, gauge_position=24.5, gauge_offset=-3)
        record = simulate_basin(ts.Wigley(), basin, tow)
        x = (record.time - tow.passing_time) * speed / 1.5
        return revival(ts.spectrogram(x, record.elevation, froude=tow.froude, y=2))

    assert measured(Basin(surface_film=True)) > 10 > measured(Basin(35, 50, 25, surface_film=True))


def test_statuses():
    assert printed("", "", "", "0.1729", 0.17294).status == "reproduced"
    assert printed("", "", "", "0.1729", 0.17296).status == "differs"
    assert misprint("", "", "", (1, 0), 0.1).status == "corrected"
    assert misprint("", "", "", (0, 0), 0.1).status == "differs"  # it was right as printed
    assert misprint("", "", "", (1, 1), 0.1).status == "differs"
    for test in (at_least, at_most):
        assert test("", "", "", "", float("nan"), 1).status == "differs"


def test_table_opens_with_the_counts_and_then_what_differs_or_is_corrected():
    rows, caption = claims_table(
        [
            printed("first", "", "", "1", 1),
            misprint("slip", "", "", (1, 0), 0.1),
            printed("second", "", "", "2", 2),
            printed("wrong", "", "", "1", 2),
            replace(printed("basin", "", "", "1", 1), basis="simulated"),
            replace(printed("time", "", "", "1", 2), basis="timed"),
        ]
    )
    assert caption.startswith("4 claims: 1 differs, 1 corrected, 2 reproduced, 0 needs-data.")
    assert [row["id"] for row in rows] == ["wrong", "slip", "first", "second", "time", "basin"]
