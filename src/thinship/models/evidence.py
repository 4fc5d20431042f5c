"""What towing tanks have shown of each model, for each kind of hull and band of speed.

The first table of docs/validation.md is made from this data, and `make validation` fails if its run
gives other errors. `jobs/trust.py` turns the errors into warnings.
"""

from math import inf
from typing import NamedTuple

from thinship.hulls.particulars import Proportions

#: A model is supported where the RMS error of its total resistance is at most `GOOD_TOTAL`, and its
#: wave resistance over the measured is within `GOOD_WAVES`. Its heights are then within a fifth.
GOOD_TOTAL, GOOD_WAVES = 0.15, (0.7, 1.4)
#: Above this Froude number the water's lift carries much of a hull, which no model here includes.
PLANING = 1.2
#: No tank has tested the waves above this depth Froude number, where the bed starts to change them.
TESTED_DEPTH_FROUDE = 0.7
#: Hogner's model follows Michell's closely, so it goes by Michell's evidence.
JUDGED_AS = {"hogner": "michell"}
#: The panel method's bow wave was too low beside a flared bow, so Michell's is shown beside it.
LOW_BOW_WAVE = {"panel": "michell"}
#: A Froude number this near to the end of a band is in the band, since sources round theirs.
MARGIN = 0.003

Band = tuple[float, float]


class Scatter(NamedTuple):
    """RMS values of ln(real height / height under the ceiling), one for each cause of doubt."""

    #: The Froude numbers of `tank` and `shape`, which are interpolated between them.
    froudes: tuple[float, ...]
    #: From the energy of wave patterns that were left out of the fit.
    tank: tuple[float, ...]
    #: From real hulls against generic hulls with the same particulars.
    shape: tuple[float, ...]
    #: From the highest crest of a wave cut, against the cut's RMS elevation.
    crest: float
    #: From the residuary resistance of hulls that are unlike those of the fit.
    untested: float


SCATTER = Scatter((0.22, 0.35, 0.6), (0.29, 0.11, 0.08), (0.13, 0.18, 0.26), 0.22, 0.26)


class Errors(NamedTuple):
    """A model's errors. Each is None if no tank measured that quantity."""

    #: The RMS relative error of the total resistance, with no form factor and with `auto`.
    total: float | None
    total_auto: float | None
    #: The wave resistance, summed over all the points, over the measured.
    waves: float | None

    def of_total(self, form_factor: float | str | None) -> float | None:
        """The error of the total. Any form factor but 0 goes by the evidence for `auto`."""
        return self.total_auto if form_factor else self.total

    @property
    def has_good_waves(self) -> bool:
        return self.waves is not None and GOOD_WAVES[0] <= self.waves <= GOOD_WAVES[1]


class HullKind(NamedTuple):
    """The hulls whose `Proportions` are all within `limits`, and the errors in each band of F.

    The errors are by the names that `judged_as` gives.
    """

    name: str
    limits: dict[str, tuple[float, float]]
    bands: dict[tuple[float, float], dict[str, Errors]]


_ONE, _TWO, _DRY_STERN = {"hulls": (1, 1)}, {"hulls": (2, 2)}, {"transom": (0, 0.1)}
_FULL = {"slenderness": (5.5, inf), "beams_long": (6, 9), "block": (0.55, 0.7), **_DRY_STERN}
_SLENDER = {"slenderness": (6.5, inf), "beams_long": (7, inf), "block": (0, 0.7), **_DRY_STERN}
_TRANSOM = {
    "slenderness": (6, inf),
    "beams_long": (6, inf),
    "block": (0, 0.6),
    "transom": (0.1, 0.7),
}
_BEAMY = {"slenderness": (4.5, inf), "beams_long": (3, 7), "block": (0, 0.55), **_DRY_STERN}

