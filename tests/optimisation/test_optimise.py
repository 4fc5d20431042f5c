"""The search for a better hull, against the other jobs and against the files that it writes."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import trimesh
from cases import ROOT

import thinship as ts
from thinship.cli.main import main
from thinship.hulls.drawing import HullDrawing, stl_bytes
from thinship.hulls.lines import Lines
from thinship.jobs import optimise
from thinship.jobs.options import OptimiseOptions
from thinship.models.base import Forces
from thinship.optimisation.designs import DesignSpace
from thinship.optimisation.objective import Candidate
from thinship.optimisation.search import HullSearch

pytestmark = pytest.mark.filterwarnings("ignore::thinship.ThinshipWarning")
LAUNCH = ROOT / "examples" / "launch.csv"
WIGLEY = ts.Ship(ts.Wigley(0.1, 0.0625), 30)
TWIN = ts.Ship(ts.Catamaran(ts.Wigley(0.07, 0.05), 0.35), 30)
QUICK = {"resolution": "coarse", "fixed": True}


def search_for(ship, **options):
    setting, chosen = ship._prepared(OptimiseOptions, **options)
    space = DesignSpace(setting, *chosen.freedoms(), "m")
    return HullSearch(space, optimise._objective(setting, chosen))


def power(ship, **options):
    return np.array(ship.resistance(**options).columns["effective_power_w"])


def hydrostatics(ship):
    """The volume, its centre's x and z, the beam and the inertia, by sums on a grid of our own."""
    hull = ship.vessel
    x, z = np.linspace(hull.ends[0], hull.stern, 401), np.linspace(-hull.draft, 0, 111)
    y = ship.length * hull.half_breadth(x[:, None], z)
    volume, along, down = (
        2 * np.trapezoid(np.trapezoid(y * arm, z), x) for arm in (1, x[:, None], z / hull.draft)
    )
    inertia = ship.length * np.trapezoid(y[:, -1] ** 3, x)
    return volume * ship.length**2, along / volume, down / volume, 2 * y.max(), inertia


def check_kept(old, new):
    (volume, along, down, beam, inertia), found = hydrostatics(old), hydrostatics(new)
    assert (found[0], found[3]) == pytest.approx((volume, beam), rel=2e-3)
    assert found[1:3] == pytest.approx((along, down), abs=5e-4)
    assert found[4] > 0.9995 * inertia


@pytest.fixture
def panels(monkeypatch):
    """Set a stand-in for the panel method: a function of the ship and its thin-ship forces."""
    real = Candidate.forces

    def use(judge):
        def forces(ship, speed):
            thin = real(replace(ship, model=type(ship.model)()), speed)
            return judge(ship, thin) if ship.model.is_costly else thin

        monkeypatch.setattr(Candidate, "forces", forces)
        monkeypatch.setattr(Candidate, "solved", lambda *_: None)

    return use


@pytest.mark.parametrize(
    ("ship", "options"),
    [(WIGLEY, {}), (WIGLEY, {"depth": 6}), (TWIN, {"form_factor": "auto"})],
    ids=["deep", "shallow", "catamaran"],
)
def test_the_search_minimises_the_weighted_power_of_resistance(ship, options):
    search = search_for(ship, speed=[9, 5], weights=[1, 3], **options)
    expected = power(ship, speed=[5, 9], **options) @ [0.75, 0.25]
    assert np.exp(search.merit(search.space.original)) == pytest.approx(expected, rel=2e-3)


@pytest.mark.slow
def test_wigley_hull_gains_by_the_panel_method_and_stays_convex(tmp_path):
    result = WIGLEY.optimise(froude=0.3, **QUICK)
    result.save(tmp_path / "new.csv")
    new = ts.Ship.read(tmp_path / "new.csv")
    check_kept(WIGLEY, new)
    for key, model in ("gain_pct", {}), ("panel_gain_pct", {"model": "panel", **QUICK}):
        (ratio,) = power(new, froude=0.3, **model) / power(WIGLEY, froude=0.3, **model)
        assert result.settings[key] == pytest.approx(100 * (1 - ratio), abs=0.05)
        assert ratio < 0.85
    hull = new.vessel
    assert max(np.diff(hull.offsets, 2, axis).max() for axis in (0, 1)) < 1e-6
    change = hull.offsets[1:-1, 1:] / WIGLEY.vessel.half_breadth(
        hull.stations[1:-1, None], hull.levels[1:]
    )
    assert 0.05 < abs(change - 1).max() < 0.2001


