"""Opening stored CSV files, which are tables and gauge records. Their headings tell them apart.

A file may have been through a spreadsheet, so the delimiter and the decimal mark are not assumed.
"""

import csv
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from thinship.jobs.resistance import Resistance
from thinship.jobs.results import Result, TableResult, rows_of
from thinship.jobs.wake import ComparedCut, GaugeRecord
from thinship.jobs.wash import Wash
from thinship.records.read import read_record
from thinship.records.record import SIMULATED_MARK
from thinship.support.errors import ThinshipError
from thinship.support.notices import Notice, as_warning
from thinship.tables.decoding import open_text, plain
from thinship.tables.dialect import Dialect, detect_dialect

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
    "stretches of shore": "stretch,latitude,longitude,energy_j_m",
    "ranking by energy on the shore": "type,made_j,energy_j",
    "passages at a stretch": "mmsi,closest_utc,max_height_m,energy_j_m",
    "ships left out": "mmsi,name,type,reason",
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
_CLASSES = {"resistance": Resistance, "wash": Wash, "wave cut": ComparedCut}
#: These columns hold users' words, which stay text even if they look like numbers.
_WORDS = {"site", "hull", "record", "file", "run", "name", "vessel_name"}
_WORDS |= {"remark", "remarks", "notes", "warnings", "reason"}
#: A heading that ends in a unit has numbers under it.
_UNITS = ("_m", "_m2", "_m3", "_s", "_hz", "_n", "_w")
_LITERALS = {"true": True, "false": False, "inf": float("inf"), "-inf": -float("inf")}
_LITERALS["nan"] = float("nan")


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
                is_record = kind == "record"
                return (
                    _record(path, head[:line]) if is_record else _table(path, kind, line, delimiter)
                )
    # A study with no deep water has no pressures to list.
    return _table(path, "calibrated pressures", 0, ",") if head == ["hull", '""', ""] else None


def _kind_of(headings: Sequence[str]) -> str | None:
    present = {heading.lower() for heading in headings}
    return next((kind for kind, some in _HEADINGS.items() if present >= {*some.split(",")}), None)


def _record(path: Path, comments: Sequence[str]) -> GaugeRecord:
    """A gauge record just as it was written, with nothing levelled or mended."""
    record = read_record(path, probe="elevation", detrend=False, despike=False)
    name = f"{path.name}: {SIMULATED_MARK}" if record.simulated else path.name
    settings: dict[str, Any] = {"sample_rate_hz": record.sample_rate, "simulated": record.simulated}
    saved = (re.fullmatch(r"# Warning ([\w-]+): (.*?)[,;\s]*", line) for line in comments)
    warnings = [
        *(Notice(found[1], found[2]) for found in saved if found),
        *map(as_warning, record.warnings),
    ]
    settings["notes"] = list(record.notes)
    return GaugeRecord(name=name, settings=settings, **vars(record)).with_warnings(warnings)


def _table(path: Path, kind: str, skipped: int, delimiter: str) -> TableResult:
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
    rows, warnings = rows_of(columns), dict.fromkeys(filter(None, columns.get("warnings", ())))
    # A study's tables have a column of hulls, and are not the result of one ship's job.
    result = _CLASSES.get(kind, TableResult) if "hull" not in columns and rows else TableResult
    settings = {"rows": rows, "warnings": list(warnings)}
    return result(path.name, settings, kind=kind, rows=rows, headings=list(columns))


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
