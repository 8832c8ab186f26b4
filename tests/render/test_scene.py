import gc
import weakref
from dataclasses import replace

import numpy as np
import pytest
import shapely

from emscore.errors import InputError
from emscore.plan import Plan
from emscore.region import Travel
from emscore.render.map.base_map import base_map_of
from emscore.render.map.reach import reach_shapes
from emscore.render.map.scene import (
    MapOptions,
    layers,
    plan_scene,
    region_scene,
    shadings,
    zone_layer,
)
from emscore.scoring.scenario import Scenario
from emscore.travel.straight import straight_km
from emscore.travel.times import with_travel
from tests.render.scenarios import CRS, planned, town
from tests.support import matrix_region, plane_region


def labels(layer):
    return [layer.styles[k].label for k in layer.style_positions]


def in_a_row():
    """Zones 0, 4, 8, 8.01, 13 and 20 minutes from the first; then one with no route."""
    region = plane_region([(x, 0) for x in (0, 4, 8, 8.01, 13, 20, 21)], [1, 1, 2, 1, 3, 0, 2])
    minutes = region.minutes.copy()
    minutes[6] = np.inf
    return Scenario.of(replace(region, minutes=minutes), Plan({"z0": 1}), standard=8)


def test_time_shading_breaks_at_the_standard_and_sets_zones_apart():
    scene = plan_scene(in_a_row(), MapOptions())
    zones = scene.layers[0]
    assert labels(zones) == [
        *("up to 4 min", "up to 4 min", "6 to 8 min", "8 to 10 min", "over 12 min"),
        *("No demand", "No route"),
    ]
    shares = [style.detail for style in zones.styles]
    assert shares == ["20.0%", "0.0%", "20.0%", "10.0%", "0.0%", "30.0%", "20.0%", ""]
    times = zones.tooltips.facts["Response time"]
    assert (times[2], times[3], times[6]) == ("8.0 min", "just over 8 min", "no route")


def test_coverage_counts_vehicles_not_stations():
    shown = labels(zone_layer(planned(town(None)), "coverage"))
    assert (shown[6], shown[18], shown[4]) == ("One", "Two or more", "None")


@pytest.mark.parametrize("seed", range(5))
def test_workload_labels_are_true_and_neighbouring_districts_differ(seed):
    random = np.random.default_rng(seed)
    region = plane_region(random.uniform(0, 50, (300, 2)), random.uniform(1, 900, 300))
    scenario = planned(region, {j: 1 + j % 3 for j in range(60)})
    site = scenario.dispatch.site
    for zone, label in enumerate(labels(zone_layer(scenario, "workload"))):
        load = region.zones.demand[site == site[zone]].sum() / (1 + site[zone] % 3)
        span = label.replace(",", "").replace("up to", "0 to").split()
        low, high = (span[1], "inf") if span[0] == "over" else (span[0], span[2])
        assert float(low) < load <= float(high)

    layer, cells = zone_layer(scenario, "districts"), base_map_of(region).cells
    fills = np.array([layer.styles[k].fill for k in layer.style_positions])
    touching = shapely.intersects(cells[:, None], cells)
    same_site, same_fill = site[:, None] == site, fills[:, None] == fills
    assert same_fill[same_site].all()
    assert not same_fill[touching & ~same_site].any()


def test_demand_is_a_density_where_zones_have_areas():
    region = plane_region([(1, 1), (5, 1)], [100, 200])
    shapes = np.array([shapely.box(0, 0, 2, 2), shapely.box(2, 0, 52, 2)])
    areas = replace(region, zones=replace(region.zones, shapes=shapes))
    by_count, by_density = (region_scene(it, MapOptions()).layers[0] for it in (region, areas))
    assert by_count.style_of[0] < by_count.style_of[1]
    assert by_density.style_of[0] > by_density.style_of[1]
    assert by_density.title.endswith("per km²")


@pytest.mark.parametrize("crs", [None, CRS])
def test_circles_are_as_wide_as_the_standard_allows(crs):
    travel = Travel(source="straight", speed_kmh=45, detour=1.25, delay_minutes=2)
    region = with_travel(town(crs), travel)
    circles = reach_shapes(planned(region, standard=7))
    for circle, centre in zip(circles, region.sites.xy_km[[6, 18]], strict=True):
        assert straight_km(shapely.get_coordinates(circle), centre[None], crs) == pytest.approx(3)
    everything = MapOptions(layers=frozenset({"reach"}))
    assert len(plan_scene(planned(region, standard=2), everything).layers) == 1


def test_reach_by_road_lies_on_the_roads():
    scenario = planned(town(source="roads"), {12: 1}, standard=1)
    _, reach = plan_scene(scenario, MapOptions(layers=frozenset({"reach"}))).layers
    assert (
        shapely.multilinestrings(scenario.region.roads.lines).buffer(1e-6).covers(reach.shapes[0])
    )
    assert 0 < reach.shapes[0].length <= 4 + 1e-6  # a minute at 60 km/h, in four directions


def test_only_what_the_region_has_is_offered():
    bare = plane_region([(0, 0), (1, 1)])
    by_matrix = replace(bare, travel=Travel(source="matrix"))
    assert set(layers(planned(bare, {0: 1}))) == {"stations", "sites", "station_districts", "reach"}
    assert "reach" not in layers(planned(by_matrix, {0: 1}))
    unmapped = planned(matrix_region([[1.0]]), {0: 1})
    assert shadings(unmapped) == layers(unmapped) == {}


def test_unknown_choices_are_refused():
    with pytest.raises(InputError, match=r"no shading 'heat'.*coverage"):
        plan_scene(Scenario.of(plane_region([[0, 0]]), Plan({"z0": 1})), MapOptions("heat"))
    with pytest.raises(InputError, match=r"no layer 'rivers'.*roads"):
        MapOptions(layers=frozenset({"rivers"}))
    with pytest.raises(InputError, match=r"still has \{key\}"):
        MapOptions(tile_url="tiles/{z}/{x}/{y}.png?{key}")


def test_todays_stations_say_whether_the_plan_keeps_them():
    _, today = plan_scene(planned(town()), MapOptions(layers=frozenset({"today"}))).layers
    assert labels(today) == ["Today’s, kept in the plan", "Today’s, not in the plan"]


def test_a_regions_shapes_are_kept_just_as_long_as_it_is():
    region = town()
    base_map = base_map_of(region)
    assert base_map_of(with_travel(region, Travel(source="straight", speed_kmh=30))) is base_map
    smaller = base_map_of(replace(region, boundary=shapely.box(-0.5, -0.5, 8.5, 8.5)))
    assert shapely.area(smaller.cells).sum() == pytest.approx(81)
    kept = weakref.ref(smaller)
    del region, base_map, smaller
    gc.collect()
    assert kept() is None
