"""The rays against exact results: energy, heights by other methods, and Snell's law."""

import functools

import numpy as np
import pytest
from harbours import (
    block,
    circle,
    mapped,
    near,
    position,
    reports,
    straight,
    write_chart,
    write_shapes,
)

import thinship as ts
from thinship.kernels.rays import overlap_arrivals, trace_rays
from thinship.models.registry import ModelChoice
from thinship.shores import tally
from thinship.shores.options import MapOptions
from thinship.shores.seascape import read_seascape
from thinship.support.notices import Notes
from thinship.water.dispersion import Water

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")]
SHIP = ts.Ship(ts.Wigley(0.1, 2 / 30), 30)
BOUNDS = -5000, -500, 3000, 600
#: By speed: R/2, and the height and the period over a flat bed and over a rising one. They come
#: from Michell's integral, and from Snell's law with phases.
EXACT = {
    6: (1585, (0.163, 2.9), (0.126, 2.8)),
    9: (14_967, (0.427, 5.6), (0.316, 5.6)),
    13: (16_454, (0.226, 3.1), (0.196, 3.0)),
}


def rising(places):
    return np.interp(places.imag, [100, 300], [12, 2])


@pytest.mark.parametrize("is_rising", [False, True])
@pytest.mark.parametrize("speed", EXACT)
def test_beside_a_straight_course(speed, is_rising, tmp_path):
    bed = {"bathymetry": write_chart(tmp_path / "bed.tif", rising, BOUNDS)}
    result = mapped(tmp_path, [straight(speed)], **bed if is_rising else {"depth": 12})
    half, (height, period) = EXACT[speed][0], EXACT[speed][1 + is_rising]
    assert near(result, 300j, 150, "energy_j_m") == pytest.approx(half, rel=0.1)
    assert near(result, 300j, 150, "max_height_m") == pytest.approx(height, rel=0.15)
    assert near(result, 300j, 150, "period_s") == pytest.approx(period, rel=0.12)
    budget = result.budget
    assert budget["made_j"] == pytest.approx(2 * half * 5000, rel=0.01)
    assert budget["shore_j"] + budget["lost_j"] == pytest.approx(budget["made_j"], rel=1e-9)
    on_shore = sum(row["energy_j_m"] * row["length_m"] for row in result.stretches)
    assert on_shore == pytest.approx(budget["shore_j"]) == result.vessels[0]["energy_j"]


def test_shore_depth_turns_and_shoals_the_waves_as_a_rising_bed_does(tmp_path):
    result = mapped(tmp_path, [straight(9)], depth=12, shore_depth=2)
    assert near(result, 300j, 150, "max_height_m") == pytest.approx(EXACT[9][2][0], rel=0.15)


@pytest.mark.parametrize("stretch", [20, 300])
def test_a_shore_across_the_course_has_the_heights_of_a_gauge_there(stretch, tmp_path):
    land = [block(500, 200, 900, 800)]
    result = mapped(tmp_path, [straight(6)], land, depth=12, stretch=stretch)
    exact = SHIP.wash(6, 230, depth=12).rows[0]["max_height_m"]
    assert max(near(result, 500 + 350j, 160, "max_height_m")) == pytest.approx(exact, rel=0.2)


@pytest.mark.parametrize("speed", [6, 9, 13])
def test_inside_and_outside_a_turn(speed, tmp_path):
    def path(time):
        along = speed * time - 1600
        angle = np.clip(along / 600, -np.pi / 4, np.pi / 4)
        return 600j - 600j * np.exp(1j * angle) + (along - 600 * angle) * np.exp(1j * angle)

    time = np.arange(0, 3200 / speed, 2.0)
    arcs = [600j - 1j * r * np.exp(1j * (0.4 + np.linspace(-75, 75, 31) / r)) for r in (300, 900)]
    land = write_shapes(tmp_path / "arcs.geojson", *arcs, kind="LineString")
    result = mapped(tmp_path, [reports(time[::5], path(time[::5]))], land, depth=12)
    track, points = ts.Track(time, path(time).real, path(time).imag), [arc[15] for arc in arcs]
    exact = SHIP.wash(track=track, at=[(each.real, each.imag) for each in points], depth=12)
    found = [near(result, each, 20, "max_height_m")[0] for each in points]
    assert found == pytest.approx(exact.columns["max_height_m"], rel=0.3)


@pytest.mark.parametrize("hull", ["catamaran", "generic"])
def test_other_hulls_make_the_waves_that_wash_gives_them(hull, tmp_path):
    if hull == "catamaran":
        ship, known = (
            ts.Ship(ts.Catamaran(SHIP.vessel, 0.3), 30),
            {"hull": "{shape: wigley, length: 30, beam: 3, draft: 2, spacing: 9}"},
        )
    else:
        ship, known = ts.Ship.generic(30, 10, 4, block=0.55), {"hull": None}
    result = mapped(tmp_path, [straight(6, about="TUG,52,30,10,4")], depth=12, **known)
    correction = result.vessels[0]["correction"]
    assert correction == ("ceiling" if hull == "generic" else None)
    model = ModelChoice().corrected(correction).build(ship.vessel, 6 / (9.81 * 30) ** 0.5, 12 / 30)
    resistance = ts.wave_resistance(model, tol=1e-3) * 1025 / 2 * (6 * 30) ** 2
    assert result.budget["made_j"] == pytest.approx(5000 * resistance, rel=0.03)
    exact = ship.wash(6, 300, depth=12).rows[0]["max_height_m"]
    assert near(result, 300j, 150, "max_height_m") == pytest.approx(exact, rel=0.3)


