"""A user's program that calls on what commit 0ebb972 added to release 0.2.

Each part returns plain data. `program.json` holds what that commit returned, so this file must not
change in what it asks. Run it in a folder that holds the inputs of all three releases.
"""

import json
from pathlib import Path

import numpy as np
from released.program import HULL, TABLE, attributes, plain, sample, thinship

import thinship as ts

CLASSES = """Ship Wigley TransomWigley Catamaran Trimaran Michell Hogner Panel SinglePressure
    TwoPressure GeneralTwoPressure Record Basin Tow"""
METHODS = "to_dict to_pandas to_xarray plot save write_csv write_passages write_vessels write_types"
#: The keys of sentences, which may be reworded, and of heights that are predicted for a generic
#: hull from AIS, which a correction may lower. Only their presence is held.
FREE = ("reason", "remarks", "verdicts", "caption", "predicted_height_m", "height_ratio")

SLENDER = "wigley --length 30 --beam 3 --draft 2"
FULL = "generic --length 30 --beam 8 --draft 3"
PANEL = "--model panel --resolution coarse --fixed"
PIER = "pier.csv --probe staff --depth 8"
AIS = "--ais ais.csv --position 55 12 --ais-range 500 --clock-offset 0"
#: Each command's JSON is kept in `stored/` under its name here.
SHIP_COMMANDS = {
    "generic": f"hull {FULL} --block 0.6 --density 1000",
    "displaced": f"hull {FULL} --displacement 400m3",
    "floated": f"hull {HULL} --displacement 6000kg --trim 0.5",
    "power": f"resistance {SLENDER} --speed 10kn 14kn --form-factor auto --depth 12"
    " --correlation-allowance 0.0004 --propulsive-efficiency 0.65 --output stored/power.csv",
    "reference": "resistance wigley --length 4 --measured runs.csv --measured-columns 2 4"
    " --measured-where attitude=fixed --measured-reference-length 3.9 --measured-area 2.3",
    "gauge": f"wake {SLENDER} --speed 12kn --gauge 40 --astern 150 --output stored/gauge.csv",
    "river": f"wash {SLENDER} --speed 6kn 8kn --depth 6 --banks 40 60 --current=-1kn"
    " --drawdown-limit 0.05 --limit 0.3 --output stored/river.csv",
    "beach": f"wash {SLENDER} --speed 10kn 12kn --depth 15 --distance 60 90 --shore-depth 2"
    " --limit 0.3 --period-limit 3.5 --energy-limit 900 --output stored/beach.csv",
}
PANEL_COMMANDS = {
    "panel": f"resistance {SLENDER} --froude 0.4 {PANEL} --output stored/panel.csv",
}
RECORD_COMMANDS = {
    "spectrogram": f"spectrogram {PIER} --speed 4 --distance 40 --passing-time 100",
    "identify": f"identify {PIER} --current 0.3 --speed 4 --start 30 --stop 260",
}
TRAFFIC_COMMANDS = {
    "survey": f"survey {PIER} --no-fit {AIS} --output stored/wakes.csv"
    " --passages stored/passages.csv --vessels stored/vessels.csv --types stored/types.csv",
}


def pinned(value):
    """The value, with each long list of numbers sampled, and each entry of `FREE` left open."""
    if isinstance(value, dict):
        free = {key for key, each in value.items() if key.endswith(FREE) and each is not None}
        return {key: "any" if key in free else pinned(each) for key, each in value.items()}
    if not isinstance(value, list | tuple):
        return value
    is_long = len(value) > 30 and all(isinstance(each, float) for each in value)
    return sample(value) if is_long else [pinned(each) for each in value]


def keys(names):
    """Names as a mapping, to which later releases may add."""
    return dict.fromkeys(map("its {}".format, names), True)


def classes(thing):
    """The documented classes of which the thing is an instance."""
    return " ".join(name for name in CLASSES.split() if isinstance(thing, getattr(ts, name)))


def described(result, names=""):
    """All that a result offers, and the attributes with these names."""
    found = {
        "classes": classes(result),
        "methods": keys(name for name in METHODS.split() if hasattr(result, name)),
        "dict": pinned(plain(result.to_dict())),
        "columns": keys(result.to_pandas().columns),
        "warnings": [str(each) for each in result.warnings if isinstance(each, str)],
    }
    if hasattr(result, "to_xarray"):
        found["variables"] = keys(result.to_xarray().variables)
    return found | {name: sample(getattr(result, name)) for name in names.split()}


def printed(line):
    status, text = thinship(f"{line} --json")
    assert status == 0, line
    return text


def run(commands):
    Path("stored").mkdir(exist_ok=True)
    found = {}
    for name, line in commands.items():
        text = printed(line)
        Path(f"stored/{name}.json").write_text(text, encoding="utf-8")
        found[name] = pinned(json.loads(text))
    return found


def ship_commands():
    return run(SHIP_COMMANDS)


def full_hull():
    """A correction may become the default for such a hull, and keep the old height beside it."""
    wash = json.loads(printed(f"wash {FULL} --block 0.6 --speed 8kn 10kn --distance 60"))
    return {
        "keys": keys(wash),
        "columns": keys(wash["wash"][0]),
        "heights": [row.get("linear_height_m", row["max_height_m"]) for row in wash["wash"]],
    }


