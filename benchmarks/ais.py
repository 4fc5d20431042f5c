"""AIS: reading ten million rows, and how well simulated traffic is matched."""

import tempfile
import time
from collections import Counter
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

import numpy as np
from measure import peak_megabytes, ratio, show

ROWS, SHIPS, START = 10_000_000, 2000, datetime(2024, 6, 3, tzinfo=UTC)
HEADINGS = (
    "MMSI,BaseDateTime,LAT,LON,SOG,COG,Heading,VesselName,IMO,CallSign,VesselType,Status,Length,"
    "Width,Draft,Cargo,TransceiverClass"
)
ROW = "{0},{1},{2:.5f},{3:.5f},{4:.1f},{5},511.0,SHIP {0},IMO9000000,CALL,70,0.0,"
ROW += "80.0,12.0,4.5,70.0,A\n"


def write_reports(path, degrees):
    """A report a minute, over so many degrees north of (0, 0). One ship in 50 goes to and fro."""
    ship = np.arange(SHIPS)
    latitude, sails = np.linspace(0.001, degrees, SHIPS).tolist(), ship % 50 == 0
    with path.open("w") as stream:
        stream.write(f"{HEADINGS}\n")
        for minute in range(ROWS // SHIPS):
            seconds = 60 * minute + ship % 60
            phase = seconds / 1200 + ship
            stamps = (np.datetime64(START.date()) + seconds.astype("timedelta64[s]")).astype(str)
            knots = sails * 0.05 * 111_319 / 1200 * np.cos(phase) * 3600 / 1852
            columns = sails * 0.05 * np.sin(phase), abs(knots), np.where(knots < 0, 270, 90)
            rest = (each.tolist() for each in columns)
            stream.writelines(
                map(ROW.format, (ship + 1).tolist(), stamps.tolist(), latitude, *rest)
            )


def passages_in(path):
    # Imported here, or it would count in the memory of every benchmark's fresh process.
    from thinship.jobs.gauge_options import SurveyOptions
    from thinship.jobs.traffic import TrafficJob

    ais = TrafficJob(SurveyOptions(ais=path, position=(0, 0)))
    ais.read([(START, [(0, 60 * ROWS / SHIPS)])])
    return len(ais.approaches)


def ais_rows():
    with tempfile.TemporaryDirectory() as folder:
        for where, degrees in ("a coast's", 2), ("all near the gauge", 0.017):
            write_reports(path := Path(folder) / "ais.csv", degrees)
            start = time.process_time()
            count = passages_in(path)
            seconds = time.process_time() - start
            megabytes = peak_megabytes(partial(passages_in, path))
            show(f"CPU time, {where}: {count} passages", seconds, megabytes=megabytes)
            ratio("Seconds for ten million rows", seconds, at_most=60)
            ratio("Gigabytes for ten million rows", megabytes / 1024, at_most=2)


def ais_matches():
    """The table of docs/validation.md."""
    from simulated_traffic import run_trial

    plans = {
        "4 boats an hour": (range(100, 140), {}),
        "12 boats an hour": (range(200, 210), {"per_hour": 12}),
        "the AIS of other traffic": (range(300, 320), {"is_ais_true": False}),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, (seeds, options) in plans.items():
            counts, errors = zip(
                *(run_trial(s, Path(folder), **options) for s in seeds), strict=True
            )
            errors = [abs(each) for each in errors if each is not None]
            print(f"  {name}: {len(errors)} clocks set, to {max(errors, default=0):.0f} s")
            for (maker, verdict), count in sorted(sum(counts, Counter()).items()):
                print(f"    {maker:<12}{verdict:<10}{count:5}", flush=True)
