from threading import Event

import geopandas
import numpy as np
import pytest
import shapely
from shapely import box

from emscore.errors import InputError, StoppedError
from emscore.files.region.load import load_region
from emscore.roads import download
from emscore.roads.source import read_streets
from emscore.run import Run

ZONES = "id,demand,x,y\n1,10,0,0\n2,20,3,4\n"
SITES = "id,vehicles,required,forbidden,capacity,x,y\nA,2,yes,,3,0,0\nB,,no,x,,9,9\n"
TOWN = """<osm version="0.6">
<node id="1" lat="47.00" lon="9.00"/><node id="2" lat="47.00" lon="9.04"/>
<node id="3" lat="47.03" lon="9.04"/>
<node id="4" lat="47.001" lon="9.01"><tag k="emergency" v="ambulance_station"/></node>
<node id="5" lat="47.01" lon="9.039"><tag k="amenity" v="fire_station"/></node>
<node id="6" lat="47.02" lon="9.039"><tag k="amenity" v="hospital"/><tag k="name" v="Spital"/>
</node>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="highway" v="residential"/></way>
</osm>"""


@pytest.fixture
def load(write):
    def on_plane(**options):
        texts = {name: value for name, value in options.items() if "\n" in str(value)}
        files = {name: write(text, f"{name}.csv") for name, text in texts.items()}
        return load_region(crs="plane", **options | files)

    return on_plane


def notes_of(region):
    return " ".join(note.text for note in region.notes)


def today(region):
    return dict(zip(region.sites.ids, region.sites.today.tolist(), strict=True))


def test_without_sites_the_zones_are_the_candidates(load):
    region = load(zones=ZONES, speed=30, detour=1.5, delay=1)
    assert region.sites.ids == ("1", "2")
    assert region.minutes.tolist() == [[1, 16], [16, 1]]
    assert (region.name, region.crs, region.notes) == ("zones", None, ())


def test_sites_bring_their_rules(load):
    sites = load(zones=ZONES, sites=SITES).sites
    assert sites.today.tolist() == [2, 0]
    assert sites.required.tolist() == [True, False]
    assert sites.forbidden.tolist() == [False, True]
    assert sites.max_vehicles.tolist() == [3, np.inf]


def test_zones_join_the_sites_when_asked_but_not_twice(load):
    assert load(zones=ZONES, sites=SITES, zones_as_sites=True).sites.ids == ("A", "B", "1", "2")
    assert load(zones=ZONES, sites=ZONES, zones_as_sites=True).sites.ids == ("1", "2")


def test_stations_keep_their_ids_beside_zones_with_the_same_ones(load):
    region = load(zones=ZONES, stations="id,x,y\n1,7,7\n")
    assert today(region) == {"1": 1, "zone 1": 0, "zone 2": 0}


def test_a_station_at_a_candidate_is_that_candidate(load):
    region = load(zones=ZONES, sites=SITES, stations="id,vehicles,x,y\nP,3,9.01,9\nQ,1,5,5\n")
    assert today(region) == {"A": 0, "B": 3, "Q": 1}
    assert "'P' is 'B'" in notes_of(region)


@pytest.mark.parametrize("text", ["site,vehicles\nB,2\n", "index,stationIndex\n1,B\n2,B\n"])
def test_stations_may_be_a_table_of_site_ids(load, text):
    assert today(load(zones=ZONES, sites=SITES, stations=text)) == {"A": 0, "B": 2}


def test_stations_give_their_coordinates_to_the_sites_of_a_matrix(load):
    region = load(zones=ZONES, matrix="zone,A,B\n1,1,2\n2,3,4\n", stations="id,x,y\nB,5,6\nA,7,8\n")
    assert today(region) == {"A": 1, "B": 1}
    assert region.sites.xy_km.tolist() == [[7, 8], [5, 6]]


def test_polygons_are_shared_out_with_their_load_and_district(load):
    rows = f'100,8,West,"{box(0, 0, 1.25, 1)}"\n30,3,East,"{box(1.25, 0, 2, 1)}"\n'
    zones = load(zones="demand,load,district,wkt\n" + rows, grid="square", cell_km=1).zones
    assert zones.demand == pytest.approx([80, 50])
    assert zones.load == pytest.approx([6.4, 4.6])
    assert (zones.districts, zones.estimated) == (("West", "East"), False)


def test_points_are_counted_and_those_left_out_are_reported(load):
    calls = "x,y\n0.5,0.5\n1,0.5\n2.5,0.5\n9,9\n,1\n"
    region = load(zones=calls, boundary=box(0, 0, 4, 1), cell_km=1)
    assert region.zones.demand.tolist() == [2, 0, 1, 0]
    assert region.sites.ids == region.zones.ids
    assert "1 (25.0%) lie outside the boundary" in notes_of(region)
    assert "left out 1 row (line 6)" in notes_of(region)


