"""Every kind of AIS file gives the same passage. The ship and its reports are invented."""

import gzip
import io
import zipfile
from datetime import UTC, datetime, timedelta, timezone

import pandas as pd
import pytest
from pyais import encode_dict

import thinship as ts
from thinship.jobs.gauge_options import SurveyOptions
from thinship.jobs.traffic import TrafficJob
from thinship.support.notices import Notes
from thinship.surveys.passages import read_approaches
from thinship.tracks.ais import SeaRegion, read_ais

ABREAST = datetime(2024, 2, 3, 12, tzinfo=UTC)
ZONE = timezone(timedelta(hours=-3.5))
SITE = SeaRegion(-40, -30, 2000)
VESSEL = "NA", "Cargo", 80, 12, 4.5
#: It goes east at 10 knots, 200 m to the north. A degree is 111,035 m by 85,394 m there.
FIXES = [
    (ABREAST + timedelta(seconds=t), -40 + 200 / 111_035, -30 + 5.1444 * t / 85_394)
    for t in range(-205, 200, 20)
]
NOAA = "MMSI,BaseDateTime,LAT,LON,SOG,COG,Heading,VesselName,VesselType,Length,Width,Draft"
NOAA_ROW = "7,{0:%Y-%m-%dT%H:%M:%S},{1:.5f},{2:.5f},10.0,90.0,511,NA,70,80,12,4.5"


def table(head, row, fixes=FIXES):
    lines = (
        row.format(
            time,
            north,
            east,
            west=-east,
            unix=time.timestamp(),
            local=time.astimezone(ZONE),
            days=(time - datetime(1899, 12, 30, tzinfo=UTC)) / timedelta(1),
        )
        for time, north, east in fixes
    )
    return "\n".join([head, *lines, ""])


def read(tmp_path, *contents, site=SITE, **columns):
    paths, notes, now = [], Notes("AIS"), ABREAST.timestamp()
    for at, content in enumerate(contents):
        paths.append(tmp_path / f"{at}.txt")
        paths[-1].write_bytes(content.encode() if isinstance(content, str) else content)
    return read_approaches(paths, site, (now - 1e5, now + 1e5), notes, columns), notes


def check(found, vessel=VESSEL, mmsi=7):
    (approach,) = found
    assert (approach.mmsi, approach.vessel) == (mmsi, vessel)
    assert approach.time[-1] == pytest.approx(ABREAST.timestamp(), abs=1)
    assert (approach.distance, approach.speed) == pytest.approx((200, 5.144), rel=0.01)


TABLES = {
    "NOAA": table(NOAA, NOAA_ROW),
    "NOAA from 2026": table(
        "mmsi,base_date_time,longitude,latitude,sog,cog,vessel_name,vessel_type,length,width,draft",
        "7,{0:%Y-%m-%d %H:%M:%S},{2:.5f},{1:.5f},10,90,NA,70,80,12,4.5",
    ),
    "Danish": table(
        "# Timestamp,Type of mobile,MMSI,Latitude,Longitude,SOG,COG,Name,Ship type,Width,Length,"
        "Draught,A,B,C,D",
        "{0:%d/%m/%Y %H:%M:%S},Class A,7,{1:.6f},{2:.6f},10.0,90.0,NA,Cargo,12,80,4.5,,,,",
    ),
    "a spreadsheet's": "\ufeffTraffic\r\n\r\n"
    + table(
        "Date;Time (UTC);MMSI;Lat;Long;Speed (km/h);Ship name;Type;A;B;C;D;Draught (m)",
        "{0:%d-%b-%Y;%H:%M:%S};7;{1:.5f};{2:.5f};18.52;NA;cargo;60;20;5;7;4.5",
    ).replace(".", ","),
    "Unix milliseconds, no speed": table(
        "timestamp\tmmsi\tlat\tlon\tname\tship_type\tloa\tbeam\tdraught",
        "{unix:.0f}000\t7\t{1:.6f}\t{2:.6f}\tNA@@@\t79\t80\t12\t4.5",
    ),
    "a zone, backwards": table(NOAA, NOAA_ROW.replace("0:%Y-%m-%dT%H:%M:%S", "local"), FIXES[::-1]),
    "dates under any heading": table(
        NOAA.replace("BaseDateTime", "ETA,Timestamp,Zeit"),
        NOAA_ROW.replace("7,", "7,2024-02-05 06:00,{0:%S},", 1),
    ),
    "a date and a clock under any headings": table(
        NOAA.replace("BaseDateTime", "Klok,Dag"),
        NOAA_ROW.replace("%Y-%m-%dT%H:%M:%S", "%I:%M:%S %p,%d.%m.%Y"),
    ),
    "a zone in the heading": table(
        NOAA.replace("BaseDateTime", "Time (UTC-03:30)"), NOAA_ROW.replace("{0:", "{local:")
    ),
    "a region in the heading": table(
        NOAA.replace("BaseDateTime", "Time (America/St_Johns)"), NOAA_ROW.replace("{0:", "{local:")
    ),
    "a zone's name in the cells": table(
        NOAA, NOAA_ROW.replace("{0:", "{local:").replace("%S}", "%S} NST")
    ),
    "a spreadsheet's days": table(NOAA, "7,{days:.7f}" + NOAA_ROW.partition("}")[2]),
    "words, units and factors": table(
        "Vessel MMSI,ReportedAt,AIS Latitude (WGS84),lon_dd,SPEED (KNOTSx10),COG (0.1 deg),"
        "Wind speed,Cargo type,Ship's name,VESSEL TYPE,Overall length [ft],beam_cm,Draught (dm)",
        "7.0,{unix:.0f},{1:.5f},{2:.5f},100,900,31,80,NA,General Cargo Ship,262.47,1200,45",
    ),
    "units in the cells": table(
        NOAA, "7,{0},39° 59' 53.52'' S,{west:.5f}W,18.5 km/h,90°,511,NA,1004,80 m,12m,450 cm"
    ),
    "a line break in a name": table(NOAA, NOAA_ROW).replace(",NA,", ',"\nNA",', 1),
}


