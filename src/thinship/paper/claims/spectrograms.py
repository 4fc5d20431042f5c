"""What the paper sees in the spectrograms and the signals of its models and of its tank.

Each observation in the tank has a row for the measurement, which needs a record. If the runs are
simulated instead, a second row says whether the simulation shows the same thing. That row is not
counted.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from thinship.paper.analysis import CLEAR, FIRST_WAVES, Analysis, Signal, ridge, side
from thinship.paper.claims.claim import NAMES, WIGLEY_RUNS, Claim, Evidence, at_least, at_most
from thinship.paper.departures import ALIKE, papers_froude
from thinship.records.spectra import Spectrogram
from thinship.water.kelvin import FOLD, branch_frequencies

#: From this x/y on, the two branches are distinct.
APART = 6.0
#: Three decades below the peak, a branch is lost in the background.
FAINT = -3
_BELOW_PEAK = "decades from the peak"
_PLACES = {**WIGLEY_RUNS, "transom": "Figure 12"}
#: The transverse branch is judged between APART and this x/y.
_LATE = 8.0


def level(analysis: Analysis, branch: str, start: float = APART, end: float = 10) -> float:
    """log₁₀ of a branch's mean crest power over the peak of the spectrogram."""
    power = ridge(analysis.picture, branch, start, end)[2]
    return math.log10(power.mean() / analysis.picture.power.max()) if power.any() else math.nan


def fold_likeness(first: Analysis, second: Analysis) -> float:
    """The correlation of two spectrograms' √S around the fold."""
    times = np.linspace(FOLD[0] - 0.8, FOLD[0] + 1.2, 40)
    frequencies = np.linspace(0.8, 2, 40)
    patches = []
    for picture in (first.picture, second.picture):
        columns = np.searchsorted(picture.time[:-1], times)
        rows = np.searchsorted(picture.frequency[:-1], frequencies)
        patches.append(np.sqrt(picture.power[np.ix_(rows, columns)]).ravel())
    return float(np.corrcoef(patches[0], patches[1])[0, 1])


def first_waves(target: Signal, other: Signal) -> tuple[float, float]:
    """The correlation of two signals' first waves, and the second's RMS over the first's."""
    first = (target.time > 2) & (target.time < FIRST_WAVES - 1)
    one, two = target.elevation[first], np.interp(target.time[first], other.time, other.elevation)
    return float(np.corrcoef(one, two)[0, 1]), float(two.std() / one.std())


def branches(evidence: Evidence) -> Iterator[Claim]:
    michell = evidence.analysis("low", "michell")
    for index, branch in enumerate(("transverse", "divergent")):
        time, frequency, _ = ridge(michell.picture, branch, APART, 9)
        miss = np.abs(frequency - branch_frequencies(time)[index]).mean()
        claim = f"The {branch} branch follows linear theory"
        yield at_most(f"ridge-{branch}", "Section 3.2", claim, "mean miss in ωU/g", miss, 0.15)

    claim = "At F = 0.287 the transverse branch is brighter than the divergent one"
    excess = level(michell, "transverse") - level(michell, "divergent")
    yield at_least("transverse-brighter", "Figure 7", claim, "decades", excess, 0)
    pictures = [evidence.analysis("low", name).picture for name in NAMES]
    spread = np.ptp([np.log10(ridge(each, "transverse", APART, 10)[2].mean()) for each in pictures])
    claim = "The four transverse branches have much the same colour"
    yield at_most("transverse-alike", "Figure 7", claim, "spread in decades", spread, 1)
    for name in NAMES:
        value = level(evidence.analysis("low", name), "divergent", 7, 9)
        test, verb = (at_most, "fades") if "pressure" in name else (at_least, "persists")
        claim = f"The {NAMES[name]} model's divergent branch {verb} at high frequency"
        yield test(f"divergent-{name}", "Figure 7", claim, _BELOW_PEAK, value, FAINT)
    for name in ("michell", "hogner"):
        claim = f"The {NAMES[name]} model's transverse branch vanishes at F = 0.334"
        value = level(evidence.analysis("middle", name), "transverse")
        row = at_most(f"transverse-vanishes-{name}", "Figure 9", claim, _BELOW_PEAK, value, FAINT)
        yield row.of("middle")
    claim = "The transverse branch is back at F = 0.370"
    value = level(evidence.analysis("high", "michell"), "transverse")
    yield at_least("transverse-returns", "Figure 10", claim, _BELOW_PEAK, value, FAINT).of("high")


