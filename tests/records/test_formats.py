"""Each way of saving one known signal must give that signal back, or a message."""

import datetime
import warnings
from importlib.util import find_spec

import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

from thinship.records.formats import arrays as record_mat
from thinship.records.formats import table as record_table
from thinship.records.formats import text as record_text
from thinship.records.read import read_record
from thinship.support.errors import ThinshipError, ThinshipWarning

pytestmark = pytest.mark.filterwarnings("error")

TIME = np.arange(200) / 20
MILLIMETRES = (12 * np.sin(5 * TIME)).round(3)
START = datetime.datetime(2024, 2, 13, 23, 59, 55)  # midnight falls inside the record


def text(header, row, start=START):
    """Format rows from the index i, the time t or ms, the stamp d and the height in m or mm."""
    rows = (
        row.format(i=i, t=t, ms=50 * i, d=start + datetime.timedelta(seconds=t), mm=z, m=z / 1000)
        for i, (t, z) in enumerate(zip(TIME, MILLIMETRES, strict=True))
    )
    return "\n".join([header, *rows] if header else rows) + "\n"


def read(tmp_path, content, **options):
    path = tmp_path / "gauge.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_record(path, **{"detrend": False} | options)


def assert_is_the_signal(record, origin=0.0):
    np.testing.assert_allclose(record.time - origin, TIME, rtol=0, atol=1e-6)
    np.testing.assert_allclose(record.elevation, MILLIMETRES / 1000, rtol=0, atol=1e-12)


PLAIN = text("time (s),WG1 (mm)", "{t:.2f},{mm:.3f}")
GERMAN = text("Zeit [s];Höhe [mm]", "{t:.2f};{mm:.3f}").replace(".", ",")
TWO_PROBES = text("t/s,WG1 (cm),WG2 (mm)", "{t},{mm},{mm}")
STAMPED = "time,WG1 (mm)"
TOA5 = '"TOA5","Pier","CR1000"\n"TIMESTAMP","RECORD","Level"\n"TS","RN","mm"\n"","","Smp"'

