"""The simulated basin against steady theory, images, a plain sum of modes and exact decay rates."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import cumulative_simpson, cumulative_trapezoid
from scipy.optimize import newton

from thinship.basin.layout import Basin, Tow, trajectory
from thinship.basin.simulate import exponents, simulate_basin
from thinship.hulls.offsets import OffsetHull
from thinship.hulls.wigley import TransomWigley, Wigley
from thinship.models.ships import Michell
from thinship.records.spectra import scaled_power
from thinship.support.errors import ThinshipError
from thinship.wake.elevation import signal

TANK_TOW = Tow(1.5, 1.42, acceleration=0.25, start=4, gauge_position=24.5, gauge_offset=-3)
LONG_TOW = Tow(1.5, 1.42, acceleration=0.1, start=30, gauge_position=130, gauge_offset=3)
OPEN_WATER = Basin(length=190, width=30, wall_distance=15, viscosity=0)
SMALL_BASIN = Basin(length=7, width=2.5, wall_distance=1, viscosity=1e-4)
SMALL_TOW = Tow(1, 1.1, acceleration=1.3, start=1.2, gauge_position=3.7, gauge_offset=-0.9)


def in_hull_lengths(record, tow):
    x = (record.time - tow.passing_time) * tow.speed / tow.hull_length
    return x, record.elevation / tow.hull_length


def mismatch(found, expected, where=slice(None)):
    return np.abs(found - expected)[where].max() / np.abs(expected).max()


@pytest.mark.parametrize(("hull", "speed"), [(Wigley(), 1.42), (TransomWigley(), 1.7)])
@pytest.mark.slow
def test_open_water_agrees_with_the_steady_signal(hull, speed):
    tow = replace(LONG_TOW, speed=speed)
    x, found = in_hull_lengths(simulate_basin(hull, OPEN_WATER, tow), tow)
    steady = signal(Michell(hull, tow.froude), x, 2)
    assert mismatch(found, steady, (x > 4) & (x < 20)) < 0.002
    # Abreast of the hull the near field shows, which the steady formula lacks.
    assert 0.001 < mismatch(found, steady, np.abs(x) < 2) < 0.005


@pytest.mark.slow
def test_one_wall_agrees_with_the_image_solution():
    tow, basin = LONG_TOW, replace(OPEN_WATER, width=19, wall_distance=4)
    x, found = in_hull_lengths(simulate_basin(Wigley(), basin, tow), tow)
    model = Michell(Wigley(), tow.froude)
    direct, image = (signal(model, x, y / tow.hull_length) for y in (3, 5))
    assert mismatch(found, direct + image, (x > 4) & (x < 20)) < 0.003
    assert mismatch(found, direct, (x > 4) & (x < 20)) > 0.2


def exact_exponent(k, viscosity, film, gravity=9.8):
    """The root of the linearised Navier–Stokes dispersion relation."""

    def residual(s):
        m = np.sqrt(k**2 + s / viscosity)
        if film:
            return s**2 + gravity * k * (1 - k / m)
        return (s + 2 * viscosity * k**2) ** 2 + gravity * k - 4 * viscosity**2 * k**3 * m

    return newton(residual, 1j * np.sqrt(gravity * k), tol=1e-11)


@pytest.mark.parametrize("film", [False, True])
@pytest.mark.parametrize("k", [1, 10, 100])
def test_decay_rates_agree_with_the_navier_stokes_roots(k, film):
    frequency = np.sqrt(9.8 * k)
    found = exponents(Basin(surface_film=film), 9.8, np.array([frequency]))[0]
    exact = exact_exponent(k, 1e-6, film)
    assert abs(found - exact) < 0.02 * abs(exact - 1j * frequency)


@pytest.mark.parametrize(("viscosity", "film"), [(1e-5, False), (1e-6, True)])
@pytest.mark.slow
def test_damping_agrees_with_steady_waves_of_complex_wavenumber(viscosity, film):
    tow, basin = LONG_TOW, replace(OPEN_WATER, viscosity=viscosity, surface_film=film)
    x, found = in_hull_lengths(simulate_basin(Wigley(), basin, tow), tow)
    kept = (x > 4) & (x < 20)
    x, found = x[kept][::3], found[kept][::3]

    # A steady wave that decays in time at a rate λ has its wavenumber shifted by iλ̄/c_g.
    step, model = 0.004, Michell(Wigley(), tow.froude)
    slope = np.arange(-8, 8, step)
    secant = np.hypot(1, slope)
    frequency = secant * tow.gravity / tow.speed
    change = exact_exponent(frequency**2 / tow.gravity, viscosity, film) - 1j * frequency
    shift = 1j * change.conj() * 2 * frequency / tow.gravity * tow.hull_length
    k = secant**2 / tow.froude**2
    sources = Wigley().centreplane_transform((k + shift) / secant, k + shift, model.submergence)
    amplitude = 2 / (np.pi * tow.froude**2) * secant**3 * sources
    ahead = (x[:, None] + 2 * slope) / secant
    waves = np.exp(-1j * (k * ahead + shift * np.abs(ahead)))
    expected = (waves @ (amplitude * step / secant**2)).real
    assert mismatch(found, expected) < 0.01
    assert mismatch(found, signal(model, x, 2)) > 0.1
    damped = signal(model, x, 2, damping=viscosity / (1.5 * 1.42), surface_film=film)
    assert mismatch(found, damped) < 0.015


def plain_mode_sum(hull, basin, tow, time, cutoff):
    """Every mode by itself on a fine time grid, for a hull of unit length."""
    stop = (basin.length - 1 - tow.start) / tow.speed + tow.speed / tow.acceleration
    velocity = np.clip(tow.acceleration * np.minimum(time, stop - time), 0, tow.speed)
    position = tow.start + cumulative_trapezoid(velocity, time, initial=0)
    gauge_y, elevation = basin.wall_distance - tow.gauge_offset, np.zeros(len(time))
    for kx in np.arange(0, cutoff, np.pi / basin.length):
        ky = np.arange(0, np.sqrt(cutoff**2 - kx**2), np.pi / basin.width)
        k = np.hypot(kx, ky)
        weight = (2 if kx else 1) * np.where(ky, 2, 1) / (basin.length * basin.width)
        weight *= np.cos(kx * tow.gauge_position) * np.cos(ky * gauge_y)
        weight *= np.cos(ky * basin.wall_distance) * np.exp(-((1.3 * k / cutoff) ** 10))
        sources = hull.centreplane_transform(
            np.full(len(k), kx or 1e-3), k + 1e-9, hull.draft / 100
        )
        flux = 2 * velocity * (sources[:, None] * np.exp(-1j * kx * position)).real
        growth = np.exp(np.outer(2 * basin.viscosity * k**2 + 1j * np.sqrt(9.8 * k), time))
        parts = flux * np.array([growth.real, growth.imag])  # SciPy 1.15 drops imaginary parts
        real, imaginary = cumulative_simpson(parts, x=time, initial=0)
        elevation += weight @ ((real + 1j * imaginary) / growth).real
    return elevation


@pytest.mark.slow
def test_start_stop_and_four_walls_agree_with_a_plain_sum_of_modes():
    hull = TransomWigley(appendage=0)
    record = simulate_basin(hull, SMALL_BASIN, SMALL_TOW, duration=10, sample_rate=100, tol=1e-4)
    moving = record.time >= 0
    expected = plain_mode_sum(hull, SMALL_BASIN, SMALL_TOW, record.time[moving], cutoff=110)
    assert mismatch(record.elevation[moving], expected) < 5e-4


@pytest.mark.slow
@pytest.mark.parametrize(
    ("hull", "basin", "tow"),
    [
        (Wigley(), Basin(), TANK_TOW),
        (TransomWigley(), Basin(9, 3, 1, viscosity=0), replace(SMALL_TOW, acceleration=10)),
    ],
)
def test_error_stays_below_tol(hull, basin, tow):
    fine = simulate_basin(hull, basin, tow, tow.passing_time + 9, sample_rate=120, tol=1e-4)
    for tol in (1e-1, 1e-2, 1e-3, 1e-4):
        record = simulate_basin(hull, basin, tow, tow.passing_time + 8.9, sample_rate=40, tol=tol)
        assert mismatch(record.elevation, np.interp(record.time, fine.time, fine.elevation)) < tol


def test_a_record_cut_short_agrees_with_a_longer_one():
    tow = replace(SMALL_TOW, speed=2.6, acceleration=3)
    short, long = (
        simulate_basin(Wigley(), Basin(12, 4, 1.5), tow, tow.passing_time + extra, sample_rate=40)
        for extra in (1, 6)
    )
    assert mismatch(short.elevation, long.elevation[: len(short.time)]) < 1e-3


def test_a_table_of_offsets_agrees_with_its_formula():
    wigley = Wigley()
    x, z = np.linspace(-0.5, 0.5, 81), np.linspace(-wigley.draft, 0, 21)
    sizes = 1, wigley.beam, wigley.draft, wigley.volume, wigley.wetted_area
    table = OffsetHull(x, z, wigley.half_breadth(x[:, None], z), *sizes)
    found, expected = (simulate_basin(hull, SMALL_BASIN, SMALL_TOW) for hull in (table, wigley))
    assert mismatch(found.elevation, expected.elevation) < 0.003


def test_the_hull_passes_the_gauge_on_time_and_stops_a_length_from_the_wall():
    position, velocity = trajectory(Basin(), TANK_TOW, np.array([-1, TANK_TOW.passing_time, 99]))
    assert position == pytest.approx([4, 24.5, 33.5])
    assert velocity == pytest.approx([0, 1.42, 0], abs=1e-12)


def test_a_default_record_gives_a_whole_spectrogram_even_after_a_short_run_up():
    tow = replace(SMALL_TOW, gauge_position=2)
    record = simulate_basin(Wigley(), SMALL_BASIN, tow)
    assert record.simulated
    assert record.time[0] < 0
    assert not record.elevation[record.time < 0].any()
    picture = scaled_power(*in_hull_lengths(record, tow), froude=tow.froude, y=tow.gauge_offset)
    assert picture.time[[0, -1]] == pytest.approx([0, 10], abs=0.05)
    assert np.array_equal(record.elevation, simulate_basin(Wigley(), SMALL_BASIN, tow).elevation)


@pytest.mark.parametrize(
    ("basin", "tow", "options", "message"),
    [
        ({"wall_distance": 12}, {}, {}, "track outside the basin"),
        ({"wall_distance": 0.05}, {}, {}, "hits a side wall"),
        ({"viscosity": -1e-6}, {}, {}, "viscosity"),
        ({"surface_film": "no"}, {}, {}, "true or false"),
        ({"length": float("nan")}, {}, {}, "length must be a finite number"),
        ({"width": 1e5}, {}, {}, "too large"),
        ({}, {"acceleration": 0}, {}, "acceleration must be greater than 0"),
        ({}, {"acceleration": 0.04}, {}, "past the gauge"),
        ({}, {"gauge_position": 36}, {}, "gauge_position of 36 m is outside"),
        ({}, {"gauge_position": 32}, {}, "must brake"),
        ({}, {"gauge_offset": 4.5}, {}, "gauge_offset of 4.5 m is outside"),
        ({}, {"gauge_offset": -8.5}, {}, "gauge_offset of -8.5 m is outside"),
        ({}, {"gauge_offset": 0}, {}, "in the hull's way"),
        ({}, {"start": 0.5}, {}, "through the end wall"),
        ({}, {"speed": 0.01}, {}, "froude"),
        ({}, {}, {"duration": 1e6}, "too large"),
        ({}, {}, {"duration": -1}, "duration"),
        ({}, {}, {"sample_rate": 5}, "would alias"),
        ({}, {}, {"sample_rate": 1e6}, "too large"),
        ({}, {}, {"tol": 0}, "tol"),
    ],
)
def test_impossible_set_ups_are_refused(basin, tow, options, message):
    with pytest.raises(ThinshipError, match=message):
        simulate_basin(Wigley(), Basin(**basin), replace(TANK_TOW, **tow), **options)
