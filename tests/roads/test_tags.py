from math import nan

import pytest

from emscore.roads.osm.tags import (
    building_weight,
    direction,
    facility_kinds,
    is_drivable,
    posted_kmh,
)


def tags(text):
    return dict(pair.split("=") for pair in text.split())


@pytest.mark.parametrize(
    ("text", "drivable"),
    [
        ("highway=service", True),
        ("highway=service service=alley", True),
        ("highway=service service=emergency_access access=no", True),
        ("highway=service service=driveway emergency=designated", True),
        ("highway=pedestrian emergency=yes", True),
        ("highway=residential access=private", True),
        ("highway=primary access=no psv=yes", True),
        ("highway=primary access=no motor_vehicle=yes", True),
        ("highway=service service=parking_aisle", False),
        ("highway=service service=driveway", False),
        ("highway=service access=private", False),
        ("highway=residential motor_vehicle=no", False),
        ("highway=residential emergency=no", False),
        ("highway=residential area=yes", False),
        ("highway=primary oneway=reversible", False),
        ("highway=steps emergency=yes", False),
        ("highway=construction", False),
        ("highway=track", False),
    ],
)
def test_where_an_ambulance_may_drive(text, drivable):
    assert is_drivable(tags(text)) == drivable


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("highway=primary", "both"),
        ("oneway=yes", "forward"),
        ("oneway=-1", "backward"),
        ("junction=roundabout", "forward"),
        ("highway=motorway", "forward"),
        ("highway=motorway oneway=no", "both"),
        ("highway=motorway oneway=-1", "backward"),
        ("oneway=yes oneway:emergency=no", "both"),
    ],
)
def test_direction(text, expected):
    assert direction(tags(text)) == expected


@pytest.mark.parametrize(
    ("text", "kmh"),
    [
        ("50", 50),
        ("70 km/h", 70),
        ("30 mph", 48.28032),
        ("50;70", 60),
        ("['30', '0', 'none', '50']", 40),
        *((text, nan) for text in ("", "0", "-5", "999", "none", "walk", "DE:zone30", "nan")),
    ],
)
def test_speed_limits(text, kmh):
    assert posted_kmh({"maxspeed": text}) == pytest.approx(kmh, nan_ok=True)


def test_limits_for_each_direction_are_averaged():
    assert posted_kmh(tags("maxspeed:forward=80 maxspeed:backward=60")) == 70


def test_a_shared_station_is_an_ambulance_station():
    assert facility_kinds(tags("amenity=fire_station emergency=ambulance_station")) == {"ambulance"}


def test_building_weights():
    texts = ["", "building=garage", "building=yes", "building=apartments building:levels=5"]
    assert [building_weight(tags(text)) for text in texts] == [0, 0, 1, 10]
