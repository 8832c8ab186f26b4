import bz2
import gzip
import io
from zipfile import ZipFile

import numpy as np
import osmium
import pytest
import shapely

from emscore.errors import InputError, StoppedError
from emscore.geometry.projection import local_crs, shapes_to_plane
from emscore.roads.source import is_street_file, read_streets
from emscore.run import Run
from tests import osm_town
from tests.osm_town import link_set, node, osm_xml, relation, square, way
from tests.support import reference_file

TOWN = osm_xml()


def zipped(files):
    buffer = io.BytesIO()
    with ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(content, name="town.osm", **options):
        (tmp_path / name).write_bytes(content)
        return read_streets(tmp_path / name, **options)

    return read


def test_the_town_is_read(read):
    streets = read(TOWN)
    links = streets.links
    assert len(links) == 41
    eastward = {
        link.highway: link.geometry.coords[0] < link.geometry.coords[-1]
        for link in links[~links["two_way"]].itertuples()
    }
    assert eastward == {"secondary": True, "tertiary": False}
    assert links["posted_kmh"].notna().sum() == 8
    assert streets.hospitals[["id", "name"]].to_numpy().tolist() == [
        ["relation/1", "Town Hospital"]
    ]
    stations = streets.stations[["name", "kind"]].to_numpy().tolist()
    assert stations == [["Rescue <1>", "ambulance"], ["", "fire"]]
    assert (len(streets.buildings), streets.buildings["weight"].sum()) == (161, 172)
    assert "left out 1 way" in streets.notes[0].text
    assert "OpenStreetMap" in streets.credits[0]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("town.osm.gz", gzip.compress(TOWN)),
        ("town.OSM.BZ2", bz2.compress(TOWN)),
        ("town.zip", zipped({"a/t.osm": TOWN, "__MACOSX/a/._t.osm": "", "notes.txt": ""})),
        ("map", TOWN),
        ("backwards.xml", osm_xml(osm_town.streets()[::-1])),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_every_packing_gives_the_same_roads(read, tmp_path, name, content):
    assert link_set(read(content, name).links) == link_set(read(TOWN).links)
    assert is_street_file(tmp_path / name)


def test_pbf_is_read_and_a_cut_one_is_refused(read, tmp_path):
    expected = link_set(read(TOWN).links)
    with osmium.SimpleWriter(tmp_path / "town.osm.pbf") as writer:
        for item in osmium.FileProcessor(tmp_path / "town.osm"):
            writer.add(item)
    assert link_set(read_streets(tmp_path / "town.osm.pbf").links) == expected
    with pytest.raises(InputError, match="damaged"):
        read((tmp_path / "town.osm.pbf").read_bytes()[:-20], "cut.osm.pbf")


def test_other_files_are_not_street_files(tmp_path):
    for name, content in {
        "a.zip": zipped({"a.shp": "", "a.dbf": ""}),
        "b.csv": b"<osm",
        "c.gz": b"x",
    }.items():
        (tmp_path / name).write_bytes(content)
        assert not is_street_file(tmp_path / name)


def test_a_road_breaks_at_a_missing_node(read):
    nodes = [node(id_, id_, 0) for id_ in (1, 2, 4, 5, 7)]
    streets = read(
        osm_xml([*nodes, way(1, range(1, 8), highway="primary"), way(2, [8, 9], building="yes")])
    )
    assert streets.links.geometry.bounds["minx"].tolist() == [9.504, 9.516]
    assert "lacks some nodes of 1 way" in streets.notes[0].text
    assert "1 building or facility" in streets.notes[1].text


def test_a_road_drawn_in_an_editor_is_kept(read):
    drawn = [node(-1, -1, 0), way(-1, [-1, 1], highway="primary")]
    assert len(read(osm_xml([*osm_town.streets(), *drawn])).links) == 42


def test_neighbouring_facilities_with_different_names_stay_apart(read):
    names = [{"name": "A"}, {}, {"name": "B"}]
    fire = [
        node(50 + k, 0.1 * k, 0, amenity="fire_station", **name) for k, name in enumerate(names)
    ]
    assert sorted(read(osm_xml([*osm_town.streets(), *fire])).stations["name"]) == ["A", "B"]


