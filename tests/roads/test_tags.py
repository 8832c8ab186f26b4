from math import inf, nan

import pytest

from emscore.roads.osm.access import blocks, direction, is_car_ferry, is_drivable
from emscore.roads.osm.ferries import duration_minutes
from emscore.roads.osm.restrictions import restriction_kind
from emscore.roads.osm.speeds import posted_kmh, top_kmh
from emscore.roads.osm.tags import ROAD_KEYS, building_weight, facility_kinds


def tags(text):
    return dict(pair.split("=") for pair in text.split())


def kept(text):
    """As the readers pass them on."""
    return {key: value for key, value in tags(text).items() if key in ROAD_KEYS}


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
        *(
            (f"highway=service access=no emergency={value}", True)
            for value in ("yes", "destination", "permissive", "private", "official", "yes;private")
        ),
        ("highway=service access=no emergency=fire_hydrant", False),
        ("highway=primary emergency=fire_hydrant", True),
        ("highway=primary emergency=yes ambulance=no", False),
        ("highway=path motor_vehicle=agricultural;emergency", True),
        ("highway=primary access=yes vehicle=no", False),
        ("highway=primary vehicle=no motorcar=destination", True),
        ("highway=primary access=no motorcar=unknown", False),
        ("highway=pedestrian bus=yes", True),
        ("highway=pedestrian psv=designated", True),
        ("highway=pedestrian motor_vehicle=delivery", True),
        ("highway=pedestrian bus=no", False),
        ("highway=footway access=yes", False),
        ("highway=track motorcar=yes", True),
        ("highway=track motor_vehicle=forestry", False),
        ("highway=primary smoothness=very_horrible emergency=yes", False),
        ("highway=primary impassable=yes", False),
        ("highway=primary status=impassable", False),
        ("highway=primary maxheight=2.1", False),
        ("highway=primary maxheight=7'6\"", False),
        ("highway=primary maxheight=12'", True),
        ("highway=primary maxheight=default", True),
        ("highway=primary maxwidth=1.8 maxwidth:emergency=none", True),
        ("highway=primary maxwidth:physical=1,5 emergency=yes", False),
    ],
)
def test_where_an_ambulance_may_drive(text, drivable):
    assert is_drivable(kept(text)) == drivable


@pytest.mark.parametrize(
    ("text", "stops"),
    [
        *((f"barrier={it}", True) for it in ("block", "bollard", "jersey_barrier", "stile", "yes")),
        *((f"barrier={it}", False) for it in ("gate", "lift_gate", "toll_booth", "cattle_grid")),
        *((f"barrier=bollard bollard={it}", False) for it in ("removable", "rising", "foldable")),
        ("barrier=bollard bollard=fixed psv=yes", True),
        ("barrier=bollard psv=yes", False),
        ("barrier=bollard foot=yes bicycle=yes motor_vehicle=no", True),
        ("barrier=bollard motor_vehicle=private", False),
        ("barrier=block emergency=yes", False),
        ("barrier=block access=yes", True),
        ("barrier=bus_trap bus=yes", True),
        ("barrier=cycle_barrier cycle_barrier:installation=openable", False),
        ("barrier=gate access=no", False),
        ("barrier=gate emergency=no", True),
        ("barrier=gate locked=yes", True),
        ("barrier=gate locked=yes emergency=designated", False),
        ("barrier=kerb kerb=raised", True),
        ("barrier=kerb", False),
        ("barrier=height_restrictor maxheight=2", True),
        ("barrier=height_restrictor maxheight=4", False),
    ],
)
def test_which_barriers_stop_an_ambulance(text, stops):
    assert blocks(kept(text), {"highway": "residential"}) == stops


def test_a_plain_bollard_on_an_emergency_lane_opens():
    lane = tags("highway=service service=emergency_access")
    assert not blocks(tags("barrier=bollard"), lane)
    assert blocks(tags("barrier=block"), lane)


