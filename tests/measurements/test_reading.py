"""Invented tables, in the layouts that tanks use, against conversions done by hand."""

import warnings

import numpy as np
import pytest

import thinship as ts
from thinship.measurements.agreement import Agreement
from thinship.measurements.columns import Choices
from thinship.measurements.cuts import read_cut
from thinship.measurements.resistance import Trial, read_resistance
from thinship.models.registry import ModelChoice
from thinship.resistance.friction import Friction
from thinship.resistance.sweep import Sweep

#: √(gL) is 5 m/s, so ½ρU²S is 1046.19 N at F = 0.3, and 1859.89 N at 0.4.
TRIAL = Trial(ts.Wigley(0.1, 0.0625), 2.5, Friction(density=1000, viscosity=1e-6), gravity=10)
LONG = """spacing,attitude,quantity,froude,value
mono,fixed,cwp,0.4,2e-3
mono,fixed,cwp,0.3,1e-3
mono,free,cwp,0.3,9e-3
mono,fixed,ct,0.3,5e-3
0.30,fixed,cwp,0.3,7e-3
"""


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (path := tmp_path / "tank.csv").write_text(text, encoding="utf-8")
        return path

    return save


@pytest.mark.parametrize(
    ("text", "part"),
    [
        ("tank,froude,cw\nA,0.4,2e-3\nB,0.3,1e-3\n", "wave"),
        ("Model 12,L,2.5,T,0.16\n\nFn;10^3 C_W\n0,3;1,0\n0,4;2,0\n", "wave"),
        ("# Run 7\n# Fr\tCR×10³\n0.3\t1\n0.4\t2\n", "residuary"),
        ("Fr,Ct*1000\n0.3,1\n0.4,2\n", "total"),
        ("Fr,1e4 CTM\n0.3,10\n0.4,20\n", "total"),
        ("run,V,RT\n-,m/s,N\n1,1.5,1.04619\n2,2.0,3.71978\n", "total"),
        ("V (1/10 m/s),Rw (10^-3 N)\n15,1046.19\n20,3719.78\n", "wave"),
        ("speed [km/h],Rw (kN)\n5.4,1.04619e-3\n7.2,3.71978e-3\n", "wave"),
    ],
)
def test_headings_that_say_it_all_need_no_guess(saved, text, part):
    found = read_resistance(saved(text), TRIAL, Choices())
    assert (found.part, found.notes.doubts) == (part, [])
    assert found.froudes == pytest.approx([0.3, 0.4])
    assert found.coefficients == pytest.approx([1e-3, 2e-3], rel=1e-5)


def test_a_heading_gives_the_factor_and_the_direction_of_an_attitude(saved):
    path = saved("Fr;sinkage (1/10 mm, positive up);trim (deg, positive bow down)\n0.3;-50;2\n")
    found = [read_resistance(path, TRIAL, Choices(), part) for part in ("sinkage", "trim")]
    assert [each.coefficients[0] for each in found] == pytest.approx([0.005 / 2.5, -2])


def test_each_guess_names_its_option_and_each_option_ends_a_guess(saved):
    path = saved("0.3 0.001\n0.4 0.002\n")
    doubts = " ".join(read_resistance(path, TRIAL, Choices()).notes.doubts)
    assert all(f"--measured-{option}" in doubts for option in ("columns", "units", "part"))
    told = read_resistance(path, TRIAL, Choices([1, 2], ["froude", "1"]), "wave")
    assert (told.notes.doubts, told.coefficients.tolist()) == ([], [0.001, 0.002])


def test_a_long_table_is_narrowed_to_one_series(saved):
    def read(**where):
        return read_resistance(saved(LONG), TRIAL, Choices(where=where))

    found = read(spacing="mono", attitude="Fixed", quantity="cwp")
    assert (found.part, found.coefficients.tolist()) == ("wave", [1e-3, 2e-3])
    assert read(spacing=".3").coefficients.tolist() == [7e-3]
    with pytest.raises(ts.ThinshipError, match="--measured-where quantity=cwp"):
        read()
    with pytest.raises(ts.ThinshipError, match="choose from fixed; free"):
        read(attitude="loose")


