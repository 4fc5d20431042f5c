"""Tables of offsets in every layout, against the arrays and the formulas that they came from."""

from pathlib import Path

import hull_files as files
import numpy as np
import openpyxl
import pytest
from hull_files import grid_rows, point_rows, transom_wigley, wigley

from thinship import Michell, ThinshipError, ThinshipWarning, read_hull, wave_resistance
from thinship.hulls.read import hull_from_offsets

# Most of these tables end at their waterline without saying so. test_guesses.py has that warning.
pytestmark = pytest.mark.filterwarnings("error", "ignore:.*the top level")

# A 24 m hull with a transom, its bow at x = 0 and its keel at z = 0.
_x, _z, _y = files.offsets(transom_wigley, 11, 6)
X, Z, Y = 24 * (_x + 0.5), 24 * (_z - _z[0]), 24 * _y
SIZES = {"length": 24, "beam": 2.4, "draft": 1.5}
NUMBERS = ["FP", *range(1, 10), "AP"]
GRID, POINTS = grid_rows(X, Z, Y), point_rows(X, Z, Y)
WITH_FREEBOARD = (
    X,
    np.append(Z, [1.875, 2.25]),
    np.column_stack([Y, 1.1 * Y[:, -1], 1.2 * Y[:, -1]]),
)


@pytest.fixture
def read(tmp_path):
    def read_rows(rows, delimiter=",", **options):
        return read_hull(files.write_rows(tmp_path / "hull.csv", rows, delimiter), **options)

    return read_rows


def assert_is_the_hull(hull):
    wanted = hull_from_offsets(X, Z, Y)
    for name in "length", "volume", "wetted_area", "stations", "levels", "offsets":
        assert getattr(hull, name) == pytest.approx(getattr(wanted, name), abs=1e-8)


def edited(rows, row, column, cell):
    rows = [list(cells) for cells in rows]
    rows[row][column] = cell
    return rows


def fractions():
    """The Series 60 layout: fractions of each waterline's maximum, and a row of those."""
    _, z, y = WITH_FREEBOARD
    header = ["station", "tan_line", *(f"wl_{v / 1.5:.2f}" for v in z[1:]), "area_fraction"]
    shares = np.tile(Y[:, -1:] / 1.2, len(z))
    body = [[name, *row, 0.5] for name, row in zip(NUMBERS, shares, strict=True)]
    return [header, *body, ["max_half_beam", *np.minimum(y.max(axis=0) / 1.2, 1)]]


def test_41_by_21_table_gives_the_converged_resistance_within_1_percent(tmp_path):
    hull = read_hull(files.write_wigley_table(tmp_path / "wigley.csv"))
    assert hull.offsets.shape == (41, 21)
    assert (hull.volume, hull.wetted_area) == pytest.approx(
        (files.WIGLEY_VOLUME, files.WIGLEY_AREA), 2e-3
    )
    for froude, wanted in files.WIGLEY_RESISTANCE.items():
        found = wave_resistance(Michell(hull, froude=froude, submergence=0))
        assert 1e3 * found / files.WIGLEY_AREA == pytest.approx(wanted, rel=0.01)