def ships():
    every = {
        "formula": ts.Ship(ts.Wigley(), 30, name="Ferry"),
        "twin": ts.Ship(hull=ts.Catamaran(ts.Wigley(), spacing=0.3), length=30),
        "read": ts.Ship.read("hull.csv", **TABLE, unit="ft", trim=0.2),
        "generic": ts.Ship.generic(30, 8, 3, block=0.6),
        "displaced": ts.Ship.generic(30, 8, 3, displacement="400m3", density=1000),
        "floated": ts.Ship(ts.Wigley(), 30).floated(70, trim=0.5, density=1000),
    }
    return {
        name: attributes(ship, "name length warnings")
        | attributes(ship.vessel, "beam draft volume")
        | {"classes": [classes(ship), classes(ship.vessel)]}
        for name, ship in every.items()
    }


def results():
    ship = ts.Ship(ts.Wigley(), 30)
    gauge = ship.wake("12kn", gauge=40, astern=150)
    cut = {"measured": "cut.csv", "measured_origin": "bow", "measured_range": (0, 1)}
    runs = {"measured": "runs.csv", "measured_columns": (2, 4), "measured_length": 4}
    x = np.linspace(-2, 10, 301)
    return {
        "hull": described(ship.hull()),
        "profile": described(ship.hull(6.0)),
        "resistance": described(ship.resistance([5.0, "12kn"], form_factor=0.1)),
        "runs": described(ship.resistance(**runs, measured_where={"attitude": "fixed"})),
        "pattern": described(ship.wake(froude=0.5, astern=30), "x y elevation"),
        "gauge": described(gauge, "time elevation"),
        "its record": [classes(gauge.record), gauge.record.simulated, gauge.record.sample_rate],
        "cut": described(ship.wake(froude=0.35, gauge=9, **cut)),
        "wash": described(ship.wash(["10kn", "12kn"], [60, 90], correction="tank")),
        "of a record": described(ts.spectrogram(gauge.record), "time frequency power"),
        "of a signal": described(ts.spectrogram(x, np.sin(9 * x), froude=0.3), "time power"),
        "calibrated": classes(ts.calibrate(ts.Hogner(ts.Wigley(), 0.287))),
        "errors": [
            issubclass(ts.ThinshipError, ValueError),
            issubclass(ts.ThinshipWarning, UserWarning),
        ],
    }


def panel():
    model = ts.Panel(ts.Wigley(), 0.4, resolution="coarse")
    found = attributes(model, "froude depth sinkage trim steepest_angle")
    return run(PANEL_COMMANDS) | {"model": found, "classes": classes(model)}


def records():
    return run(RECORD_COMMANDS)


WAKE = """kind drawdown_m flags depth_m leading_height_m leading_period_s energetic_height_m
    energetic_period_s max_energy_j_m mmsi vessel_name mmsi_candidates mmsi_reason ais_speed_m_s
    ais_distance_m predicted_height_m predicted_height_m_reason"""
PASSAGE = """mmsi name type length_m beam_m draft_m distance_m speed_m_s course_deg arrival_s
    outcome wake max_height_m total_energy_j_m predicted_height_m predicted_height_m_reason
    block"""
TRAFFIC = "vessels types height_ratio speed_ratio distance_ratio"


def traffic():
    place = {"ais": "ais.csv", "position": (55, 12), "ais_range": 500, "clock_offset": 0}
    survey = ts.survey("pier.csv", probe="staff", depth=8, fit=False, **place)
    for name in "passages", "vessels", "types":
        getattr(survey.traffic, f"write_{name}")(f"{name}.csv")
    return run(TRAFFIC_COMMANDS) | {
        "whole": described(survey, "shortest_period_s"),
        "wake": pinned(attributes(survey.wakes[0], WAKE)),
        "passage": pinned(attributes(survey.passages[0], PASSAGE)),
        "rest of a passage": keys(
            attributes(survey.passages[0], "closest_utc arrival_utc validated")
        ),
        "traffic": described(survey.traffic) | pinned(attributes(survey.traffic, TRAFFIC)),
        "clock": survey.traffic.clock_offset_s,
    }


PARTS = ship_commands, full_hull, ships, results, panel, records, traffic


def opened(path):
    """All that `load` gives for a stored file."""
    result = ts.load(path)
    table = result.to_pandas()
    every = max(1, len(table) // 40)
    found = {
        "classes": classes(result),
        "methods": keys(name for name in METHODS.split() if hasattr(result, name)),
        "dict": result.to_dict(),
        "rows": len(table),
        "table": {name: column[::every].tolist() for name, column in table.items()},
        "words": list(map(str, result.warnings)),
    }
    if isinstance(getattr(result, "kind", None), str):
        found["kind"] = result.kind
    documented = (
        "x y time elevation frequency power panels model forces hull length_m wakes traffic"
    )
    found["attributes"] = keys(name for name in documented.split() if hasattr(result, name))
    return plain(found)