def test_the_outline_is_the_border_that_fits_or_else_the_box(read):
    def border(id_, corner, side):
        return [*square(id_, corner, corner, side), relation(id_, [id_], boundary="administrative")]

    def outline(*borders, bounds=osm_town.OUTLINE.bounds):
        return read(osm_xml([*osm_town.streets(), *borders], bounds=bounds)).boundary

    ward, town, country = border(500, -1, 3), border(501, -1, 6), border(502, -50, 100)
    assert outline(*ward, *town, *country).bounds == (9.496, 47.096, 9.52, 47.12)
    assert outline(*ward, *town[1:], *country).bounds == pytest.approx(osm_town.OUTLINE.bounds)
    assert outline(bounds=(-180, -90, 180, 90)) is None
    assert outline(bounds=None) is None


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (gzip.compress(b""), "is empty"),
        (b"id,demand\n1,2\n", "neither OpenStreetMap data nor GraphML"),
        (b"<html></html>", "neither OpenStreetMap data nor GraphML"),
        (TOWN[:-50], "damaged"),
        (TOWN.replace(b'lat="47.1"', b'lat="north"'), "damaged"),
        (gzip.compress(TOWN)[:-50], "damaged"),
        (bz2.compress(TOWN)[:-50], "damaged"),
        (zipped({"a.osm": TOWN})[:-50], "damaged"),
        (zipped({"a.osm": TOWN, "b.osm": TOWN}), "a.osm and b.osm"),
        (zipped({"a.shp": "", "a.dbf": ""}), "holds no .osm"),
        (osm_xml([]), "no roads"),
        (osm_xml(osm_town.buildings()), "no roads"),
        (osm_xml([way(1, [1, 2], highway="primary")]), "no roads"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unusable_file_is_named_and_explained(read, content, words):
    with pytest.raises(InputError, match=f"^town.osm .*{words}"):
        read(content)


def test_a_missing_file_is_explained(tmp_path):
    with pytest.raises(InputError, match="There is no file"):
        read_streets(tmp_path / "absent.osm")


@pytest.mark.parametrize("root", ["osm", "graphml"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_xml_may_not_declare_entities(read, tmp_path, root, encoding):
    (tmp_path / "other.txt").write_text("other")
    for entity in ('"text"', f'SYSTEM "{(tmp_path / "other.txt").as_uri()}"'):
        xml = f"<!DOCTYPE {root} [<!ENTITY a {entity}>]><{root}>&a;</{root}>"
        with pytest.raises(InputError, match="DOCTYPE"):
            read(xml.encode(encoding))
        with pytest.raises(InputError, match="holds neither"):
            read(f"<!--{' ' * 70_000}-->{xml}".encode(encoding))


def test_unpacking_has_a_limit(read, monkeypatch):
    monkeypatch.setattr("emscore.roads.formats.unpack.MOST_UNPACKED_BYTES", len(TOWN) - 1)
    with pytest.raises(InputError, match="unpacks to more than"):
        read(gzip.compress(TOWN))


def test_reading_can_be_stopped(read):
    run = Run()
    run.stop.set()
    with pytest.raises(StoppedError):
        read(TOWN, run=run)


def test_liechtenstein_has_its_border_hospital_and_fire_stations():
    streets = read_streets(reference_file("osm/liechtenstein-latest.osm.pbf"))
    crs = local_crs(shapely.get_coordinates(streets.boundary))
    (border,) = shapes_to_plane(np.array([streets.boundary]), crs)
    assert border.area == pytest.approx(160.5, rel=0.01)  # the country's area in km²
    assert len(streets.hospitals) == 1
    assert list(streets.stations["kind"]) == ["fire"] * 6


def test_the_grounds_and_main_building_of_the_hospital_in_krems_are_one():
    streets = read_streets(reference_file("osm/krems.osm.gz"))
    assert list(streets.hospitals["name"]) == ["Landesklinikum Krems"]
    assert streets.boundary.bounds == (15.599556, 48.3874372, 15.6711388, 48.4141629)