LAYOUTS = {
    "utf-16": (PLAIN.replace("\n", "\r\n").encode("utf-16"), {}),
    "german": (GERMAN.encode("cp1252"), {}),
    "declared": ("sep=;\n" + GERMAN, {}),
    "quoted commas": ('"' + GERMAN.replace(";", '","').replace("\n", '"\n"')[:-1], {}),
    "unicode minus": (PLAIN.replace("-", "\u2212").replace(",", ",\u00a0"), {}),
    "full width": (PLAIN.replace("(mm)", "（mm）").replace("0", "０"), {}),
    "unit beside the value": (text("time (s),value,unit", "{t},{mm},mm"), {}),
    "units in the cells": (text("time,eta", "{t} s,{mm} mm"), {}),
    "units in time cells": (text("time;eta (mm)", "{t:.3f}s;{mm}").replace(".", ","), {}),
    "units after spaces": (text("", "{ms} ms {mm} mm"), {}),
    "spaced signs": (text("time (s),CH1 (mm)", "{t},{mm:=+9.3f}"), {}),
    "spaced signs between spaces": (text("time_s CH1_mm", "{t} {mm:=+9.3f}"), {}),
    "spaced minus between spaces": (text("time_s CH1_mm", "{t} {mm:= 9.3f}"), {}),
    "compact stamps": (text(STAMPED, "{d:%Y%m%d%H%M%S},{mm}"), {}),
    "compact stamps with parts": (text(STAMPED, "{d:%Y%m%d%H%M%S.%f},{mm}"), {}),
    "compact iso": (text(STAMPED, "{d:%Y%m%dT%H%M%S.%f}Z,{mm}"), {}),
    "compact date and clock": (text("date time z_mm", "{d:%Y%m%d %H%M%S.%f} {mm}"), {}),
    "spaced dates": (text("date\ttime\tz (mm)", "{d:%d %b %Y\t%H:%M:%S.%f}\t{mm}"), {}),
    "blank rows": (PLAIN.replace("\n", "\n\n,\n"), {}),
    "trailing delimiters": (PLAIN.replace("\n", ",,\n"), {}),
    "no last newline": (PLAIN[:-1], {}),
    "titles": ("Run 7\nDepth,1.5\nStart time,12:00:00\n\n" + PLAIN, {}),
    "repeated header": (PLAIN.replace("\n5.00", "\ntime (s),WG1 (mm)\n# page 2\n5.00"), {}),
    "footer": (PLAIN + "\nMean,0.02\nEnd of file\n", {}),
    "matlab header": (text("% Run 7\n% time (s)  eta (m)", " {t:12.4e} {m:14.6e}"), {}),
    "numpy header": (text("# time_s,eta_mm", "{t} {mm}"), {}),
    "spaced names": (text("Time [s]  Gauge 1 [mm]", "{t}  {mm}"), {}),
    "unit row": (text("Time\tWG 1\ns\tmm", "{t}\t{mm}"), {}),
    "bracketed unit row": (text("Time WG1\n[s] [mm]", "{t} {mm}"), {}),
    "stated unit": (text("# Units: mm\ntime in s,eta", "{t},{mm}"), {}),
    "milliseconds": (text("time_ms,eta_mm", "{ms},{mm}"), {}),
    "unit options": (text("", "{ms},{mm}"), {"time_unit": "ms", "unit": "millimetres"}),
    "index column": (text(",time (s),eta (mm)", "{i},{t},{mm}"), {}),
    "time last": (text("eta (mm),time (s)", "{mm},{t}"), {}),
    "housekeeping": (text("id,time (s),eta (mm),T (°C),flag", "A,{t},{mm},18.5,0"), {}),
    "probe by name": (TWO_PROBES, {"probe": "wg2"}),
    "probe by heading": (TWO_PROBES, {"probe": "WG2 (mm)"}),
    "probe by number": (TWO_PROBES, {"probe": 3}),
    "numbered probes": (text("time (s),1,2", "{t},0.5,{m}"), {"probe": "2", "unit": "m"}),
    "time by name": (text("a (s),b (s),z (m)", "{ms},{t},{m}"), {"time_column": "b"}),
    "rate given": (text("eta (mm)", "{mm}"), {"sample_rate": 20}),
    "rate and commas": (text("", "{mm}").replace(".", ","), {"sample_rate": 20, "unit": "mm"}),
    "rate and index": (text("n,eta (mm)", "{i},{mm}"), {"sample_rate": 20}),
    "rate stated": (text("Sampling frequency: 20 Hz\neta (mm)", "{mm}"), {}),
    "iso": (text(STAMPED, "{d:%Y-%m-%dT%H:%M:%S.%f}Z,{mm}"), {}),
    "iso without zero fractions": (text(STAMPED, "{d}+01:00,{mm}"), {}),
    "day first": (text(STAMPED, "{d:%d/%m/%Y %H:%M:%S.%f},{mm}"), {}),
    "month first": (text(STAMPED, "{d:%m/%d/%y %I:%M:%S.%f %p},{mm}"), {}),
    "month name": (text(STAMPED, "{d:%d-%b-%Y %H:%M:%S.%f},{mm}"), {}),
    "date and clock": (text("Datum;Zeit;h (mm)", "{d:%d.%m.%Y;%H:%M:%S,%f};{mm}"), {}),
    "stamp split by spaces": (text("time eta_mm", "{d:%Y-%m-%d %H:%M:%S.%f} {mm}"), {}),
    "am and pm by spaces": (text("", "{d:%m/%d/%Y %I:%M:%S.%f %p} {m}"), {"unit": "m"}),
    "clock over midnight": (text(STAMPED, "{d:%H:%M:%S.%f},{mm}"), {}),
    "minutes over the hour": (text(STAMPED, "{d:%M:%S.%f},{mm}"), {}),
    "whole seconds": (text(STAMPED, "{d:%Y-%m-%d %H:%M:%S},{mm}"), {}),
    "campbell logger": (text(TOA5, '"{d}",{i},{mm}'), {}),
}


@pytest.mark.slow
@pytest.mark.parametrize("block", [record_text.BLOCK_CHARACTERS, 1000])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_text_layouts_give_the_signal(tmp_path, monkeypatch, layout, block):
    monkeypatch.setattr(record_text, "BLOCK_CHARACTERS", block)
    content, options = LAYOUTS[layout]
    assert_is_the_signal(read(tmp_path, content, **options))


