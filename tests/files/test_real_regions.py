"""Files as their owners saved them, against the totals that their sources state."""

import numpy as np
import pytest

from emscore.errors import InputError
from emscore.files.preview import preview_file
from emscore.files.region.load import load_region
from emscore.files.table.options import reading_from
from emscore.roads.source import read_streets
from emscore.run import Run
from tests.support import reference_file

SF_MATRIX = "SF_network_distance_candidateStore_16_censusTract_205_new.csv"
# Each file: what it is, its rows (None for a street map), and any columns that must be chosen.
FILES = {
    "edmonton/roads.osm.zip": ("roads", None),
    "edmonton/tracts.zip": ("zones", 200),
    "edmonton/stations.csv": ("stations", 17),
    "edmonton/hospitals.csv": ("hospitals", 5),
    "edmonton/ambulances.csv": ("stations", 16),
    "auckland/roads.osm.zip": ("roads", None),
    "auckland/stations.csv": ("stations", 14),
    "auckland/hospitals.csv": ("hospitals", 4),
    "auckland/ambulances.csv": ("stations", 16),
    "virginia_beach/cardiac_arrests.csv": ("calls", 2706),
    "virginia_beach/calls_not_geocoded.csv": ("calls", 100),
    "virginia_beach/ems_stations.geojson": ("stations", 16),
    "virginia_beach/Bases.zip": ("sites", 40),
    "virginia_beach/hospitals_virginia.geojson": ("hospitals", 169),
    "virginia_beach/VB_Boundaries.zip": ("boundary", 1),
    "virginia_beach/VB_Roads.zip": ("roads", 14_083),
    "san_francisco/calls.csv": ("calls", 10_410),
    "san_francisco/stations.csv": ("stations", 42),
    "san_francisco/roads.zip": ("roads", 15_438),
    "jakarta/zones.csv": ("zones", 261),
    "jakarta/matrix.csv": ("matrix", 261),
    "jakarta/units.csv": ("stations", 104),
    "slovakia/municipalities.csv": ("zones", 2927),
    "slovakia/boundaries.topojson": ("boundary", 2927),
    "slovakia/obce_coordinates.csv": ("zones", 2897, ("lat", "column 4"), ("lon", "column 5")),
    "brighton/brighton_demand.csv": ("zones", 165),
    "brighton/brighton_sites.geojson": ("sites", 6),
    "brighton/brighton_sites_existing.geojson": ("sites", 6),
    "brighton/brighton_travel_matrix_driving.csv": ("matrix", 165),
    "osm/liechtenstein-latest.osm.pbf": ("roads", None),
    "osm/krems.osm.gz": ("roads", None),
}
# Zones without coordinates need their folder's matrix.
MATRICES = {"brighton": "brighton_travel_matrix_driving.csv", "jakarta": "matrix.csv"}


@pytest.mark.parametrize("name", FILES)
def test_each_file_loads_as_it_is_or_is_refused_for_the_right_reason(name):
    purpose, rows, *columns = FILES[name]
    path = reference_file(name)
    if rows is None:
        assert len(read_streets(path, run=Run()).links) > 500
        return
    files = {purpose: path}
    if matrix := MATRICES.get(path.parent.name):
        files["matrix"] = path.with_name(matrix)
    preview = preview_file(purpose, files, reading_from(dict(columns)))
    problems = [("0, 0" in it.text, len(it.rows)) for it in preview.problems]
    assert problems == ([(True, 100)] if "not_geocoded" in name else []), preview.problems
    assert preview.row_count == rows


def test_virginia_beach_from_all_of_its_files():
    region = load(
        "virginia_beach",
        {"cell_km": 2},
        calls="cardiac_arrests.csv",
        stations="ems_stations.geojson",
        sites="Bases.zip",
        hospitals="hospitals_virginia.geojson",
        boundary="VB_Boundaries.zip",
        roads="VB_Roads.zip",
    )
    outside = 2706 - region.calls.calls
    assert (region.zones.demand.sum(), region.sites.today.sum()) == (region.calls.calls, 16)
    assert bool(outside) == any(f"left out {outside} call" in it.text for it in region.notes)
    assert np.isfinite(region.minutes.min(axis=1)[region.zones.demand > 0]).all()


def load(folder, options=None, **names):
    files = {role: reference_file(f"{folder}/{name}") for role, name in names.items()}
    return load_region(**files, **options or {})