@pytest.mark.slow
def test_command_keeps_the_unit_the_bow_and_the_deck(tmp_path, capsys, panels):
    panels(lambda _, thin: thin)
    feet = HullDrawing.of(ts.read_hull(LAUNCH)).stretched(40, 40, 40)
    (source := tmp_path / "feet.csv").write_text(feet.table("+x", "ft"))
    old = ts.Ship.read(source)
    for suffix in "stl", "csv":
        files = ["--output", f"{tmp_path}/new.{suffix}", "--plot", f"{tmp_path}/new.png"]
        assert main(["optimise", str(source), "--speed", "10kn", "--json", *files]) == 0
        new, printed = ts.Ship.read(tmp_path / f"new.{suffix}"), capsys.readouterr().out
        assert (new.vessel.unit, new.vessel.bow) == ("ft", "+x")
        assert new.length == pytest.approx(40 * 0.3048)
        check_kept(old, new)
    before, after = (np.loadtxt(each, delimiter=",", skiprows=1) for each in (source, files[1]))
    assert after[:, -1] == pytest.approx(before[:, -1]) and after != pytest.approx(before, rel=0.05)
    assert after[:, 1:].max() < 1.002 * before[:, 1:].max()

    (tmp_path / "printed.json").write_text(printed)
    loaded = ts.load(tmp_path / "printed.json")
    assert type(loaded) is optimise.Optimisation and loaded.to_dict() == json.loads(printed)
    assert len(loaded.plot().axes) == 1 and len(loaded.to_pandas()) == 41
    with pytest.raises(ts.ThinshipError, match="does not keep the hull"):
        loaded.save(tmp_path / "again.csv")


@pytest.mark.slow
def test_spacing_is_the_best_on_its_curve_and_the_stl_has_both_hulls(tmp_path, panels):
    panels(lambda _, thin: thin)
    result = TWIN.optimise(froude=0.35, vary="spacing=4:12")
    curve = {row["spacing_m"]: row["power_w"] for row in result.settings["range_curve"]}
    for spacing in list(curve)[::20]:
        ship = ts.Ship(replace(TWIN.vessel, spacing=spacing / 30), 30)
        assert [curve[spacing]] == pytest.approx(power(ship, froude=0.35))
    assert power(result.ship, froude=0.35) < 1.0001 * min(curve.values())
    result.save(tmp_path / "twin.stl")
    new = ts.Ship.read(tmp_path / "twin.stl").vessel
    expected = TWIN.vessel.volume, result.ship.vessel.spacing
    assert (new.volume, new.spacing) == pytest.approx(expected, rel=1e-3)


@pytest.mark.slow
def test_dimensions_keep_their_ranges_the_displacement_and_the_inertia(panels):
    panels(lambda _, thin: thin)
    new = WIGLEY.optimise(froude=0.5, vary="length=28:35 beam=2:3.5 draft=1.6:2.2").ship
    (volume, *_, inertia), found = hydrostatics(WIGLEY), hydrostatics(new)
    # At the hump, a hull is best as long and as narrow as it may be.
    assert new.length == pytest.approx(35) and 1.599 < new.vessel.draft * 35 < 2.201
    assert found[0] == pytest.approx(volume, rel=2e-3) and found[4] > 0.999 * inertia


@pytest.mark.slow
def test_wash_limit_costs_power_and_the_least_wash_is_lower_still():
    def found(**options):
        search = search_for(WIGLEY, froude=0.35, distance=60, **options)
        setting = search.space.setting_of(search.best())
        ship = ts.Ship(setting.vessel, setting.length)
        height = ship.wash(froude=0.35, distance=60).rows[0]["max_height_m"]
        return power(ship, froude=0.35)[0], height

    (least_power, highest), (most_power, lowest) = found(), found(minimise="wash")
    limit = (lowest + highest) / 2
    between, height = found(limit=limit)
    assert lowest < 0.97 * limit < height <= limit and least_power < between < most_power


@pytest.mark.slow
def test_bounds_that_the_hull_breaks_are_met_even_at_a_loss_or_else_named(panels):
    panels(lambda _, thin: thin)
    result = WIGLEY.optimise(froude=0.5, vary="beam=4:5")
    assert result.settings["check"] == "no gain" and result.settings["gain_pct"] < 0
    assert result.ship.vessel.beam * result.ship.length == pytest.approx(4)
    with pytest.raises(ts.ThinshipError, match=r"beam=3:4 keeps the wash .* `limit` of 0.05 m"):
        WIGLEY.optimise(froude=0.5, vary="beam=3:4", distance=60, limit=0.05)


@cache
def best_of_launch():
    return search_for(ts.Ship.read(LAUNCH), speed=5).best()


def refuse(*_):
    raise ts.ThinshipError("too many panels")


