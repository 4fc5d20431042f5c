"""The pieces of the panel method, each against a closed form or a plain sum."""

import math

import hull_files as files
import numpy as np
import pytest

import thinship as ts
from thinship.flow.body import Attitude, Body, TransomFlow
from thinship.flow.grid import Spacing, lay_out
from thinship.flow.panels import Panels, mirrors
from thinship.hulls.lines import skin_of
from thinship.water.dispersion import Water

ALONE = np.array([[1.0, 1.0, 0.0]])
QUADRILATERAL = np.array([[0, 0, 0], [1, 0.1, 0.2], [1.2, 0.7, 0.24], [0.1, 0.5, 0.02]])


def body_of(hull, sinkage=0.0, trim=0.0, offset=0.0):
    return Body.of(skin_of(hull).continued()[0], Attitude(sinkage, trim), offset)


@pytest.mark.parametrize(
    "point", [(0.5, 0.3, 0.3), (0.5, 0.3, -0.1), (2, 1, 0.4), (4, 2, 1), (-1, -4, 2)]
)
def test_a_panels_velocity_is_the_sum_of_its_point_sources(point):
    a, b, c, d = QUADRILATERAL
    u, v = (each.reshape(-1, 1) for each in np.meshgrid(*2 * [(np.arange(200) + 0.5) / 200]))
    along, across = (b - a) * (1 - v) + (c - d) * v, (d - a) * (1 - u) + (c - b) * u
    apart = point - (a + (d - a) * v + along * u)
    sources = np.linalg.norm(np.cross(along, across), axis=1) / 200**2 / (4 * np.pi)
    expected = sources / np.linalg.norm(apart, axis=1) ** 3 @ apart
    found = Panels(QUADRILATERAL[None]).velocities(np.array([point], float), ALONE)[0, :, 0]
    assert np.linalg.norm(found - expected) < 1e-3 * np.linalg.norm(expected)


def test_the_flow_past_a_sphere_is_half_as_fast_again_at_its_equator():
    along, around = np.linspace(0, np.pi, 25)[:, None], np.linspace(0, np.pi / 2, 13)
    ring = np.sin(along)
    quarter = np.broadcast_arrays(-np.cos(along), ring * np.cos(around), -ring * np.sin(around))
    panels = Panels.between(np.stack(quarter, axis=2))
    velocities = panels.velocities(panels.centres, mirrors(math.inf, in_surface=True))
    normal = np.einsum("pa,pas->ps", panels.normals, velocities)
    flow = velocities @ np.linalg.solve(normal, -panels.normals[:, 0]) + np.array([1, 0, 0])
    exact = 1.5 * np.sqrt(1 - panels.normals[:, 0] ** 2)
    assert np.linalg.norm(flow, axis=1) == pytest.approx(exact, abs=0.02)


@pytest.mark.parametrize("in_surface", [False, True])
def test_no_water_goes_through_the_bed_or_the_centreplane(in_surface):
    panel, images = Panels(QUADRILATERAL[None] / 20 + [0, 0.02, -0.04]), mirrors(0.07, in_surface)
    bed, centre = panel.velocities(np.array([[0.1, 0.05, -0.07], [0.1, 0, -0.02]]), images)[:, :, 0]
    assert abs(bed[2]) < 1e-5 * abs(bed[0])
    assert abs(centre[1]) < 1e-5 * abs(centre[0])


def test_a_cut_hull_has_the_buoyancy_of_its_waterplane():
    hull = ts.Wigley(files.BEAM, files.DRAFT)
    at_rest, sunk = body_of(hull), body_of(hull, 0.01, 0.01)
    assert at_rest.buoyancy == pytest.approx([files.WIGLEY_VOLUME, 0], rel=1e-3, abs=1e-9)
    waterplane = files.BEAM * np.array([2 / 3, 1 / 30])
    assert np.diag(at_rest.stiffness) == pytest.approx(waterplane, rel=1e-3)
    assert sunk.buoyancy - at_rest.buoyancy == pytest.approx(0.01 * waterplane, rel=0.01)


@pytest.mark.parametrize("offset", [0, 0.2])
def test_the_panels_close_the_hull_and_face_the_water(offset):
    body = body_of(ts.Wigley(files.BEAM, files.DRAFT), offset=offset)
    panels = body.panels(np.linspace(-0.5, 0.5, 41), 12)
    sides = 2 / body.count
    assert sides * panels.areas.sum() == pytest.approx(files.WIGLEY_AREA, rel=2e-3)
    volume = sides * panels.vector_areas[:, 1] @ (panels.centres[:, 1] - offset)
    assert volume == pytest.approx(files.WIGLEY_VOLUME, rel=5e-3)


def test_the_grid_covers_the_water_and_differentiates_along_a_flow():
    bodies = [body_of(ts.TransomWigley()), body_of(ts.Wigley(), offset=0.25)]
    patches = lay_out(bodies, Spacing(Water.around(0.4), 0.7))
    areas = [np.trapezoid(patch.y[:, -1] - patch.y[:, 0], patch.x) for patch in patches]
    whole = np.trapezoid(patches[0].y[:, -1], patches[0].x)
    assert whole - sum(areas) == pytest.approx(0.1 * (5 / 12 + 2 / 3), rel=0.02)
    x, y, _ = patches[0].points.reshape(-1, 3).T
    matrix, _ = patches[0].convection(np.tile([1, 0.2, 0], (len(x), 1)))
    inside = (abs(x) < 0.4) & (y > 0.4) & (y < 0.6)
    exact = 6 * np.cos(6 * x) + 0.4 * y
    assert (matrix @ (np.sin(6 * x) + y**2))[inside] == pytest.approx(exact[inside], abs=0.02)


def test_a_transom_drains_with_no_jump_until_it_lacks_its_hydrostatic_force():
    body, x, y = body_of(ts.TransomWigley(0.1, 0.03)), np.linspace(0.5, 1, 30), np.array([0.01])
    transoms = [TransomFlow(body, 1 / froude**2) for froude in np.linspace(0.05, 0.6, 111)]
    missing = np.array([each.drag / each.gravity for each in transoms])
    # 2 ∫ (−z) B (1 − z²/T²) dz is the whole of it.
    assert missing[-1] == pytest.approx(0.1 * 0.03**2 / 2, rel=2e-3)
    assert missing[0] < 0.01 * missing[-1]
    assert -1e-15 < np.diff(missing).min() <= np.diff(missing).max() < 0.03 * missing[-1]
    wet, dry = (each.dead_water(x, y)[:, 0] for each in (transoms[0], transoms[-1]))
    assert wet[0] == pytest.approx(0.03 * math.sqrt(0.8), rel=0.01)
    assert wet[-1] == 0
    assert not dry.any()
