"""One harbour gives the same coast and the same depths in every format and coordinate system."""

import gzip
import json
import zipfile

import numpy as np
import pyogrio.raw
import pyproj
import pytest
import rasterio
import shapely
from harbours import LOCAL, block, degrees, position, write_chart, write_shapes

from thinship import ThinshipError
from thinship.maps.charts import counts_up
from thinship.shores.options import MapOptions
from thinship.shores.seascape import read_seascape
from thinship.support.notices import Notes

LAND, BOUNDS = block(-400, 300, 400, 500), (-600, -300, 600, 600)
PLACES = np.array([0, 200j + 300, -100j - 250])
FEET = "+proj=tmerc +lat_0=54 +lon_0=12 +datum=WGS84 +units=us-ft"


def bed(places):
    return 7 - places.imag / 50 + places.real / 300


@pytest.fixture
def read(tmp_path):
    def seascape(land=None, **options):
        land, notes = land or write_shapes(tmp_path / "land.json", LAND), Notes("")
        if "bathymetry" not in options:
            options |= {"depth": 9, "area": (10.98, 54.99, 11.02, 55.01)}
        return read_seascape(MapOptions(land=land, **options), notes), " ".join(notes.lines)

    return seascape


def depths(sea):
    return sea.depth_at(np.array([sea.region.place(*map(np.array, position(p))) for p in PLACES]))


def write_layer(path, system, rings=(LAND,), stated=True, **options):
    project = pyproj.Transformer.from_crs(LOCAL, system, always_xy=True).transform
    shapes = [shapely.Polygon(np.transpose(project(each.real, each.imag))) for each in rings]
    crs = pyproj.CRS(system).to_wkt()
    pyogrio.raw.write(
        path, shapely.to_wkb(shapes), [], [], geometry_type="Polygon", crs=crs, **options
    )
    if not stated:
        path.with_suffix(".prj").unlink()
    return path


@pytest.mark.parametrize(
    "kind", ["gpkg", "shp", "zip", "halves", "lines", "sheets", "both", "utf-16", "gz"]
)
def test_land_in_any_form(kind, read, tmp_path):
    path = write_shapes(tmp_path / "coast.json", LAND)
    if kind in ("gpkg", "shp", "zip"):
        path = write_layer(tmp_path / f"coast.{'gpkg' if kind == 'gpkg' else 'shp'}", FEET)
    if kind == "zip":
        with zipfile.ZipFile(path := tmp_path / "it's {a} map!.zip", "w") as archive:
            for suffix in "shp", "shx", "dbf", "prj":
                archive.write(tmp_path / f"coast.{suffix}", f"maps/coast.{suffix}")
            archive.writestr("__MACOSX/maps/._coast.shp", "")
    elif kind == "halves":
        write_shapes(path, block(-400, 300, 0, 500), block(0, 300, 400, 500))
    elif kind == "lines":
        write_shapes(path, LAND[:3], LAND[2:], kind="LineString")
    elif kind == "sheets":  # The second sheet starts halfway along the first one's last side.
        write_shapes(path, LAND[:3], np.r_[400 + 400j, LAND[2:]], LAND[:2], kind="LineString")
    elif kind == "both":
        line = json.loads(write_shapes(tmp_path / "l.json", LAND, kind="LineString").read_text())
        line["features"] += json.loads(path.read_text())["features"]
        path.write_text(json.dumps(line))
    elif kind == "utf-16":
        path.write_text(path.read_text(), encoding="utf-16")
    elif kind == "gz":
        path.write_bytes(gzip.compress(path.read_bytes()))
    sea, _ = read(path)
    assert sea.coast.stretch_lengths == pytest.approx([50] * 40, rel=0.002)
    middle = sea.region.place(*map(np.array, position(400j)))
    assert abs(sea.coast.outlines[:, 2].mean() - middle) < 1


