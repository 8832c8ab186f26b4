from dataclasses import replace

import numpy as np
import pytest
import shapely

import emscore
from emscore.region import Hospitals, Roads, Travel, Zones
from emscore.render.map.hospital_regions import hospital_areas
from emscore.render.map.reach import reach_shapes
from emscore.travel.directions import a_distance
from emscore.travel.hospitals import hospital_minutes
from emscore.travel.new_sites import with_site
from emscore.travel.times import with_travel
from tests.support import matrix_region, plane_region

XY = [[0, 0], [3, 4], [10, 0]]
HOSPITALS = Hospitals(ids=("west", "east"), xy_km=np.array([[0.0, 1.0], [6.0, 4.0]]))
RECTILINEAR = Travel(source="a-distance", a_directions="rectilinear", speed_kmh=30, delay_minutes=1)


def streets(xy, start, end, two_way=True):
    lines = shapely.linestrings(np.stack([xy[start], xy[end]], axis=1))
    return Roads(
        junction_xy_km=xy,
        start=np.array(start),
        end=np.array(end),
        two_way=np.broadcast_to(two_way, len(lines)),
        length_km=shapely.length(lines),
        classes=("primary",) * len(lines),
        posted_kmh=np.full(len(lines), 60.0),
        lines=lines,
    )


def with_bearings(degrees):
    ends = np.column_stack([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    spokes = np.arange(1, len(ends) + 1)
    return plane_region(XY, roads=streets(np.vstack([[0, 0], ends]), 0 * spokes, spokes))


def test_a_distance_times_a_discrete_model():
    region = with_travel(plane_region(XY), RECTILINEAR)
    assert region.minutes[0] == pytest.approx([1, 15, 21])
    result = emscore.solve("p-median", region, vehicles=1)
    assert result.objective == pytest.approx(37)
    (reach,) = reach_shapes(emscore.Scenario.of(region, result, standard=5))
    assert reach.area == pytest.approx(8)  # a diamond of radius 2 km


def test_directions_are_fitted_to_the_streets():
    rng = np.random.default_rng(0)
    grid = rng.choice([179, 359, 62, 242, 110], 900) + rng.normal(0, 3, 900)
    metric, (note,) = a_distance(with_bearings(np.r_[grid, rng.uniform(0, 360, 300)]), "streets")
    assert metric.degrees == pytest.approx([62, 110, 179], abs=1)
    assert not note.warning


def test_streets_with_no_pattern_get_every_45_degrees_and_a_warning():
    metric, (note,) = a_distance(with_bearings(np.arange(360)), "streets")
    assert np.diff(metric.degrees) == pytest.approx(45)
    assert note.warning


def test_repeats_are_reported():
    metric, (note,) = a_distance(plane_region(XY), "0, 180, -90, 90°")
    assert metric.degrees == (0, 90)
    assert "count once" in note.text


@pytest.mark.parametrize(
    ("wanted", "message"), [("streets", "no streets"), ("north", "must be"), ("0,nan", "must be")]
)
def test_unusable_directions(wanted, message):
    with pytest.raises(emscore.InputError, match=message):
        a_distance(plane_region(XY), wanted)


def test_hospital_minutes_and_regions_follow_the_travel():
    region = plane_region(XY, hospitals=HOSPITALS, boundary=shapely.box(0, 0, 10, 10))
    assert hospital_minutes(region)[1] == pytest.approx([18**0.5, 3])
    assert hospital_areas(region)[0].area == pytest.approx(4.25 * 8.5 / 2)
    region = with_travel(region, RECTILINEAR)
    assert hospital_minutes(region)[1] == pytest.approx([12, 6])
    assert hospital_areas(region)[0].area == pytest.approx(4.5 + 3 * 3 + 1.5 * 6)
    with pytest.raises(emscore.InputError, match="no times to the hospitals"):
        hospital_minutes(replace(matrix_region([[1]]), hospitals=HOSPITALS))


def test_the_drive_to_hospital_keeps_to_one_way_streets():
    corners = np.array([[0.0, 0], [10, 0], [10, 10], [0, 10]])
    ring = streets(corners, [0, 1, 2, 3], [1, 2, 3, 0], two_way=False)
    hospitals = Hospitals(ids=("behind", "ahead"), xy_km=np.array([[1.0, 0], [10, 5]]))
    region = plane_region([[3, 0], [0, 5]], roads=ring, hospitals=hospitals)
    region = with_travel(region, Travel(source="roads"))
    ends = Zones(ids=hospitals.ids, xy_km=hospitals.xy_km, demand=np.ones(2))
    forwards = with_travel(replace(region, zones=ends), region.travel).minutes.T
    assert hospital_minutes(region) == pytest.approx(forwards)
    assert forwards[0, 0] / forwards[0, 1] == pytest.approx(38 / 12)
    assert hospital_areas(region)[1].contains(shapely.Point(3, 0))


def test_a_new_site_is_timed_like_the_others():
    region = with_travel(plane_region(XY), RECTILINEAR)
    region = replace(region, sites=replace(region.sites, open_cost=np.ones(3)))
    more = with_site(region, "mine", np.array([1, 1]))
    assert more.sites.labels == ("z0", "z1", "z2", "New site")
    assert np.isnan(more.sites.open_cost).tolist() == [False, False, False, True]
    assert more.minutes[:, 3] == pytest.approx([5, 11, 21])
    with pytest.raises(emscore.InputError, match="cannot time a new one"):
        with_site(replace(region, travel=Travel(source="matrix")), "mine", np.array([1, 1]))