def test_rows_that_are_left_out_or_pooled_are_named(saved):
    rows = "".join(f"{'AB'[n % 2]},0.3{n},1e-3\n" for n in range(8))
    found = read_resistance(saved(f"tank,F,Cw\nA,0,0\nA,0.2,n/a\n{rows}"), TRIAL, Choices())
    assert len(found.froudes) == 8
    for doubt, words in zip(found.notes.doubts, ("number: 3", "A; B", "1 of the"), strict=True):
        assert words in doubt


def test_friction_is_at_the_reynolds_numbers_of_the_file(saved):
    def viscous(text):
        trial = Trial(TRIAL.hull, 2.5, Friction(density=1000, viscosity=1e-6, form_factor=0.1), 10)
        found = read_resistance(saved(text), trial, Choices())
        return found.predicted(Sweep(trial.hull, ModelChoice("michell"))) - 2.73393e-3

    assert viscous("Fr,CTM,Re\n0.4,5e-3,1e6\n") == pytest.approx([1.1 * 4.6875e-3], rel=1e-4)
    assert viscous("Fr,Cr,Rn×10⁻⁷\n0.4,5e-3,1\n") == pytest.approx([0.1 * 3e-3], rel=1e-3)
    assert viscous("Fr,CTM\n0.4,5e-3\n") == pytest.approx(1.1 * 0.075 / (4.69897**2), rel=1e-4)


@pytest.mark.parametrize(
    ("text", "choices", "cause"),
    [
        ("nothing here\n", Choices(), "no table"),
        ("F,Cw\n0.3,1\n0.4,2\n0,5,3\n", Choices(), "line 4: has 3 cells"),
        ("F,Cw\n0.3,1\n", Choices(["F", "Ct"]), r"choose from 1 \(F\); 2 \(Cw\)"),
        ("F,Cw\n0.3,1\n", Choices(span=[1, 2]), "runs from 0.3"),
        ("F,Cw\n(0.2),(0.5)\n0.3,1\n0.4,2\n", Choices(), r"line 2: '\(0.2\)' is no number"),
        ("F,Cw\n0.2,(0.5)\n0.3,(1.5)\n0.4,2\n", Choices(), r"'\(0.5\)' is no number"),
        ("F,Cw\n30,1\n", Choices(), "outside 0.05 to 5"),
        ("F,drag (V)\n0.3,1\n", Choices(), "is in V"),
        ("F,Cw\n0.3,1\n", Choices(units=["froude", "stone"]), "must be one of N"),
    ],
)
def test_bad_tables_are_refused_with_the_cause(saved, text, choices, cause):
    with pytest.raises(ts.ThinshipError, match=f"tank.csv.*{cause}"):
        read_resistance(saved(text), TRIAL, choices)


AS_IT_IS = {"detrend": False}


@pytest.mark.parametrize(
    ("text", "units", "frame"),
    [
        ("%x,Curve1\n1,0.01\n2,-0.02\n", ["L", "L"], ["bow"]),
        ("x/L,2gζ/U²\n0.5,0.08\n1.5,-0.16\n", None, ["midship"]),
        ("x/L,zeta/L\n0,0.01\n1,-0.02\n", None, ["stern"]),
        ("x (mm),eta (cm)\n-2000,-4\n0,2\n", None, ["stern", "+x"]),
        ("time_s,WG1_mm\n10.5,20\n11.5,-40\n", None, [10]),
        ("t (ms),zeta/L\n10500,0.01\n11500,-0.02\n", None, [10_000]),
        ("a,b\n10.5,0.08\n11.5,-0.16\n", ["s", "U2/2g"], [10]),
        ("time,z (cm)\n2024-05-17 12:00:00,2\n2024-05-17 12:00:01,-4\n", None, [-0.5]),
        ("x (dm);eta (mm, positive down)\n10;-20\n30;40\n", None, [0]),
        ("x/L,zeta/L (x10^-3)\n0.5,10\n1.5,-20\n", None, [0]),
        ("t (s),zeta/L (x10^-3)\n0.5,10\n1.5,-20\n", None, [0]),
        ("x (m),t (s),z (cm)\n1,7,2\n3,9,-4\n", None, [0]),
    ],
)
def test_cuts_come_to_hull_lengths_from_midship(saved, text, units, frame):
    cut = read_cut(saved(text), 2, 2, 0.5, Choices(units=units), *frame, reading=AS_IT_IS)
    assert (cut.x, cut.elevation) == (pytest.approx([0.5, 1.5]), pytest.approx([0.01, -0.02]))
    assert cut.notes.doubts == []


