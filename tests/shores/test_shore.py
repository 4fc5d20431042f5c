"""The job around the rays: ships and their sizes, speed limits, passages, files and refusals."""

import json
import re
import sys

import numpy as np
import pyogrio
import pytest
from cases import ROOT
from harbours import (
    MMSI,
    block,
    mapped,
    near,
    position,
    reports,
    straight,
    write_ais,
    write_chart,
    write_shapes,
)

import thinship as ts
from thinship.cli.main import main
from thinship.jobs.shore import seascape_of, shore_map
from thinship.shores.options import ShoreOptions
from thinship.shores.tally import ShoreTally, tally_traffic
from thinship.support.notices import Notes, held

pytestmark = pytest.mark.slow
HARBOUR = ROOT / "examples" / "harbour"
HOSTILE = "=1+<b>$x$"


def codes(result):
    return {each.code for each in result.warnings}


@pytest.fixture(scope="module")
def traffic(tmp_path_factory):
    """A known ferry goes out and back. Other ships send less and less of their sizes."""
    ships = [
        straight(13, -1500, about=f"{HOSTILE},60,30,3,2"),
        straight(13, 1000, -1500, when=3600, about=f"{HOSTILE},60,30,3,2"),
        straight(5, -1000, mmsi=2, about="TUG,52,30,10,"),
        straight(4, -1000, mmsi=3, about=",,,,"),
        reports(np.arange(0, 900.0, 60), np.zeros(15, complex), mmsi=4),
        reports(np.arange(0, 9000.0, 900), np.arange(10) * 900 - 4000j, mmsi=5),
        reports(np.arange(0, 100.0, 10), np.arange(10) * 50 + 450j, mmsi=6),
    ]
    options = {"depth": 12, "speed_limit": 9.5, "position": position(280j)}
    return mapped(tmp_path_factory.mktemp("shore"), ships, **options)


def test_ships_are_ranked_and_guesses_are_owned_up_to(traffic):
    ferry, tug, unknown = traffic.vessels
    assert [each["mmsi"] for each in traffic.vessels] == [MMSI, 2, 3]
    assert (ferry["hull"], ferry["estimated"], tug["estimated"]) == ("fleet", None, "draft")
    assert (tug["draft_m"], unknown["estimated"]) == (pytest.approx(4), "length, beam, draft")
    guessed = tug["energy_share"] + unknown["energy_share"]
    assert traffic.settings["shares"]["estimated_size"] == pytest.approx(guessed)
    assert [each["type"] for each in traffic.types] == ["Passenger", "Tug", "Not stated"]
    stretch = traffic.stretches[traffic.settings["position_stretch"] - 1]
    assert [stretch[f"{rank}_mmsi"] for rank in ("top", "second", "third")] == [MMSI, 2, 3]
    assert stretch["height_low_m"] < stretch["max_height_m"] < stretch["height_high_m"]


def test_ships_that_are_left_out_have_reasons(traffic):
    reasons = {each["mmsi"]: each["reason"] for each in traffic.left_out}
    assert list(reasons) == [4, 5, 6]
    assert "never under way" in reasons[4] and "ten minutes" in reasons[5] and "land" in reasons[6]
    assert traffic.settings["shares"]["on_land"] == pytest.approx(450 / 9450, rel=0.02)


def test_passages_add_up_to_their_stretch(traffic):
    stretch, passages = traffic.rows[traffic.settings["position_stretch"] - 1], traffic.passages
    assert [each["mmsi"] for each in passages] == [MMSI, 2, 3, MMSI]
    assert [each["distance_m"] for each in passages] == pytest.approx([300] * 4, rel=0.02)
    assert all(each["closest_utc"] < each["arrival_utc"] for each in passages)
    assert sum(each["energy_j_m"] for each in passages) == pytest.approx(stretch["energy_j_m"])
    assert max(each["max_height_m"] for each in passages) == stretch["max_height_m"]