def test_a_clean_file_needs_no_notes_and_names_its_probe(tmp_path):
    record = read(tmp_path, PLAIN, detrend=True)
    assert (record.notes, record.probe, record.sample_rate) == ((), "WG1", pytest.approx(20))
    assert "from the first timestamp" in read(tmp_path, LAYOUTS["iso"][0]).notes[0]


def test_assumed_units_are_noted_and_warned_of(tmp_path):
    with pytest.warns(ThinshipWarning) as caught:
        record = read(tmp_path, text("", "{t},{m}"))
    assert_is_the_signal(record)
    assert "assumed to be in metres" in record.notes[0]
    assert "assumed to be in seconds" in record.notes[1]
    assert [str(warning.message).split(": ", 1)[1] for warning in caught] == list(record.notes)


@pytest.mark.parametrize("row", ["170000000{t:.2f},{mm}", "170000000{ms:04d},{mm}"])
def test_unix_times_keep_their_origin(tmp_path, row):
    with pytest.warns(ThinshipWarning, match="assumed to be Unix time"):
        assert_is_the_signal(read(tmp_path, text(STAMPED, row)), origin=1.7e9)


def test_a_setting_above_the_header_is_not_the_probes_unit(tmp_path):
    with pytest.warns(ThinshipWarning, match="assumed to be in metres"):
        assert_is_the_signal(read(tmp_path, text("Positions,cm\ntime (s),eta", "{t},{m}")))


def test_a_change_of_zone_is_no_gap(tmp_path):
    instant = datetime.datetime(2024, 3, 31, 0, 59, 55, tzinfo=datetime.UTC)
    rows = [STAMPED]
    for t, height in zip(TIME, MILLIMETRES, strict=True):
        zone = datetime.timezone(datetime.timedelta(hours=1 if t < 5 else -3.5))
        rows.append(f"{(instant + datetime.timedelta(seconds=t)).astimezone(zone)},{height}")
    assert_is_the_signal(read(tmp_path, "\n".join(rows)))


def test_day_or_month_first_is_asked_only_where_it_matters(tmp_path):
    row = "{d:%d/%m/%Y %H:%M:%S.%f},{mm}"
    assert_is_the_signal(read(tmp_path, text(STAMPED, row, datetime.datetime(2024, 2, 1))))
    overnight = text(STAMPED, row, START.replace(day=1))
    with pytest.raises(ThinshipError, match=r"line 102: .* day or the month first; set `day_f"):
        read(tmp_path, overnight)
    assert_is_the_signal(read(tmp_path, overnight, day_first=True))


def test_overriding_the_file_is_warned_of(tmp_path):
    with pytest.warns(ThinshipWarning, match="although the file says V"):
        assert_is_the_signal(read(tmp_path, PLAIN.replace("(mm)", "(V)"), unit="mm"))
    with pytest.warns(ThinshipWarning, match="Ignored the times"):
        assert_is_the_signal(read(tmp_path, text("t (s),z (mm)", "{i}.5,{mm}"), sample_rate=20))


@pytest.mark.parametrize(
    "times",
    [
        lambda t: [t],
        lambda t: [START + datetime.timedelta(seconds=t)],
        lambda t: [(d := START + datetime.timedelta(seconds=t)).date(), d.time()],
        lambda t: [datetime.timedelta(seconds=t)],
    ],
)
def test_workbooks_give_the_signal(tmp_path, times):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("Run 7")
    sheet.append(["Towing tank"])
    sheet.append([])
    sheet.append([None, *["date", "time (s)"][-len(times(0)) :], "WG1 (mm)"])
    for t, height in zip(TIME, MILLIMETRES, strict=True):
        sheet.append([None, *times(t), height])
    book.save(tmp_path / "gauge.xlsx")
    assert_is_the_signal(read_record(tmp_path / "gauge.xlsx", detrend=False))