def test_an_island_shelters_its_lee(tmp_path):
    land = [block(-5000, 300, 3000, 600), block(-3000, 150, 1000, 200), circle(-300j, 12)]
    result = mapped(tmp_path, [straight(9)], land, depth=12)
    assert near(result, 300j, 60, "energy_j_m").max() < 0.03 * EXACT[9][0]
    assert near(result, 200j, 40, "energy_j_m").max() == 0
    assert near(result, 150j, 40, "energy_j_m") == pytest.approx(EXACT[9][0], rel=0.1)
    # The islet has a lee too, but its highest wave is that on its open side.
    assert near(result, -300j, 20, "max_height_m").max() == pytest.approx(EXACT[9][1][0], rel=0.3)


def test_waves_break_on_a_bar_and_a_dry_bank_stops_them(tmp_path):
    def behind(least):
        def bar(places):
            return np.interp(places.imag, [60, 130, 170, 240], [12, least, least, 12])

        bed = write_chart(tmp_path / "bed.tif", bar, BOUNDS)
        return mapped(tmp_path, [straight(9)], bathymetry=bed, bathymetry_positive="up")

    deep, shallow, dry = map(behind, (4, 0.15, -0.5))
    assert deep.budget["broken_j"] == dry.budget["shore_j"] == 0
    assert shallow.budget["broken_j"] > shallow.budget["shore_j"] > 0
    # No more than the flux of a wave of 0.9 times the bar's depth can pass.
    assert near(shallow, 300j, 150, "max_height_m").max() < 0.9 * 0.15
    for each in shallow, dry:
        assert each.budget["shore_j"] + each.budget["lost_j"] == pytest.approx(
            each.budget["made_j"]
        )


def test_no_wave_is_higher_than_the_depth_at_the_shore_allows(tmp_path):
    result = mapped(tmp_path, [straight(9)], depth=12, shore_depth=0.2)
    assert near(result, 300j, 150, "max_height_m") == pytest.approx(0.2 * 2 * np.pi / 7, rel=0.02)


@pytest.mark.parametrize(("ribs", "share"), [(0, 1), (0.5, 0.9)])
def test_more_rays_or_shorter_steps_change_little(ribs, share, tmp_path, monkeypatch):
    """Ribs on the bed focus the rays, and then the odd stretch moves by a little over 5%."""

    def shoals(places):
        return rising(places) * (1 - ribs * np.sin(places.real / 150) ** 2)

    bed = write_chart(tmp_path / "bed.tif", shoals, BOUNDS)

    def energy(**options):
        result = mapped(tmp_path, [straight(8)], bathymetry=bed, **options)
        return near(result, 300j, 290, "energy_j_m")

    usual, more_rays = energy(), energy(rays=16)
    finer = functools.partial(tally.trip_to_shore, fineness=2.0)
    monkeypatch.setattr(tally, "trip_to_shore", finer)
    for other in more_rays, energy():
        assert 0 < np.quantile(abs(other / usual - 1), share) < 0.05


def test_rays_obey_snells_law_and_travel_at_the_group_speed(tmp_path):
    land = write_shapes(tmp_path / "land.json", block(-5000, 300, 3000, 600))
    bed = write_chart(tmp_path / "bed.tif", rising, BOUNDS, cell=10)
    sea = read_seascape(MapOptions(land=land, bathymetry=bed), Notes(""))
    frequency, angle = (each.ravel() for each in np.meshgrid([0.7, 1.2, 2.5], [0.3, 0.8, 1.3]))
    start = sea.region.place(*map(np.array, position(-1000))) - sea.corner
    places, directions = np.full(9, start), np.exp(1j * angle)
    fates, (times, depths, shoals) = np.empty(9, np.int32), np.empty((3, 9))
    trace_rays(sea.grid, 1.0, frequency, places, directions, fates, times, depths, shoals)

    waters = [Water(9.81, depth) for depth in rising(1j * np.arange(0.5, 300))]
    k, speed = (
        np.array([f(each, frequency) for each in waters])
        for f in (Water.wavenumber, Water.group_speed)
    )
    along = k[0] * np.cos(angle) / k
    assert (fates >= 0).all() and np.isinf(shoals).all()
    assert (places - start).real == pytest.approx((along / np.sqrt(1 - along**2)).sum(0), rel=0.02)
    assert times == pytest.approx((1 / (speed * np.sqrt(1 - along**2))).sum(0), rel=0.02)
    at_ends = [
        Water(9.81, depth).wavenumber(each) for depth, each in zip(depths, frequency, strict=True)
    ]
    assert directions.real * at_ends == pytest.approx(k[0] * np.cos(angle), rel=0.04)


def test_arrivals_overlap_as_gaussians_do():
    random = np.random.default_rng(1)
    groups, times = np.repeat([3, 4], 200), np.sort(random.exponential(9, (2, 200))).ravel()
    widths, weights, periods = random.uniform(1, 3, (3, 400))
    apart = (times[:, None] - times) / widths
    parts = (groups[:, None] == groups) * weights * np.exp(-(apart**2) / 2) / (widths * 2.5066)
    sums, means = overlap_arrivals(groups, times, widths, weights, periods)
    peak = parts.sum(axis=1).argmax()
    assert sums.max() == pytest.approx(parts[peak].sum(), rel=0.03)
    assert means[peak] == pytest.approx(np.average(periods, weights=parts[peak]), rel=0.02)