def dark_spot_claims(evidence: Evidence) -> Iterator[Claim]:
    for run in ("low", "high"):
        place, froude = WIGLEY_RUNS[run], papers_froude(run)
        for name in NAMES:
            count = len(evidence.spots(run, name, "fold"))
            test, verb, limit = (at_most, "lacks", 0) if "single" in name else (at_least, "has", 1)
            claim = f"The {NAMES[name]} model {verb} a dark spot in the fold at F = {froude:.3f}"
            yield test(f"fold-spot-{run}-{name}", place, claim, "spots", count, limit).of(run)
    for name in ("michell", "hogner"):
        claim = f"The {NAMES[name]} model has dark spots along the divergent branch"
        count = len(evidence.spots("low", name, "divergent"))
        yield at_least(f"divergent-spots-{name}", "Figure 7", claim, "spots", count, 3)
    for run, place in WIGLEY_RUNS.items():
        claim, known = "Two pressures mimic Michell's model around the fold", run != "high"
        value = fold_likeness(*(evidence.analysis(run, n) for n in ("two_pressure", "michell")))
        row = at_least(f"fold-{run}", place, claim, "correlation of √S", value, 0.9, known=known)
        yield row.of(run)


def transom(evidence: Evidence) -> Iterator[Claim]:
    pressures, michell, hogner = (
        evidence.analysis("transom", name) for name in ("manual_pressure", "michell", "hogner")
    )
    claim, value = "The general pressures mimic Hogner's model", fold_likeness(pressures, hogner)
    yield at_least("transom-fold", "Figure 12", claim, "correlation of √S", value, 0.9)
    gaps = [
        min((abs(spot.time - other.time) for other in hogner.spots), default=math.inf)
        for spot in pressures.spots
    ]
    claim, value = "Their dark spots coincide", max(gaps, default=math.inf)
    yield at_most("transom-spots", "Figure 12", claim, "largest gap in x/y", value, 0.2)
    claim, count = "Michell's model has such spots too", len(michell.spots)
    yield at_least("transom-michell-spots", "Figure 12", claim, "spots", count, 3)

    shown = {"michell": michell, "hogner": hogner, **evidence.transom_variants}
    sides = {name: side(each, evidence.window["window"]) for name, each in shown.items()}
    claim = "Michell's and Hogner's spots lie on different sides of the branch"
    computed = (
        "side, + for above: Michell {michell:+.2f}, Hogner {hogner:+.2f}, a symmetric hull "
        "{control:+.2f}. Michell with A conjugated {conjugated:+.2f}, with the stern's wave "
        "halved {halved:+.2f}, with an appendage factor of 6 {longer:+.2f}"
    ).format(**sides)
    lower, upper = sorted(sides[name] - sides["control"] for name in ("michell", "hogner"))
    limit, holds = f"≥ {CLEAR:g} either side of the control", min(-lower, upper) >= CLEAR
    yield Claim("transom-sides", "Figure 12", claim, "stated", computed, limit, holds, False)


def signals(evidence: Evidence) -> Iterator[Claim]:
    michell = evidence.analysis("high", "michell").signal
    for name in ("two_pressure", "hogner"):
        match, ratio = first_waves(michell, evidence.analysis("high", name).signal)
        claim = f"The first waves of the {NAMES[name]} and Michell models agree in"
        yield at_least(f"phase-{name}", "Figure 13", f"{claim} phase", "correlation", match, 0.9)
        miss = abs(ratio - 1)
        yield at_most(
            f"height-{name}", "Figure 13", f"{claim} height", "|RMS ratio − 1|", miss, 0.25
        )


