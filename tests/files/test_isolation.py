"""A file cannot make the program open another file or the network."""

import ctypes
import io
import json
import os
import select
import sqlite3
import sys
import zipfile
from contextlib import closing, suppress
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread
from urllib.request import ProxyHandler, build_opener

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pyproj import CRS

import emscore
from emscore.errors import InputError
from emscore.files import limits
from emscore.files.formats.read import read_table
from emscore.project.archive import project_bytes
from tests.files.test_formats import BRITISH, POINTS, zipped
from tests.project.make_sample import sample_region

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="watches a file with inotify")
_IN_OPEN = 0x20
PLACEMARK = "<Placemark><name>{}</name><Point><coordinates>1,51</coordinates></Point></Placemark>"


@pytest.fixture(scope="module")
def server():
    class Handler(BaseHTTPRequestHandler):
        def log_message(self, *_):  # every request ends here, refused for want of a do_GET
            self.server.asked.append(self.requestline)

    with HTTPServer(("127.0.0.1", 0), Handler) as listener:
        listener.asked = []
        Thread(target=listener.serve_forever, args=(0.01,), daemon=True).start()
        yield listener
        listener.shutdown()


@pytest.fixture
def bait(server, tmp_path_factory):
    """A file, an address, and a function that says which of them were touched."""
    file = tmp_path_factory.mktemp("elsewhere") / "other.csv"
    file.write_text("<1> +proj=utm +zone=30 +datum=WGS84 <>\n")
    libc = ctypes.CDLL(None)
    watch = libc.inotify_init()
    assert libc.inotify_add_watch(watch, bytes(file), _IN_OPEN) > 0
    server.asked.clear()

    def touched():
        return ["file"] * len(select.select([watch], [], [], 0)[0]) + ["server"] * bool(
            server.asked
        )

    yield file, f"http://127.0.0.1:{server.server_port}/other.csv", touched
    os.close(watch)


def test_the_bait_notices(bait):
    file, url, touched = bait
    file.read_text()
    with suppress(OSError):
        build_opener(ProxyHandler({})).open(url)
    assert touched() == ["file", "server"]


def vrt(target):
    source = f"/vsicurl/{target}" if target.startswith("http") else target
    layer = f'<OGRVRTLayer name="other"><SrcDataSource>{source}</SrcDataSource></OGRVRTLayer>'
    return f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>".encode()


def doctype(target):
    return f'<!DOCTYPE a SYSTEM "{target}" [<!ENTITY e SYSTEM "{target}">]>'


def network_link(target):
    link = f"<NetworkLink><Link><href>{target}</href></Link></NetworkLink>"
    return f"<kml><Document>{link}{PLACEMARK.format('a')}</Document></kml>"


