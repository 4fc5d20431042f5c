"""Headings and timestamps as people write them, against what they mean."""

from datetime import UTC, datetime, timedelta

import pytest

from thinship.support.notices import Notes
from thinship.tables.headings import read_heading
from thinship.tables.timestamps import moment_of, stated_zone


@pytest.mark.parametrize(
    ("text", "name", "unit", "factor"),
    [
        ("WG1 (mm)", "WG1", "mm", 1),
        ("WG1 in millimetres", "WG1", "mm", 1),
        ("timeMs", "time", "ms", 1),
        ("Water Level, feet (LGR S/N: 1)", "Water Level", "ft", 1),
        ("speed_m_s", "speed", "m/s", 1),
        ("sog_kts", "sog", "kn", 1),
        ("Load [kN]", "Load", "kN", 1),
        ("SPEED (KNOTSx10)", "SPEED", "kn", 0.1),
        ("DRAUGHT (METERS x10)", "DRAUGHT", "m", 0.1),
        ("Draught [1/10 m]", "Draught", "m", 0.1),
        ("draught (tenths of a metre)", "draught", "m", 0.1),
        ("draught_dm", "draught", "m", 0.1),
        ("eta (m/100)", "eta", "m", 0.01),
        ("eta (0.1 mm)", "eta", "mm", 0.1),
        ("eta (×10⁻³ m)", "eta", "m", 1e-3),
        ("eta (x10-3 m)", "eta", "m", 1e-3),
        ("eta [10 ** -3 m]", "eta", "m", 1e-3),
        ("eta*1000 (m)", "eta", "m", 1e-3),
        ("p [10^3 Pa]", "p", "Pa", 1e3),
        ("p (decibar)", "p", "dbar", 1),
        ("WG x 10 m", "WG x 10", "m", 1),
        ("WG (10 m)", "WG (10 m)", "m", 1),
        ("WG (0.1 m) [mm]", "WG (0.1 m)", "mm", 1),
        *[(text, text, None, 1) for text in ("WG100", "WG_x10", "Aux10", "h_in")],
    ],
)
def test_a_heading_gives_its_name_unit_and_factor(text, name, unit, factor):
    assert read_heading(text)[1:4] == (name, unit, pytest.approx(factor))


def test_a_caller_may_list_the_units_of_its_quantity():
    assert read_heading("x/L", ["L", "m"]).unit == "L"
    assert read_heading("x_in", ["in", "m"]).unit == "in"
    assert read_heading("x (s)", ["in", "m"]).unit is None


@pytest.mark.parametrize("text", ["BaseDateTime", "# base_date_time", "BASE DATE TIME (local)"])
def test_words_are_split_however_they_are_joined(text):
    assert read_heading(text).words == ["base", "date", "time"]


@pytest.mark.parametrize(
    "text",
    [
        "2024-06-05 22:10:05 CEST",
        "2024-06-05 22:10:05 (CEST)",
        "2024-06-05 04:10:05 PM EDT",
        "2024-06-05 8:10:05 p.m. UTC",
        "2024-06-06 06:10:05 AEST",
        "2024-06-05 22:10:05 UTC+2",
        "2024-06-05 22:10:05 +0200 CEST",
        "2024-06-05T22:10:05+02:00[Europe/Oslo]",
        "20240606T014005+0530",
        "Wed, 05 Jun 2024 20:10:05 GMT",
        "Wed Jun  5 13:10:05 PDT 2024",
    ],
)
def test_a_stamp_is_read_in_its_zone(text):
    assert moment_of(text) == datetime(2024, 6, 5, 20, 10, 5, tzinfo=UTC)


@pytest.mark.parametrize(
    ("text", "hours", "codes"),
    [
        ("Date Time, GMT-05:00", -5, []),
        ("timestamp_utc", 0, []),
        ("BaseDateTimeUTC", 0, []),
        ("Zeit [MESZ]", 2, []),
        ("Time (Europe/Oslo)", 2, []),
        ("Time (UTC + 2)", 2, []),
        ("time_utc_minus_3.5", -3.5, []),
        ("Time [+05:45]", 5.75, []),
        ("Time (HKST)", None, ["unknown-zone"]),
        ("Time (CET/CEST)", None, ["unknown-zone"]),
        ("Time (IST)", 5.5, ["ambiguous-zone"]),
        ("2024-06-05 10:00:00 CST", -6, ["ambiguous-zone"]),
        ("2024-06-05 10:00:00 LT", None, ["unknown-zone"]),
        ("Time (Europe/Atlantis)", None, ["unknown-zone"]),
        ("latest test time (minute)", None, []),
        ("2024-06-05 10:00:00 PM", None, []),
    ],
)
def test_a_stated_zone_is_found_and_a_doubtful_one_is_reported(text, hours, codes):
    zone = stated_zone(text, notes := Notes(""), around=datetime(2024, 6, 5))
    assert (zone and zone.utcoffset(None) / timedelta(hours=1)) == hours
    assert [doubt.code for doubt in notes.doubts] == codes
