import numpy as np
import pytest
import shapely
from geopandas import GeoDataFrame
from shapely import LineString, MultiLineString

from emscore.errors import InputError
from emscore.roads.lines import streets_from_lines
from emscore.roads.network import to_roads

EAST, NORTH = LineString([(0, 0), (1, 0), (2, 0)]), LineString([(1, -1), (1, 0), (1, 1)])


def read(shapes, crs=None, **columns):
    layer = GeoDataFrame(columns, geometry=shapes, crs=crs)
    return streets_from_lines(layer.set_axis([7] * len(layer)), name="roads.shp")


def test_lines_join_at_shared_vertices_but_not_where_they_only_cross():
    bridge = LineString([(0.5, -1, 9), (0.5, 1, 9)])
    roads = to_roads(read([MultiLineString([EAST, NORTH]), bridge]), None)
    assert roads.length_km.tolist() == [1, 1, 1, 1, 2]
    assert len(roads.junction_xy_km) == 7
    assert roads.two_way.all()
    assert np.isnan(roads.posted_kmh).all()


def test_junction_numbers_decide_where_they_are_given():
    streets = read(
        [EAST, NORTH], start=[10, 30], end=[20.0, 40.0], two_way=[1, 0], posted_kmh=[50, None]
    )
    roads = to_roads(streets, None)
    assert roads.junction_xy_km[roads.end].tolist() == [[2, 0], [1, 1]]
    assert roads.two_way.tolist() == [True, False]
    assert roads.posted_kmh == pytest.approx([50, np.nan], nan_ok=True)


def test_openstreetmaps_columns_are_understood():
    roads = to_roads(read([EAST], oneway=[-1], maxspeed=["50 mph"], highway=["Primary"]), None)
    assert roads.junction_xy_km[[roads.start[0], roads.end[0]]].tolist() == [[2, 0], [0, 0]]
    assert (roads.classes, roads.two_way[0], roads.posted_kmh[0].round()) == (
        ("primary",),
        False,
        80,
    )


def test_projected_lines_come_out_in_longitude_and_latitude():
    line = LineString([(500_000, 0), (500_000, 1000)])
    assert read([line], crs="EPSG:32632").links.total_bounds[:2] == pytest.approx([9, 0])


def test_rows_that_are_left_out_are_counted():
    streets = read([EAST, NORTH, None, shapely.Point(0, 0)], highway=[None, "footway", "", ""])
    assert list(streets.links["highway"]) == ["road"]
    assert [note.text for note in streets.notes] == [
        "roads.shp: left out 2 rows with no usable line.",
        "roads.shp: left out 1 row for paths and unbuilt roads.",
    ]


@pytest.mark.parametrize(
    ("shapes", "columns", "words"),
    [
        ([], {}, "no lines"),
        ([shapely.box(0, 0, 1, 1)], {}, "no lines"),
        ([LineString([(0, 0), (0, 0)])], {}, "no lines"),
        ([EAST, NORTH], {"two_way": ["yes", "maybe"]}, "row 2: two_way is 'maybe'"),
        ([EAST], {"start": [1], "end": [None]}, "row 1: start or end is blank"),
        ([MultiLineString([EAST, NORTH])], {"start": [1], "end": [2]}, "separate pieces"),
    ],
)
def test_unusable_lines_are_explained(shapes, columns, words):
    with pytest.raises(InputError, match=words):
        read(shapes, **columns)


def test_roads_are_cut_well_outside_the_boundary():
    streets = read([LineString([(x, 0), (x, 1)]) for x in (0, 3.9, 4.1)])
    roads = to_roads(streets, None, boundary_km=shapely.box(0, 0, 1, 1))
    assert roads.junction_xy_km[roads.start, 0].tolist() == [0, 3.9]
    with pytest.raises(InputError, match="No road comes within 3 km"):
        to_roads(streets, None, boundary_km=shapely.box(50, 0, 51, 1))


def test_metres_taken_for_degrees_are_refused():
    streets = read([LineString([(500_000, 5e6), (501_000, 5e6)])])
    with pytest.raises(InputError, match="nowhere on Earth"):
        to_roads(streets, "+proj=laea +units=km")