@pytest.mark.parametrize("name", TABLES)
def test_a_table_is_read_by_its_headings(name, tmp_path):
    found, notes = read(tmp_path, TABLES[name])
    check(found)
    assert not notes.lines


def test_ais_is_read_without_a_region_or_a_span(tmp_path):
    (path := tmp_path / "ais.csv").write_text(TABLES["NOAA"])
    (vessel,) = read_ais([path], Notes("AIS")).vessels
    assert (vessel.mmsi, vessel.particulars(0)) == (7, VESSEL)
    assert vessel.track.place[[0, -1]] == pytest.approx([0, 400 * 5.1444], abs=2)


@pytest.mark.parametrize(
    ("written", "mmsi"),
    [
        ("-2100000001.0", -2100000001),
        ("9f3e1", "9f3e1"),
        ("219 000 001", 219000001),
        ("2.19000001E+08", 219000001),
    ],
)
def test_any_text_is_a_ships_id(written, mmsi, tmp_path):
    content = table(NOAA.replace("MMSI", "CRAFT_ID"), written + NOAA_ROW[1:])
    check(read(tmp_path, content)[0], mmsi=mmsi)


def test_a_user_may_name_the_columns(tmp_path):
    content = table("Skib,Hvornår,Bredde,Længde,Fart,Length", "7,{local:%F %T},{1},{2},18.52,9")
    names = {"mmsi": "skib", "time": "Hvornår (NST)", "latitude": "Bredde", "longitude": "4"}
    found, notes = read(tmp_path, content, **names, speed="Fart (km/h)", draft="Dybgang")
    check(found, (None, None, 9, None, None))
    assert [each.code for each in notes.doubts] == ["ais-column-absent"]
    bare = table("", "{1},{2},{unix},7").lstrip()
    check(read(tmp_path, bare, mmsi="4", latitude="1", longitude="2")[0], (None,) * 5)
    with pytest.raises(ts.ThinshipError, match=r"ais_columns.*latitude"):
        read(tmp_path, content, lattitude="Bredde")


@pytest.mark.parametrize("kind", ["parquet", "xlsx"])
def test_a_table_may_be_parquet_or_a_workbook(kind, tmp_path):
    pytest.importorskip("pyarrow" if kind == "parquet" else "openpyxl")
    rows = pd.read_csv(io.StringIO(TABLES["NOAA"]), parse_dates=[1], keep_default_na=False)
    (rows.to_parquet if kind == "parquet" else rows.to_excel)(path := tmp_path / f"ais.{kind}")
    check(read(tmp_path, path.read_bytes())[0])


@pytest.mark.parametrize(
    ("written", "kind"),
    [
        ("1024", "Tanker"),
        ("1025.0", "Towing"),
        ("Oil/Chemical Tanker", "Tanker"),
        ("LNG Carrier", "Tanker"),
        ("Ro-Ro/Passenger Ship", "Passenger"),
        ("HSC", "High-speed craft"),
        ("90", "Other"),
        ("ICEBREAKER", "Icebreaker"),
        ("0", None),
    ],
)
def test_a_type_is_a_code_or_text(written, kind, tmp_path):
    assert read(tmp_path, TABLES["NOAA"].replace(",70,", f",{written},"))[0][0].vessel.type == kind


