"""A study's hulls side by side: which needs the least power, and which makes the lowest wash."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product, zip_longest
from typing import Any

from thinship.hulls.base import Vessel
from thinship.hulls.generic import is_assumed
from thinship.jobs.study_table import Entry, Stored, StudyTable, grouped
from thinship.jobs.trust import FormFactor, HullEvidence, known_error
from thinship.models.base import labelled
from thinship.models.depth import TRANSCRITICAL
from thinship.models.evidence import PLANING, TESTED_DEPTH_FROUDE
from thinship.models.registry import AUTO, MODELS, ModelChoice, label_of
from thinship.pipeline.specs import WashSpec
from thinship.pipeline.stored import read_stored_hull
from thinship.pipeline.study import Table
from thinship.support.archive import read_json
from thinship.support.units import KNOT
from thinship.water.damping import Damping

#: Relative tolerance within which hulls share a speed or a distance. It moves power by up to 1%.
_SAME = 0.002
#: The columns of the wash that its ranking repeats.
_OF_WASH = ("max_height_m", "period_s", "leading_height_m", "total_energy_j_m")
_ERRORS = (
    " The known error is the model's against towing tanks, in deep water, for hulls of the same "
    "kind at a like Froude number. It is blank where none was measured."
)


@dataclass(frozen=True)
class Variant:
    """One hull, `length` metres long. `curve` and `wash` are its files of resistance and wash."""

    label: str
    vessel: Vessel
    length: float
    curve: Stored
    wash: Stored | None

    @cached_property
    def evidence(self) -> HullEvidence:
        return HullEvidence.of(self.vessel)

    @property
    def gravity(self) -> float:
        return self.curve["wave_speed_m_s"] ** 2 / self.length

    @property
    def tonnes(self) -> float:
        return self.vessel.volume * self.length**3 * self.curve["friction"]["density"] / 1e3


@dataclass(frozen=True)
class StudyComparison:
    """The `variants` of a study, in each of its `depths`. `options` are those of its models."""

    variants: Sequence[Variant]
    depths: Sequence[float | None]
    options: Mapping[str, Any]
    #: The speeds and the distances at which any wash is ranked.
    wash_spec: WashSpec | None = None

    @classmethod
    def of_job(cls, job: Any) -> "StudyComparison":
        """Read the inputs and the parameters of a rule in comparison.smk."""
        given, files = job.params.comparison, job.input
        variants = []
        for label, path, curve_path, wash_path in zip_longest(
            given["labels"], files.hulls, files.curves, files.washes
        ):
            hull, length = read_stored_hull(path)
            assert length
            curve = read_json(curve_path, "resistance curve")
            wash = read_json(wash_path, "wash") if wash_path else None
            variants.append(Variant(label, hull, length, curve, wash))
        return cls(variants, given["depths"], given["options"], given["wash"])

    @cached_property
    def _resistance(self) -> dict[Any, list[Entry]]:
        table = StudyTable.of_resistance(each.curve for each in self.variants)
        return grouped(table.rows, "model", "depth_m", "asked")

    @cached_property
    def washes(self) -> StudyTable:
        return StudyTable.of_wash(each.wash for each in self.variants if each.wash)

    @cached_property
    def models(self) -> list[str]:
        return list(dict.fromkeys(model for model, _, _ in self._resistance))

    @property
    def model(self) -> str:
        """The model that ranks the power: auto, or else the panel method, or else the first."""
        return next(each for each in (AUTO, "panel", *self.models) if each in self.models)

    @property
    def wash(self) -> Stored | None:
        """The first hull's file of wash. All the hulls share its `model` and its limits."""
        return self.variants[0].wash

    def by(self, model: str) -> str:
        """The model's name with any correction, for a title."""
        return labelled(f"by the {label_of(model)} model", self._about(model).get("correction"))

    @property
    def wash_by(self) -> str:
        """`by` for the model of the wash, with any damping."""
        assert self.wash
        by, sweeps = self.by(self.wash["model"]), self.washes.sweeps
        if "correction" not in self.options and any(each.get("correction") for each in sweeps):
            by += ", with the empirical ceiling on generic, beamy or full hulls"
        return Damping.stated(self.wash).labelled(by)

    def resistance_in(self, depth: float | None, model: str, asked: bool) -> list[list[Entry]]:
        """Each hull's rows: at the study's own speeds if `asked`, or else along the curve."""
        return list(grouped(self._resistance[model, depth, asked], "hull").values())

    def wash_in(self, depth: float | None) -> list[list[Entry]]:
        """Each hull's rows at the ranked speeds and distances, even where the model refused."""
        spec, hulls = self.wash_spec, []
        assert spec
        rows = grouped(self.washes.rows, "hull", "site", "depth_m")
        sweeps = grouped(self.washes.sweeps, "hull", "site", "depth_m")
        for number, variant in enumerate(self.variants):
            unit_speed, own = variant.curve["wave_speed_m_s"], rows[number, None, depth]
            speeds = {*spec["speeds"], *(each * unit_speed for each in spec["froudes"])}
            distances = {*spec["distances"], *(each * variant.length for each in spec["offsets"])}
            places = product(sorted(speeds), sorted(distances))
            # The ceiling is the default for some hulls only, so each has its own correction.
            about = {"correction": sweeps[number, None, depth][0].get("correction")}
            hulls.append(
                [{"froude": u / unit_speed, **about, **_wash_at(own, u, y)} for u, y in places]
            )
        return hulls

    def tables(self, advises: bool = True) -> dict[str, Table]:
        """The table `ranking`, and with wash `wash_ranking`.

        If `advises`, a caption says what to change in the config for a fairer ranking.
        """
        rows = [row for group in self.power_groups() for row in group]
        caption = (
            f"The hulls at each of the study's speeds, from the least power to the most, "
            f"{self.by(self.model)}. Power per tonne is of the effective power."
        )
        if any("resistance_per_weight" in row for row in rows):
            caption += (
                " Hulls of different lengths are not at the same speed at one Froude number, so "
                "these are ranked by resistance per weight."
            ) + " To rank them by power, give `speeds`." * advises
        tables: dict[str, Table] = {"ranking": (list(rows), caption + _ERRORS)}
        if self.wash:
            caption = (
                "The hulls at each speed and distance, from the lowest wash to the highest, by the "
                f"height of the highest wave, {self.wash_by}."
            )
            groups = list(self.wash_groups())
            if advises and any(map(_why_unlike, groups)):
                caption += " To rank them all, give `wash.speeds` and `wash.distances`."
            tables["wash_ranking"] = [row for group in groups for row in group], caption + _ERRORS
        return tables

    def power_groups(self) -> Iterator[list[Entry]]:
        """The ranked rows of all the hulls, for each water and each of the study's speeds."""
        for depth in self.depths:
            groups = {
                model: [
                    self._by_power(model, depth, at_speed)
                    for at_speed in zip(*self.resistance_in(depth, model, asked=True), strict=True)
                ]
                for model in self.models
            }
            for index, group in enumerate(groups.pop(self.model)):
                for model, others in groups.items():
                    first = others[index][0]
                    for row in group[1:]:
                        if first["rank"] and row["hull"] == first["hull"]:
                            _remark(row, f"the {label_of(model)} model puts it first")
                yield group

    def _by_power(self, model: str, depth: float | None, found: Sequence[Entry]) -> list[Entry]:
        is_fair, rows = agree(found, "speed_m_s"), []
        for variant, at in zip(self.variants, found, strict=True):
            friction, power = variant.curve["friction"], at.get("effective_power_w")
            columns = {"total_n": at.get("total_n"), "effective_power_w": power}
            if friction["propulsive_efficiency"]:
                columns["delivered_power_w"] = at.get("delivered_power_w")
            columns["displacement_t"] = variant.tonnes
            columns["power_per_tonne_w"] = power and power / variant.tonnes
            if not is_fair:
                weight = 1e3 * variant.tonnes * variant.gravity
                columns["resistance_per_weight"] = power and at["total_n"] / weight
            rows.append(self._row(variant, model, depth, at, columns, friction["form_factor"]))
        return _ranked(rows, "effective_power_w" if is_fair else "resistance_per_weight")

    def wash_groups(self) -> Iterator[list[Entry]]:
        """The ranked rows of all the hulls, for each water, speed and distance."""
        assert self.wash
        for depth in self.depths:
            for found in zip(*self.wash_in(depth), strict=True):
                rows = []
                for variant, at in zip(self.variants, found, strict=True):
                    columns = {name: at[name] for name in ("distance_m", *_OF_WASH) if name in at}
                    rows.append(self._row(variant, self.wash["model"], depth, at, columns, None))
                if reason := _why_unlike(rows):
                    for row in rows:
                        _remark(row, f"not ranked: {reason}")
                yield rows if reason else _ranked(rows, "max_height_m")

    def _choice(self, model: str) -> ModelChoice | None:
        """The model with its options. A user's own model has none, as no tank has tested it."""
        return ModelChoice.sharing(model, self.options) if model in (*MODELS, AUTO) else None

    def _about(self, model: str) -> dict[str, str]:
        correction = (choice := self._choice(model)) and choice.correction
        return {"model": model, **({"correction": correction} if correction else {})}

    def _row(
        self,
        variant: Variant,
        model: str,
        depth: float | None,
        at: Entry,
        columns: Entry,
        form_factor: FormFactor,
    ) -> Entry:
        """A row of a ranking: its speed and hull, then `columns`, then how far to trust them."""
        speed, froude, choice = at["speed_m_s"], at["froude"], self._choice(model)
        error, is_valid = None, False
        about = self._about(model) | (
            {"correction": at["correction"]} if at.get("correction") else {}
        )
        if choice:
            choice = choice.corrected(about.get("correction"))
            error, is_valid = known_error(variant.evidence, choice, froude, form_factor)
        depth_froude = froude * math.sqrt(variant.length / depth) if depth else 0
        if is_critical := TRANSCRITICAL[0] < depth_froude < TRANSCRITICAL[1]:
            error = None
        is_valid &= depth_froude <= TESTED_DEPTH_FROUDE
        is_flagged = bool(at.get("flagged") or at.get("reason"))
        remarks = [
            f"not ranked: {at.get('reason') or 'it failed a check'}" * is_flagged,
            "not validated" * (not is_valid),
            "near the critical speed" * is_critical,
            "the hull may plane" * (froude > PLANING),
        ]
        return {
            **{"speed_m_s": speed, "speed_kn": speed / KNOT, "froude": froude, "depth_m": depth},
            **{"rank": None, "hull": variant.label, **columns, "over_best_pct": None},
            **{"known_error_pct": None if error is None else round(100 * error), **about},
            **{"validated": is_valid, "flagged": is_flagged, "difference": None},
            "remarks": "; ".join(filter(None, remarks)),
            **({"shape": "assumed"} if is_assumed(variant.vessel) else {}),
        }