@pytest.mark.parametrize(
    ("variables", "options"),
    [
        ({"t": TIME, "eta_mm": MILLIMETRES, "depth": 1.5, "other": [1, 2, 3]}, {}),
        ({"data": np.c_[TIME, MILLIMETRES]}, {"unit": "mm"}),
        ({"data": np.c_[TIME, TIME**0, MILLIMETRES].T}, {"unit": "mm", "probe": 3}),
        ({"run": {"time": TIME, "a": -TIME, "b": MILLIMETRES, "units": "mm"}}, {"probe": "b"}),
        ({"eta": MILLIMETRES / 1000, "Fs": 20}, {}),
        ({"eta": MILLIMETRES / 1000, "dt": 0.05}, {}),
    ],
)
def test_mat_files_give_the_signal(tmp_path, variables, options):
    savemat(tmp_path / "gauge.mat", variables, do_compression=True)
    with warnings.catch_warnings(action="ignore", category=ThinshipWarning):
        assert_is_the_signal(read_record(tmp_path / "gauge.mat", detrend=False, **options))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (TWO_PROBES, {}, "set `probe` to one of 'WG1', 'WG2'"),
        (TWO_PROBES, {"probe": "WG3"}, "'WG3' is no column .* 'WG1', 'WG2'"),
        (TWO_PROBES.replace("WG2", "WG1"), {"probe": "WG1"}, "column numbers 2, 3"),
        (text("a (s),b (s),z (m)", "{t},{ms},{m}"), {}, "set `time_column` to one of 'a', 'b'"),
        (text("eta (mm)", "{mm}"), {}, "no column of times; set `sample_rate`"),
        (text("x (m),eta (mm)", "{t},{mm}"), {"probe": "eta"}, "no column of times"),
        (text(STAMPED, "{ms},{mm}"), {}, "steps of 50, .* set `time_unit`"),
        (text(STAMPED, "45000.000{ms:04d},{mm}"), {}, "like a date counted in days"),
        (text(STAMPED, "{d:%Y-%m-%d %H:%M},{mm}"), {}, "do not show hours, minutes and seconds"),
        (text(STAMPED, "2024-02-30 {d:%H:%M:%S.%f},{mm}"), {}, "line 2: there is no such date"),
        (PLAIN.replace("(mm)", "(V)"), {}, "'WG1' is in 'V', .* calibrate"),
        (PLAIN.replace("\n5.00", "\n4.00"), {}, "line 102: time runs backwards, by 0.95 s"),
        (PLAIN.replace("\n5.00", "\n4.95"), {}, "line 102: time stands still"),
        (PLAIN + "noon,1.0\n" * 30, {}, "line 202: from here on the times cannot be read"),
        (text("time (s),eta (m)", "{t},NaN"), {}, "the probe has no values"),
        (text("time (s),eta (m)", "{t},-9999"), {}, "fewer than 2 values"),
        (text("time (s)", "{t}"), {}, "no column of elevations"),
        (text("time\teta (mm)", "({t})\t{mm}"), {"probe": 2}, "'time' holds cells such as"),
        (text("time (s)\teta", "{t}\t({mm})"), {"probe": 2}, "'eta' holds cells such as"),
        (text("Y_Unit_Label\tVolts\nX_Value\tWG\tComment", "{t}\t{m}"), {}, "'WG' is in 'Volts'"),
        ("time,eta\n", {}, "no columns of numbers"),
        ("", {}, "no columns of numbers"),
        ("0.5," * 10_000, {}, "one row per sample"),
        pytest.param(
            b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM",
            {},
            "not readable as a MAT-file",
            marks=pytest.mark.skipif(not find_spec("h5py"), reason="needs h5py"),
        ),
        (b"MATLAB 5.0 MAT-file, cut short", {}, "not readable as a MAT-file"),
        (PLAIN, {"unit": "V"}, "unit must be one of m, cm, mm"),
        (PLAIN, {"sample_rate": 0}, "sample_rate must be greater than 0"),
        (PLAIN, {"sample_rate": 20, "time_unit": "s"}, "not both"),
        (PLAIN, {"day_first": "no"}, "day_first must be True or False"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_ambiguous_and_broken_files_get_cause_and_remedy(tmp_path, content, options, message):
    with pytest.raises(ThinshipError, match=message):
        read(tmp_path, content, **options)


def test_limits_on_size_are_enforced(tmp_path, monkeypatch):
    monkeypatch.setattr(record_table, "MAX_SAMPLES", 100)
    with pytest.raises(ThinshipError, match="limit of 100 samples"):
        read(tmp_path, PLAIN)
    monkeypatch.setattr(record_mat, "MAX_NUMBERS", 100)
    savemat(tmp_path / "gauge.mat", {"t": TIME})
    with pytest.raises(ThinshipError, match="limit of 100 numbers"):
        read_record(tmp_path / "gauge.mat")
