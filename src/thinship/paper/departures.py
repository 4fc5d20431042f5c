"""The paper's own numbers, and where a config departs from them."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, TypedDict

from thinship.support.units import wave_speed

WIGLEY_HULL_RUNS = ("low", "middle", "high", "low_small", "middle_small", "high_small")
ALL_RUNS = (*WIGLEY_HULL_RUNS, "transom")
#: The paper compares its two sizes of hull at Froude numbers up to 1% apart. Two runs count as
#: alike if their Froude numbers differ by less than this share.
ALIKE = 0.02

#: The values in config.yaml as it is shipped, before any edits. A test checks that they agree.
PAPER_CONFIG: dict[str, Any] = {
    "gravity": 9.8,
    "tolerance": 1e-6,
    "submergence": 0.01,
    "hulls": {
        "wigley": {"beam": 0.1, "draft": 1 / 15},
        "transom": {"beam": 0.1, "draft": 1 / 15, "appendage": 3},
    },
    "runs": {
        "low": {"length": 1.5, "speed": 1.10, "gauge_offset": 3},
        "middle": {"length": 1.5, "speed": 1.28, "gauge_offset": 3},
        "high": {"length": 1.5, "speed": 1.42, "gauge_offset": 3},
        "transom": {"length": 1.5, "speed": 1.08, "gauge_offset": 3},
        "low_small": {"length": 0.3, "speed": 0.49, "gauge_offset": 0.8},
        "middle_small": {"length": 0.3, "speed": 0.57, "gauge_offset": 0.8},
        "high_small": {"length": 0.3, "speed": 0.63, "gauge_offset": 0.8},
    },
    "pressures": {
        "uncalibrated": {"strength": 0.05, "width": 0.1, "separation": 0.9},
        "transom": {
            "strengths": (-0.010, -0.014),
            "widths": (0.178, 0.178),
            "positions": (-0.50835, 0.775),
        },
    },
    "spectrogram": {"window": 36, "end": 10, "max_frequency": 5},
}
#: The runs that each section affects. The other sections are our own choices, and affect no run.
_TOUCHED = {
    "gravity": ALL_RUNS,
    "submergence": (*ALL_RUNS, "hull"),
    "hulls.wigley": (*WIGLEY_HULL_RUNS, "hull"),
    "hulls.transom": ("transom",),
    "pressures.uncalibrated": ("guess",),
    "pressures.transom": ("transom",),
    **{f"runs.{run}": (run,) for run in ALL_RUNS},
}


class Departure(TypedDict):
    """A config `key` whose value differs from the paper's by a relative `size`.

    `touches` names what the key affects: runs, the Wigley "hull" itself, or the "guess" at the
    pressures in Figure 3.
    """

    key: str
    size: float
    touches: list[str]
    sentence: str


def departures(config: Mapping[str, Any]) -> list[Departure]:
    """Every number of a config that differs from the paper's."""
    found = []
    for key, papers, value in _numbers(PAPER_CONFIG, config):
        pairs = zip(_listed(value), _listed(papers), strict=True)
        if (size := max(abs(one / other - 1) for one, other in pairs)) > 1e-12:
            touches = _TOUCHED.get(key) or _TOUCHED.get(key.rpartition(".")[0], ())
            whose = "the paper's" if touches else "the usual"
            sentence = f"{key} is {_text(value)} in place of {whose} {_text(papers)}"
            found.append(Departure(key=key, size=size, touches=list(touches), sentence=sentence))
    added = [(key, config.get(key), [*ALL_RUNS]) for key in ("damping", "calibration")]
    added += [
        (f"runs.{n}.calibration", config["runs"][n].get("calibration"), [n]) for n in ALL_RUNS
    ]
    for key, value, runs in added:
        if value and value != "recipe":
            sentence = f"{key} is {value}, which the paper does not use"
            found.append(Departure(key=key, size=1, touches=runs, sentence=sentence))
    return found


def touching(found: Sequence[Departure], things: Collection[str]) -> list[Departure]:
    """The departures that affect any of these things."""
    return [each for each in found if not set(each["touches"]).isdisjoint(things)]


def sentence(found: Sequence[Departure]) -> str:
    """Whether a config is the paper's, and if not, how it differs."""
    if not found:
        return "The config is the paper's."
    return f"The config is not the paper's: {'; '.join(each['sentence'] for each in found)}."


def papers_froude(run: str) -> float:
    papers = PAPER_CONFIG["runs"][run]
    return float(papers["speed"] / wave_speed(papers["length"], PAPER_CONFIG["gravity"]))


def are_alike(froude: float, other: float) -> bool:
    return math.isclose(froude, other, rel_tol=ALIKE)


def _numbers(
    papers: Mapping[str, Any], config: Mapping[str, Any], section: str = ""
) -> Iterator[tuple[str, Any, Any]]:
    for key, value in papers.items():
        if isinstance(value, dict):
            yield from _numbers(value, config[key], f"{section}{key}.")
        else:
            yield section + key, value, config[key]


def _listed(value: Any) -> Sequence[float]:
    return value if isinstance(value, Sequence) else [value]


def _text(value: Any) -> str:
    return " and ".join(f"{each:.6g}" for each in _listed(value))
