"""Print the tables of hulls.md that set the generic hull against real ones.

Run it as `python docs/generic_cost.py FOLDER`, where FOLDER holds the data of validation.md.
"""

import sys
import warnings
from pathlib import Path

import numpy as np

import thinship as ts
from thinship.hulls.particulars import proportions_of

AFT, FORWARD = {"bow": "-x", "waterline": 0}, {"bow": "+x", "waterline": 0}
#: Each hull's file and options, a usual length in m, and its usual Froude numbers.
HULLS = {
    "Tanker": ("tanker.gdf", {}, 250, (0.12, 0.18)),
    "Series 60, 0.80": (
        "series60_cb0p80_todd.csv",
        {"length": 122, "beam": 18.77, "draft": 7.5},
        122,
        (0.14, 0.2),
    ),
    "FHR container ship": (
        "fhr_container.igs",
        {"bow": "+x", "waterline": 0.18},
        330,
        (0.16, 0.24),
    ),
    "KCS": ("kcs.iges", AFT, 232.5, (0.2, 0.28)),
    "Series 60, 0.60": ("series60_cb060.csv", AFT, 124, (0.22, 0.32)),
    "Southampton 5s": ("5s.stl", AFT, 30, (0.4, 0.8)),
    "DTMB 5415": ("dtmb5415.stl", {"bow": "+x", "waterline": 6.15}, 142, (0.25, 0.41)),
    "NPL": ("npl.iges", AFT, 30, (0.4, 0.8)),
    "Southampton 6b": ("npl_6b.csv", {"waterline": 0}, 30, (0.4, 0.8)),
    "Enave yacht": ("vela_enave.iges", {}, 10, (0.3, 0.45)),
    "Delft yacht 1": ("sysser01.csv", FORWARD, 10, (0.3, 0.45)),
}
#: These are set against the generic hull with a transom as well.
FAST = {
    **{f"Southampton {n}": (f"npl_{n}.csv", AFT, 30, (0.4, 0.8)) for n in ("4a", "5c", "6b")},
    **{name: HULLS[name] for name in ("Southampton 5s", "NPL")},
}


def results(ship, froudes, model):
    """The total and the wave resistance, and the highest wave two lengths from the track."""
    forces = ship.resistance(froude=froudes, model=model).to_pandas()
    linear = {"model": model, "correction": "none"}
    wash = ship.wash(froude=froudes, distance=2 * ship.length, **linear).to_pandas()
    return np.array([forces["total_n"], forces["resistance_n"], wash["max_height_m"]])


def row(name, path, options, length, span, has_transom=False):
    real = ts.Ship(ts.read_hull(path, **options), length)
    known = real.hull().to_dict()
    block = known["moulded_block_coefficient"]
    sizes = length, known["beam_m"], known["moulded_draft_m"]
    transom = proportions_of(real.vessel).transom if has_transom else 0
    ships = ts.Ship.generic(*sizes, block=block, transom_area=transom), real
    area = ships[0].vessel.wetted_area / real.vessel.wetted_area
    thin = np.divide(*(results(ship, np.linspace(*span, 9), "michell") for ship in ships))
    cells = [name, f"{block:.2f}", "{:g}–{:g}".format(*span), f"{area:.2f}"]
    cells += [f"{ratios.min():.2f}–{ratios.max():.2f}" for ratios in thin]
    try:
        panel = np.divide(*(results(ship, [np.mean(span)], "panel") for ship in ships))
        cells.append(", ".join(f"{ratio:.2f}" for ratio in panel[:, 0]))
    except ts.ThinshipError:
        cells.append("Refused")
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    warnings.simplefilter("ignore", ts.ThinshipWarning)
    for hulls in HULLS, FAST:
        for name, (file, *rest) in hulls.items():
            print(row(name, Path(sys.argv[1]) / "hulls" / file, *rest, hulls is FAST), flush=True)
        print()
