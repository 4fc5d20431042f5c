"""The generic hull has the particulars that were asked for, and its results say what it is."""

import json

import numpy as np
import pytest

import thinship as ts
from thinship.cli.main import main
from thinship.hulls.generic import generic_hull, implausible_size, is_assumed
from thinship.jobs.archives import hull_from
from thinship.pipeline.specs import build_hull
from thinship.pipeline.stored import read_stored_hull, write_hull
from thinship.pipeline.study_schema import StudyHull
from thinship.support.archive import read_arrays

pytestmark = pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")
SIZES = "generic --length 40 --beam 6 --draft 2"


@pytest.mark.parametrize("block", [0.35, 0.5, 0.62, 0.75, 0.87])
def test_it_is_fair_and_has_the_volume_and_a_usual_area(block):
    hull = generic_hull(0.15, 0.05, block)
    x, z = (np.arange(400) + 0.5) / 400 - 0.5, -0.05 * (np.arange(200) + 0.5) / 200
    y = hull.half_breadth(x[:, None], z)
    assert 2 * y.mean() / 0.15 == pytest.approx(block, rel=1e-3)
    assert (hull.beam, hull.draft, *hull.ends) == pytest.approx((0.15, 0.05, -0.5, 0.5))
    assert hull.wetted_area == pytest.approx(1.7 * 0.05 + block * 0.15, rel=0.06)  # Mumford
    areas = y.sum(axis=1)
    rises = np.diff(areas) / areas.max()
    assert (rises[: areas.argmax()] > -1e-9).all() and (rises[areas.argmax() :] < 1e-9).all()
    assert (np.diff(y) < 1e-12).all()
    assert any("transom_area" in each.remedy for each in hull.warnings) == (block < 0.55)
    assert "untested-shape" not in [each.code for each in hull.warnings]
    assert hull.skin.has_topsides and hull.skin.continued()[1] == []


@pytest.mark.parametrize(("block", "share"), [(0.35, 0.9), (0.4, 0.5), (0.5, 0.05), (0.7, 0.3)])
def test_fast_hull_is_fair_and_has_the_volume_and_the_transom(block, share):
    hull = generic_hull(0.1, 0.05, block, share)
    x, z = np.linspace(-0.5, 0.5, 161), -0.05 * (np.arange(1000) + 0.5) / 1000
    y = hull.half_breadth(x[:, None], z)
    areas = 2 * y.mean(axis=1) / 0.1
    assert np.trapezoid(areas, x) == pytest.approx(block, rel=1e-3)
    assert areas[-1] / areas.max() == pytest.approx(share, abs=0.005)
    assert (hull.beam, hull.draft, hull.stern) == pytest.approx((0.1, 0.05, 0.5))
    rises = np.diff(areas) / areas.max()
    assert (rises[: areas.argmax()] > -1e-9).all() and (rises[areas.argmax() :] < 1e-9).all()
    assert hull.ends[1] > 0.5 and hull.skin.y[-1].any() and hull.skin.continued()[1] == []
    assert [each.code for each in hull.warnings] == ["assumed-shape"]


def test_barge_is_nearly_a_box_and_is_called_untested():
    hull = generic_hull(0.1, 0.025, 0.92)
    x, z = (np.arange(800) + 0.5) / 800 - 0.5, -0.025 * (np.arange(200) + 0.5) / 200
    assert 2 * hull.half_breadth(x[:, None], z).mean() / 0.1 == pytest.approx(0.92, rel=1e-3)
    box = 0.1 + 2 * 0.025 + 2 * 0.1 * 0.025
    assert 1.7 * 0.025 + 0.92 * 0.1 < hull.wetted_area < box  # Mumford is for rounder bilges
    assert "untested-shape" in [each.code for each in hull.warnings]


def test_fast_hull_has_the_published_wetted_area_of_southampton_5b():
    hull = generic_hull(1 / 11, 1 / 22, 0.397, 0.52)
    assert 1.6**2 * hull.wetted_area == pytest.approx(0.276, rel=0.04)


@pytest.mark.parametrize(
    ("sizes", "is_unusual"),
    [((30, 12, 5), False), ((40, 4, 5), True), ((40, 8, 0.5), True), ((17, 0.57, 0.18), True)],
)
def test_unusual_proportions_are_only_warned_of(sizes, is_unusual):
    codes = [each.code for each in ts.Ship.generic(*sizes, block=0.6).warnings]
    assert ("unusual-proportions" in codes) == is_unusual


