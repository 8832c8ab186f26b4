from dataclasses import replace

import numpy as np
import pytest
import shapely

import emscore
from emscore import Changes, Plan
from emscore.busy.simulation.records import call_records
from emscore.region import Hospitals
from emscore.travel.cut_off import cut_off
from emscore.travel.hospitals import hospital_minutes
from emscore.travel.reach import reach_lines
from emscore.travel.road_access import road_access
from emscore.travel.times import with_travel
from tests.road_networks import random_town, road, road_region

INF = np.inf


def closed(region, *shapes):
    return emscore.with_changes(region, Changes(closed_roads=shapes))


def across(x, y, size=0.2):
    return shapely.LineString([(x - size, y - size), (x + size, y + size)])


def ring(**places):
    """Ten kilometres by one."""
    corners = [(0, 0), (10, 0), (10, 1), (0, 1), (0, 0)]
    return road_region([road(*corners[k : k + 2]) for k in range(4)], **places)


def test_each_side_of_a_barrier_is_reached_from_its_own_end():
    region = ring(sites=[(0, 0), (6, 0)], zones=[(4, 0), (7, 0)])
    future = closed(region, across(5, 0))
    assert future.minutes == pytest.approx(np.array([[4, 20], [15, 1]]))
    future = replace(future, hospitals=Hospitals(ids=("h",), xy_km=np.array([[3.0, 0]])))
    assert hospital_minutes(future).ravel() == pytest.approx([1, 18])
    reached = shapely.length(reach_lines(future, np.array([0, 1]), 2)).sum()
    assert reached == pytest.approx(3, abs=1e-3)
    assert shapely.length(reach_lines(future, np.array([1, 0]), 7)).sum() == pytest.approx(12, 1e-3)


def test_a_flooded_place_is_cut_off_and_not_taken_to_the_next_road():
    region = ring(sites=[(0, 0), (5, 0.1)], zones=[(5, 0.1), (2, 0)])
    future = closed(region, shapely.box(4, -0.5, 6, 0.5))
    assert future.minutes.tolist() == [[INF, INF], [pytest.approx(2), INF]]
    parted = cut_off(future)
    assert (parted.zones.tolist(), parted.sites.tolist()) == ([True, False], [False, True])
    assert any("cut off 1 zone" in it.text and it.warning for it in future.travel_notes)
    assert emscore.evaluate(future, Plan({"s0": 1})).unreachable_share == 0.5
    assert region.minutes[0, 0] == pytest.approx(5.3)


@pytest.mark.parametrize(
    ("shape", "links"),
    [
        ("LINESTRING (0 0, 10 0)", [0]),  # the road's own line
        ("LINESTRING (5 0.5, 5 0)", []),
        ("LINESTRING (5 -1, 5 2)", [0, 2]),
        ("LINESTRING (2 -1, 2 0.5, 3 0.5, 3 -1)", [0]),
        ("LINESTRING (9 -0.5, 11 -0.5, 11 2, 9 2)", []),  # around a road
        ("POLYGON ((0 0, 10 0, 10 1, 0 1, 0 0))", []),
        ("MULTILINESTRING ((5 -1, 5 0.5), (9.5 0.5, 11 0.5))", [0, 1]),
    ],
)
def test_a_shape_closes_what_it_crosses_and_nothing_else(shape, links):
    future = closed(ring(sites=[(0, 0)], zones=[(10, 1)]), shape)
    assert np.flatnonzero(future.roads.is_closed).tolist() == links
    assert any("crossed no road" in it.text for it in future.notes) == (not links)


@pytest.mark.parametrize("seed", range(12))
def test_a_closure_equals_deleting_the_road_among_one_ways_and_turn_restrictions(seed):
    rng = np.random.default_rng(seed)
    town = random_town(rng)
    corners = np.unique([it["geometry"].coords[0] for it in town], axis=0)
    region = road_region(town, sites=corners[::4], zones=corners)
    roads = region.roads
    onward = [
        (2 * k, 2 * int(j))
        for k in range(len(roads.start))
        for j in np.flatnonzero(roads.start == roads.end[k])
    ]
    picked = [onward[k] for k in rng.choice(len(onward), 8, replace=False)]
    roads = replace(roads, banned_turns=tuple(picked[:6]), forced_turns=tuple(picked[6:]))
    hospitals = Hospitals(ids=("h",), xy_km=corners[7:8])
    region = with_travel(replace(region, roads=roads, hospitals=hospitals), region.travel)
    links = [picked[0][1] // 2, picked[6][1] // 2]
    middles = shapely.line_interpolate_point(roads.lines[links], 0.5, normalized=True)
    future = closed(region, *(across(it.x, it.y, 0.02) for it in middles))
    kept = ~np.isin(np.arange(len(roads.start)), links)
    edited = with_travel(replace(region, roads=roads.only(kept)), region.travel)
    # An edited file takes a place in a one-way dead end to another road.
    zones, sites = (
        road_access(edited.roads, it).off_road_km < 1e-9 for it in (region.zones, region.sites)
    )
    assert zones.mean() > 0.8
    assert future.minutes[zones][:, sites] == pytest.approx(edited.minutes[zones][:, sites])
    if zones[7]:
        assert hospital_minutes(future)[zones] == pytest.approx(hospital_minutes(edited)[zones])


def test_a_one_way_street_is_driven_against_only_where_there_is_no_other_way():
    corners = [(0, 0), (2, 0), (4, 0), (6, 0)]
    streets = [road(*corners[k : k + 2], two_way=False) for k in range(3)]
    streets += [road((0, 0), (0, 1), (6, 1), (6, 0))]
    region = road_region(streets, sites=[(0, 0), (6, 0)], zones=[(3, 0), (0, 0)])
    future = closed(region, across(1, 0))
    assert future.minutes == pytest.approx(np.array([[11, 11], [0, 8]]))
    assert not cut_off(future).zones.any()
    assert closed(region, across(2.5, 0)).minutes == pytest.approx(future.minutes)
    assert closed(region, across(3, 1)).minutes[0, 0] == pytest.approx(3)


def test_no_simulated_vehicle_crosses_to_or_from_an_island():
    streets = [road((0, 0), (3, 0)), road((3, 0), (6, 0)), road((6, 0), (9, 0))]
    region = road_region(streets, sites=[(0, 0), (8, 0)], zones=[(1, 0), (5, 0), (8.5, 0)])
    future = closed(region, across(7, 0))
    settings = {"calls_per_hour": 1, "replications": 2, "days": 14, "free_again": "road"}
    test = emscore.stress_test(emscore.Scenario.of(future, Plan({"s0": 1, "s1": 1})), **settings)
    calls = next(call_records(test.trial))
    assert set(zip(calls.zone, calls.site, strict=True)) == {
        ("z0", "s0"),
        ("z1", "s0"),
        ("z2", "s1"),
    }
    assert calls.travel_minutes[calls.zone == "z2"].max() <= 0.5 + 1e-6


@pytest.mark.parametrize("seed", range(6))
def test_a_closure_shortens_no_drive_and_a_sites_times_do_not_depend_on_the_others(seed):
    rng = np.random.default_rng(seed)
    places = rng.uniform(0, 4, (60, 2))
    region = road_region(random_town(rng), sites=places, zones=places)
    future = closed(region, *(across(*it, 0.7) for it in rng.uniform(0.5, 3.5, (2, 2))))
    assert (future.minutes >= region.minutes - 1e-9).all()
    for site in range(0, 60, 6):
        alone = with_travel(replace(future, sites=future.sites.only([site])), future.travel)
        assert alone.minutes[:, 0] == pytest.approx(future.minutes[:, site])
