"""Shapes and notations that are sound, but look like mistakes; and the reverse."""

from contextlib import nullcontext
from pathlib import Path

import hull_files as files
import numpy as np
import pytest
from hull_files import grid_rows, point_rows

from thinship import ThinshipError, ThinshipWarning, read_hull

pytestmark = pytest.mark.filterwarnings("error")

DATA = Path(__file__).parents[1] / "data" / "hulls"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "options", "volume", "warning"),
    [
        ("zdown", {"up": "-z"}, 5.563, None),
        ("jet_pockets", {}, 9.391, "has tunnels"),
        ("yacht_bilge", {}, 3.848, "has tunnels"),
        ("swath_tandem", {}, 73.35, "tandem struts"),
        ("overlapping_blades", {}, 5.566, None),
    ],
)
def test_invented_mesh_has_the_volume_of_its_solid(name, options, volume, warning):
    with pytest.warns(ThinshipWarning, match=warning) if warning else nullcontext():
        vessel = read_hull(DATA / f"{name}.stl.gz", **options)
    assert vessel.volume * vessel.length**3 == pytest.approx(volume, rel=3e-4)


def test_hull_with_z_down_is_doubted_as_a_mesh_and_as_a_table(tmp_path):
    x, z = np.linspace(-0.5, 0.5, 11)[:, None], np.linspace(-1, 0.5, 7) * files.DRAFT
    rows = grid_rows(x.ravel(), -z, files.wigley(x, np.minimum(z, 0)))
    for path in DATA / "zdown.stl.gz", files.write_rows(tmp_path / "a.csv", rows):
        with pytest.warns(ThinshipWarning, match="upside down.*--up -z"):
            read_hull(path)


def test_deckhouse_does_not_make_a_barge_look_upside_down(tmp_path):
    barge = files.prism([0, 10, 20], [0, 1, 1], (-1, 0.3))
    house = files.prism([12, 15, 18], [0.5, 0.5, 0.5], (0.3, 3))
    path = files.write_stl(tmp_path / "a.stl", np.concatenate([barge, house]))
    assert not read_hull(path).warnings


X, Z = np.array([0, 8, 16, 24, 32.0]), np.array([-1.5, -1, -0.5, 0])
Y = np.outer([0, 1, 1.5, 1.25, 0.75], [0.25, 0.5, 0.75, 1])
VOLUME = 2 * np.trapezoid(np.trapezoid(Y, Z), X)
NOTES = [["Deepest waterline", 1.8, "m"], ["Step", 0.1, "m"], ["Density", 1.025]]


def eighths(feet):
    whole, half = divmod(round(abs(feet) * 192), 2)
    return f"{'-' * int(feet < 0)}{whole // 96}-{whole // 8 % 12}-{whole % 8}{'+' * half}"


def beside(rows, gap, on_left=False):
    notes = [[*note, "", "", ""][:3] for note in NOTES + [[]] * len(rows)]
    pairs = zip(rows, notes, strict=False)
    return [[*note, *gap, *row] if on_left else [*row, *gap, *note] for row, note in pairs]


GRID, POINTS = grid_rows(X, Z, Y), point_rows(X, Z, Y)
IN_EIGHTHS = [[eighths(cell) for cell in row] for row in GRID[1:]]
TABLES = {
    "eighths": [["station", *(f"WL {eighths(z)}" for z in Z)], *IN_EIGHTHS],
    "eighths under inches": [["station", *(f'WL {12 * z:g}"' for z in Z)], *IN_EIGHTHS],
    "eighths as points": [POINTS[0], *([eighths(cell) for cell in row] for row in POINTS[1:])],
    "bracketed heights": [["x", "(1.50)", "(1.00)", "(0.50)", 0], *GRID[1:]],
    "bracketed points": [POINTS[0], *([x, y, f"({-z})" if z else 0] for x, y, z in POINTS[1:])],
    "notes beside a grid": beside(GRID, [""]),
    "notes beside points": beside(POINTS, [""]),
    "notes against points": beside(POINTS, []),
    "notes before points": beside(POINTS, [""], on_left=True),
}


@pytest.mark.parametrize("name", TABLES)
def test_notation_of_a_table_changes_nothing(tmp_path, name):
    hull = read_hull(files.write_rows(tmp_path / "a.csv", TABLES[name]))
    assert (hull.length, hull.volume * 32**3) == pytest.approx((32, VOLUME))
    assert hull.unit == ("ft" if "eighths" in name else "m")


def test_sixteenths_count_and_nine_eighths_are_a_typo(tmp_path):
    rows = [list(row) for row in TABLES["eighths"]]
    rows[3][-1] = "1-6-1-"
    hull = read_hull(files.write_rows(tmp_path / "a.csv", rows))
    assert hull.beam * hull.length == pytest.approx(2 * (1.5 + 1 / 192))
    rows[3][-1] = "1-6-9"
    with pytest.raises(ThinshipError, match="line 4, column 5: 1-6-9 has over"):
        read_hull(files.write_rows(tmp_path / "a.csv", rows))


def test_first_station_is_not_taken_for_headings_that_were_not_understood(tmp_path):
    rows = [["station", "A", "B", "C", "D"], *GRID[2:]]
    with pytest.raises(ThinshipError, match="head the columns"):
        read_hull(files.write_rows(tmp_path / "a.csv", rows))