def test_slowing_a_fast_ferry_to_its_hump_is_shown_to_be_worse(traffic, tmp_path):
    ferry, tug, _ = traffic.vessels
    assert ferry["limited_max_height_m"] > 1.5 * ferry["max_height_m"]
    assert tug["limited_energy_j"] == tug["energy_j"]
    assert "limit-makes-worse" in codes(traffic)
    assert traffic.settings["position_stretch"] in traffic.settings["worse_stretches"]
    slower = mapped(tmp_path, [straight(9.5, -1500)], depth=12)
    assert ferry["limited_max_height_m"] == pytest.approx(
        slower.vessels[0]["max_height_m"], rel=0.1
    )


def test_a_limit_holds_only_in_its_zone(tmp_path):
    zone = write_shapes(tmp_path / "zone.json", block(-1000, -100, 2000, 100))
    result = mapped(tmp_path, [straight(13)], depth=12, speed_limit=6, zone=zone)
    for place, share in (-2500 + 300j, 1), (800 + 300j, 1585 / 16_454):
        today, limited = (near(result, place, 99, f"{case}energy_j_m") for case in ("", "limited_"))
        assert limited.sum() / today.sum() == pytest.approx(share, rel=0.15)


def test_a_ship_over_dry_cells_keeps_the_depth_before_and_after(tmp_path):
    def bed(places):
        return np.where((abs(places.real + 1000) < 250) & (abs(places.imag) < 50), -1, 12)

    chart = write_chart(tmp_path / "bed.tif", bed, (-5000, -500, 3000, 600))
    result = mapped(tmp_path, [straight(6)], bathymetry=chart)
    assert result.settings["shares"]["aground"] == pytest.approx(0.1, abs=0.01)
    assert "tracks-aground" in codes(result)
    assert result.budget["made_j"] == pytest.approx(2 * 1585 * 5000, rel=0.02)


def test_every_file_opens_again_and_keeps_names_as_text(traffic, tmp_path):
    for suffix in "json", "csv", "geojson", "html":
        traffic.save(tmp_path / f"shore.{suffix}")
    loaded = ts.load(tmp_path / "shore.json")
    assert type(loaded) is type(traffic) and loaded.to_dict() == traffic.to_dict()
    assert len(loaded.plot().axes) == 8
    table = ts.load(tmp_path / "shore.csv").columns
    assert table["longitude"] == pytest.approx(traffic.columns["longitude"], abs=1e-6)
    layer = pyogrio.read_info(tmp_path / "shore.geojson")
    assert (layer["features"], layer["geometry_type"]) == (len(traffic.rows), "LineString")
    page = (tmp_path / "shore.html").read_text(encoding="utf-8")
    assert (
        "<b>" not in page and "&lt;b&gt;" in page and not re.search(r'(src|href)="(?!data:)', page)
    )
    assert page.index("checked against a gauge") < page.index("<img")
    for name in "vessels", "types", "left_out", "passages":
        traffic.save_table(name, path := tmp_path / f"{name}.csv")
        assert len(ts.load(path).rows) == len(getattr(traffic, name))
    assert f"'{HOSTILE}" in (tmp_path / "vessels.csv").read_text(encoding="utf-8")


def test_days_add_up_to_the_whole_and_an_overlap_is_noticed(tmp_path):
    days = [HARBOUR / "monday.csv", HARBOUR / "tuesday.csv"]
    given = {"land": HARBOUR / "land.geojson", "bathymetry": HARBOUR / "bed.asc", "rays": 2}
    options, total = ShoreOptions(ais=days, **given), ShoreTally()
    with held() as notices:
        whole, sea = ts.shore(days, **given), seascape_of(options, Notes(""))
        for day in days:
            tally_traffic(sea, ShoreOptions(ais=day, **given)).save(tmp_path / "day.npz")
            total.add(ShoreTally.read(tmp_path / "day.npz"))
        summed = shore_map(sea, Notes(""), total, options)
        assert "files-overlap" not in {each.code for each in notices}
        total.add(ShoreTally.read(tmp_path / "day.npz"))
        shore_map(sea, Notes(""), total, options)
    assert "files-overlap" in {each.code for each in notices}
    assert summed.budget == pytest.approx(whole.budget, rel=0.02)
    assert [each["mmsi"] for each in summed.vessels] == [each["mmsi"] for each in whole.vessels]
    assert whole.settings["simulated"] and len(ts.load(tmp_path / "day.npz").rows) == 2


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_ais(tmp_path / "ais.csv", straight(6, -500, 500))
    write_shapes(tmp_path / "land.json", block(-900, 300, 900, 600))
    write_shapes(tmp_path / "far.json", block(90e3, 300, 91e3, 600))
    write_shapes(tmp_path / "long.json", block(0, 300, 400e3, 600))
    write_chart(tmp_path / "far.tif", lambda _: 9, (90e3, 0, 91e3, 500))
    return lambda line: main(["shore", "--ais", "ais.csv", *line.split()])