@pytest.mark.parametrize(
    ("text", "takes_cars"),
    [
        *((text, True) for text in ("", "motorcar=yes foot=yes", "access=no emergency=yes")),
        *((text, True) for text in ("foot=yes ferry=primary", "access=no motor_vehicle=permit")),
        *((text, False) for text in ("foot=yes", "motor_vehicle=yes motorcar=no", "ferry=footway")),
    ],
)
def test_which_ferries_take_an_ambulance(text, takes_cars):
    assert is_car_ferry(kept(f"route=ferry {text}")) == takes_cars


def test_durations():
    texts = ["80", "1:20", "01:20:00", "PT1H20M", "PT80M", "1 h 20 min", "1h20", "80 minutes"]
    assert [duration_minutes(text) for text in texts] == [80] * len(texts)
    assert [duration_minutes(text) for text in ("", "soon", "10-15", "0:00:30")] == [0, 0, 0, 0.5]


@pytest.mark.parametrize(
    ("text", "binds"),
    [
        ("type=restriction restriction=no_left_turn except=bicycle;psv", True),
        ("type=restriction restriction:motorcar=only_straight_on", True),
        ("type=restriction:motorcar restriction=no_entry", True),
        ("type=restriction restriction=no_left_turn except=psv;emergency", False),
        ("type=restriction restriction=no_left_turn except=motorcar", False),
        ("type=restriction restriction=no_left_turn restriction:emergency=none", False),
        ("type=restriction:hgv restriction=no_left_turn", False),
        ("type=restriction restriction:hgv=no_left_turn", False),
        ("type=restriction restriction:conditional=no_left_turn@(07:00-09:00)", False),
        ("type=restriction restriction=no_left_turn hour_on=7", False),
        ("type=restriction restriction=no_right_turn_on_red", False),
        ("type=restriction restriction=give_way", False),
    ],
)
def test_which_restrictions_bind_an_ambulance(text, binds):
    assert bool(restriction_kind(kept(text))) == binds


@pytest.mark.parametrize(
    ("text", "kmh"),
    [
        ("highway=primary surface=asphalt", inf),
        ("highway=primary surface=dirt", 30),
        ("highway=primary surface=asphalt;gravel", 40),
        ("highway=unclassified", 70),
        ("highway=unclassified surface=gravel tracktype=grade4", 20),
        ("highway=secondary smoothness=bad", 40),
        ("highway=secondary maxspeed:practical=35", 35),
    ],
)
def test_top_speeds(text, kmh):
    assert top_kmh(kept(text)) == kmh


def test_no_limit_is_fast_only_on_a_main_road_and_a_zone_stands_in_for_a_limit():
    texts = ["highway=motorway maxspeed=none", "highway=residential maxspeed=none"]
    texts += ["maxspeed=signals source:maxspeed=AT:rural", "maxspeed=30 maxspeed:type=DE:urban"]
    assert [posted_kmh(kept(it)) for it in texts] == pytest.approx([130, nan, 100, 30], nan_ok=True)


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
        ("oneway=yes oneway:bus=no", "both"),
        ("oneway=yes oneway:bicycle=no", "forward"),
        ("oneway:motor_vehicle=yes", "forward"),
    ],
)
def test_direction(text, expected):
    assert direction(kept(text)) == expected


@pytest.mark.parametrize(
    ("text", "kmh"),
    [
        ("50", 50),
        ("70 km/h", 70),
        ("30 mph", 48.28032),
        ("50;70", 60),
        ("['30', '0', 'none', '50']", 40),
        *((text, nan) for text in ("", "0", "-5", "999", "none", "signals", "DE:moon", "nan")),
        *{"DE:urban": 50, "DE:rural": 100, "FR:rural": 80, "RU:urban": 60, "walk": 7}.items(),
        *{"DE:zone30": 30, "DE:zone:20": 20, "BE-VLG:rural": 70, "RO:motorway": 130}.items(),
        *{"GB:nsl_single": 96.56064, "UK:motorway": 112.65408, "GB:zone20": 32.18688}.items(),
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
