import gzip
import io
import json
import sqlite3
import zipfile
from contextlib import closing

import geopandas
import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest
import shapely

from emscore.errors import InputError
from emscore.files import limits
from emscore.files.formats.read import read_table
from emscore.files.region.load import load_region
from emscore.geometry.projection import to_lon_lat

IDS = ("007", "2020-01-02", "060750479.10")
NAMES = ("Zürich", "Köln", "Genève")
LON_LAT = [(-0.12, 51.5), (-0.17, 51.53), (-0.01, 51.48)]
TABLE = pd.DataFrame({"id": IDS, "name": NAMES, "demand": [1.234, 5, 987]})
POINTS = TABLE.assign(lon=[p[0] for p in LON_LAT], lat=[p[1] for p in LON_LAT])
LAYER = geopandas.GeoDataFrame(TABLE, geometry=shapely.points(LON_LAT), crs=4326)
BRITISH = LAYER.to_crs(27700)


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def shapefile(path, without=(), **options):
    BRITISH.to_file(path.with_suffix(".shp"), **options)
    parts = [part for part in path.parent.iterdir() if part.suffix not in without]
    path.write_bytes(zipped({f"folder/{part.name}": part.read_bytes() for part in parts}))


WRITERS = {
    "a.xlsx": lambda path: POINTS.to_excel(path, index=False, startrow=2, startcol=1),
    "a.ods": lambda path: pyogrio.write_dataframe(POINTS, path, driver="ODS"),
    "a.parquet": lambda path: POINTS.set_index("id").to_parquet(path),
    "geo.parquet": BRITISH.to_parquet,
    "a.geojson": lambda path: path.write_text(LAYER.to_json()),
    "british.geojson": BRITISH.to_file,
    "a.json": lambda path: POINTS.to_json(path, orient="records"),
    "a.gpkg": BRITISH.to_file,
    "a.kml": lambda path: LAYER.to_file(path, driver="KML"),
    "a.shp": BRITISH.to_file,
    "a.zip": shapefile,
    "latin.zip": lambda path: shapefile(path, without=[".cpg"], encoding="cp1252"),
    "csv.zip": lambda path: path.write_bytes(zipped({"a.csv": POINTS.to_csv(index=False)})),
}


@pytest.mark.parametrize("name", WRITERS)
def test_every_format_gives_the_same_zones(tmp_path, name):
    WRITERS[name](tmp_path / name)
    region = load_region(zones=tmp_path / name)
    assert (region.zones.ids, region.zones.names) == (IDS, NAMES)
    assert region.zones.demand.tolist() == [1.234, 5, 987]
    assert to_lon_lat(region.zones.xy_km, region.crs) == pytest.approx(np.array(LON_LAT), abs=1e-6)


def test_topojson_arcs_are_scaled_joined_and_reversed(write):
    shapes = [{"type": "Polygon", "arcs": [[0, 1]]}, {"type": "Polygon", "arcs": [[2, -1]]}]
    topology = {
        "type": "Topology",
        "transform": {"scale": [2, 1], "translate": [10, 20]},
        "arcs": [
            [[1, 0], [0, 1]],
            [[1, 1], [-1, 0], [0, -1], [1, 0]],
            [[1, 0], [2, 0], [0, 1], [-2, 0]],
        ],
        "objects": {"areas": {"type": "GeometryCollection", "geometries": shapes}},
    }
    west, east = read_table(write(json.dumps(topology), "a.topojson"), "zones").shapes
    assert west.equals(shapely.box(10, 20, 12, 21))
    assert east.equals(shapely.box(12, 20, 16, 21))


def test_a_kml_polygon_keeps_its_hole(tmp_path):
    ring = shapely.box(1, 1, 5, 5) - shapely.box(2, 2, 3, 3)
    geopandas.GeoSeries([ring], crs=4326).to_file(tmp_path / "a.kml", driver="KML")
    assert read_table(tmp_path / "a.kml", "boundary").shapes[0].equals(ring)


def test_a_workbook_shows_its_own_row_numbers_and_leading_zeros(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Data")
    for row in (["Zones"], [], ["id", "demand"], [7, 1], [], [8, "#DIV/0!"]):
        sheet.append(row)
    sheet["A4"].number_format = "000"
    book.save(tmp_path / "a.xlsx")
    table = read_table(tmp_path / "a.xlsx", "zones")
    assert table.text("id").to_dict() == {4: "007", 6: "8"}
    assert table.text("demand")[6] == "#DIV/0!"


def test_one_of_several_layers_is_chosen_by_name(tmp_path):
    path = tmp_path / "city.gpkg"
    LAYER.to_file(path, layer="sites")
    LAYER[:2].to_file(path, layer="tracts")
    assert len(read_table(path, "sites")) == 3
    assert len(read_table(f"{path}#tracts", "sites")) == 2
    with pytest.raises(InputError, match=r"several layers.*city.gpkg#"):
        read_table(path, "zones")
    with pytest.raises(InputError, match="no part called 'roads'"):
        read_table(f"{path}#roads", "zones")


@pytest.mark.parametrize("name", [name for name in WRITERS if name != "a.shp"])
def test_a_file_that_was_cut_short_is_refused(tmp_path, name):
    path = tmp_path / name
    WRITERS[name](path)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 3])
    with pytest.raises(InputError, match=name):
        load_region(zones=path)


def test_a_shapefile_needs_its_parts(tmp_path):
    shapefile(tmp_path / "a.zip", without=[".dbf"])
    with pytest.raises(InputError, match=r"without its \.dbf"):
        load_region(zones=tmp_path / "a.zip")


@pytest.mark.parametrize("name", ["a.vrt", "a.geojson", "a.gpkg", "a.shp", "a.kml", "a.zip"])
def test_a_file_that_points_at_another_is_not_followed(write, name):
    other = write(POINTS.to_csv(index=False), "other.csv")
    layer = f'<OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>'
    text = f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"
    with pytest.raises(InputError, match="not plain KML"):
        read_table(write(zipped({"a.shp": text}) if name == "a.zip" else text, name), "zones")


def test_a_linked_coordinate_system_is_asked_for_instead(write):
    link = {"type": "link", "properties": {"href": "british.prj", "type": "esriwkt"}}
    path = write(json.dumps(json.loads(BRITISH.to_json()) | {"crs": link}), "a.geojson")
    with pytest.raises(InputError, match="links are not followed"):
        load_region(zones=path)
    region = load_region(zones=path, crs="EPSG:27700")
    assert to_lon_lat(region.zones.xy_km, region.crs) == pytest.approx(np.array(LON_LAT), abs=1e-6)


def test_a_geopackage_with_a_virtual_table_is_refused(tmp_path):
    LAYER.to_file(tmp_path / "a.gpkg")
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as database:
        database.execute("CREATE VIRTUAL TABLE words USING fts5(text)")
    with pytest.raises(InputError, match="not a plain GeoPackage"):
        read_table(tmp_path / "a.gpkg", "zones")


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped({"a.csv": data})])
def test_an_archive_has_a_limit_on_its_unpacked_size(write, monkeypatch, pack):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10_000)
    with pytest.raises(InputError, match="unpacks to more than"):
        read_table(write(pack(b"1,2\n" * 5000)), "zones")


def test_an_address_is_not_a_file():
    with pytest.raises(InputError, match="There is no file"):
        read_table("/vsimem/zones.geojson", "zones")