def test_land_that_cannot_be_placed_names_the_option(read, tmp_path):
    path = write_layer(tmp_path / "coast.shp", "EPSG:32632", stated=False)
    with pytest.raises(ThinshipError, match=r"coast\.shp: states no coordinate system.*land_crs"):
        read(path)
    with pytest.raises(ThinshipError, match="'EPSG:1' is unknown"):
        read(path, land_crs="EPSG:1")
    assert read(path, land_crs="EPSG:32632")[0].coast.lengths.size == 40
    ring = np.transpose([LAND.real, LAND.imag]).tolist()
    (path := tmp_path / "m.json").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    with pytest.raises(ThinshipError, match=r"do not fit the coordinate system.*land_crs"):
        read(path)
    assert read(path, land_crs=LOCAL)[0].coast.lengths.size == 40


def test_one_of_several_layers_is_chosen(read, tmp_path):
    path = write_layer(tmp_path / "port.gpkg", "EPSG:4326", layer="land")
    write_layer(path, "EPSG:4326", [block(0, 0, 50, 50)], layer="berths")
    with pytest.raises(ThinshipError, match=r"has the layers .*berths.*land_layer"):
        read(path)
    assert read(path, land_layer="land")[0].coast.lengths.size == 40


@pytest.mark.parametrize("text", ["<OGRVRTDataSource/>", '{"type": "Featu', "", "{}"])
def test_other_files_are_no_land(text, read, tmp_path):
    (path := tmp_path / "coast.geojson").write_text(text)
    with pytest.raises(ThinshipError, match=r"coast\.geojson: is not"):
        read(path)


@pytest.mark.parametrize("driver", ["GTiff", "AAIGrid"])
@pytest.mark.parametrize("sign", [-1, 1])
def test_grid_either_way_up(driver, sign, read, tmp_path):
    path = write_chart(tmp_path / "bed.grid", bed, BOUNDS, sign=sign, driver=driver)
    sea, said = read(bathymetry=path, water_level=1.5)
    assert depths(sea) == pytest.approx(bed(PLACES) + 1.5, abs=0.02)
    assert ("positive up" if sign < 0 else "positive down") in said


def test_fine_grid_with_gaps_is_averaged_and_filled(read, tmp_path):
    def holed(places):
        return np.where(abs(places + 400) < 90, 32767, bed(places))

    path = write_chart(tmp_path / "bed.tif", holed, BOUNDS, cell=2, nodata=-32767)
    sea, _ = read(bathymetry=path)
    assert depths(sea) == pytest.approx(bed(PLACES), abs=0.02) and sea.grid.depth.max() < 16


def test_netcdf_in_feet_among_other_variables(read, tmp_path):
    netcdf = pytest.importorskip("netCDF4")
    axes = {"lat": np.linspace(54.997, 55.005, 30), "lon": np.linspace(10.99, 11.01, 40)}
    x, y = pyproj.Proj(LOCAL)(*np.meshgrid(axes["lon"], axes["lat"]))
    with netcdf.Dataset(path := tmp_path / "bed.nc", "w") as file:
        for (name, values), way in zip(axes.items(), ("north", "east"), strict=True):
            file.createDimension(name, values.size)
            (axis := file.createVariable(name, "f8", name)).units = f"degrees_{way}"
            axis[:] = values
        file.createVariable("quality", "i2", tuple(axes))[:] = 1
        depth = file.createVariable("depth", "i2", tuple(axes))
        depth.setncatts({"units": "feet", "positive": "down", "scale_factor": 0.01})
        depth[:] = bed(x + 1j * y) / 0.3048
    sea, said = read(bathymetry=path)
    assert depths(sea) == pytest.approx(bed(PLACES), abs=0.02) and "as the file says" in said


@pytest.mark.parametrize(
    ("head", "row", "options"),
    [
        ("", "{lon:.6f} {lat:.6f} {up:.2f}", {}),
        ("Survey of May\nLatitude;Longitude;Depth (ft)\n", "{lat:.6f};{lon:.6f};{feet:.2f}", {}),
        ("id,x,y,z\n", "7,{x:.1f},{y:.1f},{up:.2f}", {"bathymetry_crs": LOCAL}),
    ],
)
def test_scattered_soundings(head, row, options, read, tmp_path):
    places = np.random.default_rng(0).uniform(-600, 600, (400, 2)) @ np.array([1, 1j])
    text = "\n".join(
        row.format(lon=lon, lat=lat, x=at.real, y=at.imag, up=-bed(at), feet=bed(at) / 0.3048)
        for at, lon, lat in zip(places, *degrees(places), strict=True)
    )
    (path := tmp_path / "bed.xyz").write_text(head + text.replace(".", "," if ";" in row else "."))
    assert depths(read(bathymetry=path, **options)[0]) == pytest.approx(bed(PLACES), abs=0.02)
    if options:
        with pytest.raises(ThinshipError, match=r"states no coordinate system.*bathymetry_crs"):
            read(bathymetry=path)