@pytest.mark.parametrize(
    ("flags", "volume"),
    [
        ("--block 0.5", 240),
        ("--displacement 246", 240),
        ("--displacement 240000kg --density 1000", 240),
        ("--displacement 480m3 --spacing 10", 480),
        ("--displacement 300m3 --spacing 20 --side-scale 0.5", 300),
        ("--displacement 300m3 --spacing 20 --side-scale 0.5 --side-hull wigley", 300),
        ("--displacement 400m3 --transom-area 0.5 --spacing 10", 400),
        ("--block 0.5 --unit ft", 240 * 0.3048**3),
    ],
)
def test_the_command_meets_a_block_coefficient_or_a_displacement(flags, volume, capsys):
    assert main(f"hull {SIZES} {flags} --json".split()) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["volume_m3"] == pytest.approx(volume, rel=1e-6)
    assert found["shape"] == "assumed"
    assert sum("shape is assumed" in text for text in found["warnings"]) == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (f"{SIZES} --block 0.34", "between 0.35 and 0.92"),
        (f"{SIZES} --displacement 460", "block coefficient is 0.935"),
        ("generic --length 40 --beam 7 --draft 20 --block 0.6", "no ship has a draft of 0.5"),
        (f"{SIZES} --displacement 12stone", "in tonnes or followed by"),
        (f"{SIZES} --block 0.5 --displacement 246", "either `block`"),
        ("wigley --length 40 --transom-area 0.5", "only to the hull generic"),
        (SIZES, "either `block`"),
        ("generic --length 40 --block 0.5", "needs --length, --beam and --draft"),
        ("wigley --length 40 --block 0.5", "only to the hull generic"),
    ],
)
def test_refusals(arguments, message, capsys):
    assert main(f"hull {arguments}".split()) == 1
    assert message in capsys.readouterr().err


def test_results_say_that_the_shape_is_assumed(tmp_path):
    ship = ts.Ship.generic(40, 6, 2, displacement=246)
    assert ship.name == "generic (assumed shape)"
    result = ship.resistance(5.0)
    assert result.to_dict()["shape"] == "assumed"
    assert "assumed-shape" in [each.code for each in result.warnings]
    result.save(tmp_path / "power.csv")
    assert "assumed" in (tmp_path / "power.csv").read_text(encoding="utf-8")


def test_a_study_stores_it_with_its_topsides(tmp_path):
    section = StudyHull(shape="generic", length=40, beam=6, draft=2, displacement=240)
    assert section.title("a") == "a (assumed shape)"
    hull, length = build_hull(spec := section.spec(density=1000))
    write_hull(tmp_path / "hull.npz", hull, spec, length)
    stored, length = read_stored_hull(tmp_path / "hull.npz")
    assert stored.volume * length**3 == pytest.approx(240)
    assert is_assumed(stored) and stored.skin.has_topsides
    assert [each.details() for each in stored.warnings] == [w.details() for w in hull.warnings]
    assert [each.code for each in stored.warnings] == ["assumed-shape"]

    header, arrays = read_arrays(tmp_path / "hull.npz", "hull")
    del header["note_details"], header["is_assumed"]  # as in files from before there were codes
    old, _ = hull_from(header, arrays)
    assert is_assumed(old) and old.warnings == hull.warnings


def test_transom_area_is_a_keyword_and_a_key_of_a_study():
    fast = {"block": 0.4, "transom_area": 0.5}
    closed = ts.Ship.generic(40, 4, 2, **fast).vessel
    section = StudyHull(shape="generic", length=40, beam=4, draft=2, **fast)
    assert np.array_equal(build_hull(section.spec())[0].offsets, closed.offsets)
    assert closed.ends[1] > ts.Ship.generic(40, 4, 2, **fast, appendage=0).vessel.ends[1] == 0.5
    with pytest.raises(ts.ThinshipError, match="transom_area must be a share"):
        ts.Ship.generic(40, 4, 2, block=0.4, transom_area=52)


def test_it_stays_assumed_when_floated_and_as_a_side_hull():
    ship = ts.Ship.generic(40, 6, 2, block=0.6)
    assert is_assumed(ship.floated(250, trim=0.5).vessel)
    assert is_assumed(ts.Trimaran(ts.Wigley(), ship.vessel, 0.5, 0.4))
    assert not is_assumed(ts.Catamaran(ts.Wigley(), 0.5))


REAL_SIZES = {
    "compact tug": (24.7, 13.1, 6.2),
    "seismic ship": (104, 70, 6.4),
    "racing yacht": (6.5, 3, 2),
    "empty barge": (135, 11.4, 0.8),
    "rowing eight": (17, 0.57, 0.18),
    "side hull": (30, 1, 2.2),
    "no beam or draft": (40, None, 0),
}


@pytest.mark.parametrize("name", REAL_SIZES)
def test_extreme_ships_are_plausible(name):
    assert implausible_size(*REAL_SIZES[name]) is None


@pytest.mark.parametrize(
    ("sizes", "reason"),
    [
        ((40, 7, 20), "draft of 0.5 times its length"),
        ((40, None, 20), "draft of 0.5 times its length"),
        ((110, 11.4, 25), "draft of 2.19 times its beam"),
        ((7, 40, 2), "beam of 5.71 times its length"),
        ((40_000, 7, 2), "beam of 0.000175 times its length"),
    ],
)
def test_swapped_sizes_and_wrong_units_are_implausible(sizes, reason):
    assert reason in implausible_size(*sizes)