#: A hull is of the first kind that fits it. The limits are round numbers near the tested hulls.
KINDS = (
    HullKind(
        "full hull",
        _FULL | _ONE,
        {
            (0.1, 0.18): {
                "michell": Errors(0.07, 0.14, None),
                "tank": Errors(0.09, 0.05, None),
                "ceiling": Errors(0.11, 0.04, None),
                "panel": Errors(0.11, 0.03, None),
                "panel_ceiling": Errors(0.12, 0.02, None),
            },
            (0.18, 0.35): {
                "michell": Errors(0.78, 0.9, 2.63),
                "tank": Errors(0.08, 0.1, 1.58),
                "ceiling": Errors(0.07, 0.09, 0.89),
                "panel": Errors(0.05, 0.07, 1.2),
                "panel_ceiling": Errors(0.16, 0.08, 0.61),
            },
        },
    ),
    HullKind(
        "slender hull",
        _SLENDER | _ONE,
        {
            (0.1, 0.2): {
                "michell": Errors(0.13, 0.03, None),
                "tank": Errors(0.14, 0.03, None),
                "ceiling": Errors(0.16, 0.04, None),
                "panel": Errors(0.04, 0.11, None),
                "panel_ceiling": Errors(0.09, 0.04, None),
            },
            (0.2, 0.3): {
                "michell": Errors(0.1, 0.04, 1.78),
                "tank": Errors(0.21, 0.1, 0.91),
                "ceiling": Errors(0.17, 0.06, 0.74),
                "panel": Errors(0.05, 0.07, 1.04),
                "panel_ceiling": Errors(0.14, 0.02, 0.56),
            },
            (0.3, 0.9): {
                "michell": Errors(0.09, 0.11, 1.13),
                "tank": Errors(0.19, 0.13, 0.87),
                "ceiling": Errors(0.15, 0.1, 0.87),
                "panel": Errors(0.11, 0.1, 1.08),
                "panel_ceiling": Errors(0.17, 0.13, 0.88),
            },
        },
    ),
    HullKind(
        "slender hull with a transom",
        _TRANSOM | _ONE,
        {
            (0.2, 0.45): {
                "michell": Errors(0.36, 0.26, 1.51),
                "tank": Errors(0.42, 0.32, 0.58),
                "ceiling": Errors(0.4, 0.3, 1.13),
                "panel": Errors(0.07, 0.06, 1.79),
                "panel_ceiling": Errors(0.1, 0.09, 1.38),
            },
            (0.45, 1.2): {
                "michell": Errors(0.21, 0.13, 0.98),
                "tank": Errors(0.25, 0.17, 0.8),
                "ceiling": Errors(0.23, 0.15, 0.94),
                "panel": Errors(0.15, 0.1, 1.07),
                "panel_ceiling": Errors(0.17, 0.11, 1.01),
            },
        },
    ),
    HullKind(
        "beamy hull",
        _BEAMY | _ONE,
        {
            (0.1, 0.28): {
                "michell": Errors(0.27, 0.32, None),
                "tank": Errors(0.06, 0.06, None),
                "ceiling": Errors(0.09, 0.07, None),
                "panel": Errors(0.07, 0.07, None),
                "panel_ceiling": Errors(0.13, 0.09, None),
            },
            (0.28, 0.45): {
                "michell": Errors(1.16, 1.19, None),
                "tank": Errors(0.34, 0.36, None),
                "ceiling": Errors(0.23, 0.21, None),
                "panel": Errors(0.19, 0.21, None),
                "panel_ceiling": Errors(0.32, 0.29, None),
            },
            (0.45, 0.75): {
                "michell": Errors(0.49, 0.5, None),
                "tank": Errors(0.2, 0.21, None),
                "ceiling": Errors(0.35, 0.34, None),
                "panel": Errors(0.18, 0.17, None),
                "panel_ceiling": Errors(0.44, 0.43, None),
            },
        },
    ),
    HullKind(
        "slender catamaran",
        _SLENDER | _TWO,
        {
            (0.2, 0.35): {
                "michell": Errors(0.11, 0.11, 1.78),
                "tank": Errors(0.12, 0.03, 1.32),
                "ceiling": Errors(0.18, 0.08, 0.85),
                "panel": Errors(0.09, 0.07, 2.05),
                "panel_ceiling": Errors(0.17, 0.06, 0.94),
            },
            (0.35, 0.85): {
                "michell": Errors(0.07, 0.11, 1.47),
                "tank": Errors(0.11, 0.05, 1.11),
                "ceiling": Errors(0.09, 0.04, 1.15),
                "panel": Errors(0.09, 0.09, 1.34),
                "panel_ceiling": Errors(0.1, 0.04, 1.13),
            },
        },
    ),
    HullKind(
        "catamaran with transoms",
        _TRANSOM | _TWO,
        {
            (0.2, 0.45): {
                "michell": Errors(0.36, 0.21, 1.55),
                "tank": Errors(0.42, 0.27, 0.64),
                "ceiling": Errors(0.38, 0.23, 1.18),
                "panel": Errors(0.13, 0.07, 1.78),
                "panel_ceiling": Errors(0.17, 0.09, 1.38),
            },
            (0.45, 1.0): {
                "michell": Errors(0.27, 0.13, 0.98),
                "tank": Errors(0.3, 0.17, 0.83),
                "ceiling": Errors(0.28, 0.14, 0.93),
                "panel": Errors(0.23, 0.11, 1.01),
                "panel_ceiling": Errors(0.24, 0.12, 0.96),
            },
        },
    ),
)


def kind_of(hull: Proportions) -> HullKind | None:
    def fits(kind: HullKind) -> bool:
        return all(low <= getattr(hull, key) <= high for key, (low, high) in kind.limits.items())

    return next(filter(fits, KINDS), None)


def band_of(kind: HullKind, froude: float) -> Band | None:
    """The band that holds a Froude number. The edge between two bands belongs to the faster."""
    inside = [band for band in kind.bands if band[0] - MARGIN <= froude <= band[1] + MARGIN]
    return inside[-1] if inside else None


def judged_as(model: str, correction: str | None) -> str:
    """The name under which a band has the errors of this model with this correction."""
    name = JUDGED_AS.get(model, model)
    if name == "michell":
        return correction or name
    return f"{name}_{correction}" if correction else name


def has_tested_waves(hull: Proportions, froude: float) -> bool:
    """Whether a tank has measured the waves of such a hull at such a speed."""
    band = (kind := kind_of(hull)) and band_of(kind, froude)
    return bool(kind and band and kind.bands[band]["michell"].waves)
