"""Every reader of tables opens every packing of every format."""

import bz2
import gzip
import io
import lzma
import struct
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import thinship as ts
from thinship.measurements.columns import Choices, read_columns
from thinship.tables.sheets import as_text, read_sheet

TIME = np.arange(40) / 8
GAUGE = pd.DataFrame({"time (s)": TIME, "eta (m)": np.sin(3 * TIME).round(6)})
X, Z = np.linspace(-5, 5, 11), np.linspace(-1, 0, 5)
WIGLEY = pd.DataFrame(np.outer(1 - (X / 5) ** 2, 1 - Z**2) / 2, X, Z.astype(str)).rename_axis("x/z")


def zipped(content):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("table", content)
    return stream.getvalue()


def zstd(content):
    """Two frames, from another library than the reader's."""
    return b"".join(pa.compress(part, "zstd", asbytes=True) for part in (content[:9], content[9:]))


PACKINGS = {
    "": bytes,
    ".gz": gzip.compress,
    ".bz2": bz2.compress,
    ".xz": lzma.compress,
    ".zst": zstd,
    ".zip": zipped,
    ".gz.zip": lambda content: zipped(gzip.compress(content)),
}


def saved(frame, folder, kind, packing="", index=False):
    plain = folder / f"table.{kind}"
    getattr(frame, "to_excel" if kind == "xlsx" else f"to_{kind}")(plain, index=index)
    (path := folder / (plain.name + packing)).write_bytes(PACKINGS[packing](plain.read_bytes()))
    return path


@pytest.mark.parametrize("packing", PACKINGS)
@pytest.mark.parametrize("kind", ["csv", "xlsx", "parquet"])
def test_records_measurements_and_text_come_from_any_container(tmp_path, kind, packing):
    path = saved(GAUGE, tmp_path, kind, packing)
    assert ts.read_record(path, detrend=False).elevation == pytest.approx(GAUGE["eta (m)"])
    assert read_columns(path, Choices()).cells(1) == GAUGE["eta (m)"].tolist()
    with as_text(path, 10**6) as text:
        pd.testing.assert_frame_equal(pd.read_csv(text), GAUGE)


@pytest.mark.parametrize(("kind", "packing"), [("csv", ".zst"), ("xlsx", ".zip"), ("parquet", "")])
def test_offsets_come_from_any_container(tmp_path, kind, packing):
    path = saved(WIGLEY, tmp_path, kind, packing, index=True)
    hull = ts.read_hull(path, unit="m", waterline=0, bow="+x")
    assert (hull.length, hull.beam, hull.draft) == pytest.approx((10, 0.1, 0.1), rel=0.01)


def test_geoparquet_gives_its_points_and_its_times(tmp_path):
    points = [struct.pack("<BIdd", 1, 1, 11.5, 55.25), None]
    times = pd.to_datetime(["2024-06-05 10:00:01Z"] * 2)
    frame = pd.DataFrame({"time": times, "geometry": points, "tags": [[1], [2]]})
    head, first, _ = read_sheet(saved(frame, tmp_path, "parquet")).rows
    assert head.cells == ["time", "longitude", "latitude"]
    assert [pd.Timestamp(first.cells[0]), *first.cells[1:]] == [times[0], 11.5, 55.25]


@pytest.mark.parametrize(("kind", "packing"), [("csv", ".zst"), ("xlsx", ""), ("parquet", "")])
def test_the_limit_on_size_and_damage_are_reported_of_the_users_file(tmp_path, kind, packing):
    path = saved(GAUGE, tmp_path, kind, packing)
    with pytest.raises(ts.ThinshipError, match=f"{path.name}: unpacks to more"), as_text(path, 99):
        pass
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(ts.ThinshipError, match=f"{path.name}: .*cut short"):
        read_sheet(path)