def workbook(target):
    POINTS.to_excel(content := io.BytesIO(), index=False)
    with zipfile.ZipFile(content) as book:
        parts = {name: book.read(name).decode() for name in book.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    text = parts[sheet][parts[sheet].index("<worksheet") :].replace("<v>987", "<v>&e;")
    return zipped(parts | {sheet: doctype(target) + text})


def time_zone(target):
    table = pa.Table.from_pandas(POINTS.assign(at=pd.Timestamp(0, tz="UTC")))
    stated = table.schema.pandas_metadata
    stated["columns"][-1]["numpy_type"] = f"datetime64[ns, dateutil/{target}]"
    table = table.replace_schema_metadata({"pandas": json.dumps(stated)})
    pq.write_table(table, content := io.BytesIO())
    return content.getvalue()


def symbolic_link(target):
    member = zipfile.ZipInfo("a.csv")
    member.create_system, member.external_attr = 3, 0o120777 << 16
    return zipped({member: target})


LINKS = {
    "vrt.geojson": vrt,
    "vrt.gpkg": lambda it: b"SQLite format 3\x00" + vrt(it),
    "vrt.zip": lambda it: zipped(
        {"a.shp": b"\x00\x00\x27\x0a" + vrt(it), "a.shx": vrt(it), "a.dbf": vrt(it)}
    ),
    "gml.kml": lambda it: (
        '<FeatureCollection xmlns:gml="http://www.opengis.net/gml" '
        f'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="a {it}"/>'
    ),
    "link.kml": network_link,
    "link.kmz": lambda it: zipped({"doc.kml": network_link(it)}),
    "crs.geojson": lambda it: json.dumps(
        json.loads(BRITISH.to_json()) | {"crs": {"type": "link", "properties": {"href": it}}}
    ),
    "entity.kml": lambda it: f"{doctype(it)}<kml>{PLACEMARK.format('&e;')}</kml>".encode("utf-16"),
    "entity.osm": lambda it: f'{doctype(it)}<osm version="0.6">&e;</osm>',
    "entity.graphml": lambda it: f"{doctype(it)}<graphml>&e;</graphml>".encode("utf-16"),
    "entity.xlsx": workbook,
    "zone.parquet": time_zone,
    "link.zip": symbolic_link,
}


@pytest.mark.parametrize("name", LINKS)
def test_links_are_not_followed(write, bait, name):
    file, url, touched = bait
    for target in (str(file), url):
        for purpose in ("zones", "roads"):
            with suppress(InputError):
                emscore.load_region(**{purpose: write(LINKS[name](target), name)})
    assert touched() == []


def test_a_zip_writes_nothing_where_its_members_say(write, bait, tmp_path):
    BRITISH.to_file(tmp_path / "a.shp")
    elsewhere = bait[0].parent
    for folder in (elsewhere, f"../../../../..{elsewhere}"):
        parts = {f"{folder}/{it.name}": it.read_bytes() for it in tmp_path.glob("a.*")}
        assert len(read_table(write(zipped(parts), "b.zip"), "zones")) == 3
    assert list(elsewhere.iterdir()) == [bait[0]]


def in_shapefile(path, crs):
    BRITISH.to_file(path.with_suffix(".shp"))
    path.with_suffix(".prj").write_text(crs)
    return emscore.load_region(zones=path.with_suffix(".shp"))


def in_geopackage(path, crs):
    BRITISH.to_file(path.with_suffix(".gpkg"))
    with closing(sqlite3.connect(path.with_suffix(".gpkg"))) as database, database:
        change = "UPDATE gpkg_spatial_ref_sys SET definition = ?, organization = 'NONE'"
        database.execute(change, [crs])
    return emscore.load_region(zones=path.with_suffix(".gpkg"))


def in_parquet(path, crs):
    BRITISH.to_parquet(path)
    table = pq.read_table(path)
    geo = json.loads(table.schema.metadata[b"geo"])
    geo["columns"]["geometry"]["crs"] = crs
    pq.write_table(table.replace_schema_metadata({"geo": json.dumps(geo)}), path)
    return emscore.load_region(zones=path)


def in_graphml(path, crs):
    keys = [("crs", "graph"), ("x", "node"), ("y", "node")]
    path.write_text(
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
        + "".join(
            f'<key id="{k}" for="{of}" attr.name="{k}" attr.type="string"/>' for k, of in keys
        )
        + f'<graph edgedefault="undirected"><data key="crs">{crs}</data>'
        + "".join(
            f'<node id="{n}"><data key="x">50{n}000</data><data key="y">560{n}000</data></node>'
            for n in (1, 2)
        )
        + '<edge source="1" target="2"/></graph></graphml>'
    )
    return emscore.load_region(roads=path)


def in_project(path, crs):
    path.write_bytes(project_bytes(emscore.Project(replace(sample_region(), crs=crs))))
    region = emscore.load_project(path).region
    return emscore.export(emscore.Scenario.today(region), path.with_suffix(".geojson"))


def in_option(path, crs):
    path.write_text("id,x,y\na,500000,5600000\n")
    return emscore.load_region(zones=path, crs=crs)


@pytest.mark.parametrize(
    "load", [in_shapefile, in_geopackage, in_parquet, in_graphml, in_project, in_option]
)
def test_a_coordinate_system_cannot_name_a_file(tmp_path, bait, load):
    file, url, touched = bait
    wkt = CRS(27700).to_wkt("WKT1_GDAL")
    grids = "+proj=utm +zone=30 +ellps=airy +nadgrids="
    definitions = [f"+init={file}:1", f"{grids}{file}", f"{grids}{url}"]
    definitions += [
        f'{wkt[: wkt.rindex(",AUTHORITY")]},EXTENSION["PROJ4","{it}"]]' for it in definitions
    ]
    definitions += [wkt.replace(',AUTHORITY["EPSG","6277"]', f',EXTENSION["PROJ4_GRIDS","{file}"]')]
    definitions += [json.dumps({"init": f"{file}:1"}).replace("init", "\\u0069nit")]
    for number, crs in enumerate([*definitions, str(file), url]):
        with suppress(InputError):
            load(tmp_path / str(number), crs)
        assert touched() == [], crs


@pytest.mark.parametrize("load", [in_shapefile, in_geopackage, in_parquet, in_graphml, in_option])
def test_web_mercator_names_no_file(tmp_path, load):
    crs = CRS(3857).to_wkt("WKT1_GDAL")
    assert "nadgrids=@null" in crs
    assert len(load(tmp_path / "a", crs).zones)


LONG = "x" * 1000
PARQUETS = {
    "compressed": lambda: pa.array([f"{LONG}{k}" for k in range(200)]),
    "one text many times": lambda: pa.array([LONG] * 200),
    "in lists": lambda: pa.array([[LONG] * 200]),
    "of fixed length": lambda: pa.array([LONG.encode()] * 200, pa.binary(1000)),
    "one number many times": lambda: pa.array([[0] * 25_000]),
}


@pytest.mark.parametrize("kind", PARQUETS)
def test_parquet_has_a_limit_on_its_unpacked_size(tmp_path, monkeypatch, kind):
    """Each holds 200,000 bytes."""
    pq.write_table(pa.table({"a": PARQUETS[kind]()}), tmp_path / "a", compression="zstd")
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 250_000)
    assert len(read_table(tmp_path / "a", "zones"))
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 150_000)
    with pytest.raises(InputError, match="unpacks to more than"):
        read_table(tmp_path / "a", "zones")
