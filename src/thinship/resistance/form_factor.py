"""The form factor k in the viscous resistance (1 + k) Cf, by a regression that suits the hull.

All three are empirical. With L = 1, ∇ is the volume, B the beam and T the draft amidships.
"""

from dataclasses import dataclass

import numpy as np

from thinship.hulls.base import Catamaran, Hull, Vessel, parts_of
from thinship.support.notices import Notice, warn

#: The Delft yacht series takes Cf on 0.7 of the waterline. At Re = 10⁷ that amounts to this k.
_DELFT = 0.065
#: The least and the greatest L/∇^⅓ of the hulls behind Molland's regression.
_MOLLAND_SERIES = 6.3, 9.5
_GIVE_K = "give k with --form-factor if you know it"


@dataclass(frozen=True)
class FormFactor:
    """k, the regression that is its `source`, and the part of it that stands `for_transom` drag."""

    k: float
    source: str = ""
    for_transom: float = 0.0

    @property
    def notes(self) -> list[str]:
        return [f"the form factor, k = {self.k:.3f}, is empirical: {self.source}"] * bool(
            self.source
        )


@dataclass(frozen=True)
class _Form:
    """The figures of one hull that the regressions take."""

    beam: float
    draft: float
    volume: float
    prismatic: float
    #: The centre of buoyancy, in per cent of the length ahead of midship.
    lcb: float
    #: The area of the section at the stern, over that of the largest.
    transom: float

    @classmethod
    def of(cls, hull: Hull) -> "_Form":
        x, z = np.linspace(-0.49, 0.49, 99), -hull.draft * np.linspace(1, 0, 201)
        y = hull.half_breadth(x[:, None], z)
        areas = 2 * np.asarray(np.trapezoid(y, z))
        draft = -float(z[max(int(np.argmax(y[areas.argmax()] > 0)) - 1, 0)])
        lcb, largest = -100 * float(np.average(x, weights=areas)), float(areas.max())
        return cls(hull.beam, draft, hull.volume, hull.volume / largest, lcb, areas[-1] / largest)

    @property
    def block(self) -> float:
        return self.volume / (self.beam * self.draft)

    @property
    def slenderness(self) -> float:
        """L/∇^⅓."""
        return self.volume ** (-1 / 3)


def estimated_form_factor(vessel: Vessel) -> FormFactor:
    """The form factor of the main hull. A trimaran's side hulls are given the same."""
    form = _Form.of(parts_of(vessel)[0].hull)
    if form.transom > 0.2 and form.slenderness > 6 and form.block < 0.7:
        return _molland(form, isinstance(vessel, Catamaran))
    if form.block < 0.45 and form.beam > 0.18 and form.transom < 0.2:
        return FormFactor(_DELFT, "the Delft yacht series' friction, on 0.7 of the waterline")
    if form.beam > 1 / 3.9 or form.prismatic > 0.85:
        finding = (
            f"no regression for the form factor covers a hull {1 / form.beam:.2g} beams long with "
            f"a prismatic coefficient of {form.prismatic:.2f}, so Holtrop's is used beyond its data"
        )
        warn(Notice("form-factor-extrapolated", finding, _GIVE_K))
    return FormFactor(_holtrop(form), "Holtrop's regression of 1984, for displacement ships")


def _molland(form: _Form, is_catamaran: bool) -> FormFactor:
    """1 + k = 2.76 (L/∇^⅓)^−0.4, or 3.03 times the same for a catamaran.

    This k is smaller than all that the wave pattern leaves of the Southampton hulls' totals, so it
    holds only some of a transom's losses. We take their share to be whatever exceeds Hoerner's
    k = 1.5 d^1.5 + 7 d³ for a streamlined body, whose diameter d gives the largest section of the
    hull and its mirror image. That share is an assumption, which the validation's tables test.
    """
    alone, paired = (factor * form.slenderness**-0.4 - 1 for factor in (2.76, 3.03))
    diameter = (8 / np.pi * form.volume / form.prismatic) ** 0.5
    bare = 1.5 * diameter**1.5 + 7 * diameter**3
    kind = "catamarans" if is_catamaran else "monohulls"
    source = f"Molland's regression for fast round-bilge {kind}"
    k = max(paired if is_catamaran else alone, 0)
    (least, most), slenderness = _MOLLAND_SERIES, form.slenderness
    if not least <= round(slenderness, 1) <= most:
        finding = (
            f"Molland's regression for the form factor comes from hulls with L/∇^⅓ of {least} to "
            f"{most}, but this hull has {slenderness:.3g}"
        ) + ("" if k else ", at which the regression gives no form drag at all")
        warn(Notice("form-factor-extrapolated", finding, _GIVE_K, slenderness=slenderness, k=k))
    return FormFactor(k, source, max(alone - bare, 0))


def _holtrop(form: _Form) -> float:
    """1 + k = 0.93 + 0.487118 B^1.06806 T^0.46106 L_R^−0.121563 ∇^−0.36486 (1 − Cp)^−0.604247.

    L_R = 1 − Cp + 0.06 Cp lcb/(4 Cp − 1) is the length of the run.
    """
    prismatic = float(np.clip(form.prismatic, 0.5, 0.85))
    run = max(1 - prismatic + 0.06 * prismatic * form.lcb / (4 * prismatic - 1), 0.1)
    fullness = run**-0.121563 * form.volume**-0.36486 * (1 - prismatic) ** -0.604247
    return float(
        np.clip(0.487118 * form.beam**1.06806 * form.draft**0.46106 * fullness - 0.07, 0, 0.9)
    )