@dataclass(frozen=True)
class Observation:
    """Something that the paper saw in its tank.

    `value` is called with the analysis of each of the `runs`, whose records must reach x/y =
    `until`. The default `place` is the figure of the first run's spectrograms.
    """

    id: str
    claim: str
    runs: tuple[str, ...]
    measure: str
    value: Callable[..., float]
    test: Callable[..., Claim]
    limit: float
    until: float = FIRST_WAVES
    place: str | None = None


def tank_claims(evidence: Evidence) -> Iterator[Claim]:
    for seen in (*_at_the_fold(evidence), *_late(evidence), *_small_hull(), *_signal(evidence)):
        tanks = [evidence.analysis(run, "tank") for run in seen.runs]
        origins = {tank.signal.about["origin"] for tank in tanks}
        complete = all(tank.picture.time[-1] > seen.until - 0.1 for tank in tanks)
        value = seen.value(*tanks) if complete else math.nan
        large = seen.runs[0].removesuffix("_small")  # whose models the small hull is set against
        place, about = seen.place or _PLACES[large], (*seen.runs, large)
        row = seen.test(f"tank-{seen.id}", place, seen.claim, seen.measure, value, seen.limit)
        row = replace(row, expected=None, basis="measured", about=about, leeway=ALIKE)
        if not complete:
            row = replace(row, computed=f"the record ends before x/y = {seen.until:g}", holds=None)
        if origins == {"measured"}:
            yield row
            continue
        yield replace(row, computed="no measured record supplied", holds=None)
        if origins == {"simulated"}:
            claim = f"Simulated basin (not measured): {row.claim}"
            yield replace(row, id=f"simulated-{seen.id}", claim=claim, basis="simulated")


def _named(run: str) -> str:
    """A run as the paper would name it, by its hull and its speed."""
    hull = "small hull's " if run.endswith("_small") else "transom's " if run == "transom" else ""
    return f"the {hull}run at F = {papers_froude(run):.3f}"


def _early_spots(tank: Analysis, branch: str) -> int:
    return sum(spot.branch == branch and spot.time < FIRST_WAVES for spot in tank.spots)


def _at_the_fold(evidence: Evidence) -> Iterator[Observation]:
    for run in _PLACES:
        name = "hogner" if run == "transom" else "michell"
        likeness = partial(fold_likeness, evidence.analysis(run, name))
        for tank in (run,) if run == "transom" else (run, f"{run}_small"):
            claim = f"The {NAMES[name]} model agrees with {_named(tank)} around the fold"
            yield Observation(
                f"fold-{tank}", claim, (tank,), "correlation of √S", likeness, at_least, 0.9
            )
        for branch in ("divergent",) if run == "middle" else ("fold", "divergent"):
            where = "at the fold" if branch == "fold" else "on the divergent branch"
            claim = f"The spectrogram of {_named(run)} has a dark spot {where}"
            count = partial(_early_spots, branch=branch)
            yield Observation(f"{branch}-spot-{run}", claim, (run,), "spots", count, at_least, 1)

    def same_side(tank: Analysis) -> float:
        shown = tank, evidence.analysis("transom", "hogner"), evidence.transom_variants["control"]
        own, hogner, control = (side(a, evidence.window["window"], FIRST_WAVES) for a in shown)
        return (own - control) * float(np.sign(hogner - control))

    claim = "The transom's spots lie on the same side of the branch as Hogner's"
    measure = "side towards Hogner's, beyond a symmetric hull's"
    yield Observation("side", claim, ("transom",), measure, same_side, at_least, CLEAR)


def revival(picture: Spectrogram) -> float:
    """The factor by which the transverse branch brightens after fading, for 6 < x/y < 10.

    Without side walls, the start from rest gives a factor of up to 6. So only a factor of 10 or
    more shows a reflection.
    """
    power = ridge(picture, "transverse", APART, 10)[2]
    return float(np.max(power / np.minimum.accumulate(power)))