def test_san_francisco_from_three_files_or_from_its_matrix():
    full = load(
        "spopt_sf",
        {"matrix_unit": "m"},
        zones="SF_demand_205_centroid_uniform_weight.csv",
        sites="SF_store_site_16_longlat.csv",
        matrix=SF_MATRIX,
    )
    alone = load(
        "spopt_sf", {"matrix_unit": "m", "columns": {"demand": "demand"}}, matrix=SF_MATRIX
    )
    rows, columns = full.zones.positions(alone.zones.ids), full.sites.positions(alone.sites.ids)
    assert alone.minutes.shape == (205, 16)
    assert (alone.zones.ids[0], alone.minutes[0, 0]) == ("060750479.01", pytest.approx(0.6715733))
    assert (full.minutes[np.ix_(rows, columns)] == alone.minutes).all()
    assert (full.zones.demand[rows] == alone.zones.demand).all()


def test_san_francisco_from_its_log_stations_and_centre_lines():
    files = {"calls": "calls.csv", "stations": "stations.csv", "roads": "roads.zip"}
    region = load("san_francisco", {"cell_km": 1}, **files)
    assert (region.zones.demand.sum(), region.sites.today.sum()) == (5292, 42)
    assert (region.travel.source, region.sites.labels[0]) == ("roads", "Station 1")


def test_jakarta_from_its_matrix_and_a_row_for_each_vehicle():
    region = load("jakarta", zones="zones.csv", matrix="matrix.csv", stations="units.csv")
    assert (region.minutes.shape, region.minutes[0, 1]) == ((261, 67), 30.8667)
    assert (region.sites.today.sum(), region.has_map) == (71 + 33, False)


def test_edmonton_on_its_roads():
    region = load(
        "edmonton",
        zones="tracts.zip",
        roads="roads.osm.zip",
        stations="stations.csv",
        hospitals="hospitals.csv",
    )
    assert (len(region.zones), region.zones.demand.sum()) == (200, 932_546)
    assert (len(region.sites), region.sites.today.sum(), len(region.hospitals)) == (217, 17, 5)
    assert (region.sites.labels[0], region.sites.max_vehicles[0]) == ("Spruce", 5)


def test_edmonton_on_a_grid_with_its_ambulances():
    options = {"grid": "hex"}
    files = {"zones": "tracts.zip", "sites": "stations.csv", "stations": "ambulances.csv"}
    region = load("edmonton", options, **files)
    assert region.zones.demand.sum() == pytest.approx(932_546, rel=1e-12)
    assert region.sites.today.tolist() == [0, 2, 1, 2, 0, 1, 2, 2, 1, 0, 1, 1, 2, 0, 1, 0, 0]


def test_auckland_has_no_demand_file():
    files = {"sites": "stations.csv", "stations": "ambulances.csv", "hospitals": "hospitals.csv"}
    region = load("auckland", {"travel": "straight"}, roads="roads.osm.zip", **files)
    assert (len(region.sites), region.sites.today.sum(), len(region.hospitals)) == (14, 16, 4)
    assert region.zones.estimated


def test_brighton_has_no_coordinates_for_its_zones():
    region = load(
        "brighton",
        {"matrix_unit": "s"},
        zones="brighton_demand.csv",
        sites="brighton_sites_existing.geojson",
        matrix="brighton_travel_matrix_driving.csv",
    )
    assert region.minutes[0, 0] == pytest.approx(773.93 / 60)
    assert region.sites.today.tolist() == [1, 1, 0, 0, 0, 0]


def test_slovakia_with_its_invalid_polygons():
    options = {"columns": {"district": "region_code"}}
    region = load("slovakia", options, zones="municipalities.csv", boundary="boundaries.topojson")
    assert (len(region.zones), region.zones.demand.sum()) == (2927, 5_449_270)
    assert len(set(region.zones.districts)) == 8
    assert region.boundary.area == pytest.approx(49_035, rel=0.002)
    assert any("repaired 8 invalid polygons" in note.text for note in region.notes)


def test_liechtenstein_from_its_street_map_alone():
    region = load("osm", roads="liechtenstein-latest.osm.pbf")
    assert 200 <= np.count_nonzero(region.zones.demand) <= 600
    assert len(set(region.sites.ids) - set(region.zones.ids)) == 6
    assert (len(region.hospitals), region.zones.estimated) == (1, True)


def test_calls_that_were_never_geocoded_are_refused():
    with pytest.raises(InputError, match="the coordinates are 0, 0"):
        load("virginia_beach", {"grid": "hex"}, zones="calls_not_geocoded.csv")
