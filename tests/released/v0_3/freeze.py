"""Write the frozen files beside this one. Run it with the source of commit 0ebb972:

PYTHONPATH=RELEASE/src:tests python tests/released/v0_3/freeze.py
"""

import json
import shutil
import tempfile
from contextlib import chdir
from pathlib import Path

import numpy as np
from released.compare import FROZEN, SECOND, THIRD
from released.folders import copy_inputs, planned, snakemake
from released.freeze import pack
from released.program import plain, thinship
from released.v0_3 import interface, program

import thinship as ts

TARGETS = "study survey validate --configfile third.yaml"
KINDS = (".npz", ".json", ".csv")
MODEL = "correction fixed resolution"
MEASURED = "columns units where range length reference_length sheet encoding"


def write_ais(path):
    """The ship of pier.csv, which heads north and passes 40 m east of the gauge at 12:01:40."""
    rows = ["MMSI,BaseDateTime,LAT,LON,SOG,COG,VesselName,VesselType,Length,Width,Draft"]
    for second in range(-100, 400, 10):
        stamp = np.datetime64("2024-05-01T12:00:00") + second
        place = f"{55 + 4.3 * (second - 100) / 111_323:.8f},{12 + 40 / 63_994:.8f}"
        rows.append(f"219000001,{stamp},{place},8.3585,0,SIMULATED,60,12,2,0.8")
    path.write_text("\n".join(rows) + "\n")


def other_keywords():
    """The documented keywords that each function took through `**options`."""
    reader = list(interface.signature(ts.read_record)["defaults"])
    hull = list(interface.signature(ts.read_hull)["defaults"])

    def measured(more):
        return MODEL.split() + [f"measured_{name}" for name in f"{MEASURED} {more}".split()]

    return {
        "Ship.read": [*hull, "displacement", "trim", "density"],
        "Ship.hull": MODEL.split(),
        "Ship.wash": MODEL.split(),
        "Ship.resistance": measured("part area"),
        "Ship.wake": measured("origin forward record"),
        **dict.fromkeys(["identify", "survey", "spectrogram"], reader),
    }


def write_json(path, contents):
    """A line for each entry at the third level, which keeps the file short and readable."""

    def text(value, level):
        if level == 3 or not (isinstance(value, dict) and value):
            return json.dumps(value)
        lines = (f"{json.dumps(key)}: {text(each, level + 1)}" for key, each in value.items())
        return "{" + ",".join(f"\n{' ' * level} {line}" for line in lines) + f"\n{' ' * level}}}"

    path.write_text(text(plain(contents), 0) + "\n")


def freeze_interface():
    signatures = {name: interface.signature(each) for name, each in interface.callables().items()}
    for name, keywords in other_keywords().items():
        signatures[name]["other keywords"] = keywords * signatures[name]["takes any keyword"]
    found = {
        "flags": {command: interface.flags(command) for command in interface.COMMANDS.split()},
        "signatures": signatures,
        "config": sorted(interface.config_keys()),
    }
    write_json(THIRD / "interface.json", found)


def save_results(folder):
    """What only the library writes, and a record's spectrogram that is small enough to keep."""
    x = np.linspace(-2, 4, 151)
    picture = ts.spectrogram(x, np.sin(9 * x), froude=0.3, times=(1, 1.2), max_frequency=0.3)
    picture.save(folder / "signal_spectrogram.npz")
    record = ts.Record(x, np.sin(9 * x), simulated=True)
    ts.spectrogram(record, window=3, max_frequency=1.5).save(folder / "record_spectrogram.npz")


def keep(path, copy):
    """Copy a result. A solution loses the model's own arrays, which are large and private."""
    copy.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(path, copy)
    if "solutions" in path.parts:
        with np.load(path) as saved:
            np.savez(copy, **{key: saved[key] for key in saved if not key.startswith("model.")})


def freeze_results(folder):
    """Run the program and the workflow, and keep their files with what `load` made of each."""
    write_json(THIRD / "program.json", {part.__name__: part() for part in program.PARTS})
    save_results(folder / "stored")
    assert thinship("init .")[0] == 0
    paths = sorted(planned(folder, TARGETS))
    (THIRD / "paths.txt").write_text("".join(f"{path}\n" for path in paths))
    snakemake(folder, TARGETS)
    for path in map(Path, paths):
        if path.suffix in KINDS and not (path.suffix == ".npz" and "full" in str(path)):
            keep(path, folder / "stored" / path)
    homes = {"0.1": FROZEN / "stored", "0.2": SECOND / "stored", "0.3": folder / "stored"}
    opened = {
        release: {
            path.relative_to(home).as_posix(): program.opened(path)
            for path in sorted(home.rglob("*"))
            if path.suffix in KINDS
        }
        for release, home in homes.items()
    }
    (folder / "stored/opened.txt").write_text(json.dumps(opened))
    pack(folder / "stored", THIRD / "folder.tar.gz")


if __name__ == "__main__":
    write_ais(THIRD / "inputs/ais.csv")
    freeze_interface()
    with tempfile.TemporaryDirectory() as scratch, chdir(copy_inputs(Path(scratch))):
        freeze_results(Path(scratch))