def _late(evidence: Evidence) -> Iterator[Observation]:
    def returns(tank: Analysis) -> float:
        return revival(tank.picture)

    def rise(tank: Analysis) -> float:
        time, frequency, power = ridge(tank.picture, "transverse", APART, _LATE)
        return float(np.average(frequency - branch_frequencies(time)[0], weights=power))

    def remainder(run: str, tank: Analysis) -> float:
        pictures = tank.picture, evidence.analysis(run, "michell").picture
        own, steady = (ridge(each, "transverse", APART, _LATE)[2].mean() for each in pictures)
        return float(own / steady)

    for run in _PLACES:
        claim = f"In {_named(run)}, reflected energy arrives near ωU/g = 1 for 6 < x/y < 10"
        measure = "rise in power after its lowest"
        yield Observation(f"reflection-{run}", claim, (run,), measure, returns, at_least, 10, 10)
        claim, measure = (
            f"In {_named(run)}, the transverse branch rises",
            "ωU/g above steady theory",
        )
        yield Observation(f"rising-{run}", claim, (run,), measure, rise, at_least, 0.01, _LATE)
        if run != "middle":  # the steady model has no transverse branch to compare with
            claim, value = (
                f"In {_named(run)}, the transverse branch is short",
                partial(remainder, run),
            )
            measure = "power over steady theory's, 6 < x/y < 8"
            yield Observation(f"short-{run}", claim, (run,), measure, value, at_most, 0.5, _LATE)
    for run in (*WIGLEY_RUNS, *(f"{run}_small" for run in WIGLEY_RUNS)):
        claim = f"In {_named(run)}, the high divergent waves are damped out"
        faded = partial(level, branch="divergent", start=_LATE, end=9)
        yield Observation(f"damped-{run}", claim, (run,), _BELOW_PEAK, faded, at_most, FAINT, 9)


def _small_hull() -> Iterator[Observation]:
    def roughness(tank: Analysis) -> float:
        """How far the transverse branch is from fading steadily, in decades."""
        time, _, power = ridge(tank.picture, "transverse", FIRST_WAVES, 10)
        decades = np.log10(power)
        return float(np.std(decades - np.polyval(np.polyfit(time, decades, 1), time)))

    def ratio(small: Analysis, large: Analysis) -> float:
        return roughness(small) / roughness(large)

    for run in ("low", "high"):
        claim = f"The small hull's transverse branch is much cleaner than in {_named(run)}"
        runs, measure = (f"{run}_small", run), "ratio of the scatter about a steady fade"
        yield Observation(f"cleaner-{run}", claim, runs, measure, ratio, at_most, 0.5, 10)
    claim = f"There is no transverse branch in {_named('middle_small')}"
    run, value = "middle_small", partial(level, branch="transverse")
    yield Observation("no-transverse", claim, (run,), _BELOW_PEAK, value, at_most, FAINT, 10)


def _signal(evidence: Evidence) -> Iterator[Observation]:
    michell = evidence.analysis("high", "michell").signal

    def phase(tank: Analysis) -> float:
        return first_waves(michell, tank.signal)[0]

    def height(tank: Analysis) -> float:
        return abs(first_waves(michell, tank.signal)[1] - 1)

    def decay(tank: Analysis) -> float:
        own, steady = (
            each.elevation[(each.time > APART) & (each.time < _LATE)].std()
            for each in (tank.signal, michell)
        )
        return float(own / steady)

    seen = partial(Observation, runs=("high",), place="Figure 13")
    claim = "The measured first waves agree with Michell's in"
    yield seen(
        "phase", f"{claim} phase", measure="correlation", value=phase, test=at_least, limit=0.9
    )
    measure = "|RMS ratio − 1|"
    yield seen("height", f"{claim} height", measure=measure, value=height, test=at_most, limit=0.25)
    claim = "The measured signal dies away near x/y = 6 (this guided the basin's assumed run-up)"
    measure = "RMS over Michell's"
    yield seen("decay", claim, measure=measure, value=decay, test=at_most, limit=0.5, until=_LATE)