def test_a_measured_record_is_repaired_and_levelled_by_the_reader_of_records(saved):
    time = np.arange(400) / 8
    rows = [f"{run},{t},{350 + run * 20 * np.sin(3 * t):.4f}" for run in (1, 2) for t in time]
    rows[500] = "2,12.5,-9999"
    choices = Choices(["time", "WG"], where={"run": "2"}, span=[10, 20])
    cut = read_cut(saved("\n".join(["run,time (s),WG (mm)", *rows])), 2, 2, 0.5, choices, 0)
    assert cut.x == pytest.approx(time[80:161])
    assert 2 * cut.elevation == pytest.approx(0.04 * np.sin(3 * cut.x), abs=2e-4)


def test_a_zeroed_run_keeps_its_drawdown(saved):
    time = np.arange(400) / 8
    drawdown = -0.005 * np.exp(-(((time - 30) / 10) ** 2))
    text = "\n".join(["time (s),WG (m)", *map("{},{}".format, time, drawdown)])
    assert 2 * read_cut(saved(text), 2, 2, 0.5, Choices(), 0).elevation == pytest.approx(drawdown)


def test_a_measured_pressure_is_a_pressure(saved):
    time = np.arange(800) / 8
    k, depth, height = 0.5, 3, 0.4
    surface = 0.1 * np.sin(np.sqrt(9.81 * k * np.tanh(k * depth)) * time)
    head = depth - height + surface * np.cosh(k * height) / np.cosh(k * depth)
    rows = (f"{t},{1025 * 9.81e-4 * h:.6f}" for t, h in zip(time, head, strict=True))
    path = saved("\n".join(["time (s),sea pressure (dbar)", *rows]))
    with pytest.raises(ts.ThinshipError, match=r"is a pressure.*--measured-record sensor_height"):
        read_cut(path, 2, 2, 0.5, Choices(), 0)
    ship = ts.Ship(ts.Wigley(), length=2)
    given = {"measured_origin": 0, "measured_range": [2, 8], "measured_record": "sensor-height=.4"}
    with warnings.catch_warnings(action="ignore"):  # that the hull made no such waves
        found = ship.wake(2, gauge=5, measured=path, **given)
    assert found.measured == pytest.approx(surface[16:65], abs=1e-3)


def test_a_bare_cut_warns_of_both_units_and_the_origin(saved):
    cut = read_cut(saved("%x,Curve1\n1,0.01\n2,-0.02\n"), 2, 2, 0.5, Choices())
    options = [doubt.remedy.split()[1] for doubt in cut.notes.doubts]
    assert options == ["--measured-units", "--measured-units", "--measured-origin"]


def test_agreement_of_two_sines():
    phase = np.linspace(0, 2 * np.pi, 100, endpoint=False)
    found = Agreement(2 * np.sin(phase + np.pi / 3), np.sin(phase))
    assert (found.ratio, found.correlation, found.rms_error) == pytest.approx((2, 0.5, 1.5**0.5))
    assert found.rms_relative_error is Agreement(phase, 0 * phase).correlation is None
    assert Agreement(np.array([1.1, 1.8]), np.array([1, 2])).rms_relative_error == pytest.approx(
        0.1
    )