def dislike_wide_transoms(ship, thin):
    """The drag is 50% higher if the transom has grown by over 7%, and the full step adds 20%."""
    return Forces(thin.waves * (1.5 if ship.vessel.half_breadth(0.5, 0) > 0.061 else 1))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("judge", "check", "step", "codes"),
    [
        (dislike_wide_transoms, "confirmed", 0.25, set()),
        (lambda _, thin: Forces(1e-7 / thin.waves), "no better hull", 0, {"no-better-hull"}),
        (refuse, "not possible", 1, {"unchecked-hull"}),
    ],
)
def test_check_shortens_the_step_or_says_why_not(panels, monkeypatch, judge, check, step, codes):
    panels(judge)
    best, ship = best_of_launch(), ts.Ship.read(LAUNCH)
    monkeypatch.setattr(HullSearch, "best", lambda _: best)
    result = ship.optimise(5)
    assert (result.settings["check"], result.settings["step"]) == (check, step)
    assert {each.code for each in result.warnings} - {"note"} == codes
    assert (power(result.ship, speed=5) < power(ship, speed=5)) == bool(step)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"vary": "length=36:40 beam=3.5:4"}, "length=36:40 beam=3.5:4 can keep the displacement"),
        ({"vary": "beam=2:2.5"}, "beam=2:2.5 can keep the waterplane's transverse inertia"),
        ({"vary": "draft=2.5:3", "depth": 2.4}, "float in this `depth`"),
        ({"vary": "length=34:28"}, "length=34:28; give length=LOW:HIGH"),
        ({"vary": "length=100:120"}, "the hull's length is 30 m"),
        ({"vary": "spacing=5:9"}, "there is one hull"),
        ({"vary": "shape=90%"}, "from 1% to 50%"),
        ({"vary": ["shape", "shape=10%"]}, "twice"),
        ({"vary": "colour"}, "not 'colour'"),
        ({"minimise": "wash"}, "needs its `distance`"),
        ({"weights": [1, 2]}, "one for each speed"),
        ({"model": "panel"}, "too slow for a search"),
    ],
)
def test_bad_bounds_are_named(options, words):
    with pytest.raises(ts.ThinshipError, match=words):
        WIGLEY.optimise(6, **options)


def test_stl_is_closed_where_the_two_sides_touch(tmp_path):
    x, z = np.linspace(-0.5, 0.5, 71), np.linspace(-0.06, 0, 25)
    y = ts.Wigley(0.1, 0.06).half_breadth(x[:, None], z)
    y[30, :5] = 0
    hull = ts.hull_from_offsets(x, z, y, bow="-x")
    (tmp_path / "hull.stl").write_bytes(stl_bytes(HullDrawing.of(hull), hull, 1, "-x", "m"))
    mesh = trimesh.load(tmp_path / "hull.stl")
    assert mesh.is_volume and mesh.volume == pytest.approx(Lines(x, z, y).volume(), rel=1e-4)


@pytest.mark.slow
def test_mesh_keeps_its_sheer_and_its_overhang(tmp_path):
    """A half ellipsoid's cap is cut off by a sloping deck, above its widest waterline."""
    source = trimesh.creation.icosphere(4).apply_scale([10, 1.5, 2])
    source.vertices[:, 2] = np.minimum(source.vertices[:, 2], 0.5 + 0.03 * source.vertices[:, 0])
    source.apply_translation([0, 0, 0.8]).export(tmp_path / "old.stl")
    hull = ts.read_hull(tmp_path / "old.stl", waterline=0, bow="-x", transom=False, up="+z")
    drawing = HullDrawing.of(hull).stretched(*[hull.length] * 3)
    (tmp_path / "new.stl").write_bytes(stl_bytes(drawing, hull, hull.length, "-x", "m"))
    new = trimesh.load(tmp_path / "new.stl")
    assert new.is_volume and new.volume == pytest.approx(source.volume, rel=5e-3)
    assert new.bounds == pytest.approx(source.bounds, abs=0.01)


@pytest.mark.slow
def test_a_limit_holds_for_wash_when_the_ranges_cross_the_onset_of_the_ceiling():
    beamy, site = ts.Ship(ts.Wigley(5.5 / 30, 2 / 30), 30), {"speed": 6, "distance": 60}
    result = beamy.optimise(**site, limit=0.55, vary="length=30:36", **QUICK)
    height = result.ship.wash(**site).rows[0]["max_height_m"]
    assert result.ship.length > 33 and height <= 0.55
    assert result.settings["gains"][0]["wash_after_m"] == pytest.approx(height, rel=0.01)
    assert any("every hull's wash is linear" in note for note in result.settings["notes"])


@pytest.mark.slow
def test_the_check_of_a_wash_obeys_the_users_ceiling():
    how = {"froude": 0.35, "distance": 60, "correction": "ceiling", **QUICK}
    gains = WIGLEY.optimise(vary="length=30:33", **how).settings["gains"]
    expected = WIGLEY.wash(model="panel", **how).rows[0]["max_height_m"]
    assert gains[1]["wash_before_m"] == pytest.approx(expected, rel=1e-3)