def test_a_boundary_alone_gives_an_estimate_by_area():
    region = load_region(boundary=box(10, 0, 11, 1), grid="hex")
    assert region.zones.estimated
    assert "Demand is an estimate" in notes_of(region)
    assert region.zones.demand.sum() == pytest.approx(111.319 * 110.574, rel=1e-3)  # on WGS 84


def test_lines_become_roads_with_their_speeds_and_directions(tmp_path, write):
    lines = [shapely.LineString([(10, 0), (10.1, 0)]), shapely.LineString([(10.1, 0), (10.2, 0)])]
    columns = {"MTFCC": ["S1200", "S1400"], "Speed_MPH": [50, None], "ONEWAY": ["N", "Y"]}
    geopandas.GeoDataFrame(columns, geometry=lines, crs=4326).to_file(tmp_path / "roads.gpkg")
    zones = write("id,lat,lon\na,0,10\nb,0,10.1\n")
    region = load_region(zones=zones, roads=tmp_path / "roads.gpkg")
    assert region.travel.source == "roads"
    assert region.roads.classes == ("primary", "residential")
    assert region.roads.two_way.tolist() == [True, False]
    assert region.roads.posted_kmh == pytest.approx([80.4672, np.nan], nan_ok=True)


def test_a_street_map_alone_gives_a_whole_region(write):
    region = load_region(roads=write(TOWN, "town.osm"), cell_km=0.5)
    assert region.zones.estimated
    assert region.zones.demand.sum() == pytest.approx(region.roads.length_km.sum())
    assert region.hospitals.names == ("Spital",)
    assert region.sites.today[:2].tolist() == [1, 0]
    lived_in = {region.zones.ids[i] for i in np.flatnonzero(region.zones.demand)}
    assert lived_in <= set(region.sites.ids[2:]) < set(region.zones.ids)
    assert "OpenStreetMap" in region.credits[0]


def test_own_files_come_before_the_street_map(write):
    own = write("id,lat,lon\nown,47.0,9.03\n", "own.csv")
    region = load_region(roads=write(TOWN, "town.osm"), stations=own, hospitals=own, cell_km=1)
    assert region.hospitals.ids == ("own",)
    assert {id_: count for id_, count in today(region).items() if count} == {"own": 1}


def test_a_download_covers_the_boundary(write, monkeypatch):
    asked = []

    def stand_in(area, *, buildings, run):
        asked.append((area.bounds, buildings))
        return read_streets(write(TOWN, "town.osm"))

    monkeypatch.setattr(download, "download_streets", stand_in)
    region = load_region(boundary=box(8.99, 46.99, 9.05, 47.04), download=True, cell_km=1)
    assert asked == [((8.99, 46.99, 9.05, 47.04), True)]
    assert region.travel.source == "roads"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "A region needs"),
        ({"zones": "absent.csv"}, "There is no file absent.csv"),
        ({"zones": ZONES, "zones_as_sites": False}, "no candidate sites"),
        ({"zones": ZONES, "sites": SITES.replace("yes,,", "yes,yes,")}, "line 2.*required, but"),
        ({"zones": ZONES, "sites": SITES.replace("yes", "maybe")}, "line 2.*neither yes nor no"),
        ({"zones": ZONES, "stations": "site\nC\n"}, "line 2.*no such site"),
        ({"zones": ZONES, "boundary": ZONES}, "has no polygon"),
        ({"zones": ZONES, "boundary": "id\na\n"}, "has no polygon"),
        ({"zones": ZONES, "boundary": box(7, 7, 8, 8), "grid": "hex"}, "None of the demand"),
        ({"matrix": "zone,A\n1,2\n", "grid": "hex"}, "cannot go with a grid"),
        ({"zones": ZONES, "travel": "roads"}, "has no roads"),
        ({"zones": ZONES, "matrix_unit": "days"}, "not 'days'"),
        ({"zones": ZONES, "encoding": "runes"}, "not an encoding"),
        ({"zones": "id,lat,lon\na,48.1,17.1\n"}, "coordinates on the Earth"),
    ],
)
def test_an_impossible_request_says_why(load, options, message):
    with pytest.raises(InputError, match=message):
        load(**options)


def test_loading_can_be_stopped(load):
    stop = Event()
    with pytest.raises(StoppedError):
        load(zones=ZONES, run=Run(stop=stop, progress=lambda text: stop.set()))
