"""Transoms that are raked, curved, uneven or barely wetted, and sterns that are none."""

import hull_files as files
import numpy as np
import pytest
from hull_files import BEAM, DRAFT, prism, shallow_stern

from thinship import (
    Michell,
    ThinshipError,
    ThinshipWarning,
    hull_from_offsets,
    read_hull,
    wave_resistance,
)

pytestmark = pytest.mark.filterwarnings("error")

STEEP_RUN = prism([0, 6, 18.5, 20, 20], [0, 1.5, 1.5, 0.5, 0])


@pytest.fixture
def read(tmp_path):
    return lambda mesh, **options: read_hull(files.write_stl(tmp_path / "a.stl", mesh), **options)


def hollow(hull):
    return (hull.ends[1] - hull.stern) * hull.length


def resistance(hull, froude=0.25):
    """At one speed, whatever the length: `froude` is that of a hull of length 1."""
    return wave_resistance(Michell(hull, froude=froude / hull.length**0.5)) * hull.length**2


def round_stern(radius):
    """A hull of half-beam 1.5, whose stern has corners of this radius."""
    turn = np.linspace(0, np.pi / 2, 25)
    x, y = 20 - radius + radius * np.sin(turn), 1.5 - radius + radius * np.cos(turn)
    return prism([0, 7, *x, 20], [0, 1.5, *y, 0])


@pytest.mark.slow
def test_uneven_transom_behind_a_steep_run_is_the_upright_one(read):
    uneven = STEEP_RUN.copy()
    x, y, z = uneven.transpose(2, 0, 1)
    x += 1e-4 * np.sin(7 * y + 5 * z) * (x == 20)
    # The run's slope of −2/3 closes the appendage after 2cYₛ/(2c·2/3 − 1) = 1.
    assert hollow(read(STEEP_RUN)) == pytest.approx(1, rel=1e-3)
    assert resistance(read(uneven), 1) == pytest.approx(resistance(read(STEEP_RUN), 1), rel=2e-3)


@pytest.mark.parametrize("rake", [0.1, -0.1, 0.5])
def test_raked_transom_behind_a_steep_run_is_found(read, rake):
    raked = STEEP_RUN.copy()
    x, _, z = raked.transpose(2, 0, 1)
    x += rake * z * (x > 18)
    assert hollow(read(raked)) == pytest.approx(1, rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("waterline", [-0.003, 0, 0.005])
def test_shallow_transom_is_found_with_rake_and_camber_and_with_no_face(read, waterline):
    flat = read(shallow_stern(0, 0), waterline=waterline)
    closed, left_open = (read(shallow_stern(closed=it), waterline=waterline) for it in (1, 0))
    assert [hollow(closed), hollow(left_open)] == pytest.approx([hollow(flat)] * 2, rel=0.1)
    assert resistance(left_open) == pytest.approx(resistance(closed), rel=0.03)


def test_rudder_astern_of_a_shallow_transom_does_not_hide_it(read):
    rudder = files.ellipsoid([0.53, 0, -0.03], [0.02, 0.002, 0.015])
    bare, steered = (
        read(np.concatenate([shallow_stern(), part]), waterline=-0.002)
        for part in (rudder[:0], rudder)
    )
    assert steered.ends[1] == pytest.approx(bare.ends[1], rel=0.02)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*between round and square")
def test_resistance_is_smooth_as_the_transom_goes_under(read):
    hulls = [read(shallow_stern(), waterline=z, bow="-x") for z in np.arange(-14, 8) / 2000]
    assert hollow(hulls[0]) == 0
    assert hollow(hulls[-1]) > 0.2
    steps = np.diff(np.log([resistance(hull) for hull in hulls]))
    assert np.abs(steps).max() < 0.03  # as large as while it is dry
    assert np.abs(np.diff(steps[5:])).max() < 0.02  # the slope turns once, as the hollow opens


def test_small_fillets_make_a_transom_and_a_semicircle_does_not(read):
    assert hollow(read(round_stern(0.05))) > 4
    assert hollow(read(round_stern(1.5), bow="-x")) == 0


def test_stern_between_the_two_is_a_doubt_that_the_user_can_settle(read):
    with pytest.warns(ThinshipWarning, match="--transom or --no-transom") as caught:
        hull = read(round_stern(1.1), bow="-x")
    assert [text in str(caught[0].message) for text in hull.warnings] == [True]
    assert hollow(read(round_stern(1.1), transom=True)) > 0.5
    assert hollow(read(round_stern(1.1), transom=False, bow="-x")) == 0


def test_declared_transom_may_lean_further(read):
    mesh = files.transom_hull(rake=2)
    assert hollow(read(mesh, bow="-x")) == 0
    assert hollow(read(mesh, bow="-x", transom=True)) == pytest.approx(3 * BEAM, rel=0.05)


def test_denied_transom_is_a_wetted_wall_like_a_blunt_bow(read):
    x, z, y = files.offsets(files.transom_wigley)
    denied = hull_from_offsets(x, z, y, bow="-x", transom=False)
    with pytest.warns(ThinshipWarning, match="too full"):
        astern = hull_from_offsets(x, z, y, bow="+x")
    assert resistance(denied) == pytest.approx(resistance(astern), rel=1e-6)
    meshed, dry = (read(files.transom_hull(), bow="-x", transom=it) for it in (False, None))
    assert meshed.wetted_area - dry.wetted_area == pytest.approx(2 / 3 * BEAM * DRAFT, rel=0.01)


def test_declaring_a_transom_that_is_not_there_is_pointed_out():
    with pytest.warns(ThinshipWarning, match="no blunt stern is wetted"):
        assert hull_from_offsets(*files.offsets(), transom=True).ends == (-0.5, 0.5)
    with pytest.raises(ThinshipError, match=r"(?i)transom must be true or false"):
        hull_from_offsets(*files.offsets(), transom="no")