@pytest.mark.parametrize("course", ["-139.6", "-49.6", "-1"])
def test_negative_courses_are_noaas_or_not_available(course, tmp_path):
    westward = [(time, north, -60 - east) for time, north, east in FIXES]
    found, notes = read(tmp_path, table(NOAA, NOAA_ROW.replace("90.0", course), westward))
    check(found)
    assert not notes.lines


def test_aircraft_and_beacons_are_not_ships(tmp_path):
    flight = [(time, north, -30 + 12 * (east + 30)) for time, north, east in FIXES]
    others = [table(NOAA, mmsi + NOAA_ROW[1:]) for mmsi in ("111219501", "992191234", "970123456")]
    others += [table(NOAA, "8" + NOAA_ROW[1:].replace(",70,", ",SAR Aircraft,"))]
    found, notes = read(
        tmp_path, TABLES["NOAA"], *others, table("mmsi,t,y,x", "9,{0},{1},{2}", flight)
    )
    check(found)
    assert notes.lines == ["Left out of the AIS: aircraft and beacons (5)."]
    check(read(tmp_path, others[1].replace("MMSI", "ship_id"))[0], mmsi=992191234)


@pytest.mark.parametrize(
    ("sizes", "kept"),
    [("40,7,20", (40, 7, None)), ("40,70,2", (40, None, 2)), ("800,12,4", (None, 12, 4))],
)
def test_an_implausible_size_is_set_aside(sizes, kept, tmp_path):
    found, notes = read(tmp_path, TABLES["NOAA"].replace("80,12,4.5", sizes))
    check(found, ("NA", "Cargo", *kept))
    assert [each.code for each in notes.doubts] == ["ais-implausible-size"]


@pytest.mark.parametrize("times", [(-500, 220), (300, 3900)])
def test_reports_too_far_apart_are_named_as_the_cause(times, tmp_path):
    fixes = [(ABREAST + timedelta(seconds=t), -39.998, -30 + 5 * t / 85_394) for t in times]
    found, notes = read(tmp_path, table(NOAA, NOAA_ROW, fixes))
    assert not found and [each.code for each in notes.doubts] == ["ais-sparse"]


@pytest.mark.parametrize(
    ("heading", "code"), [("Local time", "ais-local-time"), ("Time (BST)", "ambiguous-zone")]
)
def test_a_zone_that_is_not_clear_is_warned_of(heading, code, tmp_path):
    assert read(tmp_path, TABLES["NOAA"].replace("BaseDateTime", heading))[1].has(code)


@pytest.mark.parametrize("remark", ["yards", "km", "overall", "LOA", "m"])
def test_a_unit_that_cannot_be_obeyed_is_warned_of(remark, tmp_path):
    _, notes = read(tmp_path, TABLES["NOAA"].replace("Length", f"Length ({remark})"))
    assert notes.has("ais-unknown-unit") == (remark in ("yards", "km"))


def test_packed_files_and_particulars_of_their_own(tmp_path):
    positions = table("mmsi,time,lat,lon", "7,{unix},{1},{2}")
    with zipfile.ZipFile(tmp_path / "ships.zip", "w") as archive:
        archive.writestr("ships.csv", "MMSI,Name,Type,Length,Beam,Draft\n7,NA,70,80,12,4.5\n")
    packed = gzip.compress(positions.encode("utf-16")), (tmp_path / "ships.zip").read_bytes()
    check(read(tmp_path, *packed)[0])


@pytest.mark.parametrize(("form", "word"), [("%d/%m/%Y", "day"), ("%m/%d/%Y", "month")])
def test_the_records_date_settles_the_order_of_day_and_month(form, word, tmp_path):
    found, notes = read(tmp_path, table(NOAA, NOAA_ROW.replace("%Y-%m-%dT", f"{form} ")))
    check(found)
    assert f"Took the {word}" in notes.doubts[0]


def test_duplicates_jumps_and_codes_for_not_available(tmp_path):
    lines = TABLES["NOAA"].splitlines()
    lines[9] = lines[9].replace("-39.99820", "-39.99999").replace("-30.00", "-30.01")
    lines[11] = lines[11].replace("10.0,90.0", "102.3,360.0")
    lines[12] = NOAA_ROW.format(FIXES[11][0], 91, 181)
    lines[13] = lines[13].replace("2024-02-03T", "soon")
    lines[1:11] = [each.replace("NA,70,80,12,4.5", ",0,0,0,0") for each in lines[1:11]]
    found, notes = read(tmp_path, "\n".join([*lines, *lines[3:8]]))
    check(found)
    assert ["no time" in notes.lines[0], "jump" in notes.lines[1]] == [True, True]


