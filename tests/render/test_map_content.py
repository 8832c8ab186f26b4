"""Hospital regions, workload, names, the minimax frame and the 180th meridian."""

import json
from dataclasses import replace

import numpy as np
import pytest
import shapely
from pyproj import Geod

import emscore
from emscore.findings import Figure
from emscore.region import Hospitals
from emscore.render.export.formats import export_bytes
from emscore.render.figures.summary import summarise
from emscore.render.map.place_names import has_place_names, place_names
from emscore.render.map.scene import MapOptions, default_layers, plan_scene, shadings, zone_layer
from emscore.scoring.expected import ExpectedFigures
from emscore.scoring.scenario import Scenario
from tests.render.scenarios import CRS, planned, town
from tests.support import plane_region


def styles(layer):
    return [layer.styles[k] for k in layer.style_positions]


def test_hospital_regions_are_filled_named_and_counted():
    hospitals = Hospitals(
        ids=("w", "e"), names=("West", "East"), xy_km=np.array([[0.0, 4.0], [6.0, 4.0]])
    )
    layer = zone_layer(planned(replace(town(None), hospitals=hospitals)), "hospitals")
    assert shapely.area(layer.shapes) == pytest.approx([40, 60])
    assert shapely.contains(layer.shapes, layer.caption_points).all()
    assert layer.captions == ["To West", "To East"]
    # Zones 0, 1, 5, 6, ... 21 lie west of x = 3, and hold 1,050 of 3,000.
    assert [(it.label, it.detail) for it in styles(layer)] == [("West", "35.0%"), ("East", "65.0%")]
    assert len({it.fill for it in styles(layer)}) == 2


def three_stations():
    region = plane_region([(0, 0), (10, 0), (20, 0)], [0.1 + 0.2, 0.31, 0.2])
    return planned(region, {0: 1, 1: 1, 2: 2})


def test_workload_breaks_at_the_capacity():
    scenario = three_stations()
    capacity = Figure(key="capacity", label="", value=0.3, text="", meaning="")
    solved = emscore.solve("p-median", scenario.region, vehicles=1)
    result = replace(solved, findings=(capacity,))
    shown = styles(zone_layer(replace(scenario, result=result), "workload"))
    assert [it.label for it in shown] == ["75% to 100%", "100% to 125%", "up to 50%"]
    assert shown[1].heading == "Over capacity"


def test_time_busy_is_the_mean_of_a_stations_vehicles():
    scenario = three_stations()
    assert "busy" not in shadings(scenario)
    expected = ExpectedFigures(
        method="simulation",
        standard_minutes=3,
        wait_share=0,
        mean_utilisation=0.45,
        utilisation={"z2": (0.3, 0.6), "z0": (0.1,), "z1": (0.8,)},
    )
    judged = replace(scenario, scorecard=replace(scenario.scorecard, expected=expected))
    zones, stations = plan_scene(judged, MapOptions("busy", {"stations"})).layers
    assert [it.label for it in styles(zones)] == ["up to 25%", "over 70%", "40% to 55%"]
    assert stations.tooltips.facts["Time busy"] == ["10.0%", "80.0%", "45.0%"]


def test_places_are_named_by_zone_or_else_by_district_but_never_by_code():
    region = town()
    assert place_names(region).captions == ("Town east", "Town west")
    assert not has_place_names(replace(region, zones=replace(region.zones, districts=None)))
    names = ("", "Praha 5", *"abcdefghijklmnopqrstuvw")
    named = place_names(replace(region, zones=replace(region.zones, names=names)))
    assert named.captions == names[:0:-1]  # the most demand first


def test_a_street_maps_places_come_first_by_rank(tmp_path):
    places = [("hamlet", "Low", ""), ("town", "Small", "900"), ("town", "Big", "9000")]
    places += [("village", "Vague", "about 50"), ("locality", "A field", ""), ("city", "", "")]
    nodes = "".join(
        f'<node id="{k}" lat="48.00{k}" lon="17.00{k}"><tag k="place" v="{kind}"/>'
        f'<tag k="name" v="{name}"/><tag k="population" v="{people}"/></node>'
        for k, (kind, name, people) in enumerate(places, 1)
    )
    nodes += '<node id="8" lat="48" lon="17"/><node id="9" lat="48.01" lon="17.01"/>'
    way = '<way id="1"><nd ref="8"/><nd ref="9"/><tag k="highway" v="primary"/></way>'
    (tmp_path / "roads.osm").write_text(f'<osm version="0.6">{nodes}{way}</osm>')
    (tmp_path / "zones.csv").write_text("id,lat,lon,demand\na,48,17,1\nb,48.01,17.01,1\n")
    files = {"zones": tmp_path / "zones.csv", "roads": tmp_path / "roads.osm"}
    region = emscore.load_region(**files, travel="straight")
    assert place_names(region).captions == ("Big", "Small", "Vague", "Low")


def test_minimax_is_framed_on_its_region_and_tells_its_worst_route():
    region = emscore.load_example("minimax")
    scenario = Scenario.of(region, emscore.solve("minimax", region))
    scene = plan_scene(scenario, MapOptions("hospitals", default_layers(scenario)))
    drawn = {layer.name: layer for layer in scene.layers}
    assert next(iter(shadings(scenario))) == "hospitals"
    assert "a_circles" in drawn
    assert scene.bounds_km == pytest.approx([0, 0, 100, 60], abs=1e-6)
    assert [it.split()[1:3] for it in drawn["worst_route"].captions] == [["km", "to"]] * 2
    assert summarise(scenario).worst_route.value == pytest.approx(106.569, abs=1e-3)
    assert "Worst route" in summarise(scenario).remarks[-1]


@pytest.mark.parametrize("longitude", ["179.950", "-179.990", "180.000"])
def test_geojson_is_cut_at_the_180th_meridian_with_valid_rings(longitude):
    region = town(CRS.replace("17.000", longitude))
    shapes = shapely.buffer(shapely.points(region.zones.xy_km), 1, cap_style="square")
    shapes[0] = shapely.Polygon([(-1, -1), (1, 1), (1, -1), (-1, 1)])  # it crosses itself
    lake = shapely.box(-0.5, 3, 7, 5)
    region = replace(
        region, zones=replace(region.zones, shapes=shapes), boundary=region.boundary - lake
    )
    features = json.loads(export_bytes(planned(region), ".geojson"))["features"]
    areas = {}
    for feature in features:
        shape = shapely.geometry.shape(feature["geometry"])
        assert shape.is_valid
        for part in shapely.get_parts(shape):
            west, _, east, _ = part.bounds
            assert -180 <= west <= east <= min(180, west + 1)
            if part.geom_type == "Polygon":
                assert part.exterior.is_ccw
                assert not any(ring.is_ccw for ring in part.interiors)
                km2 = Geod(ellps="WGS84").geometry_area_perimeter(part)[0] / 1e6
                areas.setdefault(feature["properties"]["layer"], []).append(km2)
    assert len(areas["boundary"]) == 2
    assert sum(areas["boundary"]) == pytest.approx(100 - 15, rel=1e-3)
    assert sum(areas["zones"]) == pytest.approx(24 * 4 + 2, rel=1e-3)
