"""Sofar's Spotter buoy, whose FLT files hold displacements that a filter on board has shifted.

The filter is a high-pass, which advances a wave of 0.1 Hz by 50°. Running it again from the end of
the record to the start undoes that, as in Sofar's own parser (sofarocean/spotter-sd-parser).
"""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from thinship.records.cleaning import extended
from thinship.records.formats.companions import filter_type, spotter_log
from thinship.records.formats.gauge_table import Column, Table, with_missing
from thinship.support.arrays import Floats
from thinship.support.notices import Notes

_RATE = 2.5  # Hz
_RINGING = 300  # samples, in which the filter forgets an edge
#: The buoy's second-order sections (b0, b1, b2, 1, a1, a2), for each "IIR weight type".
_FILTERS = {
    0: [
        [0.8972684452, -1.7945369122, 0.8972684291, 1, -1.8514229621, 0.8578089736],
        [1, -1.9999999768, 1.0000000180, 1, -1.9318795385, 0.9385430645],
    ],
    1: [
        [0.9430391609, -1.8860783217, 0.9430391609, 1, 1.9999999964, 0.9999999964],
        [1, 2, 1, 1, -1.8828311523, 0.8893254984],
    ],
    2: [
        [0.6012434213, -1.2024868427, 0.6012434213, 1, 1.1375322034, 0.4141775928],
        [1, 2, 1, 1, -1.8827396569, 0.8894088696],
    ],
}


def spotter_layout(table: Table, notes: Notes) -> Table:
    """The heave is in `outz`, and a column with no heading flags bad rows."""
    names = [re.sub("[ _]", "", column.name).casefold() for column in table.columns if column.label]
    if not {"gpsepochtime", "outz"} <= set(names):
        return table
    if table.row_word != "sample":  # a binary copy has no column without a name
        flag = Column(len(names), "", "flag", None, "text", [])
        table = with_missing(table, flag, lambda f: np.strings.strip(f.astype(str)) != "", notes)
    log = spotter_log(table.path)
    correction = partial(_in_phase, filter_type(log) if log else 0)
    return replace(table, default_probe="outz", correction=correction)


def _in_phase(weight_type: int | None, heave: Floats, rate: float, notes: Notes) -> Floats:
    from scipy.signal import sosfilt

    if weight_type not in _FILTERS or abs(rate / _RATE - 1) > 0.01:
        notes.doubt(
            f"Left the phase of the buoy's filter uncorrected, as type {weight_type} at "
            f"{rate:g} Hz is not one that is known; use the output of Sofar's parser."
        )
        return heave
    notes.add(f"Undid the phase shift of the buoy's filter (type {weight_type}).")
    margin = min(_RINGING, heave.size)
    backwards = sosfilt(_FILTERS[weight_type], extended(heave, margin)[::-1])
    return backwards[::-1][margin:-margin]