def water_name(depth: float | None) -> str:
    return f"{depth:g} m of water" if depth else "deep water"


def agree(rows: Sequence[Entry], key: str) -> bool:
    """Whether the rows are at the same speed or distance, as `key` says."""
    values = [row[key] for row in rows]
    return max(values) <= (1 + _SAME) * min(values)


def _why_unlike(rows: Sequence[Entry]) -> str | None:
    """The reason that some hulls' wash cannot be compared, if there is one."""
    names = {"speed_m_s": "speeds", "distance_m": "distances"}
    return next((f"the hulls' {names[key]} differ" for key in names if not agree(rows, key)), None)


def _wash_at(rows: Sequence[Entry], speed: float, distance: float) -> Entry:
    """One hull's row at a speed and a distance. The row of a refusal serves every distance."""
    found = (
        row
        for row in rows
        if math.isclose(row["speed_m_s"], speed)
        and math.isclose(row.get("distance_m", distance), distance)
    )
    return {"speed_m_s": speed, "distance_m": distance, "max_height_m": None, **next(found, {})}


def _remark(row: Entry, text: str) -> None:
    row["remarks"] = "; ".join(filter(None, [row["remarks"], text]))


def _ranked(rows: Sequence[Entry], key: str) -> list[Entry]:
    """The rows in rising order of `key`, and then those that are flagged. Equal rows share a rank.

    The `difference` from the best is compared with both hulls' known errors, added in quadrature.
    """
    sound = [row for row in rows if not row["flagged"] and row[key] is not None]
    sound.sort(key=lambda row: row[key])
    for row in sound:
        row["rank"] = 1 + sum(other[key] < (1 - 1e-9) * row[key] for other in sound)
        best = sound[0]
        if best[key] > 0:
            row["over_best_pct"] = round(100 * (row[key] / best[key] - 1), 1)
        errors = row["known_error_pct"], best["known_error_pct"]
        if row is best:
            continue
        if None in (*errors, row["over_best_pct"]):
            row["difference"] = "of unknown significance"
        else:
            side = "within" if row["over_best_pct"] <= math.hypot(*errors) else "beyond"
            row["difference"] = f"{side} the known error"
            if side == "beyond" and "assumed" in (row.get("shape"), best.get("shape")):
                row["difference"] += " if the assumed shape holds"
    return [*sound, *(row for row in rows if not row["rank"])]
