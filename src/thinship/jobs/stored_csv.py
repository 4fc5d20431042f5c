"""Stored CSV files, which their headings tell apart: tables, and gauge records.

They may have been through a spreadsheet, so the delimiter and the decimal mark are not assumed.
"""

import csv
import re
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from thinship.jobs.stored_tables import StoredTable
from thinship.records.read import read_record
from thinship.records.record import SIMULATED_MARK, Record
from thinship.support.errors import ThinshipError
from thinship.support.results import Result, Table, xarray_dataset
from thinship.tables.decoding import open_text, plain
from thinship.tables.dialect import Dialect, detect_dialect

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_CHARACTERS = 200_000_000
#: The headings are sought in this many characters, which may begin with comments.
_HEAD = 50_000
#: Some headings of each kind of file. The first kind whose headings are all there is taken.
_HEADINGS = {
    "record": "time (s),elevation (m)",
    "ranking by wash": "rank,hull,max_height_m,over_best_pct",
    "ranking by power": "rank,hull,effective_power_w,over_best_pct",
    "resistance": "speed_m_s,froude,resistance_n,cw",
    "wash": "speed_m_s,froude,distance_m,max_height_m,period_s",
    "wave cut": "x_m,measured_m",
    "survey": "start_s,end_s,peak_time_s,max_height_m,score",
    "summary of a survey": "record,file,wakes,boat_energy_share",
    "passages": "mmsi,closest_utc,arrival_utc,outcome",
    "ranking of traffic": "type,passages,wakes,energy_share",
    "particulars": "hull,length_m,block_coefficient,appendage_length_m",
    "calibrated pressures": "hull,froude,bow_strength,misfit",
    "cancellations": "hull,waves,froude,speed_m_s",
    "resistance curve": "hull,froude,speed_m_s",
    "allowed speeds": "site,hull,lowest_m_s,highest_m_s",
    "wash at sites": "site,hull",
    "wash limits": "hull,depth_m,distance_m",
    "warnings of a study": "hull,job,warning",
    "errors against measurements": "case,quantity,model,points,refused",
    "pooled errors against measurements": "pool,quantity,model,points,refused",
    "measured and predicted points": "case,quantity,froude,measured",
    "claims": "id,place,claim,paper,computed",
    "Table 1": "model,physical parameters,closed form",
    "errors in simulated trials": "quantity,records,refused,p90_error",
    "simulated trials": "wake_found,speed_m_s_true,speed_m_s_error",
    "simulated surveys": "seed,sea,found,false_wakes",
    "detection in simulated surveys": "simulated_sea,wakes,found",
}
#: These hold users' words, which stay text even if they look like numbers.
_WORDS = (
    "site",
    "remark",
    "hull",
    "record",
    "file",
    "run",
    "notes",
    "warnings",
    "reason",
    "remarks",
    "name",
    "vessel_name",
)
#: A heading that ends in a unit has numbers under it.
_UNITS = ("_m", "_m2", "_m3", "_s", "_hz", "_n", "_w")
_LITERALS = {"true": True, "false": False, "inf": float("inf"), "-inf": -float("inf")}
_LITERALS["nan"] = float("nan")


class StoredRecord(Record, Result):
    """A gauge record just as it was written, with nothing levelled or mended."""

    _name: str
    warnings: tuple[str, ...]

    __repr__ = Result.__repr__

    def to_dict(self) -> dict[str, Any]:
        peak = abs(self.elevation).argmax()
        return {
            "sample_rate_hz": self.sample_rate,
            "peak_elevation_m": float(abs(self.elevation[peak])),
            "peak_time_s": float(self.time[peak]),
            "simulated": self.simulated,
            "notes": list(self.notes),
            "warnings": list(self.warnings),
        }

    def plot(self) -> "Figure":
        from thinship.plots.spectrograms import SI_AXES
        from thinship.plots.stored import chart_figure

        points = np.column_stack([self.time, self.elevation])
        return chart_figure({"": points}, self._title, SI_AXES[:2], "-")

    def to_xarray(self) -> Any:
        """An `xarray.Dataset` of the elevation, with `to_dict` as its attributes."""
        axes = {"time": ("time", self.time, {"units": "s"})}
        elevation = "time", self.elevation, {"units": "m"}
        return xarray_dataset({"elevation": elevation}, axes, self.to_dict())

    @property
    def _title(self) -> str:
        return f"{self._name}: {SIMULATED_MARK}" if self.simulated else self._name

    def _table(self) -> Table:
        return {"time_s": self.time, "elevation_m": self.elevation}

    def _summary(self) -> str:
        span = f"{self.time[0]:.12g} to {self.time[-1]:.12g} s at {self.sample_rate:.4g} Hz"
        return f"{self._title}, {span}, peak {abs(self.elevation).max():.3g} m"


