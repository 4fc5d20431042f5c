"""`Ship.resistance`: the forces and the power at each speed, beside any measurement."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from thinship.jobs.options import ResistanceOptions, ResistanceTest, usual_paces
from thinship.jobs.results import TableResult, rows_of, without
from thinship.jobs.trust import unsupported
from thinship.jobs.wash_doubts import channel_doubts
from thinship.models.base import FROUDE_RANGE, Forces, listed_refusals, report_refusals
from thinship.models.registry import AUTO
from thinship.models.setting import Pace, Setting
from thinship.resistance.friction import Friction, power_note
from thinship.resistance.options import AUTOMATIC
from thinship.resistance.sweep import Sweep
from thinship.support.arrays import Floats
from thinship.support.errors import ThinshipError
from thinship.support.files import PathLike
from thinship.support.notices import Notice, held, warn
from thinship.support.threads import progress_bar
from thinship.support.units import KNOT
from thinship.tables.readable import scaled_unit, span_of
from thinship.wash.assessment import squat_columns
from thinship.wash.site import Waterway
from thinship.wash.transit import Transit

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: How many speeds there are on the line that is drawn through the measured points.
_LINE_POINTS = 81
#: The lists in the JSON that are no columns of the table begin with these words.
_NOT_COLUMNS = ("weakest_", "banks", "refused", "compared", "notes", "warning")
_BREAKING_DRAG = Notice(
    "breaking-drag",
    "the total resistance may be too low. With the ceiling, it omits the energy that breaking "
    "waves lose, but a real ship still feels that energy as drag",
    "for a better total, use --model auto",
)
_UNTESTED_BANKS = Notice(
    "untested-banks",
    "the resistance between banks has not been tested against any measurement. It includes the "
    "extra friction of the water that flows back past the hull, but the banks do not change its "
    "wave resistance",
)


class ComparedCurve(NamedTuple):
    """A measured `part` of the resistance and its prediction, each as F and the values there."""

    part: str
    measured: tuple[Floats, Floats]
    predicted: tuple[Floats, Floats]
    legend: str


class Resistance(TableResult):
    """A row for each speed. docs/reference/columns.md describes the columns."""

    kind = "resistance"
    #: What the model and the form factor took for granted.
    assumptions: Sequence[str] = ()
    #: How well the prediction agrees with a measurement. These entries are among the settings too.
    comparison: Mapping[str, Any] = {}
    _compared: ComparedCurve | None = None

    @classmethod
    def from_dict(cls, contents: Mapping[str, Any], name: str) -> Self:
        lists = (key for key, each in contents.items() if isinstance(each, list))
        columns = {key: contents[key] for key in lists if not key.startswith(_NOT_COLUMNS)}
        chosen = {"model": AUTO} if "model" in columns else {}
        return cls(name, chosen | without(contents, *columns), rows=rows_of(columns))

    def _data_as_json(self) -> dict[str, Any]:
        return self.columns

    @property
    def refusals(self) -> dict[float, str]:
        """Why the model gives nothing at a speed, by the speed in m/s."""
        return {each["speed_m_s"]: each["reason"] for each in self.settings.get("refused", ())}

    @property
    def cancelling_froudes(self) -> dict[str, list[float]]:
        """The Froude numbers at which the "transverse" and the "cusp" waves are weakest."""
        return {
            waves: [speed / self._wave_speed for speed in self.settings[key]]
            for waves in ("transverse", "cusp")
            if (key := f"weakest_{waves}_waves_m_s") in self.settings
        }

    @property
    def _wave_speed(self) -> float:
        return self.rows[0]["speed_m_s"] / self.rows[0]["froude"]

    @property
    def caption(self) -> str:
        k, columns = self.settings.get("form_factor"), self.columns
        factor = f"{1 + k:.4g} " if k else "(1 + k) " * (k is None)
        transom = ", plus the transom's drag" * ("transom_n" in columns)
        transom += ", plus the friction of the return current" * ("return_current_n" in columns)
        flag = " A row with flagged = 1 failed a check." * any(columns.get("flagged", ()))
        return (
            f"Resistance{self._labelled(self._where)}: resistance and cw = R/(½ρU²S) are of the "
            f"waves alone; ct = cw + {factor}cf (ITTC 1957){transom}."
            f"{power_note(self.settings)}{flag}"
        )

    def save(self, path: PathLike) -> None:
        """Write the table as .csv, .md, .tex or .html."""
        self._save_table(path, self.caption)

    def plot(self, title: str = "") -> "Figure":
        from thinship.plots.curves import resistance_figure
        from thinship.plots.measurements import QUANTITIES, ComparisonPanel
        from thinship.plots.style import LOOKS

        model, columns, panel = self.settings.get("model"), self.columns, None
        if not model:  # a CSV file does not name its model
            return super().plot(title)
        if compared := self._compared:
            name, axes, scale = QUANTITIES[compared.part]
            points, line = ((x, scale * y) for x, y in (compared.measured, compared.predicted))
            heading = self._labelled(f"The {name} at the scale of the test")
            panel = ComparisonPanel(heading, axes, points, {LOOKS[model]: line}, compared.legend)
        curves = columns["froude"], {model: columns["cw"]}, self.cancelling_froudes
        title = title or self._labelled(f"{self.name}{self._where} (predicted)")
        return resistance_figure(*curves, title, self._wave_speed, {model: columns}, panel)

    def _summary(self) -> str:
        columns, error = self.columns, self.settings.get("rms_relative_error")
        figures = [f"waves {_span(columns['resistance_n'], 'N')}"]
        if "total_n" in columns:  # the oldest files have the waves alone
            figures = [f"total {_span(columns['total_n'], 'N')}"]
            figures.append(f"power {_span(columns['effective_power_w'], 'W')}")
        return (
            self._labelled(f"{self.name}{self._where}{self._by_model}")
            + f", at {span_of(columns['speed_m_s'], 'm/s')}: {', '.join(figures)}"
            + ("" if error is None else f"; {error:.0%} RMS error")
        )


def _span(values: Sequence[float], unit: str) -> str:
    name, size = scaled_unit(unit, values)
    return span_of([each / size for each in values], name)


def predict_resistance(setting: Setting, options: ResistanceOptions, progress: bool) -> Resistance:
    if options.banks:
        setting = Transit(**vars(setting), waterway=Waterway(banks=options.banks))
    paces, refusals = _passable(setting, options)
    friction = Friction.picked_from(options)
    if setting.model.name == AUTO and options.form_factor is None:
        friction = replace(friction, form_factor=AUTOMATIC)
    form = friction.form_of(setting.vessel)
    sweep = Sweep(setting.vessel, setting.model, setting.depth, friction.form_factor)
    # The measurement comes first, so that a mistake in its file costs no solves.
    comparison, curve = _compare(setting, options, friction, sweep)

    # Between banks, a ship may be too slow for the models. Their least F then stands in.
    froudes = [max(pace.froude, FROUDE_RANGE[0]) for pace in paces]
    found, reasons = sweep.outcomes(froudes, progress_bar(progress))
    pairs = list(zip(paces, froudes, strict=True))
    asked = [*refusals, *(pace.over_ground for pace in paces)]
    refusals |= {pace.over_ground: reasons[froude] for pace, froude in pairs if froude in reasons}
    report_refusals(refusals, asked)
    warn(unsupported(setting, froudes, friction.form_factor))
    if setting.model.correction == "ceiling":
        warn(_BREAKING_DRAG)

    paces = [pace for pace, froude in pairs if froude in found]
    forces = [found[froude] for froude in froudes if froude in found]
    rows = rows_of(_columns(setting, friction, paces, forces))
    weakest = sweep.cancelling_froudes(max(paces[0].froude, froudes[0]), paces[-1].froude)
    assumptions = [*dict.fromkeys(note for each in forces for note in each.notes), *form.notes]
    notes = [*assumptions, *comparison.get("notes", ())]
    settings = {
        **setting.about(),
        "wetted_area_m2": setting.vessel.wetted_area * setting.length**2,
        "depth_m": setting.depth_m,
        "density_kg_m3": friction.density,
        "viscosity_m2_s": friction.viscosity,
        "form_factor": form.k,
        **({"form_factor_source": form.source} if form.source else {}),
        "correlation_allowance": friction.correlation_allowance,
        "propulsive_efficiency": friction.propulsive_efficiency,
        **{
            f"weakest_{waves}_waves_m_s": [setting.wave_speed * each for each in cancelling]
            for waves, cancelling in weakest.items()
        },
        **comparison,
        **listed_refusals(refusals),
        **({"notes": notes} if notes else {}),
    }
    if isinstance(setting, Transit):
        settings |= setting.about_channel()
        warn(_UNTESTED_BANKS, *channel_doubts(setting, [row["speed_m_s"] for row in rows]))
    more = {"assumptions": assumptions, "comparison": comparison, "_compared": curve}
    return Resistance(setting.name, settings, rows=rows, **more)


def _passable(setting: Setting, options: ResistanceOptions) -> tuple[list[Pace], dict[float, str]]:
    """The speeds to compute, and the reason for each speed at which a channel is choked."""
    usual, limit = (0.2, 0.6), math.inf
    if isinstance(setting, Transit):
        usual, limit = setting.usual_froudes(0.6), setting.limiting_speeds[0]
        if options.measured:
            raise ThinshipError("`measured` is compared in open water only; leave out `banks`")
    paces = options.paces(setting) or usual_paces(setting, *usual)
    for pace in paces:
        setting.check_pace(pace)
    reason = f"the flow past the hull is steady only below the limiting speed, {limit:.3g} m/s"
    choked = {pace.over_ground: reason for pace in paces if pace.over_ground >= limit}
    return [pace for pace in paces if pace.over_ground < limit], choked


def _in_channel(setting: Setting, speeds: Sequence[float]) -> dict[str, list[float]]:
    """The columns of the squat and of the return current, if there are banks."""
    if not (isinstance(setting, Transit) and (channel := setting.channel)):
        return {}
    squats = [squat_columns(setting, speed) for speed in speeds]
    columns = {name: [each[name] for each in squats] for name in squats[0]}
    currents = [u * channel.return_current(u / setting.water.critical_speed) for u in speeds]
    return {"return_current_m_s": currents, **columns}


def _columns(
    setting: Setting, friction: Friction, paces: Sequence[Pace], forces: Sequence[Forces]
) -> dict[str, list[Any]]:
    """Every front end shows these columns. One that the model does not give is left out."""
    vessel, length, depth = setting.vessel, setting.length, setting.depth
    speeds, froudes = [pace.over_ground for pace in paces], [pace.froude for pace in paces]
    newtons = friction.force_scale(vessel, length, np.array(speeds))
    figures, channel = [each.figures(length) for each in forces], _in_channel(setting, speeds)
    waves = [each.waves / vessel.wetted_area for each in forces]
    columns = {
        "speed_m_s": speeds,
        "froude": froudes,
        "resistance_n": (newtons * waves).tolist(),
        "cw": waves,
        "depth_froude": [froude / math.sqrt(depth) for froude in froudes] if depth else None,
        "interference": forces[0].interference and [each.interference for each in forces],
        **friction.totals(vessel, length, speeds, forces, channel.get("return_current_m_s", ())),
        **{name: [each[name] for each in figures] for name in figures[0]},
        **channel,
        "speed_kn": [speed / KNOT for speed in speeds],
    }
    return {name: values for name, values in columns.items() if values is not None}


def _compare(
    setting: Setting, test: ResistanceTest, friction: Friction, sweep: Sweep
) -> tuple[dict[str, Any], ComparedCurve | None]:
    """The findings and the curves of the comparison with a measurement, if there is one."""
    if not test.measured:
        return {}, None
    from thinship.jobs.measured import legend_of, read_test, verdict
    from thinship.measurements.agreement import Agreement

    found = read_test(setting, test, friction)
    predicted = found.predicted(sweep)
    match = Agreement(predicted, found.coefficients)
    errors = {"rms_error": match.rms_error, "rms_relative_error": match.rms_relative_error}
    findings = verdict(match, found.notes, **errors)
    findings |= {"measured_part": found.part, "compared": found.beside(predicted)}
    if friction.correlation_allowance:
        findings["notes"].append("The comparison leaves out the correlation allowance.")

    points, line = (found.froudes, found.coefficients), (found.froudes, predicted)
    if not setting.model.is_costly:
        even = np.linspace(found.froudes[0], found.froudes[-1], _LINE_POINTS)
        with held():
            line = even, found.predicted(sweep, even)
    return findings, ComparedCurve(found.part, points, line, legend_of(found.notes))