def test_speeds_in_tenths_of_a_knot_give_way_to_the_positions(tmp_path):
    found, notes = read(tmp_path, TABLES["NOAA"].replace("10.0,90.0", "100,900"))
    check(found)
    assert "disagree" in notes.doubts[0]


def test_a_draft_is_that_of_its_voyage(tmp_path):
    later = [(time + timedelta(hours=3), *place) for time, *place in FIXES]
    found, _ = read(tmp_path, table(NOAA, NOAA_ROW.replace("4.5", "3"), later), TABLES["NOAA"])
    assert [each.vessel.draft_m for each in found] == [4.5, 3]


def test_a_track_may_cross_the_date_line(tmp_path):
    fixes = [(time, lat, (lon + 30) % 360 - 180) for time, lat, lon in FIXES]
    check(read(tmp_path, table(NOAA, NOAA_ROW, fixes), site=SeaRegion(-40, 180, 2000))[0])


SIZES = {"ship_type": 70, "to_bow": 60, "to_stern": 20, "to_port": 5, "to_starboard": 7}
CLASSES = {
    1: [{"type": 5, "shipname": "NA", "draught": 4.5, **SIZES}],
    18: [{"type": 24, "partno": 0, "shipname": "NA"}, {"type": 24, "partno": 1, **SIZES}],
}


@pytest.mark.parametrize(
    ("kind", "form"),
    [
        (1, "\\s:here,c:{unix:.0f}*00\\{0}"),
        (1, "$PGHP,1,{time:%Y,%m,%d,%H,%M,%S},0,219,,1,1,00*00\r\n{0}"),
        (18, "{time:%Y-%m-%d %H:%M:%S} {0}"),
        (18, "{0},b003669730,{unix:.0f}"),
        (1, "987654321 {0} {unix:.0f}"),
        (1, "{time:%m/%d/%Y %I:%M:%S %p} {0}"),
        (1, "{local:%Y-%m-%d %H:%M:%S} NST;{0}"),
        (1, "{0} ( MSG: 1, MMSI: 987654321, ppm: 1.2, timestamp: {time:%Y%m%d%H%M%S})"),
    ],
)
def test_an_nmea_log_is_timed_in_any_usual_way(kind, form, tmp_path):
    messages = [
        (time, {"type": kind, "lat": lat, "lon": lon, "speed": 10, "course": 90})
        for time, lat, lon in FIXES
    ]
    messages += [(FIXES[-1][0], each) for each in CLASSES[kind]]
    messages.append((FIXES[10][0], {"type": 9, "lat": -40, "lon": -30}))  # an aircraft
    lines = []
    for time, fields in messages:
        first, *rest = encode_dict(fields | {"mmsi": 7})
        lines += [
            form.format(first, time=time, unix=time.timestamp(), local=time.astimezone(ZONE)),
            *rest,
        ]
    lines[4] = lines[4].replace(",,A,", ",,B,")  # which spoils its checksum
    found, notes = read(tmp_path, "\n".join(lines))
    check(found, (*VESSEL[:4], 4.5 if kind == 1 else None))
    assert "1 that are damaged" in notes.lines[0]


def positions_logged(mmsi):
    fields = {"type": 1, "mmsi": mmsi, "speed": 10, "course": 90}
    return [
        f"{time.timestamp():.0f} {encode_dict(fields | {'lat': lat, 'lon': lon})[0]}"
        for time, lat, lon in FIXES
    ]


@pytest.mark.parametrize(
    "tags", [("g:1-2-{0},s:x{0},", "g:2-2-{0},"), ("g:1-2-9,s:x{0},", "g:2-2-9,s:x{0},")]
)
def test_two_stations_may_interleave_their_messages(tags, tmp_path):
    messages = {mmsi: encode_dict(CLASSES[1][0] | {"mmsi": mmsi}, seq_id=1) for mmsi in (7, 8)}
    lines = [
        f"\\{tag.format(mmsi)}c:1706961600*00\\{parts[at]}"
        for at, tag in enumerate(tags)
        for mmsi, parts in messages.items()
    ]
    found, _ = read(tmp_path, "\n".join([*lines, *positions_logged(7), *positions_logged(8)]))
    assert [each.vessel for each in found] == [VESSEL, VESSEL]