def test_command_prints_and_writes(command, tmp_path, capsys):
    assert command("--land land.json --depth 9 --output a.csv a.geojson --types t.csv") == 0
    assert capsys.readouterr().out.startswith("These figures are predicted")
    assert command("--land land.json --depth 9 --json") == 0
    (tmp_path / "printed").write_text(printed := capsys.readouterr().out)
    assert json.loads(printed)["stretches"] == ts.load("printed").rows
    assert len(ts.load("a.csv").rows) == len(json.loads(printed)["stretches"]) == 84


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--depth 9", "needs `land`"),
        ("--land land.json", "either one `depth`"),
        ("--land land.json --depth 9 --water-level 1", "only for `bathymetry`"),
        ("--land land.json --depth 9 --zone far.json", "give the `speed_limit`"),
        ("--land land.json --depth 9 --zone far.json --speed-limit 5", "no polygon on the map"),
        ("--land far.json --depth 9", "no ship in `ais` is on the map.*--land-crs"),
        ("--land land.json --bathymetry far.tif", "has no coast to map.*--bathymetry-crs"),
        ("--land land.json --bathymetry far.tif --area 1 2 3 4", "`area` is outside"),
        ("--land long.json --depth 9", "limit is 300 km.*--area"),
        ("--land land.json --depth 9 --position 11 55", "latitude and then the longitude"),
        ("--land land.json --depth 9 --passages p.csv", "needs --position"),
        ("--land land.json --depth 9 --output land.json", "is the input"),
        ("--land land.json --depth 9 --output a.csv --types a.csv", "named twice"),
        ("--land nothing.json --depth 9", "nothing.json: cannot be read"),
    ],
)
def test_bad_input_is_named(line, words, command, capsys):
    assert command(line) == 1
    assert re.search(words, capsys.readouterr().err)


def test_missing_extra_is_named(command, capsys, monkeypatch):
    monkeypatch.delitem(sys.modules, "thinship.shores.seascape")
    monkeypatch.setitem(sys.modules, "shapely", None)
    assert command("--land land.json --depth 9") == 1
    assert "thinship[maps]" in capsys.readouterr().err


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_wild_track_gives_finite_figures_and_loses_no_energy(tmp_path):
    """Sparse reports of a boat that darts about give turns far tighter than a leg is long."""
    steps = np.random.default_rng(2).normal(0, 250, (40, 2)) @ np.array([1, 0.1j])
    ships = [reports(np.arange(40) * 60.0, steps.cumsum() - 300j, about="DART,37,9,3,1")]
    result = mapped(tmp_path, ships, hull=None, depth=4, rays=2)
    assert np.isfinite(result.columns["max_height_m"]).all() and result.budget["shore_j"] > 0
    made, reached, lost = (result.budget[f"{part}_j"] for part in ("made", "shore", "lost"))
    assert reached + lost == pytest.approx(made, rel=1e-9)


def test_each_trip_has_its_own_draft(tmp_path):
    light = straight(6, -1000, about="BARGE,70,80,10,1.2")
    laden = straight(6, -1000, when=7200, about="BARGE,70,80,10,3.5")
    *alone, both = (
        mapped(tmp_path, ships, hull=None, depth=30) for ships in ([light], [laden], [light, laden])
    )
    energies = [each.vessels[0]["energy_j"] for each in alone]
    assert energies[1] > 1.3 * energies[0] and "files-overlap" not in codes(both)
    assert both.vessels[0]["energy_j"] == pytest.approx(sum(energies), rel=0.01)


def test_a_fleet_in_feet_is_questioned(tmp_path):
    hull = "{shape: wigley, length: 98, beam: 10, draft: 6.5}"
    assert "fleet-unlike-ais" in codes(mapped(tmp_path, [straight(6, 500)], hull=hull, depth=30))
