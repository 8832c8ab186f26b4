"""The tags that are read, and what they say of facilities and buildings."""

import re
from collections.abc import Mapping
from typing import TypeAlias

Tags: TypeAlias = Mapping[str, str]

_MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")
ROAD_CLASSES = (
    *_MAIN_ROADS,
    *(f"{name}_link" for name in _MAIN_ROADS),
    *("unclassified", "residential", "living_street", "service", "busway", "road"),
)
# These count as roads only where they are marked for emergency vehicles, buses or cars.
PATH_CLASSES = ("track", "pedestrian", "path", "footway", "cycleway", "bridleway")
NEVER_DRIVEN = (
    *("steps", "corridor", "elevator", "platform", "raceway", "bus_guideway"),
    *("construction", "proposed", "planned", "abandoned", "razed"),
)

# Each of these lists has the most specific first.
MOTOR_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")
VEHICLES = ("ambulance", "emergency", *MOTOR_KEYS[:-1])  # all that an ambulance is
TURN_KEYS = (*(f"restriction:{it}" for it in VEHICLES), "restriction")
ZONE_KEYS = ("maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic")
SURFACE_KEYS = ("surface", "tracktype", "smoothness")
# Of ways, barriers and relations alike. Other tags are not kept.
ROAD_KEYS = frozenset(
    (
        *("highway", "area", "service", "junction", "bus", "psv", "access", *VEHICLES),
        *("oneway", *(f"oneway:{it}" for it in (*VEHICLES[1:], "bus", "psv"))),
        *("maxspeed", "maxspeed:forward", "maxspeed:backward", "maxspeed:practical", *ZONE_KEYS),
        *(*SURFACE_KEYS, "4wd_only", "impassable", "status", "disused", "abandoned"),
        *(f"max{it}{how}" for it in ("width", "height") for how in ("", ":physical", ":emergency")),
        *("barrier", "bollard", "cycle_barrier:installation", "kerb", "locked"),
        *("route", "ferry", "duration", "foot", "bicycle", "hgv"),
        *("type", "except", "hour_on", "day_on", "restriction:conditional", *TURN_KEYS),
    )
)
FACILITY_TAGS = {
    ("amenity", "hospital"): "hospital",
    ("healthcare", "hospital"): "hospital",
    ("emergency", "ambulance_station"): "ambulance",
    ("amenity", "ambulance_station"): "ambulance",
    ("amenity", "fire_station"): "fire",
}
FEATURE_KEYS = (
    *(
        "name",
        "amenity",
        "healthcare",
        "healthcare:speciality",
        "emergency",
        "disused",
        "abandoned",
    ),
    *("building", "building:flats", "building:levels"),
)

_UNOCCUPIED = frozenset(
    (
        *("no", "shed", "garage", "garages", "carport", "parking", "roof", "hut", "container"),
        *("barn", "stable", "cowshed", "sty", "farm_auxiliary", "silo", "storage_tank"),
        *("greenhouse", "greenhouse_horticulture", "glasshouse", "allotment_house", "boathouse"),
        *("service", "transformer_tower", "water_tower", "bunker", "bridge", "hangar"),
        *("shelter", "toilets", "outbuilding", "ruins", "collapsed", "construction"),
    )
)
_WORD = re.compile(r"[\w:-]+")


def values(tags: Tags, key: str) -> set[str]:
    """A tag may list several, as "a;b" or as OSMnx's "['a', 'b']"."""
    return set(_WORD.findall(tags[key].lower())) if key in tags else set()


def facility_kinds(tags: Tags) -> set[str]:
    """Any of "hospital", "ambulance" and "fire". A shared station counts as an ambulance one."""
    kinds = {kind for (key, value), kind in FACILITY_TAGS.items() if tags.get(key) == value}
    if "yes" in (tags.get("disused"), tags.get("abandoned")):
        return set()
    return kinds - {"fire"} if "ambulance" in kinds else kinds


def building_weight(tags: Tags) -> float:
    """The homes or premises in a building: 0 for a shed, 1 for most, more for flats."""
    building = tags.get("building", "no")
    if building in _UNOCCUPIED:
        return 0.0
    if flats := _count(tags.get("building:flats", ""), most=2000):
        return flats
    if building in ("apartments", "dormitory"):
        return 2 * (_count(tags.get("building:levels", ""), most=200) or 4.0)
    return 1.0


def _count(text: str, *, most: int) -> float:
    return float(text) if text.isdecimal() and float(text) <= most else 0.0
