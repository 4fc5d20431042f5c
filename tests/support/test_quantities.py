"""No impossible number is accepted, and a message names the unit that was probably meant."""

import warnings

import pytest

import thinship as ts
from thinship.cli.main import main
from thinship.jobs import gauge_options, options
from thinship.pipeline.study_schema import Study
from thinship.support.options import options_of

SHIP = ts.Ship(ts.Wigley(), length=20)
WASH = "wash wigley --length 20 --speed 5 --distance 50"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"{WASH} --energy-limit 100 --density 1.025", "in t/m³, give 1025"),
        (f"{WASH} --density 64", "in lb/ft³, give 1025"),
        (f"{WASH} --gravity 32.2", "in ft/s², give 9.815"),
        (f"{WASH} --gravity 981", "in cm/s², give 9.81"),
        (f"{WASH} --current -50", "in cm/s, give -0.5"),
        ("hull wigley --length 20 --displacement 20 --density 1", "in t/m³, give 1000"),
        ("resistance wigley --length 20 --viscosity 1.19", "in centistokes, give 1.19e-06"),
        ("wake wigley --length 20 --speed 5 --gauge 0.9", "inside the hull; give more than 1 m"),
        ("wake wigley --length 20 --spacing 8 --speed 5 --gauge 3.5", "give more than 5 m"),
        ("spectrogram absent.csv --gravity 32.2", "in ft/s²"),
        ("identify absent.csv --gravity 32.2", "in ft/s²"),
        ("survey absent.csv --gravity 32.2", "in ft/s²"),
    ],
)
def test_what_cannot_be_meant_is_refused(line, words, capsys):
    assert main(line.split()) == 1
    assert words in capsys.readouterr().err


@pytest.mark.parametrize(
    ("keywords", "words"),
    [({"gravity": 1.62}, "check its unit"), ({"limit": 30}, "in cm, give 0.3")],
)
def test_what_is_only_unusual_is_warned_of_once(keywords, words):
    with warnings.catch_warnings(action="ignore"):
        result = SHIP.wash(froude=0.4, distance=50, **keywords)
    [notice] = [each for each in result.warnings if each.code == "unusual-value"]
    assert words in notice.remedy and [notice.figures["option"]] == list(keywords)


def test_ordinary_waters_get_no_warning():
    for water in {"density": 998.2, "gravity": 9.80665}, {"density": 1240, "gravity": 10}:
        assert not SHIP.resistance(froude=0.4, viscosity=1e-6, **water).warnings


def test_the_config_and_the_basin_have_the_same_ranges():
    study = {"name": "a", "hulls": {"a": {"file": "a.stl"}}, "froudes": [0.3]}
    for mistake, unit in ({"gravity": 32.2}, "ft/s²"), ({"density": 1.025}, "t/m³"):
        with pytest.raises(ValueError, match=f"if that is in {unit}"):
            Study(**study, **mistake)
    with pytest.raises(ts.ThinshipError, match="ft/s²"):
        ts.Tow(
            hull_length=1,
            speed=1,
            acceleration=1,
            start=2,
            gauge_position=9,
            gauge_offset=2,
            gravity=32.2,
        )


@pytest.mark.parametrize(
    "job",
    [
        *(options.ResistanceOptions, options.WakeOptions, options.WashOptions),
        *(gauge_options.IdentifyOptions, gauge_options.SurveyOptions),
    ],
)
def test_every_number_has_help_and_a_range_unless_it_is_a_coordinate(job):
    every = options_of(job).values()
    free = {o.name for o in every if o.kind is float and not (o.limit or o.plausible or o.parser)}
    assert free <= {"measured_range", "passing_time", "position", "at", "time", "track_span"}
    assert all(option.help for option in every)


def test_a_negative_value_needs_no_equals_sign(capsys):
    line = "resistance wigley --length 20 --speed 5 --correlation-allowance -2e-4"
    assert main(line.split()) == 0 and "allowance of -0.2 ×" in capsys.readouterr().out
    assert main([*WASH.split(), "--current", "-2kn"]) == 0
    assert "current of -1.03 m/s" in capsys.readouterr().out


def test_a_slow_ship_is_told_only_its_fastest_few_weakest_speeds(capsys):
    assert main(["resistance", "wigley", "--length", "200", "--froude", "0.07", "0.12"]) == 0
    lines = [line for line in capsys.readouterr().out.splitlines() if line.startswith("weakest")]
    assert len(lines) == 2 and all(line.count("m/s") == 4 and "more" in line for line in lines)