def test_an_inland_vessel_sends_its_sizes_in_message_8(tmp_path):
    sizes = "1706961600 !AIVDM,1,1,,A,83Ae`H@j2d>NNNNNN@j0S@O56@00,0*66"
    found, _ = read(tmp_path, "\n".join([sizes, *positions_logged(219900001)]))
    check(found, (None, None, 40, 7, 2), 219900001)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "neither an NMEA log nor a table"),
        (encode_dict({"type": 1, "mmsi": 7})[0], "no times"),
        (NOAA, "no report of a ship's position"),
        (TABLES["NOAA"].replace("LAT,", "Northing,"), "no column of the latitude"),
        (TABLES["NOAA"].replace("2024-02-03T", ""), "no times with dates"),
        (TABLES["NOAA"].replace("02-03", "02-31"), "date that does not exist"),
        (TABLES["NOAA"].replace(",NA,", ',"NA,', 2), "quotation mark"),
        (table(NOAA, "2.19E+08" + NOAA_ROW[1:]), "a spreadsheet has rounded"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_file_is_named_with_the_cause(content, cause, tmp_path):
    with pytest.raises(ts.ThinshipError, match=rf"0\.txt.*{cause}"):
        read(tmp_path, content)


def test_ais_of_another_place_or_year_is_explained(tmp_path):
    assert "1,435" in read(tmp_path, TABLES["NOAA"], site=SeaRegion(-30, -40, 2000))[1].doubts[0]
    assert "from 2023-02-03" in read(tmp_path, TABLES["NOAA"].replace("2024", "2023"))[1].doubts[0]


@pytest.mark.parametrize("columns", ["latitude = Bredde", {"latitude": 3}])
def test_a_survey_passes_its_named_columns_on(columns, tmp_path):
    (path := tmp_path / "ais.csv").write_text(TABLES["NOAA"].replace("LAT", "Bredde"))
    job = TrafficJob(
        SurveyOptions(ais=path, position=(SITE.latitude, SITE.longitude), ais_columns=columns)
    )
    job.read([(ABREAST, [(0, 60)])])
    check(job.approaches)


LOCAL_ROW = NOAA_ROW.replace("{0:", "{local:")
IN_FEET = NOAA_ROW.replace("80,12,4.5", "262.467,39.370,14.764")
SIZES = "Length,Width,Draft"


@pytest.mark.parametrize(
    ("head", "row", "named"),
    [
        (NOAA + "\n,UTC,degrees_north,degrees_east,knots,deg,,,,ft,ft,ft", IN_FEET, {}),
        (NOAA.replace(SIZES, "LengthFeet,beamFt,DraftFeet"), IN_FEET, {}),
        (NOAA.replace(SIZES, "LengthMeters,Breadth Extreme,Draught moulded"), NOAA_ROW, {}),
        (NOAA, IN_FEET, {"length": "10 (ft)", "beam": "11 (ft)", "draft": "12 [ft]"}),
        ("# Time zone: UTC-03:30\n" + NOAA, LOCAL_ROW, {}),
        (NOAA + ",Timezone", LOCAL_ROW + ",NST", {}),
        (NOAA + ",Timezone", LOCAL_ROW + ",America/St_Johns", {}),
        (NOAA + ",Zone", NOAA_ROW + ",Outer harbour", {}),
        (NOAA, LOCAL_ROW.replace("%S}", "%S} America/St_Johns"), {}),
    ],
)
def test_units_and_zones_are_obeyed_wherever_they_are_stated(tmp_path, head, row, named):
    found, notes = read(tmp_path, table(head, row), **named)
    check(found)
    assert not notes.doubts


def test_a_fixed_zone_of_iana_has_the_opposite_sign(tmp_path):
    early = [(time - timedelta(hours=2), *place) for time, *place in FIXES]
    head = NOAA.replace("BaseDateTime", "Time (Etc/GMT+2)")
    check(read(tmp_path, table(head, NOAA_ROW, early))[0])


def test_speeds_in_miles_an_hour_give_way_to_the_positions(tmp_path):
    found, notes = read(tmp_path, table(NOAA, NOAA_ROW.replace("10.0", "11.5")))
    check(found)
    assert notes.has("ais-velocities-wrong")


def test_a_column_of_zones_that_cannot_be_applied_gets_a_warning(tmp_path):
    assert read(tmp_path, table(NOAA + ",Timezone", NOAA_ROW + ",ship's time"))[1].has(
        "unknown-zone"
    )