def test_huge_or_damaged_grids_are_refused(read, tmp_path):
    placing = {"crs": LOCAL, "transform": rasterio.Affine(0.02, 0, -600, 0, -0.02, 600)}
    sizes = {"width": 60_000, "height": 60_000, "count": 1, "dtype": "int16"}
    tiles = {"tiled": True, "blockxsize": 4096, "blockysize": 4096, "sparse_ok": True}
    rasterio.open(path := tmp_path / "huge.tif", "w", **placing, **sizes, **tiles).close()
    with pytest.raises(ThinshipError, match=r"huge\.tif: has 3,.* the limit is 200,000,000"):
        read(bathymetry=path)
    path = write_chart(tmp_path / "cut.tif", bed, BOUNDS)
    path.write_bytes(path.read_bytes()[:3000])
    with pytest.raises(ThinshipError, match=r"cut\.tif: is cut short"):
        read(bathymetry=path)
    path.write_text("no chart\n")
    with pytest.raises(ThinshipError, match="is no GeoTIFF"):
        read(bathymetry=path)


@pytest.mark.parametrize(
    ("at_sea", "ashore", "level", "is_up"),
    [
        ([-9, -5, -3], [-20], 0, True),
        ([9, 5, 3], [], 2, False),
        ([165, 170], [], 176, True),
        ([9, 5, -1], [-2], 0, False),
        ([-9, 20, 30], [], 0, True),
    ],
)
def test_which_way_a_chart_counts(at_sea, ashore, level, is_up):
    assert counts_up(np.array(at_sea), np.array(ashore), level) is is_up


@pytest.mark.parametrize(("kind", "order"), [("f4", 1), ("f8", -1)])
def test_netcdf_with_rounded_axes_or_the_longitude_first(kind, order, read, tmp_path):
    netcdf = pytest.importorskip("netCDF4")
    axes = {"lat": np.arange(54.997, 55.005, 1 / 9000), "lon": np.arange(10.99, 11.01, 1 / 3600)}
    x, y = pyproj.Proj(LOCAL)(*np.meshgrid(axes["lon"], axes["lat"]))
    with netcdf.Dataset(path := tmp_path / "bed.nc", "w") as file:
        for (name, values), way in zip(axes.items(), ("north", "east"), strict=True):
            file.createDimension(name, values.size)
            (axis := file.createVariable(name, kind, name)).units = f"degrees_{way}"
            axis[:] = values
        depth = file.createVariable("depth", "i2", tuple(axes)[::order])
        depth.setncatts({"units": "feet", "positive": "down", "scale_factor": 0.01})
        depth[:] = np.transpose(bed(x + 1j * y) / 0.3048, (0, 1)[::order])
    sea, said = read(bathymetry=path)
    assert depths(sea) == pytest.approx(bed(PLACES), abs=0.02) and "as the file says" in said


def test_a_river_bed_above_its_datum_is_told_from_depths_by_its_dry_banks():
    values = np.linspace(2, 11, 50)
    assert counts_up(values, np.full(9, 14), water_level=12)
    assert not counts_up(values, np.zeros(9), water_level=12)


@pytest.mark.parametrize("area", [None, (179.9, -17, -179.9, -16.6)])
def test_an_island_that_geojson_cuts_at_the_date_line_is_whole(area, tmp_path):
    halves = [shapely.box(west, -16.81, west + 0.01, -16.8) for west in (179.99, -180)]
    (path := tmp_path / "isle.json").write_text(shapely.to_geojson(shapely.MultiPolygon(halves)))
    sea = read_seascape(MapOptions(land=path, depth=9, area=area), Notes(""))
    around = pyproj.Geod(ellps="WGS84").geometry_length(shapely.box(0, -16.81, 0.02, -16.8))
    assert sea.coast.lengths.sum() == pytest.approx(around, rel=0.005)