LAYOUTS = {
    "grid": (GRID, {}),
    "blank corner": (grid_rows(X, Z, Y, None), {}),
    "zero corner": (grid_rows(X, Z, Y, 0), {}),
    "no corner": ([Z, *GRID[1:]], {"delimiter": " "}),
    "indented": ([[None, *row] for row in GRID], {}),
    "titles": ([["Launch no. 7"], ["L", 24, "B", 2.4], [], *GRID, ["Drawn in 1963"]], {}),
    "commented header": ([["# x", *Z], *GRID[1:]], {"delimiter": " "}),
    "x last": ([row[::-1] for row in grid_rows(X, [f"WL {v:g}" for v in Z], Y)], {}),
    "z from the waterline": (grid_rows(X, Z - 1.5, Y), {}),
    "z down": (grid_rows(X, 1.5 - Z, Y), {"up": "-z"}),
    "both falling": (grid_rows(X[::-1], Z[::-1], Y[::-1, ::-1]), {}),
    "bow at +x": (grid_rows(-X, Z, Y), {}),
    "negative side": (grid_rows(X, Z, -Y), {}),
    "freeboard": (grid_rows(*WITH_FREEBOARD), {"waterline": 1.5}),
    "design waterline": (edited(grid_rows(*WITH_FREEBOARD), 0, 6, "DWL 1.5"), {}),
    "worded heights": (grid_rows(X, ["Baseline", *(f"z = {v:g} m" for v in Z[1:])], Y), {}),
    "blanks for zeros": (grid_rows(X, Z, np.where(Y > 0, Y, None)), {}),
    "dashes for zeros": (grid_rows(X, Z, np.where(Y > 0, Y.astype(object), "-")), {}),
    "station and x": ([[n, *row] for n, row in zip(["Station", *NUMBERS], GRID, strict=True)], {}),
    "station numbers": (grid_rows(NUMBERS, Z, Y, "Station"), {"length": 24}),
    "numbered from aft": (grid_rows(["FP", *range(9, 0, -1), "A.P."], Z, Y, None), {"length": 24}),
    "numbered waterlines": (grid_rows(X, [f"WL{n}" for n in range(6)], Y), {"draft": 1.5}),
    "row of maxima": ([*GRID, ["max", *Y.max(axis=0)], ["Area", *Y.sum(axis=0)]], {}),
    "fractions": (fractions(), SIZES),
    "unit cube": (grid_rows(X / 24, Z / 1.5, Y / 1.2), SIZES),
    "transposed": (grid_rows(Z, X, Y.T, "z\\x"), {}),
    "transposed, labelled": (grid_rows(Z, NUMBERS, Y.T, None), {"length": 24}),
    "transposed, bare": (grid_rows(Z, X, Y.T, None), {"layout": "transposed"}),
    "Michlet": (Y, {"length": 24, "draft": 1.5, "layout": "michlet"}),
    "Michlet, rescaled": (7 * Y, {**SIZES, "layout": "michlet"}),
    "points": (POINTS, {}),
    "points, bare": (POINTS[1:], {"delimiter": " "}),
    "points, under counts": ([[11], [6], *POINTS[1:]], {"delimiter": " "}),
    "points, noisy": (
        [POINTS[0], *POINTS[1:] + np.random.default_rng(0).normal(0, 1e-10, (66, 3)) * [1, 0, 1]],
        {},
    ),
    "points, shuffled": ([POINTS[0], *np.random.default_rng(0).permutation(POINTS[1:])], {}),
    "points, reordered": ([[z, "note", x, y] for x, y, z in POINTS], {}),
    "points, comment": ([["# z x y"], *([z, x, y] for x, y, z in POINTS[1:])], {"delimiter": " "}),
    "points, both sides": ([*POINTS, *([x, -y, z] for x, y, z in POINTS[1:])], {}),
    "points, with indices": (
        [["WL", "Stn no.", "station_x", "waterline z", "half_breadth_y"]]
        + [[j, i, X[i], Z[j], Y[i, j]] for i, j in np.ndindex(Y.shape)],
        {},
    ),
    "points, with totals": (
        [["id", *POINTS[0]], *([7, *row] for row in POINTS[1:]), ["Total", 792, 40, 50]],
        {},
    ),
    "points, fractions": (
        [["x/L", "y/(B/2)", "z/T"], *np.array(point_rows(*WITH_FREEBOARD)[1:]) / [24, 1.2, 1.5]],
        SIZES,
    ),
    "hyphens": (grid_rows(X, [f"WL - {v:g}" for v in Z], Y), {}),
    "minus signs": (grid_rows(X, [f"WL{v:g}" for v in Z - 1.5], Y), {}),
    "grid, mixed units": (
        [["Half-breadths in cm"], *grid_rows(X, [f"{v:g} mm" for v in 1e3 * Z], 100 * Y, "x [m]")],
        {},
    ),
    "points, mixed units": (
        [["X (m)", "Half-breadth [mm]", "z_cm"], *np.array(POINTS[1:]) * [1, 1000, 100]],
        {},
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", LAYOUTS)
def test_every_layout_gives_the_hull_of_the_arrays(read, name):
    rows, options = LAYOUTS[name]
    assert_is_the_hull(read(rows, **options))


def test_workbook_gives_the_hull_of_the_arrays(tmp_path):
    book = openpyxl.Workbook()
    for row in GRID:
        book.active.append(row)
    book.save(tmp_path / "hull.xlsx")
    assert_is_the_hull(read_hull(tmp_path / "hull.xlsx"))


def test_fractions_keep_their_design_dimensions_at_a_lighter_draft(read):
    hull = read(fractions(), waterline=0.6, **SIZES)
    assert (24 * hull.draft, 24 * hull.beam) == pytest.approx((0.9, 2 * Y[-1, 3]))


def test_length_is_between_perpendiculars_and_the_waterline_may_be_longer(read):
    names = ["FP", "½", *range(1, 10), "9 1/2", "AP", 10.5]
    x = np.array([0, 0.5, *range(1, 10), 9.5, 10, 10.5]) / 10.5 - 0.5
    hull = read(grid_rows(names, Z, 24 * wigley(x[:, None], _z)), length=20)
    assert hull.length == pytest.approx(21)
    assert hull.stations == pytest.approx(x)


def test_waterline_between_levels_cuts_a_prism_exactly():
    z = np.array([0, 1, 2.0])
    hull = hull_from_offsets([0, 10, 20], z, np.outer([0, 1, 0], z), waterline=1.5)
    assert hull.volume * 20**3 == pytest.approx(20 * 1.5**2 / 2)


def test_sections_at_their_own_heights_are_kept_exactly(read):
    rows, sections = [["x", "y", "z"]], []
    for index, x in enumerate(np.linspace(-0.5, 0.5, 21)):
        z = -files.DRAFT * np.linspace(1, 0, 8 + index % 5) ** 1.3
        sections.append((x, z, wigley(x, z)))
        rows += [[x, y, height] for y, height in zip(wigley(x, z), z, strict=True)]
    hull = read(rows)
    for x, z, y in sections:
        assert hull.half_breadth(x, z) == pytest.approx(y, abs=1e-9)


def test_points_on_a_rockered_flat_bottom_add_nothing_under_it(read):
    x = np.linspace(0, 10, 11)
    keel, width = -0.5 + 0.03 * x, np.minimum(x / 5, 1)
    rows = [["x", "y", "z"]]
    for at, z, y in zip(x, keel, 0.8 * width, strict=True):
        rows += [[at, 0, z], [at, y, z], [at, y, 0.4], [at, 0, 0.4]]
    hull = read(rows)
    assert hull.volume * 1e3 == pytest.approx(np.trapezoid(-1.6 * width * keel, x), rel=1e-4)


def test_blank_inside_the_hull_is_interpolated_and_pointed_out(read):
    with pytest.warns(ThinshipWarning, match="interpolated, at line 5, column 5"):
        hull = read(edited(GRID, 4, 4, None))
    assert 24 * hull.offsets[3, 3] == pytest.approx((Y[3, 2] + Y[3, 4]) / 2)


def test_bulb_with_blanks_above_it_is_kept(read):
    x, z, y = files.offsets(wigley, 21, 6)
    y[0, 1:3] = 0.008
    rows = grid_rows([-0.53, *x], z, [[None] * 6, [None, 0.008, 0.008, None, None, 0], *y[1:]])
    with pytest.warns(ThinshipWarning, match="bulb"):
        hull = read(rows)
    assert (hull.length, *hull.ends) == pytest.approx((1, -0.53, 0.5))


DOUBTED = {
    "if it is a waterline": (edited(grid_rows(*WITH_FREEBOARD), 0, 8, "Top"), {}),
    "too full": (grid_rows(X, Z, 3 * Y), {}),
    "finer at that end": (grid_rows(_x + 0.3 * _x**2, _z, wigley(_x[:, None], _z)), {}),
    "station numbers": (grid_rows(range(11), Z / 2, Y / 2, None), {}),
    "one unit": (grid_rows(1000 * X, Z, Y), {"unit": "mm"}),
    "overrules": (grid_rows(NUMBERS, Z, 24 * wigley(_x[:, None], _z)), {"length": 24, "bow": "+x"}),
    "check for a typo": (edited(files.grid_rows(*files.offsets()), 21, 15, 0.064), {"bow": "-x"}),
}


@pytest.mark.parametrize("message", DOUBTED)
def test_guesses_are_warned_of_and_noted(read, message):
    rows, options = DOUBTED[message]
    with pytest.warns(ThinshipWarning, match=message) as caught:
        hull = read(rows, **options)
    assert any(message in note for note in hull.notes)
    assert caught[0].filename == __file__


REFUSED = {
    "slipped point": (edited(GRID, 5, 4, 10.2), {}, "line 6, column 5: the offset 10.2 .* typo"),
    "typo in a zero row": (edited(fractions(), 1, 3, 10), SIZES, "line 2, column 4: .* typo"),
    "dropped digit": (edited(GRID, 7, 5, 0.115), {}, "line 8, column 6: .* typo"),
    "typo in points": (edited(POINTS, 28, 1, 10.2), {}, "line 29, column 2: .* typo"),
    "letter": (edited(GRID, 5, 4, "1.O2"), {}, "line 6, column 5: '1.O2' is not a number"),
    "sign": (edited(GRID, 5, 4, -1), {}, "line 6, column 5: .* sign"),
    "station out of order": (edited(GRID, 5, 0, 0.96), {}, "line 6, column 1: .* follows"),
    "repeated waterline": (edited(GRID, 0, 3, 0.3), {}, "line 1, column 4: .* follows"),
    "unplaced station": (edited(GRID, 11, 0, "Transom"), {}, "line 12, column 1: 'Transom'"),
    "unplaced waterline": (edited(GRID, 0, 6, "DWL"), {}, "gives no height"),
    "mistyped waterline": (edited(GRID, 0, 3, "O.6"), {}, "line 1, column 4"),
    "mistyped first waterline": (edited(GRID, 0, 1, "0.O"), {}, "line 1, column 2"),
    "lost first waterline": (edited(GRID, 0, 1, "NaN"), {}, "line 1, column 2"),
    "unknown headings": ([["a", "b", "c"], *POINTS[1:]], {}, "set `layout`"),
    "Michlet with a word": (edited(Y.tolist(), 0, 1, "nil"), SIZES, "'nil' is not a number"),
    "fractions alone": (fractions(), {"length": 24}, "set `beam`, `draft`"),
    "numbers alone": (grid_rows(NUMBERS, Z, Y), {"waterline": 9}, "`waterline`|`length`"),
    "Michlet alone": (Y, {}, "set `length`, `draft`"),
    "Michlet with a gap": (edited(Y, 3, 2, None), SIZES, "line 4, column 3"),
    "draft as a cut": (grid_rows(*WITH_FREEBOARD), {"draft": 1.5}, "set `waterline`"),
    "waterline too high": (GRID, {"waterline": 2}, "0.5 above the hull"),
    "z down unsaid": (grid_rows(X, 1.5 - Z, Y), {}, "set `up`"),
    "mixed units": (grid_rows(X, 1000 * Z, 1000 * Y), {}, "no ship's hull"),
    "short section": (POINTS[:29] + POINTS[31:], {}, "x = 9.6 stops at z = 0.9"),
    "no bow to see": (
        grid_rows(_x, _z, wigley(_x[:, None], _z) * (1 + 9 * _x[:, None] * _z)),
        {},
        "`bow`",
    ),
    "two hulls": (
        [["hull", *POINTS[0]], *([name, *row] for name in "AB" for row in POINTS[1:])],
        {},
        r"several hulls \(A; B\)",
    ),
    "hyphens or signs": (
        grid_rows(X, ["WL-0", "WL-1", "WL-2"], Y[:, [4, 5, 4]]),
        {},
        "are minus signs",
    ),
    "all zero": (grid_rows(X, Z, 0 * Y), {}, "zero"),
    "two stations": (GRID[:3], {}, "at least 3 stations"),
    "a gauge record": ([["time", "height"], *np.c_[X, X]], {}, "no table of offsets"),
    "prose": ([["hello"]], {}, "no table of offsets"),
    "bow": (GRID, {"bow": "left"}, "bow must be"),
    "length": (GRID, {"length": -1}, "length must be"),
    "appendage": (GRID, {"appendage": -1}, "appendage must"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_bad_tables_are_refused_with_the_place_or_the_option(read, name):
    rows, options, message = REFUSED[name]
    with pytest.raises(ThinshipError, match=message):
        read(rows, **options)


@pytest.mark.parametrize(
    "arrays", [(X, Z, Y.T), (X, Z, -Y), (X, Z, Y * np.nan), (0 * X, Z, Y), (X, Z, "y")]
)
def test_bad_arrays_are_refused(arrays):
    with pytest.raises(ThinshipError, match=r"^offsets: "):
        hull_from_offsets(*arrays)


def test_example_launch_reads_with_no_options():
    hull = read_hull(Path(__file__).parents[2] / "examples" / "launch.csv")
    assert (hull.length, hull.bow, 12 * hull.draft) == (12, "-x", pytest.approx(0.55))
    assert hull.ends[1] > hull.stern == 0.5