def open_csv(path: Path) -> Result | None:
    """The table or the record in a file, or None if its headings are not thinship's."""
    try:
        with open_text(path) as stream:
            head = plain(stream.read(_HEAD)).split("\n")
    except ThinshipError:  # it is no text
        return None
    for line, text in enumerate(head):
        for delimiter in ",;\t|":
            if kind := _kind_of(Dialect(delimiter).split(text)):
                return _record(path) if kind == "record" else _table(path, kind, line, delimiter)
    # A study with no deep water has no pressures to list.
    return _table(path, "calibrated pressures", 0, ",") if head == ["hull", '""', ""] else None


def _kind_of(headings: Sequence[str]) -> str | None:
    present = {heading.lower() for heading in headings}
    return next((kind for kind, some in _HEADINGS.items() if present >= {*some.split(",")}), None)


def _record(path: Path) -> StoredRecord:
    record = read_record(path, probe="elevation", detrend=False, despike=False)
    stored = StoredRecord(**{field.name: getattr(record, field.name) for field in fields(Record)})
    stored._name = path.name
    return stored


def _table(path: Path, kind: str, skipped: int, delimiter: str) -> StoredTable:
    with open_text(path) as stream:
        text = stream.read(MAX_CHARACTERS + 1)
    if len(text) > MAX_CHARACTERS:
        raise ThinshipError(
            f"{path}: is longer than the limit of {MAX_CHARACTERS:,} characters; "
            "read it with pandas.read_csv"
        )
    lines = text.lstrip("\ufeff").split("\n")
    dialect = detect_dialect(path, lines, delimiter)
    ended = (f"{line}\n" for line in lines[skipped:])
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=True)
    headings, body = [plain(name).strip() for name in next(reader)], []
    if kind != "Table 1":  # the only one that is written with capitals
        headings = [name.lower() for name in headings]
    for cells in ([cell.strip() for cell in row] for row in reader):
        if not any(map(plain, cells)):
            continue
        if len(cells) != len(headings):
            raise ThinshipError(
                f"{path}, line {skipped + reader.line_num}: has {len(cells)} cells under "
                f"{len(headings)} headings, so it is truncated or damaged; compute it again"
            )
        body.append(cells)
    columns = {
        name: _typed(name, [cells[index] for cells in body], dialect)
        for index, name in enumerate(headings)
        if name
    }
    if len(columns) < sum(map(bool, headings)):
        raise ThinshipError(f"{path}: has two columns of one name; rename or delete one")
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    warnings = list(dict.fromkeys(filter(None, columns.get("warnings", ()))))
    return StoredTable(path.name, kind, {"rows": rows, "warnings": warnings}, rows, columns)


def _typed(name: str, cells: list[str], dialect: Dialect) -> list[Any]:
    """A column as numbers and truths if it holds nothing else, and otherwise as text."""
    values = [_LITERALS.get(cell.lower(), dialect.cell(plain(cell))) for cell in cells]
    if name not in _WORDS and not any(isinstance(value, str) for value in values):
        return values
    if name.endswith(_UNITS):
        word = next(value for value in values if isinstance(value, str))
        raise ThinshipError(f"`{name}` must be numbers, not {word!r:.40}")
    # An apostrophe kept a spreadsheet from running the text as a formula.
    return [re.sub(r"^'(?=[-=+@])", "", cell) or None for cell in cells]
